/** Names tabs for the tab bar and the switchers: `vim` while that runs, and `src` at a prompt in that directory. */
import { basename } from 'node:path'
import type { Pane, Tab } from './model.ts'
import { isShellName, startsInteractiveShell } from './shell-names.ts'
import { terminalOf, type TerminalPane } from './terminal-pane.ts'

/** The title that the user gave a terminal or its profile, unless they asked for its program's titles as well. */
function givenTitleOf({ plan, profile }: TerminalPane): string | undefined {
  const { request } = plan
  // `false` is an explicit request for the program's titles. `undefined` leaves the choice to the profile.
  if (request.suppressApplicationTitle === false) return undefined
  const hasFixedTitle = request.suppressApplicationTitle ?? profile.suppressApplicationTitle
  const hasTitle = request.tabTitle !== undefined || Boolean(profile.tabTitle)
  // A profile that runs `ssh db1` is better known by its own name than as `ssh`.
  const isProfilesProgram = !request.commandline?.length && !isShellName(basename(plan.launch.argv[0]!))
  const isNamedByProfile = isProfilesProgram && Boolean(profile.commandline)
  return hasFixedTitle || hasTitle || isNamedByProfile ? plan.defaultTitle(profile) : undefined
}

function directoryName({ foreground, plan: { launch } }: TerminalPane): string {
  // `job` is the terminal's foreground job as last seen. There is none at first, or once the program has ended.
  const directory = foreground.job?.directory ?? launch.cwd
  return directory === launch.env.HOME ? '~' : basename(directory) || '/'
}

/** The name of the program that the terminal is running or, at a shell's prompt, of its directory. */
function automaticName(content: TerminalPane): string {
  const { foreground, terminal, plan, profile } = content
  if (terminal.shell.phase === 'prompt') return directoryName(content)
  // Skip the shells among the job's processes, so that `sh -c 'make all'` gives `make`.
  const program = foreground.job?.names.find((name) => !isShellName(name))
  if (program) return program
  return startsInteractiveShell(plan.launch.argv) ? directoryName(content) : plan.defaultTitle(profile)
}

function paneName(pane: Pane): string {
  const content = terminalOf(pane)
  if (!content || pane.session.settings.globals['tabBar.names'] === 'title') return pane.content.title
  return givenTitleOf(content) ?? automaticName(content)
}

export function tabName(tab: Tab): string {
  return tab.name ?? paneName(tab.focusedPane)
}
