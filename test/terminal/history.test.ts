import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { findText } from '../../src/ui/copy/find-text.ts'
import { findRowMarker } from '../../src/ui/copy/row-markers.ts'
import { openScreen } from '../support/terminal.ts'

const UP = -1
const DOWN = 1
/** This is what Ctrl+L makes a shell print. */
const HOME_AND_ERASE_SCREEN = '\x1b[H\x1b[2J'
const ERASE_HISTORY = '\x1b[3J'
const RED = '\x1b[31m'
const ACUTE_ACCENT = '\u0301'

/** Returns the lines "0", "1", "2" and so on, as a program would print them. */
const numberedLines = (count) => Array.from({ length: count }, (_, number) => `${number}\r\n`).join('')

test('history keeps exactly its limit of rows', async () => {
  const terminal = openScreen({ cols: 20, rows: 5 }, 100)
  await terminal.feed(numberedLines(50_000))
  // The screen adds four lines to history's hundred, since its last row holds only the cursor.
  const newest = Array.from({ length: 104 }, (_, index) => String(50_000 - 104 + index))
  expect(terminal.text().trimEnd().split('\n')).toEqual(newest)
})

test.each([
  ['2,000-character lines', `${'x'.repeat(2000)}\r\n`],
  ['long lines of CJK', `${'漢'.repeat(1000)}\r\n`],
  ['one endless line', 'x'.repeat(2000)],
  ['lines of nothing but colours', `${RED.repeat(400)}\r\n`],
])('memory levels off under %s', async (_, output) => {
  const terminal = openScreen({ cols: 80, rows: 24 }, 200)
  for (let round = 0; round < 20; round++) await terminal.feed(output.repeat(100))
  const storedBytes = terminal.screen.history.snapshot().reduce((sum, chunk) => sum + chunk.bytes.length, 0)
  expect(storedBytes).toBeLessThan(700_000)
})

test('history that has been left alone is compressed, and reads the same', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
  const terminal = openScreen({ cols: 20, rows: 5 })
  await terminal.feed(`${RED}漢${numberedLines(30_000)}`)
  const storedBytes = () => terminal.screen.history.snapshot().reduce((sum, chunk) => sum + chunk.stored.length, 0)
  const before = { text: terminal.text({ ansi: true }), bytes: storedBytes() }
  vi.runAllTimers()
  expect(storedBytes()).toBeLessThan(before.bytes * 0.6)
  expect(terminal.text({ ansi: true })).toBe(before.text)
})

describe('long lines in a pane that is made narrow', () => {
  const WIDE = { cols: 120, rows: 10 }
  const NARROW = { cols: 40, rows: 6 }

  /** Opens a wide screen with eight marked prompts, each followed by a long line in a colour of its own. */
  async function openWithLongLines() {
    const terminal = openScreen(WIDE)
    for (let command = 0; command < 8; command++) {
      terminal.screen.addRowMarker('prompt', command)
      await terminal.feed(`$ ${command}\r\n\x1b[3${command}m${'abcdefghi漢'.repeat(30)}\x1b[m\r\n`)
    }
    return terminal
  }

  test('keep their text', async () => {
    const terminal = await openWithLongLines()
    const before = terminal.text({ join: true })
    terminal.screen.resize(NARROW)
    expect(terminal.text({ join: true })).toBe(before)
  })

  test('keep their row markers', async () => {
    const { screen } = await openWithLongLines()
    screen.resize(NARROW)
    const snapshot = screen.snapshot()
    const { y } = await findRowMarker(snapshot, 0, UP, ({ command }) => command === 3)
    expect(snapshot.text(y, y, {})).toBe('$ 3\n')
  })

  test('come back unchanged, with their colours, when it is wide again', async () => {
    const terminal = await openWithLongLines()
    const before = terminal.text({ ansi: true })
    terminal.screen.resize(NARROW)
    terminal.screen.resize(WIDE)
    expect(terminal.text({ ansi: true })).toBe(before)
  })
})

test('a wide character at the last column moves whole to the next row', async () => {
  const terminal = openScreen({ cols: 5, rows: 2 })
  await terminal.feed('abcd漢e')
  expect(terminal.text()).toBe('abcd\n漢e\n')
  expect(terminal.text({ join: true })).toBe('abcd漢e\n')
})

test('what Ctrl+L clears stays in history', async () => {
  const terminal = openScreen({ cols: 20, rows: 3 })
  await terminal.feed(`kept\r\n${HOME_AND_ERASE_SCREEN}$`)
  expect(terminal.text()).toBe('kept\n$\n\n\n')
})

test('a cleared screen stays clear when it grows, even if it was once made shorter', async () => {
  const terminal = openScreen({ cols: 20, rows: 6 })
  await terminal.feed(numberedLines(5))
  terminal.screen.resize({ cols: 20, rows: 2 })
  await terminal.feed(`${HOME_AND_ERASE_SCREEN}$`)
  terminal.screen.resize({ cols: 20, rows: 10 })
  expect(terminal.screen.snapshot().text(0, 9, {}).trimEnd()).toBe('$')
})

test('a program can erase history', async () => {
  const terminal = openScreen({ cols: 20, rows: 3 })
  await terminal.feed(`old\r\n${HOME_AND_ERASE_SCREEN}$`)
  await terminal.feed(ERASE_HISTORY)
  expect(terminal.text()).toBe('$\n\n\n')
})

test('a cell keeps a bounded number of combining characters', async () => {
  const terminal = openScreen({ cols: 20, rows: 1 })
  await terminal.feed(`a${ACUTE_ACCENT.repeat(50_000)}b`)
  expect(terminal.text()).toBe(`a${ACUTE_ACCENT.repeat(31)}b\n`)
})

describe('a search', () => {
  const BOTTOM = { x: 0, y: 3 }
  const isStillWanted = () => true
  const find = (from, direction) => findText(snapshot, /needle/g, from, direction, isStillWanted)
  let snapshot
  let newerMatch
  let olderMatch

  beforeAll(async () => {
    const terminal = openScreen({ cols: 10, rows: 4 })
    await terminal.feed(`12345678needle\r\n${numberedLines(30_000)}needle two\r\n${numberedLines(30_000)}`)
    snapshot = terminal.screen.snapshot()
    newerMatch = await find(BOTTOM, UP)
    olderMatch = await find(newerMatch.start, UP)
  })

  test('finds the nearest match first', () => {
    expect(snapshot.text(newerMatch.start.y, newerMatch.end.y, {})).toBe('needle two\n')
  })

  test('finds a match that wraps onto the next row', () => {
    expect(olderMatch.start.x).toBe(8)
    expect(olderMatch.end).toMatchObject({ x: 3, y: olderMatch.start.y + 1 })
  })

  test('goes round from the top to the bottom', async () => {
    expect(await find(olderMatch.start, UP)).toEqual(newerMatch)
  })

  test('goes round from the bottom to the top', async () => {
    expect(await find(newerMatch.start, DOWN)).toEqual(olderMatch)
  })

  test('gives up on a pattern that would never end', async () => {
    const terminal = openScreen({ cols: 80, rows: 4 })
    await terminal.feed(`${'a'.repeat(60)}!`)
    const search = findText(terminal.screen.snapshot(), /(a+)+$/g, BOTTOM, UP, isStillWanted)
    await expect(search).rejects.toThrow('takes too long')
  })
})
