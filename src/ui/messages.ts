import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { lineWidth, wrap } from '../text/wrap.ts'
import { ALARM, SELECTED } from './chrome.ts'

interface Message {
  readonly text: string
  readonly error: boolean
  readonly at: Date
}

const KEPT = 100
const LONGEST = 2000
const SHOWN_MS = { info: 4000, error: 10_000 }

/** Brief messages at the foot of the screen, and the record in which they can be read again. */
export class Messages {
  private all: Message[] = []
  private shown: Message | undefined
  private timer: NodeJS.Timeout | undefined

  constructor(private readonly redraw: () => void) {}

  /** Newest first. */
  get record(): string {
    return this.all.map(({ at, text }) => `${at.toTimeString().slice(0, 8)}  ${visible(text)}\n`).join('')
  }

  add(text: string, level: 'info' | 'error'): void {
    this.shown = { text: text.slice(0, LONGEST), error: level === 'error', at: new Date() }
    this.all = [this.shown, ...this.all.slice(0, KEPT - 1)]
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.hide(), SHOWN_MS[level])
    this.redraw()
  }

  hide(): void {
    if (!this.shown) return
    clearTimeout(this.timer)
    this.shown = undefined
    this.redraw()
  }

  draw(screen: Surface): void {
    if (!this.shown) return
    const style = this.shown.error ? ALARM : SELECTED
    const rows = wrap([{ text: visible(this.shown.text), style }], Math.max(1, screen.cols - 2)).slice(0, 4)
    const cols = Math.max(...rows.map(lineWidth)) + 2
    const box = screen.sub({ x: screen.cols - cols, y: screen.rows - rows.length, cols, rows: rows.length })
    box.fill(style)
    rows.forEach((line, y) => box.writeLine(1, y, line))
  }
}
