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

/** How many parameters after 38, 48 or 58 belong to it, by the first of them. */
const COLOR_LENGTHS: Readonly<Record<number, number>> = { 5: 2, 2: 4, 0: 6 }

/** The colour is in the parameter's own `sub` parts, after colons, or else in the `taken` parameters from `next` on. */
function readColor(sub: readonly number[], parts: readonly string[], next: number): { color?: Color; taken: number } {
  const mode = sub[0] ?? Number(parts[next] ?? 0)
  const taken = sub.length > 0 ? 0 : (COLOR_LENGTHS[mode] ?? 5)
  const values = sub.length > 0 ? sub.slice(mode === 2 ? -3 : 1) : parts.slice(next + 1, next + taken).map(Number)
  return { color: extendedColor([mode, ...values]), taken }
}

/** The bright colours are 60 higher. */
const isBasicColor = (code: number, base: 30 | 40): boolean =>
  code % 10 < 8 && (code - (code % 10) === base || code - (code % 10) === base + 60)
const basicColor = (code: number): Color => paletteColor((code % 10) + (code > 50 ? 8 : 0))

function applyAttribute(attrs: number, code: number, underline = 1): number {
  const plain = attrs & ~UNDERLINE_MASK
  if (code === 4) return plain | (UNDERLINE * underline)
  if (code === 21) return plain | (UNDERLINE * 2)
  if (code === 24) return plain
  for (const [bit, set, clear] of ATTRIBUTES) {
    if (code === set) attrs |= bit
    else if (code === clear) attrs &= ~bit
  }
  return attrs
}

/** The style after `CSI params m`. It reads malformed parameters as the emulator does. */
export function applySgr(before: Style, params: string): Style {
  let { fg = 0, bg = 0, attrs = 0, underlineColor = 0 } = before
  const parts = params.split(';')
  for (let at = 0; at < parts.length; at++) {
    const [code = 0, ...sub] = parts[at]!.split(':').map(Number)
    if (code === 0) fg = bg = attrs = underlineColor = 0
    else if (code === 38 || code === 48 || code === 58) {
      const { color, taken } = readColor(sub, parts, at + 1)
      at += taken
      if (code === 38) fg = color ?? fg
      else if (code === 48) bg = color ?? bg
      else underlineColor = color ?? underlineColor
    } else if (code === 39) fg = 0
    else if (code === 49) bg = 0
    else if (code === 59) underlineColor = 0
    else if (isBasicColor(code, 30)) fg = basicColor(code)
    else if (isBasicColor(code, 40)) bg = basicColor(code)
    else attrs = applyAttribute(attrs, code, sub[0])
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
