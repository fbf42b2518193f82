import { clamp, type Rect } from './geometry.ts'
import { ATTRS, BG, CELL_WORDS, FG, HAS_EXTRA, WIDE, WIDE_TAIL, type Grid } from './grid.ts'
import type { Line, Style } from './style.ts'
import { visible } from './visible.ts'
import { clustersOf, isPlain, LONGEST_CLUSTER } from './width.ts'

/**
 * A rectangle of a grid, with coordinates of its own. Whatever falls outside it is dropped,
 * no half of a wide cluster is ever left behind, and no control character becomes a cell.
 */
export class Surface implements Rect {
  readonly x: number
  readonly y: number
  readonly cols: number
  readonly rows: number

  constructor(
    readonly grid: Grid,
    rect: Rect = { x: 0, y: 0, cols: grid.cols, rows: grid.rows },
  ) {
    this.x = rect.x
    this.y = rect.y
    this.cols = rect.cols
    this.rows = rect.rows
  }

  /** The part of this surface that `rect` covers. */
  sub(rect: Rect): Surface {
    const x = clamp(rect.x, 0, this.cols)
    const y = clamp(rect.y, 0, this.rows)
    const cols = clamp(rect.x + rect.cols, x, this.cols) - x
    const rows = clamp(rect.y + rect.rows, y, this.rows) - y
    return new Surface(this.grid, { x: this.x + x, y: this.y + y, cols, rows })
  }

  /** The grid's index of a cell, for code that fills `grid.cells` itself. */
  indexOf(x: number, y: number): number {
    return (this.y + y) * this.grid.cols + this.x + x
  }

  /** Returns the column after the text. */
  write(x: number, y: number, text: string, style: Style = {}): number {
    if (y < 0 || y >= this.rows) return x
    if (x >= 0 && isPlain(text)) {
      const count = clamp(this.cols - x, 0, text.length)
      for (let at = 0; at < count; at++) this.put(this.indexOf(x + at, y), text[at]!, 1, style)
      return x + count
    }
    for (const cluster of clustersOf(visible(text))) {
      if (x + cluster.width > this.cols) return Math.max(x, this.cols)
      if (x >= 0 && cluster.width > 0)
        this.put(this.indexOf(x, y), cluster.text.slice(0, LONGEST_CLUSTER), cluster.width, style)
      x += cluster.width
    }
    return x
  }

  writeLine(x: number, y: number, line: Line): number {
    return line.reduce((at, span) => this.write(at, y, span.text, span.style), x)
  }

  /** Covers the surface with a character of one cell. */
  fill(style: Style = {}, char = ' '): void {
    for (let y = 0; y < this.rows; y++) {
      for (let x = 0; x < this.cols; x++) this.put(this.indexOf(x, y), char, 1, style)
    }
  }

  /** Copies a whole grid in, with its top row at `top`. */
  copy(source: Grid, top = 0): void {
    const { cells, extras } = this.grid
    const cols = Math.min(source.cols, this.cols)
    for (let y = Math.max(0, top); y < Math.min(this.rows, top + source.rows) && cols > 0; y++) {
      const [from, to] = [(y - top) * source.cols, this.indexOf(0, y)]
      cells.set(source.cells.subarray(from * CELL_WORDS, (from + cols) * CELL_WORDS), to * CELL_WORDS)
      if (cells[(to + cols - 1) * CELL_WORDS]! & WIDE) cells[(to + cols - 1) * CELL_WORDS] = 0
      for (let x = 0; x < cols && source.extras.size > 0; x++) {
        const extra = source.extraAt(from + x)
        if (extra) extras.set(to + x, extra)
      }
    }
  }

  /** Lays colours and attributes over what is already there, as a selection does. */
  highlight({ fg, bg, attrs = 0 }: Style): void {
    const { cells } = this.grid
    for (let y = 0; y < this.rows; y++) {
      for (let x = 0, at = this.indexOf(0, y) * CELL_WORDS; x < this.cols; x++, at += CELL_WORDS) {
        if (fg !== undefined) cells[at + FG] = fg
        if (bg !== undefined) cells[at + BG] = bg
        cells[at + ATTRS]! |= attrs
      }
    }
  }

  private put(index: number, text: string, width: number, style: Style): void {
    const { cells, extras } = this.grid
    const at = index * CELL_WORDS
    const last = at + (width - 1) * CELL_WORDS
    if (cells[at]! & WIDE_TAIL) cells[at - CELL_WORDS] = 0
    if (cells[last]! & WIDE) cells[last + CELL_WORDS] = 0

    const code = text.codePointAt(0)!
    const several = text.length > (code > 0xffff ? 2 : 1)
    const hasExtra = several || style.link !== undefined || !!style.underlineColor
    if (hasExtra)
      extras.set(index, { text: several ? text : undefined, link: style.link, underlineColor: style.underlineColor })
    for (let word = at; word <= last; word += CELL_WORDS) {
      cells[word] = word > at ? WIDE_TAIL : code | (width === 2 ? WIDE : 0) | (hasExtra ? HAS_EXTRA : 0)
      cells[word + FG] = style.fg ?? 0
      cells[word + BG] = style.bg ?? 0
      cells[word + ATTRS] = style.attrs ?? 0
    }
  }
}
