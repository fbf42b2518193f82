import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { lineWidth, wrap } from '../text/wrap.ts'
import { ALARM, SELECTED } from './chrome.ts'

interface Message {
  readonly text: string
  readonly level: 'info' | 'error'
  readonly time: Date
}

/** `recentText` lists at most this many messages. */
const MAX_KEPT_MESSAGES = 100
const MAX_MESSAGE_LENGTH = 2000
const MAX_SHOWN_ROWS = 4
/** The blank columns on each side of a message. */
const PADDING_COLS = 1
const SHOW_FOR_MS = { info: 4000, error: 10_000 }

function formatTime(time: Date): string {
  return time.toTimeString().slice(0, 'hh:mm:ss'.length)
}

/** Shows one client brief messages in the bottom right corner, and keeps the recent ones to be read again. */
export class Messages {
  /** The newest message comes first. */
  private recent: Message[] = []
  private shown: Message | undefined
  private hideTimer: NodeJS.Timeout | undefined

  constructor(private readonly redraw: () => void) {}

  /** The recent messages as text: one to a line, with its time, and the newest first. */
  get recentText(): string {
    return this.recent.map(({ time, text }) => `${formatTime(time)}  ${visible(text)}\n`).join('')
  }

  /** Shows a message for a few seconds, in place of any that is showing. */
  add(text: string, level: Message['level']): void {
    this.shown = { text: text.slice(0, MAX_MESSAGE_LENGTH), level, time: new Date() }
    this.recent = [this.shown, ...this.recent].slice(0, MAX_KEPT_MESSAGES)
    clearTimeout(this.hideTimer)
    this.hideTimer = setTimeout(() => this.hide(), SHOW_FOR_MS[level])
    this.redraw()
  }

  hide(): void {
    if (!this.shown) return
    clearTimeout(this.hideTimer)
    this.shown = undefined
    this.redraw()
  }

  draw(screen: Surface): void {
    if (!this.shown) return
    const style = this.shown.level === 'error' ? ALARM : SELECTED
    const maxTextCols = Math.max(1, screen.cols - 2 * PADDING_COLS)
    const lines = wrap([{ text: visible(this.shown.text), style }], maxTextCols).slice(0, MAX_SHOWN_ROWS)

    const cols = Math.max(...lines.map(lineWidth)) + 2 * PADDING_COLS
    const rows = lines.length
    const box = screen.sub({ x: screen.cols - cols, y: screen.rows - rows, cols, rows })
    box.fill(style)
    for (const [y, line] of lines.entries()) box.writeLine(PADDING_COLS, y, line)
  }
}
