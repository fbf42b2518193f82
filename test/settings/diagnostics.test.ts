import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { summarizeProblems } from '../../src/settings/diagnostics.ts'
import { fuzzRuns } from '../support/fuzz.ts'
import { scratch } from '../support/wtx.ts'
import { load, loadFiles } from './load.ts'

describe('in a file with many mistakes', () => {
  const TEXT = `{
    "copyOnSelct": true,
    "initialCols": "wide", "INITIALROWS": 9, "initialRows": 11,
    "profiles": [{ "name": "a", "colorScheme": "Campbel", "icon": "gone.png" },
      { "name": "a" }],
    "keybindings": [{ "keys": "ctrl+entr", "command": "newTab" },
      { "keys": "f2", "command": { "action": "splitPane", "size": 2 } }, { "keys": "f3", "command": "find" }]
  }`

  test('each one is a warning with its line', () => {
    const { warnings } = load(TEXT)
    expect(warnings).toEqual([
      '2: unknown setting "copyOnSelct". Did you mean "copyOnSelect"?',
      '3: "initialCols": expected a whole number, but found "wide".',
      '4: there is no colour scheme "Campbel". Did you mean "Campbell"?',
      expect.stringMatching(/^5: an earlier profile has the GUID/),
      expect.stringMatching(/^6: "ctrl\+entr" is not a chord/),
      expect.stringMatching(/^7: splitPane: "size": expected a number between 0 and 1/),
    ])
  })

  test('a setting with a wrong value keeps its default', () => {
    expect(load(TEXT).globals.initialCols).toBe(120)
  })

  test('the last of two keys that differ in letter case counts', () => {
    expect(load(TEXT).globals.initialRows).toBe(11)
  })

  test('a correct binding beside wrong ones works', () => {
    expect(load(TEXT).commandBoundTo('f3')).toEqual({ action: 'find' })
  })
})

test.each([
  ['a missing comma', '{\n  "a": 1\n  "b": 2 }', { line: 3, column: 3, message: 'comma expected' }],
  ['a list in place of an object', '[]', { line: 1 }],
  ['very deep nesting', `{"a":${'['.repeat(100_000)}`, { message: 'nested more than 64 deep' }],
])('%s is an error, and the defaults apply', (_, text, error) => {
  const { diagnostics, globals } = load(text)
  expect(diagnostics).toMatchObject([{ level: 'error', ...error }])
  expect(globals.prefix).toBe('ctrl+b')
})

test('an action that names an unknown scheme is a warning', () => {
  const { warnings } = load({ actions: [{ command: { action: 'newTab', colorScheme: 'Campbel' } }] })
  expect(warnings).toEqual(['4: there is no colour scheme "Campbel". Did you mean "Campbell"?'])
})

test('a folder with no commands is a warning', () => {
  expect(load({ actions: [{ commands: [] }] }).warnings).toEqual(['4: "commands" is empty'])
})

test.each([
  [{ actions: [{ command: { action: 'newTab', profile: 'Gone' } }] }, 'no profile "Gone"'],
  [{ defaultConfiguration: 'gone.wtx' }, 'there is no file'],
  [{ restore: { history: false } }, 'Write "restore.history" as one key'],
  [{ initialPosition: 'x' }, 'such as "10,20"'],
  [{ historySize: 5 }, 'belongs in a profile'],
])('%j gets a warning', (userSettings, message) => {
  expect(load(userSettings).warnings).toEqual([expect.stringContaining(message)])
})

test.each([
  [{ keybindings: [{ id: 'Terminal.SearchWeb', keys: 'alt+s' }] }, '"searchWeb" has no effect'],
  [{ actions: [{ commands: [{ command: 'newTab' }], keys: 'f1' }] }, '"keys" has no effect'],
  [{ actions: [{ command: { action: 'moveFocus', direction: 'parent' } }] }, '"parent" has no effect'],
  [{ actions: [{ command: { action: 'multipleActions', actions: ['adjustOpacity'] } }] }, 'adjustOpacity'],
])('%j gets a note that it has no effect', (userSettings, message) => {
  expect(load(userSettings).noEffectNotes).toEqual([expect.stringContaining(message)])
})

describe('the one-line summary of the problems', () => {
  test('prefers the warning about the default profile to an earlier one', () => {
    const { diagnostics } = load({ mouse: 'no', defaultProfile: 'Gone' })
    expect(summarizeProblems(diagnostics)).toMatch(/:3: there is no profile "Gone".*lists 1 more\)$/)
  })

  test('does not prefer a warning that only quotes the same words', () => {
    const { diagnostics } = load({ mouse: 'no', 'this is the default': true })
    expect(summarizeProblems(diagnostics)).toContain(':2: "mouse": expected true or false')
  })

  test('leaves out the keys that have no effect', () => {
    expect(summarizeProblems(load({ alwaysOnTop: true }).diagnostics)).toBeUndefined()
  })

  test.each([
    ['settings.json', ''],
    ['.ssh/config', 'gives no profiles: '],
  ])('names an unreadable %s once', (name, start) => {
    const { diagnostics, env } = loadFiles({ [name]: 'a\0b' })
    expect(summarizeProblems(diagnostics)).toBe(`${start}${env.HOME}/${name} is a binary file, not text`)
  })
})

test('any JSON gives a usable default profile, so that a terminal can open', () => {
  const KEYS = `profiles list defaults name guid schemes themes actions keybindings command commands keys id action
    newTabMenu type entries font icon colorScheme theme globals iterateOn unfocusedAppearance defaultProfile keymap
    prefix colors commandline __proto__`.split(/\s+/)
  const SCALARS = [null, 1, true, '', 'a', 'folder', 'matchProfiles', 'profiles', 'multipleActions', '(']
  const DEFAULT_HISTORY_SIZE = 9001

  const key = fc.constantFrom(...KEYS)
  const { value } = fc.letrec((recurse) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...SCALARS),
      fc.array(recurse('value'), { maxLength: 3 }),
      fc.dictionary(key, recurse('value'), { maxKeys: 4 }),
    ),
  }))

  const home = scratch()
  const hasUsableDefault = fc.property(fc.dictionary(key, value), (userSettings) => {
    expect(load(userSettings, home).defaultProfile.historySize).toBe(DEFAULT_HISTORY_SIZE)
  })
  fc.assert(hasUsableDefault, { numRuns: fuzzRuns(100) })
})

test('a moveTab with no argument is told of each one that it could have', () => {
  const { warnings } = load({ keybindings: [{ keys: 'f6', command: 'moveTab' }] })
  expect(warnings.join()).toContain('moveTab needs "direction", "number", "swapWith" or "window"')
})
