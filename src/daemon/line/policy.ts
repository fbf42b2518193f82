/**
 * The rules for a command line: which session it acts on, what it runs, whether the caller is then shown the session,
 * and what a failure undoes. They are pure functions; `LineRun` gathers the facts and acts on the answers.
 *
 * Windows Terminal calls a session a window, and wtx keeps its names. So `options.window` is the session that `-w`
 * names, and the setting `windowingBehavior` says whether a plain `wtx` opens a new session or uses an existing one.
 */
import type { ActionCall, CommandLine, ParsedCommand } from '../../cli/parsed-line.ts'

/** The `new-tab` that a line implies. The user did not type it, so its errors start with no command's name. */
const NEW_TAB: ParsedCommand = { errorPrefix: '', command: { action: 'newTab' }, opensSession: true }
/** The actions that open a tab of their own. */
const TAB_OPENERS = ['newTab', 'openOnHosts']

/** The first command that runs an action. Local commands, such as `version`, need no session and are passed over. */
function firstAction(commands: readonly ParsedCommand[]): ActionCall | undefined {
  return commands.find((entry) => 'command' in entry)
}

/**
 * Whether the line is "bare": it has no command, as in `wtx` or `wtx -w work`, and so implies some. An empty line in
 * the input of `wtx --control` is not bare, since it asks for nothing.
 */
export function isBare(line: CommandLine): boolean {
  return line.commands.length === 0 && !line.options.control
}

/** Whether the line opens a session if there is none: `wtx`, `wtx -f FILE` and `wtx new-tab` do, but not `wtx ls`. */
export function opensSession(line: CommandLine): boolean {
  if (isBare(line) || line.options.file !== undefined) return true
  return firstAction(line.commands)?.opensSession ?? false
}

/** Which session a line acts on: the one that `-w` names, the calling pane's, the most recently used, or a new one. */
export type SessionChoice = 'named' | 'callers' | 'mostRecent' | 'new'

export function chooseSession(
  line: CommandLine,
  facts: { readonly isCalledFromPane: boolean; readonly windowingBehavior: string },
): SessionChoice {
  if (line.options.window !== undefined) return 'named'
  if (facts.isCalledFromPane) return 'callers'
  return opensSession(line) && facts.windowingBehavior === 'useNew' ? 'new' : 'mostRecent'
}

export interface LinePlan {
  /** The commands to run, with those that the line only implies. */
  readonly commands: readonly ParsedCommand[]
  /** Whether a session must be created before the first of them. */
  readonly createsSession: boolean
}

interface PlanFacts {
  /** Whether the session that the line acts on is already running. */
  readonly sessionExists: boolean
  /** Reads what the settings want a bare line to run in a new session. It is called only for such a line. */
  startupCommands(): readonly ParsedCommand[]
}

export function planLine(line: CommandLine, facts: PlanFacts): LinePlan {
  const commands = isBare(line) ? impliedCommands(line, facts) : line.commands
  const leadingAction = firstAction(commands)?.command.action
  // `restore` brings its own sessions.
  const createsSession = opensSession(line) && !facts.sessionExists && leadingAction !== 'restore'
  // A new session needs a tab before a command such as `split-pane` has anything to act on.
  const needsFirstTab = createsSession && !TAB_OPENERS.includes(leadingAction ?? '')
  return { commands: needsFirstTab ? [NEW_TAB, ...commands] : commands, createsSession }
}

/** In a running session, `wtx` opens a tab, and `wtx -w NAME` only shows the session. */
function impliedCommands(line: CommandLine, facts: PlanFacts): readonly ParsedCommand[] {
  if (!facts.sessionExists) return facts.startupCommands()
  return line.options.window === undefined ? [NEW_TAB] : []
}

/**
 * How the session is shown once the line has run.
 * - `attach`: the caller's terminal shows it.
 * - `switchClient`: the client that shows the calling pane moves to it.
 * - `none`: the caller gets its prompt back.
 */
export type DisplayChoice = 'attach' | 'switchClient' | 'none'

interface DisplayFacts {
  readonly isCalledFromPane: boolean
  readonly callerHasTerminal: boolean
  /** Whether a command of the line prints or waits. Attaching would hide its answer. */
  readonly producesOutput: boolean
  readonly sessionHasClient: boolean
}

export function chooseDisplay(line: CommandLine, facts: DisplayFacts): DisplayChoice {
  if (!opensSession(line) || line.options.detached || facts.producesOutput) return 'none'
  // `wtx -w NAME` with no command can only mean "show me that session".
  const asksToSeeSession = isBare(line) && line.options.window !== undefined
  if (facts.isCalledFromPane) return asksToSeeSession ? 'switchClient' : 'none'
  if (!facts.callerHasTerminal) return 'none'
  return asksToSeeSession || !facts.sessionHasClient ? 'attach' : 'none'
}

interface RollbackFacts {
  readonly hasTabs: boolean
  /** Whether the line has waited for a program, which has therefore had time to do real work. */
  readonly hasWaited: boolean
  /** Whether the line moved a pane into the session from another one. */
  readonly holdsOlderPane: boolean
}

/** Whether a line that has failed closes the session that it created. It does unless something would be lost. */
export function closesSessionOnFailure({ hasTabs, hasWaited, holdsOlderPane }: RollbackFacts): boolean {
  if (!hasTabs) return true
  return !hasWaited && !holdsOlderPane
}
