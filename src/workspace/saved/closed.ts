/** The panes and tabs that the user has lately closed, for `restoreLastClosed`. */
import type { Pane, Session } from '../model.ts'
import type { Origin } from '../terminal-plan.ts'
import { revivePane, reviveTab } from './describe-and-revive.ts'
import type { PaneRecord, TabRecord } from './records.ts'

/**
 * The description of one closed tab or pane. A restart passes these to the new daemon, so their keys may not be
 * renamed.
 */
export type ClosedRecord = { readonly tab: TabRecord } | { readonly pane: PaneRecord }

/** How many closed panes and tabs a session remembers. */
const MAX_CLOSED = 20

const closedBySession = new WeakMap<Session, ClosedRecord[]>()

/** Returns the session's closed panes and tabs, oldest first. */
export const closedIn = (session: Session): readonly ClosedRecord[] => closedBySession.get(session) ?? []

export function rememberClosed(session: Session, ...records: readonly ClosedRecord[]): void {
  closedBySession.set(session, [...closedIn(session), ...records].slice(-MAX_CLOSED))
}

/** Opens the pane or tab that was closed last, if there is one, and returns the pane to focus. */
export async function reopenLastClosed(session: Session, origin: Origin): Promise<Pane | undefined> {
  const record = closedBySession.get(session)?.pop()
  if (!record) return undefined
  const { workspace, settings } = session
  if ('tab' in record) {
    const openTabIn = await reviveTab(workspace, settings, record.tab, origin)
    return openTabIn(session).focusedPane
  }
  const createContent = await revivePane(record.pane, { workspace, settings, origin })
  const target = session.activeTab!.focusedPane
  // The session may have another scratch shell by now, so this one comes back as a plain floating pane.
  const floating = record.pane.floating && { ...record.pane.floating, scratch: false, hidden: false }
  if (floating) return target.tab.addFloatingPane(createContent, floating)
  // The focused pane is split in half: to the right if it looks wide, and otherwise downwards.
  return target.tab.addPane(createContent, { target, direction: target.roomiestSide, share: 0.5 })
}
