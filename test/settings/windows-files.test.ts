// Settings that were written on Windows name files and programs that are not here.
import { expect, test } from 'vitest'
import { load, loadFiles } from './load.ts'

test.each(['%WT_SETTINGS_DIR%/a.conf', '%WT_SETTINGS_DIR%\\a.conf', '$WT_SETTINGS_DIR/a.conf', '~/a.conf'])(
  'the path %s is expanded',
  (path) => {
    const settings = { defaultConfiguration: path, profiles: [{ name: 'A', icon: path }] }
    const { diagnostics } = loadFiles({ 'settings.json': settings, 'a.conf': '' })
    expect(diagnostics).toEqual([])
  },
)

test.each(['icon', 'backgroundImage', 'bellSound'])(
  'a missing %s gets only a note, with its path as written',
  (key) => {
    const { warnings, noEffectNotes } = load({ profiles: [{ name: 'A', [key]: 'C:\\icons\\w.ico' }] })
    expect(warnings).toEqual([])
    expect(noEffectNotes).toContainEqual(expect.stringMatching(/there is no file C:\\icons\\w.ico$/))
  },
)

test('an action that is dropped gets one warning, however many entries name its id', () => {
  const { warnings } = load({
    actions: [{ id: 'U.a', command: { action: 'wt', commandline: 'new-tab --bogus' } }],
    keybindings: [{ keys: 'alt+t', id: 'U.a' }],
    newTabMenu: [{ type: 'action', id: 'U.a' }],
  })
  expect(warnings).toEqual([expect.stringContaining('bogus')])
})

const WITH_POWERSHELL = {
  defaultProfile: 'PowerShell',
  profiles: [
    { name: 'PowerShell', commandline: 'pwsh.exe', colorScheme: 'Campbell' },
    { name: 'Far', commandline: 'ssh far' },
  ],
}

test('the shell that stands in for a default profile keeps its look', () => {
  expect(load(WITH_POWERSHELL).defaultProfile).toMatchObject({ commandline: undefined, colorScheme: 'Campbell' })
})

test('the shell that stands in is in a menu that does not name it', () => {
  const { menu, defaultProfile } = load({ ...WITH_POWERSHELL, newTabMenu: [{ type: 'profile', profile: 'Far' }] })
  expect(menu.map(({ name }) => name)).toEqual([defaultProfile.name, 'Far'])
})

test('a folder that asks always to be inlined gets a note', () => {
  const { noEffectNotes } = load({ newTabMenu: [{ type: 'folder', name: 'A', inline: 'always' }] })
  expect(noEffectNotes).toEqual([expect.stringContaining('"always" has no effect')])
})
