/**
 * Finds a point in a terminal's text again after a resize has wrapped its lines differently.
 * Row numbers change, so a line is identified by its distance in lines from the terminal's cursor, and by its text.
 */
import type { Snapshot } from '../../terminal/snapshot.ts'
import type { Point } from '../../text/geometry.ts'
import type { CellReader } from './cell-reader.ts'
import { pointInWrappedLine } from './selection.ts'

/** A terminal's text at one moment, and how far its output had got. */
export interface FrozenTerminal {
  readonly cells: CellReader
  /** The row of the terminal's own cursor. */
  readonly cursorRow: number
  /** How many line feeds the terminal had received in all. */
  readonly lineFeeds: number
}

/**
 * Counting lines takes time, so `findAfterRewrap` does not look for a point that is further than this above the
 * terminal's cursor.
 */
const MAX_DISTANCE_ROWS = 10_000
/** The count of lines can be a little out, as when a shell draws its prompt again, so nearby lines are tried too. */
const LINE_OFFSETS_TO_TRY = [0, -1, 1, -2, 2]

function firstRowOfLine(snapshot: Snapshot, y: number): number {
  return snapshot.lineAround(y)[0]
}

function firstRowOfNextLine(snapshot: Snapshot, y: number): number {
  return snapshot.lineAround(y)[1] + 1
}

/** Returns the cells of each row of the line that row `y` is part of. */
function rowsOfLine(cells: CellReader, y: number): string[][] {
  const [first, last] = cells.snapshot.lineAround(y)
  return Array.from({ length: last - first + 1 }, (_, index) => cells.row(first + index))
}

function textOfRows(rows: string[][]): string {
  return rows.flat().join('').trimEnd()
}

/** Counts the lines from row `from` down to row `to`. The count is negative if `to` is the higher one. */
function countLines(snapshot: Snapshot, from: number, to: number): number {
  let lines = 0
  for (let y = Math.min(from, to); y < Math.max(from, to); y++) {
    if (!snapshot.row(y)?.wraps) lines++
  }
  return to < from ? -lines : lines
}

/** Returns the first row of the line that is this many lines above the cursor's. A negative count goes down. */
function findLineAboveCursor({ cells, cursorRow }: FrozenTerminal, linesAbove: number): number | undefined {
  const { snapshot } = cells
  let y = firstRowOfLine(snapshot, cursorRow)
  for (let remaining = Math.abs(linesAbove); remaining > 0 && snapshot.row(y); remaining--) {
    y = linesAbove > 0 ? firstRowOfLine(snapshot, y - 1) : firstRowOfNextLine(snapshot, y)
  }
  return snapshot.row(y) ? y : undefined
}

/** Returns where a point in `before` is in `after`, unless its line has gone, has changed, or is too far up. */
export function findAfterRewrap(point: Point, before: FrozenTerminal, after: FrozenTerminal): Point | undefined {
  const oldSnapshot = before.cells.snapshot
  const oldLineRow = firstRowOfLine(oldSnapshot, point.y)
  const oldCursorLineRow = firstRowOfLine(oldSnapshot, before.cursorRow)
  const linesPrintedSince = after.lineFeeds - before.lineFeeds
  if (oldCursorLineRow - oldLineRow + linesPrintedSince > MAX_DISTANCE_ROWS) return undefined
  const linesAboveCursor = countLines(oldSnapshot, oldLineRow, oldCursorLineRow) + linesPrintedSince

  const oldRows = rowsOfLine(before.cells, point.y)
  const text = textOfRows(oldRows)
  const cellsIntoLine = oldRows.slice(0, point.y - oldLineRow).flat().length + point.x

  for (const offset of LINE_OFFSETS_TO_TRY) {
    const lineRow = findLineAboveCursor(after, linesAboveCursor + offset)
    if (lineRow === undefined) continue
    const rows = rowsOfLine(after.cells, lineRow)
    if (textOfRows(rows) !== text) continue

    const rowWidths = rows.map((cells) => cells.length)
    const { x, y } = pointInWrappedLine(lineRow, rowWidths, cellsIntoLine)
    return { x: Math.min(x, after.cells.snapshot.cols - 1), y }
  }
  return undefined
}
