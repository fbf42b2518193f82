/** Decides which directory a new pane starts in, which is also the one that relative paths are resolved against. */
import { dirname } from 'node:path'
import { pathExists } from '../base/hanging-paths.ts'
import type { Pane } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'

/**
 * Returns the directory of the pane being duplicated, if there is one. Otherwise a key press takes the current pane's
 * directory, and a command line takes the one that it was typed in, which is undefined if it has been deleted.
 */
export function originDirectory(context: ActionContext, duplicated?: Pane): string | undefined {
  const source = duplicated ?? paneOfKeyPress(context)
  return source ? nearestExistingDirectory(source.content.cwd) : context.caller.cwd
}

/** Returns the current pane if an attached client started the action, and nothing if a command line did. */
function paneOfKeyPress(context: ActionContext): Pane | undefined {
  const pane = context.currentPane
  return context.caller.viewer && pane && !pane.closed ? pane : undefined
}

/** A pane's directory may have been deleted under it, so this climbs to the nearest parent that still exists. */
function nearestExistingDirectory(directory: string): string {
  const parent = dirname(directory)
  const isRoot = parent === directory
  return isRoot || pathExists(directory) ? directory : nearestExistingDirectory(parent)
}
