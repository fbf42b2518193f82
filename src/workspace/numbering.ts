/** The numbers by which the user knows tabs and panes on the screen. The command line and JSON use indexes instead. */
import type { Pane, Tab, Workspace } from './model.ts'

export function tabNumber(tab: Tab): number {
  return tab.index + tab.session.settings.globals.firstIndex
}

export function paneNumber(pane: Pane): number {
  return pane.index + pane.session.settings.globals.firstPaneIndex
}

/** tmux numbers panes by their places in the layout, so its numbers change at each split and close. */
export function panePosition(pane: Pane): number {
  return pane.tab.panes.indexOf(pane) + pane.session.settings.globals.firstPaneIndex
}

/** The ids that have been given out in each workspace. A tab gets its id when it is first asked for one. */
const tabIdsByWorkspace = new WeakMap<Workspace, { readonly ids: WeakMap<Tab, number>; nextId: number }>()

/** A tab's number in the whole daemon, which tmux writes `@ID`. It stays the same wherever the tab moves. */
export function tabId(tab: Tab): number {
  const { workspace } = tab.session
  const known = tabIdsByWorkspace.get(workspace) ?? { ids: new WeakMap<Tab, number>(), nextId: 0 }
  tabIdsByWorkspace.set(workspace, known)
  if (!known.ids.has(tab)) {
    known.ids.set(tab, known.nextId)
    known.nextId++
  }
  return known.ids.get(tab)!
}
