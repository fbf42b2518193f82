/** One connection to a host: the local process, such as ssh, whose input and output lead to a shell there. */
import { spawn, type ChildProcess } from 'node:child_process'
import { causeOf } from '../../../base/errors.ts'
import type { Environment } from '../../../base/xdg.ts'

/** How a link ended. */
export interface LinkEnd {
  /** The exit code of the local process. It is absent if that was killed, never started or went silent. */
  readonly exitCode: number | undefined
  /** The last lines that the process wrote to its standard error, or else what became of it. */
  readonly cause: string
  /** Whether the process said nothing about why it ended. */
  readonly isUnexplained: boolean
}

export interface LinkOptions {
  readonly argv: readonly string[]
  readonly cwd: string | undefined
  readonly env: Environment
  /** How long the host may say nothing, although it is pinged, before it counts as lost. */
  readonly timeoutMs: number
  /** Whether silence is to be expected at the moment, as while the user types a password. */
  readonly isSilenceExpected: () => boolean
  readonly onData: (bytes: Buffer) => void
  /** This is called at each tick of the timeout's clock. It should ping the host, so that a live one says something. */
  readonly pingHost: () => void
  readonly onEnd: (end: LinkEnd) => void
}

/** Silence is counted in ticks and not by the clock, so that the time for which wtx was suspended does not count. */
const TICKS_PER_TIMEOUT = 6
/** `errorText` holds only this many of the latest characters. */
const MAX_KEPT_ERROR_LENGTH = 2000
const SHOWN_ERROR_LINES = 2
/** How long output may still arrive after the process has ended, where a child of it keeps the pipe open. */
const DRAIN_MS = 200
/** How long the process gets to end by itself. ssh does not, while a job on the host holds its output. */
const CLOSE_GRACE_MS = 1000
/** ssh prints this on a first login, and it explains no failure. */
const KNOWN_HOST_NOTICE = /^Warning: Permanently added /

export class Link {
  /** The end of what the process has written to its standard error. */
  errorText = ''
  private readonly child: ChildProcess
  private readonly ticker: NodeJS.Timeout
  private endTimer: NodeJS.Timeout | undefined
  private silentTicks = 0
  private hasEnded = false

  constructor(private readonly options: LinkOptions) {
    const { argv, cwd, env, timeoutMs } = options
    // The process gets a session of its own, so that Ctrl+C does not reach it. wtx still needs the link after Ctrl+C,
    // to end the commands on the host.
    this.child = spawn(argv[0]!, argv.slice(1), { cwd, env, detached: true })
    this.child
      .on('error', (error) => this.end(undefined, `cannot start ${argv[0]}: ${causeOf(error)}`))
      .on('exit', (code, signal) => this.endAfter(DRAIN_MS, () => this.endWithStatus(code, signal)))
      .on('close', (code, signal) => this.endWithStatus(code, signal))
    // A failed write means that the process has ended, which its exit reports.
    this.child.stdin?.on('error', () => {})
    this.child.stdout?.on('data', (bytes: Buffer) => {
      this.silentTicks = 0
      options.onData(bytes)
    })
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.errorText = (this.errorText + text).slice(-MAX_KEPT_ERROR_LENGTH)
    })
    this.ticker = setInterval(this.tick, timeoutMs / TICKS_PER_TIMEOUT)
  }

  write(text: string): void {
    if (!this.hasEnded) this.child.stdin?.write(text)
  }

  /** Closes the process's input. If the process has not ended a moment later, it is killed. */
  close(): void {
    if (this.hasEnded) return
    this.child.stdin?.end()
    this.endAfter(CLOSE_GRACE_MS, () => this.disconnect('it was closed'))
  }

  /**
   * Ends the link at once. The supervisor on the host (see remote-script.ts) sees its input end, and ends whatever is
   * running there.
   */
  disconnect(cause: string): void {
    this.end(undefined, cause)
  }

  /** Kills the process with its helpers, such as a proxy. This is only for a link that has never led to a shell. */
  killGroup(): void {
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL')
    } catch {
      // They have all ended.
    }
  }

  private readonly tick = (): void => {
    this.silentTicks = this.options.isSilenceExpected() ? 0 : this.silentTicks + 1
    if (this.silentTicks > TICKS_PER_TIMEOUT) this.disconnect(`no answer for ${this.options.timeoutMs / 1000}s`)
    else this.options.pingHost()
  }

  /** Calls `end` after a delay, in place of any ending that was scheduled before. */
  private endAfter(milliseconds: number, end: () => void): void {
    clearTimeout(this.endTimer)
    // The pipes are read once more first, in case this process was too busy to read them in that time.
    if (!this.hasEnded) this.endTimer = setTimeout(() => setImmediate(end), milliseconds)
  }

  private endWithStatus(code: number | null, signal: NodeJS.Signals | null): void {
    const lines = this.errorText.split('\n').map((line) => line.trim())
    const said = lines.filter((line) => line !== '' && !KNOWN_HOST_NOTICE.test(line)).slice(-SHOWN_ERROR_LINES)
    const status = signal ? `it was ended by ${signal}` : `it exited with code ${code}`
    this.end(code ?? undefined, said.join(' ') || status, { isUnexplained: said.length === 0 })
  }

  private end(exitCode: number | undefined, cause: string, { isUnexplained = false } = {}): void {
    if (this.hasEnded) return
    this.hasEnded = true
    clearInterval(this.ticker)
    clearTimeout(this.endTimer)
    const { child } = this
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy()
    // A suspended process acts on SIGTERM only once it is continued.
    if (child.pid !== undefined && child.kill('SIGTERM')) child.kill('SIGCONT')
    child.unref()
    this.options.onEnd({ exitCode, cause, isUnexplained })
  }
}
