/**
 * What tmux calls the last window and the last pane. wtx's own orders of use hold every tab and pane, but tmux counts
 * only those that the user has been to, so it may have no last one.
 */
import type { Pane, Session, Tab } from './model.ts'

export function lastTabOf({ recentTabs }: Session): Tab | undefined {
  return recentTabs.slice(1).find(({ unvisited }) => !unvisited)
}

/** The panes that tmux would know of, with the active one first. */
export function listedByLastFocus({ panesByLastFocus }: Tab): Pane[] {
  return panesByLastFocus.filter(({ floating }) => !floating?.popup && !floating?.hidden)
}

export function lastPaneOf(tab: Tab): Pane | undefined {
  const [, ...others] = listedByLastFocus(tab)
  return others.find(({ unvisited }) => !unvisited)
}

export function markActivePaneVisited(tab: Tab): void {
  const [active] = listedByLastFocus(tab)
  if (active) active.unvisited = false
}

/** tmux remembers only one pane before the active one, so a window has no last pane once either of them has left. */
export function forgetLastPaneWith(leaving: Pane, tab: Tab): void {
  // The scratch shell comes and goes over the other panes, and leaves their order as it was.
  if (leaving.floating?.scratch) return
  const listed = listedByLastFocus(tab)
  if (leaving !== listed[0] && leaving !== lastPaneOf(tab)) return
  for (const pane of listed) pane.unvisited = true
}

/** Takes each pane's or tab's mark from the stored record at the same position. An older record has none. */
export function restoreUnvisited(items: readonly (Pane | Tab)[], records: readonly { unvisited?: boolean }[]): void {
  for (const [index, item] of items.entries()) item.unvisited = records[index]?.unvisited === true
}

/** Notes which positions of the tab bar have been shown, and in what order. Returns a function that puts that back. */
export function noteTabVisits(session: Session): () => void {
  const order = session.recentTabs.map(({ index }) => index)
  const marks = session.tabs.map(({ unvisited }) => ({ unvisited }))
  return () => {
    const tabs = order.flatMap((index) => session.tabs[index] ?? [])
    session.reorderRecentTabs(tabs)
    restoreUnvisited(session.tabs, marks)
  }
}
