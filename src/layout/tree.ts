/** The split tree. It is a plain value: each change returns a new tree. */

export type Direction = 'left' | 'right' | 'up' | 'down'

/** `cols` puts two parts side by side; `rows` puts one above the other. */
export type Axis = 'cols' | 'rows'

export interface Split {
  readonly axis: Axis
  /** The first part's share of the space, between 0 and 1. */
  readonly ratio: number
  readonly first: Layout
  readonly second: Layout
}

/** A leaf is a pane's id. */
export type Layout = number | Split

/** The way from the root to a node. */
export type Path = readonly ('first' | 'second')[]

export const isLeaf = (layout: Layout): layout is number => typeof layout === 'number'
export const axisOf = (direction: Direction): Axis => (direction === 'left' || direction === 'right' ? 'cols' : 'rows')
export const isForward = (direction: Direction): boolean => direction === 'right' || direction === 'down'

/** In reading order of the tree: left before right, top before bottom. */
export function leavesOf(layout: Layout): number[] {
  return isLeaf(layout) ? [layout] : [...leavesOf(layout.first), ...leavesOf(layout.second)]
}

export function mapLeaves(layout: Layout, change: (leaf: number) => Layout): Layout {
  if (isLeaf(layout)) return change(layout)
  return { ...layout, first: mapLeaves(layout.first, change), second: mapLeaves(layout.second, change) }
}

export function pathTo(layout: Layout, leaf: number): Path | undefined {
  if (isLeaf(layout)) return layout === leaf ? [] : undefined
  for (const side of ['first', 'second'] as const) {
    const rest = pathTo(layout[side], leaf)
    if (rest) return [side, ...rest]
  }
  return undefined
}

export function changeSplit(layout: Layout, [side, ...rest]: Path, change: (split: Split) => Layout): Layout {
  if (isLeaf(layout)) return layout
  return side ? { ...layout, [side]: changeSplit(layout[side], rest, change) } : change(layout)
}

/** Puts `added` on one side of `target`, with `share` of its space. */
export function split(layout: Layout, target: number, added: number, direction: Direction, share: number): Layout {
  const axis = axisOf(direction)
  const pair: Split = isForward(direction)
    ? { axis, ratio: 1 - share, first: target, second: added }
    : { axis, ratio: share, first: added, second: target }
  return mapLeaves(layout, (leaf) => (leaf === target ? pair : leaf))
}

/** The leaf's sibling takes its space. Removing the only leaf leaves nothing. */
export function remove(layout: Layout, leaf: number): Layout | undefined {
  if (isLeaf(layout)) return layout === leaf ? undefined : layout
  const first = remove(layout.first, leaf)
  const second = remove(layout.second, leaf)
  return first !== undefined && second !== undefined ? { ...layout, first, second } : (first ?? second)
}

export function swap(layout: Layout, one: number, other: number): Layout {
  return mapLeaves(layout, (leaf) => (leaf === one ? other : leaf === other ? one : leaf))
}

/** Turns the split that holds this leaf from side by side to stacked, or back. */
export function turn(layout: Layout, leaf: number): Layout {
  const parent = pathTo(layout, leaf)?.slice(0, -1) ?? []
  return changeSplit(layout, parent, (node) => ({ ...node, axis: node.axis === 'cols' ? 'rows' : 'cols' }))
}

/** How many panes lie along an axis, where there are most. */
export function span(layout: Layout, axis: Axis): number {
  if (isLeaf(layout)) return 1
  const parts = [span(layout.first, axis), span(layout.second, axis)] as const
  return layout.axis === axis ? parts[0] + parts[1] : Math.max(...parts)
}

/** Gives panes in a row the same width, and panes in a column the same height. */
export function evenOut(layout: Layout): Layout {
  if (isLeaf(layout)) return layout
  const ratio = span(layout.first, layout.axis) / span(layout, layout.axis)
  return { ...layout, ratio, first: evenOut(layout.first), second: evenOut(layout.second) }
}
