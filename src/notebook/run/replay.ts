/** Finds what output that moves the cursor, such as a progress bar, finally left on the screen. */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { clampRepeats } from '../../terminal/repeat-limits.ts'
import { Screen } from '../../terminal/screen.ts'

const SCREEN_ROWS = 50
const MAX_HISTORY_ROWS = 100_000
/**
 * The text is printed, and the rows are read back, in slices of these sizes. Other panes are served between two slices.
 */
const SLICE_LENGTH = 4096
const SLICE_ROWS = 500

/** Prints the text on a screen of its own, and reads it back with wrapped rows joined. */
export async function replayAsText(text: string, cols: number): Promise<string> {
  const screen = new Screen({ cols, rows: SCREEN_ROWS }, MAX_HISTORY_ROWS)
  // This caps the counts in sequences such as `CSI 2000000000 S`, which would otherwise stall the process.
  clampRepeats(screen)
  const printed = text.replaceAll('\n', '\r\n')
  for (let offset = 0; offset < printed.length; offset += SLICE_LENGTH) {
    screen.parse(printed.slice(offset, offset + SLICE_LENGTH))
    await nextTurn()
  }

  // `true` asks for the main screen and its history, even if the output ended on the alternate screen.
  const snapshot = screen.snapshot(true)
  screen.xterm.dispose()
  let shown = ''
  let firstRow = await snapshot.findFirstRow()
  while (firstRow <= snapshot.lastTextRow) {
    let lastRow = Math.min(firstRow + SLICE_ROWS, snapshot.lastTextRow)
    while (lastRow < snapshot.lastTextRow && snapshot.row(lastRow)?.wraps) lastRow++
    shown += snapshot.text(firstRow, lastRow, { join: true })
    firstRow = lastRow + 1
    await nextTurn()
  }
  return shown
}
