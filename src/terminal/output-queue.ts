import { StringDecoder } from 'node:string_decoder'
import { SimpleRun } from './flood.ts'
import type { Screen } from './screen.ts'

/** Output is a flood once this much has come with no pause. */
const BURST_BYTES = 2048
const GATHER_MS = 8
const GATHER_BYTES = 512 * 1024
/** The clock is read after each slice, and a turn ends when its time is up, so that no pane can stall the rest. */
const SLICE_BYTES = 256
const TURN_MS = 4

export interface OutputQueueListener {
  changed(): void
  /** Whether the source should stop for now. */
  congested(congested: boolean): void
  failed(error: unknown): void
}

/** The way from a program's output to the screen: an echo goes at once, and a flood is gathered and mostly skipped. */
export class OutputQueue {
  private readonly utf8 = new StringDecoder()
  private gathered: { bytes: Buffer; length: number; run: SimpleRun } | undefined
  /** Kept between two gatherings of one flood. */
  private spare: Buffer | undefined
  private timer: NodeJS.Timeout | undefined
  private burst = 0
  private lastPush = 0
  /** What is left from a turn that ran out of time, and what must wait for it. */
  private backlog: (Buffer | (() => void))[] = []
  private nextTurn: NodeJS.Immediate | undefined

  constructor(
    private readonly screen: Screen,
    private readonly listener: OutputQueueListener,
  ) {}

  /** The chunk's memory may be used again once this returns. */
  push(chunk: Buffer): void {
    if (this.nextTurn) {
      this.backlog.push(Buffer.from(chunk))
      return
    }
    const now = performance.now()
    this.burst = (now - this.lastPush < GATHER_MS ? this.burst : 0) + chunk.length
    this.lastPush = now
    if (this.gathered && this.gathered.length + chunk.length > GATHER_BYTES) {
      this.flush()
      return this.push(chunk)
    }
    if (!this.gathered && (this.burst < BURST_BYTES || chunk.length > GATHER_BYTES)) return this.work(chunk)

    const bytes = (this.spare ??= Buffer.allocUnsafeSlow(GATHER_BYTES))
    const gathered = (this.gathered ??= { bytes, length: 0, run: new SimpleRun(this.screen.cols) })
    gathered.length += chunk.copy(bytes, gathered.length)
    gathered.run.scan(bytes, gathered.length)
    if (gathered.run.blocked) this.flush()
    this.timer ??= setTimeout(this.tick, GATHER_MS)
  }

  /** Brings the screen up to date with what has been gathered. */
  flush(): void {
    if (!this.gathered) return
    const { bytes, length, run } = this.gathered
    this.gathered = undefined
    const done = run.bypass(bytes, this.screen, (line) => this.parse(line))
    // The screen is between two states until the run's last screenful is in, so that part is never put off.
    const whole = this.screen.awaitsFloodTail ? run.end : done
    this.parse(bytes.subarray(done, whole))
    this.work(bytes.subarray(whole, length))
  }

  /** Calls back once everything pushed so far is on the screen. */
  whenDrained(callback: () => void): void {
    this.flush()
    if (this.nextTurn) this.backlog.push(callback)
    else callback()
  }

  dispose(): void {
    clearTimeout(this.timer)
    clearImmediate(this.nextTurn)
    this.backlog = []
    this.gathered = this.spare = undefined
  }

  private readonly tick = (): void => {
    if (!this.gathered) {
      this.timer = this.spare = undefined
      return
    }
    this.flush()
    this.timer?.refresh()
  }

  private work(bytes: Buffer): void {
    const deadline = performance.now() + TURN_MS
    let at = 0
    while (at < bytes.length && (at === 0 || performance.now() < deadline))
      this.parse(bytes.subarray(at, (at += SLICE_BYTES)))
    if (at < bytes.length) {
      this.backlog.unshift(Buffer.from(bytes.subarray(at)))
      this.nextTurn = setImmediate(this.resume)
      this.listener.congested(true)
    }
    this.listener.changed()
  }

  private readonly resume = (): void => {
    this.nextTurn = undefined
    const next = this.backlog.shift()
    if (typeof next === 'function') next()
    else if (next) this.work(next)
    if (this.backlog.length > 0) this.nextTurn ??= setImmediate(this.resume)
    else this.listener.congested(false)
  }

  private parse(bytes: Buffer): void {
    try {
      this.screen.parse(this.utf8.write(bytes))
    } catch (error) {
      this.listener.failed(error)
    }
  }
}
