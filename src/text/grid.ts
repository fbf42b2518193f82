/**
 * A screenful of cells, packed into one typed array so that frames are quick to fill and to compare.
 *
 * A cell shows one cluster: what a reader sees as one character, such as a letter with its accents. See width.ts.
 */
import { SPACE } from '../base/character-codes.ts'
import type { Size } from './geometry.ts'
import type { Color, Line } from './style.ts'

/** A cell is four 32-bit words: its glyph, foreground, background and attributes. */
export const CELL_WORDS = 4
// These are the offsets of a cell's other words from its glyph.
export const FG = 1
export const BG = 2
export const ATTRS = 3

// A glyph is the first code point of a cell's cluster, combined with the flags below.
/** The glyph of a cell that holds nothing. It shows as a space. */
export const EMPTY_GLYPH = 0
/** These bits of a glyph hold its code point. */
export const CODE_MASK = 0x1fffff
/** The cell has an entry in `Grid.extras`. */
export const HAS_EXTRA = 1 << 21
/** The cell is the first of a wide cluster's two cells. */
export const WIDE = 1 << 22
/** The cell is the second of a wide cluster's two cells, and has no text of its own. */
export const WIDE_TAIL = 1 << 23

/** The properties that only a few cells have. They are in a separate map, so that other cells stay plain numbers. */
export interface CellExtra {
  /** The whole cluster, if it has several code points. The glyph holds only the first. */
  readonly text?: string
  /** A hyperlink's address or, in a cell that shows a picture, the name of the part of the picture that it shows. */
  readonly link?: string
  readonly underlineColor?: Color
}

/** Draw on a grid through a `Surface`. A cell's index is `y * cols + x`. */
export class Grid implements Size {
  readonly cols: number
  readonly rows: number
  readonly cells: Uint32Array
  /** The extras by cell index. An entry counts only while its cell has `HAS_EXTRA`. */
  readonly extras = new Map<number, CellExtra>()
  /** For each row, 1 if it continues the line of the row above, across the grid's whole width. */
  readonly wrappedRows: Uint8Array
  /** For each cell, 1 if a program has drawn it. wtx may recolour the others, which are its own. */
  readonly programCells: Uint8Array

  constructor({ cols, rows }: Size) {
    this.cols = cols
    this.rows = rows
    this.cells = new Uint32Array(cols * rows * CELL_WORDS)
    this.wrappedRows = new Uint8Array(rows)
    this.programCells = new Uint8Array(cols * rows)
  }

  clear(): void {
    this.cells.fill(0)
    this.extras.clear()
    this.wrappedRows.fill(0)
    this.programCells.fill(0)
  }

  /** Replaces the cells of row `y` with those of a row of `source`, which has the same width and may be this grid. */
  copyRow(y: number, source: Grid, sourceY: number): void {
    const { cols } = this
    const start = sourceY * cols
    this.cells.set(source.cells.subarray(start * CELL_WORDS, (start + cols) * CELL_WORDS), y * cols * CELL_WORDS)
    if (source.extras.size === 0) return
    for (let x = 0; x < cols; x++) {
      const extra = source.extraAt(start + x)
      if (extra) this.extras.set(y * cols + x, extra)
    }
  }

  clearRow(y: number): void {
    this.cells.fill(0, y * this.cols * CELL_WORDS, (y + 1) * this.cols * CELL_WORDS)
  }

  extraAt(index: number): CellExtra | undefined {
    return this.cells[index * CELL_WORDS]! & HAS_EXTRA ? this.extras.get(index) : undefined
  }

  /** Returns a cell's text: a space for an empty cell, and `''` for the second half of a wide cluster. */
  textAt(index: number): string {
    const glyph = this.cells[index * CELL_WORDS]!
    if (glyph & WIDE_TAIL) return ''
    return this.extraAt(index)?.text ?? String.fromCodePoint(glyph & CODE_MASK || SPACE)
  }

  /** Returns a row as styled text, with a span for each cell. */
  lineAt(y: number): Line {
    return Array.from({ length: this.cols }, (_, x) => {
      const index = y * this.cols + x
      const offset = index * CELL_WORDS
      const fg = this.cells[offset + FG]
      const bg = this.cells[offset + BG]
      const attrs = this.cells[offset + ATTRS]
      return { text: this.textAt(index), style: { fg, bg, attrs, link: this.extraAt(index)?.link } }
    })
  }
}
