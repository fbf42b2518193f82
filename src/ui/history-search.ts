/** Finding text and marks in a snapshot. It gives way to other work as it goes, so typing elsewhere never waits. */
import type { Mark } from '../terminal/rows.ts'
import { searchSafely, trimEnd, type Snapshot } from '../terminal/snapshot.ts'
import type { Point } from '../text/geometry.ts'
import { matchColumns } from '../text/search.ts'
import { lineWidth } from '../text/wrap.ts'
import { comparePoints, type Range } from './selection.ts'

/** The matches in the lines that these rows are part of, in order. A match may run over a wrapped row's end. */
export function matchesIn(snapshot: Snapshot, first: number, last: number, pattern: RegExp): Range[] {
  const lines: { top: number; rows: ReturnType<typeof trimEnd>[] }[] = []
  for (let y = snapshot.lineAround(first)[0], end = snapshot.lineAround(last)[1], goesOn = false; y <= end; y++) {
    const { line, wraps } = snapshot.row(y)!
    if (!goesOn) lines.push({ top: y, rows: [] })
    lines.at(-1)!.rows.push(wraps || y < 0 ? line : trimEnd(line))
    goesOn = wraps
  }
  return searchSafely(pattern, () =>
    lines.flatMap(({ top, rows }) => {
      const found = matchColumns(rows.flat(), pattern)
      const widths = found.length > 0 ? rows.map(lineWidth) : []
      const pointAt = (column: number): Point => {
        let row = 0
        while (row < rows.length - 1 && column >= widths[row]!) column -= widths[row++]!
        return { x: column, y: top + row }
      }
      return found.map(([from, to]) => ({ start: pointAt(from), end: pointAt(to - 1) }))
    }),
  )
}

/** The nearest match beyond `from`, going round at the end. */
export async function findText(
  snapshot: Snapshot,
  pattern: RegExp,
  from: Point,
  step: 1 | -1,
  wanted: () => boolean,
): Promise<Range | undefined> {
  const search = async (start: Point): Promise<Range | undefined> => {
    for await (const [first, last] of snapshot.rangesMatching(pattern, start.y, step)) {
      if (!wanted()) return undefined
      const beyond = matchesIn(snapshot, first, last, pattern).filter(
        (match) => comparePoints(match.start, start) * step > 0,
      )
      if (beyond.length > 0) return beyond.at(step > 0 ? 0 : -1)
    }
    return undefined
  }
  return (
    (await search(from)) ??
    (wanted() ? search(step > 0 ? { x: -1, y: await snapshot.top() } : { x: Infinity, y: snapshot.last }) : undefined)
  )
}

export type PlacedMark = Mark & Point

/** The nearest such mark, from the row `from` on. */
export async function findMark(
  snapshot: Snapshot,
  from: number,
  step: 1 | -1,
  accepts: (mark: Mark) => boolean,
): Promise<PlacedMark | undefined> {
  if (!snapshot.row(from)) return undefined
  for await (const [first, last] of snapshot.rangesMatching('marks', from, step)) {
    for (let y = step > 0 ? first : last; y >= first && y <= last; y += step) {
      const mark = snapshot.row(y)?.marks?.find(accepts)
      if (mark) return { ...mark, y }
    }
  }
  return undefined
}

/** The start of what is left of an output whose own mark has been cleared away, or has left the history. */
export async function cutOutput(
  snapshot: Snapshot,
  from: number,
  accepts: (mark: Mark) => boolean,
): Promise<PlacedMark | undefined> {
  const y = await snapshot.top()
  const first = await findMark(snapshot, y, 1, () => true)
  const mark = first?.kind === 'end' ? ({ kind: 'output', command: first.command, x: 0, y } as const) : undefined
  return mark && y <= from && accepts(mark) ? mark : undefined
}

/** From a mark up to the next one of its command: `input` gives the command line, and `output` what it printed. */
export async function rangeAfter(snapshot: Snapshot, start: PlacedMark): Promise<Range | undefined> {
  const kinds = start.kind === 'input' ? ['output', 'end'] : ['end']
  const stop = await findMark(
    snapshot,
    start.y,
    1,
    ({ kind, command }) => command > start.command || (command === start.command && kinds.includes(kind)),
  )
  const before = ({ x, y }: Point): Point => (x > 0 ? { x: x - 1, y } : { x: Infinity, y: y - 1 })
  const end = stop ? before(stop) : { x: Infinity, y: snapshot.lastText }
  return comparePoints(start, end) <= 0
    ? { start, end: { x: Math.min(end.x, snapshot.cols - 1), y: end.y } }
    : undefined
}
