import fc from 'fast-check'
import { expect, test } from 'vitest'
import { arrange, resizePane } from '../../src/layout/arrange.ts'
import { evenOut, leavesOf, removeLeaf, splitLeaf, swapLeaves, toggleSplitAxis } from '../../src/layout/tree.ts'

const FIRST_PANE_ID = 0
const MAX_RESIZE_CELLS = 20

/** A random change to a layout. Splits are the most likely, so that layouts grow. */
const anyEdit = fc.record({
  kind: fc.constantFrom('split', 'split', 'split', 'remove', 'swap', 'turn', 'resize', 'evenOut'),
  paneChoice: fc.nat(),
  otherPaneChoice: fc.nat(),
  direction: fc.constantFrom('left', 'right', 'up', 'down'),
  share: fc.double({ min: 0.01, max: 0.99, noNaN: true }),
  cells: fc.integer({ min: 1, max: MAX_RESIZE_CELLS }),
})
const anyEdits = fc.array(anyEdit, { maxLength: 30 })
const anyScreen = fc.record({
  x: fc.constant(0),
  y: fc.constant(0),
  cols: fc.integer({ min: 1, max: 90 }),
  rows: fc.integer({ min: 1, max: 40 }),
})

function applyEdit(layout, edit, screen, newPaneId) {
  const paneIds = leavesOf(layout)
  const paneId = paneIds[edit.paneChoice % paneIds.length]
  const otherPaneId = paneIds[edit.otherPaneChoice % paneIds.length]
  switch (edit.kind) {
    case 'split':
      return splitLeaf(layout, paneId, newPaneId, edit.direction, edit.share)
    case 'remove':
      return removeLeaf(layout, paneId) ?? layout
    case 'swap':
      return swapLeaves(layout, paneId, otherPaneId)
    case 'turn':
      return toggleSplitAxis(layout, paneId)
    case 'resize':
      return resizePane(layout, screen, paneId, edit.direction, edit.cells)
    case 'evenOut':
      return evenOut(layout)
  }
}

/** The layout that these edits make of a single pane. */
function layoutAfter(edits, screen) {
  return edits.reduce((layout, edit, index) => applyEdit(layout, edit, screen, index + 1), FIRST_PANE_ID)
}

/** Every cell of these rectangles as `x,y`, sorted. A cell that two of them cover is listed twice. */
function cellsOf(rects) {
  const cells = []
  for (const rect of rects) {
    for (let y = rect.y; y < rect.y + rect.rows; y++) {
      for (let x = rect.x; x < rect.x + rect.cols; x++) cells.push(`${x},${y}`)
    }
  }
  return cells.sort()
}

test('panes and dividers always tile the screen', () => {
  fc.assert(
    fc.property(anyEdits, anyScreen, (edits, screen) => {
      const { rects, dividers } = arrange(layoutAfter(edits, screen), screen)
      const dividerRects = dividers.map(({ rect }) => rect)
      expect(cellsOf([...rects.values(), ...dividerRects])).toEqual(cellsOf([screen]))
    }),
  )
})

test('every pane gets a rectangle, however small the screen', () => {
  fc.assert(
    fc.property(anyEdits, anyScreen, (edits, screen) => {
      const layout = layoutAfter(edits, screen)
      const { rects } = arrange(layout, screen)
      expect([...rects.keys()].sort()).toEqual(leavesOf(layout).sort())
    }),
  )
})

test('evening out gives three panes in a row the same width', () => {
  const twoPanes = splitLeaf(FIRST_PANE_ID, FIRST_PANE_ID, 1, 'right', 0.8)
  const threePanes = splitLeaf(twoPanes, 1, 2, 'right', 0.1)
  const { rects } = arrange(evenOut(threePanes), { x: 0, y: 0, cols: 62, rows: 5 })
  const widths = Array.from(rects.values(), ({ cols }) => cols)
  expect(widths).toEqual([20, 20, 20])
})
