/** The record of what has been run from a notebook: one entry for each step on each target, in the order they ran. */
import { SIGNAL_EXIT_CODE_BASE } from '../../base/exit-codes.ts'
import type { Document } from '../parse/model.ts'
import { OUTPUT_LEFT_OUT_NOTICE } from '../run/output-recorder.ts'
import type { Run, RunStop } from '../run/run.ts'
import type { Step, StepResult, Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'

/** A step is `sent` if wtx never learned how it ended, and `stopped` if it was interrupted or lost its shell. */
export type RecordedState = 'ok' | 'failed' | 'sent' | 'stopped' | 'skipped'

export interface RecordedHeading {
  readonly title: string
  readonly depth: number
  readonly line: number
}

/** One command on one target. It is plain data. */
export interface RecordedStep {
  readonly block: number
  readonly line: number
  readonly command: string
  /** The machine that the command ran on. It is null for the one that wtx runs on. */
  readonly host: string | null
  readonly user?: string
  /** The pane's id, where the run went to several panes that no host's name stands for. */
  readonly pane?: string
  readonly state: RecordedState
  readonly exitCode: number | null
  /** When the step was sent, in ISO 8601. It is null for a step that was skipped. */
  readonly started: string | null
  readonly milliseconds: number | null
  readonly output: string
  /** Why it failed or stopped, where its exit code does not say. */
  readonly reason?: string
  /** The variables that the user was asked for, and that were exported before the command. */
  readonly variables?: Readonly<Record<string, string>>
  /** The headings that the command stood under when it ran, outermost first. */
  readonly headings: readonly RecordedHeading[]
}

export interface Report {
  readonly file: string
  readonly steps: readonly RecordedStep[]
  /** How many of the oldest steps have been dropped to keep the record within its limit. */
  readonly droppedCount?: number
  /** The blocks, and parts of blocks, that the run did not take, each with its reason. */
  readonly leftOut?: readonly string[]
}

/** A step that has been sent or skipped. It is live in that, unlike a `RecordedStep`, its result may still change. */
export interface LiveStep {
  readonly step: Step
  /** The statements of a script that were sent in the same text. */
  readonly laterSteps: Step[]
  readonly host: string | null
  readonly pane?: string
  readonly headings: readonly RecordedHeading[]
  result: StepResult
}

const STILL_RUNNING = 'it was still running'

/** The headings that a line of the file stands under, outermost first. */
export function headingsAbove({ headings }: Document, line: number): RecordedHeading[] {
  const path: RecordedHeading[] = []
  for (const heading of headings) {
    if (heading.line > line) break
    while (path.length > 0 && path.at(-1)!.depth >= heading.depth) path.pop()
    path.push({ title: heading.title, depth: heading.depth, line: heading.line })
  }
  return path
}

/** A step as plain data, without its output. One that has not ended is `sent`, since nothing has said how it went. */
export function describeLiveStep({ step, result, host, pane, headings }: LiveStep): RecordedStep {
  const { state } = result
  const isUnfinished = state === 'running' || state === 'queued'
  return {
    block: step.block.id,
    line: step.command.line,
    command: result.text ?? step.text,
    host,
    user: result.where?.user,
    pane,
    state: isUnfinished ? 'sent' : state,
    exitCode: result.exitCode ?? null,
    started: result.started === undefined ? null : new Date(result.started).toISOString(),
    milliseconds: result.milliseconds ?? null,
    output: '',
    reason: isUnfinished ? STILL_RUNNING : result.reason,
    variables: step.variables && state !== 'skipped' ? Object.fromEntries(step.variables) : undefined,
    headings,
  }
}

export async function outputOf({ result }: LiveStep): Promise<string> {
  return (await result.output?.text()) ?? ''
}

/** Masks the known secrets in a step. Every step must pass through here before it is written or printed. */
export function maskStep<T extends RecordedStep>(step: T, mask: SecretMask): T {
  if (mask.isEmpty) return step
  const { command, output, reason, variables, host, user } = step
  const maskedVariables = Object.entries(variables ?? {}).map(([name, value]) => [name, mask.apply(value)])
  return {
    ...step,
    command: mask.apply(command),
    host: host && mask.apply(host),
    user: user && mask.apply(user),
    output: mask.applyAround(OUTPUT_LEFT_OUT_NOTICE, output),
    reason: reason && mask.apply(reason),
    variables: variables && Object.fromEntries(maskedVariables),
  }
}

export interface RunObserver<T extends Target> {
  /** A step has been sent or skipped. Its `result` is kept up to date from now on. */
  added(live: LiveStep, target: T): void
  /** A step has its last result. */
  ended?(live: LiveStep, target: T): void
}

/** Whether a result was sent in one text with an earlier step, as a script's statements are. They share a start. */
function isSameDelivery(earlier: LiveStep | undefined, result: StepResult): boolean {
  return result.startedMonotonic !== undefined && earlier?.result.startedMonotonic === result.startedMonotonic
}

/** Turns `failed` into `stopped` for a step that a signal ended after the whole run was told to stop, as by Ctrl+C. */
function withInterruption(result: StepResult, stop: RunStop | undefined): StepResult {
  const wasSignalled = result.state === 'failed' && (result.exitCode ?? 0) > SIGNAL_EXIT_CODE_BASE
  // A stop that names a step came from that step's failure, and not from the user.
  if (!wasSignalled || !stop || stop.step) return result
  return { ...result, state: 'stopped', exitCode: undefined, reason: stop.reason }
}

/** The pane's id, if a report needs it to tell this target from the others, since no host's name does. */
export function paneToName<T extends Target>({ targets }: Run<T>, { host, pane }: T): string | undefined {
  return targets.length > 1 && host === undefined ? pane : undefined
}

/** Reports each step to the observer when it is sent and when it ends. Skipped steps are reported when the run ends. */
export function observeRun<T extends Target>(run: Run<T>, document: Document, observer: RunObserver<T>): void {
  const sentTo = new Map(run.targets.map((target) => [target, new Map<Step, LiveStep>()]))
  const latestOn = new Map<T, LiveStep>()
  const liveStep = (step: Step, target: T, result: StepResult): LiveStep => {
    // `where` says where a step ran. Without it, as for a skipped step, the target's host or its last one stands in.
    const host = result.where ? result.where.host : (target.host ?? latestOn.get(target)?.host ?? null)
    const pane = paneToName(run, target)
    return { step, laterSteps: [], result, host, pane, headings: headingsAbove(document, step.command.line) }
  }

  run.on('result', ({ step, target, result }) => {
    if (result.state === 'queued' || result.state === 'skipped') return
    let live = sentTo.get(target)!.get(step)
    if (live) {
      live.result = withInterruption(result, run.stoppedBy)
    } else {
      const hasEnded = result.milliseconds !== undefined
      // This is the end of a script's later statement, which the entry of its first statement covers.
      if (hasEnded) return
      if (isSameDelivery(latestOn.get(target), result)) {
        latestOn.get(target)!.laterSteps.push(step)
        return
      }
      live = liveStep(step, target, result)
      sentTo.get(target)!.set(step, live)
      latestOn.set(target, live)
      observer.added(live, target)
    }
    if (result.milliseconds !== undefined) observer.ended?.(live, target)
  })

  run.once('end', () => {
    const resultsByTarget = run.targets.map((target) => ({ target, results: run.resultsOn(target) }))
    const { stoppedBy } = run
    for (const [index, step] of run.steps.entries()) {
      for (const { target, results } of resultsByTarget) {
        if (results[index]!.state !== 'skipped') continue
        const wasRefused = stoppedBy?.step === step && stoppedBy.target === target
        const live = liveStep(step, target, { state: 'skipped', reason: wasRefused ? stoppedBy.reason : undefined })
        observer.added(live, target)
        observer.ended?.(live, target)
      }
    }
  })
}
