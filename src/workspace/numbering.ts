/**
 * The numbers by which the user knows tabs and panes on the screen. They start at the settings `firstIndex` and
 * `firstPaneIndex`. The command line and JSON use indexes instead, which always start at 0.
 */
import type { Pane, Session, Tab, Workspace } from './model.ts'

export function firstTabNumber(session: Session): number {
  return session.settings.globals.firstIndex
}

/** The number of each tab. It is one more than that of the tab before, unless its `fixedNumber` is higher. */
function numbersOf(session: Session, tabs: readonly Tab[]): number[] {
  let previous = firstTabNumber(session) - 1
  return tabs.map(({ fixedNumber = 0 }) => {
    previous = Math.max(previous + 1, fixedNumber)
    return previous
  })
}

export function tabNumber({ session, index }: Tab): number {
  return numbersOf(session, session.tabs)[index] ?? index
}

/** The index at which the tabs' numbers have their first gap, or else the index after the last tab. */
export function firstFreeTabIndex(session: Session): number {
  const first = firstTabNumber(session)
  return numbersOf(session, session.tabs).filter((number, index) => number === first + index).length
}

/** Moves a tab to where it has this number. A tab that has the number already moves up by one. */
export function giveTabNumber(tab: Tab, number: number): void {
  const { session } = tab
  const others = session.tabs.filter((other) => other !== tab)
  const index = numbersOf(session, others).filter((taken) => taken < number).length
  session.moveTab(tab, index)
  // `fixedNumber` is needed only if the number leaves a gap before the tab, as the 7 does in 1, 2, 7.
  if (number > firstTabNumber(session) + index) tab.fixedNumber = number
  session.notifyChanged()
}

/** A pane's number in its tab. Panes are numbered as they arrive, so a split or a close does not change it. */
export function paneNumber(pane: Pane): number {
  return pane.index + pane.session.settings.globals.firstPaneIndex
}

/**
 * A pane's number as tmux counts: by its order in the layout. Unlike `paneNumber`, a split or a close can change it.
 */
export function panePosition(pane: Pane): number {
  return pane.tab.panes.indexOf(pane) + pane.session.settings.globals.firstPaneIndex
}

interface TabIds {
  readonly ids: WeakMap<Tab, number>
  nextId: number
}

const tabIdsByWorkspace = new WeakMap<Workspace, TabIds>()

/** The ids that have been given out in a workspace. A tab gets its id when it is first asked for one. */
export function tabIdsOf(workspace: Workspace): TabIds {
  const known = tabIdsByWorkspace.get(workspace) ?? { ids: new WeakMap<Tab, number>(), nextId: 0 }
  tabIdsByWorkspace.set(workspace, known)
  return known
}

/** A tab's id in the whole daemon, which tmux writes `@ID`. It stays the same wherever the tab moves. */
export function tabId(tab: Tab): number {
  const known = tabIdsOf(tab.session.workspace)
  if (!known.ids.has(tab)) {
    known.ids.set(tab, known.nextId)
    known.nextId++
  }
  return known.ids.get(tab)!
}
