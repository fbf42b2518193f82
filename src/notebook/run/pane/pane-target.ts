/**
 * A pane's terminal as the target of a notebook's runs. Each step goes to whatever has the keyboard. That is either a
 * shell with marks, which reports the step's end and exit code, or a "watched" prompt, where wtx can only watch for the
 * prompt to come back. A run stays in the shell or program where it began, which is called its place: see place.ts.
 *
 * A shell's phase is `none` if it prints no marks. A command's `inputFor` names the program, such as psql, that the
 * command is input for.
 */
import { Failure } from '../../../base/errors.ts'
import type { HandoverCause } from '../../../terminal/handover/terminal-state.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_C } from '../../../text/control-codes.ts'
import { otherProgramAt } from '../../parse/program-prompts.ts'
import { shellExitIn } from '../../parse/shell/logins.ts'
import { shellLine } from '../shell-line.ts'
import { INTERRUPTED_EXIT_CODE, type Delivery, type Step, type StepEnding, type Target } from '../step.ts'
import { MarkedPrompt } from './marked-prompt.ts'
import { MarkedStep, type MarkedStepState } from './marked-step.ts'
import { noticeGoneShells, whereaboutsOf } from './place.ts'
import { PlaceKeeper, type PlaceState } from './place-keeper.ts'
import { isPromptShown, isPromptWaiting, looksLikeQuestion, looksLikeShellPrompt } from './prompts.ts'
import { isProgramWaiting, programFor } from './repl.ts'
import type { SentStep } from './sent-step.ts'
import { ShellFollower, type FollowOutcome, type FollowPolicy } from './shell-follower.ts'
import { watchTerminal } from './terminal-watcher.ts'
import { describeUnmarkedProgram } from './unmarked-program.ts'
import { needsValues } from './value-handover.ts'
import { ValueKeeper } from './value-keeper.ts'
import { WatchedPrompt } from './watched-prompt.ts'
import { WatchedStep } from './watched-step.ts'

/** A step that has been sent, with the function that reports its end to its run. */
interface OpenStep {
  readonly sent: SentStep
  readonly ended: (ending: StepEnding) => void
  /** The id that the row markers of the step's output carry. A step at a watched prompt has none. */
  readonly markerId?: number
}

/** A target as one daemon describes it to the next. */
export interface TargetState {
  readonly place: PlaceState
  /** The steps that are still running. They are handed on at a restart, but not after a crash. */
  readonly openSteps?: readonly (MarkedStepState & { readonly markerId?: number; readonly isAwaited: boolean })[]
}

/**
 * Where the step that `prepare` has just accepted will go. `program` is a REPL or client, such as psql, that takes it
 * as input.
 */
type Route = 'markedShell' | 'watchedPrompt' | 'program'

/** A run calls `prepare` until it returns true, and then `send`. `watch` tells it when to ask again. */
export class PaneTarget implements Target {
  /** Whether a step has set an option such as `pipefail`. A fish then hands more of its commands to bash. */
  private hasBashOptions = false
  readonly place: PlaceKeeper
  /** This sets up inner shells, so that they print marks too. */
  private readonly follower: ShellFollower
  private readonly markedPrompt: MarkedPrompt
  private readonly watchedPrompt: WatchedPrompt
  /** This gets a step's secrets and variables into the shell before the step is sent. */
  private readonly values: ValueKeeper
  /** The step that was sent last, until it ends or the next one is typed into the program that it started. */
  private awaited: OpenStep | undefined
  /** Steps such as `python3`, which go on running while later steps are typed into them. */
  private stillRunning: OpenStep[] = []
  private route: Route = 'markedShell'
  /**
   * How long the next step waits. With `waiting`, it goes only when the prompt is known to be ready. With
   * `singleEnter`, the user has sent one command by Enter, and it goes to the prompt that is shown, though wtx may
   * first set up a shell there. With `sendAnyway`, it goes at once to whatever has the keyboard.
   */
  private urgency: 'waiting' | 'singleEnter' | 'sendAnyway' = 'waiting'
  private readonly listeners = new Set<() => void>()
  private stopWatchingTerminal: (() => void) | undefined
  private isClosed = false
  /** Whether the user pressed Ctrl+C while wtx was setting up a shell or passing it values. That stops the run. */
  private wasSetUpInterrupted = false

  constructor(
    readonly terminal: Terminal,
    policy: FollowPolicy,
  ) {
    this.place = new PlaceKeeper(terminal)
    this.follower = new ShellFollower(terminal, policy, (outcome) => this.setUpFinished(outcome))
    this.markedPrompt = new MarkedPrompt(terminal)
    this.watchedPrompt = new WatchedPrompt(terminal)
    this.values = new ValueKeeper(terminal, this.update)
    terminal.on('interrupt', this.noteInterrupt).on('dispose', this.close)
  }

  /** Whether a step that was sent here has not ended. */
  get hasOpenStep(): boolean {
    return this.awaited !== undefined || this.stillRunning.length > 0
  }

  /** Whether a step may still be running. One that was sent anyway, where no prompt showed, has no known end. */
  get mayBeRunningStep(): boolean {
    return this.hasOpenStep || (this.route !== 'markedShell' && this.watchedPrompt.isAwayFromPrompt)
  }

  /** Whether the prompt that a step is waiting at could be set up for marks, if the user asks for that. */
  get canFollowShell(): boolean {
    return this.follower.canFollowOnRequest && isPromptShown(this.terminal)
  }

  /** What holds up the next step, in words. It is absent while "send anyway" would not help. */
  get waitingFor(): string | undefined {
    const { terminal } = this
    const { phase } = terminal.shell.innermost
    if (this.follower.isBusy || this.values.isHandingOver || this.values.isAsking) return undefined
    if (phase === 'continuation') return this.awaited ? 'the rest of the command' : 'your half-typed command'
    if (this.awaited?.sent.waitingFor) return this.awaited.sent.waitingFor
    if (phase === 'none' && looksLikeQuestion(terminal.shownPrompt)) return 'your answer'
    if (phase !== 'running' && !(phase === 'none' && this.watchedPrompt.mayBeAsking)) return 'a prompt'
    return this.nameOfRunningProgram()
  }

  /** Whether all that holds up the next step is that the one before it is still running, and seems to ask nothing. */
  get isSimplyRunning(): boolean {
    const { awaited, terminal } = this
    if (!awaited || awaited.sent.waitingFor || terminal.shell.innermost.phase !== 'running') return false
    return !this.canFollowShell && !looksLikeQuestion(terminal.shownPrompt)
  }

  /** Gets ready for a run that starts now. `isSingleEnter` lets its first step go straight to a program's prompt. */
  beginRun({ isSingleEnter }: { isSingleEnter: boolean }): void {
    this.refresh()
    this.wasSetUpInterrupted = false
    const { awaited } = this
    if (!awaited) this.place.moveToKeyboard()
    const isAtOtherPrompt = awaited?.sent instanceof WatchedStep && awaited.sent.hasReachedAnyPrompt
    const goesAtOnce = isSingleEnter && (!awaited || isAtOtherPrompt) && this.watchedPrompt.takesSingleEnter
    this.urgency = goesAtOnce ? 'singleEnter' : 'waiting'
  }

  /** Sends the step that is being held up to whatever has the keyboard, here and in the run's other targets. */
  sendAnyway(others: readonly PaneTarget[] = []): void {
    for (const target of [this, ...others]) target.urgency = 'sendAnyway'
    this.update()
    for (const target of [this, ...others]) target.urgency = 'waiting'
  }

  /** Presses Ctrl+C in the terminal. */
  interrupt(): void {
    this.terminal.write(CTRL_C)
  }

  /** Sets up the shell at the prompt, because the user has asked for it. */
  followShell(): void {
    this.refresh()
    this.follower.followOnRequest()
    if (!this.awaited) this.place.enterProgram()
    this.update()
  }

  prepare(step: Step): boolean {
    const { terminal, awaited } = this
    if (this.isClosed || terminal.exit) {
      throw new Failure('the program in the target pane has ended', terminal.exit?.code || 1)
    }
    if (this.wasSetUpInterrupted) throw new Failure('it was interrupted', INTERRUPTED_EXIT_CODE)
    if (this.follower.isBusy || this.values.isHandingOver) return false
    this.values.refuseIfFailed(step)

    const program = programFor(step)
    const isForProgram = program !== undefined && isProgramWaiting(program, terminal)
    if (!isForProgram && (!awaited || awaited.sent.hasStartedProgram)) this.refuseInputForOtherProgram(step)
    const maySendBeforeEnd = this.urgency !== 'waiting' || (isForProgram && awaited?.sent.hasStartedProgram)
    if (awaited && !maySendBeforeEnd) return false
    this.place.refuseIfGone()
    // A transcript may show that the step comes after a login has ended. It must then not run inside that login.
    this.place.refuseIfStillInside(step)

    const route = isForProgram ? 'program' : this.routeForOther(step)
    if (!route) return false
    this.route = route
    // Text that is forced on a program with no prompt is typed ahead, and may well be meant for the shell.
    const isTypedAhead = this.urgency === 'sendAnyway' && route === 'watchedPrompt' && !isPromptShown(terminal)
    // The guard makes the pane's shell throw the text away if the program ends without reading it. It returns false if
    // the program has ended already.
    if (!isTypedAhead && !terminal.guardAgainstStrayInput()) return false
    return !needsValues(step) || this.prepareValues(step)
  }

  send(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery {
    // The run records the step as sent only once this has returned. If the step could start before that, a crash in
    // between would leave a command that has run recorded as skipped.
    this.terminal.delayInput()
    const where = whereaboutsOf(this.terminal)
    const previous = this.awaited
    this.urgency = 'waiting'
    const { sent, ...delivery } =
      this.route === 'markedShell' ? this.sendMarked(steps, index) : this.sendWatched(steps, index)
    this.awaited = { sent, ended, markerId: delivery.markerId }
    if (previous?.sent instanceof MarkedStep) this.stillRunning.push(previous)
    else previous?.ended(previous.sent.end({ state: 'sent' }))
    // A step that is sent with no prompt to wait for has ended already.
    queueMicrotask(this.update)
    return { ...delivery, where }
  }

  watch(listener: () => void): () => void {
    this.listeners.add(listener)
    this.watchTerminalIfNeeded()
    return () => {
      this.listeners.delete(listener)
      this.watchTerminalIfNeeded()
    }
  }

  /** Lets go of the terminal. A set-up that is under way is seen through, so that its shell is not left half done. */
  dispose(): void {
    this.terminal.off('interrupt', this.noteInterrupt)
    this.isClosed = true
    this.endOpenSteps('the notebook was closed')
    this.update()
    if (!this.follower.isBusy) this.terminal.off('dispose', this.close)
  }

  /** Whether another daemon could go on from here. A step at a prompt that is only watched cannot be handed over. */
  get canBeHandedOver(): boolean {
    const isPreparing = this.follower.isBusy || this.values.isHandingOver || this.values.isAsking
    return !isPreparing && this.openSteps.every(({ sent }) => sent instanceof MarkedStep && sent.canBeDescribed)
  }

  /** Returns the state that the next daemon needs to go on with this target. */
  describe(cause: HandoverCause): TargetState {
    const describeStep = (open: OpenStep): NonNullable<TargetState['openSteps']>[number] => ({
      ...(open.sent as MarkedStep).describe(),
      markerId: open.markerId,
      isAwaited: open === this.awaited,
    })
    return {
      place: this.place.describe(),
      openSteps: cause === 'restart' ? this.openSteps.map(describeStep) : undefined,
    }
  }

  /** Follows a step that an earlier daemon sent. */
  reopenStep({ openSteps }: TargetState, markerId: number | undefined, ended: (ending: StepEnding) => void): void {
    const state = openSteps!.find((each) => each.markerId === markerId)!
    const open = { sent: MarkedStep.restore(this.terminal, state), ended, markerId }
    if (state.isAwaited) this.awaited = open
    else this.stillRunning.push(open)
    queueMicrotask(this.update)
  }

  /** The steps that have not ended, outermost first. */
  private get openSteps(): OpenStep[] {
    return [...this.stillRunning, ...(this.awaited ? [this.awaited] : [])]
  }

  /** Gets the step's secrets and variables ready for its route. Returns whether the step can be sent now. */
  private prepareValues(step: Step): boolean {
    if (this.route === 'markedShell') return this.values.prepareForShell(step)
    // "Send anyway" holds for one update only, so it is repeated once the user has answered the question about secrets.
    return this.values.prepareForPrompt(step, this.urgency === 'sendAnyway' ? () => this.sendAnyway() : this.update)
  }

  /** Chooses the route for a step that no waiting REPL or client takes. Returns nothing if the step must wait. */
  private routeForOther(step: Step): Route | undefined {
    const { terminal, follower, watchedPrompt } = this
    const shell = terminal.shell.innermost
    if (step.command.inputFor) return this.routeForInput(step)
    if (this.urgency === 'sendAnyway' && shell.phase === 'continuation' && !this.awaited) {
      // The step would become a part of the user's command, so it goes to the prompt after that one.
      this.markedPrompt.dropUnfinishedCommand(shell)
      return undefined
    }
    if (this.urgency === 'sendAnyway') return shell.idle && !this.awaited ? 'markedShell' : 'watchedPrompt'
    if (!this.place.isReachable()) return undefined
    const hasMarkedPrompt = shell.phase !== 'running' && shell.phase !== 'none'
    if (hasMarkedPrompt) return this.markedPrompt.prepare(shell) ? 'markedShell' : undefined

    // From here on, the keyboard is with a program that prints no marks, such as a shell behind `ssh`.
    const wouldType = this.urgency === 'singleEnter' || watchedPrompt.isReady
    const isPromptForStep = wouldType || (isPromptShown(terminal) && this.place.isMeantForProgram())
    if (isPromptForStep && !this.awaited && follower.wantsToFollow()) {
      this.place.enterProgram()
      follower.follow()
      return undefined
    }
    if (wouldType) return 'watchedPrompt'
    // A shell without marks becomes the run's place, so that the run does not go on outside it when it exits.
    this.place.enterProgramIfShell()
    return undefined
  }

  private refuseInputForOtherProgram({ command: { inputFor } }: Step): void {
    const { terminal } = this
    const waiting = inputFor && isPromptWaiting(terminal) && otherProgramAt(terminal.shownPrompt, inputFor)
    if (waiting) throw new Failure(`this is input for ${inputFor}, and ${waiting} is waiting in the target`)
  }

  /** The step is input for a program, such as psql, whose prompt is not waiting. It must never reach a shell. */
  private routeForInput({ command }: Step): Route | undefined {
    const { terminal } = this
    const { phase } = terminal.shell.innermost
    const isRunning = phase === 'running' || phase === 'none'
    const isShellPrompt = (): boolean =>
      looksLikeShellPrompt(terminal.shownPrompt) || describeUnmarkedProgram(terminal).isShell
    if (phase === 'prompt' || phase === 'continuation' || (isRunning && isPromptShown(terminal) && isShellPrompt())) {
      const program = command.inputFor === 'sql' ? 'psql, mysql or sqlite3' : command.inputFor
      throw new Failure(`it is input for ${program}, and a shell is waiting in the target; start that program first`)
    }
    return isRunning && this.urgency === 'sendAnyway' && isPromptShown(terminal) ? 'program' : undefined
  }

  private sendMarked(steps: readonly Step[], index: number): Omit<Delivery, 'where'> & { sent: SentStep } {
    const { terminal } = this
    const step = steps[index]!
    const shell = terminal.shell.innermost
    const name = shell.identity?.dialect ?? terminal.integration
    // The bridge is a function that wtx gives a marked fish, by which it runs a command in bash.
    const line = shellLine(steps, index, { name, hasBashBridge: true, hasBashOptions: this.hasBashOptions })
    if (steps[index]!.command.setsOptions) this.hasBashOptions = true
    const sent = new MarkedStep(terminal, shell, step, line.text)
    this.place.noteSentToShell(step, { opensShell: sent.opensShell })
    return { ...line, sent, state: 'running', markerId: sent.command.id }
  }

  private sendWatched(steps: readonly Step[], index: number): Omit<Delivery, 'where'> & { sent: SentStep } {
    const { terminal, watchedPrompt } = this
    // Such a prompt cannot take secrets unseen, and the user has agreed to have them typed out.
    const { secrets, ...concealed } = steps[index]!
    const step = secrets ? { ...concealed, text: secrets.revealedText } : steps[index]!
    const program = this.route === 'program' ? programFor(step) : undefined
    const name = terminal.foreground()?.name
    const line = program ? { text: step.text, stepCount: 1 } : shellLine(steps.with(index, step), index, { name })
    const place = program ? this.place.current : this.place.noteSentToProgram(step)
    const prompt = watchedPrompt.notePromptTypedAt()
    const isShell = this.follower.isAtShell
    const sent = new WatchedStep(terminal, { step, text: line.text, program, prompt, place, isShell })
    // Consent is the user's agreement to type at a prompt with no marks. A login or an exit leads to another prompt.
    if (sent.opensShell || (isShell && shellExitIn(line.text))) watchedPrompt.withdrawConsent()
    else if (!program) watchedPrompt.giveConsent()
    return { ...line, text: secrets ? concealed.text : line.text, sent, state: 'sent' }
  }

  private setUpFinished(outcome: FollowOutcome): void {
    const { awaited } = this
    // `promptOnly` is a prompt that took a line, but is no shell that wtx can set up. With `declined`, the user said no
    // to a set-up. Consent lets a run type at such a prompt without marks.
    if (outcome === 'promptOnly' || outcome === 'declined') this.watchedPrompt.giveConsent()
    const hasOpenedShell = outcome === 'marked' && !awaited?.sent.hasFinished
    if (awaited && hasOpenedShell) {
      // The step has opened a shell, by a command that wtx did not recognise as a login. The step is done, and the run
      // goes on in that shell.
      const ending = awaited.sent instanceof MarkedStep ? ({ state: 'ok', exitCode: 0 } as const) : undefined
      this.endStep(awaited, awaited.sent.end(ending ?? { state: 'sent' }))
      this.place.moveToKeyboard()
    }
    if (outcome !== 'marked' && this.urgency === 'singleEnter' && !this.watchedPrompt.isReady) this.urgency = 'waiting'
    queueMicrotask(this.update)
  }

  private nameOfRunningProgram(): string {
    const foreground = this.terminal.foreground()
    // Behind a login, the system only knows of that login's own process.
    const isLogin = foreground?.pid === this.terminal.shell.innermost.entry?.foregroundPid
    return !foreground || isLogin ? 'the command' : foreground.name
  }

  /** Brings what is known about the terminal's shells and the open steps up to date. */
  private refresh(): void {
    const { follower } = this
    follower.update()
    if (follower.isBusy) return
    noticeGoneShells(this.terminal)
    // The steps are looked at from the outside in, so that a program's failure is known before its last input ends.
    for (const open of this.openSteps) {
      const ending = open.sent.update()
      if (ending) this.endStep(open, ending)
    }
    if (this.awaited || this.listeners.size > 0) follower.recoverLostMarks()
    const { awaited } = this
    const isRunningInShell = awaited?.sent instanceof MarkedStep && awaited.sent.hasStartedProgram
    // A hidden login is one that the step's text does not show, as behind an alias. The step is done once it is in.
    if (isRunningInShell && !follower.isBusy && this.place.noticeHiddenLogin()) {
      this.endStep(awaited, awaited.sent.end({ state: 'ok', exitCode: 0 }))
    }
  }

  /** Refreshes the state, and then has the waiting runs try their next steps again. */
  private readonly update = (): void => {
    this.refresh()
    for (const listener of [...this.listeners]) listener()
    this.watchTerminalIfNeeded()
  }

  private endStep(open: OpenStep, ending: StepEnding): void {
    if (open === this.awaited) {
      this.awaited = undefined
      this.place.noteStepEnded(ending)
    }
    this.stillRunning = this.stillRunning.filter((each) => each !== open)
    open.ended(ending)
  }

  private endOpenSteps(reason: string): void {
    for (const open of this.openSteps) {
      this.endStep(open, open.sent.end({ state: 'stopped', reason }))
    }
  }

  private readonly noteInterrupt = (): void => {
    const { awaited } = this
    if (this.follower.isBusy || this.values.isHandingOver) this.wasSetUpInterrupted = true
    const ending = awaited?.sent.interrupted()
    if (awaited && ending) this.endStep(awaited, ending)
  }

  private readonly close = (): void => {
    // A pane that closes because its program has ended has an exit code for the step.
    if (this.terminal.exit) this.refresh()
    this.isClosed = true
    this.follower.dispose()
    this.endOpenSteps('its pane was closed')
    this.update()
  }

  /** The terminal is watched only while something waits on it, so that an idle notebook costs nothing. */
  private watchTerminalIfNeeded(): void {
    const isNeeded = this.listeners.size > 0 || this.hasOpenStep || this.follower.isBusy
    if (isNeeded) {
      this.stopWatchingTerminal ??= watchTerminal(this.terminal, this.update)
    } else {
      this.stopWatchingTerminal?.()
      this.stopWatchingTerminal = undefined
    }
  }
}
