/** Makes the content of a new pane from an action's arguments. The action itself says where the pane goes. */
import { argvOf, expandVariables } from '../settings/programs.ts'
import { SnippetsPane } from '../ui/snippets-pane.ts'
import type { ContentFactory, Pane } from '../workspace/model.ts'
import { NotebookPane } from '../workspace/notebook-pane.ts'
import { TerminalPane } from '../workspace/terminal-pane.ts'
import { planTerminal, type Origin, type TerminalPlan } from '../workspace/terminal-plan.ts'
import type { ActionContext } from './context.ts'
import type { NewPaneArgs } from './new-pane-args.ts'
import { checkNotebook, pickNotebook, readNotebook } from './notebook-loading.ts'
import { originDirectory } from './origin.ts'

/** Matches a variable as Windows writes it, such as `%USERPROFILE%`. */
const WINDOWS_VARIABLE = /%\w\w+%/g

/** An action's `check`: throws a `Failure` if the pane's program, directory or file is missing. */
export function checkNewPane(context: ActionContext, args: NewPaneArgs): string | undefined {
  return args.type === 'terminal' ? planNewTerminal(context, args).warning : checkNotebook(context, args)
}

/**
 * Opens a pane, and makes it the current one, which the line's later commands act on. It gets the focus too, unless
 * `noFocus` is set. `place` puts the pane into a tab and returns it. If `duplicated` is given, the new pane takes that
 * pane's profile and directory. Only a notebook has to be waited for: a terminal is open when this returns, so that the
 * keys which follow go to it.
 */
export async function openPane(
  context: ActionContext,
  args: NewPaneArgs,
  place: (createContent: ContentFactory) => Pane,
  duplicated?: Pane,
): Promise<void> {
  const open = (createContent: ContentFactory): void => {
    const pane = place(createContent)
    if (args.noFocus) context.setCurrentPane(pane)
    else context.goToPane(pane)
    if (args.printId) context.caller.print(`%${pane.id}\n`)
  }
  const origin = originOf(context, args, duplicated)

  switch (args.type) {
    case 'terminal': {
      const plan = planNewTerminal(context, args, duplicated)
      if (plan.warning) context.user.notify(plan.warning, 'error')
      return open((pane) => new TerminalPane(pane, plan))
    }
    case 'notebook': {
      const path = args.path ?? (await pickNotebook(context))
      if (path === undefined) return
      const notebook = await readNotebook(context, path)
      return open((pane) => new NotebookPane(pane, notebook, origin))
    }
    case 'snippets':
      return open((pane) => new SnippetsPane(pane, origin.cwd ?? '/'))
  }
}

/** Returns the directory and the environment that the new pane starts from. */
function originOf(context: ActionContext, args: NewPaneArgs, duplicated: Pane | undefined): Origin {
  const daemonEnv = context.workspace.store.env
  return {
    cwd: originDirectory(context, duplicated),
    env: args.reloadEnvironmentVariables ? daemonEnv : context.caller.env,
  }
}

/** Works out a new terminal's profile, program, directory and environment, and starts nothing. */
function planNewTerminal(context: ActionContext, args: NewPaneArgs, duplicated?: Pane): TerminalPlan {
  const { settings } = context
  // A directory that the user names is not relative to the duplicated pane's.
  const origin = originOf(context, args, args.startingDirectory === undefined ? duplicated : undefined)
  // The request is saved with the pane, so the arguments that do not describe a terminal are left out of it.
  const { printId, noFocus, type, path, reloadEnvironmentVariables, ...terminalArgs } = args
  const request = { ...terminalArgs, commandline: commandWordsOf(args.commandline, origin.env) }

  if (duplicated) {
    request.startingDirectory ??= origin.cwd
    // A pane that only runs a command has `profiles.defaults` as its profile. Its duplicate gets the default profile.
    const guid = duplicated.content.profile?.guid
    if (guid !== settings.profileDefaults.guid) request.profile ??= guid
  }
  return planTerminal(settings, request, origin)
}

/**
 * Returns the `commandline` argument as words. A command line gives a list already. Settings give one string, which
 * stays one word, for the shell, unless it uses a Windows variable that is set. Then the variables are expanded and
 * the string is split into words, as a profile's command line is.
 */
function commandWordsOf(commandline: string | string[] | undefined, env: Origin['env']): string[] | undefined {
  if (!commandline) return undefined
  if (Array.isArray(commandline)) return commandline
  const variables = commandline.match(WINDOWS_VARIABLE) ?? []
  const usesSetVariable = variables.some((variable) => expandVariables(variable, env) !== variable)
  return usesSetVariable ? argvOf(commandline, env) : [commandline]
}
