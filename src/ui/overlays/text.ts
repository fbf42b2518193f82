/** The overlay that shows text to read, such as the recent messages. It scrolls with the keys of a pager. */
import { isKeyDown, type InputEvent } from '../../input/events.ts'
import { clamp } from '../../text/geometry.ts'
import type { Line } from '../../text/style.ts'
import { widthOf } from '../../text/width.ts'
import { ROWS_PER_WHEEL_TURN } from '../wheel.ts'
import { BOX_OVERHEAD, drawBox, isCancelKey, wrapText, type Overlay } from './overlay.ts'

const MIN_TEXT_COLS = 30
const CLOSING_CHORDS = ['q', 'enter', '?']

function closesText(event: InputEvent): boolean {
  if (event.type === 'mouse') return event.action === 'press' && event.button === 'left'
  return isCancelKey(event) || (isKeyDown(event) && CLOSING_CHORDS.includes(event.chord))
}

/** Returns how many rows an event scrolls down by. The number is negative for up, and infinite for either end. */
function scrollDistance(event: InputEvent, pageRows: number): number {
  if (event.type === 'mouse' && event.action === 'press') {
    if (event.button === 'wheelDown') return ROWS_PER_WHEEL_TURN
    if (event.button === 'wheelUp') return -ROWS_PER_WHEEL_TURN
  }
  if (!isKeyDown(event)) return 0
  switch (event.chord) {
    case 'j':
    case 'down':
      return 1
    case 'k':
    case 'up':
      return -1
    case 'pagedown':
    case 'space':
      return pageRows
    case 'pageup':
      return -pageRows
    case 'G':
    case 'end':
      return Infinity
    case 'g':
    case 'home':
      return -Infinity
    default:
      return 0
  }
}

export function textOverlay(title: string, text: string, close: () => void): Overlay {
  const widestLineCols = text.split('\n').reduce((widest, line) => Math.max(widest, widthOf(line)), MIN_TEXT_COLS)
  /** The text as it was last wrapped, which is reused until the width changes. */
  let wrapped: { cols: number; lines: Line[] } | undefined
  /** The index of the first line in view. Drawing keeps it from going past the end of the text. */
  let firstLine = 0
  let pageRows = 1

  return {
    draw(screen) {
      const cols = Math.min(widestLineCols, screen.cols - BOX_OVERHEAD.cols)
      if (wrapped?.cols !== cols) wrapped = { cols, lines: wrapText(text, cols) }
      const { lines } = wrapped

      const needsScrolling = lines.length > screen.rows - BOX_OVERHEAD.rows
      const hint = needsScrolling ? 'j k scroll · q close' : 'q close'
      const { inside } = drawBox(screen, { cols, rows: lines.length }, { title, hint })
      pageRows = inside.rows
      firstLine = clamp(firstLine, 0, lines.length - pageRows)
      for (const [y, line] of lines.slice(firstLine, firstLine + pageRows).entries()) inside.writeLine(0, y, line)
      // This overlay shows no cursor.
      return undefined
    },

    input(event) {
      if (closesText(event)) close()
      else firstLine = clamp(firstLine + scrollDistance(event, pageRows), 0, Number.MAX_SAFE_INTEGER)
    },

    dismiss: close,
  }
}
