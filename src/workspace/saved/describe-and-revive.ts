/**
 * Describes panes and tabs as records, which here means plain JSON data, and revives them: opens new ones to match.
 *
 * Reviving has two stages. The first reads files, and may wait. It returns a function for the second, which opens the
 * panes without waiting, so that nobody ever sees half a tab.
 */
import type { Floating } from '../../layout/floating.ts'
import { mapLeaves } from '../../layout/tree.ts'
import type { Settings } from '../../settings/settings.ts'
import { restoreUnvisited } from '../last-visited.ts'
import type { ContentFactory, Pane, Session, Tab, Workspace } from '../model.ts'
import type { Origin } from '../terminal-plan.ts'
import { paneTypeNamed } from './pane-types.ts'
import type { PaneRecord, ReviveContext, TabRecord } from './records.ts'

export function describePane({ index, readOnly, unvisited, floating, content }: Pane): PaneRecord {
  const { type, cwd } = content
  return {
    index,
    type,
    cwd,
    readOnly,
    unvisited: unvisited || undefined,
    floating,
    ...paneTypeNamed(type).describe(content),
  }
}

export function describeTab(tab: Tab): TabRecord {
  // Pane ids mean nothing to another daemon, so the record's layout has the panes' indexes instead.
  // `layoutOfAllPanes` has a leaf for each floating pane too, and `panesByLastFocus` is every pane, last focused first.
  const layout = mapLeaves(tab.layoutOfAllPanes, (id) => tab.panesByLastFocus.find((pane) => pane.id === id)!.index)
  return {
    name: tab.name,
    fixedNumber: tab.fixedNumber,
    color: tab.userColor,
    zoomed: tab.zoomed,
    unvisited: tab.unvisited || undefined,
    layout,
    panes: tab.panesByLastFocus.map(describePane),
  }
}

/** Reads what the pane needs, and returns a factory for its content. */
export async function revivePane(record: PaneRecord, context: ReviveContext): Promise<ContentFactory> {
  const createContent = await paneTypeNamed(record.type).revive(record, context)
  return (pane) => {
    pane.readOnly = record.readOnly ?? false
    return createContent(pane)
  }
}

/**
 * Reads what the tab's panes need, and returns a function that opens the tab in a session. `origin` is the directory
 * and environment of whoever asked for the tab.
 */
export async function reviveTab(
  workspace: Workspace,
  settings: Settings,
  record: TabRecord,
  origin: Origin,
  readHistory?: ReviveContext['readHistory'],
): Promise<(session: Session) => Tab> {
  const factoriesByIndex = new Map<number, ContentFactory>()
  for (const pane of record.panes) {
    factoriesByIndex.set(pane.index, await revivePane(pane, { workspace, settings, origin, readHistory }))
  }

  const populate = (tab: Tab): void => {
    tab.name = record.name
    tab.fixedNumber = record.fixedNumber
    tab.userColor = record.color
    const floatingFor = (index: number): Floating | undefined =>
      record.panes.find((pane) => pane.index === index)!.floating
    // No function for the panes' ids is given, so they get new ones.
    tab.openPanes(record.layout, (index) => factoriesByIndex.get(index)!, undefined, floatingFor)
    // Focusing the panes from the least to the most recently used gives them their old order of use.
    for (const { index, floating } of record.panes.toReversed()) {
      if (!floating?.hidden) tab.focus(tab.panesByLastFocus.find((pane) => pane.index === index)!)
    }
    restoreUnvisited(tab.panesByLastFocus, record.panes)
    tab.zoomed = record.zoomed ?? false
  }
  return (session) => session.openTab(populate)
}
