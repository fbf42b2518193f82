// The new-tab menu, and the folders of the command palette.
import { describe, expect, test } from 'vitest'
import { load } from './load.ts'

/** Without the machine's shells, the only profiles are "Default shell" and those of the test. */
const NO_GENERATED_SHELLS = { disabledProfileSources: ['wtx.Shells'] }

/** Each entry as its name, or its type if it has none. A folder becomes `{ name: entries }`. */
function outlineOf(entries) {
  return entries.map((entry) => {
    if (entry.type === 'folder') return { [entry.name]: outlineOf(entry.entries) }
    return entry.name ?? entry.type
  })
}

function menuOf(...newTabMenu) {
  const profiles = ['a1', 'a2', 'b', 'c'].map((name) => ({ name, commandline: name }))
  return outlineOf(load({ ...NO_GENERATED_SHELLS, profiles, newTabMenu }).menu)
}

describe('in the new-tab menu', () => {
  test('entries keep their order, and an action has the name of its command', () => {
    const menu = menuOf(
      { type: 'profile', profile: 'c' },
      { type: 'separator' },
      { type: 'action', id: 'Terminal.FindText' },
    )
    expect(menu).toEqual(['c', 'separator', 'Search history'])
  })

  test('matchProfiles takes the profiles that match any field', () => {
    expect(menuOf({ type: 'matchProfiles', name: 'a1', commandline: 'a2' })).toEqual(['a1', 'a2'])
  })

  test('matchProfile takes the profiles that match all fields', () => {
    expect(menuOf({ type: 'matchProfile', name: 'a.', commandline: '.2' })).toEqual(['a2'])
  })

  test('remainingProfiles leaves out the profiles that later entries have', () => {
    const menu = menuOf(
      { type: 'remainingProfiles' },
      { type: 'folder', name: 'A', entries: [{ type: 'matchProfiles', name: 'a.' }] },
      { type: 'profile', profile: 'c' },
    )
    expect(menu).toEqual(['b', 'Default shell', { A: ['a1', 'a2'] }, 'c'])
  })

  test('a folder with "inline": "auto" is replaced by its only entry', () => {
    const entries = [{ type: 'profile', profile: 'a2' }]
    expect(menuOf({ type: 'folder', name: 'one', inline: 'auto', entries })).toEqual(['a2'])
  })

  test('an empty folder is left out', () => {
    expect(menuOf({ type: 'folder', name: 'gone' })).toEqual([])
  })

  test('an empty folder with allowEmpty is kept', () => {
    expect(menuOf({ type: 'folder', name: 'kept', allowEmpty: true })).toEqual([{ kept: [] }])
  })
})

test('a command in a folder of the palette can repeat for each profile', () => {
  const repeated = {
    iterateOn: 'profiles',
    name: '${profile.name}!',
    command: { action: 'splitPane', profile: '${profile.name}' },
  }
  const { commands } = load({ ...NO_GENERATED_SHELLS, actions: [{ name: 'Up', commands: [repeated] }] })

  const folder = commands.find(({ name }) => name === 'Up')
  expect(folder.children).toMatchObject([{ name: 'Default shell!', command: { profile: 'Default shell' } }])
})
