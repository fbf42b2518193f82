/**
 * Finds the events of sessions, tabs, panes, focus and clients, by comparing two pictures of the workspace. So no
 * action has to announce them, and none is announced for a state that an action only passes through.
 */
import type { EventType } from '../../events/definitions.ts'
import type { Client, Pane, Session, Tab, Workspace } from '../../workspace/model.ts'

/** Where something is, or last was. The pane of a session or of a tab is its focused one. */
export interface Place {
  readonly session: Session
  readonly tabIndex: number
  readonly pane: Pane
}

export interface Structure {
  readonly sessions: ReadonlyMap<Session, Place & { readonly clients: readonly Client[] }>
  readonly tabs: ReadonlyMap<Tab, Place>
  readonly panes: ReadonlyMap<Pane, Place>
}

export interface Change {
  readonly type: EventType
  readonly place: Place
}

export const placeOf = (pane: Pane): Place => ({ session: pane.session, tabIndex: pane.tab.index, pane })

/** Takes a picture of where every session, tab and pane is now. A session is left out until it has a tab. */
export function structureOf(workspace: Workspace): Structure {
  const sessions = new Map<Session, Place & { clients: readonly Client[] }>()
  const tabs = new Map<Tab, Place>()
  const panes = new Map<Pane, Place>()
  for (const session of workspace.sessions) {
    const { activeTab, clients } = session
    if (!activeTab) continue
    sessions.set(session, { ...placeOf(activeTab.focusedPane), clients })
    for (const [tabIndex, tab] of session.tabs.entries()) {
      tabs.set(tab, { session, tabIndex, pane: tab.focusedPane })
      // `panesByLastFocus` has all the tab's panes, in the order of their last focus.
      const oldestFirst = tab.panesByLastFocus.toSorted((first, second) => first.id - second.id)
      for (const pane of oldestFirst) panes.set(pane, { session, tabIndex, pane })
    }
  }
  return { sessions, tabs, panes }
}

/** One change of this type for each thing that is in the first map and not in the second. */
function onlyInFirst<Key>(type: EventType, first: ReadonlyMap<Key, Place>, second: ReadonlyMap<Key, Place>): Change[] {
  return [...first].flatMap(([key, place]) => (second.has(key) ? [] : { type, place }))
}

function clientsOnlyInFirst(type: EventType, first: Structure, second: Structure): Change[] {
  return [...first.sessions].flatMap(([session, place]) => {
    const otherClients = second.sessions.get(session)?.clients ?? []
    return place.clients.filter((client) => !otherClients.includes(client)).map(() => ({ type, place }))
  })
}

/** What has opened: sessions, then tabs, then panes. These events are sent before any other about the same things. */
export function openingsBetween(before: Structure, after: Structure): Change[] {
  return [
    ...onlyInFirst('sessionOpened', after.sessions, before.sessions),
    ...onlyInFirst('tabOpened', after.tabs, before.tabs),
    ...onlyInFirst('paneOpened', after.panes, before.panes),
  ]
}

/** What has closed (panes, then tabs, then sessions), and where clients and the focus have gone. */
export function otherChangesBetween(before: Structure, after: Structure): Change[] {
  const movedFocus = [...after.sessions.values()].filter(
    ({ session, pane }) => before.sessions.get(session)?.pane !== pane,
  )
  return [
    ...onlyInFirst('paneClosed', before.panes, after.panes),
    ...onlyInFirst('tabClosed', before.tabs, after.tabs),
    ...clientsOnlyInFirst('clientDetached', before, after),
    ...onlyInFirst('sessionClosed', before.sessions, after.sessions),
    ...clientsOnlyInFirst('clientAttached', after, before),
    ...movedFocus.map((place): Change => ({ type: 'focusChanged', place })),
  ]
}
