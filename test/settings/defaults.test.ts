import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { parse } from 'jsonc-parser'
import { describe, expect, test } from 'vitest'
import { GLOBAL_SETTINGS, KEYMAPS, PROFILE_SETTINGS } from '../../src/settings/definitions.ts'
import { load } from './load.ts'

const readJson = (file) => parse(readFileSync(file, 'utf8'))

const requiredNames = (definitions) => Object.keys(definitions).filter((name) => definitions[name].required)
const namesWithValues = (definitions, values) => Object.keys(definitions).filter((name) => values[name] !== undefined)

describe.each(KEYMAPS)('the defaults with the %s keymap', (keymap) => {
  test('load with no diagnostics', () => {
    expect(load({ keymap }).diagnostics).toEqual([])
  })

  test("have every one of the keymap's bindings", () => {
    const { keybindings } = readJson(`keymaps/${keymap}.json`)
    expect(load({ keymap }).keymap.bindings).toHaveLength(keybindings.length)
  })

  test.each(['toggleScratchShell', 'togglePaneFloating', 'moveFloatingPane', 'goToAttention'])(
    'have a key for %s',
    (action) => {
      expect(load({ keymap }).keymap.bindings.map(({ command }) => command.action)).toContain(action)
    },
  )

  test('give a value to exactly the required global settings', () => {
    const { globals } = load({ keymap })
    expect(namesWithValues(GLOBAL_SETTINGS, globals)).toEqual(requiredNames(GLOBAL_SETTINGS))
  })

  test('give a value to exactly the required profile settings', () => {
    const { defaultProfile } = load({ keymap })
    expect(namesWithValues(PROFILE_SETTINGS, defaultProfile)).toEqual(requiredNames(PROFILE_SETTINGS))
  })
})

describe('the JSON schema', () => {
  const validate = new Ajv({ strict: false }).compile(readJson('defaults/settings.schema.json'))

  test.each([
    'test/fixtures/windows-terminal.jsonc',
    'defaults/defaults.json',
    'defaults/template.jsonc',
    'keymaps/tmux.json',
  ])('accepts %s', (file) => {
    const isValid = validate(readJson(file))
    expect(isValid, JSON.stringify(validate.errors)).toBe(true)
  })

  test('refuses a value of the wrong type', () => {
    expect(validate({ profiles: { defaults: { historySize: 'many' } } })).toBe(false)
  })
})
