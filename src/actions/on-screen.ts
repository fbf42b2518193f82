import type { Command } from '../settings/action-catalog.ts'
import type { Viewer } from '../ui/viewer.ts'
import { noteNumbers } from '../workspace/renumbering.ts'
import { guardAgainstMove } from '../workspace/still-open.ts'
import type { ActionContext } from './context.ts'

/**
 * Opens an overlay, such as a menu or a question, on the screen of the context's client. If `show` resolves to a
 * command, that command then runs at the pane that was current when the overlay opened.
 *
 * This returns at once, so that a command line which opens an overlay does not wait for the user's answer.
 */
export function showOverlay(context: ActionContext, show: (viewer: Viewer) => Promise<Command | void>): void {
  const { viewer, pane } = context
  const { ports } = viewer
  const refuseIfMoved = guardAgainstMove(pane)
  const makeNumberGuard = noteNumbers(context.workspace)
  const runChosen = (command: Command | void): void => {
    if (!command) return
    refuseIfMoved()
    // If the pane has closed meanwhile, a command that needs it fails. One that needs only its tab or session runs.
    const hasStarted = ports.run(command, pane, makeNumberGuard())
    if (!hasStarted) viewer.notify(`"${ports.catalog.title(command)}" does not apply now`)
  }
  show(viewer).then(runChosen).catch(ports.reportError)
}
