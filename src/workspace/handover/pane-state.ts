/** A pane's content as one daemon describes it to the next. Another version may read it, so keys may not be renamed. */
import type { Environment } from '../../base/xdg.ts'
import type { Settings } from '../../settings/settings.ts'
import type { HandoverCause, InheritedText, TerminalState } from '../../terminal/handover/terminal-state.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { ContentFactory, Pane, Workspace } from '../model.ts'
import { notebookOf } from '../notebook-pane.ts'
import { describePane, revivePane } from '../saved/describe-and-revive.ts'
import type { PaneRecord } from '../saved/records.ts'
import { terminalOf, TerminalPane } from '../terminal-pane.ts'
import { type TerminalPlan, type TerminalRequest } from '../terminal-plan.ts'

/** Many panes have the same large environment, so each is handed on once, under a key. */
type EnvironmentKey = string

interface TerminalPaneState {
  readonly request: TerminalRequest
  readonly profileGuid: string
  readonly defaultTitle: string
  readonly missingProfile?: string
  /** What Enter starts again once the program has ended. */
  readonly launch: { readonly argv: readonly string[]; readonly cwd: string; readonly env: EnvironmentKey }
  readonly colorScheme?: string
  readonly interruptedCommand?: string
  readonly elevated: boolean
  readonly terminal: TerminalState
}

/** Any other type of pane comes back as it does from a save. */
interface OtherPaneState {
  readonly record: PaneRecord
  readonly origin?: { readonly cwd?: string; readonly env: EnvironmentKey }
  /** The editor that covers a notebook. */
  readonly editor?: TerminalPaneState
}

export type PaneState = TerminalPaneState | OtherPaneState

export interface DescribeContext {
  readonly cause: HandoverCause
  keyOf(env: Environment): EnvironmentKey
}

export interface RestoreContext {
  readonly workspace: Workspace
  readonly cause: HandoverCause
  environmentOf(key: EnvironmentKey): Environment
  textOf(pane: Pane, state: TerminalState): InheritedText
}

/** The terminal that a pane shows or hides: its content's, or that of the editor over a notebook. */
export function terminalIn(pane: Pane): Terminal | undefined {
  return pane.content.terminal ?? pane.mode?.terminal
}

function describeTerminalPane(content: TerminalPane, { cause, keyOf }: DescribeContext): TerminalPaneState {
  const { request, launch, missingProfile } = content.plan
  const { colorScheme, interruptedCommand, elevated } = content
  return {
    request,
    profileGuid: content.profile.guid,
    defaultTitle: content.plan.defaultTitle(content.profile),
    missingProfile,
    launch: { ...launch, env: keyOf(launch.env) },
    colorScheme,
    interruptedCommand,
    elevated,
    terminal: content.terminal.describe(cause),
  }
}

export function describePaneState(pane: Pane, context: DescribeContext): PaneState {
  const terminalPane = terminalOf(pane)
  if (terminalPane) return describeTerminalPane(terminalPane, context)
  const origin = notebookOf(pane)?.origin
  return {
    record: describePane(pane),
    origin: origin && { cwd: origin.cwd, env: context.keyOf(origin.env) },
    editor: pane.mode instanceof TerminalPane ? describeTerminalPane(pane.mode, context) : undefined,
  }
}

/** Unlike the plan of a new pane, this checks nothing: the program is running, whatever has become of its files. */
function planOf(state: TerminalPaneState, settings: Settings, context: RestoreContext): TerminalPlan {
  const { request, launch, missingProfile } = state
  const profile = [...settings.profiles, settings.profileDefaults].find(({ guid }) => guid === state.profileGuid)
  return {
    request,
    profile: profile ?? settings.defaultProfile,
    launch: { ...launch, env: context.environmentOf(launch.env) },
    defaultTitle: () => state.defaultTitle,
    missingProfile: profile ? missingProfile : state.profileGuid,
  }
}

/** Reads what the pane needs, and returns a factory for its content. A terminal is empty until `resumePane`. */
export async function preparePane(
  state: PaneState,
  settings: Settings,
  context: RestoreContext,
): Promise<ContentFactory> {
  const { workspace } = context
  if ('terminal' in state) {
    return (pane) => new TerminalPane(pane, planOf(state, settings, context), { isInherited: true })
  }
  const { record, origin } = state
  const env = origin ? context.environmentOf(origin.env) : workspace.store.env
  return revivePane(record, { workspace, settings, origin: { cwd: origin?.cwd, env } })
}

function resumeTerminalPane(
  pane: Pane,
  content: TerminalPane,
  state: TerminalPaneState,
  context: RestoreContext,
): void {
  content.colorScheme = state.colorScheme
  content.interruptedCommand = state.interruptedCommand
  content.elevated = state.elevated
  content.terminal.restore(state.terminal, context.textOf(pane, state.terminal))
}

/** Gives a pane its text and its program. This comes once the layout is whole, so that no program sees a false size. */
export function resumePane(pane: Pane, state: PaneState, context: RestoreContext): void {
  if ('terminal' in state) return resumeTerminalPane(pane, terminalOf(pane)!, state, context)
  if (!state.editor) return
  const editor = notebookOf(pane)!.showEditor(planOf(state.editor, pane.session.settings, context), {
    isInherited: true,
  })
  resumeTerminalPane(pane, editor, state.editor, context)
}
