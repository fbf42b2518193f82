import { expect, it } from 'vitest'
import { arrange, setPaneLength } from '../../src/layout/arrange.ts'
import { presetLayout } from '../../src/layout/presets.ts'

const AREA = { x: 0, y: 0, cols: 100, rows: 30 }

const sizesIn = (layout) =>
  [...arrange(layout, AREA).rects.values()].map(({ cols, rows }) => `${cols}x${rows}`).join(' ')

it.each([
  ['even-horizontal', 3, '32x30 33x30 33x30'],
  ['even-vertical', 3, '100x9 100x9 100x10'],
  ['main-horizontal', 3, '100x18 49x11 50x11'],
  ['main-vertical', 3, '60x30 39x14 39x15'],
  ['tiled', 3, '49x14 50x14 100x15'],
  ['tiled', 5, '49x9 50x9 49x9 50x9 100x10'],
  ['main-vertical', 1, '100x30'],
])('arranges %s with %i panes', (name, count, sizes) => {
  expect(sizesIn(presetLayout(name, [...Array(count).keys()], AREA))).toBe(sizes)
})

it.each([0, 1, 2])('gives pane %i of a row the width that is asked for', (paneId) => {
  const layout = setPaneLength(presetLayout('even-horizontal', [0, 1, 2], AREA), AREA, paneId, 'cols', 20)
  expect(arrange(layout, AREA).rects.get(paneId).cols).toBe(20)
})
