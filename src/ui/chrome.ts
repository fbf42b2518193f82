/** The styles of everything that wtx itself draws. With the default theme they use only the host's own palette. */
import { themeOf } from '../settings/appearance.ts'
import type { Theme } from '../settings/schemes.ts'
import { blend, standardColor } from '../text/palette.ts'
import {
  ansi,
  BOLD,
  DIM,
  INVERSE,
  isLight,
  isRgb,
  rgbColor,
  type Color,
  type Palette,
  type Style,
} from '../text/style.ts'
import type { Session } from '../workspace/session.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'

export const ACCENT: Style = { fg: ansi.cyan }
export const FAINT: Style = { attrs: DIM }
export const SELECTED: Style = { attrs: INVERSE }
export const ALARM: Style = { fg: ansi.brightWhite, bg: ansi.red, attrs: BOLD }
export const NOTICE: Style = { fg: ansi.black, bg: ansi.yellow }

export interface Chrome {
  readonly theme: Theme
  readonly bar: Style
  readonly tab: Style
  readonly activeTab: Style
  readonly frame: Style
  readonly focusedFrame: Style
}

/** Text that can be read on this background. */
export function on(bg: Color): Style {
  return { bg, fg: !isRgb(bg) ? ansi.black : isLight(bg) ? rgbColor(0x1c1c1c) : rgbColor(0xeeeeee) }
}

export function chromeOf(session: Session, host: Palette, hostFocused: boolean): Chrome {
  const theme = themeOf(session.settings, host)
  const pane = session.activeTab && terminalOf(session.activeTab.focused)
  const styleOf = (color: Theme['tab.background']): Style | undefined => {
    if (color !== 'terminalBackground')
      return color === undefined ? undefined : on(color === 'accent' ? ansi.cyan : color)
    const { foreground = 0, background = 0 } = pane?.appearance({ focused: true, host }).palette ?? {}
    return { fg: foreground, bg: background }
  }
  const lineOf = (color: Theme['window.frame']): Style | undefined =>
    color === undefined ? undefined : { fg: styleOf(color)!.bg }
  const { background } = host
  const tinted =
    background === undefined ? {} : { bg: blend(background, standardColor(isLight(background) ? 0 : 15), 0.1) }
  const bar =
    styleOf((hostFocused ? undefined : theme['tabRow.unfocusedBackground']) ?? theme['tabRow.background']) ?? tinted
  return {
    theme,
    bar,
    tab: styleOf(theme['tab.unfocusedBackground']) ?? bar,
    activeTab:
      theme['tab.background'] === undefined
        ? { attrs: BOLD | INVERSE }
        : { ...styleOf(theme['tab.background']), attrs: BOLD },
    frame: lineOf(theme['window.unfocusedFrame']) ?? FAINT,
    focusedFrame: lineOf(theme['window.frame']) ?? ACCENT,
  }
}
