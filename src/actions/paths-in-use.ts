/**
 * Checks in the background that the paths which a command is about to use respond. A path on a dead network mount is
 * then refused, where using it would stall the daemon.
 */
import { resolve } from 'node:path'
import { probePaths } from '../base/hanging-paths.ts'
import { homeOf } from '../base/xdg.ts'
import { probeNearbyFolders } from '../notebook/parse/nearby.ts'
import { listFilesIn } from '../notebook/run/hosts/host-list.ts'
import type { Command } from '../settings/action-catalog.ts'
import { launchOf } from '../settings/profiles.ts'
import { expandPath } from '../settings/programs.ts'
import type { Pane } from '../workspace/model.ts'
import { notebookPaneOf } from '../workspace/notebook-pane.ts'
import type { ActionContext } from './context.ts'

/** The actions that open a pane, list programs, files or snippets, or run other actions that may. */
export const ACTIONS_THAT_USE_PATHS: ReadonlySet<string> = new Set([
  'newTab',
  'splitPane',
  'popup',
  'toggleScratchShell',
  'tmux',
  'duplicateTab',
  'newWindow',
  'quakeMode',
  'globalSummon',
  'restartConnection',
  'restoreLastClosed',
  'restore',
  'openSettings',
  'openNotebook',
  'openOnHosts',
  'toggleNotebook',
  'tour',
  'commandPalette',
  'openNewTabDropdown',
  'showSuggestions',
  'multipleActions',
  'runById',
  'wt',
])

/**
 * The paths that have been checked for each command line. Its commands often use the same paths, and one check is
 * enough.
 */
const probedByContext = new WeakMap<ActionContext, Set<string>>()

/** The command, and those that it holds as arguments, as `multipleActions` does. */
function withNestedCommands(command: Command): Command[] {
  const nested = Array.isArray(command.actions) ? (command.actions as Command[]) : []
  return [command, ...nested.flatMap(withNestedCommands)]
}

/** The directories, files and programs that a command's arguments name, as they are written. */
function namesIn({ startingDirectory, path, commandline, on }: Command): string[] {
  const program: unknown = Array.isArray(commandline) ? commandline[0] : commandline
  // `on` lists the machines to run on, and an entry such as `@hosts.txt` names a file that lists more.
  const hostLists = Array.isArray(on) ? listFilesIn(on.map(String)) : []
  return [startingDirectory, path, program, ...hostLists].filter((name) => typeof name === 'string')
}

/**
 * Returns the panes whose directories the commands may use. A key uses the current pane's directory. A command line
 * uses its caller's, unless it duplicates or restarts a pane, which may be any pane of its session.
 */
function sourcePanes(commands: readonly Command[], { caller, currentPane, fallbackSession }: ActionContext): Pane[] {
  if (caller.viewer) return currentPane && !currentPane.closed ? [currentPane] : []
  const startsFromPane = ({ action, splitMode }: Command): boolean =>
    splitMode === 'duplicate' || action === 'duplicateTab' || action === 'restartConnection'
  return commands.some(startsFromPane) ? (fallbackSession?.panes ?? []) : []
}

/** Whether the command opens a notebook without naming one, and so will look for notebooks in nearby folders. */
function offersNearbyFiles({ action, type, path }: Command, { currentPane }: ActionContext): boolean {
  if (action === 'toggleNotebook') return !currentPane || !notebookPaneOf(currentPane.tab)
  return path === undefined && (action === 'openNotebook' || type === 'notebook')
}

/** Resolves when it is known which of the command's paths hang. */
export async function probePathsOf(command: Command, context: ActionContext): Promise<void> {
  const { cwd = '/', env } = context.caller
  const commands = withNestedCommands(command)
  const panes = sourcePanes(commands, context)

  const directories = [cwd, ...panes.flatMap((pane) => (pane.closed ? [] : [pane.content.cwd]))]
  // `launchOf` says how a profile's program would be started. Any profile may be used, so all are checked.
  const profileDirectories = context.settings.profiles.flatMap((profile) => launchOf(profile, env).cwd ?? [])
  const names = [...commands.flatMap(namesIn), ...profileDirectories].flatMap((name) => [name, expandPath(name, env)])
  const paths = [
    ...directories,
    ...directories.flatMap((directory) => names.map((name) => resolve(directory, name))),
    ...(env.PATH ?? '').split(':').filter((folder) => folder.startsWith('/')),
    homeOf(env),
  ]

  const probed = probedByContext.get(context) ?? new Set<string>()
  probedByContext.set(context, probed)
  const newPaths = paths.map((path) => resolve(path)).filter((path) => !probed.has(path))
  await probePaths(newPaths)
  for (const path of newPaths) probed.add(path)
  if (commands.some((each) => offersNearbyFiles(each, context))) await probeNearbyFolders(directories.at(-1)!)
}
