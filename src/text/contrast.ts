/** Contrast between RGB colours, as the Web Content Accessibility Guidelines (WCAG 2) measure it. */
import { blend } from './palette.ts'
import { channelsOf, rgbColor, type Color } from './style.ts'

/** The least contrast at which text can be read with ease. */
export const TEXT_CONTRAST = 4.5

export const BLACK = rgbColor(0x000000)
export const WHITE = rgbColor(0xffffff)

/** How much red, green and blue each add to the brightness that the eye sees. */
const LUMINANCE_WEIGHTS = [0.2126, 0.7152, 0.0722]
/** This stands for the light that a screen reflects, so that black does not count as infinitely dark. */
const FLARE = 0.05
const STRENGTHENING_STEPS = 40

/** Undoes sRGB's gamma curve, for a channel from 0 to 255. */
function linearLight(channel: number): number {
  const share = channel / 255
  return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4
}

function luminanceOf(color: Color): number {
  return channelsOf(color).reduce((sum, channel, index) => sum + linearLight(channel) * LUMINANCE_WEIGHTS[index]!, 0)
}

/** From 1, for equal colours, to 21, for black and white. */
export function contrastOf(first: Color, second: Color): number {
  const ratio = (luminanceOf(first) + FLARE) / (luminanceOf(second) + FLARE)
  return Math.max(ratio, 1 / ratio)
}

/**
 * Returns a series of colours that goes in small steps from `color` to black or to white, for a caller that wants the
 * first one that is readable on `background`. The final one has at least `TEXT_CONTRAST`, since either black or white
 * has that on any background.
 */
export function strongerColors(color: Color, background: Color): Color[] {
  // The near end keeps a colour on its own side of the background: a lighter colour gets lighter still.
  const [nearEnd, farEnd] = luminanceOf(color) > luminanceOf(background) ? [WHITE, BLACK] : [BLACK, WHITE]
  const end = contrastOf(nearEnd, background) >= TEXT_CONTRAST ? nearEnd : farEnd
  return Array.from({ length: STRENGTHENING_STEPS + 1 }, (_, step) => blend(color, end, step / STRENGTHENING_STEPS))
}
