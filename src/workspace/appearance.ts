/** Applies a profile's colour scheme, and its way of showing bold text, to cells that have already been drawn. */
import type { Appearance } from '../settings/appearance.ts'
import { ATTRS, BG, CELL_WORDS, FG } from '../text/grid.ts'
import {
  BASIC_COLOR_COUNT,
  BOLD,
  colorValue,
  DEFAULT_COLOR,
  isPalette,
  paletteColor,
  type Color,
} from '../text/style.ts'
import type { Surface } from '../text/surface.ts'

/** Recolours the surface in place. With no scheme it does nothing, and the host terminal's own colours show. */
export function applyAppearance(surface: Surface, { palette, intense }: Appearance): void {
  // `indexed` holds the scheme's colours for the palette's numbers.
  const { foreground = DEFAULT_COLOR, background = DEFAULT_COLOR, indexed } = palette
  if (foreground === DEFAULT_COLOR && background === DEFAULT_COLOR && !indexed && !intense) return

  // The `intenseTextStyle` setting says whether bold text is drawn bold, bright, both or neither.
  const boldIsBright = intense?.includes('bright') ?? false
  const boldStaysBold = intense?.includes('bold') ?? true
  const schemeColor = (color: Color, schemeDefault: Color): Color => {
    if (color === DEFAULT_COLOR) return schemeDefault
    if (!isPalette(color)) return color
    return indexed?.[colorValue(color)] ?? color
  }

  // Each cell is CELL_WORDS numbers in one flat array. FG, BG and ATTRS are offsets within a cell.
  const { cells } = surface.grid
  for (let y = 0; y < surface.rows; y++) {
    const rowStart = surface.indexOf(0, y) * CELL_WORDS
    const rowEnd = rowStart + surface.cols * CELL_WORDS
    for (let cell = rowStart; cell < rowEnd; cell += CELL_WORDS) {
      let textColor = cells[cell + FG]!
      if (cells[cell + ATTRS]! & BOLD) {
        if (boldIsBright) textColor = brighten(textColor)
        if (!boldStaysBold) cells[cell + ATTRS]! &= ~BOLD
      }
      cells[cell + FG] = schemeColor(textColor, foreground)
      cells[cell + BG] = schemeColor(cells[cell + BG]!, background)
    }
  }
}

/** Returns the bright version of a basic palette colour, and any other colour as it is. */
function brighten(color: Color): Color {
  const isBasic = isPalette(color) && colorValue(color) < BASIC_COLOR_COUNT
  return isBasic ? paletteColor(colorValue(color) + BASIC_COLOR_COUNT) : color
}
