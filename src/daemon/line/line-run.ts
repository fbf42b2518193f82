/**
 * Runs one command line in the daemon: it finds or creates the session, runs the commands, and says whether the client
 * then attaches. The rules that it follows are in `policy.ts`.
 */
import { ActionContext, type Caller, type Continuation } from '../../actions/context.ts'
import { waitForInheritedRun } from '../../actions/notebook-runs.ts'
import { decodeText } from '../../base/encoding.ts'
import { Failure } from '../../base/errors.ts'
import { USAGE_EXIT_CODE } from '../../base/exit-codes.ts'
import { parseArguments } from '../../cli/line.ts'
import type { CommandLine, ParsedCommand } from '../../cli/parsed-line.ts'
import { requestedSize, usableSize, windowRequests } from '../../cli/window-options.ts'
import { hookIdsIn, joinHookIds, withoutHookIds } from '../../events/causes.ts'
import type { Hello } from '../../protocol/messages.ts'
import type { Command } from '../../settings/action-catalog.ts'
import { settingsFolder } from '../../settings/files.ts'
import type { Size } from '../../text/geometry.ts'
import { plural } from '../../text/table.ts'
import type { Pane, Session } from '../../workspace/model.ts'
import { findCallerPane, findPaneToContinueIn, rememberWhereLineEnded } from './caller-pane.ts'
import { CommandRunner } from './command-runner.ts'
import { lineDialogs } from './line-dialogs.ts'
import { LineOutput, type CallerStreams, type Notice } from './line-output.ts'
import {
  chooseDisplay,
  chooseSession,
  closesSessionOnFailure,
  isBare,
  opensSession,
  planLine,
  type LinePlan,
} from './policy.ts'
import type { LineServices } from './services.ts'
import { startupCommands } from './startup.ts'

export interface AttachRequest {
  readonly session: Session
  /** Escape sequences that ask the host terminal to move, resize or maximize its window. */
  readonly windowRequests: string
  readonly notices: readonly Notice[]
}

export interface LineOutcome {
  readonly exitCode: number
  /** This is present if the client goes on to show a session, instead of exiting. */
  readonly attach?: AttachRequest
}

/** A line that is under way, as one daemon describes it to the next. */
export interface LineState {
  /** The command that the next daemon runs first, to finish the one that was running, such as the rest of a `wait`. */
  readonly command?: Command
  /** The notebook's run that the line was waiting for, and for how many more seconds. */
  readonly awaitedRun?: NonNullable<Continuation['awaitedRun']> & { readonly timeout?: number }
  /** How many of the line's commands come after the one that was running. */
  readonly remainingCount: number
  /** The id of the pane that the next command acts on. The fields below hold the ids of sessions. */
  readonly currentPane?: number
  readonly session?: number
  readonly createdSessions: readonly number[]
  readonly sessionToAttach?: number
}

/** The client reads the file that `-f` names and sends its bytes, since the daemon may be on another machine. */
function parseLineOf(hello: Hello): CommandLine {
  return parseArguments(hello.argv, (name) => decodeText(Buffer.from(hello.file ?? '', 'base64'), name).text, hello.env)
}

export class LineRun {
  private readonly line: CommandLine
  private readonly output: LineOutput
  private readonly context: ActionContext
  private readonly runner: CommandRunner
  /** The pane that the line comes from, if it comes from inside wtx. */
  private readonly callerPane: Pane | undefined
  private sessionToAttach: Session | undefined
  /** How many commands come after the one that is running. */
  private remainingCount = 0

  /** `callerGone` fires when the client disconnects. */
  constructor(
    private readonly daemon: LineServices,
    private readonly hello: Hello,
    streams: CallerStreams & Pick<Caller, 'endlessOutput'>,
    callerGone: AbortSignal,
  ) {
    this.line = parseLineOf(hello)
    this.output = new LineOutput(streams)
    for (const warning of this.line.warnings) this.output.addNotice(warning)
    this.callerPane = findCallerPane(daemon, hello)

    const { options } = this.line
    const caller: Caller = {
      cwd: hello.cwd,
      env: withoutHookIds(hello.env),
      sessionKey: options.window,
      defaultSettings: options.defaultSettings,
      pane: this.callerPane,
      installation: hello.installation,
      user: lineDialogs(this.output, { answersYes: options.yes === true, copy: (text) => this.copy(text) }),
      signal: callerGone,
      endlessOutput: options.control ? undefined : streams.endlessOutput,
      print: (text) => this.output.print(text),
      readInput: streams.readInput,
      ownTerminalSize: this.hasOwnTerminal ? usableSize(hello.terminal!) : undefined,
      attachTo: (session) => this.requestAttach(session),
    }
    this.context = new ActionContext(daemon, caller, undefined)
    this.runner = new CommandRunner(daemon, hello, options, this.context, this.output)
  }

  async run(): Promise<LineOutcome> {
    const { context, callerPane, line, hello } = this
    // This throws if a shell's start-up file is opening panes without end.
    if (callerPane) this.daemon.loopGuard.checkLine(callerPane, hello.argv)

    const session = this.findSession()
    this.setStartingPoint(session)
    this.warnOfIgnoredSettings(session)
    if (session) this.applyRequestedSize(session)

    const plan = planLine(line, {
      sessionExists: session !== undefined,
      startupCommands: () => this.readStartupCommands(),
    })
    const { events } = this.daemon
    // If hooks have led to this line, the events that it causes must not run those hooks again.
    const hookIds = joinHookIds(hookIdsIn(hello.env), events.hookIdsOf(callerPane))
    await events.causes.during(hookIds, () => this.runPlan(plan))

    if (callerPane && context.currentPane) rememberWhereLineEnded(callerPane, hello.env, context.currentPane)
    // A bare line has no command, as in `wtx` or `wtx -w work`.
    if (isBare(line) && context.createdSessions.length > 0) this.mentionSaves()
    this.showSession(plan.commands)
    return this.finish()
  }

  /**
   * Whether another daemon could go on with the line from where it is now. That daemon parses the line again, so it
   * could not for a line with no commands of its own, which runs those that the settings give.
   */
  get canContinue(): boolean {
    // An action sets `continuation` while it is at a point from which another daemon could finish it.
    return this.context.continuation !== undefined && !isBare(this.line)
  }

  /** Returns what the next daemon's `continueFrom` needs, and prints pending notices. `canContinue` must be true. */
  describe(): LineState {
    const { context } = this
    const { command, awaitedRun, deadline } = context.continuation!
    // The timeout is the time that is left, in seconds. It is at least 1 ms, since `timeout` may not be negative.
    const timeout =
      deadline === undefined ? {} : { timeout: Math.max(1, Math.round(deadline - performance.now())) / 1000 }
    this.output.printNotices()
    return {
      command: command && { ...command, ...timeout },
      awaitedRun: awaitedRun && { ...awaitedRun, ...timeout },
      remainingCount: this.remainingCount,
      currentPane: context.currentPane?.id,
      session: context.fallbackSession?.id,
      createdSessions: context.createdSessions.map(({ id }) => id),
      sessionToAttach: this.sessionToAttach?.id,
    }
  }

  /** Runs the rest of a line that an earlier daemon began. */
  async continueFrom(state: LineState): Promise<LineOutcome> {
    const { context, line } = this
    const { sessions, panes } = context.workspace
    context.currentPane = panes.find(({ id }) => id === state.currentPane)
    context.fallbackSession = sessions.find(({ id }) => id === state.session)
    context.createdSessions.push(...sessions.filter(({ id }) => state.createdSessions.includes(id)))
    this.sessionToAttach = sessions.find(({ id }) => id === state.sessionToAttach)

    if (state.awaitedRun) {
      this.remainingCount = state.remainingCount
      await waitForInheritedRun(context, state.awaitedRun, state.awaitedRun.timeout)
      context.continuation = undefined
    }
    const rest = line.commands.slice(line.commands.length - state.remainingCount)
    const first = state.command ? [{ errorPrefix: '', command: state.command, opensSession: false }] : []
    const hasLostItsPane = state.currentPane !== undefined && !context.currentPane
    if (hasLostItsPane && rest.length > 0) throw new Failure(`pane %${state.currentPane} has closed`)
    await this.runPlan({ commands: [...first, ...rest], createsSession: false })
    this.showSession(line.commands)
    return this.finish()
  }

  /** Whether the caller has a terminal that is no pane. A program in a pane may have opened one for it. */
  private get hasOwnTerminal(): boolean {
    const { callerPane, hello } = this
    if (!hello.terminal) return false
    if (!callerPane) return true
    const { tty } = hello.terminal
    return tty !== undefined && !this.daemon.workspace.panes.some((pane) => pane.view.terminal?.tty === tty)
  }

  /** The running session that the line acts on, if there is one. */
  private findSession(): Session | undefined {
    const { workspace } = this.daemon
    const callerSession = this.callerPane?.session
    const choice = chooseSession(this.line, {
      isCalledFromPane: callerSession !== undefined,
      windowingBehavior: this.context.settings.globals.windowingBehavior,
    })
    switch (choice) {
      case 'named':
        return workspace.resolveSessionKey(this.line.options.window!, callerSession)
      case 'callers':
        return callerSession
      case 'mostRecent':
        return workspace.sessions[0]
      case 'new':
        return undefined
    }
  }

  /** Sets the pane that the first command acts on, and the session to fall back on while no pane is current. */
  private setStartingPoint(session: Session | undefined): void {
    const { context, callerPane } = this
    context.fallbackSession = session
    if (!callerPane) return
    if (callerPane.session === session) context.currentPane = callerPane

    // A shell splits `wtx new-tab ; split-pane` into two lines. The second goes on in the pane where the first ended.
    const previousLinesPane = findPaneToContinueIn(callerPane, this.hello.env)
    if (previousLinesPane && this.line.options.window === undefined) {
      context.currentPane = previousLinesPane
      context.fallbackSession = previousLinesPane.session
    }
  }

  /** Tells the caller when it asks for other settings than the running daemon or session already has. */
  private warnOfIgnoredSettings(session: Session | undefined): void {
    const callerFolder = settingsFolder(this.hello.env)
    const daemonFolder = settingsFolder(this.daemon.workspace.store.env)
    if (opensSession(this.line) && callerFolder !== daemonFolder) {
      this.output.addNotice(
        `the running daemon reads its settings from ${daemonFolder}, not ${callerFolder}; ` +
          'set WTX_SOCKET too for one of its own',
      )
    }
    if (session && this.line.options.defaultSettings && !session.defaultSettings) {
      this.output.addNotice(`--defaultSettings has no effect on session ${session.name}, which exists already`)
    }
  }

  /** Resizes a running session as `--size` and the like ask, unless a client's terminal sets its size. */
  private applyRequestedSize(session: Session): void {
    const { cols, rows } = requestedSize(this.line.options)
    if (session.clients.length > 0 || (cols === undefined && rows === undefined)) return
    session.size = { cols: cols ?? session.size.cols, rows: rows ?? session.size.rows }
    session.rearrange()
  }

  private readStartupCommands(): readonly ParsedCommand[] {
    return startupCommands(this.daemon, {
      settings: this.context.settings,
      namesSession: this.line.options.window !== undefined,
      warn: (message) => this.output.addNotice(message),
    })
  }

  /** Checks every command before it runs any, and stops at the first that fails. */
  private async runPlan({ commands, createsSession }: LinePlan): Promise<void> {
    const { context, runner } = this
    const olderPanes = new Set(createsSession ? context.workspace.panes : [])
    let newSession: Session | undefined
    let hasRunCommand = false
    try {
      for (const entry of commands) await runner.check(entry)
      if (createsSession) {
        // Another line may have created the session while this one was being checked.
        const existingSession = this.findSession()
        if (!existingSession) newSession = this.createSession()
        context.fallbackSession = existingSession ?? newSession
      }
      for (const [index, entry] of commands.entries()) {
        if (context.exitCode !== 0) break
        this.remainingCount = commands.length - index - 1
        await runner.run(entry)
        context.continuation = undefined
        hasRunCommand = true
      }
    } catch (error) {
      this.output.printNotices()
      if (newSession) this.rollBack(newSession, olderPanes)
      this.output.printSessionNames(context.createdSessions.filter((session) => session.tabs.length > 0))
      // The exit code for wrong usage tells a script that nothing ran, so it is replaced once a command has run.
      const claimsNothingRan = error instanceof Failure && error.exitCode === USAGE_EXIT_CODE
      throw claimsNothingRan && hasRunCommand ? new Failure(error.message) : error
    }
  }

  /** Closes the session that a failed line created, if the policy allows it. */
  private rollBack(newSession: Session, olderPanes: ReadonlySet<Pane>): void {
    const shouldClose = closesSessionOnFailure({
      hasTabs: newSession.tabs.length > 0,
      hasWaited: this.runner.hasWaited,
      holdsOlderPane: newSession.panes.some((pane) => olderPanes.has(pane)),
    })
    if (shouldClose) newSession.close()
  }

  private createSession(): Session {
    const { workspace } = this.daemon
    const { options } = this.line
    const { launchMode } = this.context.settings.globals
    const session = workspace.createSession({
      ...workspace.identityFor(options.window),
      size: this.newSessionSize(),
      defaultSettings: options.defaultSettings,
    })
    // The launch modes `focus` and `maximizedFocus` hide the tab bar.
    session.focusMode = options.focus ?? /focus/i.test(launchMode)
    this.context.createdSessions.push(session)
    // `problem` says what is wrong with the settings files.
    if (workspace.store.problem && !options.defaultSettings) this.output.addNotice(workspace.store.problem)
    return session
  }

  /** A session that the caller is likely to attach to starts at the size of the caller's terminal. */
  private newSessionSize(): Size {
    const { terminal } = this.hello
    const { options } = this.line
    if (terminal && !options.detached && !this.callerPane) return usableSize(terminal)
    const { initialCols, initialRows } = this.context.settings.globals
    const { cols = initialCols, rows = initialRows } = requestedSize(options)
    return { cols, rows }
  }

  /** Tells the user if there are saved sessions that could be restored. */
  private mentionSaves(): void {
    const { count } = this.daemon.saves
    if (count === 0) return
    const verb = count === 1 ? 'is' : 'are'
    const pronoun = count === 1 ? 'it' : 'them'
    const text = `There ${verb} ${plural(count, 'saved session')}: "wtx restore" brings ${pronoun} back`
    this.output.addNotice(text, 'info')
  }

  private producesOutput(entry: ParsedCommand): boolean {
    if ('local' in entry) return true
    const { catalog } = this.daemon
    return catalog.actionOf(entry.command).producesOutput?.(catalog.valuesOf(entry.command)) ?? false
  }

  /** Shows the caller the session that the line has opened, if the policy says so. */
  private showSession(commands: readonly ParsedCommand[]): void {
    const { context, callerPane } = this
    if (!context.fallbackSession?.activeTab) return
    const { session } = context
    const display = chooseDisplay(this.line, {
      isCalledFromPane: callerPane !== undefined,
      callerHasTerminal: this.hello.terminal !== undefined,
      producesOutput: commands.some((entry) => this.producesOutput(entry)),
      sessionHasClient: session.clients.length > 0,
    })
    if (display === 'attach') this.sessionToAttach ??= session
    if (display === 'switchClient') this.switchClient(callerPane!.session, session)
  }

  /** Moves the client that last used one session to another. */
  private switchClient(from: Session, to: Session): void {
    // A client's `user`, which shows its dialogs, is its viewer.
    const viewer = this.daemon.viewers().find((candidate) => candidate === from.clients[0]?.user)
    if (viewer) return viewer.switchTo(to)
    // A line that created the session has done something useful, even with no client to move.
    if (to !== from && this.context.createdSessions.length === 0) {
      throw new Failure(`no client is attached to session ${from.name}, so there is none to switch`)
    }
  }

  /** The `attach` command calls this. The client attaches when the whole line is done. */
  private requestAttach(session: Session): void {
    const { callerPane } = this
    if (callerPane?.session === session) {
      throw new Failure(`this pane is in session ${session.name}, which cannot be shown inside itself`)
    }
    if (callerPane && !this.hasOwnTerminal) {
      throw new Failure(`this is already a wtx pane; "wtx -w ${session.name}" switches its client to that session`)
    }
    if (!this.hello.terminal) throw new Failure('attach needs a terminal; over ssh, use ssh -t or wtx --ssh')
    this.sessionToAttach = session
  }

  /** Puts text in wtx's paste buffer, and on the clipboard of the client that last used the session. */
  private copy(text: string): void {
    this.daemon.workspace.pasteBuffer = text
    if (this.context.fallbackSession?.activeTab) this.context.viewers[0]?.putOnClipboards(text)
  }

  /** Says whether the client exits or attaches. Notices are printed in the first case, and handed on in the second. */
  private finish(): LineOutcome {
    const { sessionToAttach: session, context, output } = this
    const { options } = this.line
    if (!session?.activeTab || context.exitCode !== 0 || options.detached) {
      output.printNotices()
      output.printSessionNames(context.createdSessions)
      return { exitCode: context.exitCode }
    }
    if (options.focus) session.focusMode = true
    session.rearrange()
    const newSessionSettings = context.createdSessions.length > 0 ? session.settings : undefined
    return {
      exitCode: 0,
      attach: { session, notices: output.takeNotices(), windowRequests: windowRequests(options, newSessionSettings) },
    }
  }
}
