import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Emulator, readCells } from '../../src/terminal/xterm-internals.ts'
import { fuzzRuns } from '../support/fuzz.ts'

const SIZE = { cols: 7, rows: 3 }
const TEXTS = ['a', 'word', '1', '#', 'x'.repeat(17), 'é', 'e\u0301', '1\ufe0f\u20e3', '漢字', '😀']
const MOVES = [
  '\r',
  '\n',
  '\b',
  '\t',
  '\x1b[2G',
  '\x1b[H',
  '\x1b[3b',
  '\x1b[P',
  '\x1b[@',
  '\x1b[X',
  '\x1b[2;3H',
  '\x1b[K',
  '\x1b[1K',
  '\x1b[',
  '\x1b[99999999999;2H',
]
const MODES = [
  '\x1b[31;44m',
  '\x1b[4:3m',
  '\x1b[4;38;5m',
  '\x1b[48;2;1;2;3;1m',
  '\x1b[m',
  '\x1b[4h',
  '\x1b[4l',
  '\x1b[?7l',
  '\x1b[?7h',
  '\x1b(0',
  '\x1b(B',
]

function stateAfter(reads, { isQuick }) {
  const emulator = new Emulator(SIZE)
  const { _inputHandler: input, _bufferService: service } = emulator.core
  for (const read of reads) (isQuick ? emulator : input).parse(read)
  const { x, y, lines } = service.buffer
  const rows = Array.from({ length: SIZE.rows }, (_, row) => lines.get(row))
  return { x, y, rows: rows.map((row) => [row.isWrapped, readCells(row, SIZE.cols, 'styled')]) }
}

test("quick parsing gives what xterm.js's own does", () => {
  const anyOutput = fc.array(fc.constantFrom(...TEXTS, ...MOVES, ...MODES), { maxLength: 6, size: 'max' })
  fc.assert(
    fc.property(fc.array(anyOutput, { maxLength: 8 }), (fragmentsOfReads) => {
      const output = fragmentsOfReads.map((fragments) => fragments.join(''))
      expect(stateAfter(output, { isQuick: true })).toEqual(stateAfter(output, { isQuick: false }))
    }),
    { numRuns: fuzzRuns(250) },
  )
})

test.each([
  ['plain text', 'abcdef\x1b[3G\x1b[K', 'ab     '],
  ['half of a wide character', 'a漢字\x1b[3G\x1b[K', 'a      '],
  ['nothing, after a full row', 'abcdefg\x1b[K', 'abcdefg'],
])('erasing to the end of a row takes %s', (_, output, text) => {
  const [[, spans]] = stateAfter([output], { isQuick: true }).rows
  expect(spans.map((span) => span.text).join('')).toBe(text)
})
