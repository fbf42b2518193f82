/** wtx, tmux or a bare pty as a black box: it runs bash on a 200×50 pty, and only the bytes that come back are read. */
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import type { Environment } from '../src/base/xdg.ts'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { Pty } from '../src/terminal/pty.ts'

export type SubjectName = 'wtx' | 'tmux' | 'bare'

export interface SubjectOptions {
  readonly historySize?: number
}

export const SIZE = { cols: 200, rows: 50 }
export const DEFAULT_HISTORY = 9001

const PATIENCE_MS = 120_000
const DEVICE_QUERY = '\x1b[c'

/** A run that fails leaves no server behind. */
const unclosed = new Set<Subject>()
process.on('exit', () => unclosed.forEach((subject) => subject.kill()))

function makeHome({ historySize = DEFAULT_HISTORY }: SubjectOptions): string {
  const home = mkdtempSync('/tmp/wtx-bench-')
  const tmuxOptions = [
    `-g history-limit ${historySize}`,
    '-g default-command bash',
    '-g default-terminal xterm-256color',
    "-as terminal-features ',*:RGB'",
  ]
  writeFileSync(`${home}/.bashrc`, "PS1='\\[\\e[7m\\]PROMPT\\[\\e[m\\] '\nHISTFILE=\n")
  writeFileSync(`${home}/tmux.conf`, tmuxOptions.map((option) => `set ${option}\n`).join(''))
  mkdirSync(`${home}/.config/wtx`, { recursive: true })
  if (historySize !== DEFAULT_HISTORY)
    writeFileSync(`${home}/.config/wtx/settings.json`, JSON.stringify({ profiles: { defaults: { historySize } } }))
  return home
}

export class Subject {
  readonly env: Environment
  readonly pty: Pty
  /** How many it has drawn. */
  bytes = 0
  lastOutput = 0
  /** Throttles the link to the host. */
  bytesPerSecond = Infinity
  /** Milliseconds from its start to a drawn prompt. */
  startup = 0
  private readonly argv: readonly [string, ...string[]]
  private readonly exited: Promise<unknown>
  private tail = ''
  private awaited: { text: string; found(): void } | undefined
  private serverPid: string | undefined
  private markers = 0

  static async open(name: SubjectName, options: SubjectOptions = {}): Promise<Subject> {
    const home = makeHome(options)
    const started = performance.now()
    const subject = new Subject(name, home)
    await subject.until('PROMPT')
    subject.startup = performance.now() - started
    await subject.quiet()
    return subject
  }

  private constructor(
    readonly name: SubjectName,
    readonly home: string,
  ) {
    this.env = {
      PATH: process.env.PATH!,
      HOME: home,
      SHELL: '/bin/bash',
      LANG: 'C.UTF-8',
      TERM: 'xterm-256color',
      COLORTERM: 'truecolor',
      WTX_SOCKET: `${home}/wtx`,
    }
    const tmux = ['tmux', '-S', `${home}/tmux`, '-f', `${home}/tmux.conf`] as const
    this.argv = { wtx: WTX_ARGV, tmux, bare: ['bash'] as const }[name]
    let exited = (_: unknown): void => {}
    this.exited = new Promise((done) => (exited = done))
    const output = (chunk: Buffer): void => this.receive(chunk.toString('latin1'))
    this.pty = new Pty({ argv: this.argv, cwd: home, env: this.env }, SIZE, { output, exited })
    unclosed.add(this)
  }

  /** Runs a command of the multiplexer's own. */
  run(...args: string[]): string {
    const [program, ...leading] = this.argv
    const session = this.name === 'wtx' ? ['-w', '1'] : []
    return execFileSync(program, [...leading, ...session, ...args], { env: this.env, cwd: this.home, encoding: 'utf8' })
  }

  type(keys: string): void {
    this.pty.write(keys)
  }

  /** Milliseconds from these keys until this text, given as bytes, has been drawn. */
  until(text: string, keys = ''): Promise<number> {
    const started = performance.now()
    this.tail = ''
    return new Promise((done, fail) => {
      const timer = setTimeout(() => fail(new Error(`${this.name} never drew "${text}"`)), PATIENCE_MS)
      const found = (): void => {
        done(performance.now() - started)
        clearTimeout(timer)
      }
      this.awaited = { text, found }
      this.type(keys)
    })
  }

  /** Runs a shell command: the time from Enter until its last byte has been drawn, and the bytes drawn meanwhile. */
  async finish(command: string): Promise<{ milliseconds: number; bytes: number }> {
    // One character that no data holds, since a multiplexer may draw a longer text in pieces.
    const byte = 0xa1 + (this.markers++ % 11)
    this.type(`clear; ${command}; printf '\\n\\302\\${byte.toString(8)}\\n'`)
    await this.quiet(60)
    const before = this.bytes
    const milliseconds = await this.until(String.fromCharCode(0xc2, byte), '\r')
    return { milliseconds, bytes: this.bytes - before }
  }

  async quiet(milliseconds = 150): Promise<void> {
    do await pause(milliseconds)
    while (performance.now() - this.lastOutput < milliseconds)
  }

  /** A field of the server's `/proc/PID/status`. */
  status(field: string): number {
    this.serverPid ??=
      this.name === 'tmux'
        ? this.run('display', '-p', '#{pid}').trim()
        : /serves\.(\d+)/.exec(readdirSync(`${this.home}/wtx.d`).join())![1]
    const status = readFileSync(`/proc/${this.serverPid}/status`, 'utf8')
    return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(status)![1])
  }

  get megabytes(): number {
    return this.status('VmRSS') / 1024
  }

  kill(): void {
    unclosed.delete(this)
    if (this.name === 'bare') process.kill(this.pty.pid, 'SIGKILL')
    else this.run('kill-server')
  }

  async close(): Promise<void> {
    this.bytesPerSecond = Infinity
    this.kill()
    await this.exited
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 })
  }

  private receive(text: string): void {
    if (this.bytesPerSecond === Infinity) return this.take(text)
    this.pty.paused = true
    const arrive = (): void => {
      this.take(text)
      this.pty.paused = false
    }
    setTimeout(arrive, (1000 * text.length) / this.bytesPerSecond)
  }

  private take(text: string): void {
    this.bytes += text.length
    this.lastOutput = performance.now()
    const seen = this.tail + text
    // As any terminal does, it says what it is when asked.
    const unanswered = Math.max(0, this.tail.length - DEVICE_QUERY.length + 1)
    for (let at = seen.indexOf(DEVICE_QUERY, unanswered); at >= 0; at = seen.indexOf(DEVICE_QUERY, at + 1))
      this.type('\x1b[?62;22c')
    this.tail = seen.slice(-32)
    if (!this.awaited || !seen.includes(this.awaited.text)) return
    this.awaited.found()
    this.awaited = undefined
  }
}
