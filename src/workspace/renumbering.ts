/**
 * A number that is typed into a question means what it did when the question opened. Tabs and panes may close or move
 * before the answer, so the answer's commands refuse a number that has changed hands.
 */
import { Failure } from '../base/errors.ts'
import type { Pane, Session, Tab, Workspace } from './model.ts'
import { paneNumber, panePosition, tabNumber } from './numbering.ts'

/** The ways to count tabs or panes. numbering.ts explains them. Only panes have a position. */
export type Counting = 'index' | 'number' | 'position'

/**
 * Throws a `Failure` if this number has changed hands among a session's tabs, or among a tab's panes. A target that
 * gives a place and no number, such as `+` or `{end}`, is refused after any change among them.
 */
export type NumberGuard = (parent: Session | Tab, numbered?: { counting: Counting; number: number }) => void

/** The tabs of a session or the panes of a tab, under keys such as "index 2". */
type Holders = Map<string, Tab | Pane>

const keyOf = (counting: Counting, number: number): string => `${counting} ${number}`

function holdersByParent({ sessions }: Workspace): Map<Session | Tab, Holders> {
  const byParent = new Map<Session | Tab, Holders>()
  for (const session of sessions) {
    const tabs: Holders = new Map()
    byParent.set(session, tabs)
    for (const tab of session.tabs) {
      tabs.set(keyOf('index', tab.index), tab)
      tabs.set(keyOf('number', tabNumber(tab)), tab)
      const panes: Holders = new Map()
      byParent.set(tab, panes)
      for (const pane of tab.panes) {
        panes.set(keyOf('index', pane.index), pane)
        panes.set(keyOf('number', paneNumber(pane)), pane)
        panes.set(keyOf('position', panePosition(pane)), pane)
      }
    }
  }
  return byParent
}

/**
 * Notes every number as a question opens. Call the function that this returns as soon as the answer comes, so that what
 * the answer's own commands renumber does not count.
 */
export function noteNumbers(workspace: Workspace): () => NumberGuard {
  const whenAsked = holdersByParent(workspace)
  return () => {
    const whenAnswered = holdersByParent(workspace)
    return (parent, numbered) => {
      const before = whenAsked.get(parent)
      const after = whenAnswered.get(parent)
      if (!before || !after) return
      const keys = numbered ? [keyOf(numbered.counting, numbered.number)] : [...before.keys(), ...after.keys()]
      if (keys.every((key) => before.get(key) === after.get(key))) return
      const changed = 'tabs' in parent ? 'tabs' : 'panes'
      const target = numbered?.number ?? 'the target'
      throw new Failure(`the ${changed} changed while the question was open, so ${target} may mean another`)
    }
  }
}
