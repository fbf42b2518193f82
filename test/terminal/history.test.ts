import { expect, test } from 'vitest'
import { findMark, findText } from '../../src/ui/history-search.ts'
import { openScreen } from '../support/terminal.ts'

const numbered = (count, text = '') => Array.from({ length: count }, (_, at) => `${at}${text}\r\n`).join('')
const storedBytes = ({ screen }) => screen.history.snapshot().reduce((sum, { bytes }) => sum + bytes.length, 0)

test('history keeps exactly its limit of rows', async () => {
  const terminal = openScreen({ cols: 20, rows: 5 }, 100)
  await terminal.feed(numbered(50_000))
  expect(terminal.text().trimEnd().split('\n')).toEqual(Array.from({ length: 104 }, (_, at) => String(49_896 + at)))
})

test.each([
  ['2,000-character lines', `${'x'.repeat(2000)}\r\n`],
  ['long lines of CJK', `${'漢'.repeat(1000)}\r\n`],
  ['one endless line', 'x'.repeat(2000)],
  ['lines of nothing but colours', `${'\x1b[31m'.repeat(400)}\r\n`],
])('memory levels off under %s', async (_, piece) => {
  const terminal = openScreen({ cols: 80, rows: 24 }, 200)
  for (let round = 0; round < 20; round++) await terminal.feed(piece.repeat(100))
  expect(storedBytes(terminal)).toBeLessThan(700_000)
})

test('long lines come back from a narrow pane unchanged, with their marks and colours', async () => {
  const terminal = openScreen({ cols: 120, rows: 10 })
  for (let line = 0; line < 8; line++) {
    terminal.screen.mark('prompt', line)
    await terminal.feed(`$ ${line}\r\n\x1b[3${line}m${'abcdefghi漢'.repeat(30)}\x1b[m\r\n`)
  }
  const [before, lines] = [terminal.text({ ansi: true }), terminal.text({ join: true })]
  terminal.screen.resize({ cols: 40, rows: 6 })
  expect(terminal.text({ join: true })).toBe(lines)
  const snapshot = terminal.screen.snapshot()
  const mark = await findMark(snapshot, 0, -1, ({ command }) => command === 3)
  expect(snapshot.text(mark.y, mark.y, {})).toBe('$ 3\n')
  terminal.screen.resize({ cols: 120, rows: 10 })
  expect(terminal.text({ ansi: true })).toBe(before)
})

test('a wide character at the last column moves whole to the next row', async () => {
  const terminal = openScreen({ cols: 5, rows: 2 })
  await terminal.feed('abcd漢e')
  expect(terminal.text()).toBe('abcd\n漢e\n')
  expect(terminal.text({ join: true })).toBe('abcd漢e\n')
})

test('what Ctrl+L clears stays in history, and ED 3 clears history', async () => {
  const terminal = openScreen({ cols: 20, rows: 3 })
  await terminal.feed('kept\r\n\x1b[H\x1b[2J$')
  expect(terminal.text()).toBe('kept\n$\n\n\n')
  await terminal.feed('\x1b[3J')
  expect(terminal.text()).toBe('$\n\n\n')
})

test('a cell keeps a bounded number of combining marks', async () => {
  const terminal = openScreen({ cols: 20, rows: 1 })
  await terminal.feed(`a${'\u0301'.repeat(50_000)}b`)
  expect(terminal.text()).toBe(`a${'\u0301'.repeat(31)}b\n`)
})

test('search finds the nearest match either way, across a wrap, and goes round', async () => {
  const terminal = openScreen({ cols: 10, rows: 4 })
  await terminal.feed(`12345678needle\r\n${numbered(30_000)}needle two\r\n${numbered(30_000)}`)
  const snapshot = terminal.screen.snapshot()
  const find = (from, step) => findText(snapshot, /needle/g, from, step, () => true)
  const near = await find({ x: 0, y: 3 }, -1)
  const far = await find(near.start, -1)
  expect(snapshot.text(near.start.y, near.end.y, {})).toBe('needle two\n')
  expect([far.start.x, far.end.x, far.end.y - far.start.y]).toEqual([8, 3, 1])
  expect(await find(far.start, -1)).toEqual(near)
  expect(await find(near.start, 1)).toEqual(far)
})

test('a pattern that would never end is given up', async () => {
  const terminal = openScreen({ cols: 80, rows: 4 })
  await terminal.feed(`${'a'.repeat(60)}!`)
  await expect(findText(terminal.screen.snapshot(), /(a+)+$/g, { x: 0, y: 3 }, -1, () => true)).rejects.toThrow(
    'takes too long',
  )
})
