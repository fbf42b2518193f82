import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { OutputRecorder } from '../../../src/notebook/run/output-recorder.ts'
import { linesToType, MAX_TYPED_LINE_BYTES } from '../../../src/notebook/run/pane/posix-typing.ts'

function textOf(...chunks) {
  const recorder = new OutputRecorder()
  for (const chunk of chunks) recorder.record(Buffer.from(chunk))
  return recorder.toOutput(20).text()
}

test('colours and links are dropped', async () => {
  expect(await textOf('\x1b[31mred\x1b[m \x1b]8;;https://a.test\x07link\x1b]8;;\x07\r\n')).toBe('red link\n')
})

test('a progress bar leaves only its last state', async () => {
  expect(await textOf('10%\r50%\r', 'done\r\nnext\r\n\x1b[Alast\r\n')).toBe('done\nlast\n')
})

test('a long line stays one line', async () => {
  expect(await textOf(`a\b${'x'.repeat(50)}\r\n`)).toBe(`${'x'.repeat(50)}\n`)
})

test('past 256 KB, the start and the end are kept', async () => {
  const lines = Array.from({ length: 300_000 }, (_, index) => `${index}\r\n`)
  const text = await textOf(lines.join(''))
  expect(text).toMatch(/^0\n1\n[^]*left out[^]*\n299999\n$/)
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(256 * 1024)
})

test('any text reaches a POSIX shell unchanged, in short lines of plain ASCII', () => {
  const character = fc.constantFrom('\t', '\n', "'", '"', '\\', '!', '$', '%', 'é', '日', ' ', '0', 'x'.repeat(400))
  fc.assert(
    fc.property(fc.string({ unit: character, maxLength: 30 }), (body) => {
      const lines = linesToType(`cat <<'END'\n${body}\nEND`, { expandsHistory: true })
      expect(lines.filter((line) => line.length > MAX_TYPED_LINE_BYTES || /[^ -~]|!/.test(line))).toEqual([])
      expect(execFileSync('sh', { input: lines.join('\n'), encoding: 'utf8' })).toBe(`${body}\n`)
    }),
    { numRuns: 30 },
  )
})
