/** A pane's content as one daemon describes it to the next. Another version may read it, so keys may not be renamed. */
import type { Environment } from '../../base/xdg.ts'
import type { Settings } from '../../settings/settings.ts'
import type { HandoverCause, InheritedText, TerminalState } from '../../terminal/handover/terminal-state.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { ContentFactory, Pane, Workspace } from '../model.ts'
import { notebookOf } from '../notebook-pane.ts'
import { backgroundPanes } from '../notebook-targets.ts'
import { describePane, revivePane } from '../saved/describe-and-revive.ts'
import type { PaneRecord } from '../saved/records.ts'
import { terminalOf, TerminalPane } from '../terminal-pane.ts'
import type { TerminalPlan, TerminalRequest } from '../terminal-plan.ts'
import {
  describeNotebookPane,
  prepareNotebookPane,
  restoreNotebookPane,
  resumeNotebookRuns,
  type NotebookPaneState,
} from './notebook-state.ts'

/** Many panes have the same large environment, so each is handed on once, under a key. */
type EnvironmentKey = string

interface TerminalPaneState {
  /** What the user asked for when the pane was opened, such as a profile, a command or a title. */
  readonly request: TerminalRequest
  readonly profileGuid: string
  readonly defaultTitle: string
  /** The GUID of the profile that the pane should have, if the settings lack it. */
  readonly missingProfile?: string
  /** What Enter starts again once the program has ended. */
  readonly launch: { readonly argv: readonly string[]; readonly cwd: string; readonly env: EnvironmentKey }
  readonly colorScheme?: string
  /** The command that the shell was running when its session was saved, which Up types again. */
  readonly interruptedCommand?: string
  /** Whether the program in the foreground runs as root. */
  readonly elevated: boolean
  /** Whether it runs a notebook's background block. */
  readonly isBackground?: boolean
  readonly terminal: TerminalState
}

interface NotebookState {
  readonly notebook: NotebookPaneState
  /** The directory and environment of whoever opened the notebook. */
  readonly origin: { readonly cwd?: string; readonly env: EnvironmentKey }
  /** The editor that covers the notebook. */
  readonly editor?: TerminalPaneState
}

/** Any other type of pane comes back as it does from a save. */
interface OtherPaneState {
  readonly record: PaneRecord
}

export type PaneState = TerminalPaneState | NotebookState | OtherPaneState

export interface DescribeContext {
  readonly cause: HandoverCause
  keyOf(env: Environment): EnvironmentKey
}

export interface RestoreContext {
  readonly workspace: Workspace
  readonly cause: HandoverCause
  environmentOf(key: EnvironmentKey): Environment
  /** The text that the pane had: its history after a restart, or its last save after a crash. */
  textOf(pane: Pane, state: TerminalState): InheritedText
}

/** The terminal that a pane shows or hides: its content's, or that of the editor over a notebook. */
export function terminalIn(pane: Pane): Terminal | undefined {
  // A pane's `mode` is a view that covers its content for a while.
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
  if (terminalPane) return { ...describeTerminalPane(terminalPane, context), isBackground: backgroundPanes.has(pane) }
  const notebookPane = notebookOf(pane)
  if (!notebookPane) return { record: describePane(pane) }
  const { cwd, env } = notebookPane.origin
  return {
    notebook: describeNotebookPane(pane, context.cause),
    origin: { cwd, env: context.keyOf(env) },
    editor: pane.mode instanceof TerminalPane ? describeTerminalPane(pane.mode, context) : undefined,
  }
}

/**
 * Rebuilds a terminal's plan. Unlike `planTerminal`, it does not check that the program and the directory exist: the
 * program is running, whatever has become of its files.
 */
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
  if ('notebook' in state) {
    const { cwd, env } = state.origin
    return prepareNotebookPane(state.notebook, workspace, { cwd, env: context.environmentOf(env) })
  }
  return revivePane(state.record, { workspace, settings, origin: { cwd: undefined, env: workspace.store.env } })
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
  if (state.isBackground) backgroundPanes.add(pane)
  content.terminal.restore(state.terminal, context.textOf(pane, state.terminal))
}

/** Gives a pane its text and its program. This comes once the layout is whole, so that no program sees a false size. */
export function resumePane(pane: Pane, state: PaneState, context: RestoreContext): void {
  if ('terminal' in state) return resumeTerminalPane(pane, terminalOf(pane)!, state, context)
  if (!('notebook' in state) || !state.editor) return
  const editor = notebookOf(pane)!.showEditor(planOf(state.editor, pane.session.settings, context), {
    isInherited: true,
  })
  resumeTerminalPane(pane, editor, state.editor, context)
}

/** Gives a notebook its results and its targets. This comes after `resumePane` for every pane. */
export function restoreNotebook(pane: Pane, state: PaneState): void {
  if ('notebook' in state) restoreNotebookPane(pane, state.notebook)
}

/** Goes on with a notebook's runs. See `resumeNotebookRuns`. */
export function resumeRuns(pane: Pane, state: PaneState): void {
  if ('notebook' in state) resumeNotebookRuns(pane, state.notebook)
}

/** Says what in a pane could not be handed over now, and what to do about it. */
export function obstacleIn(pane: Pane): string | undefined {
  if (terminalIn(pane)?.isHoldingTyping) return `a shell is being set up in pane %${pane.id}; try again`
  const notebook = notebookOf(pane)?.notebook
  if (!notebook) return undefined
  // `earlier` holds the notebooks whose links led to this one. They stay open, and may still have runs.
  if (notebook.runs.canBeHandedOver && !notebook.earlier.some(({ runs }) => runs.isBusy)) return undefined
  return `the run of the notebook in pane %${pane.id} is at a step that cannot be handed over; let it end, or stop it`
}
