/** Finds what users are in the middle of. If that were lost unseen, their next keys would mean something else. */
import { CopyMode } from '../../ui/copy/copy-mode.ts'
import type { HandoverServices } from './services.ts'

/** Says why a restart must wait for a user, if it must. */
export function describeUnfinishedInput({ workspace, attachments }: HandoverServices): string | undefined {
  const advice = 'finish it or press Escape there, and try again'
  for (const { viewer } of attachments) {
    // `unfinishedInput` names what the next keys belong to, such as "a dialog" or "a search".
    const { unfinishedInput, session } = viewer
    if (unfinishedInput) return `a client of session ${session.name} has ${unfinishedInput} open; ${advice}`
  }
  const pane = workspace.panes.find(({ view }) => view.unfinishedInput)
  return pane && `pane %${pane.id} has ${pane.view.unfinishedInput} open; ${advice}`
}

/** The ids of the sessions in which a crash now would change what the next key does. */
export function findModalSessions({ workspace, attachments }: HandoverServices): number[] {
  const viewers = Array.from(attachments, ({ viewer }) => viewer)
  const modalSessions = workspace.sessions.filter((session) => {
    const view = session.activeTab?.focusedPane.view
    // A copy mode without `takesKeys` only scrolls or selects, and typing still goes to the program.
    if (view?.unfinishedInput || (view instanceof CopyMode && view.takesKeys)) return true
    return viewers.some((viewer) => viewer.session === session && viewer.unfinishedInput)
  })
  return modalSessions.map(({ id }) => id)
}
