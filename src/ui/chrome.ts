/**
 * The styles of the chrome, which is everything that wtx itself draws: the tab bar, borders, overlays and messages.
 * With the default theme they use only the palette of the host (the user's own terminal), so they suit any host.
 */
import { applyStyle } from '../format/style.ts'
import { themeOf } from '../settings/appearance.ts'
import type { Theme } from '../settings/schemes.ts'
import { blend, standardColor } from '../text/palette.ts'
import {
  ansi,
  BOLD,
  colorValue,
  DEFAULT_COLOR,
  DIM,
  INVERSE,
  isLight,
  isRgb,
  rgbColor,
  type Color,
  type Palette,
  type Style,
} from '../text/style.ts'
import type { Session } from '../workspace/model.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'

export const ACCENT: Style = { fg: ansi.cyan }
export const FAINT: Style = { attrs: DIM }
export const SELECTED: Style = { attrs: INVERSE }
/** The style of errors, and of states in which a key could do harm. */
export const ALARM: Style = { fg: ansi.brightWhite, bg: ansi.red, attrs: BOLD }
/** The style of states that the user should notice, but that are not errors. */
export const NOTICE: Style = { fg: ansi.black, bg: ansi.yellow }

const DARK_TEXT = rgbColor(0x1c1c1c)
const LIGHT_TEXT = rgbColor(0xeeeeee)
/** How far the default tab bar's background is moved from the host's, towards black or white. */
const BAR_TINT = 0.1

/** The styles that depend on the theme, which is the group of settings that colours the chrome. */
export interface Chrome {
  readonly theme: Theme
  /** The tab bar, where it has no tab. */
  readonly bar: Style
  readonly inactiveTab: Style
  readonly activeTab: Style
  /** The borders between panes. */
  readonly border: Style
  /** The border around the focused pane. */
  readonly focusedBorder: Style
}

/** Returns a style with this background, and text that can be read on it. */
export function readableOn(background: Color): Style {
  // Only the host knows how light its palette's colours are, and black suits most of them.
  if (!isRgb(background)) return { bg: background, fg: ansi.black }
  return { bg: background, fg: isLight(background) ? DARK_TEXT : LIGHT_TEXT }
}

/** Returns the style of a tab bar whose theme gives it no colour: a slight tint of the host's background, if known. */
function defaultBarStyle({ background }: Palette): Style {
  if (background === undefined) return {}
  const contrast = isLight(background) ? ansi.black : ansi.brightWhite
  return { bg: blend(background, standardColor(colorValue(contrast)), BAR_TINT) }
}

/** Returns the colours of the session's focused pane, which a theme's `terminalBackground` stands for. */
function focusedPaneStyle(session: Session, hostColors: Palette): Style {
  const content = session.activeTab && terminalOf(session.activeTab.focusedPane)
  const palette = content?.appearance({ focused: true, host: hostColors }).palette
  return { fg: palette?.foreground ?? DEFAULT_COLOR, bg: palette?.background ?? DEFAULT_COLOR }
}

/** Reads a setting that is written in tmux's syntax for styles, such as `fg=red,bold`. */
function writtenStyle(text: string | undefined): Style | undefined {
  return text === undefined ? undefined : applyStyle({}, text)
}

/** Works out a session's styles for a host with these colours, whose window may or may not have the focus. */
export function chromeOf(session: Session, host: { colors: Palette; focused: boolean }): Chrome {
  const { globals } = session.settings
  const theme = themeOf(session.settings, host.colors)

  /** Returns the style of an area that is filled with one of the theme's colours, if the theme sets it. */
  function fillStyle(color: Theme['tab.background']): Style | undefined {
    if (color === undefined) return undefined
    if (color === 'terminalBackground') return focusedPaneStyle(session, host.colors)
    return readableOn(color === 'accent' ? ansi.cyan : color)
  }

  /** Returns the style of a line that is drawn in one of the theme's colours, if the theme sets it. */
  function lineStyle(color: Theme['window.frame']): Style | undefined {
    const fill = fillStyle(color)
    return fill && { fg: fill.bg }
  }

  const unfocusedBarColor = host.focused ? undefined : theme['tabRow.unfocusedBackground']
  const themeBar = fillStyle(unfocusedBarColor ?? theme['tabRow.background']) ?? defaultBarStyle(host.colors)
  // The last argument is what `default` in `tabBar.style` goes back to. An empty style means the host's colours.
  const bar = applyStyle(themeBar, globals['tabBar.style'] ?? '', {})
  const activeTabFill = fillStyle(theme['tab.background'])
  return {
    theme,
    bar,
    inactiveTab: fillStyle(theme['tab.unfocusedBackground']) ?? bar,
    activeTab: activeTabFill ? { ...activeTabFill, attrs: BOLD } : { attrs: BOLD | INVERSE },
    border: writtenStyle(globals['paneBorder.style']) ?? lineStyle(theme['window.unfocusedFrame']) ?? FAINT,
    focusedBorder: writtenStyle(globals['paneBorder.activeStyle']) ?? lineStyle(theme['window.frame']) ?? ACCENT,
  }
}
