/** Works out the colours and cursor of a pane, and the theme of the tab bar and borders. */
import { isLight, type Palette } from '../text/style.ts'
import type { APPEARANCE_SETTINGS } from './definitions.ts'
import { valuesOf } from './layers.ts'
import type { Profile } from './profile-layers.ts'
import type { Theme } from './schemes.ts'
import type { Settings } from './settings.ts'
import type { NameOrPair, ValuesOf } from './value-types.ts'

export interface Appearance {
  readonly palette: Palette
  /** The parameter of DECSCUSR, the sequence that sets the cursor's shape. */
  readonly cursorShape: number
  /** Whether SGR 1 gives a bold font, a bright colour or both. It is absent if the host terminal decides. */
  readonly intense?: readonly ('bold' | 'bright')[]
}

interface PaneState {
  readonly focused: boolean
  /** The pane's program runs as root. */
  readonly elevated: boolean
  /** The colours of the host terminal, as far as they are known. */
  readonly host: Palette
  /** A colour scheme that was chosen for this pane alone. It overrides the profile's `colorScheme`. */
  readonly colorScheme?: string
}

type AppearanceValues = ValuesOf<typeof APPEARANCE_SETTINGS>
type Brightness = 'light' | 'dark'

const DECSCUSR = { hostDefault: 0, blinkingBlock: 1, blinkingUnderline: 3, blinkingBar: 5 }

/** Terminals have three cursor shapes, so each of Windows Terminal's six becomes the nearest one. */
const DECSCUSR_BY_SHAPE = {
  filledBox: DECSCUSR.blinkingBlock,
  emptyBox: DECSCUSR.blinkingBlock,
  vintage: DECSCUSR.blinkingUnderline,
  underscore: DECSCUSR.blinkingUnderline,
  doubleUnderscore: DECSCUSR.blinkingUnderline,
  bar: DECSCUSR.blinkingBar,
}

/** The theme in force on a host terminal with these colours. An unknown name gives the `system` theme. */
export function themeOf({ themes, globals }: Settings, host: Palette): Theme {
  const name = chooseName(globals.theme, brightnessOf(host))
  return themes.get(name) ?? themes.get('system')!
}

export function appearanceOf(settings: Settings, profile: Profile, pane: PaneState): Appearance {
  const values = appearanceValuesOf(profile, pane)
  // The theme may force light or dark. With `system`, the host terminal's background decides.
  const themeMode = themeOf(settings, pane.host)['window.applicationTheme'] ?? 'system'
  const brightness = themeMode === 'system' ? brightnessOf(pane.host) : themeMode
  const schemePalette = settings.schemes.get(chooseName(values.colorScheme, brightness))?.palette
  return {
    palette: {
      foreground: values.foreground ?? schemePalette?.foreground,
      background: values.background ?? schemePalette?.background,
      cursor: values.cursorColor ?? schemePalette?.cursor,
      selection: values.selectionBackground ?? schemePalette?.selection,
      indexed: schemePalette?.indexed,
    },
    cursorShape: values.cursorShape ? DECSCUSR_BY_SHAPE[values.cursorShape] : DECSCUSR.hostDefault,
    intense: values.intenseTextStyle,
  }
}

/** The profile's values, overridden by the pane's own scheme, then `elevatedAppearance`, then `unfocusedAppearance`. */
function appearanceValuesOf(profile: Profile, { focused, elevated, colorScheme }: PaneState): AppearanceValues {
  const { elevatedAppearance, unfocusedAppearance } = profile.states
  let values: AppearanceValues = profile
  if (colorScheme !== undefined) values = { ...values, colorScheme }
  if (elevated && elevatedAppearance) values = { ...values, ...valuesOf(elevatedAppearance) }
  if (!focused && unfocusedAppearance) values = { ...values, ...valuesOf(unfocusedAppearance) }
  return values
}

/** A host terminal that has not told its background colour counts as dark. */
function brightnessOf({ background }: Palette): Brightness {
  return background !== undefined && isLight(background) ? 'light' : 'dark'
}

/** Takes a setting that is one name, or a pair for light and dark, and returns the name that applies, or `''`. */
function chooseName(names: NameOrPair | undefined, brightness: Brightness): string {
  if (typeof names === 'string') return names
  return names?.[brightness] ?? ''
}
