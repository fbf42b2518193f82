/** The arguments and flags that say what a new pane holds. `newTab`, `splitPane` and `newWindow` all take them. */
import { PROFILE_SETTINGS } from '../settings/definitions.ts'
import { boolean, color, either, integer, listOf, oneOf, text, type ValuesOf } from '../settings/value-types.ts'
import type { JsonArgs } from './define.ts'
import type { Flags, FlagValues } from './syntax.ts'

export const newPaneArgs = {
  profile: { type: text, doc: 'A profile, by name or GUID.' },
  index: { type: integer({ min: 0 }), doc: 'A profile, by its index among those that are not hidden, counted from 0.' },
  commandline: {
    type: either(text, listOf(text)),
    doc: "What to run in place of the profile's program. A string with spaces goes to the shell; a list is run directly.",
  },
  appendCommandLine: {
    type: boolean,
    doc: "Add `commandline` to the profile's command line, instead of replacing it.",
  },
  startingDirectory: { type: text, doc: 'The directory to start in.' },
  tabTitle: { type: text, doc: "The pane's title." },
  tabColor: { type: color, doc: "The tab's colour." },
  colorScheme: { type: text, doc: "The pane's colour scheme." },
  suppressApplicationTitle: { type: boolean, doc: 'Ignore the titles that programs set.' },
  elevate: { type: boolean, doc: 'Start the program through sudo.' },
  reloadEnvironmentVariables: {
    type: boolean,
    doc: "Start with the daemon's environment variables, not the caller's.",
  },
  type: {
    type: oneOf(['terminal', 'notebook', 'snippets'], {
      'x-markdown': 'notebook',
      markdown: 'notebook',
      '': 'terminal',
    }),
    default: 'terminal',
    doc: 'What the pane holds. `x-markdown` is another name for `notebook`.',
  },
  path: { type: text, doc: "A notebook's file or address. Without it, nearby files are offered." },
  closeOnExit: {
    type: PROFILE_SETTINGS.closeOnExit.type,
    doc: "Whether the pane closes when its program ends. It overrides the profile's setting of the same name.",
  },
  noFocus: { type: boolean, doc: 'Leave the focus where it is.' },
  printId: { type: boolean, doc: "Print the new pane's id." },
} as const

export type NewPaneArgs = ValuesOf<typeof newPaneArgs>

/** The arguments for a terminal with the default profile and no other choices. */
export const PLAIN_TERMINAL = { type: 'terminal' } as NewPaneArgs

/** A `rare` flag is only named in help, and is described in the reference. */
export const newPaneFlags = {
  profile: { short: 'p', value: 'NAME', completes: 'profile', doc: newPaneArgs.profile.doc },
  startingDirectory: { short: 'd', value: 'DIR', completes: 'directory', doc: newPaneArgs.startingDirectory.doc },
  title: { value: 'TEXT', doc: newPaneArgs.tabTitle.doc },
  tabColor: { value: '#RRGGBB', doc: newPaneArgs.tabColor.doc },
  colorScheme: { value: 'NAME', completes: 'scheme', doc: newPaneArgs.colorScheme.doc },
  elevated: { rare: true, aliases: ['elevate'], doc: newPaneArgs.elevate.doc },
  noFocus: { doc: newPaneArgs.noFocus.doc },
  print: { short: 'P', doc: newPaneArgs.printId.doc },
  suppressApplicationTitle: { rare: true, doc: newPaneArgs.suppressApplicationTitle.doc },
  useApplicationTitle: { rare: true, doc: 'Show the titles that programs set, whatever the profile says.' },
  appendCommandLine: { rare: true, doc: "Add the command line to the profile's, instead of replacing it." },
  inheritEnvironment: { rare: true, doc: "Take the caller's environment. This is the default." },
  reloadEnvironment: { rare: true, doc: newPaneArgs.reloadEnvironmentVariables.doc },
  sessionId: { rare: true, value: 'GUID', doc: 'Has no effect here; `restore` brings sessions back.' },
  type: {
    rare: true,
    value: 'TYPE',
    completes: ['notebook', 'snippets'],
    doc: 'Open a notebook or the list of snippets, instead of a terminal.',
  },
  path: { rare: true, value: 'FILE', completes: 'file', doc: 'Open this file as a notebook.' },
} as const satisfies Flags

/** Turns a command's flags, and the program and arguments that follow them, into the action's arguments. */
export function newPaneArgsFromFlags(
  flags: FlagValues<typeof newPaneFlags>,
  programWords: string[],
  warn: (message: string) => void,
): JsonArgs {
  if (flags.sessionId) warn('--sessionId has no effect here')
  const typeImpliedByPath = flags.path === undefined ? undefined : 'notebook'
  return {
    profile: flags.profile,
    startingDirectory: flags.startingDirectory,
    tabColor: flags.tabColor,
    colorScheme: flags.colorScheme,
    appendCommandLine: flags.appendCommandLine,
    type: flags.type ?? typeImpliedByPath,
    path: flags.path,
    commandline: programWords.length > 0 ? programWords : undefined,
    tabTitle: flags.title,
    elevate: flags.elevated,
    noFocus: flags.noFocus,
    printId: flags.print,
    // If opposite flags are given together, `--useApplicationTitle` and `--inheritEnvironment` win.
    suppressApplicationTitle: flags.useApplicationTitle ? false : flags.suppressApplicationTitle,
    reloadEnvironmentVariables: flags.inheritEnvironment ? undefined : flags.reloadEnvironment,
  }
}

/** Adds the arguments that were given to an action's title: "New tab, profile: zsh, directory: /tmp". */
export function titleWithDetails(title: string, args: NewPaneArgs): string {
  const valuesByLabel = {
    profile: args.profile,
    'profile index': args.index,
    run: Array.isArray(args.commandline) ? args.commandline.join(' ') : args.commandline,
    directory: args.startingDirectory,
    title: args.tabTitle,
    file: args.path,
  }
  const phrases = args.type === 'terminal' ? [title] : [title, args.type]
  for (const [label, value] of Object.entries(valuesByLabel)) {
    if (value !== undefined) phrases.push(`${label}: ${value}`)
  }
  return phrases.join(', ')
}
