/** Programs go on running while a question is open. These checks keep its answer from reaching something else. */
import { Failure } from '../base/errors.ts'
import type { Pane, Session, Tab } from './model.ts'

export function requireOpenPane(pane: Pane): Pane {
  if (pane.closed) throw new Failure(`pane %${pane.id} has closed`)
  return pane
}

export function requireOpenTab(tab: Tab): Tab {
  if (tab.closed) throw new Failure('that tab has closed')
  return tab
}

export function requireOpenSession(session: Session): Session {
  if (!session.workspace.sessions.includes(session)) throw new Failure(`session "${session.name}" has ended`)
  return session
}

/** Returns a function that throws a `Failure` if the pane has since moved to another tab or session. */
export function guardAgainstMove(pane: Pane): () => void {
  const { tab, session } = pane
  return () => {
    if (pane.tab !== tab || pane.session !== session) {
      throw new Failure(`pane %${pane.id} has moved while the question was open`)
    }
  }
}
