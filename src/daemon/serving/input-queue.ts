/** Decodes the bytes from one client's terminal into events, and hands them on in order. */
import { InputDecoder, type HostEvent } from '../../input/decoder.ts'

export class InputQueue {
  private readonly decoder = new InputDecoder()
  private events: HostEvent[] = []
  /** This is set while the queue pauses for one turn of the event loop. */
  private pause: NodeJS.Immediate | undefined
  /** This timer is set while the decoder holds bytes that may start a longer sequence, such as a lone Escape. */
  private incompleteSequenceTimer: NodeJS.Timeout | undefined

  /**
   * `handleEvent` returns true if wtx itself used the event. Such an event may take effect a moment later, as a choice
   * in a menu does, so the next event waits for one turn of the event loop.
   */
  constructor(private readonly handleEvent: (event: HostEvent) => boolean) {}

  /** Whether some input has arrived that has not been handled yet, such as the first part of a paste. */
  get isBusy(): boolean {
    return this.events.length > 0 || this.decoder.expiryDelayMs !== undefined
  }

  push(bytes: Buffer): void {
    clearTimeout(this.incompleteSequenceTimer)
    this.incompleteSequenceTimer = undefined
    this.enqueue(this.decoder.push(bytes))
    const waitMs = this.decoder.expiryDelayMs
    if (waitMs !== undefined) this.waitForRestOfSequence(waitMs)
  }

  dispose(): void {
    clearTimeout(this.incompleteSequenceTimer)
    clearImmediate(this.pause)
  }

  /** If no more bytes come in time, the decoder reads the ones that it holds as complete: ESC is then Escape. */
  private waitForRestOfSequence(waitMs: number): void {
    const timer = setTimeout(() => {
      // If the daemon was busy, the rest may be waiting in the socket. Node reads sockets before it runs an immediate.
      setImmediate(() => {
        if (this.incompleteSequenceTimer === timer) this.enqueue(this.decoder.expire())
      })
    }, waitMs)
    this.incompleteSequenceTimer = timer
  }

  private enqueue(events: readonly HostEvent[]): void {
    this.events = this.events.concat(events)
    if (!this.pause) this.handleQueuedEvents()
  }

  private readonly handleQueuedEvents = (): void => {
    const { events } = this
    this.pause = undefined
    let handledCount = 0
    while (handledCount < events.length && !this.pause) {
      const wasUsedByWtx = this.handleEvent(events[handledCount]!)
      handledCount++
      if (wasUsedByWtx && handledCount < events.length) this.pause = setImmediate(this.handleQueuedEvents)
    }
    this.events = events.slice(handledCount)
  }
}
