/** Finds text in a snapshot of a terminal. A long search lets other work run as it goes, so other panes never wait. */
import { searchSafely, trimEnd, type Snapshot } from '../../terminal/snapshot.ts'
import type { Point } from '../../text/geometry.ts'
import { matchColumns } from '../../text/search.ts'
import type { Line } from '../../text/style.ts'
import { lineWidth } from '../../text/wrap.ts'
import { comparePoints, pointInWrappedLine, type TextDirection, type TextRange } from './selection.ts'

/** One line of output, which takes several rows if it wrapped. */
interface WrappedLine {
  readonly firstRow: number
  readonly rows: Line[]
}

/** Returns the whole lines that have a part in these rows. */
function linesTouching(snapshot: Snapshot, firstRow: number, lastRow: number): WrappedLine[] {
  const [top] = snapshot.lineAround(firstRow)
  const [, bottom] = snapshot.lineAround(lastRow)
  const lines: WrappedLine[] = []
  let startsLine = true
  for (let y = top; y <= bottom; y++) {
    const { line, wraps } = snapshot.row(y)!
    if (startsLine) lines.push({ firstRow: y, rows: [] })
    // Rows from 0 on are the screen, and negative ones are history. A line on the screen may be padded with spaces,
    // which would keep a pattern's `$` from matching.
    const mayBePadded = y >= 0 && !wraps
    lines.at(-1)!.rows.push(mayBePadded ? trimEnd(line) : line)
    startsLine = !wraps
  }
  return lines
}

function matchesInLine({ firstRow, rows }: WrappedLine, pattern: RegExp): TextRange[] {
  const matches = matchColumns(rows.flat(), pattern)
  if (matches.length === 0) return []
  const rowWidths = rows.map(lineWidth)
  return matches.map(([from, to]) => ({
    start: pointInWrappedLine(firstRow, rowWidths, from),
    end: pointInWrappedLine(firstRow, rowWidths, to - 1),
  }))
}

/** Returns the matches, in order, in the lines that have a part in these rows. A match may span a wrap. */
export function matchesInRows(snapshot: Snapshot, firstRow: number, lastRow: number, pattern: RegExp): TextRange[] {
  const lines = linesTouching(snapshot, firstRow, lastRow)
  // `searchSafely` sets a time limit, since a user's pattern can take for ever.
  return searchSafely(pattern, () => lines.flatMap((line) => matchesInLine(line, pattern)))
}

/**
 * Returns the nearest match beyond `from`. On reaching the end of the text, it starts again from the other end.
 * It gives up as soon as `isStillWanted` returns false.
 */
export async function findText(
  snapshot: Snapshot,
  pattern: RegExp,
  from: Point,
  direction: TextDirection,
  isStillWanted: () => boolean,
): Promise<TextRange | undefined> {
  async function findBeyond(start: Point): Promise<TextRange | undefined> {
    const isBeyondStart = (match: TextRange): boolean => Math.sign(comparePoints(match.start, start)) === direction
    // `rangesMatching` skips the stretches of history that have no match. A range that it gives may still have none.
    for await (const [firstRow, lastRow] of snapshot.rangesMatching(pattern, start.y, direction)) {
      if (!isStillWanted()) return undefined
      const matches = matchesInRows(snapshot, firstRow, lastRow, pattern)
      const nearest = direction > 0 ? matches.find(isBeyondStart) : matches.findLast(isBeyondStart)
      if (nearest) return nearest
    }
    return undefined
  }

  const match = await findBeyond(from)
  if (match || !isStillWanted()) return match
  // The columns -1 and Infinity lie outside the row, so that a match at its very edge is beyond them.
  const otherEnd = direction > 0 ? { x: -1, y: await snapshot.findFirstRow() } : { x: Infinity, y: snapshot.lastRow }
  return findBeyond(otherEnd)
}
