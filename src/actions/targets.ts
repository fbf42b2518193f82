/** Parses and resolves the ways in which users name a pane: `N` in the current tab, `TAB.N`, or `%ID`. */
import { Failure } from '../base/errors.ts'
import { valueType } from '../settings/value-types.ts'
import type { Pane, Session, Tab, Workspace } from '../workspace/model.ts'

/** A pane as a user named it. It has either an `id`, or an `index` and perhaps a `tab`. */
export interface PaneTarget {
  /** The target as the user wrote it, for messages. */
  readonly written: string
  /** The pane's number in the whole daemon. */
  readonly id?: number
  /** The index of the pane's tab. Without it, the current tab is meant. */
  readonly tab?: number
  /** The pane's number in its tab. */
  readonly index?: number
}

/** Matches `%7`, and captures the id. */
const BY_ID = /%(\d+)/
/** Matches `2` or `1.2`, and captures the tab's index, if there is one, and the pane's. */
const BY_INDEX = /(?:(\d+)\.)?(\d+)/
const PANE_TARGET = new RegExp(`^(?:${BY_ID.source}|${BY_INDEX.source})$`)

function parsePaneTarget(raw: unknown): PaneTarget | undefined {
  if (typeof raw !== 'string' && typeof raw !== 'number') return undefined
  const match = PANE_TARGET.exec(String(raw))
  if (!match) return undefined
  const [id, tab, index] = match.slice(1).map((digits) => (digits === undefined ? undefined : Number(digits)))
  return { written: match[0], id, tab, index }
}

const paneTargetType = valueType(
  { expected: 'a pane (N, TAB.N or %ID)', schema: { type: ['integer', 'string'], pattern: PANE_TARGET.source } },
  parsePaneTarget,
)

/** An action's `pane` argument. Use it as `args: { pane: paneArg }`. */
export const paneArg = { type: paneTargetType, doc: 'N, TAB.N or %ID. By default the current pane.' } as const
/** The `-t` flag that gives that argument. Use it as `flags: { pane: paneFlag }`. */
export const paneFlag = { short: 't', aliases: ['target', 'targetPane'], value: 'PANE', doc: paneArg.doc } as const

/** Returns the session's tab at this index, or throws a `Failure`. */
export function tabAt(session: Session, index: number): Tab {
  const tab = session.tabs[index]
  if (!tab) throw new Failure(`there is no tab ${index} in session "${session.name}"`)
  return tab
}

/**
 * Returns the pane that a target names, or throws a `Failure`. It reads the current session and tab only if the target
 * needs them, since reading them throws when there are none, and `%ID` must work even then.
 */
export function findPane(target: PaneTarget, current: { workspace: Workspace; session: Session; tab: Tab }): Pane {
  if (target.id !== undefined) {
    const pane = current.workspace.panes.find(({ id }) => id === target.id)
    if (!pane) throw new Failure(`there is no pane ${target.written}`)
    return pane
  }
  const tab = target.tab === undefined ? current.tab : tabAt(current.session, target.tab)
  const pane = tab.recentPanes.find(({ index }) => index === target.index)
  if (!pane) throw new Failure(`there is no pane ${target.index} in tab ${tab.index}`)
  return pane
}
