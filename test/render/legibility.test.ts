import { expect, test } from 'vitest'
import { Host } from '../../src/render/host.ts'
import { makeLegible } from '../../src/render/legibility.ts'
import { FG, Grid } from '../../src/text/grid.ts'
import { ansi, BOLD, DEFAULT_COLOR, INVERSE, paletteColor } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'

test.each([
  ['bold cyan text loses its colour', { fg: ansi.cyan, attrs: BOLD }, DEFAULT_COLOR],
  ['inverse yellow text loses its colour', { fg: ansi.yellow, attrs: INVERSE }, DEFAULT_COLOR],
  ['text with both colours keeps them', { fg: ansi.brightWhite, bg: ansi.red }, ansi.brightWhite],
  ['text on a yellow background becomes black', { bg: ansi.yellow }, ansi.black],
  ["a colour from the user's settings stays", { fg: paletteColor(200) }, paletteColor(200)],
])('on a host whose background is not known, %s', (_, style, expected) => {
  const grid = new Grid({ cols: 1, rows: 1 })
  new Surface(grid).write(0, 0, 'x', style)
  makeLegible(grid, new Host({ TERM: 'vt100' }))
  expect(grid.cells[FG]).toBe(expected)
})
