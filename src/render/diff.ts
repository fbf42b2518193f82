/**
 * Compares two frames, and makes the bytes that turn the first into the second on the host (the user's own terminal).
 * It does no I/O. It runs for every frame, so it reads a grid's numbers directly and makes no object for a cell.
 */
import { SOFT_HYPHEN, SPACE } from '../base/character-codes.ts'
import { END_SYNCHRONIZED_UPDATE, HIDE_CURSOR } from '../protocol/host-modes.ts'
import { CSI } from '../text/control-codes.ts'
import { ATTRS, BG, CELL_WORDS, CODE_MASK, FG, HAS_EXTRA, WIDE, WIDE_TAIL, type Grid } from '../text/grid.ts'
import type { Cursor } from '../text/style.ts'
import { toAscii } from './downgrade.ts'
import { FrameWriter, UNKNOWN_POSITION, type HostAbilities } from './frame-writer.ts'
import { writeScroll } from './scroll.ts'

export interface Frame {
  readonly grid: Grid
  /** The cursor is absent when it is hidden. */
  readonly cursor: Cursor | undefined
}

/**
 * What was erased on the host while a frame's text was written: the whole screen, or some rows. Pictures that were
 * there may have to be sent again.
 */
export interface Erased {
  readonly wasCleared: boolean
  readonly erasedRows: readonly number[]
}

const CLEAR_SCREEN = `${CSI}0m${CSI}H${CSI}2J`
const ERASE_TO_END_OF_ROW = `${CSI}K`
const AUTOWRAP_ON = `${CSI}?7h`
const AUTOWRAP_OFF = `${CSI}?7l`
const SHOW_CURSOR = `${CSI}?25h`
const BEGIN_SYNCHRONIZED_UPDATE = `${CSI}?2026h`

const eraseCells = (count: number): string => `${CSI}${count}X`

/** An update of more characters could flicker, so the host is asked to show it all at once, with the cursor hidden. */
const MAX_SMALL_UPDATE_LENGTH = 100
/** No host draws one code point wider than this. */
const MAX_CELLS_PER_CODE_POINT = 2
/**
 * A flag that says that the host shows part of a picture in a cell. It goes in the cell's glyph, the number that holds
 * the code point, in a bit that text/grid.ts does not use.
 */
export const UNDER_PICTURE = 1 << 30

/** Whether every terminal gives this code point the same width as wtx does. */
function hasAgreedWidth(code: number): boolean {
  const isLatinToArmenian = code < 0x590
  if (isLatinToArmenian) return code !== SOFT_HYPHEN
  const isBoxDrawingOrBlock = code >= 0x2500 && code < 0x25a0
  const isHiragana = code >= 0x3041 && code < 0x3097
  const isKatakana = code >= 0x30a1 && code < 0x3100
  const isCjkIdeograph = code >= 0x4e00 && code < 0x9fa6
  const isHangul = code >= 0xac00 && code < 0xd7a4
  return isBoxDrawingOrBlock || isHiragana || isKatakana || isCjkIdeograph || isHangul
}

/** Whether the cell with this index differs between the grids. Without an old grid, every cell counts as changed. */
function hasChanged(oldGrid: Grid | undefined, grid: Grid, index: number): boolean {
  if (!oldGrid) return true
  const oldCells = oldGrid.cells
  const { cells } = grid
  const offset = index * CELL_WORDS
  const hasSameWords =
    oldCells[offset] === cells[offset] &&
    oldCells[offset + FG] === cells[offset + FG] &&
    oldCells[offset + BG] === cells[offset + BG] &&
    oldCells[offset + ATTRS] === cells[offset + ATTRS]
  if (!hasSameWords) return true
  if (!(cells[offset]! & HAS_EXTRA)) return false

  const oldExtra = oldGrid.extras.get(index)
  const extra = grid.extras.get(index)
  return (
    oldExtra?.text !== extra?.text ||
    oldExtra?.link !== extra?.link ||
    oldExtra?.underlineColor !== extra?.underlineColor
  )
}

/** Whether a cell looks the same as an erased one. Its foreground colour does not show, so it does not count. */
function isBlank({ cells }: Grid, index: number): boolean {
  const offset = index * CELL_WORDS
  const glyph = cells[offset]
  // The zeros stand for an empty cell, the default background and no attributes.
  return (glyph === 0 || glyph === SPACE) && cells[offset + BG] === 0 && cells[offset + ATTRS] === 0
}

/** Returns a row's width up to its last cell that is not blank. */
function usedColumns(grid: Grid, y: number): number {
  const rowStart = y * grid.cols
  let used = grid.cols
  while (used > 0 && isBlank(grid, rowStart + used - 1)) used--
  return used
}

/** Writes the changes of one row. Without an old grid, the row must be blank on the host, and all of it is written. */
function writeRow(writer: FrameWriter, oldGrid: Grid | undefined, grid: Grid, y: number): void {
  const { cols, cells } = grid
  const rowStart = y * cols
  const used = usedColumns(grid, y)
  const changedAt = (x: number): boolean => x < used && hasChanged(oldGrid, grid, rowStart + x)
  /** The host may have drawn a character too wide. The cells from there up to this column are then written again. */
  let damagedUntil = 0

  for (let x = 0; x < used; x++) {
    const offset = (rowStart + x) * CELL_WORDS
    const glyph = cells[offset]!
    if (glyph & WIDE_TAIL) continue
    // An unchanged cell under a picture is skipped, since writing it again would erase its part of the picture.
    if (glyph & UNDER_PICTURE && !changedAt(x)) continue
    const width = glyph & WIDE ? 2 : 1
    const mustWrite = x < damagedUntil || changedAt(x) || (width === 2 && changedAt(x + 1))
    if (!mustWrite) {
      // One or two unchanged cells between changes take fewer bytes to write again than to jump over.
      const isShortGap = writer.isAt(x, y) && (changedAt(x + 1) || changedAt(x + 2))
      if (!isShortGap) continue
    }

    const extra = glyph & HAS_EXTRA ? grid.extras.get(rowStart + x) : undefined
    const code = glyph & CODE_MASK || SPACE
    const text = extra?.text ?? String.fromCodePoint(code)
    writer.moveTo(x, y)
    writer.setPen(cells[offset + FG]!, cells[offset + BG]!, cells[offset + ATTRS]!, extra?.underlineColor, extra?.link)
    // Hosts differ in where they leave the cursor after the last column.
    writer.x = x + width < cols ? x + width : UNKNOWN_POSITION

    if (!writer.host.unicode) {
      writer.output += toAscii(text, width)
    } else if (!extra?.text && hasAgreedWidth(code)) {
      writer.output += text
    } else {
      // The host may draw this narrower or wider than wtx expects. So its cells are erased first, and the next
      // cell is placed with a cursor move.
      writer.output += eraseCells(width) + text
      writer.x = UNKNOWN_POSITION
      const codePoints = [...text].length
      damagedUntil = Math.max(damagedUntil, x + codePoints * MAX_CELLS_PER_CODE_POINT)
    }
  }

  if (used === cols) return
  const hasLeftovers = used < damagedUntil || (oldGrid !== undefined && used < usedColumns(oldGrid, y))
  if (hasLeftovers) {
    writer.moveTo(used, y)
    writer.resetPen()
    writer.output += ERASE_TO_END_OF_ROW
  }
}

/** Returns the first column of the character at `x`. That is `x - 1` in the second half of a wide character. */
function clusterStart({ cells, cols }: Grid, x: number, y: number): number {
  return cells[(y * cols + x) * CELL_WORDS]! & WIDE_TAIL ? x - 1 : x
}

/**
 * Tells the host that a row continues the one above, so that it selects and opens a long address as one. There is no
 * sequence for that: the host must wrap by itself, so the two characters around the break are written again.
 */
function writeWrap(writer: FrameWriter, grid: Grid, y: number): void {
  const lastX = clusterStart(grid, grid.cols - 1, y - 1)
  const indexes = [(y - 1) * grid.cols + lastX, y * grid.cols]
  // A character that the host draws at another width would wrap somewhere else.
  const isSafe = (index: number): boolean =>
    !grid.extraAt(index)?.text && hasAgreedWidth(grid.cells[index * CELL_WORDS]! & CODE_MASK)
  const isUnderPicture = (index: number): boolean => (grid.cells[index * CELL_WORDS]! & UNDER_PICTURE) !== 0
  if (!indexes.every(isSafe) || indexes.some(isUnderPicture)) return

  writer.moveTo(lastX, y - 1)
  writer.output += AUTOWRAP_ON
  for (const index of indexes) {
    const offset = index * CELL_WORDS
    const { cells } = grid
    const extra = grid.extraAt(index)
    const text = grid.textAt(index)
    writer.setPen(cells[offset + FG]!, cells[offset + BG]!, cells[offset + ATTRS]!, extra?.underlineColor, extra?.link)
    writer.output += writer.host.unicode ? text : toAscii(text, cells[offset]! & WIDE ? 2 : 1)
  }
  writer.output += AUTOWRAP_OFF
  writer.x = UNKNOWN_POSITION
  writer.y = y
}

/** Whether the host takes this row for the continuation of the one above, although it no longer is. */
function hasStaleWrap(oldGrid: Grid | undefined, grid: Grid, y: number): boolean {
  return Boolean(oldGrid?.wrappedRows[y]) && !grid.wrappedRows[y]
}

/**
 * Writes the rows that may have changed. Most have not, and one comparison of their bytes shows that.
 * Returns the rows that it has erased whole.
 */
function writeChangedRows(writer: FrameWriter, oldGrid: Grid | undefined, grid: Grid): number[] {
  const oldBytes = oldGrid && Buffer.from(oldGrid.cells.buffer)
  const bytes = Buffer.from(grid.cells.buffer)
  const bytesPerRow = grid.cols * CELL_WORDS * Uint32Array.BYTES_PER_ELEMENT
  // Links and characters of several code points are not in those bytes, so their rows are compared cell by cell.
  const rowsWithExtras = new Set<number>()
  for (const index of grid.extras.keys()) rowsWithExtras.add(Math.floor(index / grid.cols))

  const erasedRows: number[] = []
  let wasRowAboveWritten = false
  for (let y = 0; y < grid.rows; y++) {
    const lengthBefore = writer.output.length
    const start = y * bytesPerRow
    const end = start + bytesPerRow
    const hasSameBytes = oldBytes?.compare(bytes, start, end, start, end) === 0
    if (hasStaleWrap(oldGrid, grid, y) || hasStaleWrap(oldGrid, grid, y + 1)) {
      // Erasing a row makes the host forget that the row was part of a wrapped line. Some hosts record a wrap in the
      // upper row and some in the lower, so both rows are erased.
      writer.moveTo(0, y)
      writer.resetPen()
      writer.output += ERASE_TO_END_OF_ROW
      erasedRows.push(y)
      writeRow(writer, undefined, grid, y)
    } else if (!hasSameBytes || rowsWithExtras.has(y)) {
      writeRow(writer, oldGrid, grid, y)
    }

    const wasWritten = writer.output.length > lengthBefore
    // The host is known to have the wrap only if the old value is 1. A scroll leaves 2 where hosts differ on it.
    const hostMayLackWrap = wasWritten || wasRowAboveWritten || oldGrid?.wrappedRows[y] !== 1
    if (grid.wrappedRows[y] && hostMayLackWrap) writeWrap(writer, grid, y)
    wasRowAboveWritten = wasWritten
  }
  return erasedRows
}

/**
 * Returns the bytes for a frame that differs from the shown one only in its cursor and in row `y`, and copies that row
 * into the shown frame's grid. No other row of the new grid is read.
 */
export function diffRow(shown: Frame, { grid, cursor }: Frame, y: number, host: HostAbilities): string {
  const writer = new FrameWriter(host, shown.cursor)
  writeRow(writer, shown.grid, grid, y)
  shown.grid.copyRow(y, grid, y)
  if (writer.output) {
    if (shown.grid.wrappedRows[y]) writeWrap(writer, shown.grid, y)
    if (shown.grid.wrappedRows[y + 1]) writeWrap(writer, shown.grid, y + 1)
  }
  writer.resetPen()
  if (cursor) writer.moveTo(cursor.x, cursor.y)
  return writer.output
}

/**
 * Returns the bytes that show a frame. They clear the screen first if there is no previous frame of the same size.
 * This may change the previous frame's grid, so the caller must not use that frame again.
 * `paintPictures` may be left out if neither frame has pictures.
 */
export function diffFrames(
  previous: Frame | undefined,
  { grid, cursor }: Frame,
  host: HostAbilities,
  paintPictures?: (writer: FrameWriter, erased: Erased) => void,
): string {
  const hasSameSize = previous?.grid.cols === grid.cols && previous.grid.rows === grid.rows
  const oldGrid = hasSameSize ? previous.grid : undefined
  const oldCursor = hasSameSize ? previous.cursor : undefined

  const writer = new FrameWriter(host, oldCursor)
  // The host is asked to scroll only when there are no pictures, since hosts differ in what a scroll does to them.
  if (!oldGrid) writer.output += CLEAR_SCREEN
  else if (!paintPictures) writeScroll(writer, oldGrid, grid)
  const erasedRows = writeChangedRows(writer, oldGrid, grid)
  paintPictures?.(writer, { wasCleared: !oldGrid, erasedRows })
  writer.resetPen()
  const isLarge = writer.output.length > MAX_SMALL_UPDATE_LENGTH

  if (cursor) writer.moveTo(cursor.x, cursor.y)

  let update = writer.output
  const cursorMayBeShowing = !oldGrid || oldCursor !== undefined
  const hidesCursor = cursorMayBeShowing && (isLarge || !cursor)
  if (hidesCursor) update = HIDE_CURSOR + update
  if (cursor && (hidesCursor || !oldCursor)) update += SHOW_CURSOR
  return isLarge ? BEGIN_SYNCHRONIZED_UPDATE + update + END_SYNCHRONIZED_UPDATE : update
}
