import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Screen } from '../../src/terminal/screen.ts'
import { Emulator, readCells, usedCols, wrappedCols } from '../../src/terminal/xterm-internals.ts'
import { sgrOf, toAnsi } from '../../src/text/ansi.ts'
import { UNDERLINE_MASK } from '../../src/text/style.ts'
import { cutAt, openScreen } from '../support/terminal.ts'

const word = fc.constantFrom(
  'a',
  'word',
  ' ',
  'x'.repeat(37),
  'é',
  'e\u0301',
  '£',
  '漢字',
  '😀',
  '👨‍👩‍👧',
  '⚠️',
  '🇯🇵 ',
  'ж',
)
const sgr = fc
  .constantFrom(
    '',
    '0',
    '1',
    '22',
    '31',
    '39',
    '44',
    '49',
    '01;34',
    '38;5;200',
    '48;2;1;2;3',
    '4',
    '24',
    '7',
    '3;9',
    '38;5',
    '38;7;1;3;4;9',
    '97',
    '21',
  )
  .map((params) => `\x1b[${params}m`)
const simpleLine = fc
  .array(fc.oneof({ weight: 5, arbitrary: word }, sgr, fc.constant('\x1b[K')), { maxLength: 7 })
  .map((parts) => `${parts.join('')}\r\n`)
const flood = fc
  .tuple(
    fc.array(fc.oneof({ weight: 20, arbitrary: simpleLine }, fc.constant('a\tb\t\r\n')), {
      minLength: 1,
      maxLength: 8,
    }),
    fc.integer({ min: 30, max: 300 }),
  )
  .map(([lines, count]) => Array.from({ length: count }, (_, at) => `${at}${lines[at % lines.length]}`).join(''))
const other = fc.constantFrom(
  '\r',
  '\n',
  '\r\n',
  '\b',
  '\t',
  '\x1b[2;4r',
  '\x1b[1;3r',
  '\x1b[r',
  '\x1b[r',
  '\x1b[?1049h',
  '\x1b[?1049l',
  '\x1b[?1049l',
  '\x1b[H',
  '\x1b[3;5H',
  '\x1b[J',
  '\x1b[2K',
  '\x1b[2A',
  '\x1b(0',
  '\x1b(B',
  '\x1b[4h',
  '\x1b[4l',
  `\r\n\x1b[?7l${'cut at the margin\r\n'.repeat(200)}\x1b[?7h`,
  '\x1b]8;;http://a/\x07',
  '\x1b]8;;\x07',
  '\x1b]2;title',
  '\x07',
  '\x1b[4:3m',
  '\x1b[58:5:9m',
  '\x1b[3g',
  '\x1b[',
)
const stream = fc
  .array(fc.oneof({ weight: 2, arbitrary: flood }, other, word, sgr), { maxLength: 12 })
  .map((parts) => parts.join(''))
const size = fc.record({ cols: fc.constantFrom(7, 20, 80), rows: fc.constantFrom(2, 5, 12) })

/** An underline's colour counts only under an underline. */
const shown = (line) =>
  toAnsi(
    line.map(({ text, style }) => ({
      text,
      style: style?.attrs & UNDERLINE_MASK ? style : { ...style, underlineColor: 0 },
    })),
  ).replace(/\x1b\]8;;\x1b\\\x1b\]8;;[^\x1b]+\x1b\\/g, '')

function stateOf(emulator) {
  const { x, y } = emulator.activeBuffer
  return { x, y, pen: sgrOf(emulator.pen) }
}

function rowsOf(snapshot) {
  const first = snapshot.clamp(-Infinity)
  return Array.from({ length: snapshot.last - first + 1 }, (_, at) => snapshot.row(first + at))
}

/** Lines as a reader sees them, whatever rows they are on. */
const joined = (rows) =>
  rows
    .map(({ line, wraps }) => ({ line, wraps }))
    .reduce(
      (lines, { line, wraps }) => {
        lines.at(-1).push(...line)
        return wraps ? lines : [...lines, []]
      },
      [[]],
    )
    .map((line) => shown(line).replace(/ +$/, ''))

test('the fast path gives the screen, cursor, pen and history of a plain emulator', async () => {
  const skip = vi.spyOn(Screen.prototype, 'appendFlood')
  await fc.assert(
    fc.asyncProperty(size, stream, fc.array(fc.nat(), { maxLength: 8 }), async ({ cols, rows }, bytes, cuts) => {
      const fast = openScreen({ cols, rows })
      for (const piece of cutAt(Buffer.from(bytes), cuts)) fast.push(piece)
      await fast.settled()
      fast.dispose()
      const emulator = new Emulator({ cols, rows }, 100_000)
      emulator.parse(bytes)

      const { lines, ybase } = emulator.activeBuffer
      const plain = Array.from({ length: lines.length }, (_, y) => {
        const next = y + 1 < lines.length ? lines.get(y + 1) : undefined
        const wraps = next?.isWrapped ?? false
        const end = wraps ? wrappedCols(lines.get(y), next, cols) : y >= ybase ? cols : usedCols(lines.get(y), cols)
        return { line: readCells(lines.get(y), end, y >= ybase ? 'styled' : 'unstyled'), wraps }
      })
      const snapshot = fast.screen.snapshot()
      expect(stateOf(fast.screen.emulator)).toEqual(stateOf(emulator))
      expect(snapshot.screen.map(({ line }) => shown(line))).toEqual(plain.slice(ybase).map(({ line }) => shown(line)))
      expect(joined(rowsOf(snapshot))).toEqual(joined(plain))
    }),
    { numRuns: 400 },
  )
  expect(skip.mock.calls.length).toBeGreaterThan(50)
})

test('skipping the emulator changes nothing across resizes and marks either', async () => {
  const mark = (screen, at) => screen.mark('prompt', at)
  await fc.assert(
    fc.asyncProperty(size, fc.array(fc.tuple(stream, size), { maxLength: 3 }), async (first, steps) => {
      const fast = openScreen(first)
      const slow = new Screen(first, 100_000)
      for (const [at, [bytes, next]] of steps.entries()) {
        await fast.feed(bytes)
        slow.parse(bytes)
        for (const screen of [fast.screen, slow]) {
          mark(screen, at)
          screen.resize(next)
        }
      }
      fast.dispose()
      const [one, other] = [fast.screen, slow].map((screen) => ({
        ...stateOf(screen.emulator),
        rows: rowsOf(screen.snapshot(true)).map(({ line, marks }) => [shown(line), marks]),
      }))
      expect(one).toEqual(other)
    }),
    { numRuns: 150 },
  )
})

test('output cut at every byte gives the same screen, and broken UTF-8 shows as U+FFFD', async () => {
  const bytes = Buffer.concat([
    Buffer.from('\x1b[1;38;2;1;2;3m漢👨‍👩‍👧⚠️e\u0301\x1b]8;;http://a\x1b\\link\x1b]8;;\x07\r\n🇯🇵'),
    Buffer.from([0xff, 0xe6, 0x41]),
  ])
  const textAfter = async (pieces) => {
    const terminal = openScreen({ cols: 20, rows: 3 })
    for (const piece of pieces) await terminal.feed(piece)
    return terminal.text({ ansi: true })
  }
  const whole = await textAfter([bytes])
  expect(whole).toContain('🇯🇵\ufffd\ufffdA')
  for (let at = 1; at < bytes.length; at++) expect(await textAfter(cutAt(bytes, [at]))).toBe(whole)
})
