/** Sample text that shows the colours of a scheme in the Settings UI. */
import { BASIC_COLOR_KEYS, type Scheme } from '../settings/schemes.ts'
import { sgrOf } from '../text/ansi.ts'
import { SHORT_STYLE_RESET } from '../text/control-codes.ts'
import { nearestIndex } from '../text/palette.ts'
import { DEFAULT_COLOR, paletteColor, type Color } from '../text/style.ts'

export const PREVIEW_ROWS = 2

/** On a terminal without 24-bit colour, the preview uses the nearest colour in a palette of this size. */
const INDEXED_COLOR_COUNT = 256

function colorToDraw(color: Color | undefined): Color {
  if (color === undefined) return DEFAULT_COLOR
  const hasTrueColor = process.env.COLORTERM === 'truecolor' || process.env.COLORTERM === '24bit'
  return hasTrueColor ? color : paletteColor(nearestIndex(color, INDEXED_COLOR_COUNT))
}

/** Returns two lines, `cols` wide, that show each colour's name in that colour: the eight normal, then the bright. */
export function previewLines({ palette: { foreground, background, indexed = [] } }: Scheme, cols: number): string[] {
  const sampleLine = (heading: string, colors: readonly (Color | undefined)[]): string => {
    const words = [
      { text: heading, color: foreground },
      ...BASIC_COLOR_KEYS.map((name, index) => ({ text: `${name} `, color: colors[index] })),
      { text: ' '.repeat(cols), color: foreground },
    ]
    let line = ''
    let colsLeft = cols
    for (const { text, color } of words) {
      const shown = text.slice(0, colsLeft)
      line += sgrOf({ fg: colorToDraw(color), bg: colorToDraw(background) }) + shown
      colsLeft -= shown.length
    }
    return line + SHORT_STYLE_RESET
  }

  const brightColors = indexed.slice(BASIC_COLOR_KEYS.length)
  return [sampleLine(' Preview  $ ls  ', indexed), sampleLine('        bright  ', brightColors)]
}
