/**
 * The way from a program's output to its screen. A little output, such as an echoed key, is parsed at once. A flood is
 * gathered into batches, so that most of it can bypass the emulator. Parsing is done in short turns, so that no pane
 * can stall the others.
 */
import { StringDecoder } from 'node:string_decoder'
import { bypassEmulator } from './flood.ts'
import type { Screen } from './screen.ts'
import { SimpleLineScanner } from './simple-lines.ts'

/** Output is a flood once this much has come with no pause of `BATCH_MS`. */
const FLOOD_THRESHOLD_BYTES = 2048
/** A batch is gathered for at most this long. */
const BATCH_MS = 8
const MAX_BATCH_BYTES = 512 * 1024
/** A turn of parsing ends after this long, and the rest waits until other work has had a chance to run. */
const TURN_MS = 4
/** The clock is read each time that this much has been parsed. */
const SLICE_BYTES = 256

export interface OutputQueueListener {
  /** Some output has reached the screen. */
  changed(): void
  /** The queue has fallen behind, so that the source should pause, or it has caught up again. */
  congested(isCongested: boolean): void
  /** The emulator threw an error. The queue carries on with the output that follows. */
  failed(error: unknown): void
}

/** Output of a flood that has been gathered, and is not on the screen yet. */
interface Batch {
  /** Only the first `length` bytes are in use. */
  readonly buffer: Buffer
  length: number
  readonly scanner: SimpleLineScanner
}

export class OutputQueue {
  private readonly utf8Decoder = new StringDecoder()
  private batch: Batch | undefined
  /** The memory that every batch of one flood uses. It is let go when the flood ends. */
  private batchBuffer: Buffer | undefined
  private batchTimer: NodeJS.Timeout | undefined
  private bytesSincePause = 0
  private lastPushTime = 0
  /** The output that a turn had no time for, in order with the callbacks that wait for it. */
  private backlog: (Buffer | (() => void))[] = []
  /** This is set while the backlog is being worked off. */
  private nextTurn: NodeJS.Immediate | undefined

  constructor(
    private readonly screen: Screen,
    private readonly listener: OutputQueueListener,
  ) {}

  /** Takes some output. The caller may reuse the memory of `bytes` once this returns. */
  push(bytes: Buffer): void {
    if (this.nextTurn) {
      this.backlog.push(Buffer.from(bytes))
      return
    }
    const now = performance.now()
    if (now - this.lastPushTime >= BATCH_MS) this.bytesSincePause = 0
    this.bytesSincePause += bytes.length
    this.lastPushTime = now

    if (this.batch && this.batch.length + bytes.length > MAX_BATCH_BYTES) {
      // The flush may leave a backlog, which these bytes must not overtake, so they are pushed afresh.
      this.flush()
      this.push(bytes)
      return
    }
    const isFlood = this.batch !== undefined || this.bytesSincePause >= FLOOD_THRESHOLD_BYTES
    if (isFlood && bytes.length <= MAX_BATCH_BYTES) this.addToBatch(bytes)
    else this.parseForOneTurn(bytes)
  }

  /** Hands the gathered batch to the screen now. What one turn has no time for goes to the backlog. */
  flush(): void {
    if (!this.batch) return
    const { buffer, length, scanner } = this.batch
    this.batch = undefined
    let doneBytes = bypassEmulator(buffer, scanner, this.screen, (line) => this.parse(line))
    if (this.screen.awaitsFloodTail) {
      // The screen shows stale rows until the last screenful of simple lines is in, so that part is never put off.
      this.parse(buffer.subarray(doneBytes, scanner.end))
      doneBytes = scanner.end
    }
    this.parseForOneTurn(buffer.subarray(doneBytes, length))
  }

  /** Calls back once everything pushed so far is on the screen. */
  whenDrained(callback: () => void): void {
    this.flush()
    if (this.nextTurn) this.backlog.push(callback)
    else callback()
  }

  /** Whether the output that has been parsed ends inside an escape sequence or a character. */
  get isMidSequence(): boolean {
    const missingBytes = (this.utf8Decoder as unknown as { lastNeed: number }).lastNeed
    return missingBytes > 0 || this.screen.emulator.isInsideSequence
  }

  /** Puts everything that has been pushed on the screen now, however long that takes. */
  drain(): void {
    this.flush()
    while (this.nextTurn) {
      clearImmediate(this.nextTurn)
      this.takeNextTurn()
    }
  }

  dispose(): void {
    clearTimeout(this.batchTimer)
    clearImmediate(this.nextTurn)
    this.nextTurn = undefined
    this.backlog = []
    this.batch = undefined
    this.batchBuffer = undefined
  }

  private addToBatch(bytes: Buffer): void {
    this.batchBuffer ??= Buffer.allocUnsafeSlow(MAX_BATCH_BYTES)
    this.batch ??= { buffer: this.batchBuffer, length: 0, scanner: new SimpleLineScanner(this.screen.cols) }
    const { batch } = this
    batch.length += bytes.copy(batch.buffer, batch.length)
    batch.scanner.scan(batch.buffer, batch.length)
    // Once a line needs the emulator, nothing after it can bypass it, so there is no use in gathering more.
    if (batch.scanner.needsEmulator) this.flush()
    this.batchTimer ??= setTimeout(this.onBatchTimer, BATCH_MS)
  }

  private readonly onBatchTimer = (): void => {
    if (this.batch) {
      this.flush()
      this.batchTimer?.refresh()
    } else {
      // Nothing has been gathered since the last batch, so the flood is over.
      this.batchTimer = undefined
      this.batchBuffer = undefined
    }
  }

  /** Parses until the turn's time is up, and puts whatever is left at the front of the backlog. */
  private parseForOneTurn(bytes: Buffer): void {
    const deadline = performance.now() + TURN_MS
    let offset = 0
    while (offset < bytes.length) {
      this.parse(bytes.subarray(offset, offset + SLICE_BYTES))
      offset += SLICE_BYTES
      if (offset < bytes.length && performance.now() >= deadline) {
        this.backlog.unshift(Buffer.from(bytes.subarray(offset)))
        this.nextTurn = setImmediate(this.takeNextTurn)
        this.listener.congested(true)
        break
      }
    }
    this.listener.changed()
  }

  private readonly takeNextTurn = (): void => {
    this.nextTurn = undefined
    const next = this.backlog.shift()
    if (typeof next === 'function') next()
    else if (next) this.parseForOneTurn(next)
    if (this.backlog.length > 0) this.nextTurn ??= setImmediate(this.takeNextTurn)
    else this.listener.congested(false)
  }

  private parse(bytes: Buffer): void {
    try {
      this.screen.parse(this.utf8Decoder.write(bytes))
    } catch (error) {
      this.listener.failed(error)
    }
  }
}
