/** Finds what users are in the middle of. If that were lost unseen, their next keys would mean something else. */
import type { HandoverServices } from './services.ts'

/** Says why a restart must wait for a user, if it must. */
export function describeUnfinishedInput({ workspace, attachments }: HandoverServices): string | undefined {
  const advice = 'finish it or press Escape there, and try again'
  for (const { viewer } of attachments) {
    const { unfinishedInput, session } = viewer
    if (unfinishedInput) return `a client of session ${session.name} has ${unfinishedInput} open; ${advice}`
  }
  const pane = workspace.panes.find(({ view }) => view.unfinishedInput)
  return pane && `pane %${pane.id} has ${pane.view.unfinishedInput} open; ${advice}`
}
