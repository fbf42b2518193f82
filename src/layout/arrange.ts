/** Works out which cells of a screen each pane and divider of a split tree covers. */
import { clamp, type Rect, type Size } from '../text/geometry.ts'
import {
  axisOf,
  countPanesAlong,
  isForward,
  isLeaf,
  otherAxis,
  pathTo,
  replaceSplit,
  type Axis,
  type Direction,
  type Layout,
  type Path,
  type Split,
} from './tree.ts'

/** A pane needs two columns, so that a wide character fits. */
export const MIN_PANE_SIZE: Size = { cols: 2, rows: 1 }

const DIVIDER_CELLS = 1
/** Unless the user says how far, this many resizes move a divider right across its split. */
const RESIZE_STEPS_PER_SPLIT = 20

/** The line of cells between the two sides of a split. */
export interface Divider {
  readonly rect: Rect
  /** The axis of the split. The divider of a `cols` split is a vertical line. */
  readonly axis: Axis
  /** Where the split is in the tree: the side, `first` or `second`, that is taken at each split above it. */
  readonly path: Path
  /** The cells that the whole split covers. */
  readonly area: Rect
}

/** The panes and dividers tile the screen exactly. On a screen too small for them all, some have no cells. */
export interface Arrangement {
  /** The cells of each pane, by its id. */
  readonly rects: ReadonlyMap<number, Rect>
  /** A split's divider comes before those of the splits inside it. */
  readonly dividers: readonly Divider[]
}

/** Returns a rectangle's first column or row. */
function startOf(rect: Rect, axis: Axis): number {
  return axis === 'cols' ? rect.x : rect.y
}

/** Returns the column or row just past a rectangle. */
function endOf(rect: Rect, axis: Axis): number {
  return startOf(rect, axis) + rect[axis]
}

/** Returns `length` of a rectangle's columns or rows, starting `offset` cells in. */
function sliceRect(rect: Rect, axis: Axis, offset: number, length: number): Rect {
  return axis === 'cols' ? { ...rect, x: rect.x + offset, cols: length } : { ...rect, y: rect.y + offset, rows: length }
}

/** Returns how many columns or rows a layout needs for its smallest panes, and the dividers between them. */
function minLength(layout: Layout, axis: Axis): number {
  const panes = countPanesAlong(layout, axis)
  return panes * MIN_PANE_SIZE[axis] + (panes - 1) * DIVIDER_CELLS
}

/** Whether an area has room for all of a layout's panes, at their smallest. */
export function fitsArea(layout: Layout, area: Size): boolean {
  return minLength(layout, 'cols') <= area.cols && minLength(layout, 'rows') <= area.rows
}

/**
 * Returns how many of the `available` cells a split's first side gets: as near to `wanted` as leaves every pane its
 * smallest size. If there is not room for both sides, the second is the one that goes short.
 */
function firstSideLength({ axis, first, second }: Split, available: number, wanted: number): number {
  const least = Math.min(minLength(first, axis), available)
  const most = available - minLength(second, axis)
  return clamp(Math.round(wanted), least, most)
}

export function arrange(layout: Layout, screen: Rect): Arrangement {
  const rects = new Map<number, Rect>()
  const dividers: Divider[] = []

  function place(node: Layout, area: Rect, path: Path): void {
    if (isLeaf(node)) {
      rects.set(node, area)
      return
    }
    const { axis } = node
    const dividerLength = Math.min(DIVIDER_CELLS, area[axis])
    const available = area[axis] - dividerLength
    const firstLength = firstSideLength(node, available, available * node.ratio)
    const secondLength = available - firstLength
    dividers.push({ rect: sliceRect(area, axis, firstLength, dividerLength), axis, path, area })
    place(node.first, sliceRect(area, axis, 0, firstLength), [...path, 'first'])
    place(node.second, sliceRect(area, axis, firstLength + dividerLength, secondLength), [...path, 'second'])
  }

  place(layout, screen, [])
  return { rects, dividers }
}

/** Moves a divider to a column or row of the screen, or as near to it as the panes' smallest sizes allow. */
export function moveDivider(layout: Layout, { axis, area, path }: Divider, position: number): Layout {
  const available = area[axis] - DIVIDER_CELLS
  // Each side keeps at least one cell, so that the ratio stays strictly between 0 and 1.
  if (available < 2) return layout
  return replaceSplit(layout, path, (split) => {
    const firstLength = firstSideLength(split, available, position - startOf(area, axis))
    return { ...split, ratio: clamp(firstLength, 1, available - 1) / available }
  })
}

/**
 * Resizes a pane, by moving the divider of the innermost split around it that can move in this direction. Without
 * `cells`, it moves by one step of `RESIZE_STEPS_PER_SPLIT`.
 */
export function resizePane(layout: Layout, screen: Rect, paneId: number, direction: Direction, cells?: number): Layout {
  const axis = axisOf(direction)
  const pathToPane = pathTo(layout, paneId) ?? []
  const holdsPane = ({ path }: Divider): boolean => path.every((side, depth) => side === pathToPane[depth])
  const { dividers } = arrange(layout, screen)
  const divider = dividers.findLast((candidate) => candidate.axis === axis && holdsPane(candidate))
  if (!divider) return layout

  const distance = cells ?? Math.max(1, Math.round(divider.area[axis] / RESIZE_STEPS_PER_SPLIT))
  const offset = isForward(direction) ? distance : -distance
  return moveDivider(layout, divider, startOf(divider.rect, axis) + offset)
}

/**
 * Gives a pane this many columns or rows, or as near to that as there is room for. The innermost split along that axis
 * gives way first, and then the ones around it.
 */
export function setPaneLength(layout: Layout, screen: Rect, paneId: number, axis: Axis, cells: number): Layout {
  const pathToPane = pathTo(layout, paneId) ?? []
  let resized = layout
  for (let depth = pathToPane.length - 1; depth >= 0; depth--) {
    const { rects, dividers } = arrange(resized, screen)
    const missingCells = cells - rects.get(paneId)![axis]
    if (missingCells === 0) break
    const isAroundPane = ({ path }: Divider): boolean =>
      path.length === depth && path.every((side, index) => side === pathToPane[index])
    const divider = dividers.find(isAroundPane)!
    if (divider.axis !== axis) continue
    const offset = pathToPane[depth] === 'first' ? missingCells : -missingCells
    resized = moveDivider(resized, divider, startOf(divider.rect, axis) + offset)
  }
  return resized
}

/** Whether `to` lies just across a divider from `from`, in this direction. */
export function adjoins(from: Rect, to: Rect, direction: Direction): boolean {
  const axis = axisOf(direction)
  const gap = isForward(direction) ? startOf(to, axis) - endOf(from, axis) : startOf(from, axis) - endOf(to, axis)
  const across = otherAxis(axis)
  const overlaps = startOf(from, across) < endOf(to, across) && startOf(to, across) < endOf(from, across)
  return gap === DIVIDER_CELLS && overlaps
}
