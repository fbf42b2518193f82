/** A run: some steps, the targets that they go to, and the result of each step on each target. */
import { EventEmitter } from 'node:events'
import { causeOf, Failure } from '../../base/errors.ts'
import { fromSharedClock, toSharedClock } from '../../base/shared-clock.ts'
import { isOpen, onOwnClock, onSharedClock, type DescribedRun } from './run-state.ts'
import type { Step, StepEnding, StepResult, Target } from './step.ts'

/** Why a run did not get through all its steps. */
export interface RunStop {
  readonly exitCode: number
  /** The step that failed, or that could not be sent. */
  readonly step?: Step
  readonly target?: Target
  /** The cause, in words for the user. It is absent where the step's exit code says it all. */
  readonly reason?: string
}

export interface ResultChange<T extends Target> {
  readonly step: Step
  readonly target: T
  readonly result: StepResult
}

interface RunEvents<T extends Target> {
  result: [ResultChange<T>]
  /** Every step has been sent, or never will be. The last ones may still be running. */
  allSent: []
  /** Something has cut the run short. This comes once, before the result that caused it. */
  stop: [RunStop]
  end: []
}

export interface RunOptions<T extends Target = Target> {
  /** When a step fails, only that target drops out, and the others go on. */
  readonly keepGoing?: boolean
  /** Gives the same steps with the texts that are meant for one target, as where `{{host}}` is its name. */
  readonly stepsOn?: (target: T) => readonly Step[]
}

/**
 * Checks a step that has succeeded, and may turn its ending into a failure, as `--check` does when the output is wrong.
 * `steps` has several entries where several steps were sent as one text.
 */
export type StepReview<T extends Target> = (
  steps: readonly Step[],
  ending: StepEnding,
  target: T,
) => Promise<StepEnding>

/** How far a run has come on one target. */
interface Progress<T extends Target> {
  readonly target: T
  /** The run's steps as this target gets them. */
  readonly steps: readonly Step[]
  /** The result of each step, in the order of the steps. */
  readonly results: StepResult[]
  /** The index of the step to send next. */
  next: number
  /** The index after the last step that will be sent. It is lowered when the run is cut short. */
  limit: number
  /** The index of the step that was sent last, until that has ended. */
  awaited: number | undefined
  /** Whether the step that was sent last has ended, and waits for the run's `review`. */
  isInReview: boolean
}

/** A run is `queued` until it is started, `sending` while it has steps to send, and `draining` until they end. */
type RunState = DescribedRun['state']

const QUEUED: StepResult = { state: 'queued' }
const SKIPPED: StepResult = { state: 'skipped' }

/** The targets advance together: none is sent a step until all have finished the one before. */
export class Run<T extends Target = Target> extends EventEmitter<RunEvents<T>> {
  /** Resolves to the run's exit code. */
  readonly finished: Promise<number>
  /** The first thing that cut the run short. */
  stoppedBy: RunStop | undefined
  /** The targets that were not ready for their next step when they were last asked. */
  waitingTargets: readonly T[] = []
  /** An optional check of each step that succeeds. No further step is sent until the check is done. */
  review: StepReview<T> | undefined
  /** When the run was asked for, by `performance.now()`. That may have been under an earlier daemon. */
  askedAt = performance.now()
  private state: RunState = 'queued'
  private isPaused = false
  private readonly progress: readonly Progress<T>[]
  private unwatchTargets: (() => void)[] = []
  /**
   * Whether `advance` is under way. A listener may call it again meanwhile. That call only sets `again`, and the first
   * call then loops, rather than recursing.
   */
  private advancing: 'no' | 'yes' | 'again' = 'no'

  constructor(
    readonly steps: readonly Step[],
    readonly targets: readonly T[],
    private readonly options: RunOptions<T> = {},
  ) {
    super()
    this.progress = targets.map((target) => ({
      target,
      steps: options.stepsOn?.(target) ?? steps,
      results: steps.map(() => QUEUED),
      next: 0,
      limit: steps.length,
      awaited: undefined,
      isInReview: false,
    }))
    this.finished = new Promise((resolve) => this.once('end', () => resolve(this.stoppedBy?.exitCode ?? 0)))
  }

  get hasStarted(): boolean {
    return this.state !== 'queued'
  }

  /** Whether any target has been sent a step. */
  get hasSentAnything(): boolean {
    return this.progress.some(({ next }) => next > 0)
  }

  get hasEnded(): boolean {
    return this.state === 'ended'
  }

  get hasStepsToSend(): boolean {
    return this.state === 'queued' || this.state === 'sending'
  }

  /** The result of each step on this target, in the order of the steps. */
  resultsOn(target: T): readonly StepResult[] {
    return this.progress.find((each) => each.target === target)?.results ?? []
  }

  /** The steps as this target gets them. */
  stepsOn(target: T): readonly Step[] {
    return this.progress.find((each) => each.target === target)?.steps ?? []
  }

  /** Whether a step has been sent and has not ended. A run that was abandoned may still have one. */
  get hasOpenStep(): boolean {
    return this.progress.some(({ results }) => results.some(isOpen))
  }

  /** The run's state as plain data, without the steps' output, for the next daemon to pass to `restore`. */
  describe(): DescribedRun {
    const { state, stoppedBy } = this
    return {
      state,
      askedAt: toSharedClock(this.askedAt),
      progress: this.progress.map(({ results, next, limit, awaited }) => ({
        results: results.map((result) => onSharedClock({ ...result, output: undefined })),
        next,
        limit,
        awaited,
      })),
      stoppedBy: stoppedBy && {
        ...stoppedBy,
        step: stoppedBy.step && this.steps.indexOf(stoppedBy.step),
        target: stoppedBy.target && this.targets.indexOf(stoppedBy.target as T),
      },
    }
  }

  /**
   * Gives a new run the state that `describe` returned in the old daemon. It calls `reopen` for each step that had been
   * sent and had not ended, so that the caller can report that step's end. It sends nothing.
   */
  restore(
    { state, askedAt, progress: described, stoppedBy }: DescribedRun,
    reopen: (target: T, sent: StepResult, ended: (ending: StepEnding) => void) => void,
  ): void {
    this.state = state
    if (askedAt !== undefined) this.askedAt = fromSharedClock(askedAt)
    this.stoppedBy = stoppedBy && {
      ...stoppedBy,
      step: this.steps[stoppedBy.step ?? -1],
      target: this.targets[stoppedBy.target ?? -1],
    }
    for (const [position, progress] of this.progress.entries()) {
      const { results, next, limit, awaited } = described[position]!
      Object.assign(progress, { next, limit, awaited, results: results.map(onOwnClock) })
      for (const [index, result] of progress.results.entries()) {
        if (!isOpen(result)) continue
        // The steps that went in one text were sent at the same instant, and end together.
        const isInSameText = (other: StepResult): boolean => other.startedMonotonic === result.startedMonotonic
        const stepCount = progress.results.filter(isInSameText).length
        if (progress.results.findIndex(isInSameText) === index) {
          reopen(progress.target, result, (ending) => this.reviewSteps(progress, index, stepCount, ending))
        }
        this.setResult(progress, index, result)
      }
    }
  }

  /** Goes on with a run that had started before it was restored. */
  resume(): void {
    if (this.state === 'queued' || this.state === 'ended' || this.unwatchTargets.length > 0) return
    this.unwatchTargets = this.targets.map((target) => target.watch(this.advance))
    this.advance()
  }

  /** A paused run sends nothing, but still takes results and can be stopped. */
  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused
    if (!isPaused) this.advance()
  }

  start(): void {
    if (this.state !== 'queued') return
    this.state = 'sending'
    this.unwatchTargets = this.targets.map((target) => target.watch(this.advance))
    this.advance()
  }

  /** Skips the steps that have not been sent. The run ends when those that have been sent do. */
  stop(cause: RunStop): void {
    // Steps that have been sent are never skipped, so an index of 0 means every unsent one.
    this.stopBefore(0, cause)
  }

  /** Stops the run and ends it at once. A step that is still running reports its result later. */
  abandon(cause: RunStop): void {
    for (const progress of this.progress) progress.awaited = undefined
    this.stop(cause)
  }

  /**
   * Takes a target out of the run between two steps, or before the first. The step that it was to get next is marked as
   * failed.
   */
  failTarget(target: T, { exitCode, reason }: { exitCode: number; reason: string }): void {
    const progress = this.progress.find((each) => each.target === target)!
    const index = progress.next
    // A target with no steps left has nothing to fail. Before the start it is different: the first unreachable host has
    // stopped the run, but the others that are unreachable must be reported too.
    if (this.hasStarted && index >= progress.limit) return
    this.stopAfterFailure(progress, { exitCode, reason, step: this.steps[index], target })
    this.setResult(progress, index, { state: 'failed', reason, text: progress.steps[index]!.text })
    this.advance()
  }

  /** Lets the run go on up to the step at this index, and skips the rest. */
  stopBefore(index: number, cause: RunStop): void {
    if (this.state === 'ended') return
    for (const progress of this.progress) this.skipFrom(progress, index)
    // A run that is stopped before it starts must still pass through `sending`, so that `advance` ends it.
    if (index === 0 && this.state === 'queued') this.state = 'sending'
    this.noteStop(cause)
    this.advance()
  }

  /** The index of the first step that meets the condition and that some target is still to be sent, or -1. */
  findUnsent(matches: (step: Step, index: number) => boolean): number {
    const isUnsent = (index: number): boolean => this.progress.some(({ next, limit }) => next <= index && index < limit)
    return this.steps.findIndex((step, index) => isUnsent(index) && matches(step, index))
  }

  /** Sends whatever can be sent now, and ends the run if nothing is left to send or to wait for. */
  private readonly advance = (): void => {
    if (this.advancing !== 'no') {
      this.advancing = 'again'
      return
    }
    try {
      do {
        this.advancing = 'yes'
        if (this.state === 'sending') this.sendIfReady()
        if (this.state === 'draining') this.endIfDrained()
      } while ((this.advancing as string) === 'again')
    } finally {
      this.advancing = 'no'
    }
  }

  private sendIfReady(): void {
    if (this.progress.some(({ isInReview }) => isInReview)) return
    const unfinished = this.progress.filter(({ next, limit }) => next < limit)
    if (unfinished.length === 0) {
      this.state = 'draining'
      this.emit('allSent')
      return
    }
    if (this.isPaused) return
    const index = unfinished.reduce((lowest, { next }) => Math.min(lowest, next), Infinity)
    const due = unfinished.filter(({ next }) => next === index)
    // Every target is asked, even after one has said no, so that they all get ready at the same time.
    const isReady = ({ target, steps }: Progress<T>): boolean => target.prepare(steps[index]!)
    const unready = due.filter((progress) => !this.attempt(progress, () => isReady(progress)))
    this.waitingTargets = unready.map(({ target }) => target)
    if (unready.length > 0) return
    for (const progress of due) {
      if (progress.next < progress.limit) this.attempt(progress, () => this.send(progress))
    }
    this.advancing = 'again'
  }

  /** Does something for a target's next step. If that throws, the step cannot be sent, and the run stops there. */
  private attempt<Value>(progress: Progress<T>, action: () => Value): Value | undefined {
    const step = this.steps[progress.next]
    try {
      return action()
    } catch (error) {
      const exitCode = error instanceof Failure ? error.exitCode : 1
      // If this step was input for a program such as psql, the step before may have started that program. The program
      // will not end by itself, so the run stops waiting for it.
      if (step?.command.inputFor !== undefined) progress.awaited = undefined
      this.stopAfterFailure(progress, { exitCode, step, target: progress.target, reason: causeOf(error) })
      this.advancing = 'again'
      return undefined
    }
  }

  private send(progress: Progress<T>): void {
    const index = progress.next
    const started = Date.now()
    const startedMonotonic = performance.now()
    // A target may send several steps as one text, so it must not see those that are to be skipped.
    const steps = progress.limit < this.steps.length ? progress.steps.slice(0, progress.limit) : progress.steps
    const { stepCount, ...delivery } = progress.target.send(steps, index, (ending) =>
      this.reviewSteps(progress, index, stepCount, ending),
    )
    progress.next = index + stepCount
    progress.awaited = index
    for (let offset = 0; offset < stepCount; offset++) {
      this.setResult(progress, index + offset, { ...delivery, started, startedMonotonic })
    }
  }

  /** Takes the ending of the steps that were sent as one text, and records it once any `review` has checked it. */
  private reviewSteps(progress: Progress<T>, index: number, stepCount: number, ending: StepEnding): void {
    if (!this.review || ending.state !== 'ok') return this.finishSteps(progress, index, stepCount, ending)
    progress.isInReview = true
    void this.review(progress.steps.slice(index, index + stepCount), ending, progress.target)
      .catch((error: unknown): StepEnding => ({ ...ending, state: 'failed', reason: causeOf(error) }))
      .then((reviewed) => {
        progress.isInReview = false
        this.finishSteps(progress, index, stepCount, reviewed)
      })
  }

  private finishSteps(progress: Progress<T>, index: number, stepCount: number, stepEnding: StepEnding): void {
    const { runExitCode, hasEndedShellOnPurpose, ...ending } = stepEnding
    if (progress.awaited === index) progress.awaited = undefined
    if (ending.state === 'failed' || ending.state === 'stopped') {
      const exitCode = ending.exitCode || runExitCode || 1
      const step = this.steps[index]
      this.stopAfterFailure(progress, { exitCode, step, target: progress.target, reason: ending.reason })
    }
    const sent = progress.results[index]!
    const milliseconds = Math.round(performance.now() - sent.startedMonotonic!)
    for (let offset = 0; offset < stepCount; offset++) {
      this.setResult(progress, index + offset, { ...sent, ...ending, milliseconds })
    }
    // The step ended its shell on purpose, as `exit 0` does, so this target gets no more steps.
    if (hasEndedShellOnPurpose) this.skipFrom(progress, 0)
    this.advance()
  }

  private stopAfterFailure(failed: Progress<T>, cause: RunStop): void {
    const affected = this.options.keepGoing ? [failed] : this.progress
    for (const progress of affected) this.skipFrom(progress, 0)
    this.noteStop(cause)
  }

  private noteStop(cause: RunStop): void {
    if (this.stoppedBy) return
    this.stoppedBy = cause
    this.emit('stop', cause)
  }

  /** Marks this target's unsent steps as skipped, from `index` on. An index of 0 skips all that are unsent. */
  private skipFrom(progress: Progress<T>, index: number): void {
    const oldLimit = progress.limit
    progress.limit = Math.min(oldLimit, Math.max(progress.next, index))
    for (let skipped = progress.limit; skipped < oldLimit; skipped++) this.setResult(progress, skipped, SKIPPED)
  }

  private setResult({ target, results }: Progress<T>, index: number, result: StepResult): void {
    results[index] = result
    this.emit('result', { step: this.steps[index]!, target, result })
  }

  /** Ends the run if it is waiting for no step on any target. */
  private endIfDrained(): void {
    if (this.progress.some(({ awaited }) => awaited !== undefined)) return
    this.state = 'ended'
    for (const unwatch of this.unwatchTargets) unwatch()
    this.emit('end')
  }
}
