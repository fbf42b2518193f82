/**
 * kitty's Unicode placeholders. A program prints U+10EEEE in each cell of a picture. The text's colour is the image's
 * id, and up to three combining marks give the row, the column and the id's top byte.
 */
import { SPACE } from '../../base/character-codes.ts'
import { tileLink } from '../../images/tiles.ts'
import { CELL_WORDS, CODE_MASK, FG, HAS_EXTRA } from '../../text/grid.ts'
import { colorValue } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import type { KittyPlacement } from './kitty-images.ts'

const PLACEHOLDER = 0x10eeee
/** A colour holds only the low 24 bits of an image's id, so the top byte is multiplied by this. */
const TOP_BYTE_FACTOR = 2 ** 24

/** The combining marks that stand for 0, 1, 2 and so on, as code points and ranges of them in hexadecimal. */
const MARK_RANGES = `305 30d-30e 310 312 33d-33f 346 34a-34c 350-352 357 35b 363-36f 483-487 592-595 597-599 59c-5a1
  5a8-5a9 5ab-5ac 5af 5c4 610-617 657-65b 65d-65e 6d6-6dc 6df-6e2 6e4 6e7-6e8 6eb-6ec 730 732-733 735-736 73a 73d
  73f-741 743 745 747 749-74a 7eb-7f1 7f3 816-819 81b-823 825-827 829-82d 951 953-954 f82-f83 f86-f87 135d-135f 17dd
  193a 1a17 1a75-1a7c 1b6b 1b6d-1b73 1cd0-1cd2 1cda-1cdb 1ce0 1dc0-1dc1 1dc3-1dc9 1dcb-1dcc 1dd1-1de6 1dfe 20d0-20d1
  20d4-20d7 20db-20dc 20e1 20e7 20e9 20f0 2cef-2cf1 2de0-2dff a66f a67c-a67d a6f0-a6f1 a8e0-a8f1 aab0 aab2-aab3
  aab7-aab8 aabe-aabf aac1 fe20-fe26 10a0f 10a38 1d185-1d189 1d1aa-1d1ad 1d242-1d244`

let numbersByMark: Map<string, number> | undefined

function listMarks(): string[] {
  return MARK_RANGES.split(/\s+/).flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map((hex) => parseInt(hex, 16))
    return Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index))
  })
}

interface Placeholder {
  readonly color: number
  readonly row: number
  readonly col: number
  readonly topByte: number
}

/**
 * Reads which part of which image a cell asks for. A program may leave out the marks. The cell then continues the
 * placeholder to its left, if that has the same colour and fits the marks that are there.
 */
function readPlaceholder(text: string, color: number, left: Placeholder | undefined): Placeholder {
  numbersByMark ??= new Map(listMarks().map((mark, number) => [mark, number]))
  const [, row, col, topByte] = Array.from(text, (mark) => numbersByMark!.get(mark))
  const continuesLeft =
    left?.color === color && (row ?? left.row) === left.row && (col ?? left.col + 1) === left.col + 1
  if (continuesLeft) return { color, row: left.row, col: left.col + 1, topByte: topByte ?? left.topByte }
  return { color, row: row ?? 0, col: col ?? 0, topByte: topByte ?? 0 }
}

/**
 * Turns the placeholders that have been drawn on a surface into tiles. A tile is one cell's part of a picture, and is
 * stored in the cell's link field. `placements` are kitty's virtual ones, which show where placeholders are printed.
 */
export function resolvePlaceholders(surface: Surface, placements: readonly KittyPlacement[]): void {
  const { grid } = surface
  for (let y = 0; y < surface.rows; y++) {
    let left: Placeholder | undefined
    for (let x = 0; x < surface.cols; x++) {
      const index = surface.indexOf(x, y)
      const offset = index * CELL_WORDS
      if ((grid.cells[offset]! & CODE_MASK) !== PLACEHOLDER) {
        left = undefined
        continue
      }
      left = readPlaceholder(grid.textAt(index), colorValue(grid.cells[offset + FG]!), left)
      const imageId = left.topByte * TOP_BYTE_FACTOR + left.color
      // The underline's colour chooses between several placements of one image. With none (0), the last will do.
      const placementId = colorValue(grid.extraAt(index)?.underlineColor ?? 0)
      const found = placements.findLast(
        (each) => each.imageId === imageId && (placementId === 0 || each.placementId === placementId),
      )
      // The placeholder becomes a space. `HAS_EXTRA` says that the cell has an entry in `grid.extras`.
      grid.cells[offset] = found ? SPACE | HAS_EXTRA : SPACE
      if (found) grid.extras.set(index, { link: tileLink({ id: found.placement.id, col: left.col, row: left.row }) })
    }
  }
}
