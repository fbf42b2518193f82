// What the items of the Settings UI do to the user's file. These tests need no screen.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { catalog } from '../../src/cli/line.ts'
import { PAGES } from '../../src/settings-ui/pages.ts'
import { searchPage } from '../../src/settings-ui/search-page.ts'
import { GLOBAL_SETTINGS } from '../../src/settings/definitions.ts'
import { SettingsEdit } from '../../src/settings/edit.ts'
import { settingsFile } from '../../src/settings/files.ts'
import { load } from './load.ts'

/** Finds an item by the title of a top-level page, and then the label or key to follow on each page. */
function findItem([pageTitle, ...labels], context) {
  let page = PAGES.find(({ title }) => title === pageTitle)
  let item
  for (const label of labels) {
    item = page.items(context).find((candidate) => candidate.label === label || candidate.key === label)
    page = item.subpage
  }
  return item
}

/** Lets `change` use an item on a file with these settings, and returns the saved file and the item's remark. */
function changeItem(userSettings, route, change) {
  const context = contextFor(userSettings)
  const { userFile } = context
  const item = findItem(route, context)

  const edit = new SettingsEdit(userFile)
  const remark = change(item, edit)
  edit.save()

  const text = readFileSync(userFile, 'utf8')
  return { text, json: JSON.parse(text), remark }
}

function contextFor(userSettings) {
  const settings = load(userSettings)
  return { userFile: settingsFile(settings.env), catalog, settings }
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
    const { json } = resetItem(before, ['Profiles', 'A', 'Unfocused: background colour'])
    expect(json).toEqual(withProfile({}))
  })

  test('a new key goes into unfocusedState if the file has that former name', () => {
    const before = withProfile({ unfocusedState: { background: '#111111' } })
    const { json } = setItem(before, ['Profiles', 'A', 'Unfocused: text colour'], '#222222')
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
  const rebind = () => setItem({ keybindings: [{ ...deploy, keys: 'alt+d' }] }, ['Keys', 'Deploy'], 'prefix c')

  test('keeps the entry that names it', () => {
    expect(rebind().json.keybindings).toEqual([{ ...deploy, keys: 'prefix c' }])
  })

  test('keeps the id by which it is bound', () => {
    const before = { actions: [{ ...deploy, id: 'U.a' }], keybindings: [{ keys: 'alt+t', id: 'U.a' }] }
    expect(setItem(before, ['Keys', 'Deploy'], 'alt+y').json.keybindings).toEqual([{ keys: 'alt+y', id: 'U.a' }])
  })

  test('binds it by its id if it had no keys', () => {
    const before = { actions: [{ ...deploy, id: 'U.a' }] }
    expect(setItem(before, ['Keys', 'Deploy'], 'alt+y').json.keybindings).toEqual([{ keys: 'alt+y', id: 'U.a' }])
  })

  test('takes those keys from a later entry, which would otherwise win', () => {
    const before = {
      keybindings: [
        { ...deploy, keys: 'alt+d' },
        { keys: 'f6', command: 'newTab' },
      ],
    }
    expect(setItem(before, ['Keys', 'Deploy'], 'f6').json.keybindings).toEqual([{ ...deploy, keys: 'f6' }])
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

test('keys that already ran the same action get no remark', () => {
  const before = { actions: [{ command: 'detach', keys: 'alt+d' }] }
  expect(setItem(before, ['Keys', 'Detach'], 'prefix d').remark).toBeUndefined()
})

test('every global setting has a row', () => {
  const context = contextFor({})
  const keys = PAGES.flatMap((page) => page.items(context)).map(({ key }) => key)
  expect(keys).toEqual(expect.arrayContaining(Object.keys(GLOBAL_SETTINGS)))
})

test("the user's own bindings come first", () => {
  const context = contextFor({ keybindings: [{ keys: 'f6', command: 'closePane' }] })
  const [first] = PAGES.find(({ title }) => title === 'Keys').items(context)
  expect(first.value).toBe('f6')
})

test.each([
  ['history', 'Rows of history'],
  ['historysize', 'Rows of history'],
  ['select copy on', 'Copy on select'],
  ['prefix c new tab', 'New tab'],
])('a search for "%s" finds "%s" from another page', (query, label) => {
  const found = searchPage(PAGES[0], () => query).items(contextFor({}))
  expect(found[0].label).toBe(label)
})

describe('a profile', () => {
  const work = { name: 'Work', commandline: 'sh', opacity: 50 }
  const withReferences = {
    defaultProfile: 'Work',
    profiles: [work],
    newTabMenu: [{ type: 'profile', profile: 'Work' }, { type: 'separator' }],
  }

  test('keeps its GUID when it is renamed', () => {
    const { json } = setItem(withReferences, ['Profiles', 'Work', 'Name'], 'Job')
    expect(load(json).profileNamed('Job').guid).toBe(load(withReferences).profileNamed('Work').guid)
  })

  test('is still the default and in the menu when it is renamed', () => {
    const { json } = setItem(withReferences, ['Profiles', 'Work', 'Name'], 'Job')
    expect(json).toMatchObject({ defaultProfile: 'Job', newTabMenu: [{ profile: 'Job' }, {}] })
  })

  test('cannot take the name of another', () => {
    expect(() => setItem(withReferences, ['Profiles', 'Work', 'Name'], 'Default shell')).toThrow('already')
  })

  test('can take the name that a renamed one had', () => {
    const renamed = setItem(withReferences, ['Profiles', 'Work', 'Name'], 'Job').json
    const { json } = setItem(renamed, ['Profiles', '+ New profile'], 'Work')
    expect(load(json).profileNamed('Work')).toBeDefined()
  })

  test('is duplicated as it is written', () => {
    const { json } = setItem(withReferences, ['Profiles', 'Work', 'Duplicate'], 'Copy')
    expect(json.profiles).toEqual([work, { ...work, name: 'Copy' }])
  })

  test('from a generator is duplicated with its program', () => {
    const { json } = setItem({}, ['Profiles', 'bash', 'Duplicate'], 'Copy')
    expect(json.profiles.list).toMatchObject([{ name: 'Copy', commandline: expect.stringContaining('bash') }])
  })

  test('is deleted with the settings that name it', () => {
    const { json } = setItem(withReferences, ['Profiles', 'Work', 'Delete'], '')
    expect(json).toEqual({ profiles: [], newTabMenu: [{ type: 'separator' }] })
  })

  test('from a generator is hidden when it is deleted', () => {
    const { json } = setItem({}, ['Profiles', 'bash', 'Delete'], '')
    expect(load(json).profileNamed('bash').hidden).toBe(true)
  })
})

describe('a scheme', () => {
  test.each([[['+ New scheme']], [['Campbell', 'Duplicate']]])('from %j has all the colours of Campbell', (route) => {
    const { schemes } = load(setItem({}, ['Colour schemes', ...route], 'Mine').json)
    expect(schemes.get('Mine').palette).toEqual(schemes.get('Campbell').palette)
  })

  test('is deleted with its uses in profiles', () => {
    const before = { schemes: [{ name: 'Mine' }], profiles: [{ name: 'Mine', colorScheme: 'Mine' }] }
    const { json } = setItem(before, ['Colour schemes', 'Mine', 'Delete'], '')
    expect(json).toEqual({ schemes: [], profiles: [{ name: 'Mine' }] })
  })

  test('that is built in loses only the changes to it', () => {
    const profiles = [{ name: 'A', colorScheme: 'Campbell' }]
    const before = { schemes: [{ name: 'Campbell', red: '#111111' }], profiles }
    const { json } = setItem(before, ['Colour schemes', 'Campbell', 'Undo my changes'], '')
    expect(json).toEqual({ schemes: [], profiles })
  })
})

describe('in the new-tab menu', () => {
  const folder = { type: 'folder', name: 'Hosts', entries: [] }
  const separator = { type: 'separator' }

  test('the first addition keeps the default entries', () => {
    const { json } = setItem({}, ['New-tab menu', '+ Folder'], 'Hosts')
    expect(json.newTabMenu).toEqual([{ type: 'remainingProfiles' }, folder])
  })

  test('an entry can be added inside a folder', () => {
    const { json } = setItem({ newTabMenu: [folder] }, ['New-tab menu', 'Hosts', '+ Profile'], 'bash')
    expect(json.newTabMenu[0].entries).toEqual([{ type: 'profile', profile: 'bash' }])
  })

  test('an entry can be moved', () => {
    const moveUp = (item, edit) => item.moveUp(edit)
    const { json } = changeItem({ newTabMenu: [separator, folder] }, ['New-tab menu', 'Hosts'], moveUp)
    expect(json.newTabMenu).toEqual([folder, separator])
  })

  test('an entry can be removed', () => {
    expect(resetItem({ newTabMenu: [separator, folder] }, ['New-tab menu', 'Hosts']).json.newTabMenu).toEqual([
      separator,
    ])
  })
})

test('a binding of a bare letter gets a warning', () => {
  const { warnings } = load({ keybindings: [{ keys: 't', command: 'newTab' }] })
  expect(warnings).toEqual([expect.stringContaining('"prefix t" would not')])
})

test('only the row of a binding that records keys says so, which one for copy mode does not', () => {
  const command = { action: 'copyModeCommand', name: 'start-of-line' }
  const context = contextFor({ keybindings: [{ keys: 'H', mode: 'copy', command }] })
  const copyModeItem = findItem(['Keys', 'In copy mode: start-of-line'], context)
  expect(copyModeItem).toMatchObject({ takesKeys: false, doc: expect.stringContaining('type the name') })
  expect(findItem(['Keys', 'New tab'], context)).toMatchObject({
    takesKeys: true,
    doc: expect.stringContaining('records'),
  })
})

describe('the question before a profile is deleted', () => {
  const opening = (profile) => ({ action: 'newTab', profile })
  const direct = { keys: 'prefix y', command: opening('A') }
  const nested = { keys: 'f2', command: { action: 'multipleActions', actions: [opening('A')] } }

  test.each([
    ['Delete the profile "A"?', [{ keys: 'prefix y', command: opening('B') }]],
    ['The key "prefix y" still names the profile "A". Delete it?', [direct]],
    ['2 keys still name the profile "A". Delete it?', [direct, nested]],
  ])('is: %s', (question, keybindings) => {
    const context = contextFor({ profiles: [{ name: 'A' }, { name: 'B' }], keybindings })
    expect(findItem(['Profiles', 'A', 'Delete'], context).question).toBe(question)
  })
})
