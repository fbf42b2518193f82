/** tmux's five named layouts, as split trees. */
import type { Size } from '../text/geometry.ts'
import { cellsOf, type Length } from './length.ts'
import { otherAxis, type Axis, type Layout } from './tree.ts'

/** The names in the order in which tmux cycles through them, which is also that of its keys `M-1` to `M-5`. */
export const PRESET_NAMES = ['even-horizontal', 'even-vertical', 'main-horizontal', 'main-vertical', 'tiled'] as const
export type PresetName = (typeof PRESET_NAMES)[number]

/** How much of the tab's height or width the first pane takes in a `main-` layout. */
export const DEFAULT_MAIN_SIZE: Length = '60%'

/** One of several layouts that lie side by side, or one above another, and how many columns or rows it gets. */
export interface SizedLayout {
  readonly layout: Layout
  readonly cells: number
}

/** Joins layouts along an axis, with a divider of one cell between each two. */
export function joinAlong(axis: Axis, members: readonly SizedLayout[]): Layout {
  const [last, ...earlier] = members.toReversed()
  let { layout } = last!
  // Each side counts as at least one cell, so that a ratio is strictly between 0 and 1 however small the screen is.
  let joinedCells = Math.max(1, last!.cells)
  for (const member of earlier) {
    const cells = Math.max(1, member.cells)
    layout = { axis, ratio: cells / (cells + joinedCells), first: member.layout, second: layout }
    joinedCells += cells + 1
  }
  return layout
}

/** Joins layouts in equal parts. The cells that are left over go to the last ones, one each. */
function joinEvenly(axis: Axis, layouts: readonly Layout[], size: Size): Layout {
  const availableCells = size[axis] - (layouts.length - 1)
  const members = layouts.map((layout, index) => ({
    layout,
    cells: Math.floor((availableCells + index) / layouts.length),
  }))
  return joinAlong(axis, members)
}

/** Gives the first pane its own side of the tab. The others share the opposite side equally. */
function mainLayout(axis: Axis, [mainId, ...otherIds]: readonly number[], size: Size, mainSize: Length): Layout {
  if (otherIds.length === 0) return mainId!
  const mainCells = cellsOf(mainSize, size[axis])
  return joinAlong(axis, [
    { layout: mainId!, cells: mainCells },
    { layout: joinEvenly(otherAxis(axis), otherIds, size), cells: size[axis] - mainCells - 1 },
  ])
}

/** Makes a grid that has as many rows as columns, or one more. The last row may have fewer, wider panes. */
function tiledLayout(paneIds: readonly number[], size: Size): Layout {
  let panesPerRow = 1
  while (panesPerRow * (panesPerRow + 1) < paneIds.length) panesPerRow++
  const rows: Layout[] = []
  for (let start = 0; start < paneIds.length; start += panesPerRow) {
    rows.push(joinEvenly('cols', paneIds.slice(start, start + panesPerRow), size))
  }
  return joinEvenly('rows', rows, size)
}

/** Arranges panes, which keep their order. `mainSize` is the first pane's height or width in a `main-` layout. */
export function presetLayout(
  name: PresetName,
  paneIds: readonly number[],
  size: Size,
  mainSize: Length = DEFAULT_MAIN_SIZE,
): Layout {
  switch (name) {
    case 'even-horizontal':
      return joinEvenly('cols', paneIds, size)
    case 'even-vertical':
      return joinEvenly('rows', paneIds, size)
    case 'main-horizontal':
      return mainLayout('rows', paneIds, size, mainSize)
    case 'main-vertical':
      return mainLayout('cols', paneIds, size, mainSize)
    case 'tiled':
      return tiledLayout(paneIds, size)
  }
}
