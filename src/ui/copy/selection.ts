/** Selections and ranges of a terminal's text. The screen's top row is 0, and history's are -1, -2 and so on. */
import type { Point } from '../../text/geometry.ts'

/** 1 goes forwards through the text, towards newer output. -1 goes backwards. */
export type TextDirection = 1 | -1

/**
 * A selection runs from its anchor to the cursor, and covers whole units. A `block` is a rectangle.
 * A `pathOrWord` is an address or a path where there is one, and otherwise a word.
 */
export interface Selection {
  /** The cell at which the selection began. It stays put while the cursor moves. */
  readonly anchor: Point
  readonly unit: 'character' | 'word' | 'pathOrWord' | 'line' | 'block'
}

/** The cells from `start` to `end`, both included. An `x` of `Infinity` means the end of its row. */
export interface TextRange {
  readonly start: Point
  readonly end: Point
  /** A rectangle has the same columns on every row. Any other range runs on from row to row, as text does. */
  readonly isRectangle?: boolean
}

/** Orders points as text is read: the result is negative if `a` comes before `b`. */
export function comparePoints(a: Point, b: Point): number {
  return a.y - b.y || a.x - b.x
}

export function reverse(direction: TextDirection): TextDirection {
  return direction === 1 ? -1 : 1
}

/** Returns the columns that a range covers in one of its rows: from `from` up to, but not including, `to`. */
export function columnsInRow({ start, end, isRectangle }: TextRange, y: number): { from: number; to: number } {
  return {
    from: isRectangle || y === start.y ? start.x : 0,
    to: isRectangle || y === end.y ? end.x + 1 : Infinity,
  }
}

/** Returns the point that is `offset` cells into a wrapped line, given its first row and the width of each row. */
export function pointInWrappedLine(firstRow: number, rowWidths: readonly number[], offset: number): Point {
  let x = offset
  let rowIndex = 0
  while (rowIndex < rowWidths.length - 1 && x >= rowWidths[rowIndex]!) {
    x -= rowWidths[rowIndex]!
    rowIndex++
  }
  return { x, y: firstRow + rowIndex }
}
