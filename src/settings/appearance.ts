/** How a pane and the chrome look, given their state and the host's. */
import { isLight, type Palette } from '../text/style.ts'
import type { APPEARANCE_SETTINGS } from './definitions.ts'
import { valuesOf } from './layers.ts'
import type { Profile } from './profile-layers.ts'
import type { Theme } from './schemes.ts'
import type { Settings } from './settings.ts'

export interface Appearance {
  readonly palette: Palette
  readonly cursorShape: number
  /** Absent if bold text is left to the host. */
  readonly intense?: readonly ('bold' | 'bright')[]
}

interface PaneState {
  readonly focused: boolean
  readonly elevated: boolean
  readonly host: Palette
  /** Chosen for this pane alone. */
  readonly colorScheme?: string
}

const CURSOR_SHAPES = { filledBox: 1, emptyBox: 1, vintage: 3, underscore: 3, doubleUnderscore: 3, bar: 5 }

const hostIsLight = ({ background }: Palette): boolean => background !== undefined && isLight(background)

function pick(value: string | { dark?: string; light?: string } | undefined, light: boolean): string {
  return (typeof value === 'object' ? (light ? value.light : value.dark) : value) ?? ''
}

export function themeOf({ themes, globals }: Settings, host: Palette): Theme {
  return themes.get(pick(globals.theme, hostIsLight(host))) ?? themes.get('system')!
}

export function appearanceOf(
  settings: Settings,
  profile: Profile,
  { focused, elevated, host, colorScheme }: PaneState,
): Appearance {
  const { elevatedAppearance, unfocusedAppearance } = profile.states
  const states = [elevated && elevatedAppearance, !focused && unfocusedAppearance].flatMap((layer) =>
    layer ? valuesOf<typeof APPEARANCE_SETTINGS>(layer) : [],
  )
  const values =
    states.length === 0 && !colorScheme
      ? profile
      : (Object.assign({ ...profile, colorScheme: colorScheme ?? profile.colorScheme }, ...states) as Profile)
  const mode = themeOf(settings, host)['window.applicationTheme'] ?? 'system'
  const scheme = settings.schemes.get(
    pick(values.colorScheme, mode === 'system' ? hostIsLight(host) : mode === 'light'),
  )?.palette
  return {
    palette: {
      foreground: values.foreground ?? scheme?.foreground,
      background: values.background ?? scheme?.background,
      cursor: values.cursorColor ?? scheme?.cursor,
      selection: values.selectionBackground ?? scheme?.selection,
      indexed: scheme?.indexed,
    },
    cursorShape: values.cursorShape ? CURSOR_SHAPES[values.cursorShape] : 0,
    intense: values.intenseTextStyle,
  }
}
