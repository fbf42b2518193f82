/** Finding a place again after its terminal has been wrapped anew. */
import type { Point } from '../text/geometry.ts'
import type { Cells } from './selection.ts'

/** A terminal's text at one moment, and where its output had got to. */
export interface Picture {
  readonly cells: Cells
  readonly cursorRow: number
  readonly lineFeeds: number
}

/** Lines are counted from the terminal's cursor, which takes a moment for each. */
const FARTHEST_ROWS = 10_000
/** The count can be off, as when a shell draws its prompt again. */
const TRIED_OFFSETS = [0, -1, 1, -2, 2]

const firstRow = ({ snapshot }: Cells, y: number): number => snapshot.lineAround(y)[0]

function lineAt(cells: Cells, y: number): string[][] {
  const [first, last] = cells.snapshot.lineAround(y)
  return Array.from({ length: last - first + 1 }, (_, at) => cells.row(first + at))
}

/** The first row of the line that is this many lines above the cursor's, or below it if that is negative. */
function rowOfLine({ cells, cursorRow }: Picture, lines: number): number | undefined {
  let y = firstRow(cells, cursorRow)
  for (let left = Math.abs(lines); left > 0 && cells.snapshot.row(y); left--)
    y = lines > 0 ? firstRow(cells, y - 1) : cells.snapshot.lineAround(y)[1] + 1
  return cells.snapshot.row(y) && y
}

/** Absent if its line has gone, has changed, or is too far up. */
export function findAgain({ x, y }: Point, before: Picture, after: Picture): Point | undefined {
  const [start, origin] = [firstRow(before.cells, y), firstRow(before.cells, before.cursorRow)]
  let lines = after.lineFeeds - before.lineFeeds
  if (origin - start + lines > FARTHEST_ROWS) return undefined
  for (let row = Math.min(start, origin); row < Math.max(start, origin); row++)
    if (!before.cells.snapshot.row(row)?.wraps) lines += Math.sign(origin - start)

  const old = lineAt(before.cells, y)
  const text = old.flat().join('').trimEnd()
  for (const offset of TRIED_OFFSETS) {
    const first = rowOfLine(after, lines + offset)
    const rows = first === undefined ? undefined : lineAt(after.cells, first)
    if (rows?.flat().join('').trimEnd() !== text) continue
    let [column, row] = [old.slice(0, y - start).flat().length + x, 0]
    while (row < rows.length - 1 && column >= rows[row]!.length) column -= rows[row++]!.length
    return { x: Math.min(column, after.cells.snapshot.cols - 1), y: first! + row }
  }
  return undefined
}
