/** What `newTab`, `splitPane` and `newWindow` share: the arguments that say what a new pane holds. */
import { existsSync } from 'node:fs'
import { dirname, relative } from 'node:path'
import { Failure } from '../base/errors.ts'
import { isAddress, locate, nearbyNotebooks } from '../notebook/parse/source.ts'
import { openNotebook, type Opened } from '../notebook/view/notebook.ts'
import { argvOf, expandVariables } from '../settings/programs.ts'
import { boolean, color, either, integer, listOf, oneOf, text, type ValuesOf } from '../settings/value-types.ts'
import { SnippetsPane } from '../ui/snippets-pane.ts'
import { NotebookPane } from '../workspace/notebook-pane.ts'
import type { ContentFactory, Pane } from '../workspace/pane.ts'
import { terminalOf, TerminalPane } from '../workspace/terminal-pane.ts'
import { planTerminal, type Origin, type TerminalPlan } from '../workspace/terminal-plan.ts'
import type { ActionContext } from './context.ts'
import type { Flags, FlagValues } from './syntax.ts'

export const paneArgs = {
  profile: { type: text, doc: 'A profile, by name or GUID.' },
  index: { type: integer({ min: 0 }), doc: 'A profile, by its place among the visible ones.' },
  commandline: {
    type: either(text, listOf(text)),
    doc: "What to run in place of the profile's program. A string with spaces goes to the shell; a list is run directly.",
  },
  appendCommandLine: { type: boolean, doc: "Add `commandline` to the profile's instead." },
  startingDirectory: { type: text, doc: 'Where it starts.' },
  tabTitle: { type: text, doc: 'Its title.' },
  tabColor: { type: color, doc: "Its tab's colour." },
  colorScheme: { type: text, doc: 'Its colour scheme.' },
  suppressApplicationTitle: { type: boolean, doc: 'Ignore the titles that programs set.' },
  elevate: { type: boolean, doc: 'Start it through sudo.' },
  reloadEnvironmentVariables: { type: boolean, doc: "Take the daemon's environment, and not the caller's." },
  type: {
    type: oneOf(['terminal', 'notebook', 'snippets'], {
      'x-markdown': 'notebook',
      markdown: 'notebook',
      '': 'terminal',
    }),
    default: 'terminal',
    doc: 'What it holds. `x-markdown` is `notebook`.',
  },
  path: { type: text, doc: "A notebook's file or address. Without it, nearby files are offered." },
  printId: { type: boolean, doc: "Print the new pane's id." },
} as const

export type PaneArgs = ValuesOf<typeof paneArgs>

export const paneFlags = {
  profile: { short: 'p', value: 'NAME', completes: 'profile', doc: paneArgs.profile.doc },
  startingDirectory: { short: 'd', value: 'DIR', completes: 'directory', doc: paneArgs.startingDirectory.doc },
  title: { value: 'TEXT', doc: paneArgs.tabTitle.doc },
  tabColor: { value: '#RRGGBB', doc: paneArgs.tabColor.doc },
  colorScheme: { value: 'NAME', completes: 'scheme', doc: paneArgs.colorScheme.doc },
  elevated: { aliases: ['elevate'], doc: paneArgs.elevate.doc },
  print: { short: 'P', doc: paneArgs.printId.doc },
  suppressApplicationTitle: { rare: true, doc: paneArgs.suppressApplicationTitle.doc },
  useApplicationTitle: { rare: true, doc: 'Show those titles, whatever the profile says.' },
  appendCommandLine: { rare: true, doc: "Add the command line to the profile's." },
  inheritEnvironment: { rare: true, doc: "Take the caller's environment. This is the default." },
  reloadEnvironment: { rare: true, doc: paneArgs.reloadEnvironmentVariables.doc },
  sessionId: { rare: true, value: 'GUID', doc: 'Has no effect here; `restore` brings sessions back.' },
  type: {
    rare: true,
    value: 'TYPE',
    completes: ['notebook', 'snippets'],
    doc: 'Hold a notebook or the snippets, and not a terminal.',
  },
  path: { rare: true, value: 'FILE', completes: 'file', doc: 'Hold this file as a notebook.' },
} as const satisfies Flags

export function paneArgsFrom(
  flags: FlagValues<typeof paneFlags>,
  words: string[],
  warn: (message: string) => void,
): Record<string, unknown> {
  const { profile, startingDirectory, tabColor, colorScheme, appendCommandLine, type, path } = flags
  if (flags.sessionId) warn('--sessionId has no effect here')
  return {
    profile,
    startingDirectory,
    tabColor,
    colorScheme,
    appendCommandLine,
    type: type ?? (path === undefined ? undefined : 'notebook'),
    path,
    commandline: words.length > 0 ? words : undefined,
    tabTitle: flags.title,
    elevate: flags.elevated,
    printId: flags.print,
    suppressApplicationTitle: flags.useApplicationTitle ? false : flags.suppressApplicationTitle,
    reloadEnvironmentVariables: flags.inheritEnvironment ? undefined : flags.reloadEnvironment,
  }
}

/** ", profile: x, …", for a title. */
export function titleDetails({
  profile,
  index,
  commandline,
  startingDirectory,
  tabTitle,
  type,
  path,
}: PaneArgs): string {
  const parts = {
    profile,
    'profile index': index,
    run: commandline && [commandline].flat().join(' '),
    directory: startingDirectory,
    title: tabTitle,
    file: path,
  }
  return [
    ...(type === 'terminal' ? [] : [type]),
    ...Object.entries(parts).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`)),
  ]
    .map((part) => `, ${part}`)
    .join('')
}

/** From a key a pane starts where the one that it comes from is now; from a command line, where the caller is. */
function originOf(context: ActionContext, args: Partial<PaneArgs> = {}, source?: Pane): Origin {
  const { caller, workspace } = context
  const from = source ?? (caller.viewer && context.reached && !context.reached.closed ? context.reached : undefined)
  return {
    cwd: from ? existingAncestor(from.content.cwd) : caller.cwd,
    env: args.reloadEnvironmentVariables ? workspace.store.env : caller.env,
  }
}

function plan(context: ActionContext, args: PaneArgs, duplicated?: Pane): TerminalPlan {
  const origin = originOf(context, args, args.startingDirectory === undefined ? duplicated : undefined)
  const original = duplicated && terminalOf(duplicated)
  const { printId, type, path, reloadEnvironmentVariables, commandline, ...own } = args
  // In settings it is one text, which may have Windows' variables as a profile's does. A command line gives words.
  const expands =
    typeof commandline === 'string' &&
    commandline.match(/%\w\w+%/g)?.some((name) => expandVariables(name, origin.env) !== name)
  const written = commandline ? [commandline].flat() : undefined
  const request = { ...own, commandline: expands ? argvOf(commandline, origin.env) : written }
  if (duplicated) request.startingDirectory ??= origin.cwd
  if (original && original.profile.guid !== context.settings.profileDefaults.guid)
    request.profile ??= original.profile.guid
  return planTerminal(context.settings, request, origin)
}

const PROGRESS_GAP_MS = 1000

/** Reads a notebook, once for a whole line: when the line is checked, and not again when it runs. */
function readNotebook(context: ActionContext, name: string): Promise<Opened> {
  const location = locate(name, originOf(context).cwd)
  const known = context.loadedNotebooks.get(location)
  if (known) return known
  let received = 'no answer yet'
  const progress = (bytes: number, total?: number): void => {
    received = `${Math.ceil(bytes / 1024)}${total ? ` of ${Math.ceil(total / 1024)}` : ''} KB`
  }
  const report = isAddress(location)
    ? setInterval(() => context.user.notify(`Fetching ${location}: ${received}`), PROGRESS_GAP_MS)
    : undefined
  const reading = openNotebook(
    context.workspace.surroundings.renderer,
    location,
    progress,
    context.caller.signal,
  ).finally(() => clearInterval(report))
  context.loadedNotebooks.set(location, reading)
  return reading
}

export function checkPane(context: ActionContext, args: PaneArgs): string | undefined {
  return args.type === 'terminal' ? plan(context, args).warning : checkNotebook(context, args)
}

export function checkNotebook(context: ActionContext, { path }: { path?: string }): undefined {
  const location = path === undefined ? undefined : locate(path, originOf(context).cwd)
  if (location !== undefined && !isAddress(location) && !existsSync(location))
    throw new Failure(`cannot read ${location}: no such file or directory`)
}

export function loadNotebook(context: ActionContext, { path }: { path?: string }): Promise<Opened> | undefined {
  return path === undefined ? undefined : readNotebook(context, path)
}

async function pickNotebook(context: ActionContext): Promise<string | undefined> {
  const { cwd = '/' } = originOf(context)
  const items = nearbyNotebooks(cwd).map((path) => ({ label: relative(cwd, path), value: path }))
  const chosen = await context.user.pick({
    title: 'Open a notebook',
    items: [...items, { label: 'Another file, or an address…', value: '' }],
  })
  return chosen === '' ? (await context.user.ask({ title: 'File or address' }))?.trim() || undefined : chosen
}

/**
 * Opens a pane by `place`, and goes on from it. A terminal opens before this first waits,
 * so that the keys that follow go to it.
 */
export async function openPane(
  context: ActionContext,
  args: PaneArgs,
  place: (create: ContentFactory) => Pane,
  duplicated?: Pane,
): Promise<void> {
  const origin = originOf(context, args, duplicated)
  let create: ContentFactory = (pane) => new SnippetsPane(pane, origin.cwd ?? '/')
  if (args.type === 'terminal') {
    const planned = plan(context, args, duplicated)
    if (planned.warning) context.user.notify(planned.warning, 'error')
    create = (pane) => new TerminalPane(pane, planned)
  } else if (args.type === 'notebook') {
    const path = args.path ?? (await pickNotebook(context))
    if (path === undefined) return
    const opened = await readNotebook(context, path)
    create = (pane) => new NotebookPane(pane, opened, origin)
  }
  const pane = place(create)
  context.reach(pane)
  if (args.printId) context.caller.print(`%${pane.id}\n`)
}

/** A pane's directory may have been deleted under it. */
function existingAncestor(directory: string): string {
  return existsSync(directory) || directory === dirname(directory) ? directory : existingAncestor(dirname(directory))
}
