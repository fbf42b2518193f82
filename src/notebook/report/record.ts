/** The record of what has been run from a notebook: one entry for each step on each target, in the order they ran. */
import type { Document } from '../parse/model.ts'
import type { Run, RunStop } from '../run/run.ts'
import type { Step, StepResult, Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'

export type RecordedState = 'ok' | 'failed' | 'sent' | 'stopped' | 'skipped'

export interface RecordedHeading {
  readonly title: string
  readonly depth: number
  readonly line: number
}

/** One command on one target. It is plain data, and its secrets are masked. */
export interface RecordedStep {
  readonly block: number
  readonly line: number
  readonly command: string
  /** This is null for this machine. */
  readonly host: string | null
  readonly user?: string
  readonly state: RecordedState
  readonly exitCode: number | null
  /** In ISO 8601. It is null for a step that was skipped. */
  readonly started: string | null
  readonly milliseconds: number | null
  readonly output: string
  /** Why it failed or stopped, where its exit code does not say. */
  readonly reason?: string
  /** The headings that the command stood under when it ran, outermost first. */
  readonly headings: readonly RecordedHeading[]
}

export interface Report {
  readonly file: string
  readonly steps: readonly RecordedStep[]
  /** How many of the oldest steps have been dropped to keep the record within its limit. */
  readonly droppedCount?: number
}

/** A step that has been sent or skipped, with its latest result. */
export interface LiveStep {
  readonly step: Step
  readonly host: string | null
  readonly headings: readonly RecordedHeading[]
  result: StepResult
}

/** A shell reports a command that a signal ended as this plus the signal's number. */
const SIGNAL_EXIT_BASE = 128
const STILL_RUNNING = 'it was still running'

function headingsAbove({ headings }: Document, line: number): RecordedHeading[] {
  const path: RecordedHeading[] = []
  for (const heading of headings) {
    if (heading.line > line) break
    while (path.length > 0 && path.at(-1)!.depth >= heading.depth) path.pop()
    path.push({ title: heading.title, depth: heading.depth, line: heading.line })
  }
  return path
}

/** Turns a step into plain data. One that has not ended is `sent`, since nothing has said how it went. */
export async function toRecordedStep(live: LiveStep, mask: SecretMask): Promise<RecordedStep> {
  const { step, result, host, headings } = live
  const { state } = result
  const isUnfinished = state === 'running' || state === 'queued'
  const reason = isUnfinished ? STILL_RUNNING : result.reason
  return {
    block: step.block.id,
    line: step.command.line,
    command: mask.apply(result.text ?? step.text),
    host,
    user: result.where?.user,
    state: isUnfinished ? 'sent' : state,
    exitCode: result.exitCode ?? null,
    started: result.started === undefined ? null : new Date(result.started).toISOString(),
    milliseconds: result.milliseconds ?? null,
    output: mask.apply((await result.output?.text()) ?? ''),
    reason: reason && mask.apply(reason),
    headings,
  }
}

export interface RunObserver {
  /** A step has been sent or skipped. Its `result` is kept up to date from now on. */
  added(live: LiveStep): void
  /** A step has its last result. */
  ended?(live: LiveStep): void
}

/** Whether a result belongs to the same text as an earlier step's, as the statements of one script do. */
function isSameDelivery(earlier: LiveStep | undefined, result: StepResult): boolean {
  return result.startedMonotonic !== undefined && earlier?.result.startedMonotonic === result.startedMonotonic
}

/** A step that a signal ended after the whole run was told to stop has not failed by itself. */
function withInterruption(result: StepResult, stop: RunStop | undefined): StepResult {
  const wasSignalled = result.state === 'failed' && (result.exitCode ?? 0) > SIGNAL_EXIT_BASE
  if (!wasSignalled || !stop || stop.step) return result
  return { ...result, state: 'stopped', exitCode: undefined, reason: stop.reason }
}

/** Tells the observer of a run's steps as they are sent, and at the run's end of those that were skipped. */
export function observeRun<T extends Target>(run: Run<T>, document: Document, observer: RunObserver): void {
  const sentTo = new Map(run.targets.map((target) => [target, new Map<Step, LiveStep>()]))
  const latestOn = new Map<T, LiveStep>()
  const liveStep = (step: Step, target: T, result: StepResult): LiveStep => {
    const host = result.where ? result.where.host : (target.host ?? latestOn.get(target)?.host ?? null)
    return { step, result, host, headings: headingsAbove(document, step.command.line) }
  }

  run.on('result', ({ step, target, result }) => {
    if (result.state === 'queued' || result.state === 'skipped') return
    let live = sentTo.get(target)!.get(step)
    if (live) {
      live.result = withInterruption(result, run.stoppedBy)
    } else {
      const hasEnded = result.milliseconds !== undefined
      if (hasEnded || isSameDelivery(latestOn.get(target), result)) return
      live = liveStep(step, target, result)
      sentTo.get(target)!.set(step, live)
      latestOn.set(target, live)
      observer.added(live)
    }
    if (result.milliseconds !== undefined) observer.ended?.(live)
  })

  run.once('end', () => {
    const resultsByTarget = run.targets.map((target) => ({ target, results: run.resultsOn(target) }))
    const { stoppedBy } = run
    for (const [index, step] of run.steps.entries()) {
      for (const { target, results } of resultsByTarget) {
        if (results[index]!.state !== 'skipped') continue
        const wasRefused = stoppedBy?.step === step && stoppedBy.target === target
        const live = liveStep(step, target, { state: 'skipped', reason: wasRefused ? stoppedBy.reason : undefined })
        observer.added(live)
        observer.ended?.(live)
      }
    }
  })
}
