/**
 * How many bytes of pictures one frame may carry. Those bytes are called a batch. The echo of a key has to wait behind
 * a batch, so a slow link gets small batches. A batch is sent only when the host has taken the one before it, and so
 * the time between two batches measures the link's speed. The host is the client's terminal, and the link is the
 * connection to it.
 */
import { clamp } from '../../text/geometry.ts'

const MIN_BYTES = 8 * 1024
const MAX_BYTES = 512 * 1024
/** The budget doubles after a batch that took less than the first of these, and halves after more than the second. */
const QUICK_BATCH_MS = 90
const SLOW_BATCH_MS = 200

export class SendBudget {
  private bytes = MIN_BYTES
  /** When the last batch was sent, if it used up the budget. */
  private fullBatchSentAt: number | undefined

  /** Returns the budget for a batch that is sent now. */
  startBatch(): number {
    if (this.fullBatchSentAt === undefined) return this.bytes
    const elapsedMs = performance.now() - this.fullBatchSentAt
    if (elapsedMs < QUICK_BATCH_MS) this.bytes *= 2
    if (elapsedMs > SLOW_BATCH_MS) this.bytes /= 2
    this.bytes = clamp(this.bytes, MIN_BYTES, MAX_BYTES)
    return this.bytes
  }

  /**
   * `wasFull` says that pictures were left to send. Only then does the next batch follow at once, so that it can be
   * timed.
   */
  endBatch({ wasFull }: { wasFull: boolean }): void {
    this.fullBatchSentAt = wasFull ? performance.now() : undefined
  }
}
