import type { Size } from './geometry.ts'
import type { Color, Line } from './style.ts'

/** A cell is four words: glyph, foreground, background and attributes. */
export const CELL_WORDS = 4
export const FG = 1
export const BG = 2
export const ATTRS = 3

// A glyph is a code point and flags. All zero is an empty cell, which shows as a space.
export const CODE_MASK = 0x1fffff
/** The cell has an entry in `extras`. */
export const HAS_EXTRA = 1 << 21
/** The first of a wide cluster's two cells. */
export const WIDE = 1 << 22
/** The second, which has no text of its own. */
export const WIDE_TAIL = 1 << 23

/** What few cells have, kept aside so that the rest stay plain numbers. */
export interface CellExtra {
  /** A cluster of several code points; the glyph holds the first. */
  readonly text?: string
  readonly link?: string
  readonly underlineColor?: Color
}

/** A screenful of cells. Draw on it through a `Surface`. */
export class Grid implements Size {
  readonly cols: number
  readonly rows: number
  readonly cells: Uint32Array
  /** By cell index, `y * cols + x`. An entry counts only while its cell has `HAS_EXTRA`. */
  readonly extras = new Map<number, CellExtra>()

  constructor({ cols, rows }: Size) {
    this.cols = cols
    this.rows = rows
    this.cells = new Uint32Array(cols * rows * CELL_WORDS)
  }

  clear(): void {
    this.cells.fill(0)
    this.extras.clear()
  }

  extraAt(index: number): CellExtra | undefined {
    return this.cells[index * CELL_WORDS]! & HAS_EXTRA ? this.extras.get(index) : undefined
  }

  /** A space for an empty cell, and nothing for the second half of a wide one. */
  textAt(index: number): string {
    const glyph = this.cells[index * CELL_WORDS]!
    if (glyph & WIDE_TAIL) return ''
    return this.extraAt(index)?.text ?? String.fromCodePoint(glyph & CODE_MASK || 32)
  }

  /** A row as styled text, with a span for each cell. */
  lineAt(y: number): Line {
    return Array.from({ length: this.cols }, (_, x) => {
      const index = y * this.cols + x
      const [, fg, bg, attrs] = this.cells.subarray(index * CELL_WORDS)
      return { text: this.textAt(index), style: { fg, bg, attrs, link: this.extraAt(index)?.link } }
    })
  }
}
