/** The overlays that ask a question: one is answered with a line of text, and the other with yes or no. */
import type { Question } from '../../input/dialogs.ts'
import { LineEditor } from '../../input/line-editor.ts'
import { contains, type Rect } from '../../text/geometry.ts'
import type { Line } from '../../text/style.ts'
import { SELECTED } from '../chrome.ts'
import { BOX_OVERHEAD, cursorOnScreen, drawBox, isCancelKey, wrapText, type Overlay } from './overlay.ts'

const PROMPT_COLS = 56

/** Asks for a line of text. It closes with the answer, or with `undefined` if it is cancelled. */
export function askOverlay(
  { title, initial, isSecret }: Question,
  close: (answer: string | undefined) => void,
): Overlay {
  const editor = new LineEditor(initial, { isSecret })
  /** Where the box was last drawn. */
  let boxRect: Rect | undefined

  return {
    draw(screen) {
      const hint = 'enter accept · esc cancel'
      const { rect, inside } = drawBox(screen, { cols: PROMPT_COLS, rows: 1 }, { title, hint })
      boxRect = rect
      return cursorOnScreen(editor.draw(inside, 0, 0), inside)
    },

    input(event) {
      const isClickOutside = event.type === 'mouse' && event.action === 'press' && boxRect && !contains(boxRect, event)
      const isEnter = event.type === 'key' && event.action === 'press' && event.key === 'enter'
      if (isCancelKey(event) || isClickOutside) close(undefined)
      else if (isEnter) close(editor.text)
      else editor.input(event)
    },

    dismiss: () => close(undefined),
  }
}

const YES_LABEL = ' y Yes '
const BUTTONS: Line = [{ text: YES_LABEL, style: SELECTED }, { text: '  ' }, { text: ' n No ', style: SELECTED }]
/** Beneath the question are a blank row and the row of buttons. */
const ROWS_BELOW_QUESTION = 2
/** Some terminals report these keys by themselves, as with the Shift of a capital Y. They do not count as an answer. */
const IGNORED_KEYS = ['shift', 'ctrl', 'alt']

/** Asks a question to which `y`, or a click on its button, means yes. Any other key or click means no. */
export function confirmOverlay(question: string, close: (isConfirmed: boolean) => void): Overlay {
  /** Where the Yes button was last drawn. */
  let yesButton: Rect | undefined

  return {
    draw(screen) {
      const lines = wrapText(`${question} (y/n)`, Math.min(PROMPT_COLS, screen.cols - BOX_OVERHEAD.cols))
      const size = { cols: PROMPT_COLS, rows: lines.length + ROWS_BELOW_QUESTION }
      const { inside } = drawBox(screen, size, { title: 'Confirm' })

      // On a short screen the question is cut, so that the buttons still show.
      const buttonRow = inside.rows - 1
      for (const [y, line] of lines.slice(0, buttonRow).entries()) inside.writeLine(0, y, line)
      inside.writeLine(0, buttonRow, BUTTONS)
      yesButton = inside.sub({ x: 0, y: buttonRow, cols: YES_LABEL.length, rows: 1 })
      return undefined
    },

    input(event) {
      if (event.type === 'key' && event.action === 'press' && !IGNORED_KEYS.includes(event.key)) {
        close(event.chord === 'y' || event.chord === 'Y')
      } else if (event.type === 'mouse' && event.action === 'press' && event.button === 'left') {
        close(yesButton !== undefined && contains(yesButton, event))
      }
    },

    dismiss: () => close(false),
  }
}
