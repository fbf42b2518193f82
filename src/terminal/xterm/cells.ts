/**
 * Converts between the emulator's cells and wtx's own forms: it copies them to a grid, reads them as styled text, and
 * writes styled text back. This runs for every cell of every frame and of every row that scrolls off, so it reads the
 * packed words directly.
 *
 * The emulator has three 32-bit words for a cell. The content word holds its character and width. The two colour words
 * hold a colour each, and flags such as bold. A link and an underline's style and colour are "extended attributes".
 */
import { DELETE, SPACE } from '../../base/character-codes.ts'
import {
  ATTRS,
  BG,
  CELL_WORDS,
  CODE_MASK,
  EMPTY_GLYPH,
  FG,
  HAS_EXTRA,
  WIDE,
  WIDE_TAIL,
  type Grid,
} from '../../text/grid.ts'
import {
  BLINK,
  BOLD,
  colorValue,
  DEFAULT_COLOR,
  DIM,
  HIDDEN,
  INVERSE,
  isRgb,
  ITALIC,
  OVERLINE,
  paletteColor,
  rgbColor,
  SINGLE_UNDERLINE_STYLE,
  STRIKE,
  UNDERLINE_MASK,
  UNDERLINE_SHIFT,
  type Color,
  type Line,
  type Span,
  type Style,
} from '../../text/style.ts'
import { clustersOf, isZeroWidth, utf16Length } from '../../text/width.ts'
import * as layout from './cell-layout.ts'
import type { ExtendedAttributes, XtermRow } from './private-types.ts'

/** Every code point below this one takes a cell of its own, and one UTF-16 unit. */
const FIRST_COMBINING_CHARACTER = 0x300

/** Pairs a flag in one of the emulator's colour words with the same attribute in a wtx style. */
interface AttributeFlag {
  readonly flag: number
  readonly attribute: number
}

const FG_FLAGS: readonly AttributeFlag[] = [
  { flag: layout.FG_INVERSE, attribute: INVERSE },
  { flag: layout.FG_BOLD, attribute: BOLD },
  { flag: layout.FG_BLINK, attribute: BLINK },
  { flag: layout.FG_HIDDEN, attribute: HIDDEN },
  { flag: layout.FG_STRIKE, attribute: STRIKE },
]
const BG_FLAGS: readonly AttributeFlag[] = [
  { flag: layout.BG_ITALIC, attribute: ITALIC },
  { flag: layout.BG_DIM, attribute: DIM },
  { flag: layout.BG_OVERLINE, attribute: OVERLINE },
]

function colorOf(word: number): Color {
  const mode = word & layout.COLOR_MODE_MASK
  if (mode === layout.COLOR_MODE_DEFAULT) return DEFAULT_COLOR
  if (mode === layout.COLOR_MODE_RGB) return rgbColor(word & layout.RGB_MASK)
  return paletteColor(word & layout.PALETTE_INDEX_MASK)
}

function attrsOf(fgWord: number, bgWord: number, extended: ExtendedAttributes | undefined): number {
  if (!((fgWord | bgWord) & layout.FLAGS_MASK)) return 0
  let attrs = 0
  if (fgWord & layout.FG_UNDERLINE) {
    const underlineStyle = extended && (extended._ext >> layout.EXT_UNDERLINE_SHIFT) & layout.EXT_UNDERLINE_MASK
    attrs = (underlineStyle || SINGLE_UNDERLINE_STYLE) << UNDERLINE_SHIFT
  }
  for (const { flag, attribute } of FG_FLAGS) {
    if (fgWord & flag) attrs |= attribute
  }
  for (const { flag, attribute } of BG_FLAGS) {
    if (bgWord & flag) attrs |= attribute
  }
  return attrs
}

function underlineColorOf({ _ext: word }: ExtendedAttributes): Color {
  // When a program resets the underline's colour, with SGR 59, the emulator sets every bit of the colour.
  const wasReset = (word & layout.COLOR_MASK) === layout.COLOR_MASK
  return wasReset ? DEFAULT_COLOR : colorOf(word)
}

/** Converts the colour words and extended attributes of a cell, or of the text to come, to a style. */
export function styleOf(fgWord: number, bgWord: number, extended: ExtendedAttributes | undefined): Style {
  return {
    fg: colorOf(fgWord),
    bg: colorOf(bgWord),
    attrs: attrsOf(fgWord, bgWord, extended),
    underlineColor: extended ? underlineColorOf(extended) : DEFAULT_COLOR,
    link: extended?._urlId || undefined,
  }
}

/** Whether a content word is that of a wide cluster's first cell. */
function isWide(content: number): boolean {
  return content >>> layout.WIDTH_SHIFT === 2
}

/** Returns the text of a cell that is not empty. */
function textAt(row: XtermRow, x: number): string {
  const content = row._data[x * layout.WORDS_PER_CELL]!
  const text = content & layout.IS_COMBINED ? row._combined[x]! : String.fromCodePoint(content & CODE_MASK)
  // A combining character that joined an empty cell needs a space to stand on.
  return isZeroWidth(text.codePointAt(0)!) ? ` ${text}` : text
}

/** Copies a row's first `cols` cells to the grid, from the cell `firstIndex` on. Those cells must be blank. */
export function drawCells(row: XtermRow, cols: number, { cells, extras }: Grid, firstIndex: number): void {
  const words = row._data
  for (let x = 0; x < cols; x++) {
    const source = x * layout.WORDS_PER_CELL
    const target = (firstIndex + x) * CELL_WORDS
    const content = words[source]!
    const fgWord = words[source + layout.FG_WORD]!
    const bgWord = words[source + layout.BG_WORD]!
    const code = content & layout.TEXT_MASK
    // Most cells are empty or hold unstyled ASCII, and need only their glyph.
    if ((fgWord | bgWord) === 0 && code < DELETE) {
      cells[target] = code
      continue
    }

    const extended = bgWord & layout.BG_HAS_EXTENDED ? row._extendedAttrs[x] : undefined
    const needsText = code >= FIRST_COMBINING_CHARACTER && (code & layout.IS_COMBINED || isZeroWidth(code))
    const text = needsText ? textAt(row, x) : undefined
    let glyph = text ? text.codePointAt(0)! : code
    if (text || extended) {
      glyph |= HAS_EXTRA
      const underlineColor = extended && underlineColorOf(extended)
      extras.set(firstIndex + x, { text, link: extended?._urlId || undefined, underlineColor })
    }
    cells[target + FG] = colorOf(fgWord)
    cells[target + BG] = colorOf(bgWord)
    cells[target + ATTRS] = attrsOf(fgWord, bgWord, extended)

    if (!isWide(content)) {
      cells[target] = glyph
    } else if (x + 1 < cols) {
      // The second half of a wide cluster gets the same style as the first.
      const tail = target + CELL_WORDS
      cells.copyWithin(tail, target, tail)
      cells[target] = glyph | WIDE
      cells[tail] = WIDE_TAIL
      x++
    } else {
      // Only half of this wide cluster would fit.
      cells[target] = EMPTY_GLYPH
    }
  }
}

/** Returns the column after the last cell that was written to. */
export function usedCols({ _data: words }: XtermRow, cols: number): number {
  for (let x = cols - 1; x >= 0; x--) {
    const content = words[x * layout.WORDS_PER_CELL]!
    if (content & layout.TEXT_MASK) return isWide(content) ? x + 2 : x + 1
  }
  return 0
}

/**
 * Returns how many cells of a row belong to a line that goes on in the row `next`. That is all of them, unless the
 * last one was left empty because a wide cluster did not fit there.
 */
export function wrappedCols(row: XtermRow, next: XtermRow | undefined, cols: number): number {
  const nextMayStartWide = next === undefined || isWide(next._data[0]!)
  return nextMayStartWide && usedCols(row, cols) === cols - 1 ? cols - 1 : cols
}

/** `readPlainText` reuses this buffer for every row. A wider row takes the slow path. */
const plainRowBytes = Buffer.allocUnsafeSlow(2048)
const PLAIN_STYLE = styleOf(0, 0, undefined)

/** Returns a row's text if all of it is unstyled ASCII, as most of what scrolls off is. */
function readPlainText(words: Uint32Array, cols: number): string | undefined {
  if (cols > plainRowBytes.length) return undefined
  for (let x = 0; x < cols; x++) {
    const source = x * layout.WORDS_PER_CELL
    const code = words[source]! & layout.TEXT_MASK
    if (code >= DELETE || words[source + layout.FG_WORD] !== 0 || words[source + layout.BG_WORD] !== 0) return undefined
    plainRowBytes[x] = code || SPACE
  }
  return plainRowBytes.toString('latin1', 0, cols)
}

const textOfUnits = (units: readonly number[]): string => String.fromCharCode(...units)

/**
 * Reads a row's first `cols` cells as styled text. Cells that were never written to become spaces, and `emptyCells`
 * says whether those keep the background that they were erased with.
 */
export function readCells(row: XtermRow, cols: number, emptyCells: 'styled' | 'unstyled'): Span[] {
  const words = row._data
  const plainText = readPlainText(words, cols)
  if (plainText) return [{ text: plainText, style: PLAIN_STYLE }]

  const stylesEmptyCells = emptyCells === 'styled'
  const spans: Span[] = []
  let span: { text: string; style: Style } | undefined
  /** The UTF-16 units of the span so far. Making one string of them is far quicker than adding each to its text. */
  let units: number[] = []
  let spanFgWord = 0
  let spanBgWord = 0
  let spanExtended: ExtendedAttributes | undefined
  for (let x = 0; x < cols; x++) {
    const source = x * layout.WORDS_PER_CELL
    const content = words[source]!
    const code = content & layout.TEXT_MASK
    const isStyled = code !== 0 || stylesEmptyCells
    const fgWord = isStyled ? words[source + layout.FG_WORD]! : 0
    const bgWord = isStyled ? words[source + layout.BG_WORD]! : 0
    const extended = bgWord & layout.BG_HAS_EXTENDED ? row._extendedAttrs[x] : undefined
    if (!span || fgWord !== spanFgWord || bgWord !== spanBgWord || extended !== spanExtended) {
      if (span) span.text = textOfUnits(units)
      units = []
      span = { text: '', style: styleOf(fgWord, bgWord, extended) }
      spans.push(span)
      spanFgWord = fgWord
      spanBgWord = bgWord
      spanExtended = extended
    }
    const takesTwoCells = isWide(content)
    if (takesTwoCells && x + 1 >= cols) break
    if (code < FIRST_COMBINING_CHARACTER) {
      units.push(code || SPACE)
    } else {
      const text = textAt(row, x)
      for (let index = 0; index < text.length; index++) units.push(text.charCodeAt(index))
    }
    if (takesTwoCells) x++
  }
  if (span) span.text = textOfUnits(units)
  return spans
}

/** Packs a colour as the low bits of a colour word. */
function packColor(color: Color | undefined): number {
  if (!color) return layout.COLOR_MODE_DEFAULT
  return (isRgb(color) ? layout.COLOR_MODE_RGB : layout.COLOR_MODE_PALETTE) | colorValue(color)
}

/** Returns those of a colour word's flags that stand for these attributes. */
function packFlags(attrs: number, flags: readonly AttributeFlag[]): number {
  return flags.reduce((word, { flag, attribute }) => (attrs & attribute ? word | flag : word), 0)
}

interface PackedStyle {
  readonly fgWord: number
  readonly bgWord: number
  readonly extended: ExtendedAttributes | undefined
}

function packStyle({ fg, bg, attrs = 0, underlineColor, link }: Style, template: ExtendedAttributes): PackedStyle {
  let fgWord = packColor(fg) | packFlags(attrs, FG_FLAGS)
  let bgWord = packColor(bg) | packFlags(attrs, BG_FLAGS)
  let extended: ExtendedAttributes | undefined
  const underlineStyle = (attrs & UNDERLINE_MASK) >> UNDERLINE_SHIFT
  if (underlineStyle) fgWord |= layout.FG_UNDERLINE
  if (underlineStyle || link) {
    bgWord |= layout.BG_HAS_EXTENDED
    extended = template.clone()
    extended._ext = (underlineStyle << layout.EXT_UNDERLINE_SHIFT) | packColor(underlineColor)
    extended._urlId = link ?? 0
  }
  return { fgWord, bgWord, extended }
}

/**
 * Writes as much of a line as fits into a blank row. The emulator does not export its class of extended attributes,
 * so new ones are cloned from `template`, which may be any instance.
 */
export function writeCells(row: XtermRow, line: Line, cols: number, template: ExtendedAttributes): void {
  const words = row._data
  let x = 0
  for (const { text, style = {} } of line) {
    const { fgWord, bgWord, extended } = packStyle(style, template)
    for (const { text: cluster, width } of clustersOf(text)) {
      if (x + width > cols) return
      const codePoint = cluster.codePointAt(0)!
      const isCombined = cluster.length > utf16Length(codePoint)
      if (isCombined) row._combined[x] = cluster
      const content = (isCombined ? layout.IS_COMBINED : codePoint) | (width << layout.WIDTH_SHIFT)
      for (let column = x; column < x + width; column++) {
        const target = column * layout.WORDS_PER_CELL
        // The second cell of a wide cluster has a style, but no content.
        words[target] = column === x ? content : 0
        words[target + layout.FG_WORD] = fgWord
        words[target + layout.BG_WORD] = bgWord
        if (extended) row._extendedAttrs[column] = extended
      }
      x += width
    }
  }
}
