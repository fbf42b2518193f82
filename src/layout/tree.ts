/** The tree of splits that divides a tab among its panes. It is a plain value: each change returns a new tree. */

export type Direction = 'left' | 'right' | 'up' | 'down'

/** A split along `cols` puts its two sides next to each other. One along `rows` puts one above the other. */
export type Axis = 'cols' | 'rows'

export interface Split {
  readonly axis: Axis
  /** The first side's share of the space, between 0 and 1. */
  readonly ratio: number
  /** The left or upper side. */
  readonly first: Layout
  /** The right or lower side. */
  readonly second: Layout
}

/** A node of the tree: either a leaf, which is a pane's id, or a split. */
export type Layout = number | Split

/** The layout that holds no pane: one leaf, with an id that no pane has. */
export const EMPTY_LAYOUT = -1

/** The side to take at each split, on the way from the root to a node. */
export type Path = readonly ('first' | 'second')[]

export function isLeaf(layout: Layout): layout is number {
  return typeof layout === 'number'
}

export function axisOf(direction: Direction): Axis {
  return direction === 'left' || direction === 'right' ? 'cols' : 'rows'
}

export function otherAxis(axis: Axis): Axis {
  return axis === 'cols' ? 'rows' : 'cols'
}

/** Whether a direction leads from a split's first side to its second. */
export function isForward(direction: Direction): boolean {
  return direction === 'right' || direction === 'down'
}

/** Returns the panes' ids in reading order: left before right, and top before bottom. */
export function leavesOf(layout: Layout): number[] {
  return isLeaf(layout) ? [layout] : [...leavesOf(layout.first), ...leavesOf(layout.second)]
}

/** Replaces each leaf with what `replace` returns for it. */
export function mapLeaves(layout: Layout, replace: (paneId: number) => Layout): Layout {
  if (isLeaf(layout)) return replace(layout)
  return { ...layout, first: mapLeaves(layout.first, replace), second: mapLeaves(layout.second, replace) }
}

/** Returns the path to a pane, or `undefined` if the tree does not hold it. */
export function pathTo(layout: Layout, paneId: number): Path | undefined {
  if (isLeaf(layout)) return layout === paneId ? [] : undefined
  for (const side of ['first', 'second'] as const) {
    const rest = pathTo(layout[side], paneId)
    if (rest) return [side, ...rest]
  }
  return undefined
}

/** Replaces the split at the end of a path with what `replace` returns for it. A path to a leaf changes nothing. */
export function replaceSplit(layout: Layout, path: Path, replace: (split: Split) => Layout): Layout {
  if (isLeaf(layout)) return layout
  const [side, ...rest] = path
  if (side === undefined) return replace(layout)
  return { ...layout, [side]: replaceSplit(layout[side], rest, replace) }
}

/** Puts a new pane on one side of a whole layout, and gives it `share` (between 0 and 1) of the space. */
export function splitWhole(layout: Layout, newId: number, direction: Direction, share: number): Split {
  const axis = axisOf(direction)
  return isForward(direction)
    ? { axis, ratio: 1 - share, first: layout, second: newId }
    : { axis, ratio: share, first: newId, second: layout }
}

/** Puts a new pane on one side of the target pane, and gives it `share` of the target's space. */
export function splitLeaf(
  layout: Layout,
  targetId: number,
  newId: number,
  direction: Direction,
  share: number,
): Layout {
  return mapLeaves(layout, (paneId) => (paneId === targetId ? splitWhole(targetId, newId, direction, share) : paneId))
}

/** Takes a pane out, and gives its space to the other side of its split. Removing the only pane gives `undefined`. */
export function removeLeaf(layout: Layout, paneId: number): Layout | undefined {
  if (isLeaf(layout)) return layout === paneId ? undefined : layout
  const first = removeLeaf(layout.first, paneId)
  const second = removeLeaf(layout.second, paneId)
  if (first === undefined) return second
  if (second === undefined) return first
  return { ...layout, first, second }
}

/** Puts each of two panes in the other's place. */
export function swapLeaves(layout: Layout, oneId: number, otherId: number): Layout {
  return mapLeaves(layout, (paneId) => {
    if (paneId === oneId) return otherId
    if (paneId === otherId) return oneId
    return paneId
  })
}

/** Changes the split that holds a pane from side by side to stacked, or back. */
export function toggleSplitAxis(layout: Layout, paneId: number): Layout {
  const pathToParent = pathTo(layout, paneId)?.slice(0, -1) ?? []
  return replaceSplit(layout, pathToParent, (parent) => ({ ...parent, axis: otherAxis(parent.axis) }))
}

/** Returns the largest number of panes that lie side by side (for `cols`), or one above another (for `rows`). */
export function countPanesAlong(layout: Layout, axis: Axis): number {
  if (isLeaf(layout)) return 1
  const inFirst = countPanesAlong(layout.first, axis)
  const inSecond = countPanesAlong(layout.second, axis)
  return layout.axis === axis ? inFirst + inSecond : Math.max(inFirst, inSecond)
}

/** Gives panes that lie side by side the same width, and stacked panes the same height. */
export function evenOut(layout: Layout): Layout {
  if (isLeaf(layout)) return layout
  const ratio = countPanesAlong(layout.first, layout.axis) / countPanesAlong(layout, layout.axis)
  return { ...layout, ratio, first: evenOut(layout.first), second: evenOut(layout.second) }
}
