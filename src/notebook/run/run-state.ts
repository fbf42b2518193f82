/**
 * A run as plain data, for the daemon that takes over at a restart. That daemon may be another version of wtx, so the
 * keys here must not be renamed.
 */
import { fromSharedClock, toSharedClock } from '../../base/shared-clock.ts'
import type { CodeBlock } from '../parse/model.ts'
import type { Step, StepCommand, StepResult } from './step.ts'

/** The entries of a map of variables, as names and values. */
type Pairs = readonly (readonly [string, string])[]

/** A `Step` as plain data, which is what "described" means throughout this file. */
interface DescribedStep extends Pick<Step, 'command' | 'text' | 'directory'> {
  readonly secrets?: { readonly names: readonly string[]; readonly variables: Pairs; readonly revealedText: string }
  readonly variables?: Pairs
  /** Whether the step had a `confirmReveal`, so that there is a user to ask before its secrets are typed out. */
  readonly isAttended: boolean
}

export interface DescribedSteps {
  readonly blocks: readonly CodeBlock[]
  /** `block` is an index into `blocks`. */
  readonly steps: readonly (DescribedStep & { readonly block: number })[]
}

/**
 * How far a run has come on one target: see `Progress` in run.ts. The results have no output, and their times are on
 * the shared clock, which both daemons can read.
 */
export interface DescribedProgress {
  readonly results: readonly StepResult[]
  /** The index of the step to send next. */
  readonly next: number
  /** The index after the last step that will be sent. */
  readonly limit: number
  /** The index of the step that was sent last, until that has ended. */
  readonly awaited?: number
}

export interface DescribedRun {
  /** A run is `draining` when it has no more steps to send, and waits for those that it has sent to end. */
  readonly state: 'queued' | 'sending' | 'draining' | 'ended'
  /** When the run was asked for, on the shared clock. An older daemon does not say. */
  readonly askedAt?: number
  /** One entry for each target, in their order. */
  readonly progress: readonly DescribedProgress[]
  /** What cut the run short, if anything did. `step` and `target` are indexes. */
  readonly stoppedBy?: {
    readonly exitCode: number
    readonly reason?: string
    readonly step?: number
    readonly target?: number
  }
}

type Timed = Pick<StepResult, 'startedMonotonic'>

/** Moves a result's start from this process's clock to the system's. `onOwnClock` moves it back. */
export function onSharedClock<Result extends Timed>(result: Result): Result {
  const { startedMonotonic } = result
  return startedMonotonic === undefined ? result : { ...result, startedMonotonic: toSharedClock(startedMonotonic) }
}

export function onOwnClock<Result extends Timed>(result: Result): Result {
  const { startedMonotonic } = result
  return startedMonotonic === undefined ? result : { ...result, startedMonotonic: fromSharedClock(startedMonotonic) }
}

/** Whether the step has been sent, and has not ended. */
export function isOpen({ startedMonotonic, milliseconds }: StepResult): boolean {
  return startedMonotonic !== undefined && milliseconds === undefined
}

/**
 * Turns steps into plain data. `keyAfterReopening` turns a command's key in the open notebook into the key that
 * the command will have when the file is opened afresh. The two differ if the file has been edited meanwhile.
 */
export function describeSteps(steps: readonly Step[], keyAfterReopening: (key: string) => string): DescribedSteps {
  const blocks = [...new Set(steps.map(({ block }) => block))]
  return {
    blocks,
    steps: steps.map(({ command, block, text, directory, secrets, variables, confirmReveal }) => ({
      command: { ...command, key: keyAfterReopening(command.key) } satisfies StepCommand,
      block: blocks.indexOf(block),
      text,
      directory,
      secrets: secrets && { ...secrets, variables: [...secrets.variables] },
      variables: variables && [...variables],
      isAttended: confirmReveal !== undefined,
    })),
  }
}

/** The reverse of `describeSteps`. */
export function reviveSteps({ blocks, steps }: DescribedSteps, confirmReveal: Step['confirmReveal']): Step[] {
  return steps.map(({ block, secrets, variables, isAttended, ...rest }) => ({
    ...rest,
    block: blocks[block]!,
    secrets: secrets && { ...secrets, variables: new Map(secrets.variables) },
    variables: variables && new Map(variables),
    confirmReveal: isAttended ? confirmReveal : undefined,
  }))
}
