/**
 * Keeps the keyboard in a popup while a script works on the panes under it. The popup stays drawn on top, so a user who
 * went on typing would otherwise run a line in a pane that it covers.
 */
import type { Command } from '../settings/action-catalog.ts'
import type { ActionContext, Caller } from './context.ts'

/** The actions whose whole purpose is to move the focus to another pane. */
const FOCUS_ACTIONS = new Set(['focusPane', 'moveFocus', 'toggleNotebook'])

/** Whether the caller is a key or the palette, or a shell command that one of them started in a popup. */
export function comesFromKey({ viewer, pane, env }: Caller): boolean {
  // wtx sets `WTX_KEY_POPUP` to the id of the popup that had the focus when the key was pressed.
  return viewer !== undefined || (pane !== undefined && env.WTX_KEY_POPUP === `%${pane.id}`)
}

/** Calls `start`, which runs the command. If a tiled pane takes the keyboard from a popup, the popup gets it back. */
export function keepingPopupFocus(
  command: Command,
  context: ActionContext,
  start: () => void | Promise<void>,
): void | Promise<void> {
  const ownNumber = ++context.actionsStarted
  if (comesFromKey(context.caller) || (context.mayLeavePopup ?? FOCUS_ACTIONS.has(command.action))) return start()
  const tabs = context.workspace.sessions.flatMap((session) => session.tabs)
  const popups = tabs.map((tab) => tab.focusedPane).filter((pane) => pane.floating?.popup)
  if (popups.length === 0) return start()

  const giveBack = (): void => {
    // An action that runs others leaves the matter to them, since one of them may be a focus action.
    if (context.actionsStarted !== ownNumber) return
    for (const popup of popups) {
      const isStillShown = !popup.closed && popup.floating?.popup && !popup.floating.hidden
      if (isStillShown && !popup.tab.focusedPane.floating) popup.tab.focus(popup)
    }
  }
  const running = start()
  giveBack()
  const paneBeforeWait = context.currentPane
  return running?.then(() => {
    // The user may leave a popup while an action waits. Only a move to the action's own new pane is taken back.
    const pane = context.currentPane
    if (pane && pane !== paneBeforeWait && pane === pane.tab.focusedPane) giveBack()
  })
}
