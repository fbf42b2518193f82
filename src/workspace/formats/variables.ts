/**
 * The variables of tmux's format language, such as `#{pane_id}`. They have tmux's names, in which a tab is a window and
 * the host is this machine. Each is read from a pane.
 */
import { hostname } from 'node:os'
import { MS_PER_SECOND } from '../../base/units.ts'
import type { FormatScope } from '../../format/expand.ts'
import { layoutString } from '../../layout/layout-string.ts'
import { attentionOfTab } from '../attention.ts'
import { lastPaneOf, lastTabOf, listedByLastFocus } from '../last-visited.ts'
import type { Pane, Session, Tab } from '../model.ts'
import { paneNumber, tabId, tabNumber } from '../numbering.ts'
import { tabName } from '../tab-names.ts'
import { terminalOf } from '../terminal-pane.ts'

/** A boolean is written as 1 or 0, and what is absent as nothing. */
type Value = string | number | boolean | undefined
export type Variables = Readonly<Record<string, (pane: Pane) => Value>>

const toSeconds = (ms: number): number => Math.floor(ms / MS_PER_SECOND)
const isActive = (tab: Tab): boolean => tab === tab.session.activeTab
/** Whether the tab was the active one just before the tab that is active now. */
const isLastShown = (tab: Tab): boolean => tab === lastTabOf(tab.session)

/** `#` is unseen output, `!` a call for attention, `*` the active tab, `-` the one before it, and `Z` a zoom. */
function flagsOf(tab: Tab): string {
  const flags = {
    '#': tab.hasUnseenOutput,
    '!': attentionOfTab(tab) !== undefined,
    '*': isActive(tab),
    '-': isLastShown(tab),
    Z: tab.zoomed,
  }
  return Object.entries(flags)
    .flatMap(([symbol, isSet]) => (isSet ? symbol : []))
    .join('')
}

const HOST_VARIABLES: Variables = {
  host: () => hostname(),
  host_short: () => hostname().split('.')[0],
  pid: () => process.pid,
}

const SESSION_VARIABLES: Variables = {
  session_name: ({ session }) => session.name,
  session_id: ({ session }) => `$${session.id}`,
  session_path: ({ session }) => startingDirectoryOf(session.tabs[0]!.panes[0]!),
  session_windows: ({ session }) => session.tabs.length,
  session_attached: ({ session }) => session.clients.length,
  session_many_attached: ({ session }) => session.clients.length > 1,
  session_created: ({ session }) => toSeconds(session.created.getTime()),
  session_activity: ({ session }) => toSeconds(session.lastUsedAt),
  session_last_attached: ({ session }) => toSeconds(session.lastUsedAt),
  client_width: ({ session }) => session.clients[0]?.size.cols,
  client_height: ({ session }) => session.clients[0]?.size.rows,
  client_session: ({ session }) => session.clients[0] && session.name,
  // wtx does not learn the name of a client's terminal, so a client is named after the session that it shows.
  client_name: ({ session }) => session.clients[0] && `client-${session.id}`,
  // Only the tab bar knows whether its client has typed the prefix, and it overrides this.
  client_prefix: () => false,
}

const WINDOW_VARIABLES: Variables = {
  window_id: ({ tab }) => `@${tabId(tab)}`,
  window_index: ({ tab }) => tabNumber(tab),
  window_name: ({ tab }) => tabName(tab),
  window_active: ({ tab }) => isActive(tab),
  window_last_flag: ({ tab }) => isLastShown(tab),
  window_start_flag: ({ tab }) => tab.index === 0,
  window_end_flag: ({ tab, session }) => tab === session.tabs.at(-1),
  window_flags: ({ tab }) => flagsOf(tab),
  window_raw_flags: ({ tab }) => flagsOf(tab),
  window_zoomed_flag: ({ tab }) => tab.zoomed,
  window_activity_flag: ({ tab }) => tab.hasUnseenOutput,
  window_bell_flag: ({ tab }) => attentionOfTab(tab) !== undefined,
  // As in tmux, a popup does not count as a pane. Nor does a hidden floating pane.
  window_panes: ({ tab }) => listedByLastFocus(tab).length,
  window_width: ({ session }) => session.area.cols,
  window_height: ({ session }) => session.area.rows,
  window_layout: ({ tab }) => layoutString(tab.layout, tab.area),
}

const PANE_VARIABLES: Variables = {
  pane_id: ({ id }) => `%${id}`,
  pane_index: paneNumber,
  pane_title: ({ content }) => content.title,
  // While a popup has the focus, the pane under it is still the active one of `#{P:…}`.
  pane_active: (pane) => pane === pane.tab.focusedPane || pane === listedByLastFocus(pane.tab)[0],
  pane_last: (pane) => pane === lastPaneOf(pane.tab),
  pane_current_path: ({ content }) => content.cwd,
  pane_current_command: ({ content }) => content.terminal?.foreground()?.name,
  pane_start_path: startingDirectoryOf,
  pane_pid: ({ content }) => content.terminal?.pid,
  pane_tty: ({ content }) => content.terminal?.tty,
  pane_dead: ({ content }) => content.terminal?.exit !== undefined,
  pane_dead_status: ({ content }) => content.terminal?.exit?.code,
  pane_in_mode: ({ mode }) => mode !== undefined,
  // A mode is a view that covers the pane's content. One that has no terminal of its own is copy mode.
  pane_mode: ({ mode }) => (mode && !mode.terminal ? 'copy-mode' : undefined),
  pane_input_off: ({ readOnly }) => readOnly,
  pane_synchronized: ({ tab }) => tab.broadcast,
  pane_width: ({ size }) => size.cols,
  pane_height: ({ size }) => size.rows,
  pane_left: ({ rect }) => rect.x,
  pane_right: ({ rect }) => rect.x + rect.cols - 1,
  pane_top: ({ rect, session }) => rect.y - session.area.y,
  pane_bottom: ({ rect, session }) => rect.y + rect.rows - 1 - session.area.y,
  pane_at_left: ({ rect, tab }) => rect.x <= tab.area.x,
  pane_at_right: ({ rect, tab }) => rect.x + rect.cols >= tab.area.x + tab.area.cols,
  pane_at_top: ({ rect, tab }) => rect.y <= tab.area.y,
  pane_at_bottom: ({ rect, tab }) => rect.y + rect.rows >= tab.area.y + tab.area.rows,
  cursor_x: ({ content }) => content.terminal?.screen.cursor.x,
  cursor_y: ({ content }) => content.terminal?.screen.cursor.y,
  alternate_on: ({ content }) => content.terminal?.screen.isAlternate ?? false,
  mouse_any_flag: ({ content }) => (content.terminal?.inputModes.mouseTracking ?? 'none') !== 'none',
  history_limit: ({ content }) => content.profile?.historySize,
}

export const VARIABLES: Variables = { ...HOST_VARIABLES, ...SESSION_VARIABLES, ...WINDOW_VARIABLES, ...PANE_VARIABLES }

function startingDirectoryOf(pane: Pane): string {
  return terminalOf(pane)?.plan.launch.cwd ?? pane.content.cwd
}

const currentPaneOf = (session: Session): Pane | undefined => session.activeTab?.focusedPane

/**
 * The items of the format's loop `#{S:…}`, `#{W:…}` or `#{P:…}`, and which of them is the current one. A session or a
 * tab is represented by its focused pane.
 */
function loopItems(letter: string, { workspace, session, tab }: Pane): { panes: Pane[]; current: Pane | undefined } {
  if (letter === 'P') {
    const listed = listedByLastFocus(tab)
    return { panes: tab.panes.filter((pane) => listed.includes(pane)), current: listed[0] }
  }
  const current = currentPaneOf(session)
  if (letter === 'W') return { panes: session.tabs.map(({ focusedPane }) => focusedPane), current }
  const sessions = workspace.sessions.toSorted((a, b) => a.id - b.id)
  return { panes: sessions.flatMap((other) => currentPaneOf(other) ?? []), current }
}

/**
 * Returns the values that a format has at a pane. For a tab or a session, give its focused pane.
 * `overrides` adds variables, or replaces those of the table.
 */
export function formatScope(pane: Pane, overrides: Variables = {}): FormatScope {
  return {
    lookUp(name) {
      const table = [overrides, VARIABLES].find((candidate) => Object.hasOwn(candidate, name))
      const value = table?.[name]!(pane)
      return typeof value === 'boolean' ? String(Number(value)) : value?.toString()
    },
    loopOver(letter) {
      const { panes, current } = loopItems(letter, pane)
      return panes.map((item) => ({ scope: formatScope(item, overrides), isCurrent: item === current }))
    },
  }
}
