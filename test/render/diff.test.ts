import xterm from '@xterm/headless'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffFrames } from '../../src/render/diff.ts'
import { Host } from '../../src/render/host.ts'
import { Screen } from '../../src/terminal/screen.ts'
import { ATTRS, BG, CELL_WORDS, FG, Grid } from '../../src/text/grid.ts'
import { BOLD, INVERSE, paletteColor, rgbColor, UNDERLINE_SHIFT } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'
import { fuzzRuns } from '../support/fuzz.ts'
import { screenOf } from '../support/host.ts'

const SIZE = { cols: 16, rows: 7 }
/** A terminal that can show everything. */
const MODERN_HOST = { depth: 'rgb', unicode: true, isBasic: false, styledUnderlines: true }
const DEFAULT_COLOR = 0
const CURLY_UNDERLINE = 3 << UNDERLINE_SHIFT
/** A wtx client turns this mode off in the user's terminal. */
const DISABLE_AUTOWRAP = '\x1b[?7l'

/** A frame with each of these texts written on it. */
function frameOf(writes, cursor) {
  const grid = new Grid(SIZE)
  for (const { x, y, text, style } of writes) new Surface(grid).write(x, y, text, style)
  return { grid, cursor }
}

/** What can be seen of each cell, as one string for each. A blank cell shows no foreground. */
function visibleCells(grid) {
  return Array.from({ length: SIZE.cols * SIZE.rows }, (_, index) => {
    const words = grid.cells.subarray(index * CELL_WORDS)
    const text = grid.textAt(index)
    const isBlank = text === ' ' && !words[ATTRS]
    const foreground = isBlank ? DEFAULT_COLOR : words[FG]
    return `${text} fg=${foreground} bg=${words[BG]} attrs=${words[ATTRS]} link=${grid.extraAt(index)?.link}`
  })
}

// The plain values are listed twice, to make them more likely.
const anyColor = fc.constantFrom(DEFAULT_COLOR, DEFAULT_COLOR, paletteColor(1), paletteColor(200), rgbColor(0x123456))
const anyStyle = fc.record({
  fg: anyColor,
  bg: anyColor,
  attrs: fc.constantFrom(0, 0, BOLD, INVERSE, CURLY_UNDERLINE),
  link: fc.constantFrom(undefined, undefined, 'http://a/'),
})
const anyPlace = { x: fc.nat(SIZE.cols - 1), y: fc.nat(SIZE.rows - 1) }
const anyText = fc.constantFrom('a', 'hello', '   ', '漢字', '😀', '👨‍👩‍👧x', 'e\u0301', '⚠️', '─┬─', '✓')
/** A change from one frame to the next: more text, on top of the last frame's or on a blank screen. */
const anyChange = fc.record({
  newWrites: fc.array(fc.record({ ...anyPlace, text: anyText, style: anyStyle }), { maxLength: 10 }),
  cursor: fc.option(fc.record(anyPlace), { nil: undefined }),
  startsBlank: fc.boolean(),
})

test('a terminal that is sent the bytes shows each frame', () => {
  fc.assert(
    fc.property(fc.array(anyChange, { minLength: 1, maxLength: 5 }), (changes) => {
      const terminal = new Screen(SIZE, 0)
      terminal.parse(DISABLE_AUTOWRAP)
      let previousFrame
      let writes = []
      for (const { newWrites, cursor, startsBlank } of changes) {
        writes = startsBlank ? newWrites : [...writes, ...newWrites]
        const frame = frameOf(writes, cursor)
        terminal.parse(diffFrames(previousFrame, frame, MODERN_HOST))

        const shownGrid = new Grid(SIZE)
        const shownCursor = terminal.draw(new Surface(shownGrid))
        expect(shownCursor).toEqual(cursor && { ...cursor, shape: 0 })
        expect(visibleCells(shownGrid)).toEqual(visibleCells(frame.grid))
        previousFrame = frame
      }
    }),
    { numRuns: fuzzRuns(125) },
  )
})

/** A frame of a shell's prompt, with the cursor after the text. */
function promptFrame(text) {
  return frameOf([{ x: 0, y: 0, text }], { x: text.length, y: 0 })
}

test('an echoed key costs one byte', () => {
  expect(diffFrames(promptFrame('$ l'), promptFrame('$ ls'), MODERN_HOST)).toBe('s')
})

test('an unchanged frame costs nothing', () => {
  expect(diffFrames(promptFrame('$ l'), promptFrame('$ l'), MODERN_HOST)).toBe('')
})

test.each(['😀😀', '👨‍👩‍👧', '⚠️'])(
  'a terminal that gives %s another width keeps the border in its column',
  async (emoji) => {
    const borderColumn = 4
    const frame = frameOf([
      { x: 0, y: 0, text: emoji },
      { x: borderColumn, y: 0, text: '│x' },
    ])
    // With its own widths, xterm.js gives an emoji one cell, and a family three.
    const terminal = new xterm.Terminal({ ...SIZE, allowProposedApi: true })
    await new Promise((resolve) => terminal.write(diffFrames(undefined, frame, MODERN_HOST), resolve))

    expect(terminal.buffer.active.getLine(0).getCell(borderColumn).getChars()).toBe('│')
    expect(screenOf(terminal)[0]).toMatch(/│x$/)
  },
)

test.each([
  [256, '38;5;196'],
  [16, '91'],
])('a terminal with %s colours gets 24-bit red as SGR %s', (depth, parameters) => {
  const frame = frameOf([{ x: 0, y: 0, text: 'a', style: { fg: rgbColor(0xff0000) } }])
  expect(diffFrames(undefined, frame, { ...MODERN_HOST, depth })).toContain(`\x1b[${parameters}ma`)
})

test('a terminal without UTF-8 gets ASCII of the same width', () => {
  const frame = frameOf([{ x: 0, y: 0, text: '┌─漢│é' }])
  expect(diffFrames(undefined, frame, { ...MODERN_HOST, unicode: false })).toContain('+-??|?')
})

test('a terminal follows a pane that wraps and scrolls, whatever was on its screen before', () => {
  const anyOutput = fc.constantFrom(
    'a',
    'x'.repeat(SIZE.cols),
    '漢字',
    '\r\n',
    '\x1b[H',
    '\x1b[2K',
    '\x1b[41m',
    '\x1b[M',
    '\x1b[L',
    '1\r\n2\r\n3\r\n4',
    '\x1b[2H',
    '\x1b]8;;http://a/\x07b\x1b]8;;\x07',
  )
  const stateOf = (screen) => {
    const grid = new Grid(SIZE)
    const cursor = screen.draw(new Surface(grid))
    return { frame: { grid, cursor }, cells: visibleCells(grid), wraps: [...grid.wrappedRows] }
  }
  fc.assert(
    fc.property(fc.array(fc.array(anyOutput), { maxLength: 8 }), (bursts) => {
      const pane = new Screen(SIZE, 0)
      const terminal = new Screen(SIZE, 0)
      terminal.parse(DISABLE_AUTOWRAP)
      let previousFrame
      for (const burst of bursts) {
        pane.parse(burst.join(''))
        const { frame, cells, wraps } = stateOf(pane)
        terminal.parse(diffFrames(previousFrame, frame, MODERN_HOST))
        expect(stateOf(terminal)).toMatchObject({ cells, wraps })
        previousFrame = frame
      }
    }),
    { numRuns: fuzzRuns(75) },
  )
})

test.each([
  ['XTerm(379)', '\x1b[0;4;38;2;1;2;3ma'],
  ['kitty(0.26.5)', '\x1b[0;4:3;38;2;1;2;3;58:5:1ma'],
])('%s gets a curly underline and 24-bit colour as well as it can show them', (name, bytes) => {
  const host = new Host({ TERM: 'xterm-256color' })
  host.recordReply(`\x1bP>|${name}\x1b\\`)
  const style = { fg: rgbColor(0x010203), attrs: CURLY_UNDERLINE, underlineColor: paletteColor(1) }
  expect(diffFrames(undefined, frameOf([{ x: 0, y: 0, text: 'a', style }]), host)).toContain(bytes)
})

test.each([
  ['up', 'bcdefx', '\x1b[2;7r\x1b[7H\n\x1b[r\x1b[7;1Hx\x1b[1;1H'],
  ['down', 'xyabcd', '\x1b[2;7r\x1b[2H\x1bM\x1bM\x1b[r\x1b[2;1Hx\x1b[3;1Hy\x1b[1;1H'],
])('rows that move %s under a tab bar are sent as a scroll', (_, letters, bytes) => {
  const frameWith = (rows) =>
    frameOf(
      ['bar', ...rows].map((text, y) => ({ x: 0, y, text })),
      { x: 0, y: 0 },
    )
  expect(diffFrames(frameWith('abcdef'), frameWith(letters), MODERN_HOST)).toBe(bytes)
})
