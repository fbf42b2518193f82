/** Places in a snapshot, the words around them, and the text between them. */
import { trimEnd, type Snapshot } from '../terminal/snapshot.ts'
import { toAnsi } from '../text/ansi.ts'
import type { Point } from '../text/geometry.ts'
import { textOf } from '../text/style.ts'
import { clustersOf } from '../text/width.ts'
import { sliceLine } from '../text/wrap.ts'

export interface Selection {
  readonly anchor: Point
  readonly unit: 'character' | 'word' | 'line' | 'block'
}

/** Both ends are included. */
export interface Range {
  readonly start: Point
  readonly end: Point
  readonly block?: boolean
}

export const comparePoints = (a: Point, b: Point): number => a.y - b.y || a.x - b.x

/** Reads a snapshot cell by cell. */
export class Cells {
  private cached: { y: number; cells: string[] } | undefined

  constructor(
    readonly snapshot: Snapshot,
    private readonly delimiters: string,
  ) {}

  /** A row's clusters by column, up to its last text. The second cell of a wide one is empty. */
  row(y: number): string[] {
    if (this.cached?.y === y) return this.cached.cells
    const row = this.snapshot.row(y)
    const line = row ? (row.wraps ? row.line : trimEnd(row.line)) : []
    const cells = line
      .flatMap(({ text }) => clustersOf(text))
      .flatMap(({ text, width }) => (width === 2 ? [text, ''] : width === 1 ? [text] : []))
    this.cached = { y, cells }
    return cells
  }

  /** The first cell of the cluster at a place. */
  snap({ x, y }: Point): Point {
    return { x: this.row(y)[x] === '' ? x - 1 : x, y }
  }

  /** The next or previous cluster, through the ends of rows. A line's end is one more place, past its text. */
  step({ x, y }: Point, by: 1 | -1): Point | undefined {
    const lastOf = (row: number): number => this.row(row).length - (this.snapshot.row(row)?.wraps ? 1 : 0)
    if (by < 0)
      return x > 0
        ? this.snap({ x: Math.min(x - 1, lastOf(y)), y })
        : this.snapshot.row(y - 1) && this.snap({ x: Math.max(0, lastOf(y - 1)), y: y - 1 })
    const next = x + (this.row(y)[x + 1] === '' ? 2 : 1)
    return next <= lastOf(y) ? { x: next, y } : y < this.snapshot.last ? { x: 0, y: y + 1 } : undefined
  }

  /** The far end of the run of word characters, delimiters or spaces that a place is in. */
  edge(from: Point, by: 1 | -1, big = false): Point {
    const kind = this.kindAt(from, big)
    let at = from
    for (let next; (next = this.step(at, by)) && this.kindAt(next, big) === kind;) at = next
    return at
  }

  /** vi's `w`, `b` and `e`. */
  word(from: Point, motion: 'w' | 'b' | 'e', big: boolean): Point {
    const by = motion === 'b' ? -1 : 1
    let at = this.step(motion === 'w' ? this.edge(from, 1, big) : from, by) ?? from
    if (this.kindAt(at, big) === 'space') at = this.step(this.edge(at, by, big), by) ?? from
    return motion === 'w' ? at : this.edge(at, by, big)
  }

  rangeOf({ anchor, unit }: Selection, cursor: Point): Range {
    const [start, end] = [anchor, cursor].sort(comparePoints) as [Point, Point]
    const wordEdge = (at: Point, by: 1 | -1): Point => (this.kindAt(at, false) === 'word' ? this.edge(at, by) : at)
    switch (unit) {
      case 'character':
        return { start, end }
      case 'word':
        return { start: wordEdge(start, -1), end: wordEdge(end, 1) }
      case 'line':
        return {
          start: { x: 0, y: this.snapshot.lineAround(start.y)[0] },
          end: { x: Infinity, y: this.snapshot.lineAround(end.y)[1] },
        }
      case 'block':
        return {
          start: { x: Math.min(start.x, end.x), y: start.y },
          end: { x: Math.max(start.x, end.x), y: end.y },
          block: true,
        }
    }
  }

  /** A wrapped line comes as one. */
  text(range: Range, { trimBlock, ansi }: { trimBlock: boolean; ansi?: boolean }): string {
    let text = ''
    for (let y = range.start.y; y <= range.end.y; y++) {
      const { line, wraps } = this.snapshot.row(y)!
      const [from, to] = columnsAt(range, y)!
      const part = from === 0 && to === Infinity ? line : sliceLine(line, from, to)
      const goesOn = wraps && !range.block
      const kept = goesOn || (range.block && !trimBlock) ? part : trimEnd(part)
      text += (ansi ? toAnsi(kept) : textOf(kept)) + (goesOn || y === range.end.y ? '' : '\n')
    }
    return text
  }

  private kindAt({ x, y }: Point, big: boolean): 'space' | 'delimiter' | 'word' {
    const cell = this.row(y)[x] ?? ' '
    return cell === ' ' ? 'space' : !big && cell && this.delimiters.includes(cell) ? 'delimiter' : 'word'
  }
}

/** The columns of a row that a range covers, from the first up to the second. */
export function columnsAt({ start, end, block }: Range, y: number): [number, number] | undefined {
  if (y < start.y || y > end.y) return undefined
  return [block || y === start.y ? start.x : 0, block || y === end.y ? end.x + 1 : Infinity]
}
