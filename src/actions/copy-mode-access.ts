/**
 * Opens, finds and closes a pane's copy mode, for the actions that scroll, search and select.
 * Copy mode is a still picture of a terminal and its history, which covers the pane while the program runs on.
 */
import { CopyMode } from '../ui/copy/copy-mode.ts'
import type { Pane } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'

/** The directions in which copy mode scrolls and searches, as steps in the row number. */
export const UPWARD = -1
export const DOWNWARD = 1

/** Opens copy mode, or returns the one that is open, and gives it the user's keys. The pane must be a terminal. */
export function enterCopyMode(pane: Pane): CopyMode {
  const takesKeys = true
  return CopyMode.open(pane, takesKeys)
}

/** Opens copy mode only to show the history, so that typing still goes to the program. The pane must be a terminal. */
export function openScrollback(pane: Pane): CopyMode {
  return CopyMode.openForMouse(pane)
}

/** Closes the pane's copy mode if it has one, and leaves any other mode alone. */
export function leaveCopyMode(pane: Pane): void {
  if (pane.mode instanceof CopyMode) pane.mode.close()
}

/** Returns the current pane's copy mode, if it is open. */
export function copyModeOf({ pane }: Pick<ActionContext, 'pane'>): CopyMode | undefined {
  return pane.mode instanceof CopyMode ? pane.mode : undefined
}

export function isInCopyMode(context: ActionContext): boolean {
  return copyModeOf(context) !== undefined
}
