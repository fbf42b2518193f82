/**
 * Where a floating pane is. A frame here is not a picture of the screen: it is the pane's cells together with its
 * border, and always lies within the tab.
 */
import { clamp, type Point, type Rect } from '../text/geometry.ts'
import { MIN_PANE_SIZE } from './arrange.ts'
import { cellsOf, parseLength, type Length } from './length.ts'

/** How a pane floats. This is saved with the pane, so its keys may not be renamed. */
export interface Floating {
  readonly width: Length
  readonly height: Length
  /** The frame's distance from the tab's left edge. Without it, the frame is centred. */
  readonly left?: Length
  /** The frame's distance from the tab's top edge. Without it, the frame is centred. */
  readonly top?: Length
  readonly borderless?: boolean
  /** Whether the pane fills the tab for now. Its size and position are kept for afterwards. */
  readonly zoomed?: boolean
  /**
   * Whether the pane was opened as a popup. `wtx tmux` does not list or number popups, since tmux does not count them
   * as panes.
   */
  readonly popup?: boolean
  /** Whether this is its session's scratch shell, which one key shows and hides. */
  readonly scratch?: boolean
  /** Whether the pane is out of sight. Its program goes on running. */
  readonly hidden?: boolean
}

/** Whether each length that was read from a file is a number of cells or a percentage such as `80%`. */
export function isUsableFloating({ width, height, left = 0, top = 0 }: Floating): boolean {
  return [width, height, left, top].every((length) => parseLength(length) === length && length !== undefined)
}

export const DEFAULT_FLOATING = { width: '80%', height: '60%' } as const satisfies Floating

/** The edges of a frame that a drag moves. With none, the drag moves the whole frame. */
export type FrameEdge = 'left' | 'right' | 'bottom'

export const borderCellsOf = ({ borderless }: Floating): number => (borderless ? 0 : 1)

/** Returns the cells of the frame. It shrinks and moves as far as it must to fit the tab's area. */
export function frameOf(floating: Floating, area: Rect): Rect {
  if (floating.zoomed) return area
  const borders = 2 * borderCellsOf(floating)
  const cols = Math.min(area.cols, Math.max(cellsOf(floating.width, area.cols), MIN_PANE_SIZE.cols + borders))
  const rows = Math.min(area.rows, Math.max(cellsOf(floating.height, area.rows), MIN_PANE_SIZE.rows + borders))
  return {
    x: area.x + offsetOf(floating.left, cols, area.cols),
    y: area.y + offsetOf(floating.top, rows, area.rows),
    cols,
    rows,
  }
}

/** Returns how many cells from the area's edge the frame starts. With no `distance`, the frame is centred. */
function offsetOf(distance: Length | undefined, frameCells: number, areaCells: number): number {
  const spareCells = areaCells - frameCells
  return distance === undefined ? Math.floor(spareCells / 2) : Math.min(cellsOf(distance, areaCells), spareCells)
}

/** Returns the cells inside the border. */
export function contentRectOf(floating: Floating, area: Rect): Rect {
  const { x, y, cols, rows } = frameOf(floating, area)
  const border = borderCellsOf(floating)
  return { x: x + border, y: y + border, cols: Math.max(0, cols - 2 * border), rows: Math.max(0, rows - 2 * border) }
}

/** Moves the frame by `offset`, as far as the area allows. */
export function moveFrame(floating: Floating, area: Rect, offset: Point): Floating {
  if (floating.zoomed) return floating
  const frame = frameOf(floating, area)
  return {
    ...floating,
    left: clamp(frame.x - area.x + offset.x, 0, area.cols - frame.cols),
    top: clamp(frame.y - area.y + offset.y, 0, area.rows - frame.rows),
  }
}

/** Moves some of the frame's edges by `offset`, and leaves the others where they are. */
export function moveEdges(floating: Floating, area: Rect, edges: readonly FrameEdge[], offset: Point): Floating {
  if (floating.zoomed) return floating
  const frame = frameOf(floating, area)
  // `frameOf` raises a size of 0 to the least that a pane and its border need.
  const smallest = frameOf({ ...floating, width: 0, height: 0 }, area)
  const top = frame.y - area.y
  let left = frame.x - area.x
  let right = left + frame.cols
  let bottom = top + frame.rows
  if (edges.includes('left')) left = clamp(left + offset.x, 0, right - smallest.cols)
  if (edges.includes('right')) right = clamp(right + offset.x, left + smallest.cols, area.cols)
  if (edges.includes('bottom')) bottom = clamp(bottom + offset.y, top + smallest.rows, area.rows)
  return { ...floating, left, top, width: right - left, height: bottom - top }
}

/** Returns the edges that a drag from this cell of the border moves. The top row is for moving the whole frame. */
export function edgesAt(frame: Rect, { x, y }: Point): FrameEdge[] {
  const edges: FrameEdge[] = []
  if (y === frame.y) return edges
  if (x === frame.x) edges.push('left')
  if (x === frame.x + frame.cols - 1) edges.push('right')
  if (y === frame.y + frame.rows - 1) edges.push('bottom')
  return edges
}
