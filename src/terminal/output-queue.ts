/**
 * The way from a program's output to its screen. A little output, such as an echoed key, is parsed at once. A flood is
 * gathered into batches, so that most of it can bypass the emulator. Parsing is done in short turns, so that no pane
 * can stall the others.
 */
import { StringDecoder } from 'node:string_decoder'
import { bypassEmulator } from './flood.ts'
import type { Screen } from './screen.ts'
import { SimpleLines } from './simple-lines.ts'

/** Output is a flood once this much has come with no pause of `BATCH_MS`. */
const FLOOD_THRESHOLD_BYTES = 2048
/** A batch is gathered for about this long. */
const BATCH_MS = 8
/** While whole screenfuls fly past, nobody can read them. A batch then lasts this long, unless the output pauses. */
const FLOOD_BATCH_MS = 40
const MAX_BATCH_BYTES = 4 * 2 ** 20
/** Output is added to a batch in pieces of at most this size, which is what a pty gives in one read. */
const MAX_PIECE_BYTES = 4096
/** A turn of parsing ends after this long, and the rest waits until other work has had a chance to run. */
const TURN_MS = 4
/** A turn parses in slices of this size, and reads the clock after each. */
const SLICE_BYTES = 256
/** Starting a slice costs as much as parsing a few hundred letters, so output that is sure to be quick gets longer ones. */
const QUICK_SLICE_BYTES = 2048
/** Matches the start of any sequence but a style, a cursor move or an erase within a row. Others may touch every row. */
const SLOW_SEQUENCE = /\x1b(?!\[[\d;:]*(?:[mKHGABCD]|$)|$)/

export interface OutputQueueListener {
  /** Some output has reached the screen. */
  changed(): void
  /** The queue has fallen behind, so that the source should pause, or it has caught up again. */
  congested(isCongested: boolean): void
  /** The emulator threw an error. The queue carries on with the output that follows. */
  failed(error: unknown): void
}

/** How many bytes to parse before the clock is read again. A slice ends soon after a sequence that may be slow. */
function sliceLengthAt(bytes: Buffer, offset: number): number {
  if (bytes.length - offset <= SLICE_BYTES) return SLICE_BYTES
  const slowIndex = bytes.toString('latin1', offset, offset + QUICK_SLICE_BYTES).search(SLOW_SEQUENCE)
  return slowIndex < 0 ? QUICK_SLICE_BYTES : slowIndex + SLICE_BYTES
}

export class OutputQueue {
  private readonly utf8Decoder = new StringDecoder()
  /** Output of a flood that has been gathered, and is not on the screen yet. */
  private batch: SimpleLines | undefined
  /** Until this time, by `performance.now()`, the batch goes on while output keeps coming. */
  private batchDeadline = 0
  private hasPushedSinceTimer = false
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

    const isFlood = this.batch !== undefined || this.bytesSincePause >= FLOOD_THRESHOLD_BYTES
    if (isFlood) this.addToBatch(bytes)
    else this.parseForOneTurn(bytes)
  }

  /** Hands the gathered batch to the screen now. What one turn has no time for goes to the backlog. */
  flush(): void {
    const { batch } = this
    if (!batch) return
    this.batch = undefined
    // This puts the batch's plain lines straight into the history, if enough of them would scroll off anyway.
    const hasBypassed = bypassEmulator(batch, this.screen, (text) => this.parse(Buffer.from(text, 'latin1')))
    this.batchDeadline = hasBypassed ? performance.now() + FLOOD_BATCH_MS : 0
    this.parseForOneTurn(Buffer.from(batch.takeAll(), 'latin1'), { ownsMemory: true })
  }

  /** Calls back once everything pushed so far is on the screen. */
  whenDrained(callback: () => void): void {
    this.flush()
    if (this.nextTurn) this.backlog.push(callback)
    else callback()
  }

  /** Whether the output that has been parsed ends inside an escape sequence or a character. */
  get isMidSequence(): boolean {
    // `lastNeed` is Node's undocumented count of the bytes that the decoder's unfinished character still lacks.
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
  }

  private addToBatch(bytes: Buffer): void {
    this.hasPushedSinceTimer = true
    this.batchTimer ??= setTimeout(this.onBatchTimer, BATCH_MS)
    for (let offset = 0; offset < bytes.length; offset += MAX_PIECE_BYTES) {
      this.batch ??= new SimpleLines(this.screen.cols)
      const { batch } = this
      const end = offset + MAX_PIECE_BYTES
      batch.add(bytes.length <= MAX_PIECE_BYTES ? bytes : bytes.subarray(offset, end))
      // Once a line needs the emulator, nothing after it can bypass it, so there is no use in gathering more.
      if (batch.needsEmulator || batch.byteCount >= MAX_BATCH_BYTES) this.flush()
      // The flush may leave a backlog, which the other bytes must not overtake.
      if (this.nextTurn) return this.push(bytes.subarray(end))
    }
  }

  private readonly onBatchTimer = (): void => {
    if (!this.batch) {
      // Nothing has been gathered since the last batch, so the flood is over.
      this.batchTimer = undefined
      return
    }
    if (!this.hasPushedSinceTimer || performance.now() >= this.batchDeadline) this.flush()
    this.hasPushedSinceTimer = false
    this.batchTimer?.refresh()
  }

  /**
   * Parses until the turn's time is up, and puts whatever is left at the front of the backlog. That rest is copied,
   * unless `ownsMemory` says that nobody else will reuse `bytes`.
   */
  private parseForOneTurn(bytes: Buffer, { ownsMemory = false } = {}): void {
    const deadline = performance.now() + TURN_MS
    let offset = 0
    while (offset < bytes.length) {
      const end = offset + sliceLengthAt(bytes, offset)
      this.parse(offset === 0 && end >= bytes.length ? bytes : bytes.subarray(offset, end))
      offset = end
      if (offset < bytes.length && performance.now() >= deadline) {
        const rest = bytes.subarray(offset)
        this.backlog.unshift(ownsMemory ? rest : Buffer.from(rest))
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
    else if (next) this.parseForOneTurn(next, { ownsMemory: true })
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
