import { expect, test } from 'vitest'
import { parseSave } from '../../src/daemon/saving/save-format.ts'

/** The text of a save whose one pane has these fields. */
function saveWithPane(fields) {
  const pane = { index: 0, type: 'notebook', cwd: '/', ...fields }
  return JSON.stringify({
    version: 1,
    id: 1,
    name: 'work',
    saved: '2025-01-01T00:00:00.000Z',
    size: { cols: 80, rows: 24 },
    tabs: [{ layout: 0, panes: [pane] }],
    recentTabs: [0],
  })
}

const saveWithResult = (state) => saveWithPane({ notebook: { results: [['key', { state }]] } })

test.each(['ok', 'failed', 'sent', 'stopped'])('a notebook result can be saved as %s', (state) => {
  expect(parseSave(saveWithResult(state)).name).toBe('work')
})

test('a result in any other state is damage', () => {
  expect(() => parseSave(saveWithResult('running'))).toThrow('is damaged')
})

test('a history file outside the folder of the save is damage', () => {
  expect(() => parseSave(saveWithPane({ history: '../other.history' }))).toThrow('is damaged')
})

test('a pane that has no place in the layout is damage', () => {
  expect(() => parseSave(saveWithPane({ index: 1 }))).toThrow('is damaged')
})
