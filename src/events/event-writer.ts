/** Writes events to one reader, as lines of JSON. A reader that falls behind loses events, and is told which. */
import type { EventType, WtxEvent } from './definitions.ts'

/** Output that goes on for as long as its reader stays. Writing to it never waits. */
export interface EndlessOutput {
  write(text: string): void
  /** How many bytes have been written that the reader has yet to take. */
  backlogBytes(): number
}

const MAX_BACKLOG_BYTES = 2 ** 20
/** How often a reader that has fallen behind is checked on. */
const CATCH_UP_POLL_MS = 50

export class EventWriter {
  /** The events that have been dropped since the reader fell behind, by type. It is empty while the reader keeps up. */
  private readonly missedCounts = new Map<EventType, number>()
  private catchUpTimer: NodeJS.Timeout | undefined

  constructor(private readonly output: EndlessOutput) {
    this.writeNotice('ready')
  }

  write(events: readonly WtxEvent[]): void {
    const roomBytes = MAX_BACKLOG_BYTES - this.output.backlogBytes()
    let text = ''
    for (const event of events) {
      if (this.missedCounts.size === 0 && text.length < roomBytes) text += `${JSON.stringify(event)}\n`
      else this.drop(event)
    }
    if (text) this.output.write(text)
  }

  /** Tells the reader of what it has missed, if anything. Nothing may be written after this. */
  end(): void {
    this.reportMissed()
  }

  private drop({ type }: WtxEvent): void {
    this.missedCounts.set(type, (this.missedCounts.get(type) ?? 0) + 1)
    this.catchUpTimer ??= setInterval(() => {
      if (this.output.backlogBytes() === 0) this.reportMissed()
    }, CATCH_UP_POLL_MS)
  }

  private reportMissed(): void {
    clearInterval(this.catchUpTimer)
    this.catchUpTimer = undefined
    if (this.missedCounts.size === 0) return
    const count = [...this.missedCounts.values()].reduce((sum, each) => sum + each)
    this.writeNotice('missed', { count, types: Object.fromEntries(this.missedCounts) })
    this.missedCounts.clear()
  }

  private writeNotice(type: 'ready' | 'missed', details: object = {}): void {
    this.output.write(`${JSON.stringify({ type, time: new Date().toISOString(), ...details })}\n`)
  }
}
