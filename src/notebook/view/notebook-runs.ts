/** The runs of one notebook: it queues them on their terminals, and keeps the page up to date with their results. */
import { Failure } from '../../base/errors.ts'
import type { HandoverCause } from '../../terminal/handover/terminal-state.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookCommand, Page } from '../parse/model.ts'
import { describeUnsent, type CrashRecord } from '../report/crash-record.ts'
import type { NotebookRecord } from '../report/notebook-record.ts'
import { NotebookTarget } from '../run/pane/notebook-target.ts'
import { Run, type ResultChange, type RunOptions, type RunStop } from '../run/run.ts'
import { describeSteps, reviveSteps } from '../run/run-state.ts'
import { INTERRUPTED_EXIT_CODE, type Step } from '../run/step.ts'
import type { IsIntact } from './changed-commands.ts'
import type { NotebookHost } from './host.ts'
import type { PaneIds, RunsState, RunState } from './live-state.ts'
import { keysShownByEarlierRuns, pendingStepsOf } from './repeated-runs.ts'
import type { Results } from './results.ts'

/** What the runs need from their notebook. */
export interface RunDisplay {
  readonly page: Page
  readonly source: { readonly name: string }
  readonly results: Results
  readonly record: NotebookRecord
  /**
   * A key identifies a command, and an open notebook carries it over when the file is edited. This returns the key
   * that the command would get if the file were opened afresh, which is the one to store.
   */
  keyAfterReopening(key: string): string
  goToCommand(command: NotebookCommand): void
  /** Has the page laid out again, because a result on it has changed. */
  forgetLayout(): void
}

/** A run's next step that cannot be sent yet. */
export interface HoldUp {
  readonly target: NotebookTarget
  /** What it waits for, such as `ssh` or `a prompt`. */
  readonly waitingFor: string
  /** Sends the step to whatever has the keyboard, in each terminal that holds it up. */
  sendAnyway(): void
}

/**
 * The footer offers to send a waiting step anyway only after this long. Otherwise a user who presses Enter quickly, to
 * step through the file, would force a command into the one that is still running.
 */
const WAIT_HINT_DELAY_MS = 600
/** A running command shows its time in whole seconds. */
const CLOCK_TICK_MS = 1000

const CHANGE_MESSAGE = 'The commands changed in the file, so the run stops before the change.'
const CRASH_MESSAGE = 'The run stopped because the daemon crashed. Its last command may still be running.'

/** Says in a sentence why a run stopped, where its step's exit code does not. */
function describeStop({ step, target, reason }: RunStop): string | undefined {
  if (reason === undefined) return undefined
  const onHost = target?.host === undefined ? '' : ` on ${target.host}`
  return step ? `The run stopped at line ${step.command.line}${onHost}: ${reason.replace(/\.$/, '')}.` : reason
}

/** Why a run that was queued behind a stopped one is dropped. It ends with the same exit code. */
function stopForLaterRun({ step, reason, exitCode }: RunStop): RunStop {
  const where = step ? ` at line ${step.command.line}` : ''
  const cause = reason ?? `exit code ${exitCode}`
  return { exitCode, reason: `The run was dropped, because the run before it stopped${where}: ${cause}` }
}

export class NotebookRuns {
  /** Why the last run was cut short, where no command's result says so. */
  stopMessage: string | undefined
  /** The command that last started or ended. The user's next key clears it, unless something is still running. */
  latestCommand: NotebookCommand | undefined
  /** The terminals where the last run went wrong. */
  failedTerminals: Terminal[] = []
  /** The one of `failedTerminals` that the user last visited with the `!` key. */
  visitedFailure: Terminal | undefined
  /** Whether the runs of an earlier daemon wait for the file to be read, and so for `goOn`. */
  isPaused = false
  /** The run that ended last, which the footer shows until the user's next key. */
  private endedRun: Run<NotebookTarget> | undefined
  /** The runs that have not ended, oldest first. */
  private runs: Run<NotebookTarget>[] = []
  /** The id of each run that has not ended or that still has a step running, oldest first. */
  private readonly ids = new Map<Run<NotebookTarget>, string>()
  /** The runs that an earlier daemon began, by id. They stay, since a command line may be about to wait for one. */
  readonly inheritedRuns = new Map<string, Run<NotebookTarget>>()
  private readonly targets = new Map<Terminal, NotebookTarget>()
  /** For a run that has sent nothing to a target yet: the keys of the commands that show an earlier run's results. */
  private readonly unshownKeys = new WeakMap<Run<NotebookTarget>, Map<NotebookTarget, Set<string>>>()
  private showsWaitHint = false
  private waitHintTimer: NodeJS.Timeout | undefined
  private clock: NodeJS.Timeout | undefined

  constructor(
    /** The pane around the notebook. A target's `host`, in contrast, is a machine's name. */
    private readonly host: NotebookHost,
    private readonly display: RunDisplay,
  ) {}

  /** Whether a run has not ended, or a step is "open": it has been sent, and has not ended. */
  get isBusy(): boolean {
    return this.runs.length > 0 || [...this.targets.values()].some(({ hasOpenStep }) => hasOpenStep)
  }

  /** The run whose progress is shown. */
  get shownRun(): Run<NotebookTarget> | undefined {
    return this.runs.find(({ hasStepsToSend }) => hasStepsToSend) ?? this.runs.at(-1) ?? this.endedRun
  }

  /** Stops showing how the last run went, unless it is still going. */
  noteUserMovedOn(): void {
    this.endedRun = undefined
    if (!this.isBusy) this.latestCommand = undefined
  }

  /** What keeps a run from sending its next step, once that has lasted a moment. */
  get holdUp(): HoldUp | undefined {
    if (!this.showsWaitHint) return undefined
    for (const run of this.runs.filter(({ hasStarted, hasStepsToSend }) => hasStarted && hasStepsToSend)) {
      const [target, ...others] = run.waitingTargets.filter(({ waitingFor }) => waitingFor)
      if (target) return { target, waitingFor: target.waitingFor!, sendAnyway: () => target.sendAnyway(others) }
    }
    return undefined
  }

  /** Returns the one target through which this notebook sends steps to a terminal, and makes it on first use. */
  targetFor(terminal: Terminal): NotebookTarget {
    const known = this.targets.get(terminal)
    if (known) return known
    const target = new NotebookTarget(terminal, {
      host: this.host.hostNameOf(terminal),
      pane: this.host.paneIdOf(terminal),
      openPane: (request) => this.host.openBeside(terminal, request),
      mode: () => this.host.followShells(),
      isPlainText: () => this.display.page.kind === 'plain',
      confirm: (login) => this.host.confirm(`Set up the shell behind "${login}", so that commands show their results?`),
    })
    this.targets.set(terminal, target)
    terminal.once('dispose', () => this.targets.delete(terminal))
    return target
  }

  /** Whether an earlier run still has steps to send to this target, so that a new one would follow it. */
  hasStepsFor(target: NotebookTarget): boolean {
    return this.runsWithStepsFor(target).length > 0
  }

  /** The steps that are queued or running on a target. */
  pendingSteps(target: NotebookTarget): Step[] {
    return pendingStepsOf([...this.ids.keys()], target)
  }

  /** The step that the oldest unfinished run has come to. */
  get firstPendingStep(): Step | undefined {
    for (const run of this.ids.keys()) {
      const pending = new Set(run.targets.flatMap((target) => pendingStepsOf([run], target)))
      const step = run.steps.find((each) => pending.has(each))
      if (step) return step
    }
    return undefined
  }

  /** Whether the steps that wait for this target could go to a new pane instead. */
  canMoveFrom(target: NotebookTarget): boolean {
    const isAlone = this.runsWithStepsFor(target).every(({ targets }) => targets.length === 1)
    // A program must be keeping the shell busy. There is an objection if the steps are meant for an inner shell or
    // another machine, which a new pane would not reach.
    return isAlone && target.isHeldByProgram && target.objectionToNewPane === undefined
  }

  /** The steps that are queued for a target. Unlike `pendingSteps`, it leaves out those that are running. */
  unsentSteps(target: NotebookTarget): Step[] {
    return this.runsWithStepsFor(target).flatMap((run) =>
      run.steps.filter((_, index) => run.resultsOn(target)[index]!.state === 'queued'),
    )
  }

  /** Ends the runs that wait for one target, and sends these steps to another. */
  move(from: NotebookTarget, to: NotebookTarget, steps: readonly Step[]): void {
    const cause = { exitCode: 1, reason: 'The rest of the run was moved to a new pane.' }
    for (const run of this.runsWithStepsFor(from).toReversed()) run.abandon(cause)
    this.enqueue(steps, [to], { isSingleEnter: false })
  }

  /** Makes a run. It starts at once, or else when the runs before it on its terminals have sent all their steps. */
  enqueue(
    steps: readonly Step[],
    targets: readonly NotebookTarget[],
    options: { isSingleEnter: boolean } & Pick<RunOptions<NotebookTarget>, 'stepsOn'>,
  ): Run<NotebookTarget> {
    const freeTargets = targets.filter((target) => !this.hasStepsFor(target))
    for (const target of freeTargets) target.beginRun(options)
    if (freeTargets.length > 0) this.delayWaitHint()
    const run = new Run(steps, targets, options)
    this.stopMessage = undefined
    this.failedTerminals = []
    this.visitedFailure = undefined
    this.follow(run)
    this.addToQueue(run)
    for (const target of targets) this.showQueuedSteps(run, target)
    this.startRunsWhoseTurnItIs()
    // A run that repeats a running block changes no result on the page, but the standby must still learn of it.
    this.host.changed()
    return run
  }

  /** Drops the steps that are queued. If there are none, it interrupts the commands that are running. */
  stop(): void {
    const running = [...this.targets.values()].filter(({ mayBeRunningStep }) => mayBeRunningStep)
    if (!this.isBusy && running.length === 0) throw new Failure('nothing is running')
    const unfinished = this.runs.filter(({ hasStepsToSend }) => hasStepsToSend)
    // `abandon` ends a run at once, whereas `Run.stop` waits for the running step. The last run goes first, so that
    // none starts because the one before it has stopped.
    for (const run of unfinished.toReversed()) run.abandon({ exitCode: INTERRUPTED_EXIT_CODE })
    if (unfinished.length > 0) return
    for (const target of running) target.interrupt()
  }

  /** Stops each run before its first queued command that is not intact. `reason` is what the footer then says. */
  stopBeforeChangedCommands(isIntact: IsIntact, reason = CHANGE_MESSAGE): void {
    for (const run of this.runs) {
      const index = run.findUnsent(({ command }, at) => !isIntact(command.key, run.steps[at - 1]?.command.key))
      if (index >= 0) run.stopBefore(index, { exitCode: 1, reason })
    }
  }

  dispose(): void {
    for (const run of this.runs.toReversed()) run.abandon({ exitCode: 1, reason: 'The notebook was closed.' })
    for (const target of this.targets.values()) target.dispose()
    clearInterval(this.clock)
    clearTimeout(this.waitHintTimer)
  }

  idOf(run: Run<NotebookTarget>): string | undefined {
    return this.ids.get(run)
  }

  /** Whether another daemon could go on with every run from where it is now. */
  get canBeHandedOver(): boolean {
    const openTargets = [...this.targets.values()]
    const isStillOpen = (target: NotebookTarget): boolean => openTargets.includes(target)
    return (
      !this.isPaused &&
      openTargets.every(({ canBeHandedOver }) => canBeHandedOver) &&
      [...this.ids.keys()].every(({ targets }) => targets.every(isStillOpen))
    )
  }

  /** Returns the state for a hand-over. Runs go on only across a restart, so the state for a crash leaves them out. */
  describe({ idOf }: PaneIds, cause: HandoverCause): RunsState {
    const describeRun = ([run, id]: [Run<NotebookTarget>, string]): RunState => ({
      ...run.describe(),
      id,
      targets: run.targets.map((target) => ({
        ...describeSteps(run.stepsOn(target), (key) => this.display.keyAfterReopening(key)),
        pane: idOf(target.terminal)!,
      })),
    })
    return {
      targets: [...this.targets].map(([terminal, target]) => ({ ...target.describe(cause), pane: idOf(terminal)! })),
      failedPanes: this.failedTerminals.flatMap((terminal) => idOf(terminal) ?? []),
      stopMessage: this.stopMessage,
      isBusy: this.isBusy,
      runs: cause === 'restart' ? [...this.ids].map(describeRun) : undefined,
    }
  }

  /** Returns the steps that the notebook's record would have wrong, or lack, if the daemon crashed now. */
  describeCrashRecord(): CrashRecord {
    return {
      steps: this.display.record.stepsAtRisk([...this.ids.values()]),
      unsent: this.runs.map((run) => describeUnsent(run, this.ids.get(run)!)),
    }
  }

  /**
   * Restores all that `describe` gave, except the runs, which `resume` restores. If a run was lost in a crash, the
   * footer says so.
   */
  restore(state: RunsState, { terminalWithId }: PaneIds): void {
    for (const { pane, place } of state.targets) {
      const terminal = terminalWithId(pane)
      if (terminal) this.targetFor(terminal).place.restore(place)
    }
    this.failedTerminals = state.failedPanes.flatMap((id) => terminalWithId(id) ?? [])
    this.stopMessage = state.isBusy && !state.runs ? CRASH_MESSAGE : state.stopMessage
  }

  /** Takes over the runs of the daemon before. They send nothing until `goOn`. */
  resume(state: RunsState, { terminalWithId }: PaneIds): void {
    if (!state.runs?.length) return
    this.isPaused = true
    for (const described of state.runs) {
      const targets = described.targets.map(({ pane }) => this.targetFor(terminalWithId(pane)!))
      const steps = described.targets.map((each) => reviveSteps(each, (question) => this.host.confirm(question)))
      const run = new Run(steps[0]!, targets, { stepsOn: (target) => steps[targets.indexOf(target)]! })
      run.setPaused(true)
      this.follow(run, described.id)
      run.restore(described, (target, { markerId }, ended) => {
        const targetState = state.targets.find(({ pane }) => terminalWithId(pane) === target.terminal)!
        target.reopenStep(targetState, markerId, ended)
      })
      if (described.state === 'ended') continue
      this.addToQueue(run)
      this.inheritedRuns.set(described.id, run)
    }
    // `Run.resume` makes a run watch its targets again. The run stays paused.
    for (const run of this.runs) run.resume()
  }

  /** Lets the runs that `resume` took over send their steps. */
  goOn(): void {
    this.isPaused = false
    for (const run of this.runs) run.setPaused(false)
    this.delayWaitHint()
  }

  /** Shows and records the run's results as they come. `earlierId` is the id that the previous daemon gave the run. */
  private follow(run: Run<NotebookTarget>, earlierId?: string): void {
    const { display } = this
    const id = display.record.follow(run, display.page, (key) => display.keyAfterReopening(key), earlierId)
    const earlier = [...this.ids.keys()]
    this.unshownKeys.set(run, new Map(run.targets.map((each) => [each, keysShownByEarlierRuns(run, earlier, each)])))
    this.ids.set(run, id)
    this.host.announceRun({ run, document: display.page, file: display.source.name })
    run.on('result', (change) => {
      const { target, result } = change
      const unshownKeys = this.unshownKeys.get(run)!.get(target)!
      if (result.started !== undefined && unshownKeys.size > 0) {
        unshownKeys.clear()
        this.showQueuedSteps(run, target)
      }
      if (result.state !== 'skipped' || !unshownKeys.has(change.step.command.key)) this.showResult(change)
      if (run.hasEnded && !run.hasOpenStep) this.ids.delete(run)
    })
    this.clock ??= setInterval(this.tick, CLOCK_TICK_MS)
  }

  /** Gives a run that has not ended its place in the queue. */
  private addToQueue(run: Run<NotebookTarget>): void {
    this.runs.push(run)
    if (run.hasStepsToSend) for (const { terminal } of run.targets) terminal.pendingRunCount++
    run
      .on('stop', (cause) => this.stopLaterRuns(run, cause))
      .on('allSent', () => this.startNextRuns(run.targets))
      .on('end', () => this.retireEndedRun(run))
  }

  private runsWithStepsFor(target: NotebookTarget): Run<NotebookTarget>[] {
    return this.runs.filter((run) => run.hasStepsToSend && run.targets.includes(target))
  }

  private startRunsWhoseTurnItIs(): void {
    for (const run of this.runs) {
      const earlier = this.runs.slice(0, this.runs.indexOf(run))
      const mustWait = earlier.some((other) => other.hasStepsToSend && shareTarget(run, other))
      if (!mustWait) run.start()
    }
  }

  private startNextRuns(targets: readonly NotebookTarget[]): void {
    this.startRunsWhoseTurnItIs()
    for (const { terminal } of targets) {
      terminal.pendingRunCount--
      // This run has no more steps for the shell, so wake whatever is waiting for the shell to be idle.
      queueMicrotask(() => terminal.emit('shell'))
    }
  }

  /**
   * Stops the runs that are queued behind a stopped one on the same terminals, since the user expected that one to
   * succeed first.
   */
  private stopLaterRuns(stopped: Run<NotebookTarget>, cause: RunStop): void {
    const stopMessage = describeStop(cause) ?? this.stopMessage
    if (cause.step) this.display.goToCommand(cause.step.command)
    const later = this.runs.slice(this.runs.indexOf(stopped) + 1)
    for (const run of later.toReversed()) {
      if (run.hasStepsToSend && shareTarget(run, stopped)) run.stop(stopForLaterRun(cause))
    }
    // The footer tells of the first cause, and not of the runs that it has dropped.
    this.stopMessage = stopMessage
    this.host.changed()
  }

  private retireEndedRun(run: Run<NotebookTarget>): void {
    this.runs = this.runs.filter((each) => each !== run)
    this.host.runEnded(outcomeOf(run))
    this.endedRun = run
    if (!run.hasOpenStep) this.ids.delete(run)
    this.host.changed()
  }

  /** Marks the run's unsent commands as queued, except those on which an earlier run still shows. */
  private showQueuedSteps(run: Run<NotebookTarget>, target: NotebookTarget): void {
    const unshownKeys = this.unshownKeys.get(run)!.get(target)!
    for (const [index, result] of run.resultsOn(target).entries()) {
      const step = run.steps[index]!
      if (result.state === 'queued' && !unshownKeys.has(step.command.key)) this.showResult({ step, target, result })
    }
  }

  private showResult({ step, target, result }: ResultChange<NotebookTarget>): void {
    const hasGoneWrong = result.state === 'failed' || result.state === 'stopped'
    // The `cd` step for a block's `cwd` carries the block's first command. Its result is shown on that command only if
    // it went wrong.
    if (step.directory !== undefined && !hasGoneWrong) return
    this.display.results.record(step.command.key, target.terminal, result)
    if (result.state !== 'queued' && result.state !== 'skipped') this.latestCommand = step.command
    if (hasGoneWrong) this.display.goToCommand(step.command)
    if (hasGoneWrong && !this.failedTerminals.includes(target.terminal)) this.failedTerminals.push(target.terminal)
    const hasJustBeenSent = result.started !== undefined && result.milliseconds === undefined
    if (hasJustBeenSent) this.delayWaitHint()
    this.display.forgetLayout()
    this.host.changed()
  }

  private delayWaitHint(): void {
    this.showsWaitHint = false
    clearTimeout(this.waitHintTimer)
    this.waitHintTimer = setTimeout(() => {
      this.showsWaitHint = true
      this.host.redraw()
    }, WAIT_HINT_DELAY_MS)
  }

  /** Redraws the times of the running commands, and stops the clock once there are none. */
  private readonly tick = (): void => {
    this.display.forgetLayout()
    this.host.redraw()
    if (this.isBusy) return
    clearInterval(this.clock)
    this.clock = undefined
  }
}

/** The outcome is unknown if a step has no exit code, because it is still running, say, or was only `sent`. */
function outcomeOf(run: Run<NotebookTarget>): 'succeeded' | 'failed' | 'unknown' {
  const states = run.targets.flatMap((target) => run.resultsOn(target).map(({ state }) => state))
  if (run.stoppedBy || states.includes('failed')) return 'failed'
  return states.every((state) => state === 'ok') ? 'succeeded' : 'unknown'
}

function shareTarget(first: Run<NotebookTarget>, second: Run<NotebookTarget>): boolean {
  return first.targets.some((target) => second.targets.includes(target))
}
