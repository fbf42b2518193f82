// Files that were written for Windows Terminal load, and mean the same.
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { guidOfGeneratedProfile, guidOfNamedProfile } from '../../src/settings/guid.ts'
import { settingsJson } from '../../src/settings/report.ts'
import { scratch } from '../support/wtx.ts'
import { load, loadFiles, WINDOWS_TERMINAL_FILE } from './load.ts'

describe("a GUID is the same as Windows Terminal's", () => {
  test('for a generated profile', () => {
    expect(guidOfGeneratedProfile('Ubuntu')).toBe('{2c4de342-38b7-51cf-b940-2309a097f518}')
  })

  test("for a fragment's profile", () => {
    expect(guidOfNamedProfile('Git Bash', 'Git')).toBe('{2ece5bfe-50ed-5f3a-ab87-5cd4baafed2b}')
  })

  test("for a user's profile whose name is not ASCII", () => {
    expect(guidOfNamedProfile('Café')).toBe('{dbb054ea-ce2d-5f1a-b90e-0aefee56b821}')
  })
})

describe("a file of Windows Terminal's", () => {
  test('gets one warning, about its default profile', () => {
    expect(load(WINDOWS_TERMINAL_FILE).warnings).toEqual([
      expect.stringMatching(
        /^4: the default profile "Windows PowerShell" runs .*powershell.exe, which is not here, so your shell is the default/,
      ),
    ])
  })

  test('gets a note for each thing that has no effect', () => {
    const quotedNames = load(WINDOWS_TERMINAL_FILE).noEffectNotes.map((note) => /"(.*)"/.exec(note)[1])
    expect(quotedNames).toEqual(['copyFormatting', 'useAcrylicInTabRow', 'adjustOpacity', 'opacity'])
  })

  test('keeps the order of its profiles, and hides one whose source is not here', () => {
    expect(load(WINDOWS_TERMINAL_FILE).profiles.slice(0, 3)).toMatchObject([
      { name: 'Windows PowerShell', hidden: false },
      { name: 'Ubuntu', hidden: true },
      { name: 'Café', hidden: false },
    ])
  })

  test.each([
    ['ctrl+c', { action: 'copy', singleLine: false }],
    ['alt+shift+d', { action: 'splitPane', splitMode: 'duplicate' }],
  ])('binds %s', (chord, command) => {
    expect(load(WINDOWS_TERMINAL_FILE).commandBoundTo(chord)).toEqual(command)
  })

  test('can unbind a sequence of the keymap', () => {
    expect(load(WINDOWS_TERMINAL_FILE).commandBoundTo('ctrl+b', 'x')).toBeUndefined()
  })

  test.each([
    { encoding: 'utf8', addBOM: true },
    { encoding: 'utf16le', addBOM: true },
    { encoding: 'utf16be', addBOM: false },
    { encoding: 'windows1252', addBOM: false },
  ])('gives the same settings in $encoding with CRLF', ({ encoding, addBOM }) => {
    const home = scratch()
    const bytes = iconv.encode(WINDOWS_TERMINAL_FILE.replaceAll('\n', '\r\n'), encoding, { addBOM })
    const clean = load(WINDOWS_TERMINAL_FILE, home)
    const encoded = load(bytes, home)

    expect(settingsJson(encoded, encoded.env)).toEqual(settingsJson(clean, clean.env))
    expect(encoded.diagnostics).toEqual(clean.diagnostics)
  })
})

describe('a profiles.json in the oldest format', () => {
  const loadOldest = () =>
    loadFiles({
      'profiles.json': {
        globals: {
          requestedTheme: 'light',
          useTabSwitcher: true,
          keybindings: [
            { command: 'splitHorizontal', keys: ['ctrl+k'] },
            { command: 'newTabProfile2', keys: ['ctrl+x', 'b'] },
          ],
        },
        profiles: [{ name: 'old', fontFace: 'Consolas', closeOnExit: false, colorscheme: 'Campbell' }],
      },
    })

  test('loads with no diagnostics', () => {
    expect(loadOldest().diagnostics).toEqual([])
  })

  test('gives its global settings under their current names', () => {
    expect(loadOldest().globals).toMatchObject({ theme: 'light', tabSwitcherMode: 'mru' })
  })

  test('gives its profile settings under their current names', () => {
    expect(loadOldest().profileNamed('old')).toMatchObject({
      'font.face': 'Consolas',
      closeOnExit: 'never',
      colorScheme: 'Campbell',
    })
  })

  test.each([
    [['ctrl+k'], { action: 'splitPane', split: 'down' }],
    [['ctrl+x', 'b'], { action: 'newTab', index: 2 }],
  ])('binds %j to the current form of its action', (chords, command) => {
    expect(loadOldest().commandBoundTo(...chords)).toEqual(command)
  })
})

test("as the default profile, Windows Terminal's Command Prompt gives way to the user's shell", () => {
  const guid = '{0caa0dad-35be-5f56-a8ff-afceeeaa6101}'
  const settings = load({ defaultProfile: guid, profiles: [{ guid, name: 'Command Prompt' }] })

  expect(settings.warnings).toEqual([expect.stringContaining('runs cmd.exe, which is not here')])
  expect(settingsJson(settings, settings.env).defaultProfile).toBe(settings.profileNamed('Default shell').guid)
})
