/** Colours, text attributes and styled text: the values that everything which draws is made of. */

/**
 * A colour in one number, so that it fits in 32 bits. 0 is the terminal's default colour. In any other, a flag
 * says whether the low 24 bits are a palette index or `0xRRGGBB`.
 */
export type Color = number

export const DEFAULT_COLOR: Color = 0
export const PALETTE_SIZE = 256
/** Palette colours 0 to 7 are the basic ones, and 8 to 15 are their bright versions. */
export const BASIC_COLOR_COUNT = 8
const PALETTE_FLAG = 1 << 24
const RGB_FLAG = 1 << 25
const VALUE_MASK = 0xffffff

export const paletteColor = (index: number): Color => PALETTE_FLAG | index
/** Makes a colour from `0xRRGGBB`. */
export const rgbColor = (rgb: number): Color => RGB_FLAG | rgb
export const isPalette = (color: Color): boolean => (color & PALETTE_FLAG) !== 0
export const isRgb = (color: Color): boolean => (color & RGB_FLAG) !== 0
/** Returns a colour's palette index, or its `0xRRGGBB`. */
export const colorValue = (color: Color): number => color & VALUE_MASK

/** Splits an RGB colour into its channels, each from 0 to 255. */
export function channelsOf(color: Color): [red: number, green: number, blue: number] {
  return [(color >> 16) & 0xff, (color >> 8) & 0xff, color & 0xff]
}

/** Reads `#RGB` or `#RRGGBB`. */
export function parseHexColor(text: string): Color | undefined {
  if (!/^#([0-9a-f]{3}){1,2}$/i.test(text)) return undefined
  const digits = text.slice(1)
  const sixDigits = digits.length === 3 ? digits.replace(/./g, (digit) => digit + digit) : digits
  return rgbColor(parseInt(sixDigits, 16))
}

/** Writes an RGB colour as `#RRGGBB`. */
export function hexOf(color: Color): string {
  return `#${colorValue(color).toString(16).padStart(6, '0').toUpperCase()}`
}

/** How much each channel adds to the brightness that the eye sees, by ITU-R BT.601. */
const LUMA_WEIGHTS = { red: 0.299, green: 0.587, blue: 0.114 }
/** A colour counts as light above this brightness, out of 255. */
const LIGHT_THRESHOLD = 140

/** Whether dark text reads better than light text on this RGB colour. */
export function isLight(color: Color): boolean {
  const [red, green, blue] = channelsOf(color)
  return LUMA_WEIGHTS.red * red + LUMA_WEIGHTS.green * green + LUMA_WEIGHTS.blue * blue > LIGHT_THRESHOLD
}

/** Colours from the host terminal's own palette, so that whatever is drawn in them suits dark and light themes. */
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

// These are the bits of `Style.attrs`.
export const BOLD = 1 << 0
export const DIM = 1 << 1
export const ITALIC = 1 << 2
export const BLINK = 1 << 3
export const INVERSE = 1 << 4
export const HIDDEN = 1 << 5
export const STRIKE = 1 << 6
export const OVERLINE = 1 << 7
/** The next three bits hold the underline's style: 0 for none, then single, double, curly, dotted and dashed. */
export const UNDERLINE_SHIFT = 8
export const UNDERLINE_MASK = 0b111 << UNDERLINE_SHIFT
export const SINGLE_UNDERLINE_STYLE = 1
export const DOUBLE_UNDERLINE_STYLE = 2
/** The attribute for a single underline. */
export const UNDERLINE = SINGLE_UNDERLINE_STYLE << UNDERLINE_SHIFT

/** How text looks. Whatever is absent is the default. */
export interface Style {
  readonly fg?: Color
  readonly bg?: Color
  /** Attribute bits, such as `BOLD | UNDERLINE`. */
  readonly attrs?: number
  readonly underlineColor?: Color
  /** The address of an OSC 8 hyperlink. In a cell that shows a picture, it names the part of the picture instead. */
  readonly link?: string
}

/** A stretch of text in one style. */
export interface Span {
  readonly text: string
  readonly style?: Style
}

/** Styled text with no line feed in it. */
export type Line = readonly Span[]

/** Returns a line's text without its styles. */
export const textOf = (line: Line): string => line.map((span) => span.text).join('')

/** Lays one style over another: its colours replace those of `base`, and its attributes add to them. */
export function mergeStyles(base: Style | undefined, over: Style | undefined): Style {
  return { ...base, ...over, attrs: (base?.attrs ?? 0) | (over?.attrs ?? 0) }
}

/** The colours of a terminal, as RGB. Whatever is absent is unknown, or left to the host terminal. */
export interface Palette {
  readonly foreground?: Color
  readonly background?: Color
  readonly cursor?: Color
  readonly selection?: Color
  /** The colour for each palette index. */
  readonly indexed?: readonly (Color | undefined)[]
}

export interface Cursor {
  readonly x: number
  readonly y: number
  /**
   * The shape as DECSCUSR (`CSI n SP q`) numbers it. 0 is the host terminal's own. 1 and 2 are a block, 3 and 4 an
   * underline, and 5 and 6 a bar. The odd ones blink.
   */
  readonly shape?: number
  readonly color?: Color
}
