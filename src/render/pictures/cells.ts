/**
 * Finds the cells of a frame that hold a tile, and rewrites them as what the host terminal can be sent. A tile is the
 * part of a picture that one cell shows, and a cell stores it as a link's address (see images/tiles.ts).
 */
import { SPACE } from '../../base/character-codes.ts'
import { OPAQUE, PIXEL_BYTES } from '../../images/pixel-format.ts'
import { findPlacement, type Placement } from '../../images/placements.ts'
import { isTileLink, parseTileLink } from '../../images/tiles.ts'
import { ATTRS, BG, CELL_WORDS, EMPTY_GLYPH, FG, HAS_EXTRA, WIDE, type CellExtra, type Grid } from '../../text/grid.ts'
import { fromChannels } from '../../text/palette.ts'
import { channelsOf, DEFAULT_COLOR, DIM, isRgb, textOf, type Color } from '../../text/style.ts'
import { wrap } from '../../text/wrap.ts'
import { UNDER_PICTURE } from '../diff.ts'

/** With this flag in its glyph, a blank cell does not count as blank, so diff.ts writes a space instead of erasing. */
const WRITTEN_OUT = 1 << 29
const UPPER_HALF_BLOCK = 0x2580
const LOWER_HALF_BLOCK = 0x2584
/** A half block that is less opaque than this is left out, so that the cell's own background shows. */
const MIN_ALPHA = 16

/** A tile with its placement, which is one showing of a picture. `col` and `row` count from the picture's corner. */
export interface PlacedTile {
  readonly link: string
  readonly placement: Placement
  readonly col: number
  readonly row: number
}

export type TilesByIndex = ReadonlyMap<number, PlacedTile>

function placeTile(link: string): PlacedTile | undefined {
  const tile = parseTileLink(link)
  const placement = tile && findPlacement(tile.id)
  if (!placement || tile.col >= placement.layout.cols || tile.row >= placement.layout.rows) return undefined
  return { link, placement, col: tile.col, row: tile.row }
}

/**
 * Returns the grid's tiles by cell index, and takes their addresses out of it, even of those whose picture has gone.
 * `earlier` holds the tiles of the frame before. Most have not changed, and their addresses are not parsed again.
 */
export function takeTiles(grid: Grid, earlier?: TilesByIndex): TilesByIndex | undefined {
  if (grid.extras.size === 0) return undefined
  const tiles = new Map<number, PlacedTile>()
  const otherExtras: [number, CellExtra][] = []
  let hasTileLinks = false
  grid.extras.forEach((extra, index) => {
    const offset = index * CELL_WORDS
    const glyph = grid.cells[offset]!
    if (!(glyph & HAS_EXTRA)) return
    const { link } = extra
    const known = earlier?.get(index)
    const isKnown = known !== undefined && known.link === link
    if (!isKnown && !isTileLink(link)) {
      otherExtras.push([index, extra])
      return
    }
    hasTileLinks = true
    // A cell's extra is what does not fit in its words. Without the link, it is needed only if it holds text.
    if (extra.text) otherExtras.push([index, { ...extra, link: undefined }])
    else grid.cells[offset] = glyph & ~HAS_EXTRA
    const tile = isKnown && findPlacement(known.placement.id) ? known : placeTile(link!)
    if (tile && !(glyph & WIDE)) tiles.set(index, tile)
  })
  if (!hasTileLinks) return undefined
  grid.extras.clear()
  for (const [index, extra] of otherExtras) grid.extras.set(index, extra)
  return tiles.size > 0 ? tiles : undefined
}

export const backgroundAt = (grid: Grid, index: number): Color => grid.cells[index * CELL_WORDS + BG]!

function setCell({ cells }: Grid, index: number, glyph: number, fg = DEFAULT_COLOR, attrs = 0): void {
  const offset = index * CELL_WORDS
  cells[offset] = glyph
  cells[offset + FG] = fg
  cells[offset + ATTRS] = attrs
}

export function drawBlank(grid: Grid, index: number): void {
  setCell(grid, index, SPACE)
}

/** Blanks a cell, and marks it as one that the host terminal will cover with a picture in real pixels. */
export function drawUnderPicture(grid: Grid, index: number): void {
  setCell(grid, index, SPACE | UNDER_PICTURE)
}

/** Has a space written in an empty cell. xterm forgets sixel only under text, and draws it again after any erasing. */
export function writeOutIfEmpty({ cells }: Grid, index: number): void {
  const offset = index * CELL_WORDS
  if (cells[offset] === EMPTY_GLYPH || cells[offset] === SPACE) cells[offset] = SPACE | WRITTEN_OUT
}

/** The wrapped message of each placement that could not be decoded, so that it is not wrapped again for every cell. */
const failureMessages = new WeakMap<Placement, { reason: string; rows: string[] }>()

function failureRows(placement: Placement, reason: string): string[] {
  const known = failureMessages.get(placement)
  if (known?.reason === reason) return known.rows
  const text = `[the picture cannot be shown: ${reason}]`.replace(/[^ -~]/g, ' ')
  const rows = wrap([{ text }], placement.layout.cols).map(textOf)
  failureMessages.set(placement, { reason, rows })
  return rows
}

/** Draws a tile's share of the message that stands in for a picture which cannot be decoded. */
export function drawFailure(grid: Grid, index: number, { placement, col, row }: PlacedTile, reason: string): void {
  const code = failureRows(placement, reason)[row]?.codePointAt(col) ?? SPACE
  setCell(grid, index, code, DEFAULT_COLOR, DIM)
}

/** Returns a pixel's colour, blended over `behind`. It is undefined for a pixel that is all but transparent. */
function colorOfPixel(pixels: Uint8Array, pixel: number, behind: Color): Color | undefined {
  const offset = pixel * PIXEL_BYTES
  const alpha = pixels[offset + PIXEL_BYTES - 1]!
  if (alpha < MIN_ALPHA) return undefined
  const mix = (back: number, channel: number): number =>
    Math.round((pixels[offset + channel]! * alpha + back * (OPAQUE - alpha)) / OPAQUE)
  return fromChannels(channelsOf(behind).map(mix))
}

/**
 * Draws a tile as two coloured halves. Without Unicode, the cell has one colour.
 * `pixels` is the picture in RGBA, scaled to one pixel across and two down for each cell.
 */
export function drawHalfBlocks(
  grid: Grid,
  index: number,
  { placement, col, row }: PlacedTile,
  pixels: Uint8Array,
  host: { background: Color; unicode: boolean },
): void {
  const { cols } = placement.layout
  const background = backgroundAt(grid, index)
  const behind = isRgb(background) ? background : host.background
  const upper = colorOfPixel(pixels, 2 * row * cols + col, behind)
  const lower = colorOfPixel(pixels, (2 * row + 1) * cols + col, behind)
  if (upper === lower || !host.unicode) {
    drawBlank(grid, index)
    grid.cells[index * CELL_WORDS + BG] = upper ?? lower ?? background
  } else if (upper === undefined) {
    setCell(grid, index, LOWER_HALF_BLOCK, lower)
  } else {
    setCell(grid, index, UPPER_HALF_BLOCK, upper)
    grid.cells[index * CELL_WORDS + BG] = lower ?? background
  }
}
