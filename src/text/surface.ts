import { clamp, type Rect } from './geometry.ts'
import { ATTRS, BG, CELL_WORDS, EMPTY_GLYPH, FG, HAS_EXTRA, WIDE, WIDE_TAIL, type Grid } from './grid.ts'
import { DEFAULT_COLOR, INVERSE, type Line, type Style } from './style.ts'
import { visible } from './visible.ts'
import { clustersOf, isPrintableAscii, MAX_CLUSTER_LENGTH, utf16Length } from './width.ts'

/**
 * A rectangle of a grid to draw on, with coordinates of its own. Whatever falls outside it is dropped,
 * no half of a wide cluster is ever left behind, and no control character becomes a cell. A cluster is what a reader
 * sees as one character, such as a letter with its accents, and a wide one takes two cells.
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

  /** Returns the part of this surface that `rect` covers, as a surface of its own. */
  sub(rect: Rect): Surface {
    const x = clamp(rect.x, 0, this.cols)
    const y = clamp(rect.y, 0, this.rows)
    const cols = clamp(rect.x + rect.cols, x, this.cols) - x
    const rows = clamp(rect.y + rect.rows, y, this.rows) - y
    return new Surface(this.grid, { x: this.x + x, y: this.y + y, cols, rows })
  }

  /** Returns the grid's index of a cell, for code that fills `grid.cells` itself. */
  indexOf(x: number, y: number): number {
    return (this.y + y) * this.grid.cols + this.x + x
  }

  /** Writes text on one row. Returns the column after the text. */
  write(x: number, y: number, text: string, style: Style = {}): number {
    if (y < 0 || y >= this.rows) return x
    if (x >= 0 && isPrintableAscii(text)) {
      const count = clamp(this.cols - x, 0, text.length)
      const firstIndex = this.indexOf(x, y)
      for (let offset = 0; offset < count; offset++) this.putCluster(firstIndex + offset, text[offset]!, 1, style)
      return x + count
    }
    let column = x
    for (const { text: cluster, width } of clustersOf(visible(text))) {
      if (column + width > this.cols) return Math.max(column, this.cols)
      if (column >= 0 && width > 0) {
        this.putCluster(this.indexOf(column, y), cluster.slice(0, MAX_CLUSTER_LENGTH), width, style)
      }
      column += width
    }
    return column
  }

  /** Writes styled text on one row. Returns the column after the text. */
  writeLine(x: number, y: number, line: Line): number {
    return line.reduce((column, span) => this.write(column, y, span.text, span.style), x)
  }

  /** Covers the surface with a character, which must be one cell wide. */
  fill(style: Style = {}, char = ' '): void {
    for (let y = 0; y < this.rows; y++) {
      for (let x = 0; x < this.cols; x++) this.putCluster(this.indexOf(x, y), char, 1, style)
    }
  }

  /** Copies as much of a grid as fits onto the surface, with the grid's first row at row `top`. */
  copy(source: Grid, top = 0): void {
    const { cells, extras } = this.grid
    const cols = Math.min(source.cols, this.cols)
    if (cols <= 0) return
    const endY = Math.min(this.rows, top + source.rows)
    for (let y = Math.max(0, top); y < endY; y++) {
      const sourceIndex = (y - top) * source.cols
      const targetIndex = this.indexOf(0, y)
      const rowWords = source.cells.subarray(sourceIndex * CELL_WORDS, (sourceIndex + cols) * CELL_WORDS)
      cells.set(rowWords, targetIndex * CELL_WORDS)
      this.grid.programCells.set(source.programCells.subarray(sourceIndex, sourceIndex + cols), targetIndex)

      if (source.wrappedRows[y - top] && source.cols === this.cols) this.markWrapped(y)
      else this.grid.wrappedRows[this.y + y] = 0

      // A wide cluster in the last column has lost its second half.
      const lastCellOffset = (targetIndex + cols - 1) * CELL_WORDS
      if (cells[lastCellOffset]! & WIDE) cells[lastCellOffset] = EMPTY_GLYPH

      // Extras hold what does not fit in a cell's numbers: a long cluster's text, a link, or an underline's colour.
      if (source.extras.size === 0) continue
      for (let x = 0; x < cols; x++) {
        const extra = source.extraAt(sourceIndex + x)
        if (extra) extras.set(targetIndex + x, extra)
      }
    }
  }

  /** Notes that a row continues the one above. It does nothing on a surface that is narrower than the grid. */
  markWrapped(y: number): void {
    if (y > 0 && this.cols === this.grid.cols) this.grid.wrappedRows[this.y + y] = 1
  }

  /** Swaps the foreground and the background of every cell. */
  invert(): void {
    for (let y = 0; y < this.rows; y++) {
      for (let x = 0; x < this.cols; x++) this.grid.cells[this.indexOf(x, y) * CELL_WORDS + ATTRS]! ^= INVERSE
    }
  }

  /** Notes that what is here now was drawn by a program. A cell is wtx's own again when it is written over. */
  markAsProgramOutput(): void {
    for (let y = 0; y < this.rows; y++) this.grid.programCells.fill(1, this.indexOf(0, y), this.indexOf(this.cols, y))
  }

  /** Lays colours and attributes over what is already there, as a selection does. */
  highlight({ fg, bg, attrs = 0 }: Style): void {
    const { cells } = this.grid
    for (let y = 0; y < this.rows; y++) {
      // With both colours replaced, nothing is left of how a program wanted the text to look.
      if (fg && bg) this.grid.programCells.fill(0, this.indexOf(0, y), this.indexOf(this.cols, y))
      let offset = this.indexOf(0, y) * CELL_WORDS
      for (let x = 0; x < this.cols; x++) {
        if (fg !== undefined) cells[offset + FG] = fg
        if (bg !== undefined) cells[offset + BG] = bg
        cells[offset + ATTRS]! |= attrs
        offset += CELL_WORDS
      }
    }
  }

  /** Puts one cluster in the grid's cell `index`, and in the next cell too if its `width` is 2. */
  private putCluster(index: number, cluster: string, width: number, style: Style): void {
    const { cells, extras } = this.grid
    const firstOffset = index * CELL_WORDS
    const lastOffset = firstOffset + (width - 1) * CELL_WORDS
    // Overwriting one half of a wide cluster empties its other half.
    if (cells[firstOffset]! & WIDE_TAIL) cells[firstOffset - CELL_WORDS] = EMPTY_GLYPH
    if (cells[lastOffset]! & WIDE) cells[lastOffset + CELL_WORDS] = EMPTY_GLYPH

    this.grid.programCells[index] = 0
    this.grid.programCells[index + width - 1] = 0

    const codePoint = cluster.codePointAt(0)!
    let glyph = width === 2 ? codePoint | WIDE : codePoint
    const hasSeveralCodePoints = cluster.length > utf16Length(codePoint)
    const { link, underlineColor } = style
    if (hasSeveralCodePoints || link !== undefined || underlineColor) {
      glyph |= HAS_EXTRA
      extras.set(index, { text: hasSeveralCodePoints ? cluster : undefined, link, underlineColor })
    }
    for (let offset = firstOffset; offset <= lastOffset; offset += CELL_WORDS) {
      cells[offset] = offset === firstOffset ? glyph : WIDE_TAIL
      cells[offset + FG] = style.fg ?? DEFAULT_COLOR
      cells[offset + BG] = style.bg ?? DEFAULT_COLOR
      cells[offset + ATTRS] = style.attrs ?? 0
    }
  }
}
