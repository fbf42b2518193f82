/** The terminal's default (0), a palette index or 24-bit RGB, in one number that fits a cell's word. */
export type Color = number

const PALETTE = 0x1000000
const RGB = 0x2000000

export const paletteColor = (index: number): Color => PALETTE | index
/** From `0xRRGGBB`. */
export const rgbColor = (rgb: number): Color => RGB | rgb
export const isPalette = (color: Color): boolean => (color & PALETTE) !== 0
export const isRgb = (color: Color): boolean => (color & RGB) !== 0
/** The palette index, or `0xRRGGBB`. */
export const colorValue = (color: Color): number => color & 0xffffff

/** Reads `#RGB` or `#RRGGBB`. */
export function parseHexColor(text: string): Color | undefined {
  if (!/^#([0-9a-f]{3}){1,2}$/i.test(text)) return undefined
  const digits = text.slice(1)
  return rgbColor(parseInt(digits.length === 3 ? digits.replace(/./g, '$&$&') : digits, 16))
}

export const hexOf = (color: Color): string => `#${colorValue(color).toString(16).padStart(6, '0').toUpperCase()}`

/** Whether dark text reads better than light text on this RGB colour. */
export function isLight(color: Color): boolean {
  return 0.299 * ((color >> 16) & 255) + 0.587 * ((color >> 8) & 255) + 0.114 * (color & 255) > 140
}

/** The host's own palette, so that whatever is drawn with it suits dark and light themes alike. */
export const ansi = {
  black: paletteColor(0),
  red: paletteColor(1),
  green: paletteColor(2),
  yellow: paletteColor(3),
  blue: paletteColor(4),
  magenta: paletteColor(5),
  cyan: paletteColor(6),
  white: paletteColor(7),
  grey: paletteColor(8),
  brightWhite: paletteColor(15),
} as const

export const BOLD = 1
export const DIM = 2
export const ITALIC = 4
export const BLINK = 8
export const INVERSE = 16
export const HIDDEN = 32
export const STRIKE = 64
export const OVERLINE = 128
/** Three bits hold the underline's style as SGR 4:n numbers it: single, double, curly, dotted, dashed. */
export const UNDERLINE_SHIFT = 8
export const UNDERLINE_MASK = 7 << UNDERLINE_SHIFT
export const UNDERLINE = 1 << UNDERLINE_SHIFT

export interface Style {
  readonly fg?: Color
  readonly bg?: Color
  readonly attrs?: number
  readonly underlineColor?: Color
  /** The address of an OSC 8 hyperlink. */
  readonly link?: string
}

export interface Span {
  readonly text: string
  readonly style?: Style
}

export type Line = readonly Span[]

export const textOf = (line: Line): string => line.map((span) => span.text).join('')

/** `over` on top of `base`: colours replace, attributes add up. */
export function mergeStyles(base: Style | undefined, over: Style | undefined): Style {
  return { ...base, ...over, attrs: (base?.attrs ?? 0) | (over?.attrs ?? 0) }
}

/** The colours of a terminal, as RGB. Whatever is absent is unknown, or left to the host. */
export interface Palette {
  readonly foreground?: Color
  readonly background?: Color
  readonly cursor?: Color
  readonly selection?: Color
  /** By palette index. */
  readonly indexed?: readonly (Color | undefined)[]
}

export interface Cursor {
  readonly x: number
  readonly y: number
  /** As DECSCUSR numbers them: 0 is the host's own, then block, underline and bar, each blinking and steady. */
  readonly shape?: number
  readonly color?: Color
}
