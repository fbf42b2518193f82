/** Checks and runs the commands of one command line, one at a time, and writes the messages for their failures. */
import type { ActionContext } from '../../actions/context.ts'
import { Failure } from '../../base/errors.ts'
import type { GlobalOptions } from '../../cli/global-flags.ts'
import { unknownCommandMessage } from '../../cli/line.ts'
import type { LocalCaller } from '../../cli/local/define.ts'
import type { ParsedCommand } from '../../cli/parsed-line.ts'
import { runLocalCall } from '../../cli/run-local-call.ts'
import type { Hello } from '../../protocol/messages.ts'
import type { Command } from '../../settings/action-catalog.ts'
import { MissingProgram } from '../../terminal/launch.ts'
import type { LineOutput } from './line-output.ts'
import type { LineServices } from './services.ts'

/** The actions that type into a pane. */
const TYPING_ACTIONS = new Set(['sendKeys', 'sendInput', 'sendLine', 'paste', 'runBlock'])

/** Whether the command waits for a program, as `wait` and `run-block --wait` do. */
function waitsForProgram(command: Command): boolean {
  return command.action === 'wait' || command.wait === true
}

/** Whether the command names its pane by an id such as `%3`, which is unique among all sessions. */
function namesPaneById(command: Command): boolean {
  return String(command.pane).startsWith('%')
}

/**
 * The message for a command that has failed. In `wtx spilt-pane`, the unknown first word is taken for a program. If
 * there is no such program either, the message suggests the command that was probably meant.
 */
function failureMessage(entry: ParsedCommand, failure: Failure): string {
  const guessedProgram = 'command' in entry ? entry.guessedProgram : undefined
  const wasWrongGuess = failure instanceof MissingProgram && failure.program === guessedProgram
  return entry.errorPrefix + (wasWrongGuess ? unknownCommandMessage(failure.program) : failure.message)
}

export class CommandRunner {
  /** Whether any command so far has waited for a program. */
  hasWaited = false

  constructor(
    private readonly daemon: LineServices,
    private readonly hello: Hello,
    private readonly options: GlobalOptions,
    private readonly context: ActionContext,
    private readonly output: LineOutput,
  ) {}

  /** Finds the programs and files that the command needs, and changes nothing. */
  async check(entry: ParsedCommand): Promise<void> {
    try {
      if ('command' in entry) await this.daemon.catalog.prepare(entry.command, this.context)
    } catch (error) {
      await this.handleFailure(entry, error)
    }
  }

  async run(entry: ParsedCommand): Promise<void> {
    const { context, output, hello } = this
    try {
      // A line goes on after its caller has gone, as it must when it closes the caller's own pane. But if the line has
      // waited, the caller was probably interrupted with Ctrl+C, so the rest does not run.
      if (context.caller.signal.aborted && this.hasWaited) throw new Failure('the caller has gone')
      if ('command' in entry) return await this.runAction(entry.command)
      // An entry with no `command` is a local one, such as `version`. Here the daemon runs it for the client.
      const caller: LocalCaller = {
        cwd: hello.cwd,
        env: hello.env,
        ownsStdio: false,
        renderer: context.workspace.surroundings.renderer,
        signal: context.caller.signal,
        print: (text) => output.print(text),
        printError: (text) => output.printError(text),
      }
      context.exitCode = await runLocalCall(entry, caller, this.options)
    } catch (error) {
      await this.handleFailure(entry, error)
    }
  }

  private async runAction(command: Command): Promise<void> {
    const { context, daemon } = this
    const needsSession = !daemon.catalog.actionOf(command).sessionless && !namesPaneById(command)
    // Reading `context.session` throws the failure that explains a missing session.
    if (needsSession) void context.session
    this.hasWaited ||= waitsForProgram(command)
    await this.runUnderLoopGuard(command)
  }

  /**
   * Runs the action, and tells the loop guard what it typed or opened. The guard stops a shell's start-up file that
   * opens a pane, whose shell reads the same file and opens another, without end.
   */
  private async runUnderLoopGuard(command: Command): Promise<void> {
    const { context } = this
    const { loopGuard, workspace } = this.daemon
    const callerPane = context.caller.pane
    // Typing counts only from outside the panes, since a start-up file can run `send-keys` too.
    if (!callerPane && TYPING_ACTIONS.has(command.action)) loopGuard.noteTyping(workspace.panes)
    // Only panes that a pane's own line opens count towards a loop. Those that open while it waits are somebody else's.
    if (!callerPane || waitsForProgram(command)) return context.run(command)

    const firstNewId = workspace.nextPaneId
    try {
      await context.run(command)
    } finally {
      const openedPanes = workspace.panes.filter((pane) => pane.id >= firstNewId)
      loopGuard.noteOpened(callerPane, this.hello.argv, openedPanes)
    }
  }

  /**
   * Throws the failure again, with the file and line that the command came from, if any. A command that the settings
   * give is optional, so it leaves a notice instead, and the line goes on.
   */
  private async handleFailure(entry: ParsedCommand, error: unknown): Promise<void> {
    if (!(error instanceof Failure)) throw error
    const message = failureMessage(entry, error)
    if (!entry.isOptional) throw new Failure(message, error.exitCode)
    // The same command can fail both when it is checked and when it runs.
    this.output.addNoticeOnce(message)
    // If the command was to open the session's first tab, a plain tab takes its place.
    if (this.context.fallbackSession?.tabs.length === 0) await this.context.run({ action: 'newTab' })
  }
}
