/**
 * Reads colour schemes, which colour the text in panes, and themes, which colour the tab bar and the borders.
 * A scheme or theme that has the name of an earlier one overrides only the keys that it sets.
 */
import { parseHexColor, type Color, type Palette } from '../text/style.ts'
import type { Definitions, Setting } from './definitions.ts'
import type { LocatedJson } from './json.ts'
import { membersOf, mergeLayers, readLayer, valuesOf, type Layer, type Member } from './layers.ts'
import { NO_EFFECT_THEME_KEYS } from './no-effect.ts'
import { color, oneOf, text, valueType, type ValuesOf } from './value-types.ts'

/** The keys of ANSI colours 0 to 7. */
export const BASIC_COLOR_KEYS = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white']

/** The keys of ANSI colours 0 to 15. The last eight are `brightBlack` to `brightWhite`. */
const ANSI_COLOR_KEYS = [...BASIC_COLOR_KEYS, ...BASIC_COLOR_KEYS.map((key) => `bright${capitalize(key)}`)]

/** Other names that are accepted for these keys. */
const FORMER_COLOR_KEYS: Readonly<Record<string, string[]>> = { purple: ['magenta'], brightPurple: ['brightMagenta'] }

const SCHEME_KEYS = ['foreground', 'background', 'cursorColor', 'selectionBackground', ...ANSI_COLOR_KEYS]

/** The settings of a colour scheme. */
export const SCHEME_COLORS: Definitions = Object.fromEntries(SCHEME_KEYS.map((key) => [key, defineSchemeColor(key)]))

function defineSchemeColor(key: string): Setting {
  // `brightBlack` becomes "bright black", and `cursorColor` becomes "cursor".
  const words = key.replace(/Color$/, '').replace(/[A-Z]/, (capital) => ` ${capital.toLowerCase()}`)
  const formerNames = FORMER_COLOR_KEYS[key] ?? []
  return { label: capitalize(words), type: color, doc: `The scheme's ${words} colour.`, formerNames }
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1)
}

/** Matches `#RRGGBBAA` and captures `#RRGGBB`. A terminal cannot draw the opacity, so it is dropped. */
const COLOR_WITH_OPACITY = /^(#.{6})..$/

/** A theme's colour is written in hex, or as one of two keywords for a colour that is chosen when drawing. */
const themeColor = valueType<Color | 'accent' | 'terminalBackground'>(
  { expected: 'a colour, "accent" or "terminalBackground"', schema: text.schema },
  (raw) => {
    if (raw === 'accent' || raw === 'terminalBackground') return raw
    return typeof raw === 'string' ? parseHexColor(raw.replace(COLOR_WITH_OPACITY, '$1')) : undefined
  },
)

/** The inner objects of a theme, in lower case. `tab.background` is written `"tab": { "background": … }`. */
const THEME_GROUPS = ['tab', 'tabrow', 'window']

export const THEME_SETTINGS = {
  'tab.background': { label: 'Current tab', type: themeColor, doc: 'The background of the current tab.' },
  'tab.unfocusedBackground': { label: 'Other tabs', type: themeColor, doc: 'The background of the other tabs.' },
  'tab.showCloseButton': {
    label: 'Close buttons',
    type: oneOf(['always', 'hover', 'never', 'activeOnly']),
    doc: 'Which tabs have a × that closes them. `hover` counts as `activeOnly`.',
  },
  'tab.iconStyle': {
    label: 'Icons in tabs',
    type: oneOf(['default', 'hidden', 'monochrome']),
    doc: 'Whether tabs show icons.',
  },
  'tabRow.background': { label: 'Tab bar', type: themeColor, doc: 'The background of the tab bar.' },
  'tabRow.unfocusedBackground': {
    label: 'Tab bar without the focus',
    type: themeColor,
    doc: 'The background of the tab bar while the host terminal does not have the focus.',
  },
  'window.frame': { label: 'Focused border', type: themeColor, doc: "The colour of the focused pane's border." },
  'window.unfocusedFrame': { label: 'Other borders', type: themeColor, doc: 'The colour of the other borders.' },
  'window.applicationTheme': {
    label: 'Dark or light',
    type: oneOf(['system', 'light', 'dark']),
    doc: "Which scheme applies when `colorScheme` has a `dark` and a `light` one. `system` follows the host terminal's background.",
  },
} as const satisfies Definitions

export type Theme = ValuesOf<typeof THEME_SETTINGS>

export interface Scheme {
  readonly name: string
  readonly palette: Palette
  /** The scheme's colours, with the place where each was written. */
  readonly layer: Layer
  /** The files that have an entry for the scheme. */
  readonly files: readonly string[]
}

/** The `schemes` or `themes` of each file, if it has any. Later files override earlier ones. */
type ListsOfFiles = readonly (LocatedJson | undefined)[]

export function readSchemes(lists: ListsOfFiles): Map<string, Scheme> {
  const schemes = new Map<string, Scheme>()
  for (const [name, { layer, files }] of mergeByName(lists, 'a scheme', readSchemeLayer)) {
    schemes.set(name, { name, layer, files, palette: paletteOf(layer) })
  }
  return schemes
}

export function readThemes(lists: ListsOfFiles): Map<string, Theme> {
  const themes = new Map<string, Theme>()
  for (const [name, { layer }] of mergeByName(lists, 'a theme', readThemeLayer)) {
    themes.set(name, valuesOf<typeof THEME_SETTINGS>(layer))
  }
  return themes
}

/** Reads each entry of the lists, and merges those of one name. `subject` begins a warning about a bad entry. */
function mergeByName(
  lists: ListsOfFiles,
  subject: string,
  readEntry: (entry: LocatedJson) => Layer,
): Map<string, Pick<Scheme, 'layer' | 'files'>> {
  const entries = lists.flatMap((list) => list?.items ?? []).filter((entry) => entry.expectObject(subject))
  const merged = new Map<string, Pick<Scheme, 'layer' | 'files'>>()
  for (const entry of entries) {
    const name = entry.get('name')?.parseAs(text)
    if (!name) {
      entry.warn(`${subject} needs a name`)
      continue
    }
    const { layer, files = [] } = merged.get(name) ?? {}
    merged.set(name, { layer: mergeLayers([layer, readEntry(entry)]), files: [...files, entry.file] })
  }
  return merged
}

function readSchemeLayer(entry: LocatedJson): Layer {
  // A scheme may give its ANSI colours as one list, `colors`. A colour that has its own key overrides the list.
  const listedColors = entry.get('colors')?.items.slice(0, ANSI_COLOR_KEYS.length) ?? []
  const listedMembers = listedColors.map((json, index): Member => [ANSI_COLOR_KEYS[index]!, json])
  return readLayer([...listedMembers, ...membersOf(entry)], SCHEME_COLORS, { readElsewhere: ['name', 'colors'] })
}

function readThemeLayer(entry: LocatedJson): Layer {
  const members = membersOf(entry, THEME_GROUPS)
  return readLayer(members, THEME_SETTINGS, { readElsewhere: ['name'], noEffect: NO_EFFECT_THEME_KEYS })
}

function paletteOf(layer: Layer): Palette {
  const colors = valuesOf(layer) as Record<string, Color | undefined>
  return {
    foreground: colors.foreground,
    background: colors.background,
    cursor: colors.cursorColor,
    selection: colors.selectionBackground,
    indexed: ANSI_COLOR_KEYS.map((key) => colors[key]),
  }
}
