/**
 * A subject is a program under measurement: wtx, tmux, or a bare pty to compare both with. Each runs bash, and each is
 * a black box. The benchmark plays the user's terminal: it types keys, and reads the bytes that come back.
 */
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import type { Environment } from '../src/base/xdg.ts'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { Pty } from '../src/terminal/pty.ts'
import type { Size } from '../src/text/geometry.ts'

export type SubjectName = 'wtx' | 'tmux' | 'bare'

export interface SubjectOptions {
  /** How many rows of history each pane keeps. */
  readonly historySize?: number
  readonly size?: Size
}

export const SCREEN_SIZE = { cols: 200, rows: 50 }
/** wtx's default. tmux is given the same. */
export const DEFAULT_HISTORY_ROWS = 9001
/** Ctrl+B, the prefix key of both wtx and tmux. */
export const PREFIX_KEY = '\x02'
/** The text of the shell's prompt. */
export const PROMPT = 'PROMPT'

const DRAW_TIMEOUT_MS = 120_000
const NANOSECONDS_PER_MS = 1e6
const DEFAULT_QUIET_MS = 150
const QUIET_BEFORE_ENTER_MS = 60

/** A program asks what kind of terminal it is in, and gets the reply "a VT220 with colour". */
const DEVICE_QUERY = '\x1b[c'
const DEVICE_REPLY = '\x1b[?62;22c'

/** How much output is remembered, so that a text is found even when it is split between two reads. */
const TAIL_BYTES = 32

/**
 * One of these is printed when a shell command ends. No data holds them, and unlike a longer text, a single character
 * cannot be drawn in pieces. They are used in turn, so that a redraw of an earlier one is not mistaken for the end.
 */
const END_SYMBOLS = '¡¢£¤¥¦§¨©ª«'

/** The subjects that are still running. They are killed at exit, so that a failed run leaves no server behind. */
const openSubjects = new Set<Subject>()
process.on('exit', () => openSubjects.forEach((subject) => subject.kill()))

/** Output is searched without being decoded: as a string with one character for each byte. This converts text to that. */
const toByteString = (text: string): string => Buffer.from(text).toString('latin1')

/** A text as octal escapes for `printf`, so that typing the command does not itself draw the text. */
function toOctalEscapes(text: string): string {
  return Array.from(Buffer.from(text), (byte) => `\\${byte.toString(8)}`).join('')
}

/** Makes a home folder in which wtx and tmux are set up alike. */
function makeHome({ historySize = DEFAULT_HISTORY_ROWS }: SubjectOptions): string {
  const home = mkdtempSync('/tmp/wtx-bench-')
  // The prompt is in reverse video, so that it differs from whatever it replaces and is drawn in one piece.
  writeFileSync(`${home}/.bashrc`, `PS1='\\[\\e[7m\\]${PROMPT}\\[\\e[m\\] '\nHISTFILE=\n`)

  const tmuxOptions = [
    `-g history-limit ${historySize}`,
    '-g default-command bash',
    '-g default-terminal xterm-256color',
    "-as terminal-features ',*:RGB'",
  ]
  writeFileSync(`${home}/tmux.conf`, tmuxOptions.map((option) => `set ${option}\n`).join(''))

  mkdirSync(`${home}/.config/wtx`, { recursive: true })
  if (historySize !== DEFAULT_HISTORY_ROWS) {
    writeFileSync(`${home}/.config/wtx/settings.json`, JSON.stringify({ profiles: { defaults: { historySize } } }))
  }
  return home
}

export class Subject {
  readonly env: Environment
  readonly pty: Pty
  /** How many bytes the program has sent to the terminal. */
  bytesDrawn = 0
  /** When the last of them arrived, by `performance.now()`. */
  lastOutputAt = 0
  /** Set this to imitate a slow link between the program and the terminal. */
  linkBytesPerSecond = Infinity
  /** How long the program took from its start to a drawn prompt. */
  startupMs = 0

  private readonly argv: readonly [string, ...string[]]
  private readonly exited: Promise<unknown>
  private outputTail = ''
  /** The text that `timeUntilDrawn` is waiting for, as a byte string. */
  private awaited: { bytes: string; onDrawn(): void } | undefined
  private serverPid: string | undefined
  private shellCommandCount = 0

  /** Starts a subject in a new home folder, and waits for its prompt. */
  static async open(name: SubjectName, options: SubjectOptions = {}): Promise<Subject> {
    const home = makeHome(options)
    const startedAt = performance.now()
    const subject = new Subject(name, home, options.size ?? SCREEN_SIZE)
    await subject.timeUntilDrawn(PROMPT)
    subject.startupMs = performance.now() - startedAt
    await subject.waitForQuiet()
    return subject
  }

  private constructor(
    readonly name: SubjectName,
    readonly home: string,
    size: Size,
  ) {
    this.env = {
      PATH: process.env.PATH!,
      HOME: home,
      SHELL: '/bin/bash',
      LANG: 'C.UTF-8',
      TERM: 'xterm-256color',
      COLORTERM: 'truecolor',
      WTX_SOCKET: `${home}/wtx`,
      // This lets a profiler be loaded into wtx alone.
      NODE_OPTIONS: process.env.BENCH_NODE_OPTIONS ?? '',
    }
    const argvByName = {
      wtx: WTX_ARGV,
      tmux: ['tmux', '-S', `${home}/tmux`, '-f', `${home}/tmux.conf`],
      bare: ['bash'],
    } as const
    this.argv = argvByName[name]

    let exited = (_: unknown): void => {}
    this.exited = new Promise((resolve) => {
      exited = resolve
    })
    const output = (chunk: Buffer): void => this.passThroughLink(chunk.toString('latin1'))
    this.pty = new Pty({ argv: this.argv, cwd: home, env: this.env }, size, { output, exited })
    openSubjects.add(this)
  }

  /** Runs one of the multiplexer's own commands from outside, as a script would, and returns its output. */
  command(...args: string[]): string {
    const [program, ...leadingArgs] = this.argv
    // `-w 1` picks the session that this subject's client has opened.
    const sessionArgs = this.name === 'wtx' ? ['-w', '1'] : []
    const options = { env: this.env, cwd: this.home, encoding: 'utf8' } as const
    return execFileSync(program, [...leadingArgs, ...sessionArgs, ...args], options)
  }

  type(keys: string): void {
    this.pty.write(keys)
  }

  /** Types some keys, and resolves to the number of milliseconds until a text has been drawn. */
  timeUntilDrawn(text: string, { afterTyping = '' } = {}): Promise<number> {
    const startedAt = performance.now()
    this.outputTail = ''
    return new Promise((resolve, reject) => {
      const timeout = setTimeout(() => reject(new Error(`${this.name} never drew "${text}"`)), DRAW_TIMEOUT_MS)
      const onDrawn = (): void => {
        resolve(performance.now() - startedAt)
        clearTimeout(timeout)
      }
      this.awaited = { bytes: toByteString(text), onDrawn }
      this.type(afterTyping)
    })
  }

  /** Runs a shell command. From Enter until all its output is drawn, it measures time, bytes and processor time. */
  async runInShell(command: string): Promise<{ milliseconds: number; bytes: number; cpuMs: number }> {
    const endSymbol = END_SYMBOLS[this.shellCommandCount % END_SYMBOLS.length]!
    this.shellCommandCount++
    this.type(`clear; ${command}; printf '\\n${toOctalEscapes(endSymbol)}\\n'`)
    await this.waitForQuiet(QUIET_BEFORE_ENTER_MS)

    const bytesBefore = this.bytesDrawn
    const cpuMsBefore = this.serverCpuMs
    const milliseconds = await this.timeUntilDrawn(endSymbol, { afterTyping: '\r' })
    return { milliseconds, bytes: this.bytesDrawn - bytesBefore, cpuMs: this.serverCpuMs - cpuMsBefore }
  }

  /** Waits until nothing has been drawn for a while. */
  async waitForQuiet(quietMs = DEFAULT_QUIET_MS): Promise<void> {
    do {
      await pause(quietMs)
    } while (performance.now() - this.lastOutputAt < quietMs)
  }

  /** The resident memory of wtx's daemon, or of tmux's server. */
  get serverMegabytes(): number {
    const kilobytes = this.serverStatus('VmRSS')
    return kilobytes / 1024
  }

  /** The processor time that the server's threads have used since it started. A bare pty has no server. */
  get serverCpuMs(): number {
    if (this.name === 'bare') return 0
    this.serverPid ??= this.findServerPid()
    const threads = `/proc/${this.serverPid}/task`
    // The first field of `schedstat` is the time that the thread has spent on a processor.
    const nanosecondsOf = (thread: string): number => parseInt(readFileSync(`${threads}/${thread}/schedstat`, 'utf8'))
    return readdirSync(threads).reduce((sum, thread) => sum + nanosecondsOf(thread), 0) / NANOSECONDS_PER_MS
  }

  /** How many times the server has gone to sleep, and so has woken, since it started. */
  get serverWakeUps(): number {
    return this.serverStatus('voluntary_ctxt_switches')
  }

  kill(): void {
    openSubjects.delete(this)
    if (this.name === 'bare') process.kill(this.pty.pid, 'SIGKILL')
    else this.command('kill-server')
  }

  /** Ends the program, and removes its home folder. */
  async close(): Promise<void> {
    this.linkBytesPerSecond = Infinity
    this.kill()
    await this.exited
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 })
  }

  findServerPid(): string {
    if (this.name === 'tmux') return this.command('display', '-p', '#{pid}').trim()
    // wtx's daemon claims its socket with a file named `serves.PID.…`.
    const claim = readdirSync(`${this.home}/wtx.d`).find((name) => name.startsWith('serves.'))
    return claim!.split('.')[1]!
  }

  /** A numeric field of the server's `/proc/PID/status`. */
  private serverStatus(field: string): number {
    this.serverPid ??= this.findServerPid()
    const status = readFileSync(`/proc/${this.serverPid}/status`, 'utf8')
    return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(status)![1])
  }

  /** Delays output for as long as the link would take to carry it, and reads no more meanwhile. */
  private passThroughLink(bytes: string): void {
    if (this.linkBytesPerSecond === Infinity) return this.receive(bytes)
    this.pty.paused = true
    const arrive = (): void => {
      this.receive(bytes)
      this.pty.paused = false
    }
    setTimeout(arrive, (1000 * bytes.length) / this.linkBytesPerSecond)
  }

  private receive(bytes: string): void {
    this.bytesDrawn += bytes.length
    this.lastOutputAt = performance.now()
    const recentOutput = this.outputTail + bytes

    // A query that lies wholly in the tail has been answered already.
    const firstUnanswered = Math.max(0, this.outputTail.length - DEVICE_QUERY.length + 1)
    const queryCount = recentOutput.slice(firstUnanswered).split(DEVICE_QUERY).length - 1
    if (queryCount > 0) this.type(DEVICE_REPLY.repeat(queryCount))
    this.outputTail = recentOutput.slice(-TAIL_BYTES)

    if (this.awaited && recentOutput.includes(this.awaited.bytes)) {
      this.awaited.onDrawn()
      this.awaited = undefined
    }
  }
}
