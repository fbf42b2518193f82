/** Marks the panes in which something has happened while nobody could see them. Showing a tab clears its marks. */
import type { Attention, Pane, Session, Tab } from './model.ts'

/**
 * Where several things have happened, the one that comes first here is shown. A success never hides anything else.
 * `called` stands for a bell, a notification, or an ending whose exit code is not known.
 */
const MOST_URGENT_FIRST: readonly Attention[] = ['failed', 'called', 'succeeded']

/** The symbols that show in the tab bar. They have nothing to do with shell marks. */
export const ATTENTION_MARKS: Readonly<Record<Attention, string>> = { failed: '✗', called: '!', succeeded: '✓' }

function mostUrgent(attentions: readonly (Attention | undefined)[]): Attention | undefined {
  return MOST_URGENT_FIRST.find((attention) => attentions.includes(attention))
}

export function attentionOfTab(tab: Tab): Attention | undefined {
  return mostUrgent(tab.panesByLastFocus.map(({ attention }) => attention))
}

export function attentionOfSession(session: Session): Attention | undefined {
  return mostUrgent(session.tabs.map(attentionOfTab))
}

/** An ending whose exit code is not known is neither a success nor a failure. */
export function attentionForExit(code: number | undefined): Attention {
  if (code === undefined) return 'called'
  return code === 0 ? 'succeeded' : 'failed'
}

/** Sets or clears a pane's mark. Every session's bar shows the marks of the other sessions, so all are drawn again. */
export function setAttention(pane: Pane, attention: Attention | undefined): void {
  if (attention === pane.attention) return
  pane.attention = attention
  pane.workspace.emit('state', pane.session)
  for (const session of pane.workspace.sessions) session.redraw()
}

/** Marks a pane, unless its tab is on someone's screen. */
export function callForAttention(pane: Pane, attention: Attention): void {
  const { tab, session } = pane
  const isOnScreen = tab === session.activeTab && session.clients.length > 0
  if (!isOnScreen && !pane.closed) setAttention(pane, mostUrgent([attention, pane.attention]))
}
