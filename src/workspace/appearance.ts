import type { Appearance } from '../settings/appearance.ts'
import { ATTRS, BG, CELL_WORDS, FG } from '../text/grid.ts'
import { BOLD, colorValue, isPalette, paletteColor, type Color } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'

/** Gives what has been drawn its scheme's colours. With no scheme it does nothing, and the host's own colours show. */
export function applyAppearance(
  surface: Surface,
  { palette: { foreground = 0, background = 0, indexed }, intense }: Appearance,
): void {
  if (!foreground && !background && !indexed && !intense) return
  const { cells } = surface.grid
  const resolve = (color: Color, usual: Color): Color =>
    !color ? usual : isPalette(color) ? (indexed?.[colorValue(color)] ?? color) : color
  const [brightens, emboldens] = [intense?.includes('bright'), intense?.includes('bold') ?? true]
  for (let y = 0; y < surface.rows; y++) {
    for (let x = 0, at = surface.indexOf(0, y) * CELL_WORDS; x < surface.cols; x++, at += CELL_WORDS) {
      let fg = cells[at + FG]!
      if (cells[at + ATTRS]! & BOLD) {
        if (brightens && isPalette(fg) && colorValue(fg) < 8) fg = paletteColor(colorValue(fg) + 8)
        if (!emboldens) cells[at + ATTRS]! &= ~BOLD
      }
      cells[at + FG] = resolve(fg, foreground)
      cells[at + BG] = resolve(cells[at + BG]!, background)
    }
  }
}
