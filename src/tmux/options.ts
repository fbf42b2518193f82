/** What each of tmux's options is in wtx. */
import { UsageError } from '../base/errors.ts'
import { chordOfTmuxKey, tmuxKeyOfChord } from './keys.ts'

type SettingValue = string | number | boolean

/** An option that is one of wtx's settings. */
export interface SettingOption {
  readonly kind: 'setting'
  /** The name of a global setting, or `historySize`, which belongs to every profile. */
  readonly setting: string
  /** Turns the option's value into the setting's. It may throw a `UsageError`. */
  read(value: string): SettingValue
  /** Turns the setting's value into the text that `show-options` prints. */
  write(value: unknown): string
}

/**
 * `scope` says whether tmux keeps the option for a session or for a window, which is a tab in wtx. `initial` is the
 * value that `show-options` prints until the option is set.
 */
export type TmuxOption = { readonly scope: 'session' | 'window'; readonly initial?: string } & (
  | SettingOption
  /** No setting stands for this option. wtx's `set-option` carries it out, or its other tmux commands read it. */
  | { readonly kind: 'special' }
  /**
   * wtx already behaves as the option asks, or the option means nothing in wtx. Its value is only remembered, for
   * `show-options`.
   */
  | { readonly kind: 'noEffect' }
  /** A user's own option, such as `@plugin`. */
  | { readonly kind: 'user' }
)

/** Reads the value of an option that is on or off. Throws a `UsageError` for any other value. */
export function readSwitch(value: string): boolean {
  if (['on', 'yes', '1'].includes(value.toLowerCase())) return true
  if (['off', 'no', '0'].includes(value.toLowerCase())) return false
  throw new UsageError(`bad value: ${value}`)
}

export const writeSwitch = (isOn: unknown): string => (isOn ? 'on' : 'off')

function readNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new UsageError(`value is invalid: ${value}`)
  return Number(value)
}

function readKey(value: string): string {
  const chord = chordOfTmuxKey(value)
  if (!chord) throw new UsageError(`bad key: ${value}`)
  return chord
}

// Each of these is the `read` and `write` of a `SettingOption`, for one type of value.
const TEXT = { read: (value: string) => value, write: (value: unknown) => String(value ?? '') }
const NUMBER = { read: readNumber, write: (value: unknown) => String(value ?? 0) }
const SWITCH = { read: readSwitch, write: writeSwitch }
const KEY = { read: readKey, write: (chord: unknown) => tmuxKeyOfChord(String(chord)) }

export const TMUX_OPTIONS: Readonly<Record<string, TmuxOption>> = {
  'base-index': { scope: 'session', kind: 'setting', setting: 'firstIndex', ...NUMBER },
  'history-limit': { scope: 'session', kind: 'setting', setting: 'historySize', ...NUMBER },
  mouse: { scope: 'session', kind: 'setting', setting: 'mouse', ...SWITCH },
  prefix: { scope: 'session', kind: 'setting', setting: 'prefix', ...KEY },
  'repeat-time': { scope: 'session', kind: 'setting', setting: 'repeatTime', ...NUMBER },
  'set-titles': { scope: 'session', kind: 'setting', setting: 'showTerminalTitleInTitlebar', ...SWITCH },
  status: { scope: 'session', kind: 'special', initial: 'on' },
  'status-bg': { scope: 'session', kind: 'special', initial: 'default' },
  'status-fg': { scope: 'session', kind: 'special', initial: 'default' },
  'status-interval': { scope: 'session', kind: 'setting', setting: 'tabBar.interval', ...NUMBER },
  'status-justify': { scope: 'session', kind: 'setting', setting: 'tabBar.align', ...TEXT },
  'status-left': { scope: 'session', kind: 'setting', setting: 'tabBar.left', ...TEXT },
  'status-position': { scope: 'session', kind: 'setting', setting: 'tabBar.position', ...TEXT },
  'status-right': { scope: 'session', kind: 'setting', setting: 'tabBar.right', ...TEXT },
  'status-style': { scope: 'session', kind: 'setting', setting: 'tabBar.style', ...TEXT },
  'main-pane-height': { scope: 'window', kind: 'special', initial: '60%' },
  'main-pane-width': { scope: 'window', kind: 'special', initial: '60%' },
  'pane-base-index': { scope: 'window', kind: 'setting', setting: 'firstPaneIndex', ...NUMBER },
  'pane-active-border-style': { scope: 'window', kind: 'setting', setting: 'paneBorder.activeStyle', ...TEXT },
  'pane-border-style': { scope: 'window', kind: 'setting', setting: 'paneBorder.style', ...TEXT },
  'remain-on-exit': { scope: 'window', kind: 'special', initial: 'off' },
  'synchronize-panes': { scope: 'window', kind: 'special', initial: 'off' },
  'window-status-current-format': { scope: 'window', kind: 'setting', setting: 'tabBar.activeTabFormat', ...TEXT },
  'window-status-current-style': { scope: 'window', kind: 'setting', setting: 'tabBar.activeTabStyle', ...TEXT },
  'window-status-format': { scope: 'window', kind: 'setting', setting: 'tabBar.tabFormat', ...TEXT },
  'window-status-separator': { scope: 'window', kind: 'setting', setting: 'tabBar.separator', ...TEXT },
  'window-status-style': { scope: 'window', kind: 'setting', setting: 'tabBar.tabStyle', ...TEXT },
}

/** The options of a session, or of the server, that have no effect. */
const NO_EFFECT_SESSION_OPTIONS = `activity-action assume-paste-time bell-action buffer-limit default-terminal
  display-panes-active-colour display-panes-colour display-panes-time display-time escape-time extended-keys focus-events
  message-command-style message-style renumber-windows set-clipboard set-titles-string status-keys
  status-left-length status-left-style status-right-length status-right-style terminal-features terminal-overrides
  visual-activity visual-bell visual-silence`.split(/\s+/)

const NO_EFFECT_WINDOW_OPTIONS = `aggressive-resize allow-passthrough allow-rename automatic-rename
  automatic-rename-format clock-mode-colour clock-mode-style copy-mode-current-match-style copy-mode-mark-style
  copy-mode-match-style mode-keys mode-style monitor-activity monitor-bell pane-border-format
  pane-border-indicators pane-border-lines pane-border-status popup-border-lines popup-border-style
  popup-style window-active-style window-status-activity-style window-status-bell-style
  window-status-last-style window-style xterm-keys`.split(/\s+/)

export const NO_EFFECT_OPTIONS: readonly string[] = [...NO_EFFECT_SESSION_OPTIONS, ...NO_EFFECT_WINDOW_OPTIONS]

/** Matches the index that may follow the name of an option that is a list: `terminal-overrides[2]`. */
const LIST_INDEX = /\[\d+\]$/

/**
 * Looks an option up. Returns nothing if tmux has no such option, or if wtx does not support it and cannot safely
 * ignore it.
 */
export function findOption(written: string): TmuxOption | undefined {
  const name = written.replace(LIST_INDEX, '')
  if (name.startsWith('@')) return { scope: 'session', kind: 'user' }
  if (NO_EFFECT_SESSION_OPTIONS.includes(name)) return { scope: 'session', kind: 'noEffect' }
  if (NO_EFFECT_WINDOW_OPTIONS.includes(name)) return { scope: 'window', kind: 'noEffect' }
  return Object.hasOwn(TMUX_OPTIONS, name) ? TMUX_OPTIONS[name] : undefined
}
