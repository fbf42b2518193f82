/** Styled text as escape sequences, and back: SGR for the style and OSC 8 for links. */
import {
  BLINK,
  BOLD,
  colorValue,
  DIM,
  HIDDEN,
  INVERSE,
  isPalette,
  ITALIC,
  OVERLINE,
  paletteColor,
  rgbColor,
  STRIKE,
  UNDERLINE,
  UNDERLINE_MASK,
  UNDERLINE_SHIFT,
  type Color,
  type Line,
  type Span,
  type Style,
} from './style.ts'

/** Each attribute with the SGR numbers that set and clear it. */
const ATTRIBUTES = [
  [BOLD, 1, 22],
  [DIM, 2, 22],
  [ITALIC, 3, 23],
  [BLINK, 5, 25],
  [INVERSE, 7, 27],
  [HIDDEN, 8, 28],
  [STRIKE, 9, 29],
  [OVERLINE, 53, 55],
] as const

/** `base` is 30 for the foreground, 40 for the background and 50 for the underline. */
export function colorParams(color: Color, base: 30 | 40 | 50): string {
  const value = colorValue(color)
  if (!color) return String(base + 9)
  const rgb = [value >> 16, (value >> 8) & 255, value & 255]
  // With colons, a terminal that has no underline colours skips the whole parameter.
  if (base === 50) return isPalette(color) ? `58:5:${value}` : `58:2::${rgb.join(':')}`
  if (!isPalette(color)) return `${base + 8};2;${rgb[0]};${rgb[1]};${rgb[2]}`
  return value < 8 ? String(base + value) : value < 16 ? String(base + 52 + value) : `${base + 8};5;${value}`
}

/** The sequence that gives this style whatever the style was before. It leaves the link alone. */
export function sgrOf({ fg, bg, attrs = 0, underlineColor }: Style): string {
  let params = '0'
  if (attrs) for (const [bit, set] of ATTRIBUTES) if (attrs & bit) params += `;${set}`
  const underline = (attrs & UNDERLINE_MASK) >> UNDERLINE_SHIFT
  if (underline) params += underline === 1 ? ';4' : `;4:${underline}`
  if (fg) params += `;${colorParams(fg, 30)}`
  if (bg) params += `;${colorParams(bg, 40)}`
  if (underlineColor) params += `;${colorParams(underlineColor, 50)}`
  return `\x1b[${params}m`
}

/** Starts a link, or ends one. Whatever could end the sequence early is percent-encoded. */
export function linkSequence(link = ''): string {
  const encode = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')
  return `\x1b]8;;${link.replace(/[^!-~]+/g, encode)}\x1b\\`
}

/** Starts from the default style, and returns to it. */
export function toAnsi(line: Line): string {
  let text = ''
  let sgr = '\x1b[0m'
  for (const { text: part, style = {} } of line) {
    const next = sgrOf(style)
    if (next !== sgr) text += sgr = next
    text += style.link ? linkSequence(style.link) + part + linkSequence() : part
  }
  return sgr === '\x1b[0m' ? text : `${text}\x1b[0m`
}

function extendedColor([mode, ...values]: readonly number[]): Color | undefined {
  const [first = 0, green = 0, blue = 0] = values.map((value) => value & 255)
  return mode === 5 ? paletteColor(first) : mode === 2 ? rgbColor((first << 16) | (green << 8) | blue) : undefined
}

/** The style after `CSI params m`. It reads malformed parameters as the emulator does. */
export function applySgr(before: Style, params: string): Style {
  let { fg = 0, bg = 0, attrs = 0, underlineColor = 0 } = before
  const parts = params.split(';')
  for (let at = 0; at < parts.length; at++) {
    const [code = 0, ...sub] = parts[at]!.split(':').map(Number)
    if (code === 0) fg = bg = attrs = underlineColor = 0
    else if (code === 38 || code === 48 || code === 58) {
      const mode = sub[0] ?? Number(parts[at + 1] ?? 0)
      const taken = sub.length > 0 ? 0 : mode === 5 ? 2 : mode === 2 ? 4 : mode === 0 ? 6 : 5
      const values = sub.length > 0 ? sub.slice(mode === 2 ? -3 : 1) : parts.slice(at + 2, at + 1 + taken).map(Number)
      const color = extendedColor([mode, ...values])
      at += taken
      if (code === 38) fg = color ?? fg
      else if (code === 48) bg = color ?? bg
      else underlineColor = color ?? underlineColor
    } else if (code === 39) fg = 0
    else if (code === 49) bg = 0
    else if (code === 59) underlineColor = 0
    else if ((code >= 30 && code < 38) || (code >= 90 && code < 98))
      fg = paletteColor((code % 10) + (code > 50 ? 8 : 0))
    else if ((code >= 40 && code < 48) || (code >= 100 && code < 108))
      bg = paletteColor((code % 10) + (code > 50 ? 8 : 0))
    else if (code === 4 || code === 21 || code === 24) {
      attrs = (attrs & ~UNDERLINE_MASK) | (UNDERLINE * (code === 4 ? (sub[0] ?? 1) : code === 21 ? 2 : 0))
    } else {
      for (const [bit, set, clear] of ATTRIBUTES)
        attrs = code === set ? attrs | bit : code === clear ? attrs & ~bit : attrs
    }
  }
  return { fg, bg, attrs, underlineColor, link: before.link }
}

const SEQUENCE = /\x1b(?:\[([\d;:]*)([mK])|\]([^\x07\x1b]*)(?:\x07|\x1b\\))/g

export const stripAnsi = (text: string): string => (text.includes('\x1b') ? text.replace(SEQUENCE, '') : text)

/** Reads styled text piece by piece, carrying the style from each to the next. */
export class AnsiReader {
  constructor(public style: Style = {}) {}

  /** `other` is given each OSC that is no link, with the spans that come before it. */
  read(text: string, other?: (payload: string, before: Line) => void): Span[] {
    const spans: Span[] = []
    let at = 0
    const takeUpTo = (end: number): void => {
      if (end > at) spans.push({ text: text.slice(at, end), style: this.style })
    }
    for (const { 0: whole, 1: params, 2: final, 3: osc, index } of text.includes('\x1b')
      ? text.matchAll(SEQUENCE)
      : []) {
      takeUpTo(index)
      at = index + whole.length
      if (final === 'm') this.style = applySgr(this.style, params!)
      else if (osc?.startsWith('8;;')) this.style = { ...this.style, link: osc.slice(3) || undefined }
      else if (osc) other?.(osc, spans)
    }
    takeUpTo(text.length)
    return spans
  }
}

export const parseAnsi = (text: string): Span[] => new AnsiReader().read(text)
