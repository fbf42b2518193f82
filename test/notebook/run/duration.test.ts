import { expect, test } from 'vitest'
import { formatDuration } from '../../../src/notebook/run/duration.ts'

test.each([
  [420, '0.4s'],
  [59_940, '59.9s'],
  [59_960, '1m0s'],
  [125_600, '2m5s'],
  [3_599_990, '1h0m'],
])('%i ms are written as %s', (milliseconds, text) => {
  expect(formatDuration(milliseconds)).toBe(text)
})
