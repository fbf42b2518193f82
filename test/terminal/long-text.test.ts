import { expect, test, vi } from 'vitest'
import { collectSlices, joinInSlices } from '../../src/base/slices.ts'
import { Screen } from '../../src/terminal/screen.ts'
import { CellReader } from '../../src/ui/copy/cell-reader.ts'

const ROW_COUNT = 20_000
const numbers = Array.from({ length: ROW_COUNT }, (_, number) => String(number))

function longSnapshot() {
  const screen = new Screen({ cols: 20, rows: 5 }, ROW_COUNT)
  screen.parse(numbers.join('\r\n'))
  return screen.snapshot()
}

/** Runs the work on a clock by which each row takes 0.01 ms, and counts the turns that other work gets meanwhile. */
async function countTurnsDuring(work) {
  let time = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => {
    time += 0.01
    return time
  })
  let turns = 0
  let immediate
  const takeTurn = () => {
    turns++
    immediate = setImmediate(takeTurn)
  }
  immediate = setImmediate(takeTurn)
  const result = await work()
  clearImmediate(immediate)
  clock.mockRestore()
  return { result, turns }
}

test('a long history is captured whole, and other work runs meanwhile', async () => {
  const snapshot = longSnapshot()
  const { result, turns } = await countTurnsDuring(() => collectSlices(snapshot.textFromTop(snapshot.lastRow, {})))
  expect(result.join('')).toBe(`${numbers.join('\n')}\n`)
  expect(turns).toBeGreaterThan(40)
})

test('a long selection is copied whole, and other work runs meanwhile', async () => {
  const snapshot = longSnapshot()
  const range = { start: { x: 0, y: await snapshot.findFirstRow() }, end: { x: Infinity, y: snapshot.lastRow } }
  const { result, turns } = await countTurnsDuring(() => new CellReader(snapshot, '').text(range, {}))
  expect(result).toBe(numbers.join('\n'))
  expect(turns).toBeGreaterThan(40)
})

test('short work does not wait for a turn', async () => {
  const { turns } = await countTurnsDuring(() => collectSlices(joinInSlices(['a', 'b'])))
  expect(turns).toBe(0)
})

test.each([
  [/^17$/m, true],
  [/absent/, false],
])('a search of history for %s gives %s, and other work runs meanwhile', async (pattern, isFound) => {
  const { result, turns } = await countTurnsDuring(() => longSnapshot().searchHistory(pattern, new WeakSet()))
  expect(result).toBe(isFound)
  expect(turns).toBeGreaterThan(0)
})
