/** Colour schemes and themes. One with the name of an earlier one is laid over it, key by key. */
import { parseHexColor, type Color, type Palette } from '../text/style.ts'
import type { Definitions } from './definitions.ts'
import type { Json } from './json.ts'
import { membersOf, merge, readLayer, valuesOf, type Layer } from './layers.ts'
import { IDLE_THEME_SETTINGS } from './no-effect.ts'
import { color, oneOf, text, valueType, type ValuesOf } from './value-types.ts'

const BASIC = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white']
const INDEXED = [...BASIC, ...BASIC.map((name) => `bright${name[0]!.toUpperCase()}${name.slice(1)}`)]

export const SCHEME_COLORS: Definitions = Object.fromEntries(
  ['foreground', 'background', 'cursorColor', 'selectionBackground', ...INDEXED].map((name) => [
    name,
    {
      type: color,
      doc: `The scheme's ${name}.`,
      was: /purple/i.test(name) ? [name.replace('purple', 'magenta').replace('Purple', 'Magenta')] : [],
    },
  ]),
)

const themeColor = valueType<Color | 'accent' | 'terminalBackground'>(
  { expected: 'a colour, "accent" or "terminalBackground"', schema: text.schema },
  (raw) => {
    if (raw === 'accent' || raw === 'terminalBackground') return raw
    return typeof raw === 'string' ? parseHexColor(raw.replace(/^(#.{6})..$/, '$1')) : undefined
  },
)

const THEME_GROUPS = ['tab', 'tabrow', 'window']

export const THEME_SETTINGS = {
  'tab.background': { type: themeColor, doc: 'The current tab.' },
  'tab.unfocusedBackground': { type: themeColor, doc: 'The other tabs.' },
  'tab.showCloseButton': {
    type: oneOf(['always', 'hover', 'never', 'activeOnly']),
    doc: 'Which tabs have a ×. `hover` counts as `activeOnly`.',
  },
  'tab.iconStyle': { type: oneOf(['default', 'hidden', 'monochrome']), doc: 'Whether tabs show icons.' },
  'tabRow.background': { type: themeColor, doc: 'The tab bar.' },
  'tabRow.unfocusedBackground': {
    type: themeColor,
    doc: 'The tab bar while the host terminal does not have the focus.',
  },
  'window.frame': { type: themeColor, doc: "The focused pane's border." },
  'window.unfocusedFrame': { type: themeColor, doc: 'The other borders.' },
  'window.applicationTheme': {
    type: oneOf(['system', 'light', 'dark']),
    doc: 'Which of a pair of schemes applies. `system` follows the host.',
  },
} as const satisfies Definitions

export type Theme = ValuesOf<typeof THEME_SETTINGS>

export interface Scheme {
  readonly name: string
  readonly palette: Palette
  readonly layer: Layer
}

function layerByName(
  lists: readonly (Json | undefined)[],
  what: string,
  read: (entry: Json) => Layer,
): Map<string, Layer> {
  const layers = new Map<string, Layer>()
  for (const entry of lists.flatMap((list) => list?.items ?? []).filter((item) => item.expectObject(what))) {
    const name = entry.get('name')?.as(text)
    if (name) layers.set(name, merge([layers.get(name), read(entry)]))
    else entry.warn(`${what} needs a name`)
  }
  return layers
}

export function readSchemes(lists: readonly (Json | undefined)[]): Map<string, Scheme> {
  const read = (entry: Json): Layer => {
    const listed =
      entry
        .get('colors')
        ?.items.slice(0, 16)
        .map((item, index) => [INDEXED[index]!, item] as const) ?? []
    return readLayer([...listed, ...membersOf(entry)], SCHEME_COLORS, { others: ['name', 'colors'] })
  }
  const schemeOf = (name: string, layer: Layer): Scheme => {
    const colors = valuesOf(layer) as Record<string, Color | undefined>
    const { foreground, background, cursorColor: cursor, selectionBackground: selection } = colors
    return {
      name,
      layer,
      palette: { foreground, background, cursor, selection, indexed: INDEXED.map((key) => colors[key]) },
    }
  }
  return new Map([...layerByName(lists, 'a scheme', read)].map(([name, layer]) => [name, schemeOf(name, layer)]))
}

export function readThemes(lists: readonly (Json | undefined)[]): Map<string, Theme> {
  const read = (entry: Json): Layer =>
    readLayer(membersOf(entry, THEME_GROUPS), THEME_SETTINGS, { others: ['name'], idle: IDLE_THEME_SETTINGS })
  return new Map(
    [...layerByName(lists, 'a theme', read)].map(([name, layer]) => [name, valuesOf<typeof THEME_SETTINGS>(layer)]),
  )
}

/** The names in a value that is a name or a dark and light pair. */
export const namesIn = (value: unknown): string[] =>
  (typeof value === 'string' ? [value] : Object.values(value ?? {}).filter(Boolean)) as string[]
