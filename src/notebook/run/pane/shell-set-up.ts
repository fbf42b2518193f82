/**
 * Sets up a shell that wtx did not start, so that it prints marks. wtx first types a probe, a harmless line that only a
 * shell can answer. It types the loader and the script only after such an answer. set-up-scripts.ts has all three
 * texts. The loader is a line that makes the shell read the script from the terminal, and the script makes it print
 * marks.
 */
import { randomBytes } from 'node:crypto'
import type { MarkedShell, ShellEntry } from '../../../terminal/shell/marked-shell.ts'
import { exitCodeOf } from '../../../terminal/shell/shell-marks.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_C, CTRL_D } from '../../../text/control-codes.ts'
import { ENTER } from './keys.ts'
import { endsInPrompt, hasBeenQuiet, isPromptShown, looksLikeQuestion } from './prompts.ts'
import { SetUpCurtain } from './set-up-curtain.ts'
import {
  syntaxOfShell,
  loaderLine,
  probeLine,
  recoveryProbeLine,
  setUpScript,
  type ShellSyntax,
} from './set-up-scripts.ts'
import { describeUnmarkedProgram } from './unmarked-program.ts'

/**
 * - `marked`: the shell prints marks now.
 * - `promptOnly`: it is no shell that wtx can set up, but it took a line and showed its prompt again.
 * - `failed`: it did not even do that, or it has gone.
 */
export type SetUpOutcome = 'marked' | 'promptOnly' | 'failed'

/**
 * The stages, in their order. `lineFeeds` is the screen's count of line feeds when the stage began. `token` is a random
 * word that the shell's answer must repeat. `answer` is the shell's answer to the probe: its name and, for a shell that
 * has lost its marks, its last exit code and its nonce.
 */
type Stage =
  /** Ctrl+C has been pressed to drop a half-typed line, which would otherwise run with the probe. */
  | { kind: 'clearingLine'; lineFeeds: number }
  | { kind: 'probing'; token: string; lineFeeds: number; startedAt: number }
  | { kind: 'awaitingPrompt'; syntax: ShellSyntax | undefined; answer: readonly string[] }
  | { kind: 'awaitingLoader'; token: string; syntax: ShellSyntax; answer: readonly string[] }
  | { kind: 'awaitingMarks'; shell: MarkedShell; identityBefore: MarkedShell['identity'] }

/** A stage fails if it has not ended, and nothing has been printed, for this long. */
const STAGE_SILENCE_MS = 10_000
/** A stage fails after this long even if output goes on. */
const STAGE_LIMIT_MS = 60_000
/** If a prompt has been back for this long with no answer from the shell, wtx stops waiting for one. */
const NO_ANSWER_QUIET_MS = 500
const TOKEN_BYTES = 4

const newToken = (): string => randomBytes(TOKEN_BYTES).toString('hex')

export class ShellSetUp {
  private stage: Stage
  private stageStartedAt = performance.now()
  /** The marked shell that runs the program at the prompt, or that has lost its marks. */
  private readonly outer: MarkedShell
  /** The command that `outer` was at when the set-up began. If that changes, the program at the prompt has gone. */
  private readonly outerCommand: MarkedShell['current']
  private readonly prompt: string
  /** How the new shell was reached, which is recorded with it once it has proved to be a shell. */
  private entry: Omit<ShellEntry, 'outer'>
  /** The curtain keeps the set-up's lines off the pane's screen and out of its history. */
  private curtain: SetUpCurtain | undefined
  /** The user's keys are held back from when the loader is typed. Calling this lets them through again. */
  private releaseTyping: (() => void) | undefined

  /** With `recovers`, the prompt is thought to be that of the innermost marked shell, which has lost its marks. */
  constructor(
    private readonly terminal: Terminal,
    private readonly options: { readonly recovers: boolean },
  ) {
    this.outer = terminal.shell.innermost
    this.outerCommand = this.outer.current
    this.prompt = terminal.shownPrompt
    const program = describeUnmarkedProgram(terminal)
    this.entry = {
      // In the phase `none` the outer shell prints no marks, so wtx does not know its command.
      openedBy: this.outer.phase === 'none' ? undefined : this.outerCommand,
      logins:
        program.logins.length > 0 || this.outer.phase === 'none' ? program.logins : [this.outerCommand.text ?? ''],
      enteredLines: [...terminal.shell.enteredLines.lines],
      unmarkedPrompts: program.outerPrompts,
      replacesOuter: program.replacesShell,
      foregroundPid: terminal.foreground()?.pid,
      roundTripMs: 0,
    }
    // The guard has the pane's own shell drop what wtx types, should the program end first. Its result, which says
    // whether the program has ended already, is ignored, since the probe is harmless wherever it lands.
    if (!options.recovers) terminal.guardAgainstStrayInput()
    this.stage = terminal.hasUnenteredKeys ? this.clearLine() : this.probe()
  }

  /** Whether a shell has answered the probe. */
  get wasAnswered(): boolean {
    return this.stage.kind !== 'clearingLine' && this.stage.kind !== 'probing'
  }

  /** Looks at the terminal and types what is due. Returns the outcome once there is one. */
  update(): SetUpOutcome | undefined {
    let outcome: SetUpOutcome | undefined
    try {
      outcome = this.advance()
    } catch (error) {
      // A script can be missing while the package is being upgraded. The loader must not be left waiting for it.
      this.terminal.emit('fault', error)
      this.type(CTRL_C)
      if (this.terminal.shell.innermost !== this.outer) this.terminal.shell.removeInnerShell()
      outcome = 'failed'
    }
    if (outcome) this.dispose()
    return outcome
  }

  dispose(): void {
    this.curtain?.dispose()
    this.releaseTyping?.()
  }

  private advance(): SetUpOutcome | undefined {
    const { stage, terminal } = this
    if (this.hasProgramGone()) return 'failed'
    if (stage.kind === 'awaitingMarks') return this.awaitMarks(stage)
    if (stage.kind === 'clearingLine' && this.isPromptBack(stage.lineFeeds)) return this.enter(this.probe())
    if (stage.kind === 'awaitingPrompt' && this.isAnyPromptShown()) return this.sendLoader(stage)

    const answer = terminal.shell.lastAnswer
    if (stage.kind === 'awaitingLoader' && answer?.token === stage.token) return this.sendScript(stage, answer.fields)
    if (stage.kind === 'probing' && answer?.token === stage.token) {
      this.entry = { ...this.entry, roundTripMs: performance.now() - stage.startedAt }
      this.enter({ kind: 'awaitingPrompt', syntax: syntaxOfShell(answer.fields[0] ?? ''), answer: answer.fields })
      return this.advance()
    }
    const hasTakenProbe = stage.kind === 'probing' && terminal.screen.lineFeedCount > stage.lineFeeds
    const isUnanswered = hasTakenProbe && (this.isPromptBack(stage.lineFeeds) || isPromptShown(terminal))
    if (isUnanswered && hasBeenQuiet(terminal, NO_ANSWER_QUIET_MS)) return 'promptOnly'
    if (!this.hasTimedOut()) return undefined
    // Only a proven shell is sent Ctrl+C, which ends the loader if that is still reading.
    if (stage.kind === 'awaitingLoader') this.type(CTRL_C)
    return 'failed'
  }

  /** Moves to a stage. It returns `undefined`, so that a caller can return its result to say "no outcome yet". */
  private enter(stage: Stage): undefined {
    this.stage = stage
    this.stageStartedAt = performance.now()
  }

  /** The set-up's input is sent as a `Buffer`, which the terminal does not count as the user's typing. */
  private type(text: string): void {
    this.terminal.write(Buffer.from(text))
  }

  private clearLine(): Stage {
    const { lineFeedCount } = this.terminal.screen
    this.type(CTRL_C)
    this.terminal.forgetHalfTypedLine()
    return { kind: 'clearingLine', lineFeeds: lineFeedCount }
  }

  private probe(): Stage {
    const { terminal, outer } = this
    const token = newToken()
    const dialect = outer.identity?.dialect ?? terminal.integration
    const syntax = dialect === 'fish' ? 'fish' : 'posix'
    this.curtain = new SetUpCurtain(terminal)
    this.type((this.options.recovers ? recoveryProbeLine(token, syntax) : probeLine(token)) + ENTER)
    return { kind: 'probing', token, lineFeeds: terminal.screen.lineFeedCount, startedAt: performance.now() }
  }

  private sendLoader({ syntax, answer }: Extract<Stage, { kind: 'awaitingPrompt' }>): SetUpOutcome | undefined {
    if (!syntax) return 'promptOnly'
    // The user has begun a line since the probe. It is theirs, and the loader must not be added to it.
    if (this.terminal.hasUnenteredKeys || this.terminal.shell.enteredLines.isAwaitingEcho) return 'failed'
    const token = newToken()
    this.releaseTyping = this.terminal.holdTyping()
    // Drawing the curtain closes it: the probe is erased, and the rest of the set-up is echoed out of sight.
    this.curtain!.draw()
    this.type(loaderLine(token, syntax) + ENTER)
    return this.enter({ kind: 'awaitingLoader', token, syntax, answer })
  }

  private sendScript(stage: Extract<Stage, { kind: 'awaitingLoader' }>, versions: readonly string[]): undefined {
    const [, exitCode, nonce] = stage.answer
    const isSameShell = this.options.recovers && nonce === this.outer.nonce
    // `expectMarksAgain` ends the command whose end mark never came, with the exit code that the probe has found.
    if (isSameShell) this.outer.expectMarksAgain(exitCodeOf(exitCode))
    const shell = isSameShell ? this.outer : this.terminal.shell.addInnerShell(this.entry)
    this.type(setUpScript(stage.syntax, versions, shell.nonce) + CTRL_D)
    return this.enter({ kind: 'awaitingMarks', shell, identityBefore: shell.identity })
  }

  private awaitMarks({ shell, identityBefore }: Extract<Stage, { kind: 'awaitingMarks' }>): SetUpOutcome | undefined {
    const { terminal } = this
    if (shell.hasEnded) return 'failed'
    // The script makes the shell report its identity afresh, so a new identity shows that the script has run.
    if (shell.phase === 'prompt' && shell.identity !== identityBefore) return 'marked'
    // The script has run to its end, but the prompt that follows it has no marks.
    const hasPlainPrompt = this.isAnyPromptShown() && hasBeenQuiet(terminal, NO_ANSWER_QUIET_MS)
    if (!hasPlainPrompt && !this.hasTimedOut()) return undefined
    if (!hasPlainPrompt) this.type(CTRL_C)
    if (shell === this.outer) shell.giveUpOnMarks()
    else terminal.shell.removeInnerShell()
    return hasPlainPrompt ? 'promptOnly' : 'failed'
  }

  private hasProgramGone(): boolean {
    const { outer, stage } = this
    const isRecovering = stage.kind === 'awaitingMarks' && stage.shell === outer
    return outer.hasEnded || (!isRecovering && outer.current !== this.outerCommand)
  }

  private isPromptBack(lineFeedsBefore: number): boolean {
    const { screen } = this.terminal
    const isBelow = screen.lineFeedCount > lineFeedsBefore
    return isBelow && endsInPrompt(screen.textBeforeCursor, this.prompt) && hasBeenQuiet(this.terminal)
  }

  private isAnyPromptShown(): boolean {
    const { screen } = this.terminal
    const shown = screen.textBeforeCursor
    return !screen.isAlternate && shown !== '' && !looksLikeQuestion(shown) && hasBeenQuiet(this.terminal)
  }

  private hasTimedOut(): boolean {
    const elapsedMs = performance.now() - this.stageStartedAt
    return elapsedMs > STAGE_LIMIT_MS || (elapsedMs > STAGE_SILENCE_MS && hasBeenQuiet(this.terminal, STAGE_SILENCE_MS))
  }
}
