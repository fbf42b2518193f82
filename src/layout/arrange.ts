/** Where the split tree's panes and dividers fall on a screen. */
import { clamp, type Rect, type Size } from '../text/geometry.ts'
import {
  axisOf,
  changeSplit,
  isForward,
  isLeaf,
  pathTo,
  span,
  type Axis,
  type Direction,
  type Layout,
  type Path,
  type Split,
} from './tree.ts'

/** Two columns, so that a wide character fits. */
export const SMALLEST_PANE: Size = { cols: 2, rows: 1 }

/** The line of cells between the two parts of a split. */
export interface Divider {
  readonly rect: Rect
  /** The split's: a divider between `cols` is a vertical line. */
  readonly axis: Axis
  readonly path: Path
  /** All that the split covers. */
  readonly area: Rect
}

/** The panes and dividers tile the area exactly. In an area too small for them all, some are empty. */
export interface Arrangement {
  readonly rects: ReadonlyMap<number, Rect>
  readonly dividers: readonly Divider[]
}

const START = { cols: 'x', rows: 'y' } as const

const smallest = (layout: Layout, axis: Axis): number => span(layout, axis) * (SMALLEST_PANE[axis] + 1) - 1

/** The nearest length to `wanted` for the first part that leaves every pane its smallest size. */
function fit({ axis, first, second }: Split, room: number, wanted: number): number {
  const least = Math.min(smallest(first, axis), room)
  return clamp(Math.round(wanted), least, room - smallest(second, axis))
}

export function arrange(layout: Layout, screen: Rect): Arrangement {
  const rects = new Map<number, Rect>()
  const dividers: Divider[] = []
  const place = (node: Layout, area: Rect, path: Path): void => {
    if (isLeaf(node)) {
      rects.set(node, area)
      return
    }
    const { axis } = node
    const part = (offset: number, length: number): Rect => ({
      ...area,
      [START[axis]]: area[START[axis]] + offset,
      [axis]: length,
    })
    const line = Math.min(1, area[axis])
    const room = area[axis] - line
    const first = fit(node, room, room * node.ratio)
    dividers.push({ rect: part(first, line), axis, path, area })
    place(node.first, part(0, first), [...path, 'first'])
    place(node.second, part(first + line, room - first), [...path, 'second'])
  }
  place(layout, screen, [])
  return { rects, dividers }
}

/** Moves a divider to a column or row of the screen, or as near as the panes allow. */
export function moveDivider(layout: Layout, { axis, area, path }: Divider, position: number): Layout {
  const room = area[axis] - 1
  if (room < 2) return layout
  return changeSplit(layout, path, (node) => ({
    ...node,
    ratio: clamp(fit(node, room, position - area[START[axis]]), 1, room - 1) / room,
  }))
}

/** Moves the nearest divider around a pane that can move this way, by `cells` or else a twentieth of its split. */
export function nudge(layout: Layout, screen: Rect, leaf: number, direction: Direction, cells?: number): Layout {
  const axis = axisOf(direction)
  const way = pathTo(layout, leaf) ?? []
  const divider = arrange(layout, screen).dividers.findLast(
    (each) => each.axis === axis && each.path.every((side, depth) => side === way[depth]),
  )
  if (!divider) return layout
  const step = cells ?? Math.max(1, Math.round(divider.area[axis] / 20))
  return moveDivider(layout, divider, divider.rect[START[axis]] + (isForward(direction) ? step : -step))
}

/** Whether `to` lies just across a divider from `from`, in this direction. */
export function adjoins(from: Rect, to: Rect, direction: Direction): boolean {
  const axis = axisOf(direction)
  const across = axis === 'cols' ? 'rows' : 'cols'
  const [before, after] = isForward(direction) ? [from, to] : [to, from]
  const end = (rect: Rect, along: Axis): number => rect[START[along]] + rect[along]
  return (
    end(before, axis) + 1 === after[START[axis]] &&
    from[START[across]] < end(to, across) &&
    to[START[across]] < end(from, across)
  )
}
