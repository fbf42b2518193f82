/** Finds rows that have only moved up or down between two frames, so that the host can scroll them itself. */
import { CSI, ESC, LF } from '../text/control-codes.ts'
import { CELL_WORDS, type Grid } from '../text/grid.ts'
import { UNKNOWN_POSITION, type FrameWriter } from './frame-writer.ts'

/** A scroll takes some twenty bytes, so it must save writing at least this many rows. */
const MIN_SAVED_ROWS = 2
/**
 * On a screen with many equal rows, a row matches at many distances. Only this many are tried, upwards and downwards.
 */
const MAX_DISTANCES_TRIED = 3
/** `Grid.wrappedRows` has 1 for a row that continues the row above. This value means that hosts differ on it. */
const MAYBE_WRAPPED = 2

const REVERSE_INDEX = `${ESC}M`
const RESET_SCROLL_REGION = `${CSI}r`

interface Scroll {
  /** The first and last rows of the region that scrolls. */
  readonly top: number
  readonly bottom: number
  /** How many rows the text moves up by. It is negative for a move down. */
  readonly distance: number
  /** How many fewer rows have to be written after the scroll. */
  readonly savedRows: number
}

/** Says whether row `oldY` of the old grid has the same cells as row `y` of the new one. */
type RowComparison = (oldY: number, y: number) => boolean

function compareRowsOf(oldGrid: Grid, grid: Grid): RowComparison {
  const oldBytes = Buffer.from(oldGrid.cells.buffer)
  const bytes = Buffer.from(grid.cells.buffer)
  const rowBytes = grid.cols * CELL_WORDS * Uint32Array.BYTES_PER_ELEMENT
  return (oldY, y) =>
    oldBytes.compare(bytes, y * rowBytes, (y + 1) * rowBytes, oldY * rowBytes, (oldY + 1) * rowBytes) === 0
}

/** Grows the run of rows that have moved by this distance outwards from row `y`, which is one of them. */
function scrollAround(y: number, distance: number, isChanged: readonly boolean[], isSame: RowComparison): Scroll {
  // `row in isChanged` tests that the row is on the screen.
  const hasMoved = (row: number): boolean =>
    row in isChanged && row + distance in isChanged && isSame(row + distance, row)
  let first = y
  while (hasMoved(first - 1)) first--
  let last = y
  while (hasMoved(last + 1)) last++

  const top = Math.min(first, first + distance)
  const bottom = Math.max(last, last + distance)
  const changedRows = isChanged.slice(top, bottom + 1).filter(Boolean).length
  // The rows that the scroll uncovers have to be written, whether or not they had changed.
  return { top, bottom, distance, savedRows: changedRows - Math.abs(distance) }
}

/** Returns the scroll that saves the most rows among those that it tries, or nothing if none saves enough. */
function findScroll(oldGrid: Grid, grid: Grid): Scroll | undefined {
  const isSame = compareRowsOf(oldGrid, grid)
  const isChanged = Array.from({ length: grid.rows }, (_, y) => !isSame(y, y))
  const changedRows = [...isChanged.keys()].filter((y) => isChanged[y])
  if (changedRows.length <= MIN_SAVED_ROWS) return undefined

  let best: Scroll | undefined
  for (const step of [1, -1]) {
    // Take the second changed row from the top or from the bottom, and look for it in the old grid. The outermost
    // changed row would be a poor choice, since it may be a tab bar that has changed for another reason.
    const y = changedRows.at(step > 0 ? 1 : -2)!
    let triesLeft = MAX_DISTANCES_TRIED
    for (let oldY = y + step; oldY in isChanged && triesLeft > 0; oldY += step) {
      if (!isSame(oldY, y)) continue
      triesLeft--
      const scroll = scrollAround(y, oldY - y, isChanged, isSame)
      if (scroll.savedRows >= MIN_SAVED_ROWS && scroll.savedRows > (best?.savedRows ?? 0)) best = scroll
    }
  }
  return best
}

/** Does to a grid what the host will do to its screen. */
function applyScroll(grid: Grid, { top, bottom, distance }: Scroll): void {
  const { wrappedRows } = grid
  const wrappedBefore = wrappedRows.slice()
  const isInRegion = (y: number): boolean => y >= top && y <= bottom
  for (let count = 0; count <= bottom - top; count++) {
    const y = distance > 0 ? top + count : bottom - count
    if (isInRegion(y + distance)) grid.copyRow(y, grid, y + distance)
    else grid.clearRow(y)
  }

  // Work out which rows the host now takes for continuations. Some hosts record a wrap in the upper of its two rows,
  // and some in the lower. Where the scroll has parted the two rows, the answer therefore depends on the host.
  const wasWrapped = (y: number): boolean => Boolean(wrappedBefore[y])
  for (let y = Math.max(1, top); y <= Math.min(bottom + 1, grid.rows - 1); y++) {
    // This gives where a row was before the scroll, or nothing for a blank row that the scroll has brought in.
    const sourceOf = (row: number): number | undefined => {
      if (!isInRegion(row)) return row
      return isInRegion(row + distance) ? row + distance : undefined
    }
    const upper = sourceOf(y - 1)
    const lower = sourceOf(y)
    const upperRowSaysWrapped = upper !== undefined && wasWrapped(upper + 1)
    const lowerRowSaysWrapped = lower !== undefined && wasWrapped(lower)
    const areStillTogether = upper !== undefined && lower === upper + 1
    if (areStillTogether) wrappedRows[y] = wrappedBefore[lower]!
    else wrappedRows[y] = upperRowSaysWrapped || lowerRowSaysWrapped ? MAYBE_WRAPPED : 0
  }
}

/**
 * Has the host scroll, if that brings it nearer to `grid`, and changes `oldGrid` to match. The writer must be in the
 * default style, since a host may fill the new rows with the present background colour.
 */
export function writeScroll(writer: FrameWriter, oldGrid: Grid, grid: Grid): void {
  const scroll = findScroll(oldGrid, grid)
  if (!scroll) return
  const { top, bottom, distance } = scroll
  // This sets a scroll region, and moves the cursor past its edge, which scrolls on every terminal. The sequences
  // that only scroll (SU and SD) are missing from the Linux console.
  const edge = distance > 0 ? bottom : top
  const steps = distance > 0 ? LF.repeat(distance) : REVERSE_INDEX.repeat(-distance)
  writer.output += `${CSI}${top + 1};${bottom + 1}r${CSI}${edge + 1}H${steps}${RESET_SCROLL_REGION}`
  writer.x = UNKNOWN_POSITION
  writer.y = UNKNOWN_POSITION
  applyScroll(oldGrid, scroll)
}
