/**
 * A run as plain data, for the daemon that takes over at a restart. That daemon may be another version of wtx, so the
 * keys here must not be renamed.
 */
import { fromSharedClock, toSharedClock } from '../../base/shared-clock.ts'
import type { CodeBlock } from '../parse/model.ts'
import type { Step, StepCommand, StepResult } from './step.ts'

type Pairs = readonly (readonly [string, string])[]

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
  readonly next: number
  readonly limit: number
  readonly awaited?: number
}

export interface DescribedRun {
  readonly state: 'queued' | 'sending' | 'draining' | 'ended'
  /** One entry for each target, in their order. */
  readonly progress: readonly DescribedProgress[]
  /** `step` and `target` are indexes. */
  readonly stoppedBy?: {
    readonly exitCode: number
    readonly reason?: string
    readonly step?: number
    readonly target?: number
  }
}

type Timed = Pick<StepResult, 'startedMonotonic'>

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
 * Turns steps into plain data. `lastingKey` turns a command's key in the open notebook into the key that the command
 * will have when the file is opened afresh. The two differ if the file has been edited meanwhile.
 */
export function describeSteps(steps: readonly Step[], lastingKey: (key: string) => string): DescribedSteps {
  const blocks = [...new Set(steps.map(({ block }) => block))]
  return {
    blocks,
    steps: steps.map(({ command, block, text, directory, secrets, variables, confirmReveal }) => ({
      command: { ...command, key: lastingKey(command.key) } satisfies StepCommand,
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
