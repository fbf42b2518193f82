/**
 * A step that was typed at a prompt with no marks. wtx gets no exit code, and can only see when that prompt is back.
 */
import { Failure } from '../../../base/errors.ts'
import type { MarkedShell, ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { errorLineIn } from '../../parse/program-prompts.ts'
import { shellExitIn, shellOpeningIn } from '../../parse/shell/logins.ts'
import { OutputRecorder, withoutStyling, type OutputBounds } from '../output-recorder.ts'
import { INTERRUPTED_EXIT_CODE, type Step, type StepEnding } from '../step.ts'
import { CLEAR_LINE } from './keys.ts'
import { hasPlaceEnded, nameOfPlace, type Place } from './place.ts'
import { MAX_TYPED_LINE_BYTES } from './posix-typing.ts'
import { endsInPrompt, isPromptWaiting, looksLikePrompt, looksLikeShellPrompt } from './prompts.ts'
import { isProgramWaiting, keystrokesFor, pythonStatements } from './repl.ts'
import type { SentStep } from './sent-step.ts'

/** Linux's terminal driver drops the rest of a longer line, unless the program edits lines itself. */
const MAX_DRIVER_LINE_BYTES = 4095
const PROGRAMS_WITH_LINE_EDITORS = ['python', 'node', 'ruby']

export interface WatchedText {
  readonly step: Step
  readonly text: string
  /** The REPL or client that takes the text as its own input. It is absent for a command. */
  readonly program: string | undefined
  /** The prompt that the text is typed at. It is empty if none is shown. */
  readonly prompt: string
  /** Whether the prompt is a shell's, so that `exit` leads to another. On a router it only leaves a mode. */
  readonly isShell: boolean
  /** The shell or program that the run's steps go to. If it ends before the prompt is back, the step was cut off. */
  readonly place: Place
}

function refuseLongLine({ step, text, program, prompt }: WatchedText): void {
  if (program && PROGRAMS_WITH_LINE_EDITORS.includes(program)) return
  const limit = !program && looksLikeShellPrompt(prompt) ? MAX_TYPED_LINE_BYTES : MAX_DRIVER_LINE_BYTES
  if (text.split('\n').every((line) => Buffer.byteLength(line) <= limit)) return
  throw new Failure(`line ${step.command.line} is over ${limit} bytes long, and this prompt could cut it short`)
}

export class WatchedStep implements SentStep {
  /** Whether the step is a login or a shell, after which another prompt comes. */
  readonly opensShell: boolean
  /** Python takes a block of code one statement at each prompt. These are the statements that are still to be typed. */
  private readonly statementsLeft: string[]
  /** The nearest shell with marks around the prompt, and its command that led there, such as `ssh db1` or `python`. */
  private readonly shell: MarkedShell
  private readonly shellCommand: ShellCommand
  /** The screen's count of line feeds once everything that was typed has been echoed. */
  private lineFeedsAfterEcho = 0
  /** How many lines at the start of the output are only the echo of the first statement. */
  private echoLineCount = 0
  private readonly recorder = new OutputRecorder()

  /** Types the text. Throws a `Failure`, before it has typed anything, if the text might not arrive whole. */
  constructor(
    private readonly terminal: Terminal,
    private readonly sent: WatchedText,
  ) {
    if (!terminal.inputModes.bracketedPaste) refuseLongLine(sent)
    this.opensShell = !sent.program && shellOpeningIn(sent.text) !== undefined
    this.shell = terminal.shell.innermost
    this.shellCommand = this.shell.current
    this.statementsLeft = sent.program === 'python' ? pythonStatements(sent.text) : [sent.text]
    // The user has half typed a line, which must not become part of the step.
    if (terminal.promptBeforeTyping !== undefined) terminal.write(CLEAR_LINE)
    this.typeNextStatement()
    terminal.on('output', this.recorder.record)
  }

  get hasStartedProgram(): boolean {
    return !this.sent.program && this.hasBeenEchoed
  }

  /** Whether the program that showed the prompt has ended, as the shell around it reports. */
  get hasFinished(): boolean {
    return this.shell.current !== this.shellCommand || this.shell.hasEnded
  }

  get waitingFor(): string {
    return `the prompt "${this.sent.prompt.trim()}"`
  }

  /** Whether the step has left some prompt waiting, which may be another than the one that it was typed at. */
  get hasReachedAnyPrompt(): boolean {
    return this.hasBeenEchoed && looksLikePrompt(this.terminal.shownPrompt)
  }

  update(): StepEnding | undefined {
    const { sent, terminal } = this
    const isExit = shellExitIn(sent.text) !== undefined
    if (hasPlaceEnded(sent.place) && sent.prompt !== '') {
      return this.end(isExit ? { state: 'sent' } : this.placeGone())
    }
    // With no prompt to come back, there is nothing more to learn.
    if (this.hasFinished || sent.prompt === '') return this.end(this.judgeOutput())
    if (!this.hasBeenEchoed) return undefined
    // A login or an `exit` leads to another prompt, so any prompt at which the output has paused ends the step.
    if (this.opensShell || (isExit && sent.isShell))
      return isPromptWaiting(terminal) ? this.end({ state: 'sent' }) : undefined
    if (!this.isPromptBack()) return undefined

    const ending = this.judgeOutput()
    if (ending.state === 'failed' || this.statementsLeft.length === 0) return this.end(ending)
    this.typeNextStatement()
    return undefined
  }

  interrupted(): StepEnding {
    return this.end({ state: 'stopped', reason: 'it was interrupted', runExitCode: INTERRUPTED_EXIT_CODE })
  }

  end(ending: Omit<StepEnding, 'output'>): StepEnding {
    this.terminal.off('output', this.recorder.record)
    return { ...ending, output: this.recorder.toOutput(this.terminal.screen.cols, this.outputBounds) }
  }

  private get hasBeenEchoed(): boolean {
    return this.terminal.screen.lineFeedCount >= this.lineFeedsAfterEcho
  }

  private get outputBounds(): OutputBounds {
    return {
      dropEcho: (raw) => raw.split('\n').slice(this.echoLineCount).join('\n'),
      dropPrompt: (raw) => raw.slice(0, raw.lastIndexOf('\n') + 1),
    }
  }

  private isPromptBack(): boolean {
    const { program, prompt } = this.sent
    // A client's prompt changes with its database and inside a transaction.
    if (program && isProgramWaiting(program, this.terminal)) return true
    return endsInPrompt(this.terminal.screen.textBeforeCursor, prompt)
  }

  private typeNextStatement(): void {
    const { terminal } = this
    const { bracketedPaste } = terminal.inputModes
    const statement = this.statementsLeft.shift() ?? ''
    const { keys, lineCount } = keystrokesFor(statement, { program: this.sent.program, bracketedPaste })
    this.lineFeedsAfterEcho = terminal.screen.lineFeedCount + lineCount
    this.echoLineCount ||= statement.split('\n').length
    terminal.write(keys)
  }

  /**
   * A step that is input for a program, such as SQL for psql, has failed if that program printed an error line. Any
   * other step counts as `sent`.
   */
  private judgeOutput(): Omit<StepEnding, 'output'> {
    // `inputFor` names that program.
    const { inputFor } = this.sent.step.command
    const output = inputFor ? withoutStyling(this.recorder.rawTexts(this.outputBounds).join('\n')) : ''
    const errorLine = inputFor && errorLineIn(inputFor, output)
    return errorLine ? { state: 'failed', reason: errorLine } : { state: 'sent' }
  }

  private placeGone(): Omit<StepEnding, 'output'> {
    const { place } = this.sent
    const runExitCode = place.program?.exitCode ?? this.terminal.exit?.code
    return { state: 'stopped', reason: `its shell, ${nameOfPlace(place)}, has gone`, runExitCode }
  }
}
