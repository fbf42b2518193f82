/** `wtx doctor`: what works here, and what to do about what does not. */
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { causeOf } from '../../base/errors.ts'
import { VERSION, WTX_ARGV } from '../../protocol/installation.ts'
import { checkSocket, socketPath } from '../../protocol/places.ts'
import { settingsFile } from '../../settings/files.ts'
import { describe } from '../../settings/json.ts'
import { launchOf } from '../../settings/profiles.ts'
import { loadSettings, type Settings } from '../../settings/settings.ts'
import { shellOf } from '../../terminal/integration.ts'
import { loginShell } from '../../terminal/launch.ts'
import { Terminal } from '../../terminal/terminal.ts'
import { formatJson, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { defineCommand, type Invocation } from './define.ts'
import { hostFindings, type Finding } from './doctor-host.ts'

const PROMPT_MS = 8000

/** Starts the default shell, with the user's own files, and sees whether its marks come. */
async function shellFinding({ defaultProfile }: Settings, { env: callerEnv }: Invocation): Promise<Finding> {
  const check = 'Shell integration'
  const { env, argv = [loginShell(env)] } = launchOf(defaultProfile, callerEnv)
  const name = basename(argv[0]!)
  if (!defaultProfile.shellIntegration)
    return { check, status: 'warning', detail: 'turned off', remedy: 'Set "shellIntegration" to true in the profile.' }
  if (!shellOf({ argv, env }))
    return {
      check,
      status: 'warning',
      detail: `none for ${name}, so notebooks can only say "sent"`,
      remedy: 'Set SHELL, or "defaultProfile", to bash 4.4 or later, zsh or fish.',
    }
  const options = {
    historySize: 0,
    colors: () => ({}),
    enclosing: () => [],
    allowOSC52: false,
    allowOSC777: false,
    kittyKeyboard: false,
    autoMarkPrompts: false,
    shellIntegration: true,
  }
  const terminal = new Terminal({ cols: 80, rows: 24 }, options)
  try {
    terminal.start({ argv, env: { ...env, TERM: 'xterm-256color' }, cwd: '/' })
    const marked = await new Promise<boolean>((done) => {
      setTimeout(done, PROMPT_MS, false).unref()
      terminal.on('shell', () => (terminal.shell.idle || terminal.exit) && done(terminal.shell.idle))
    })
    return marked
      ? { check, status: 'ok', detail: `${name} marks its prompts` }
      : {
          check,
          status: 'warning',
          detail: `${name} did not mark a prompt`,
          remedy: 'Look in its start-up files for an exec, or for a question that waits.',
        }
  } catch (error) {
    return { check, status: 'error', detail: causeOf(error), remedy: 'Install wtx again, on Linux or macOS.' }
  } finally {
    terminal.dispose()
  }
}

function settingsFinding({ diagnostics }: Settings, file: string): Finding {
  const worst =
    diagnostics.find(({ level }) => level === 'error') ?? diagnostics.find(({ level }) => level === 'warning')
  if (worst)
    return {
      check: 'Settings',
      status: worst.level as 'error',
      detail: describe(worst),
      remedy: 'Run wtx check-settings, then wtx open-settings.',
    }
  return { check: 'Settings', status: 'ok', detail: existsSync(file) ? file : 'no file, so the defaults apply' }
}

function daemonFinding({ env }: Invocation): Finding {
  const check = 'Daemon'
  try {
    const socket = socketPath(env)
    if (!checkSocket(socket))
      return { check, status: 'ok', detail: `not running; the first session starts it on ${socket}` }
    const ask = (...args: string[]): string => {
      const { status, stdout, stderr } = spawnSync(WTX_ARGV[0], [WTX_ARGV[1], ...args], { env, encoding: 'utf8' })
      if (status !== 0) throw new Error(stderr.replace(/^wtx: /, '').trim())
      return stdout
    }
    const [, version, sessions] = /^wtx (\S+)\n(.*)$/s.exec(ask('version', ';', 'list-sessions', '--json'))!
    const detail = `version ${version} on ${socket}, with ${plural((JSON.parse(sessions!) as unknown[]).length, 'session')}`
    return version === VERSION
      ? { check, status: 'ok', detail }
      : { check, status: 'warning', detail, remedy: `To move to ${VERSION}: wtx kill-server, then wtx restore.` }
  } catch (error) {
    return {
      check,
      status: 'error',
      detail: causeOf(error),
      remedy: 'Set WTX_SOCKET to another path, or do as the message says.',
    }
  }
}

const MARKS = { ok: '✓', warning: '!', error: '✗', unknown: '?' }

export const doctorCommand = defineCommand({
  names: ['doctor'],
  doc: 'Check the terminal, the shell integration, the settings and the daemon. An error gives exit code 1.',
  standsAlone: true,
  flags: { json: { doc: 'As JSON.' } },
  examples: ['doctor'],
  async run(shell, { json }) {
    const { env, catalog } = shell
    const settings = loadSettings(settingsFile(env), env, catalog)
    const findings = [
      ...(await hostFindings(shell)),
      await shellFinding(settings, shell),
      settingsFinding(settings, settingsFile(env)),
      daemonFinding(shell),
    ]
    const lines = findings.map(
      ({ check, status, detail, remedy }) =>
        `${MARKS[status]} ${`${check}:`.padEnd(19)}${visible(detail)}\n${remedy ? `${' '.repeat(21)}${remedy}\n` : ''}`,
    )
    shell.print(json ? formatJson(findings) : lines.join(''))
    return findings.some(({ status }) => status === 'error') ? 1 : 0
  },
})
