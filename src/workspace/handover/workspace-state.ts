/**
 * The sessions and tabs as one daemon describes them to the next. Unlike a save, this keeps every id. Another version
 * may read it, so its keys may not be renamed.
 */
import type { Floating } from '../../layout/floating.ts'
import { mapLeaves, type Layout } from '../../layout/tree.ts'
import type { Overrides } from '../../settings/overrides.ts'
import type { Size } from '../../text/geometry.ts'
import type { Color, Palette } from '../../text/style.ts'
import type { ExitRecordState } from '../exit-records.ts'
import { restoreUnvisited } from '../last-visited.ts'
import type { Attention, ContentFactory, IdCounters, Session, Tab, Workspace } from '../model.ts'
import { tabId, tabIdsOf } from '../numbering.ts'

interface TabState {
  /** What tmux's commands call `@ID`. */
  readonly id?: number
  readonly name?: string
  /** The number that a tmux command gave the tab, if that leaves a gap before it. */
  readonly fixedNumber?: number
  readonly color?: Color
  readonly zoomed: boolean
  /** Whether typing goes to all the tab's terminals. */
  readonly broadcast: boolean
  /** This is `'activity'` if the tab has output that the user has not seen. */
  readonly unseenEvent?: 'activity'
  readonly unvisited?: boolean
  readonly nextPaneIndex: number
  /** The split tree, with the panes' ids as its leaves. A floating pane has a leaf too, as it has in a save. */
  readonly layout: Layout
  /** The panes, most recently focused first. */
  readonly panes: readonly {
    readonly id: number
    readonly index: number
    readonly readOnly: boolean
    readonly unvisited?: boolean
    readonly floating?: Floating
    readonly attention?: Attention
  }[]
}

interface SessionState {
  readonly id: number
  readonly name: string
  /** A random string that, unlike `id`, is unique among the sessions of all daemons. */
  readonly token: string
  /** When the session was opened, in milliseconds since the epoch. */
  readonly created: number
  readonly lastUsedAt: number
  readonly size: Size
  /** Whether the user has hidden the tab bar. */
  readonly focusMode: boolean
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings: boolean
  readonly overrides?: Overrides
  /** The colours of the host terminal of the client that was used last. */
  readonly hostColors: Palette
  readonly tabs: readonly TabState[]
  /** Indexes into `tabs`, most recently shown first. */
  readonly recentTabs: readonly number[]
}

export interface WorkspaceState {
  readonly counters: IdCounters
  readonly overrides?: Overrides
  /** The sessions, most recently used first. */
  readonly sessions: readonly SessionState[]
  readonly nextTabId?: number
  /** The exit codes of the panes that have lately closed. */
  readonly exitRecords: readonly ExitRecordState[]
}

function describeTab(tab: Tab): TabState {
  const { name, fixedNumber, userColor, zoomed, broadcast, nextPaneIndex, layoutOfAllPanes: layout } = tab
  const unseenEvent = tab.hasUnseenOutput ? 'activity' : undefined
  const panes = tab.panesByLastFocus.map(({ id, index, readOnly, unvisited, floating, attention }) => ({
    id,
    index,
    readOnly,
    unvisited,
    floating,
    attention,
  }))
  return {
    id: tabId(tab),
    name,
    fixedNumber,
    color: userColor,
    zoomed,
    broadcast,
    unseenEvent,
    unvisited: tab.unvisited,
    nextPaneIndex,
    layout,
    panes,
  }
}

function describeSession(session: Session): SessionState {
  const { id, name, token, lastUsedAt, size, focusMode, defaultSettings, hostColors } = session
  return {
    id,
    name,
    token,
    created: session.created.getTime(),
    lastUsedAt,
    size,
    focusMode,
    defaultSettings,
    overrides: session.overrides,
    hostColors,
    tabs: session.tabs.map(describeTab),
    recentTabs: session.recentTabs.map((tab) => tab.index),
  }
}

export function describeWorkspace(workspace: Workspace): WorkspaceState {
  return {
    counters: workspace.idCounters,
    overrides: workspace.store.overrides,
    sessions: workspace.sessions.filter(({ tabs }) => tabs.length > 0).map(describeSession),
    // Describing the sessions has given every tab its id.
    nextTabId: tabIdsOf(workspace).nextId,
    exitRecords: workspace.exitRecords.describe(),
  }
}

export function paneIdsOf({ tabs }: SessionState): number[] {
  return tabs.flatMap(({ panes }) => panes.map(({ id }) => id))
}

/** Opens a described tab's panes in an empty tab. A pane's id is unique in the daemon, and its index in its tab. */
function fillTab(tab: Tab, state: TabState, factoryFor: (paneId: number) => ContentFactory): void {
  const indexOf = (paneId: number): number => state.panes.find(({ id }) => id === paneId)!.index
  const idOf = (paneIndex: number): number => state.panes.find(({ index }) => index === paneIndex)!.id
  const floatingFor = (paneIndex: number): Floating | undefined =>
    state.panes.find(({ index }) => index === paneIndex)!.floating
  if (state.id !== undefined) tabIdsOf(tab.session.workspace).ids.set(tab, state.id)
  tab.name = state.name
  tab.fixedNumber = state.fixedNumber
  tab.userColor = state.color
  tab.broadcast = state.broadcast
  tab.hasUnseenOutput = state.unseenEvent !== undefined
  tab.openPanes(mapLeaves(state.layout, indexOf), (index) => factoryFor(idOf(index)), idOf, floatingFor)
  tab.nextPaneIndex = state.nextPaneIndex
  // Focusing the panes from the least to the most recently used gives them their old order of use.
  for (const { id, readOnly, attention } of state.panes.toReversed()) {
    const pane = tab.panesByLastFocus.find((each) => each.id === id)!
    pane.readOnly = readOnly
    pane.attention = attention
    if (!pane.floating?.hidden) tab.focus(pane)
  }
  restoreUnvisited(tab.panesByLastFocus, state.panes)
  tab.zoomed = state.zoomed
}

/** Opens every session in an empty workspace. */
export function restoreWorkspace(
  workspace: Workspace,
  state: WorkspaceState,
  factoryFor: (paneId: number) => ContentFactory,
): void {
  workspace.store.overrides = state.overrides
  for (const described of state.sessions.toReversed()) {
    const { id, name, token, size, defaultSettings, hostColors } = described
    const created = new Date(described.created)
    const session = workspace.createSession({ id, name, token, created, size, defaultSettings, hostColors })
    session.lastUsedAt = described.lastUsedAt
    session.overrides = described.overrides
    session.focusMode = described.focusMode
    const tabs = described.tabs.map((tabState) => session.openTab((tab) => fillTab(tab, tabState, factoryFor)))
    for (const index of described.recentTabs.toReversed()) session.showTab(tabs[index]!)
    restoreUnvisited(tabs, described.tabs)
  }
  workspace.idCounters = state.counters
  if (state.nextTabId !== undefined) tabIdsOf(workspace).nextId = state.nextTabId
  workspace.exitRecords.restore(state.exitRecords)
}
