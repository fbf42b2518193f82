/** Reads tmux's styles, such as `fg=colour234,bg=#ff8000 bold`. */
import { UsageError } from '../base/errors.ts'
import {
  BLINK,
  BOLD,
  DEFAULT_COLOR,
  DIM,
  HIDDEN,
  INVERSE,
  ITALIC,
  OVERLINE,
  PALETTE_SIZE,
  paletteColor,
  parseHexColor,
  STRIKE,
  UNDERLINE,
  UNDERLINE_MASK,
  UNDERLINE_SHIFT,
  type Color,
  type Style,
} from '../text/style.ts'

const BASIC_COLOR_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white']
/** Matches `colour234`, `color234` and `234`. */
const PALETTE_COLOR = /^(?:colou?r)?(\d{1,3})$/
/** The commonest of X11's colour names, which tmux also takes. */
const X11_COLORS = new Map([
  ['brown', '#a52a2a'],
  ['darkgray', '#a9a9a9'],
  ['darkgrey', '#a9a9a9'],
  ['gold', '#ffd700'],
  ['gray', '#bebebe'],
  ['grey', '#bebebe'],
  ['orange', '#ffa500'],
  ['pink', '#ffc0cb'],
  ['purple', '#a020f0'],
])

const ATTRIBUTES = new Map([
  ['bold', BOLD],
  ['bright', BOLD],
  ['dim', DIM],
  ['italics', ITALIC],
  ['blink', BLINK],
  ['reverse', INVERSE],
  ['hidden', HIDDEN],
  ['strikethrough', STRIKE],
  ['overline', OVERLINE],
  ['underscore', UNDERLINE],
  // The kinds of underline have the numbers that they have in the sequence `CSI 4:n m`.
  ['double-underscore', 2 << UNDERLINE_SHIFT],
  ['curly-underscore', 3 << UNDERLINE_SHIFT],
  ['dotted-underscore', 4 << UNDERLINE_SHIFT],
  ['dashed-underscore', 5 << UNDERLINE_SHIFT],
])

/**
 * Matches the words that lay out tmux's own status line, such as `align=left` or `nolist`. wtx accepts and ignores
 * them.
 */
const LAYOUT_WORD = /^((align|fill|list|range)=.*|no(align|list|range)|(no)?ignore|(push|pop)-default)$/

function parseColor(name: string): Color | undefined {
  if (name === 'terminal') return DEFAULT_COLOR
  const basicIndex = BASIC_COLOR_NAMES.indexOf(name.replace(/^bright/, ''))
  if (basicIndex >= 0)
    return paletteColor(name.startsWith('bright') ? basicIndex + BASIC_COLOR_NAMES.length : basicIndex)
  const index = Number(PALETTE_COLOR.exec(name)?.[1])
  return index < PALETTE_SIZE ? paletteColor(index) : parseHexColor(X11_COLORS.get(name) ?? name)
}

/** Returns the style after one word, or nothing if the word is not known. `base` is what `default` goes back to. */
function applyWord(style: Style, word: string, base: Style): Style | undefined {
  if (word === 'default') return base
  if (word === 'none') return { ...style, attrs: 0 }
  if (LAYOUT_WORD.test(word)) return style

  const [key, colorName] = word.split('=')
  if ((key === 'fg' || key === 'bg') && colorName !== undefined) {
    const color = colorName === 'default' ? (base[key] ?? DEFAULT_COLOR) : parseColor(colorName)
    return color === undefined ? undefined : { ...style, [key]: color }
  }

  const bits = ATTRIBUTES.get(word.replace(/^no/, ''))
  if (bits === undefined) return undefined
  // The kinds of underline share their bits, so one replaces another.
  const otherAttrs = (style.attrs ?? 0) & ~(bits & UNDERLINE_MASK ? UNDERLINE_MASK : bits)
  return { ...style, attrs: word.startsWith('no') ? otherAttrs : otherAttrs | bits }
}

function wordsOf(text: string): string[] {
  return text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean)
}

/** Lays a written style over `style`. The word `default` goes back to `base`. A word that is not known is skipped. */
export function applyStyle(style: Style, text: string, base: Style = style): Style {
  return wordsOf(text).reduce((before, word) => applyWord(before, word, base) ?? before, style)
}

/** Throws a `UsageError` that names the first word of a style that is not known. */
export function checkStyle(text: string): void {
  const unknown = wordsOf(text).find((word) => !applyWord({}, word, {}))
  if (unknown) throw new UsageError(`"${unknown}" is not a style, such as bold, fg=red, bg=colour234 or fg=#ff8000`)
}
