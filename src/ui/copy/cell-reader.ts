/**
 * Reads a snapshot of a terminal cell by cell, to find the words around a place and the text between two places. A
 * place here is a cell's column and row. A direction is 1 for forwards in the text, and -1 for backwards.
 */
import { collectSlices, joinInSlices } from '../../base/slices.ts'
import { trimEnd, type Snapshot } from '../../terminal/snapshot.ts'
import { toAnsiWithoutTiles, withoutPlaceholders } from '../../images/tiles.ts'
import type { Point } from '../../text/geometry.ts'
import { textOf } from '../../text/style.ts'
import { clustersOf } from '../../text/width.ts'
import { sliceLine } from '../../text/wrap.ts'
import { pathAt } from './recognise.ts'
import { columnsInRow, comparePoints, type Selection, type TextDirection, type TextRange } from './selection.ts'

/** What the second cell of a wide character holds. */
const WIDE_TAIL = ''

/** What ends a word: spaces and the user's `wordDelimiters`, as for vi's `w`, or spaces alone, as for its `W`. */
type WordBreaks = 'delimiters' | 'spaces'

interface TextOptions {
  /** Whether the rows of a rectangle lose their trailing spaces. Other lines always do. */
  readonly trimRectangle: boolean
  /** Whether colours and attributes are kept, as escape sequences. */
  readonly ansi?: boolean
}

export class CellReader {
  /** A motion reads one row many times over, so the last row that was read is cached. */
  private cachedRow: { y: number; cells: string[] } | undefined

  constructor(
    readonly snapshot: Snapshot,
    private readonly wordDelimiters: string,
  ) {}

  /** Returns the text of each of a row's cells. Trailing spaces are left out, unless the row wraps. */
  row(y: number): string[] {
    if (this.cachedRow?.y === y) return this.cachedRow.cells
    const { line = [], wraps = false } = this.snapshot.row(y) ?? {}
    const cells: string[] = []
    for (const span of wraps ? line : trimEnd(line)) {
      for (const { text, width } of clustersOf(span.text)) {
        if (width > 0) cells.push(text)
        if (width === 2) cells.push(WIDE_TAIL)
      }
    }
    this.cachedRow = { y, cells }
    return cells
  }

  /** Whether a cell is the second half of a wide character. */
  isWideTail(x: number, y: number): boolean {
    return this.row(y)[x] === WIDE_TAIL
  }

  /** Returns how many cells the character that starts at a place takes. */
  widthAt({ x, y }: Point): 1 | 2 {
    return this.isWideTail(x + 1, y) ? 2 : 1
  }

  /** Returns the first cell of the character that covers a place. */
  characterStart({ x, y }: Point): Point {
    return { x: this.isWideTail(x, y) ? x - 1 : x, y }
  }

  /** vi's `w`: returns the start of the next word. */
  nextWordStart(from: Point, breaks: WordBreaks): Point {
    const afterThisWord = this.neighbour(this.endOfRun(from, 1, breaks), 1)
    return this.skipSpaces(afterThisWord ?? from, 1, breaks) ?? from
  }

  /** vi's `e` and `b`: returns the next end of a word, or the previous start of one. */
  wordEdge(from: Point, direction: TextDirection, breaks: WordBreaks): Point {
    const next = this.neighbour(from, direction) ?? from
    const inWord = this.skipSpaces(next, direction, breaks) ?? from
    return this.endOfRun(inWord, direction, breaks)
  }

  /** Returns the word that a place is in, if it is in one. */
  wordAt(place: Point): TextRange | undefined {
    return this.kindAt(place, 'delimiters') === 'word'
      ? this.rangeOf({ anchor: place, unit: 'word' }, place)
      : undefined
  }

  /** Returns the cells that a selection covers while the cursor is at this place. */
  rangeOf({ anchor, unit }: Selection, cursor: Point): TextRange {
    const anchorIsFirst = comparePoints(anchor, cursor) <= 0
    const start = anchorIsFirst ? anchor : cursor
    const end = anchorIsFirst ? cursor : anchor
    switch (unit) {
      case 'character':
        return { start, end }
      case 'word':
        return { start: this.extendOverWord(start, -1), end: this.extendOverWord(end, 1) }
      case 'pathOrWord':
        return {
          start: pathAt(this.snapshot, start)?.start ?? this.extendOverWord(start, -1),
          end: pathAt(this.snapshot, end)?.end ?? this.extendOverWord(end, 1),
        }
      case 'line': {
        const [firstRow] = this.snapshot.lineAround(start.y)
        const [, lastRow] = this.snapshot.lineAround(end.y)
        return { start: { x: 0, y: firstRow }, end: { x: Infinity, y: lastRow } }
      }
      case 'block':
        return {
          start: { x: Math.min(start.x, end.x), y: start.y },
          end: { x: Math.max(start.x, end.x), y: end.y },
          isRectangle: true,
        }
    }
  }

  /** Returns the text of a range. The rows of a wrapped line are joined, except in a rectangle. */
  async text(range: TextRange, options: TextOptions): Promise<string> {
    const slices = await collectSlices(joinInSlices(this.rowTexts(range, options)))
    return slices.join('')
  }

  /** Returns the text of a range that is known to be a few rows at most. */
  shortText(range: TextRange): string {
    return [...this.rowTexts(range, { trimRectangle: true })].join('')
  }

  private *rowTexts(range: TextRange, { trimRectangle, ansi }: TextOptions): Generator<string> {
    for (let y = range.start.y; y <= range.end.y; y++) {
      const { line, wraps } = this.snapshot.row(y)!
      const { from, to } = columnsInRow(range, y)
      const isWholeRow = from === 0 && to === Infinity
      // Pictures are not copied. "Placeholders" here, and "tiles" below, are two ways in which cells show a picture.
      const covered = withoutPlaceholders(isWholeRow ? line : sliceLine(line, from, to))

      const joinsNextRow = wraps && !range.isRectangle
      const keepsTrailingSpaces = range.isRectangle ? !trimRectangle : joinsNextRow
      const copied = keepsTrailingSpaces ? covered : trimEnd(covered)
      const text = ansi ? toAnsiWithoutTiles(copied) : textOf(copied)
      const endsLine = !joinsNextRow && y < range.end.y
      yield endsLine ? `${text}\n` : text
    }
  }

  /** Returns a row's last place for the cursor. Where a line ends, that is one cell past its text, like a line feed. */
  private lastColumn(y: number): number {
    const { length } = this.row(y)
    return this.snapshot.row(y)?.wraps ? length - 1 : length
  }

  /** Returns the next or previous character's place, which may be in another row. Past all the text, there is none. */
  private neighbour(from: Point, direction: TextDirection): Point | undefined {
    const { x, y } = from
    if (direction > 0) {
      const nextX = x + this.widthAt(from)
      if (nextX <= this.lastColumn(y)) return { x: nextX, y }
      return y < this.snapshot.lastRow ? { x: 0, y: y + 1 } : undefined
    }
    if (x > 0) return this.characterStart({ x: Math.min(x - 1, this.lastColumn(y)), y })
    if (!this.snapshot.row(y - 1)) return undefined
    return this.characterStart({ x: Math.max(0, this.lastColumn(y - 1)), y: y - 1 })
  }

  private kindAt({ x, y }: Point, breaks: WordBreaks): 'space' | 'delimiter' | 'word' {
    const cell = this.row(y)[x] ?? ' '
    if (cell === ' ') return 'space'
    const isDelimiter = breaks === 'delimiters' && cell !== WIDE_TAIL && this.wordDelimiters.includes(cell)
    return isDelimiter ? 'delimiter' : 'word'
  }

  /** Returns the far end of the run of word characters, delimiters or spaces that a place is in. */
  private endOfRun(from: Point, direction: TextDirection, breaks: WordBreaks): Point {
    const kind = this.kindAt(from, breaks)
    let end = from
    let next = this.neighbour(end, direction)
    while (next && this.kindAt(next, breaks) === kind) {
      end = next
      next = this.neighbour(end, direction)
    }
    return end
  }

  /** Returns the first place from here on that is not a space, if there is one. */
  private skipSpaces(from: Point, direction: TextDirection, breaks: WordBreaks): Point | undefined {
    if (this.kindAt(from, breaks) !== 'space') return from
    return this.neighbour(this.endOfRun(from, direction, breaks), direction)
  }

  /** Returns the edge of the word that a place is in. A place on a space or a delimiter stays where it is. */
  private extendOverWord(from: Point, direction: TextDirection): Point {
    return this.kindAt(from, 'delimiters') === 'word' ? this.endOfRun(from, direction, 'delimiters') : from
  }
}
