/** A flood's simple lines bypass the emulator. These tests compare that fast path with the emulator alone. */
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import type { Row } from '../../src/terminal/rows.ts'
import { Screen } from '../../src/terminal/screen.ts'
import type { Snapshot } from '../../src/terminal/snapshot.ts'
import { Emulator, readCells, usedCols, wrappedCols } from '../../src/terminal/xterm-internals.ts'
import { sgrOf, toAnsi } from '../../src/text/ansi.ts'
import { DEFAULT_COLOR, UNDERLINE_MASK } from '../../src/text/style.ts'
import { fuzzRuns } from '../support/fuzz.ts'
import { cutAt, openScreen } from '../support/terminal.ts'

/** No test here prints this many rows. */
const AMPLE_HISTORY_ROWS = 100_000

const NARROW_WORDS = ['a', 'word', ' ', 'x'.repeat(37), 'é', 'e\u0301', '£', 'ж']
const WIDE_WORDS = ['漢字', '😀', '👨‍👩‍👧', '⚠️', '🇯🇵 ']
const word = fc.constantFrom(...NARROW_WORDS, ...WIDE_WORDS)

const SGR_RESETS = ['', '0']
const SGR_ATTRIBUTES = ['1', '22', '4', '21', '24', '7', '3;9']
const SGR_COLORS = ['31', '39', '44', '49', '97', '01;34', '38;5;200', '48;2;1;2;3']
const SGR_MALFORMED = ['38;5', '38;7;1;3;4;9']
const style = fc
  .constantFrom(...SGR_RESETS, ...SGR_ATTRIBUTES, ...SGR_COLORS, ...SGR_MALFORMED)
  .map((params) => `\x1b[${params}m`)

const ERASE_TO_LINE_END = '\x1b[K'
const simpleLine = fc
  .array(fc.oneof({ weight: 5, arbitrary: word }, style, fc.constant(ERASE_TO_LINE_END)), { maxLength: 7 })
  .map((fragments) => `${fragments.join('')}\r\n`)
const floodLine = fc.oneof({ weight: 20, arbitrary: simpleLine }, fc.constant('a\tb\t\r\n'))

/** A flood repeats a few lines many times, each with its number in front. */
const flood = fc
  .tuple(fc.array(floodLine, { minLength: 1, maxLength: 8 }), fc.integer({ min: 30, max: 300 }))
  .map(([lines, count]) => Array.from({ length: count }, (_, index) => index + lines[index % lines.length]).join(''))

/** Output that only the emulator can deal with. The resets come twice, so that floods often get their chance. */
const EMULATOR_OUTPUT = {
  carriageReturn: '\r',
  lineFeed: '\n',
  lineEnd: '\r\n',
  backspace: '\b',
  tab: '\t',
  innerScrollRegion: '\x1b[2;4r',
  topScrollRegion: '\x1b[1;3r',
  resetScrollRegion: '\x1b[r',
  resetScrollRegionAgain: '\x1b[r',
  enterAlternateScreen: '\x1b[?1049h',
  leaveAlternateScreen: '\x1b[?1049l',
  leaveAlternateScreenAgain: '\x1b[?1049l',
  cursorHome: '\x1b[H',
  moveCursor: '\x1b[3;5H',
  eraseBelow: '\x1b[J',
  eraseLine: '\x1b[2K',
  cursorUp: '\x1b[2A',
  lineDrawingCharset: '\x1b(0',
  asciiCharset: '\x1b(B',
  insertMode: '\x1b[4h',
  replaceMode: '\x1b[4l',
  floodWithoutWrapping: `\r\n\x1b[?7l${'cut at the margin\r\n'.repeat(200)}\x1b[?7h`,
  startLink: '\x1b]8;;http://a/\x07',
  endLink: '\x1b]8;;\x07',
  unfinishedTitle: '\x1b]2;title',
  bell: '\x07',
  curlyUnderline: '\x1b[4:3m',
  underlineColor: '\x1b[58:5:9m',
  clearTabStops: '\x1b[3g',
  unfinishedSequence: '\x1b[',
}
const emulatorOutput = fc.constantFrom(...Object.values(EMULATOR_OUTPUT))

const anyOutput = fc
  .array(fc.oneof({ weight: 2, arbitrary: flood }, emulatorOutput, word, style), { maxLength: 12 })
  .map((fragments) => fragments.join(''))
const anySize = fc.record({ cols: fc.constantFrom(7, 20, 80), rows: fc.constantFrom(2, 5, 12) })

/** Matches the end of a link and then at once the start of one, as between two spans of the same link. */
const LINK_SEAM = /\x1b\]8;;\x1b\\\x1b\]8;;[^\x1b]+\x1b\\/g

/** Writes a line so that two lines which look the same are equal. An underline's colour shows only on an underline. */
function appearanceOf(line) {
  const spans = line.map(({ text, style }) => {
    const isUnderlined = style?.attrs & UNDERLINE_MASK
    return { text, style: isUnderlined ? style : { ...style, underlineColor: DEFAULT_COLOR } }
  })
  return toAnsi(spans).replace(LINK_SEAM, '')
}

function cursorAndPenOf(emulator: Emulator) {
  const { x, y } = emulator.activeBuffer
  return { x, y, pen: sgrOf(emulator.pen) }
}

function allRowsOf(snapshot: Snapshot): Row[] {
  const first = snapshot.clampRow(-Infinity)
  return Array.from({ length: snapshot.lastRow - first + 1 }, (_, index) => snapshot.row(first + index))
}

/** Reads an emulator that keeps its own scrollback. It returns the scrollback's rows, and then the screen's. */
function allRowsOfEmulator(emulator: Emulator): Row[] {
  const { lines } = emulator.activeBuffer
  const { cols, buffer } = emulator.xterm
  const { length, baseY: firstScreenRow } = buffer.active
  return Array.from({ length }, (_, y) => {
    const row = lines.get(y)
    const next = y + 1 < length ? lines.get(y + 1) : undefined
    const isOnScreen = y >= firstScreenRow
    const emptyCells = isOnScreen ? 'styled' : 'unstyled'
    if (next?.isWrapped) return { line: readCells(row, wrappedCols(row, next, cols), emptyCells), wraps: true }
    return { line: readCells(row, isOnScreen ? cols : usedCols(row, cols), emptyCells), wraps: false }
  })
}

/** Returns the lines as a reader sees them, whatever rows they are on. */
function joinWrappedRows(rows) {
  const lines = [[]]
  for (const { line, wraps } of rows) {
    lines.at(-1).push(...line)
    if (!wraps) lines.push([])
  }
  return lines.map((line) => appearanceOf(line).replace(/ +$/, ''))
}

test('the fast path gives the screen, cursor, pen and history of a plain emulator', async () => {
  const appendFlood = vi.spyOn(Screen.prototype, 'appendFlood')
  const anyCuts = fc.array(fc.nat(), { maxLength: 8 })
  await fc.assert(
    fc.asyncProperty(anySize, anyOutput, anyCuts, async (size, output, cuts) => {
      const fast = openScreen(size)
      for (const read of cutAt(Buffer.from(output), cuts)) fast.push(read)
      await fast.drained()
      fast.dispose()
      const snapshot = fast.screen.snapshot()

      const plain = new Emulator(size, AMPLE_HISTORY_ROWS)
      plain.parse(output)
      const plainRows = allRowsOfEmulator(plain)
      const plainScreen = plainRows.slice(plain.xterm.buffer.active.baseY)

      expect(cursorAndPenOf(fast.screen.emulator)).toEqual(cursorAndPenOf(plain))
      expect(snapshot.screen.map(({ line }) => appearanceOf(line))).toEqual(
        plainScreen.map(({ line }) => appearanceOf(line)),
      )
      expect(joinWrappedRows(allRowsOf(snapshot))).toEqual(joinWrappedRows(plainRows))
    }),
    { numRuns: fuzzRuns(60) },
  )
  // The comparison proves nothing unless the fast path was often taken.
  expect(appendFlood.mock.calls.length).toBeGreaterThan(7)
})

test('a line too long to be simple bypasses the emulator too, with the same result', async () => {
  const appendToEndlessLine = vi.spyOn(Screen.prototype, 'appendToEndlessLine')
  const anyStart = fc.array(fc.oneof(emulatorOutput, word, style, simpleLine), { maxLength: 4 })
  const anyLength = fc.integer({ min: 42_000, max: 50_000 })
  await fc.assert(
    fc.asyncProperty(anySize, anyStart, anyLength, simpleLine, async (size, start, length, end) => {
      const output = start.join('') + ''.padEnd(length, 'the quick brown fox ') + end
      const fast = openScreen(size)
      await fast.feed(output)
      fast.dispose()
      const slow = new Screen(size, AMPLE_HISTORY_ROWS)
      slow.parse(output)

      expect(cursorAndPenOf(fast.screen.emulator)).toEqual(cursorAndPenOf(slow.emulator))
      expect(joinWrappedRows(allRowsOf(fast.screen.snapshot()))).toEqual(joinWrappedRows(allRowsOf(slow.snapshot())))
    }),
    { numRuns: fuzzRuns(8) },
  )
  expect(appendToEndlessLine.mock.calls.length).toBeGreaterThan(1)
})

test('the fast path changes nothing across resizes and row markers either', async () => {
  const mainRowsOf = (screen: Screen) =>
    allRowsOf(screen.snapshot(true)).map((row) => ({ text: appearanceOf(row.line), markers: row.markers }))
  const anyRounds = fc.array(fc.record({ output: anyOutput, newSize: anySize }), { maxLength: 3 })
  await fc.assert(
    fc.asyncProperty(anySize, anyRounds, async (firstSize, rounds) => {
      const fast = openScreen(firstSize)
      const slow = new Screen(firstSize, AMPLE_HISTORY_ROWS)
      for (const [index, { output, newSize }] of rounds.entries()) {
        await fast.feed(output)
        slow.parse(output)
        for (const screen of [fast.screen, slow]) {
          screen.addRowMarker('prompt', index)
          screen.resize(newSize)
        }
      }
      fast.dispose()
      expect(cursorAndPenOf(fast.screen.emulator)).toEqual(cursorAndPenOf(slow.emulator))
      expect(mainRowsOf(fast.screen)).toEqual(mainRowsOf(slow))
    }),
    { numRuns: fuzzRuns(25) },
  )
})

describe('output with styles, clusters, a link and broken UTF-8', () => {
  const INVALID_BYTE = 0xff
  const LONE_LEAD_BYTE = 0xe6
  const output = Buffer.concat([
    Buffer.from('\x1b[1;38;2;1;2;3m漢👨‍👩‍👧⚠️e\u0301\x1b]8;;http://a\x1b\\link\x1b]8;;\x07\r\n🇯🇵'),
    Buffer.from([INVALID_BYTE, LONE_LEAD_BYTE]),
    Buffer.from('A'),
  ])

  async function textAfter(reads) {
    const terminal = openScreen({ cols: 20, rows: 3 })
    for (const read of reads) await terminal.feed(read)
    return terminal.text({ ansi: true })
  }

  test('shows each broken byte as U+FFFD', async () => {
    expect(await textAfter([output])).toContain('🇯🇵\ufffd\ufffdA')
  })

  test('gives the same screen wherever it is cut in two', async () => {
    const uncut = await textAfter([output])
    for (let offset = 1; offset < output.length; offset++) {
      expect(await textAfter(cutAt(output, [offset]))).toBe(uncut)
    }
  })
})
