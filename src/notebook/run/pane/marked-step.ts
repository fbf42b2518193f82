/** A step in a shell with marks, which says when the command ends and with what exit code. */
import { keysForLine, keysToRunInInnerShell, type IntegratedShell } from '../../../terminal/integration.ts'
import type { MarkedShell, ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { shellExitIn, shellOpeningIn } from '../../parse/shell/logins.ts'
import { OutputRecorder, type OutputBounds } from '../output-recorder.ts'
import type { Step, StepEnding } from '../step.ts'
import { keysForInnerFishLine } from './inner-fish-keys.ts'
import { CLEAR_LINE, ENTER } from './keys.ts'
import { hasPlaceEnded, nameOfPlace, placeAfterExit, placeOfShell } from './place.ts'
import { linesToType } from './posix-typing.ts'
import { isPromptWaiting } from './prompts.ts'
import type { SentStep } from './sent-step.ts'

const OUTPUT_MARK = /\x1b\]133;C;[^\x07]*\x07/
const END_MARK_START = '\x1b]133;D;'

/**
 * A command's output starts after the mark for that (OSC 133 `C`), or else after the echo of its last line. It ends at
 * the mark that has its exit code (OSC 133 `D`).
 */
function outputBounds(shell: MarkedShell, lastLine: string): OutputBounds {
  return {
    dropEcho(raw) {
      const mark = shell.identity?.dialect === 'posix' ? null : OUTPUT_MARK.exec(raw)
      if (mark) return raw.slice(mark.index + mark[0].length)
      const afterEcho = raw.slice(raw.indexOf('\n') + 1)
      // A line that arrives before the line editor is ready is echoed twice: by the terminal driver, and by the editor.
      return afterEcho.startsWith(`${lastLine}\r`) ? afterEcho.slice(afterEcho.indexOf('\n') + 1) : afterEcho
    },
    dropPrompt(raw) {
      const ownMarkAt = raw.search(new RegExp(`\\x1b\\]133;D;[^\\x07]*wtx=${shell.nonce}`))
      const endAt = ownMarkAt >= 0 ? ownMarkAt : raw.lastIndexOf(END_MARK_START)
      // With no mark, the last row is the prompt of the shell that the command opened.
      return raw.slice(0, endAt >= 0 ? endAt : raw.lastIndexOf('\n') + 1)
    },
  }
}

/** The keys that run a command in bash, zsh or fish. Only a shell that wtx has set up by typing has an `identity`. */
function keysToRun(text: string, { nonce, identity }: MarkedShell, dialect: IntegratedShell): (string | Buffer)[] {
  if (!identity) return [...keysForLine(dialect, nonce, text), ENTER]
  return dialect === 'fish' ? keysForInnerFishLine(nonce, text) : keysToRunInInnerShell(dialect, nonce, text)
}

/** A step that is running, as one daemon describes it to the next. */
export interface MarkedStepState {
  /** The nonce of its shell, and the id of its command there. */
  readonly shell: string
  readonly command: number
  readonly text: string
  /** What in the command would end the shell: `exit`, `exec` or `set -e`. */
  readonly endsShell?: string
  readonly linesLeft: readonly string[]
  readonly lastLine: string
  readonly wasCutShort: boolean
  /** What it has printed so far, in base64. */
  readonly output: string
}

export class MarkedStep implements SentStep {
  /** Whether the step is a login or a shell, which is done when the new shell's prompt appears. */
  readonly opensShell: boolean
  /** What wtx knows of the command in its shell, such as its exit code. */
  command: ShellCommand
  /** A shell that cannot take a paste gets one line at each prompt. These are the lines that are still to be typed. */
  private linesLeft: string[] = []
  /** The latest of those lines that was typed, by which its echo is recognised. It is empty in any other shell. */
  private lastLine = ''
  /** Whether the user interrupted the step while some of its lines were still to be typed. */
  private wasCutShort = false
  private recorder = new OutputRecorder()
  private readonly record = (bytes: Buffer): void => this.recorder.record(bytes)

  /** Types the text into the shell, which is idle. With `typedEarlier`, from the old daemon, it types nothing. */
  constructor(
    private readonly terminal: Terminal,
    private readonly shell: MarkedShell,
    private readonly step: { readonly command: Pick<Step['command'], 'endsShell'> },
    private readonly text: string,
    typedEarlier?: MarkedStepState,
  ) {
    this.opensShell = shellOpeningIn(text) !== undefined
    this.command = shell.current
    // Only a shell that wtx has set up by typing has an `identity`. `posix` is a shell such as dash, with no paste.
    const dialect = shell.identity?.dialect ?? terminal.integration!
    if (typedEarlier) {
      this.command = terminal.shell.commands.get(typedEarlier.command) ?? { id: typedEarlier.command }
      this.linesLeft = [...typedEarlier.linesLeft]
      this.lastLine = typedEarlier.lastLine
      this.wasCutShort = typedEarlier.wasCutShort
      this.record(Buffer.from(typedEarlier.output, 'base64'))
    } else if (dialect === 'posix') {
      this.linesLeft = linesToType(text, shell.identity!)
      this.typeNextLine()
    } else {
      for (const keys of keysToRun(text, shell, dialect)) terminal.write(keys)
    }
    terminal.on('output', this.record)
  }

  static restore(terminal: Terminal, state: MarkedStepState): MarkedStep {
    const shell = terminal.shell.stack.find(({ nonce }) => nonce === state.shell)!
    return new MarkedStep(terminal, shell, { command: state }, state.text, state)
  }

  /** Whether another daemon could follow the step from here. */
  get canBeDescribed(): boolean {
    return this.terminal.shell.stack.includes(this.shell)
  }

  /** The step as plain data, for the next daemon to pass to `restore`. */
  describe(): MarkedStepState {
    const { text, linesLeft, lastLine, wasCutShort } = this
    return {
      shell: this.shell.nonce,
      command: this.command.id,
      text,
      endsShell: this.step.command.endsShell,
      linesLeft,
      lastLine,
      wasCutShort,
      output: Buffer.concat(this.recorder.keptBytes()).toString('base64'),
    }
  }

  get hasStartedProgram(): boolean {
    return this.linesLeft.length === 0 && this.shell.current === this.command && this.shell.hasCommandBegun
  }

  get hasFinished(): boolean {
    return this.shell.current !== this.command
  }

  get waitingFor(): string | undefined {
    return this.shell.phase === 'continuation' ? 'the rest of the command' : undefined
  }

  update(): StepEnding | undefined {
    const { shell, linesLeft } = this
    if (this.hasFinished) return this.commandFinished()
    // A command that its shell never began may now stand at the prompt of the shell around it.
    if (shell.hasEnded && !shell.hasCommandBegun) this.terminal.write(Buffer.from(CLEAR_LINE))
    if (shell.hasEnded) return this.end(this.terminal.exit ? this.paneExited() : this.shellGone())
    if (shell.phase === 'continuation' && linesLeft.length > 0) this.typeNextLine()
    const hasOpenedShell = this.opensShell && this.hasStartedProgram && isPromptWaiting(this.terminal)
    return hasOpenedShell ? this.end({ state: 'ok', exitCode: 0 }) : undefined
  }

  interrupted(): undefined {
    // The step does not end here, since the shell will report an exit code. The remaining lines are dropped, because
    // the shell has thrown away the lines before them.
    if (this.linesLeft.length > 0) this.wasCutShort = true
    this.linesLeft = []
  }

  end(ending: Omit<StepEnding, 'output'>): StepEnding {
    this.terminal.off('output', this.record)
    return {
      ...ending,
      output: this.recorder.toOutput(this.terminal.screen.cols, outputBounds(this.shell, this.lastLine)),
    }
  }

  private typeNextLine(): void {
    this.recorder = new OutputRecorder()
    this.lastLine = this.linesLeft.shift()!
    this.terminal.write(this.lastLine + ENTER)
  }

  /** How the step ends now that the shell has finished its command. It returns nothing while lines are left to type. */
  private commandFinished(): StepEnding | undefined {
    const { exitCode } = this.command
    // `sent` is the state of a step whose exit code is not known.
    if (exitCode === undefined) return this.end({ state: 'sent' })
    if (exitCode !== 0) return this.end({ state: 'failed', exitCode })
    // zsh and fish refuse a first `exit` while they have jobs, and still report success.
    if (shellExitIn(this.text)) return this.end({ state: 'failed', reason: 'the shell did not exit' })
    if (this.wasCutShort) return this.end({ state: 'stopped', reason: 'the command was interrupted' })
    if (this.linesLeft.length === 0) return this.end({ state: 'ok', exitCode })

    // The text holds several commands, as a selection can, and one of them has succeeded.
    if (this.shell.hasEnded) return this.end(this.shellGone())
    if (!this.shell.idle) return undefined
    this.command = this.shell.current
    this.typeNextLine()
    return undefined
  }

  /**
   * How the step ends when the pane's program has exited. That program's exit code counts as the step's only if the
   * step asked for the exit, or failed in the pane's own shell.
   */
  private paneExited(): Omit<StepEnding, 'output'> {
    const { code } = this.terminal.exit!
    // Only an inner shell has an `entry`, so a shell without one is the pane's own.
    const isAskedFor = shellExitIn(this.text) !== undefined || (!this.shell.entry && !!this.step.command.endsShell)
    if (code === 0 && isAskedFor) return { state: 'ok', exitCode: code }
    if (code !== 0 && (isAskedFor || !this.shell.entry)) return { state: 'failed', exitCode: code }
    // `runExitCode` is the exit code for the whole run, since the step has none of its own.
    return { state: 'stopped', reason: 'the program in its pane has ended', runExitCode: code }
  }

  /**
   * How the step ends when its inner shell has gone while the pane lives on. That is expected only of an `exit` or
   * `logout`.
   */
  private shellGone(): Omit<StepEnding, 'output'> {
    const exit = shellExitIn(this.text)
    // `outside` is the shell or program that gets the keyboard next. There is none if the exit ends the pane's program.
    const outside = placeAfterExit(this.shell)
    // `openedBy` is the outer shell's command that led here, such as `ssh db1`.
    const loginExitCode = this.shell.entry?.openedBy?.exitCode
    if (!exit || !outside || hasPlaceEnded(outside)) {
      const reason = `its shell, ${nameOfPlace(placeOfShell(this.shell))}, has gone`
      return { state: 'stopped', reason, runExitCode: loginExitCode }
    }
    // A bare `exit` passes on the code of the command before it, which is no failure of its own.
    return exit.hasCode && loginExitCode ? { state: 'failed', exitCode: loginExitCode } : { state: 'ok', exitCode: 0 }
  }
}
