// What the items of the Settings UI do to the user's file. These tests need no screen.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { catalog } from '../../src/cli/line.ts'
import { PAGES } from '../../src/settings-ui/pages.ts'
import { SettingsEdit } from '../../src/settings/edit.ts'
import { settingsFile } from '../../src/settings/files.ts'
import { load } from './load.ts'

/** Finds an item by the title of a top-level page, and then the label to follow on each page. */
function findItem([pageTitle, ...labels], context) {
  let page = PAGES.find(({ title }) => title === pageTitle)
  let item
  for (const label of labels) {
    item = page.items(context).find((candidate) => candidate.label === label)
    page = item.subpage
  }
  return item
}

/** Lets `change` use an item on a file with these settings, and returns the saved file and the item's remark. */
function changeItem(userSettings, route, change) {
  const settings = load(userSettings)
  const userFile = settingsFile(settings.env)
  const item = findItem(route, { userFile, catalog, settings })

  const edit = new SettingsEdit(userFile)
  const remark = change(item, edit)
  edit.save()

  const text = readFileSync(userFile, 'utf8')
  return { text, json: JSON.parse(text), remark }
}

const setItem = (userSettings, route, text) => changeItem(userSettings, route, (item, edit) => item.set(edit, text))
const resetItem = (userSettings, route) => changeItem(userSettings, route, (item, edit) => item.reset(edit))

describe('on the page of a profile', () => {
  const withProfile = (settings) => ({ profiles: [{ name: 'A', ...settings }] })

  test('setting the font size moves the former font keys into "font"', () => {
    const { json } = setItem(withProfile({ fontFace: 'Fira', fontSize: 10 }), ['Profiles', 'A', 'font.size'], '14')
    expect(json).toEqual(withProfile({ font: { face: 'Fira', size: 14 } }))
  })

  test.each(['unfocusedAppearance', 'unfocusedState'])('resetting the last key of %s removes the object', (key) => {
    const before = withProfile({ [key]: { background: '#111111' } })
    const { json } = resetItem(before, ['Profiles', 'A', 'unfocused background'])
    expect(json).toEqual(withProfile({}))
  })

  test('a new key goes into unfocusedState if the file has that former name', () => {
    const before = withProfile({ unfocusedState: { background: '#111111' } })
    const { json } = setItem(before, ['Profiles', 'A', 'unfocused foreground'], '#222222')
    expect(json).toEqual(withProfile({ unfocusedState: { background: '#111111', foreground: '#222222' } }))
  })
})

describe('when a key is written twice', () => {
  test('a change goes to the last one, which is the one that counts', () => {
    const fileWith = (size) => `{"profiles": {"defaults": {}}, "profiles": {"defaults": {"historySize": ${size}}}}`
    const { text } = setItem(fileWith(1), ['Profiles', 'Defaults', 'historySize'], '2')
    expect(text).toBe(fileWith(2))
  })

  test('a reset removes both', () => {
    const { json } = resetItem('{"initialCols": 50, "initialCols": 60}', ['Startup', 'initialCols'])
    expect(json).toEqual({})
  })
})

describe('giving a named command new keys', () => {
  const deploy = { name: 'Deploy', command: { action: 'sendInput', input: 'go' } }
  const rebind = () =>
    setItem({ keybindings: [{ ...deploy, keys: 'alt+d' }] }, ['Keys', catalog.title(deploy.command)], 'prefix c')

  test('keeps the entry that names it', () => {
    expect(rebind().json.keybindings).toEqual([deploy, { keys: 'prefix c', command: deploy.command }])
  })

  test('says what those keys ran before', () => {
    expect(rebind().remark).toBe('prefix c no longer runs "New tab".')
  })
})

test.each([
  [{ schemes: {} }, ['Colour schemes', 'Campbell', 'red'], '#111111', 'schemes'],
  [{ profiles: { list: {} } }, ['Profiles', 'Default shell', 'tabTitle'], 'x', 'profiles.list'],
  [
    { keybindings: {}, actions: [{ command: 'newTabProfile2', keys: 'f1' }] },
    ['Keys', catalog.title({ action: 'newTab', index: 2 })],
    'f2',
    'keybindings',
  ],
])('a change to %j is refused, and the message names what is no list', (userSettings, route, text, key) => {
  expect(() => setItem(userSettings, route, text)).toThrow(new RegExp(`^"${key}" in .*settings.json should be a list`))
})
