/** Where a notebook's page lies in its pane. */
import type { Rect, Size } from '../../text/geometry.ts'

/** The left margin holds the cursor's symbol and a space. The right one matches it. */
const MARGIN_COLS = 2
/** A narrower pane keeps only the cursor's column free. */
const MIN_COLS_FOR_MARGINS = 24
/** With at least this many rows above the footer, the top row is left blank. */
const MIN_ROWS_FOR_TOP_MARGIN = 16

/** The room that a pane of this size leaves for the page. */
export function pageArea({ cols, rows }: Size, footerRows = 1): Rect {
  const [left, right] = cols >= MIN_COLS_FOR_MARGINS ? [MARGIN_COLS, MARGIN_COLS] : [1, 0]
  const top = rows - footerRows >= MIN_ROWS_FOR_TOP_MARGIN ? 1 : 0
  return { x: left, y: top, cols: Math.max(1, cols - left - right), rows: Math.max(1, rows - top - footerRows) }
}
