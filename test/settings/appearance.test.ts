import { describe, expect, test } from 'vitest'
import { appearanceOf } from '../../src/settings/appearance.ts'
import { FONT_WRITERS, fontOf } from '../../src/settings/fonts.ts'
import { hexOf, rgbColor } from '../../src/text/style.ts'
import { load, WINDOWS_TERMINAL_FILE } from './load.ts'

describe("a pane's colours", () => {
  const USER_SETTINGS = {
    profiles: {
      defaults: {
        colorScheme: { dark: 'Campbell', light: 'Tango Light' },
        unfocusedAppearance: { background: '#222' },
        elevatedAppearance: { background: '#400', foreground: '#FEE' },
      },
      list: [{ name: 'plain' }, { name: 'never dimmed', unfocusedAppearance: {} }],
    },
  }
  const CAMPBELL = { foreground: '#CCCCCC', background: '#0C0C0C' }
  const TANGO_LIGHT = { foreground: '#555753', background: '#FFFFFF' }

  function colorsOf(profileName, { focused = true, elevated = false, host = {} } = {}) {
    const settings = load(USER_SETTINGS)
    const { palette } = appearanceOf(settings, settings.profileNamed(profileName), { focused, elevated, host })
    return { foreground: hexOf(palette.foreground), background: hexOf(palette.background) }
  }

  test('are those of the dark scheme when the host has not told its background', () => {
    expect(colorsOf('plain')).toEqual(CAMPBELL)
  })

  test('are those of the light scheme on a light host', () => {
    expect(colorsOf('plain', { host: { background: rgbColor(0xffffff) } })).toEqual(TANGO_LIGHT)
  })

  test('follow unfocusedAppearance without the focus', () => {
    expect(colorsOf('plain', { focused: false })).toEqual({ ...CAMPBELL, background: '#222222' })
  })

  test("ignore the inherited unfocusedAppearance when the profile's own is empty", () => {
    expect(colorsOf('never dimmed', { focused: false })).toEqual(CAMPBELL)
  })

  test('follow elevatedAppearance as root', () => {
    expect(colorsOf('plain', { elevated: true })).toEqual({ foreground: '#FFEEEE', background: '#440000' })
  })

  test('put unfocusedAppearance over elevatedAppearance', () => {
    const colors = colorsOf('plain', { elevated: true, focused: false })
    expect(colors).toEqual({ foreground: '#FFEEEE', background: '#222222' })
  })
})

test.each([
  [
    'ghostty',
    ['font-family = "Cascadia Code"', 'font-size = 13.5', 'font-feature = -liga', 'font-variation = wdth=90'],
  ],
  ['kitty', ['font_family family="Cascadia Code" wdth=90 features="-liga"', 'font_size 13.5']],
  [
    'wezterm',
    [
      'config.font = wezterm.font_with_fallback({ { family = "Cascadia Code" } })',
      'config.font_size = 13.5',
      'config.harfbuzz_features = { "liga=0" }',
      '-- WezTerm cannot set these variable axes: wdth=90',
    ],
  ],
])('a font that is partly inherited is written for %s', (host, lines) => {
  const font = fontOf(load(WINDOWS_TERMINAL_FILE).profileNamed('Café'))
  expect(FONT_WRITERS[host](font)).toEqual(lines)
})
