/** Finds and reads the file of a notebook that an action is about to open. */
import { relative, resolve } from 'node:path'
import { Failure } from '../base/errors.ts'
import { pathExists, probePaths } from '../base/hanging-paths.ts'
import { nearbyNotebooks } from '../notebook/parse/nearby.ts'
import { isAddress, locationOf } from '../notebook/parse/source.ts'
import { openNotebookWithProgress, type Opened } from '../notebook/render/open-notebook.ts'
import { expandPath } from '../settings/programs.ts'
import type { ActionContext } from './context.ts'
import { originDirectory } from './origin.ts'

/**
 * Returns the absolute path or the address of a notebook. `~` and variables in the path are expanded, unless a file has
 * exactly the name that was written.
 */
function locateNotebook(context: ActionContext, path: string): string {
  const directory = originDirectory(context)
  const location = locationOf(path, directory)
  if (isAddress(location) || pathExists(location)) return location
  return locationOf(expandPath(path, context.caller.env), directory)
}

/** This serves as an action's `check`. It throws a `Failure` if `path` names a local file that does not exist. */
export function checkNotebook(context: ActionContext, { path }: { path?: string }): undefined {
  if (path === undefined) return
  const location = locateNotebook(context, path)
  if (!isAddress(location) && !pathExists(location)) {
    throw new Failure(`cannot read ${location}: no such file or directory`)
  }
}

/** This serves as an action's `load`. It reads any notebook at `path` before the line's first command runs. */
export function loadNotebook(context: ActionContext, { path }: { path?: string }): Promise<Opened> | undefined {
  return path === undefined ? undefined : readNotebook(context, path)
}

/** Reads a notebook from a file or an address. A command line that has read it while loading does not read it again. */
export function readNotebook(context: ActionContext, path: string): Promise<Opened> {
  const location = locateNotebook(context, path)
  const { workspace, caller } = context
  const reading =
    context.loadedNotebooks.get(location) ??
    openNotebookWithProgress(workspace.surroundings.renderer, { location, env: caller.env }, caller)
  context.loadedNotebooks.set(location, reading)
  return reading
}

/** Lets the user choose a nearby notebook, or type a path or an address. Resolves to undefined if the user cancels. */
export async function pickNotebook(context: ActionContext): Promise<string | undefined> {
  const directory = originDirectory(context) ?? '/'
  const nearby = nearbyNotebooks(directory).map((path) => ({ label: relative(directory, path), value: path }))
  // No path is empty, so the empty value can stand for this choice.
  const another = { label: 'Another file, or an address…', value: '' }
  const chosen = await context.user.pick({ title: 'Open a notebook', items: [...nearby, another] })
  if (chosen !== another.value) return chosen

  const typed = await context.user.ask({ title: 'File or address' })
  const name = typed?.trim() || undefined
  // Find out in the background whether the path hangs, so that `pathExists` cannot stall the daemon on it later.
  if (name) await probePaths([resolve(directory, name)])
  return name
}
