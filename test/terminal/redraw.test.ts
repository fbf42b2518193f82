/** Making a program draw again after a crash. */
import { expect, onTestFinished, test, vi } from 'vitest'
import { RedrawRequest } from '../../src/terminal/handover/redraw.ts'

function requestRedraw({ isAlternate }) {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const widths = []
  const request = new RedrawRequest({ resize: ({ cols }) => widths.push(cols) }, { cols: 80, rows: 24, isAlternate })
  return { request, widths }
}

// Each try makes the pty one column narrower, and then gives it its true width again.
test.each([
  ['a shell is asked once', false, [79, 80]],
  ['a full-screen program that stays silent is asked three times', true, [79, 80, 79, 80, 79, 80]],
])('%s', (_name, isAlternate, expected) => {
  const { widths } = requestRedraw({ isAlternate })
  vi.runAllTimers()
  expect(widths).toEqual(expected)
})

test('a program that draws at its true size is not asked again', () => {
  const { request, widths } = requestRedraw({ isAlternate: true })
  vi.advanceTimersToNextTimer()
  request.noteOutput()
  vi.runAllTimers()
  expect(widths).toEqual([79, 80])
})
