/** The emulator's cells as wtx's own: copied to a grid, read as styled text, and written back. */
import { ATTRS, BG, CELL_WORDS, CODE_MASK, FG, HAS_EXTRA, WIDE, WIDE_TAIL, type Grid } from '../../text/grid.ts'
import {
  BLINK,
  BOLD,
  colorValue,
  DIM,
  HIDDEN,
  INVERSE,
  isRgb,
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
} from '../../text/style.ts'
import { clustersOf, nextClusterState } from '../../text/width.ts'
import type { ExtendedAttributes, XtermRow } from './private-types.ts'

// xterm.js's layout of a cell.
const COMBINED = 0x200000
const HAS_TEXT = 0x3fffff
const WIDTH_SHIFT = 22
const COLOR_MODE = 0x3000000
const FLAGS = ~0x3ffffff
const UNDERLINED = 0x10000000
const EXTENDED = 0x10000000
const FG_FLAGS = [
  [0x4000000, INVERSE],
  [0x8000000, BOLD],
  [0x20000000, BLINK],
  [0x40000000, HIDDEN],
  [0x80000000, STRIKE],
] as const
const BG_FLAGS = [
  [0x4000000, ITALIC],
  [0x8000000, DIM],
  [0x40000000, OVERLINE],
] as const

function colorOf(word: number): Color {
  const mode = word & COLOR_MODE
  return mode === 0 ? 0 : mode === COLOR_MODE ? rgbColor(word & 0xffffff) : paletteColor(word & 0xff)
}

const colorWord = (color: Color = 0): number => color && (isRgb(color) ? COLOR_MODE : 0x2000000) | colorValue(color)

function attrsOf(fg: number, bg: number, extended: ExtendedAttributes | undefined): number {
  if (!((fg | bg) & FLAGS)) return 0
  let attrs = fg & UNDERLINED ? UNDERLINE * ((extended && (extended._ext >> 26) & 7) || 1) : 0
  for (const [flag, attr] of FG_FLAGS) if (fg & flag) attrs |= attr
  for (const [flag, attr] of BG_FLAGS) if (bg & flag) attrs |= attr
  return attrs
}

/** SGR 59 leaves every bit set. */
const underlineColorOf = ({ _ext }: ExtendedAttributes): Color => ((_ext & ~FLAGS) === ~FLAGS ? 0 : colorOf(_ext))

export function styleOf(fg: number, bg: number, extended: ExtendedAttributes | undefined): Style {
  return {
    fg: colorOf(fg),
    bg: colorOf(bg),
    attrs: attrsOf(fg, bg, extended),
    underlineColor: extended ? underlineColorOf(extended) : 0,
    link: extended?._urlId || undefined,
  }
}

function textAt(line: XtermRow, x: number): string {
  const content = line._data[x * 3]!
  if (content & COMBINED) return standing(line._combined[x]!)
  return content & CODE_MASK ? standing(String.fromCodePoint(content & CODE_MASK)) : ' '
}

/** A mark that joined an empty cell needs a space to stand on. */
const standing = (text: string): string => (nextClusterState(0, text.codePointAt(0)!) === 0 ? ` ${text}` : text)

/** Copies `cols` cells to the grid, from its cell `index` on. It runs for every cell of every frame. */
export function drawCells(line: XtermRow, cols: number, { cells, extras }: Grid, index: number): void {
  const data = line._data
  for (let x = 0, at = index * CELL_WORDS; x < cols; x++, at += CELL_WORDS) {
    const content = data[x * 3]!
    const fg = data[x * 3 + 1]!
    const bg = data[x * 3 + 2]!
    const code = content & HAS_TEXT
    if ((fg | bg) === 0 && code < 0x7f) {
      cells[at] = code
      continue
    }
    const extended = bg & EXTENDED ? line._extendedAttrs[x] : undefined
    const wide = content >>> WIDTH_SHIFT === 2
    const text = code > 0x2ff && (code & COMBINED || nextClusterState(0, code) === 0) ? textAt(line, x) : undefined
    let glyph = text ? text.codePointAt(0)! : code
    if (text || extended) {
      glyph |= HAS_EXTRA
      extras.set(index + x, {
        text,
        link: extended?._urlId || undefined,
        underlineColor: extended && underlineColorOf(extended),
      })
    }
    cells[at] = !wide ? glyph : x + 1 < cols ? glyph | WIDE : 0
    cells[at + FG] = colorOf(fg)
    cells[at + BG] = colorOf(bg)
    cells[at + ATTRS] = attrsOf(fg, bg, extended)
    if (wide && ++x < cols) {
      cells.copyWithin(at + CELL_WORDS, at, at + CELL_WORDS)
      cells[(at += CELL_WORDS)] = WIDE_TAIL
    }
  }
}

/** The column after the last cell that was written to. */
export function usedCols({ _data }: XtermRow, cols: number): number {
  let x = cols
  while (x > 0 && !(_data[(x - 1) * 3]! & HAS_TEXT)) x--
  return x > 0 && _data[(x - 1) * 3]! >>> WIDTH_SHIFT === 2 ? x + 1 : x
}

/** How many cells of a row count when its line goes on in `next`: all, unless a wide cluster did not fit. */
export function wrappedCols(line: XtermRow, next: XtermRow | undefined, cols: number): number {
  const movedOn = next === undefined || next._data[0]! >>> WIDTH_SHIFT === 2
  return movedOn && usedCols(line, cols) === cols - 1 ? cols - 1 : cols
}

/** Cells that were never written to become spaces, which keep their background only if `fills` is set. */
export function readCells(line: XtermRow, cols: number, emptyCells: 'styled' | 'unstyled'): Span[] {
  const fills = emptyCells === 'styled'
  const data = line._data
  const spans: { text: string; style: Style }[] = []
  let span: (typeof spans)[number] | undefined
  let [lastFg, lastBg] = [0, 0]
  let lastExtended: ExtendedAttributes | undefined
  for (let x = 0; x < cols; x++) {
    const content = data[x * 3]!
    const code = content & HAS_TEXT
    const fg = code || fills ? data[x * 3 + 1]! : 0
    const bg = code || fills ? data[x * 3 + 2]! : 0
    const extended = bg & EXTENDED ? line._extendedAttrs[x] : undefined
    if (!span || fg !== lastFg || bg !== lastBg || extended !== lastExtended) {
      spans.push((span = { text: '', style: styleOf((lastFg = fg), (lastBg = bg), (lastExtended = extended)) }))
    }
    if (content >>> WIDTH_SHIFT === 2 && x + 1 >= cols) break
    span.text += code < 0x300 ? String.fromCharCode(code || 32) : textAt(line, x)
    if (content >>> WIDTH_SHIFT === 2) x++
  }
  return spans
}

/** Fills a blank row. `pen` is only for making extended attributes from. */
export function writeCells(target: XtermRow, line: Line, cols: number, template: ExtendedAttributes): void {
  let x = 0
  for (const { text, style: { fg, bg, attrs = 0, underlineColor, link } = {} } of line) {
    const underline = (attrs & UNDERLINE_MASK) >> UNDERLINE_SHIFT
    const flags = (table: typeof FG_FLAGS | typeof BG_FLAGS): number =>
      table.reduce((sum, [flag, attr]) => (attrs & attr ? sum | flag : sum), 0)
    const extended =
      underline || link
        ? Object.assign(template.clone(), {
            _ext: (underline << 26) | colorWord(underlineColor),
            _urlId: link ?? 0,
          })
        : undefined
    const fgWord = colorWord(fg) | flags(FG_FLAGS) | (underline ? UNDERLINED : 0)
    const bgWord = colorWord(bg) | flags(BG_FLAGS) | (extended ? EXTENDED : 0)
    for (const { text: cluster, width } of clustersOf(text)) {
      const code = cluster.codePointAt(0)!
      const several = cluster.length > (code > 0xffff ? 2 : 1)
      if (x + width > cols) return
      if (several) target._combined[x] = cluster
      for (let part = 0; part < width; part++, x++) {
        target._data[x * 3] = part > 0 ? 0 : (several ? COMBINED : code) | (width << WIDTH_SHIFT)
        target._data[x * 3 + 1] = fgWord
        target._data[x * 3 + 2] = bgWord
        if (extended) target._extendedAttrs[x] = extended
      }
    }
  }
}
