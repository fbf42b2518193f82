import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffFrames } from '../../src/render/diff.ts'
import { EchoDrawer } from '../../src/render/echo.ts'
import { Screen } from '../../src/terminal/screen.ts'
import { toAnsi } from '../../src/text/ansi.ts'
import { Grid } from '../../src/text/grid.ts'
import { Surface } from '../../src/text/surface.ts'
import { fuzzRuns } from '../support/fuzz.ts'

const SIZE = { cols: 12, rows: 4 }
const HOST = { depth: 'rgb', unicode: true, isBasic: false, styledUnderlines: true, colors: {} }
const DISABLE_AUTOWRAP = '\x1b[?7l'

/** One pane under a bar, and a terminal that is sent its echoes where they will do, and whole frames otherwise. */
function openView() {
  const rect = { x: 0, y: 1, cols: SIZE.cols, rows: SIZE.rows - 1 }
  const screen = new Screen(rect, 0)
  function draw(surface, { onlyCursorRow }) {
    const cursor = screen.draw(surface, onlyCursorRow ? screen.cursor.y : 0)
    surface.markAsProgramOutput()
    return cursor
  }
  const focusedPane = { rect, view: { terminal: { screen }, draw } }
  const viewer = { activeSession: { activeTab: { focusedPane } }, bell: {}, ports: { host: HOST } }
  const echoes = new EchoDrawer(HOST)
  const terminal = new Screen(SIZE, 0)
  terminal.parse(DISABLE_AUTOWRAP)
  let shown

  function compose() {
    const grid = new Grid(SIZE)
    const cursor = draw(new Surface(grid, rect), {})
    return { grid, cursor: cursor && { ...cursor, y: cursor.y + rect.y } }
  }

  /** Returns the echo's bytes, or nothing if it took a whole frame. */
  function print(output) {
    screen.parse(output)
    const echo = shown && echoes.draw(viewer, shown)
    const frame = echo?.frame ?? compose()
    terminal.parse(echo?.text ?? diffFrames(shown, frame, HOST))
    if (!echo) echoes.noteFrame(viewer, { hasPictures: false })
    shown = frame
    return echo?.text
  }
  print('$ ')
  return { print, compose, terminal, echoes, shownGrid: () => shown.grid }
}

test('a typed letter is sent alone, and a new line takes a frame', () => {
  const { print } = openView()
  expect([print('l'), print('\r\n')]).toEqual(['l', undefined])
})

test('an echo takes a frame when a message covers part of its row', () => {
  const { print, shownGrid } = openView()
  new Surface(shownGrid()).write(8, 1, 'note')
  expect(print('l')).toBeUndefined()
})

test('an echo takes a frame when something else has changed too', () => {
  const { print, echoes } = openView()
  echoes.awaitFrame()
  expect(print('l')).toBeUndefined()
})

test('echoes leave the terminal as whole frames would', () => {
  const edits = ['a', 'word', '漢', 'é', '\b', '\r', '\x1b[K', '\x1b[P', '\x1b[2@', '\x1b[C', '\x1b[1;44m', '\x1b[m']
  const others = ['\r\n', '\x1b[A', '\x1b[', '\x1b[J', '\x1b[?25l', '\x1b[?25h']
  const appearanceOf = ({ grid, cursor }) => ({
    rows: Array.from({ length: SIZE.rows }, (_, y) => toAnsi(grid.lineAt(y))),
    wraps: grid.wrappedRows,
    cursor,
  })
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...edits, ...others), { maxLength: 40, size: 'max' }), (outputs) => {
      const { print, compose, terminal } = openView()
      for (const output of outputs) print(output)
      const grid = new Grid(SIZE)
      const cursor = terminal.draw(new Surface(grid))
      expect(appearanceOf({ grid, cursor })).toEqual(appearanceOf(compose()))
    }),
    { numRuns: fuzzRuns(50) },
  )
})
