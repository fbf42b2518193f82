/** `wtx doctor`: what works here, and what to do about what does not. */
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { InputDecoder } from '../../input/decoder.ts'
import { VERSION, WTX_ARGV } from '../../protocol/installation.ts'
import { checkSocket, socketPath } from '../../protocol/places.ts'
import { Host, ROUND_TRIP } from '../../render/host.ts'
import { settingsFile } from '../../settings/files.ts'
import { describe } from '../../settings/json.ts'
import { launchOf } from '../../settings/profiles.ts'
import { loadSettings, type Settings } from '../../settings/settings.ts'
import { shellOf } from '../../terminal/integration.ts'
import { loginShell } from '../../terminal/launch.ts'
import { Terminal } from '../../terminal/terminal.ts'
import { causeOf } from '../../text/errors.ts'
import { formatJson, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { widthOf } from '../../text/width.ts'
import { clipboardProgram } from '../../ui/clipboard.ts'
import { defineCommand, type Invocation } from './define.ts'

interface Finding {
  readonly check: string
  readonly status: 'ok' | 'warning' | 'error' | 'unknown'
  readonly detail: string
  readonly remedy?: string
}

const WIDTH_SAMPLES = ['漢', '😀', '❤️', '👍🏽', '🇯🇵', '👨‍👩‍👧']
const ANSWER_MS = 1500
const PROMPT_MS = 8000

/** The host's answers, or nothing if there is no terminal to ask. */
async function askHost(host: Host, { direct }: Invocation): Promise<string[] | undefined> {
  const { stdin, stdout } = process
  if (!direct || !stdin.isTTY || !stdout.isTTY) return undefined
  const replies: string[] = []
  const decoder = new InputDecoder()
  stdin.setRawMode(true)
  await new Promise<void>((done) => {
    const timer = setTimeout(done, ANSWER_MS)
    stdin.on('data', (bytes: Buffer) => {
      for (const event of decoder.push(bytes))
        if (event.type === 'reply') host.learn((replies[replies.length] = event.sequence))
      if (replies.some((reply) => /^\x1b\[\?[\d;]*c$/.test(reply))) done(clearTimeout(timer))
    })
    // On the second row and below, a position report cannot be taken for F3.
    const widths = host.unicode ? WIDTH_SAMPLES.map((sample) => `\r${sample}\x1b[6n`).join('') : ''
    stdout.write(`\n${host.queries}${widths}\r\x1b[K\x1b[A${ROUND_TRIP}`)
  })
  stdin.setRawMode(false).pause()
  return replies
}

function hostFindings(host: Host, replies: readonly string[] | undefined, { env }: Invocation): Finding[] {
  const unasked = {
    status: 'unknown',
    detail: replies ? 'the terminal did not answer' : 'there is no terminal to ask',
    remedy: 'Run wtx doctor in the terminal that you attach from.',
  } as const
  const widths =
    replies?.flatMap((reply) => /^\x1b\[\d+;(\d+)R$/.exec(reply)?.[1] ?? []).map((column) => Number(column) - 1) ?? []
  const differing = WIDTH_SAMPLES.filter((sample, at) => widths[at] !== widthOf(sample))
  const program = clipboardProgram(env)?.[0]
  const osc52 =
    replies?.some((reply) => /^\x1b\[\?(\d+;)*52(;\d+)*c$/.test(reply)) ||
    /kitty|ghostty|wezterm|foot|alacritty/i.test(host.name ?? env.TERM ?? '')
  return [
    host.depth === 'rgb'
      ? { check: 'Colour', status: 'ok', detail: `24-bit${host.name ? `, in ${host.name}` : ''}` }
      : {
          check: 'Colour',
          status: 'warning',
          detail: `${host.depth} colours, so others are rounded`,
          remedy: 'If your terminal has 24-bit colour, set COLORTERM=truecolor.',
        },
    host.extendedKeys
      ? { check: 'Keyboard', status: 'ok', detail: host.kittyKeys ? 'the kitty keyboard protocol' : 'modifyOtherKeys' }
      : replies?.length
        ? {
            check: 'Keyboard',
            status: 'warning',
            detail: 'legacy keys: Shift+Enter and Ctrl+Shift chords cannot be told apart',
            remedy: 'Use a terminal with the kitty keyboard protocol, or bindings that follow the prefix.',
          }
        : { check: 'Keyboard', ...unasked },
    osc52 || program
      ? { check: 'Clipboard', status: 'ok', detail: [osc52 && 'OSC 52', program].filter(Boolean).join(' and ') }
      : {
          check: 'Clipboard',
          status: 'unknown',
          detail: 'copies are sent as OSC 52, which the terminal does not confirm',
          remedy: "If they do not arrive, allow OSC 52 in the terminal's settings, or install wl-copy or xclip.",
        },
    !host.unicode
      ? {
          check: 'Width',
          status: 'warning',
          detail: 'the locale is not UTF-8, so wtx draws in ASCII',
          remedy: 'Set LANG to a UTF-8 locale, such as C.UTF-8.',
        }
      : widths.length < WIDTH_SAMPLES.length
        ? { check: 'Width', ...unasked }
        : differing.length > 0
          ? {
              check: 'Width',
              status: 'warning',
              detail: `the terminal measures ${differing.join(' ')} otherwise; borders stay in place, but these may look cut`,
              remedy: 'Use a terminal that measures by grapheme cluster.',
            }
          : { check: 'Width', status: 'ok', detail: 'CJK and emoji measure as in wtx' },
  ]
}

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
    checkSocket(socket)
    if (!existsSync(socket))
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
    const host = new Host(env)
    const settings = loadSettings(settingsFile(env), env, catalog)
    const findings = [
      ...hostFindings(host, await askHost(host, shell), shell),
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
