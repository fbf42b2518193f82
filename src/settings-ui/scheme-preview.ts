/** Sample text that shows the colours of a scheme in the Settings UI. */
import { BASIC_COLOR_KEYS, type Scheme } from '../settings/schemes.ts'
import { sgrOf } from '../text/ansi.ts'
import { nearestIndex } from '../text/palette.ts'
import { paletteColor, type Color } from '../text/style.ts'

export const SGR_RESET = '\x1b[m'

/** blessed cannot draw 24-bit colours, so the preview uses the nearest of these many. */
const BLESSED_COLOR_COUNT = 256

/** The colour that the terminal has when none is set. */
const DEFAULT_COLOR: Color = 0

/** Two lines of text with SGR sequences: the names of the eight normal colours, and then of the bright ones. */
export function previewOf({ palette: { foreground, background, indexed = [] } }: Scheme): string {
  const paint = (text: string, color: Color | undefined): string =>
    sgrOf({ fg: nearestBlessedColor(color), bg: nearestBlessedColor(background) }) + text

  const sampleLine = (heading: string, colors: readonly (Color | undefined)[]): string => {
    const names = BASIC_COLOR_KEYS.map((name, index) => paint(`${name} `, colors[index]))
    return paint(heading, foreground) + names.join('') + SGR_RESET
  }

  const brightColors = indexed.slice(BASIC_COLOR_KEYS.length)
  return [sampleLine(' Preview  $ ls  ', indexed), sampleLine('        bright  ', brightColors)].join('\n')
}

function nearestBlessedColor(color: Color | undefined): Color {
  return color === undefined ? DEFAULT_COLOR : paletteColor(nearestIndex(color, BLESSED_COLOR_COUNT))
}
