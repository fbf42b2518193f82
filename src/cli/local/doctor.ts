/** `wtx doctor`: what works on this machine, and what to do about what does not. */
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { causeOf } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'
import { VERSION, WTX_ARGV } from '../../protocol/installation.ts'
import { trustedSocketExists, socketPath } from '../../protocol/socket-path.ts'
import { formatDiagnostic } from '../../settings/diagnostics.ts'
import { settingsFile } from '../../settings/files.ts'
import { launchOf } from '../../settings/profiles.ts'
import { loadSettings, type Settings } from '../../settings/settings.ts'
import { shellOf } from '../../terminal/integration.ts'
import { loginShell } from '../../terminal/launch.ts'
import { Terminal, type TerminalOptions } from '../../terminal/terminal.ts'
import { formatJson, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { defineCommand } from './define.ts'
import { ok, warning, type Finding, type Verdict } from './doctor-finding.ts'
import { checkHostTerminal } from './doctor-host.ts'

const PROMPT_TIMEOUT_MS = 8000

/** The default shell is tried out in a terminal that nobody sees, with shell integration and nothing else. */
const TRIAL_TERMINAL_SIZE = { cols: 80, rows: 24 }
const TRIAL_TERMINAL_OPTIONS: TerminalOptions = {
  historySize: 0,
  colors: () => ({}),
  enclosing: () => [],
  allowOSC52: false,
  allowOSC777: false,
  kittyKeyboard: false,
  autoMarkPrompts: false,
  shellIntegration: true,
}

const STATUS_SYMBOLS = { ok: '✓', warning: '!', error: '✗', unknown: '?' }
/** The column where each finding's detail and remedy start. */
const DETAIL_COLUMN = 21

/** The output of `wtx version ; list-sessions --json`: a line such as `wtx 1.2.0`, and then a JSON array. */
const VERSION_AND_SESSIONS = /^wtx (?<version>\S+)\n(?<sessions>.*)$/s

/** Resolves to true when the shell marks its first prompt, and to false if it exits or takes too long. */
function waitForMarkedPrompt(terminal: Terminal): Promise<boolean> {
  return new Promise((resolve) => {
    setTimeout(() => resolve(false), PROMPT_TIMEOUT_MS).unref()
    terminal.on('shell', () => {
      if (terminal.shell.idle) resolve(true)
      else if (terminal.exit) resolve(false)
    })
  })
}

/** Starts the default shell with the user's own start-up files, and sees whether its shell marks come. */
async function checkShellIntegration({ defaultProfile }: Settings, callerEnv: Environment): Promise<Verdict> {
  const { env, argv = [loginShell(env)] } = launchOf(defaultProfile, callerEnv)
  const shellName = basename(argv[0]!)
  if (!defaultProfile.shellIntegration) return warning('turned off', 'Set "shellIntegration" to true in the profile.')
  // `shellOf` gives nothing unless the program is an interactive shell to which wtx can add marks.
  if (!shellOf({ argv, env })) {
    return warning(
      `none for ${shellName}, so notebooks can only say "sent"`,
      'Set SHELL, or "defaultProfile", to bash 4.4 or later, zsh or fish.',
    )
  }

  const terminal = new Terminal(TRIAL_TERMINAL_SIZE, TRIAL_TERMINAL_OPTIONS)
  try {
    terminal.start({ argv, env: { ...env, TERM: 'xterm-256color' }, cwd: '/' })
    if (await waitForMarkedPrompt(terminal)) return ok(`${shellName} marks its prompts`)
    return warning(
      `${shellName} did not mark a prompt`,
      'Look in its start-up files for an exec, or for a question that waits.',
    )
  } catch (error) {
    return { status: 'error', detail: causeOf(error), remedy: 'Install wtx again, on Linux or macOS.' }
  } finally {
    terminal.dispose()
  }
}

/** Reports the first error in the settings, or else the first warning. */
function checkSettings({ diagnostics }: Settings, file: string): Verdict {
  for (const status of ['error', 'warning'] as const) {
    const problem = diagnostics.find(({ level }) => level === status)
    if (problem)
      return { status, detail: formatDiagnostic(problem), remedy: 'Run wtx check-settings, then wtx open-settings.' }
  }
  return ok(existsSync(file) ? file : 'no file, so the defaults apply')
}

/**
 * Asks the running daemon for its version and its sessions. `version` alone would run in the client. On one line with
 * `list-sessions` it runs in the daemon, and so gives the daemon's version.
 */
function queryDaemon(env: Environment): { version: string; sessionCount: number } {
  const [node, launcher] = WTX_ARGV
  const args = [launcher, 'version', ';', 'list-sessions', '--json']
  const { status, stdout, stderr } = spawnSync(node, args, { env, encoding: 'utf8' })
  if (status !== 0) throw new Error(stderr.replace(/^wtx: /, '').trim())
  const { version, sessions } = VERSION_AND_SESSIONS.exec(stdout)!.groups!
  return { version: version!, sessionCount: (JSON.parse(sessions!) as unknown[]).length }
}

export function checkDaemon(env: Environment, ownVersion: string): Verdict {
  try {
    const socket = socketPath(env)
    // `trustedSocketExists` says whether the socket exists, and throws if it is not safe to use.
    if (!trustedSocketExists(socket)) return ok(`not running; the first session starts it on ${socket}`)
    const { version, sessionCount } = queryDaemon(env)
    const detail = `version ${version} on ${socket}, with ${plural(sessionCount, 'session')}`
    if (version === ownVersion) return ok(detail)
    return warning(detail, `To move to ${ownVersion}: wtx restart-server.`)
  } catch (error) {
    const remedy = 'Set WTX_SOCKET to another path, or do as the message says.'
    return { status: 'error', detail: causeOf(error), remedy }
  }
}

function formatFinding({ check, status, detail, remedy }: Finding): string {
  const label = `${STATUS_SYMBOLS[status]} ${check}:`.padEnd(DETAIL_COLUMN)
  const remedyLine = remedy ? `${' '.repeat(DETAIL_COLUMN)}${remedy}\n` : ''
  return `${label}${visible(detail)}\n${remedyLine}`
}

export const doctorCommand = defineCommand({
  names: ['doctor'],
  doc: 'Check the terminal, the shell integration, the settings and the daemon. An error gives exit code 1.',
  // The command takes over the terminal, so it cannot be joined to others by `;`.
  standsAlone: true,
  flags: { json: { doc: 'As JSON.' } },
  examples: ['doctor'],
  async run(invocation, { json }) {
    const { env, catalog } = invocation
    const file = settingsFile(env)
    const settings = loadSettings(file, env, catalog)
    const findings: Finding[] = [
      ...(await checkHostTerminal(invocation)),
      { check: 'Shell integration', ...(await checkShellIntegration(settings, env)) },
      { check: 'Settings', ...checkSettings(settings, file) },
      { check: 'Daemon', ...checkDaemon(env, VERSION) },
    ]
    invocation.print(json ? formatJson(findings) : findings.map(formatFinding).join(''))
    return findings.some(({ status }) => status === 'error') ? 1 : 0
  },
})
