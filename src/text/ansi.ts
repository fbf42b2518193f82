/**
 * Turns styled text into escape sequences, and back. A style is an SGR (Select Graphic Rendition) sequence, such as
 * `ESC [ 1 ; 31 m` for bold red, and a link is an OSC 8 sequence.
 */
import { ESC } from './control-codes.ts'
import { fromChannels } from './palette.ts'
import {
  BASIC_COLOR_COUNT,
  BLINK,
  BOLD,
  channelsOf,
  colorValue,
  DEFAULT_COLOR,
  DIM,
  DOUBLE_UNDERLINE_STYLE,
  HIDDEN,
  INVERSE,
  isPalette,
  ITALIC,
  OVERLINE,
  paletteColor,
  SINGLE_UNDERLINE_STYLE,
  STRIKE,
  UNDERLINE_MASK,
  UNDERLINE_SHIFT,
  type Color,
  type Line,
  type Span,
  type Style,
} from './style.ts'

const RESET_STYLE = '\x1b[0m'
/** Matches the payload of a link, such as `8;id=1;https://example.com`, and captures its id and its address. */
const LINK_PAYLOAD = /^8;(?:id=([^;]*))?;(.*)$/s
/** A style's `link` is an address, or an address, this separator and an id. No OSC payload can hold this character. */
const LINK_ID_SEPARATOR = '\x1f'
/** A link's id is printable ASCII, without the colon and semicolon that end it. */
const VALID_LINK_ID = /^[!-9<-~]{1,250}$/

const SGR_RESET = 0
const SGR_UNDERLINE = 4
const SGR_DOUBLE_UNDERLINE = 21
const SGR_NO_UNDERLINE = 24

/** Each attribute's bit in a style, with the SGR codes that set and clear it. */
const ATTRIBUTES = [
  { bit: BOLD, set: 1, clear: 22 },
  { bit: DIM, set: 2, clear: 22 },
  { bit: ITALIC, set: 3, clear: 23 },
  { bit: BLINK, set: 5, clear: 25 },
  { bit: INVERSE, set: 7, clear: 27 },
  { bit: HIDDEN, set: 8, clear: 28 },
  { bit: STRIKE, set: 9, clear: 29 },
  { bit: OVERLINE, set: 53, clear: 55 },
] as const

// An SGR code for a colour is a base, which says what is coloured, plus an offset. The offsets 0 to 7 are the basic
// colours, so 31 is a red foreground.
const FOREGROUND_BASE = 30
const BACKGROUND_BASE = 40
const UNDERLINE_BASE = 50
type ColorBase = typeof FOREGROUND_BASE | typeof BACKGROUND_BASE | typeof UNDERLINE_BASE

/** After this offset come a colour mode and its values, as in `38;5;200` and `38;2;255;128;0`. */
const EXTENDED_OFFSET = 8
const DEFAULT_OFFSET = 9
/** The bright forms of the basic colours start here, so 91 is a bright red foreground. */
const BRIGHT_OFFSET = 60

const RGB_MODE = 2
const PALETTE_MODE = 5
/**
 * How many parameters an extended colour takes, its mode included. The counts for the invalid mode 0, and for all other
 * invalid modes, make wtx skip as many parameters as the emulator does.
 */
const PARAMETER_COUNT_BY_MODE: Readonly<Record<number, number>> = { [PALETTE_MODE]: 2, [RGB_MODE]: 4, 0: 6 }
const PARAMETER_COUNT_OF_OTHER_MODES = 5

/** Returns the SGR parameters that select a colour for the foreground, the background or the underline. */
export function colorParams(color: Color, base: ColorBase): string {
  if (!color) return String(base + DEFAULT_OFFSET)
  const extended = base + EXTENDED_OFFSET
  // An underline's colour is written with colons, so that a terminal which does not know it skips all of it.
  const usesColons = base === UNDERLINE_BASE
  if (!isPalette(color)) {
    const [red, green, blue] = channelsOf(color)
    if (usesColons) return `${extended}:${RGB_MODE}::${red}:${green}:${blue}`
    return `${extended};${RGB_MODE};${red};${green};${blue}`
  }
  const index = colorValue(color)
  if (usesColons) return `${extended}:${PALETTE_MODE}:${index}`
  if (index < BASIC_COLOR_COUNT) return String(base + index)
  if (index < 2 * BASIC_COLOR_COUNT) return String(base + BRIGHT_OFFSET + index - BASIC_COLOR_COUNT)
  return `${extended};${PALETTE_MODE};${index}`
}

/** Returns the SGR sequence that gives this style, whatever the style was before. It leaves the link alone. */
export function sgrOf({ fg, bg, attrs = 0, underlineColor }: Style): string {
  if (!attrs && !fg && !bg && !underlineColor) return RESET_STYLE
  let params = `${SGR_RESET}`
  if (attrs) {
    for (const { bit, set } of ATTRIBUTES) {
      if (attrs & bit) params += `;${set}`
    }
  }
  const underlineStyle = (attrs & UNDERLINE_MASK) >> UNDERLINE_SHIFT
  if (underlineStyle === SINGLE_UNDERLINE_STYLE) params += `;${SGR_UNDERLINE}`
  else if (underlineStyle) params += `;${SGR_UNDERLINE}:${underlineStyle}`
  if (fg) params += `;${colorParams(fg, FOREGROUND_BASE)}`
  if (bg) params += `;${colorParams(bg, BACKGROUND_BASE)}`
  if (underlineColor) params += `;${colorParams(underlineColor, UNDERLINE_BASE)}`
  return `\x1b[${params}m`
}

/** Spaces, control characters and all that is not ASCII could end a link's sequence early. */
const UNSAFE_IN_LINK = /[^!-~]+/g

function percentEncode(text: string): string {
  const hex = Buffer.from(text).toString('hex').toUpperCase()
  return hex.replace(/../g, (byte) => `%${byte}`)
}

/** Returns a style's `link` for an address. A terminal treats cells with the same address and id as one link. */
export function linkWithId(address: string, id: string | undefined): string {
  return id && VALID_LINK_ID.test(id) ? address + LINK_ID_SEPARATOR + id : address
}

/** Returns the sequence that starts a style's `link`. With no link, the sequence ends the one before. */
export function linkSequence(link = ''): string {
  const separatorIndex = link.lastIndexOf(LINK_ID_SEPARATOR)
  const id = link.slice(separatorIndex + 1)
  const hasId = separatorIndex >= 0 && VALID_LINK_ID.test(id)
  const address = hasId ? link.slice(0, separatorIndex) : link
  return `\x1b]8;${hasId ? `id=${id}` : ''};${address.replace(UNSAFE_IN_LINK, percentEncode)}\x1b\\`
}

/** Writes a line with escape sequences. The result starts from the default style, and returns to it. */
export function toAnsi(line: Line): string {
  let output = ''
  let currentSgr = RESET_STYLE
  for (const { text, style = {} } of line) {
    const sgr = sgrOf(style)
    if (sgr !== currentSgr) output += sgr
    currentSgr = sgr
    output += style.link ? linkSequence(style.link) + text + linkSequence() : text
  }
  return currentSgr === RESET_STYLE ? output : output + RESET_STYLE
}

/** Makes the colour for a mode and its values. Returns nothing for an invalid mode. */
function extendedColor(mode: number, values: readonly number[]): Color | undefined {
  const bytes = values.map((value) => value & 0xff)
  if (mode === PALETTE_MODE) return paletteColor(bytes[0] ?? 0)
  if (mode === RGB_MODE) return fromChannels(bytes)
  return undefined
}

/**
 * Reads the colour after the code 38, 48 or 58. It is either in the code's own subparameters, as in `38:5:200`, or in
 * the parameters from index `next` on, as in `38;5;200`. `consumed` says how many of those it took.
 */
function readExtendedColor(
  subparams: readonly number[],
  params: readonly string[],
  next: number,
): { color: Color | undefined; consumed: number } {
  if (subparams.length > 0) {
    const mode = subparams[0]!
    // A colour space may come between the mode and the three channels.
    const hasColorSpace = mode === RGB_MODE && subparams.length !== PARAMETER_COUNT_BY_MODE[RGB_MODE]
    const values = subparams.slice(hasColorSpace ? 2 : 1)
    return { color: extendedColor(mode, values), consumed: 0 }
  }
  const mode = Number(params[next] ?? 0)
  const consumed = PARAMETER_COUNT_BY_MODE[mode] ?? PARAMETER_COUNT_OF_OTHER_MODES
  const values = params.slice(next + 1, next + consumed).map(Number)
  return { color: extendedColor(mode, values), consumed }
}

/** Returns the basic, bright or default colour that a code selects, or nothing if it selects none for this base. */
function simpleColor(code: number, base: ColorBase): Color | undefined {
  const offset = code - base
  if (offset === DEFAULT_OFFSET) return DEFAULT_COLOR
  if (offset >= 0 && offset < BASIC_COLOR_COUNT) return paletteColor(offset)
  const brightOffset = offset - BRIGHT_OFFSET
  if (brightOffset >= 0 && brightOffset < BASIC_COLOR_COUNT) return paletteColor(BASIC_COLOR_COUNT + brightOffset)
  return undefined
}

/** Returns the attribute bits after an SGR code. A code that is not about attributes leaves them as they are. */
function applyAttribute(attrs: number, code: number, underlineStyle = SINGLE_UNDERLINE_STYLE): number {
  const withoutUnderline = attrs & ~UNDERLINE_MASK
  if (code === SGR_UNDERLINE) return withoutUnderline | (underlineStyle << UNDERLINE_SHIFT)
  if (code === SGR_DOUBLE_UNDERLINE) return withoutUnderline | (DOUBLE_UNDERLINE_STYLE << UNDERLINE_SHIFT)
  if (code === SGR_NO_UNDERLINE) return withoutUnderline
  for (const { bit, set, clear } of ATTRIBUTES) {
    if (code === set) attrs |= bit
    else if (code === clear) attrs &= ~bit
  }
  return attrs
}

/** Returns the style after an SGR sequence's parameters, such as `1;31`. It reads bad ones as the emulator does. */
export function applySgr(before: Style, paramText: string): Style {
  let { fg = DEFAULT_COLOR, bg = DEFAULT_COLOR, attrs = 0, underlineColor = DEFAULT_COLOR } = before
  const params = paramText.split(';')
  for (let index = 0; index < params.length; index++) {
    const [code = SGR_RESET, ...subparams] = params[index]!.split(':').map(Number)
    const base = code - EXTENDED_OFFSET
    if (code === SGR_RESET) {
      fg = DEFAULT_COLOR
      bg = DEFAULT_COLOR
      underlineColor = DEFAULT_COLOR
      attrs = 0
    } else if (base === FOREGROUND_BASE || base === BACKGROUND_BASE || base === UNDERLINE_BASE) {
      const { color, consumed } = readExtendedColor(subparams, params, index + 1)
      index += consumed
      if (base === FOREGROUND_BASE) fg = color ?? fg
      else if (base === BACKGROUND_BASE) bg = color ?? bg
      else underlineColor = color ?? underlineColor
    } else if (code === UNDERLINE_BASE + DEFAULT_OFFSET) {
      underlineColor = DEFAULT_COLOR
    } else {
      fg = simpleColor(code, FOREGROUND_BASE) ?? fg
      bg = simpleColor(code, BACKGROUND_BASE) ?? bg
      attrs = applyAttribute(attrs, code, subparams[0])
    }
  }
  return { fg, bg, attrs, underlineColor, link: before.link }
}

/** Captures the parameters and the final character of a style, `ESC [ 1;31 m`, or of an erase in line, `ESC [ K`. */
const STYLE_OR_ERASE = String.raw`\[([\d;:]*)([mK])`
/** Captures the payload of an OSC sequence, such as `ESC ] 8;;https://example.com BEL`. `ESC \` may end it too. */
const OSC_PAYLOAD = String.raw`\]([^\x07\x1b]*)(?:\x07|\x1b\\)`
const SEQUENCE = new RegExp(`${ESC}(?:${STYLE_OR_ERASE}|${OSC_PAYLOAD})`, 'g')

/** Removes the sequences that set a style or erase in a line, and all OSC sequences. Any other sequence stays. */
export function stripAnsi(text: string): string {
  return text.includes(ESC) ? text.replace(SEQUENCE, '') : text
}

/** Reads text with escape sequences into spans (stretches of one style). The style carries over between calls. */
export class AnsiReader {
  constructor(public style: Style = {}) {}

  /** `onOtherOsc` is given the payload of each OSC sequence that is not a link, with the spans that come before it. */
  read(text: string, onOtherOsc?: (payload: string, before: Line) => void): Span[] {
    const spans: Span[] = []
    let textStart = 0
    const addSpanUpTo = (end: number): void => {
      if (end > textStart) spans.push({ text: text.slice(textStart, end), style: this.style })
    }
    const matches = text.includes(ESC) ? text.matchAll(SEQUENCE) : []
    for (const match of matches) {
      const [sequence, params, final, payload] = match
      addSpanUpTo(match.index)
      textStart = match.index + sequence.length
      const [isLink, id, address] = (payload && LINK_PAYLOAD.exec(payload)) || []
      if (final === 'm') {
        this.style = applySgr(this.style, params!)
      } else if (isLink) {
        this.style = { ...this.style, link: address ? linkWithId(address, id) : undefined }
      } else if (payload) {
        onOtherOsc?.(payload, spans)
      }
    }
    addSpanUpTo(text.length)
    return spans
  }
}

/** Reads text with escape sequences into spans, starting from the default style. */
export function parseAnsi(text: string): Span[] {
  return new AnsiReader().read(text)
}
