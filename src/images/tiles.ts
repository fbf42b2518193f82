/**
 * A tile is the part of a picture that one cell shows. The cell stores its tile in the field for a hyperlink's address,
 * as in `wtx-picture:ID:3:0`. Code that moves, copies, covers or erases cells therefore handles pictures without
 * knowing about them, and a screen with no picture costs nothing more. wtx never sends such an address to the host
 * terminal. In this file, "link" means such an address.
 */
import { toAnsi } from '../text/ansi.ts'
import type { Line, Span } from '../text/style.ts'
import { lineWidth } from '../text/wrap.ts'

export interface Tile {
  /** The id of the placement, which is one picture laid over one rectangle of cells. */
  readonly id: string
  /** The tile's column and row within that rectangle, from 0. */
  readonly col: number
  readonly row: number
  /**
   * How many of the following tiles of this row have no cell of their own, and are folded into this cell. See
   * `foldTiles`.
   */
  readonly folded?: number
  /** How many empty cells before this tile `foldTiles` has left out. */
  readonly indent?: number
}

const TILE_PREFIX = 'wtx-picture:'
/** Matches `wtx-picture:ID:COL:ROW`, with or without `:FOLDED:INDENT` after it. */
const TILE_LINK = /^wtx-picture:([\w-]+):(\d{1,4}):(\d{1,4})(?::(\d{1,4}):(\d{1,4}))?$/

export function isTileLink(link: string | undefined): link is string {
  return link !== undefined && link.startsWith(TILE_PREFIX)
}

export function tileLink({ id, col, row, folded = 0, indent = 0 }: Tile): string {
  const link = `${TILE_PREFIX}${id}:${col}:${row}`
  return folded || indent ? `${link}:${folded}:${indent}` : link
}

export function parseTileLink(link: string | undefined): Tile | undefined {
  const match = isTileLink(link) && TILE_LINK.exec(link)
  if (!match) return undefined
  const [, id, col, row, folded = 0, indent = 0] = match
  return { id: id!, col: Number(col), row: Number(row), folded: Number(folded), indent: Number(indent) }
}

/**
 * Returns the links of `count` tiles of a row, from `first` on. If only `room` cells are free, the tiles that do not
 * fit are folded into the last cell.
 */
export function rowOfLinks(first: Tile, count: number, room: number): string[] {
  const shownCount = Math.min(count, room)
  return Array.from({ length: shownCount }, (_, index) => {
    const folded = index === shownCount - 1 ? count - shownCount : 0
    return tileLink({ id: first.id, col: first.col + index, row: first.row, folded })
  })
}

/** kitty's Unicode placeholder, which a program prints in each cell of a picture, and the marks that number it. */
const PLACEHOLDER = '\u{10eeee}'
const PLACEHOLDER_WITH_MARKS = new RegExp(String.raw`${PLACEHOLDER}\p{Mark}*`, 'gu')

/** Puts a space in the place of each of kitty's Unicode placeholders, for text that is copied or captured. */
export function withoutPlaceholders(line: Line): Line {
  if (!line.some(({ text }) => text.includes(PLACEHOLDER))) return line
  return line.map((span) => ({ ...span, text: span.text.replace(PLACEHOLDER_WITH_MARKS, ' ') }))
}

function withoutTile(span: Span): Span {
  return isTileLink(span.style?.link) ? { ...span, style: { ...span.style, link: undefined } } : span
}

/** Writes a line with escape sequences, for use outside wtx, where a tile's address means nothing. */
export function toAnsiWithoutTiles(line: Line): string {
  return toAnsi(line.map(withoutTile))
}

/** Returns the tile of a span that is one blank cell of a picture, and nothing for any other span. */
function blankTileOf(span: Span | undefined): Tile | undefined {
  return span?.text === ' ' ? parseTileLink(span.style?.link) : undefined
}

function isEmptySpace({ text, style }: Span): boolean {
  return !style?.bg && !style?.attrs && !style?.link && /^ *$/.test(text)
}

/**
 * If a line ends with a row of a picture, this replaces that row, and the empty cells before it, with a single cell.
 * History stores lines in this folded form: it is small, and it does not wrap in a narrower pane, where wrapping would
 * cut the picture into stripes.
 */
export function foldTiles(line: Line): Line {
  const last = blankTileOf(line.at(-1))
  if (!last) return line
  let start = line.length - 1
  let { col } = last
  while (col > 0 && line[start - 1]?.text === ' ') {
    if (line[start - 1]!.style?.link !== tileLink({ id: last.id, col: col - 1, row: last.row })) break
    start--
    col--
  }
  const { style } = line[start]!
  let indent = 0
  while (start > 0 && isEmptySpace(line[start - 1]!)) {
    start--
    indent += line[start]!.text.length
  }
  const link = tileLink({ ...last, col, folded: last.col - col + last.folded!, indent })
  return [...line.slice(0, start), { text: ' ', style: { ...style, link } }]
}

/**
 * Undoes `foldTiles`, as far as a row of `cols` cells has room. The tiles that do not fit stay folded in the last cell.
 */
export function unfoldTiles(line: Line, cols: number): Line {
  const tile = blankTileOf(line.at(-1))
  if (!tile) return line
  const before = line.slice(0, -1)
  const { style } = line.at(-1)!
  const count = tile.folded! + 1
  const room = cols - lineWidth(before)
  const indent = Math.max(0, Math.min(tile.indent!, room - 1))
  if (indent > 0) before.push({ text: ' '.repeat(indent), style: {} })
  return [
    ...before,
    ...rowOfLinks(tile, count, room - indent).map((link) => ({ text: ' ', style: { ...style, link } })),
  ]
}
