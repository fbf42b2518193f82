/** Swallows keys that were meant for something that a crash has closed, so that they do not reach the pane beneath. */
import { isKeyDown } from '../../input/events.ts'
import { BOX_OVERHEAD, drawBox, wrapText, type Overlay } from './overlay.ts'

/** A user who has not typed for this long has had time to see the notice. */
const PAUSE_MS = 2000
const MAX_TEXT_COLS = 60

/** Shows a notice, and drops all input until the user presses Escape or pauses. */
export function keyboardHold(notice: string, close: () => void): Overlay {
  const pauseTimer = setTimeout(close, PAUSE_MS)
  const dismiss = (): void => {
    clearTimeout(pauseTimer)
    close()
  }
  return {
    draw(screen) {
      const cols = Math.min(MAX_TEXT_COLS, screen.cols - BOX_OVERHEAD.cols)
      const lines = wrapText(notice, cols)
      const labels = { title: 'Your keys are not being sent', hint: 'press esc, or stop typing' }
      const { inside } = drawBox(screen, { cols, rows: lines.length }, labels)
      for (const [y, line] of lines.entries()) inside.writeLine(0, y, line)
      // The notice has no cursor to show.
      return undefined
    },
    input(event) {
      if (isKeyDown(event) && event.chord === 'escape') dismiss()
      else if (event.type !== 'mouse') pauseTimer.refresh()
    },
    dismiss,
  }
}
