import { expect, test } from 'vitest'
import { progressLine } from '../../../src/notebook/view/progress-line.ts'
import { ansi, textOf } from '../../../src/text/style.ts'

test('the bar has a stretch for each command', () => {
  expect(textOf(progressLine(['ok', 'sent', 'running', 'queued'], 12))).toBe('━━━━━━── 2/4')
})

test('one failure among more commands than cells still shows', () => {
  const states = Array(100).fill('ok').with(50, 'failed')
  const line = progressLine(states, 19)
  expect(textOf(line)).toBe('━━━━  99/100 halted')
  expect(line.slice(0, 4).map(({ style }) => style.fg)).toEqual([ansi.green, ansi.green, ansi.red, ansi.green])
})
