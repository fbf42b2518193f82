import { describe, expect, test } from 'vitest'
import { guidOfNamedProfile } from '../../src/settings/guid.ts'
import { launchOf } from '../../src/settings/profiles.ts'
import { hexOf } from '../../src/text/style.ts'
import { load, loadFiles } from './load.ts'

describe('with fragments', () => {
  const guid = guidOfNamedProfile('App', 'app')
  const loadWithFragments = () =>
    loadFiles({
      'settings.json': {
        profiles: {
          defaults: { tabColor: '#111', historySize: 5, tabTitle: 'shared' },
          list: [{ guid, tabColor: null, historySize: null }],
        },
      },
      'fragments/app/a.json': {
        profiles: [{ name: 'App', tabTitle: 'own', icon: 'A', commandline: 'a' }],
        schemes: [{ name: 'Campbell', red: '#123456' }],
        actions: [{ id: 'App.go', command: 'newTab', name: 'Go', keys: 'f1' }],
      },
      'shared/wtx/fragments/more/b.json': { profiles: [{ updates: guid, commandline: 'b' }] },
      'fragments/broken/c.json': '{ "profiles": [',
    })
  const appProfile = () => loadWithFragments().profiles[0]

  test("the user's entry inherits from the fragment that supplies the profile", () => {
    expect(appProfile()).toMatchObject({ name: 'App', source: 'app', icon: 'A' })
  })

  test("another fragment's update overrides the one that supplies the profile", () => {
    expect(appProfile().commandline).toBe('b')
  })

  test("the user's profile defaults override a fragment", () => {
    expect(appProfile().tabTitle).toBe('shared')
  })

  test('null for a colour hides the inherited one', () => {
    expect(appProfile()).toHaveProperty('tabColor', undefined)
  })

  test('null for a number keeps the inherited one', () => {
    expect(appProfile().historySize).toBe(5)
  })

  test('a fragment changes only the colours of a scheme that it names', () => {
    const [, red, green] = loadWithFragments().schemes.get('Campbell').palette.indexed
    expect(hexOf(red)).toBe('#123456')
    expect(hexOf(green)).toBe('#13A10E')
  })

  test('a fragment can define a command', () => {
    expect(loadWithFragments().commands.map(({ id }) => id)).toContain('App.go')
  })

  test('a fragment cannot bind keys', () => {
    expect(loadWithFragments().commandBoundTo('f1')).toBeUndefined()
  })

  test('a fragment that does not parse is only a warning', () => {
    expect(loadWithFragments().diagnostics).toMatchObject([
      { level: 'warning', file: expect.stringContaining('c.json'), line: 1 },
    ])
  })
})

test.each([
  ['tabTitle', 'shared'],
  ['colorScheme', 'Campbell'],
])("null for %s hides the value in the user's profile defaults", (name, inherited) => {
  const list = [{ name: 'inherits' }, { name: 'hides', [name]: null }]
  const { profileNamed } = load({ profiles: { defaults: { [name]: inherited }, list } })

  expect(profileNamed('inherits')[name]).toBe(inherited)
  expect(profileNamed('hides')[name]).toBeUndefined()
})

describe('the hosts in ~/.ssh/config', () => {
  const SSH_FILES = {
    '.ssh/config': 'Host a b *.x\n  HostName h\nHost *\n  User u\n  Include d/*.conf none\n',
    '.ssh/d/1.conf': 'Include ~/.ssh/config\nHost c\n',
    '.ssh/d/other': 'Host d\n',
  }

  function sshProfileNames(userSettings) {
    const { profiles } = loadFiles({ 'settings.json': userSettings, ...SSH_FILES })
    return profiles.map(({ name }) => name).filter((name) => name.startsWith('SSH'))
  }

  test('become profiles, with those of included files and without patterns', () => {
    expect(sshProfileNames({})).toEqual(['SSH - a', 'SSH - b', 'SSH - c'])
  })

  test('are left out when their source is disabled', () => {
    expect(sshProfileNames({ disabledProfileSources: ['Windows.Terminal.SSH'] })).toEqual([])
  })
})

test('variables in a command line expand, and each value stays one word', () => {
  const commandline = `%WT_SETTINGS_DIR%\\run $A '$A' ~/x %NONE%`
  const { profileNamed, env } = load({ profiles: [{ name: 'p', commandline, environment: { A: '%B% c' } }] })

  const { argv } = launchOf(profileNamed('p'), { ...env, B: 'b;' })
  expect(argv).toEqual([`${env.HOME}/run`, 'b; c', '$A', `${env.HOME}/x`, '%NONE%'])
})

test('a starting directory may be written as on Windows', () => {
  const { profileNamed, env } = load({ profiles: [{ name: 'p', startingDirectory: '%USERPROFILE%\\a\\b' }] })
  expect(launchOf(profileNamed('p'), env).cwd).toBe(`${env.HOME}/a/b`)
})
