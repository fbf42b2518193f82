import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { catalog } from '../../src/cli/line.ts'
import { PAGES } from '../../src/settings-ui/pages.ts'
import { SettingsEdit } from '../../src/settings/edit.ts'
import { loadSettings } from '../../src/settings/settings.ts'
import { scratch } from '../support/wtx.ts'

/** Follows the labels through the Settings UI's pages, and sets the last row, or with no text resets it. */
function change(before, [title, ...labels], text) {
  const home = scratch()
  const file = `${home}/settings.json`
  writeFileSync(file, typeof before === 'string' ? before : JSON.stringify(before))
  const context = { file, catalog, settings: loadSettings(file, { HOME: home }, catalog) }
  const row = labels.reduce(({ opens }, label) => opens.rows(context).find((each) => each.label === label), {
    opens: PAGES.find((page) => page.title === title),
  })
  const edit = new SettingsEdit(file)
  const remark = text === undefined ? row.reset(edit) : row.set(edit, text)
  edit.save()
  const saved = readFileSync(file, 'utf8')
  return { saved, json: JSON.parse(saved), remark }
}

test.each([
  [{ fontFace: 'Fira', fontSize: 10 }, 'font.size', '14', { font: { face: 'Fira', size: 14 } }],
  [{ unfocusedAppearance: { background: '#111111' } }, 'unfocused background', undefined, {}],
  [{ unfocusedState: { background: '#111111' } }, 'unfocused background', undefined, {}],
  [
    { unfocusedState: { background: '#111111' } },
    'unfocused foreground',
    '#222222',
    { unfocusedState: { background: '#111111', foreground: '#222222' } },
  ],
])('in the profile %j, %s set to %s loses nothing else', (before, label, text, after) => {
  const { json } = change({ profiles: [{ name: 'A', ...before }] }, ['Profiles', 'A', label], text)
  expect(json.profiles).toEqual([{ name: 'A', ...after }])
})

test('of a key that is there twice, the one that counts is changed, and a reset takes both', () => {
  const twice = (size) => `{"profiles": {"defaults": {}}, "profiles": {"defaults": {"historySize": ${size}}}}`
  expect(change(twice(1), ['Profiles', 'Defaults', 'historySize'], '2').saved).toBe(twice(2))
  expect(change('{"initialCols": 50, "initialCols": 60}', ['Startup', 'initialCols']).json).toEqual({})
})

test('new keys leave a command its name, and say what they ran before', () => {
  const named = { name: 'Deploy', command: { action: 'sendInput', input: 'go' } }
  const { json, remark } = change(
    { keybindings: [{ ...named, keys: 'alt+d' }] },
    ['Keys', catalog.title(named.command)],
    'prefix c',
  )
  expect(json.keybindings).toEqual([named, { keys: 'prefix c', command: named.command }])
  expect(remark).toBe('prefix c no longer runs "New tab".')
})
