import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diff } from '../../src/render/diff.ts'
import { Screen } from '../../src/terminal/screen.ts'
import { Grid } from '../../src/text/grid.ts'
import { BOLD, INVERSE, paletteColor, rgbColor, UNDERLINE } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'
import xterm from '@xterm/headless'
import { screenOf } from '../support/host.ts'

const SIZE = { cols: 16, rows: 4 }
const HOST = { depth: 'rgb', unicode: true, plain: false }
const color = fc.constantFrom(0, 0, paletteColor(1), paletteColor(200), rgbColor(0x123456))
const write = fc.record({
  x: fc.nat(15),
  y: fc.nat(3),
  text: fc.constantFrom('a', 'hello', '   ', '漢字', '😀', '👨‍👩‍👧x', 'e\u0301', '⚠️', '─┬─', '✓'),
  style: fc.record({
    fg: color,
    bg: color,
    attrs: fc.constantFrom(0, 0, BOLD, INVERSE, UNDERLINE * 3),
    link: fc.constantFrom(undefined, undefined, 'http://a/'),
  }),
})

function frameOf(writes, cursor) {
  const grid = new Grid(SIZE)
  for (const { x, y, text, style } of writes) new Surface(grid).write(x, y, text, style)
  return { grid, cursor }
}

/** What can be seen of each cell. A blank one shows no foreground. */
function appearance(grid) {
  return Array.from({ length: SIZE.cols * SIZE.rows }, (_, at) => {
    const [, fg, bg, attrs] = grid.cells.subarray(at * 4, at * 4 + 4)
    const blank = grid.textAt(at) === ' ' && !attrs
    return [grid.textAt(at), blank ? 0 : fg, bg, attrs, grid.extraAt(at)?.link].join()
  })
}

test('replaying the bytes gives the frame', () => {
  const frame = fc.tuple(
    fc.array(write, { maxLength: 10 }),
    fc.option(fc.record({ x: fc.nat(15), y: fc.nat(3), shape: fc.nat(6) }), { nil: undefined }),
    fc.boolean(),
  )
  fc.assert(
    fc.property(fc.array(frame, { minLength: 1, maxLength: 5 }), (frames) => {
      const host = new Screen(SIZE, 0)
      host.parse('\x1b[?7l')
      let [previous, writes] = [undefined, []]
      for (const [more, cursor, afresh] of frames) {
        const next = frameOf((writes = afresh ? more : [...writes, ...more]), cursor)
        host.parse(diff(previous, next, HOST))
        const shown = new Grid(SIZE)
        expect(host.draw(new Surface(shown))).toEqual(cursor && { ...cursor })
        expect(appearance(shown)).toEqual(appearance(next.grid))
        previous = next
      }
    }),
    { numRuns: 500 },
  )
})

test('an echoed key costs one byte, and no change none', () => {
  const at = (text) => frameOf([{ x: 0, y: 0, text }], { x: text.length, y: 0 })
  expect(diff(at('$ l'), at('$ ls'), HOST)).toBe('s')
  expect(diff(at('$ l'), at('$ l'), HOST)).toBe('')
})

test('a host that measures a cluster otherwise still has the border in its column', () => {
  // xterm.js's own widths make an emoji one cell, and a family three.
  const host = new xterm.Terminal({ ...SIZE, allowProposedApi: true })
  const frame = frameOf(
    ['😀😀', '👨‍👩‍👧', '⚠️'].flatMap((text, y) => [
      { x: 0, y, text },
      { x: 4, y, text: '│x' },
    ]),
  )
  host._core._inputHandler.parse(diff(undefined, frame, HOST))
  expect([0, 1, 2].map((y) => host.buffer.active.getLine(y).getCell(4).getChars())).toEqual(['│', '│', '│'])
  expect(screenOf(host)[0]).toMatch(/│x$/)
})

test.each([
  [256, '38;5;196'],
  [16, '91'],
])('with %s colours, 24-bit red is %s', (depth, params) => {
  expect(
    diff(undefined, frameOf([{ x: 0, y: 0, text: 'a', style: { fg: rgbColor(0xff0000) } }]), { ...HOST, depth }),
  ).toContain(`\x1b[${params}ma`)
})

test('without UTF-8 everything is ASCII, and keeps its place', () => {
  expect(diff(undefined, frameOf([{ x: 0, y: 0, text: '┌─漢│é' }]), { ...HOST, unicode: false })).toContain('+-??|?')
})
