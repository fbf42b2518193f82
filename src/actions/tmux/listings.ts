/** tmux's commands that print formats. They change nothing. */
import { isTrue } from '../../format/modifiers.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import type { Pane, Session, Tab } from '../../workspace/model.ts'
import { activePaneOf, currentPaneOf, panesOf, sessionsOf } from './targets.ts'
import type { Translations, Translator } from './translator.ts'

// These formats are used when `-F` gives none. What tmux calls a window is a tab.
const SESSION_LINE = '#S: #{session_windows} windows (created #{t:session_created})#{?session_attached, (attached),}'
const WINDOW_SUMMARY = '#I: #W#F (#{window_panes} panes) [#{window_width}x#{window_height}] '
const WINDOW_LINE = `${WINDOW_SUMMARY}[layout #{window_layout}] #{window_id}#{?window_active, (active),}`
const PANE_LINE = '#P: [#{pane_width}x#{pane_height}] #{pane_id}#{?pane_active, (active),}#{?pane_dead, (dead),}'
const CLIENT_LINE = '#{client_name}: #S [#{client_width}x#{client_height}]'
const DEFAULT_MESSAGE = '[#S] #I:#W, current pane #P - (%H:%M %d-%b-%y)'

/**
 * Returns the sessions in the order of their names. If there is none, `tmux.current` throws tmux's "no server" error.
 */
function allSessions(tmux: Translator): Session[] {
  const { workspace } = tmux.current
  return sessionsOf(workspace).sort((a, b) => (a.name < b.name ? -1 : 1))
}

/**
 * Prints one line for each pane that passes the filter of `-f`, in the format of `-F`. A format is always expanded at a
 * pane, so a session, a tab or a client is listed by way of its active pane.
 */
function printList(tmux: Translator, panes: readonly Pane[], flags: TmuxFlags, defaultFormat: string): void {
  const listed = panes.filter((pane) => flags.f === undefined || isTrue(tmux.expand(flags.f, pane)))
  tmux.printLines(listed.map((pane) => tmux.expand(flags.F ?? defaultFormat, pane)))
}

const allTabs = (tmux: Translator): Tab[] => allSessions(tmux).flatMap(({ tabs }) => tabs)

export const listingTranslations = {
  'list-sessions': (tmux, { flags }) => printList(tmux, allSessions(tmux).map(currentPaneOf), flags, SESSION_LINE),

  'list-windows'(tmux, { flags }) {
    if ('a' in flags) return printList(tmux, allTabs(tmux).map(activePaneOf), flags, `#S:${WINDOW_SUMMARY}`)
    // `tmux.find` always returns a pane. For a session or a window, that is its active pane.
    printList(tmux, tmux.find(flags.t, 'session').session.tabs.map(activePaneOf), flags, WINDOW_LINE)
  },

  'list-panes'(tmux, { flags }) {
    if ('a' in flags) return printList(tmux, allTabs(tmux).flatMap(panesOf), flags, `#S:#I.${PANE_LINE}`)
    const { tab, session } = tmux.find(flags.t, 'window')
    if ('s' in flags) printList(tmux, session.tabs.flatMap(panesOf), flags, `#I.${PANE_LINE}`)
    else printList(tmux, panesOf(tab), flags, PANE_LINE)
  },

  'list-clients'(tmux, { flags }) {
    const sessions = flags.t === undefined ? allSessions(tmux) : [tmux.find(flags.t, 'session').session]
    const paneOfEachClient = sessions.flatMap((session) => session.clients.map(() => currentPaneOf(session)))
    printList(tmux, paneOfEachClient, flags, CLIENT_LINE)
  },

  'display-message'(tmux, { flags, operands }) {
    const usesClient = flags.c !== undefined && flags.t === undefined
    const pane = usesClient ? tmux.findPaneOfClient(flags.c) : tmux.find(flags.t, 'pane')
    const message = tmux.expand(operands[0] ?? flags.F ?? DEFAULT_MESSAGE, pane, { now: new Date() })
    // `-p` prints the message for the caller. Otherwise it is shown on a client.
    if ('p' in flags) return tmux.printLines([message])

    const { caller, services, user } = tmux.context
    const viewer = caller.viewer ?? services.viewers().find((each) => each.shows(caller.pane?.session ?? pane.session))
    const reader = viewer ?? user
    reader.notify(message)
  },
} satisfies Translations
