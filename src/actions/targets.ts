/** How users name a pane: `N` in the current tab, `TAB.N`, or `%ID`. */
import { Failure } from '../base/errors.ts'
import { valueType } from '../settings/value-types.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import type { Tab } from '../workspace/tab.ts'
import type { Workspace } from '../workspace/workspace.ts'

export interface PaneTarget {
  readonly written: string
  readonly id?: number
  readonly tab?: number
  readonly index?: number
}

const TARGET = /^(?:%(\d+)|(?:(\d+)\.)?(\d+))$/

const paneTarget = valueType<PaneTarget>(
  { expected: 'a pane (N, TAB.N or %ID)', schema: { type: ['integer', 'string'], pattern: TARGET.source } },
  (raw) => {
    const match = typeof raw === 'string' || typeof raw === 'number' ? TARGET.exec(String(raw)) : null
    if (!match) return undefined
    const [id, tab, index] = match.slice(1).map((part) => (part === undefined ? undefined : Number(part)))
    return { written: match[0], id, tab, index }
  },
)

/** The `pane` argument of an action, and the `-t` flag that gives it: `flags: { pane: paneFlag }`. */
export const paneArg = { type: paneTarget, doc: 'N, TAB.N or %ID. By default the current pane.' } as const
export const paneFlag = { short: 't', aliases: ['target', 'targetPane'], value: 'PANE', doc: paneArg.doc } as const

export function tabAt(session: Session, index: number): Tab {
  const tab = session.tabs[index]
  if (!tab) throw new Failure(`there is no tab ${index} in session "${session.name}"`)
  return tab
}

export function findPane(target: PaneTarget, from: { workspace: Workspace; session: Session; tab: Tab }): Pane {
  if (target.id !== undefined) {
    const pane = from.workspace.panes.find(({ id }) => id === target.id)
    if (!pane) throw new Failure(`there is no pane ${target.written}`)
    return pane
  }
  const tab = target.tab === undefined ? from.tab : tabAt(from.session, target.tab)
  const pane = tab.recent.find(({ index }) => index === target.index)
  if (!pane) throw new Failure(`there is no pane ${target.index} in tab ${tab.index}`)
  return pane
}
