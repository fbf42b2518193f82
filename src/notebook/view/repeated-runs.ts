/**
 * A script may queue commands that an earlier run has yet to finish. Each command has room for one result from a
 * terminal, so the page shows the earlier run until the repeat sends its first step.
 */
import { Failure } from '../../base/errors.ts'
import type { Run } from '../run/run.ts'
import type { Step, Target } from '../run/step.ts'

/** The refusal of a key that would repeat a pending command. It holds only until the runs have ended. */
export class RepeatRefusal extends Failure {}

/** The steps of these runs that are queued or running on a target. */
export function pendingStepsOf<T extends Target>(runs: readonly Run<T>[], target: T): Step[] {
  return runs.flatMap((run) => {
    const states = run.resultsOn(target).map(({ state }) => state)
    return run.steps.filter((_, index) => states[index] === 'queued' || states[index] === 'running')
  })
}

/** The keys of the steps' commands. A key identifies a command in its document, and results are stored under it. */
export const keysOf = (steps: readonly Step[]): Set<string> => new Set(steps.map(({ command }) => command.key))

/** The keys of the commands on which earlier runs go on showing. There are none unless the run repeats a pending one. */
export function keysShownByEarlierRuns<T extends Target>(
  run: Run<T>,
  earlier: readonly Run<T>[],
  target: T,
): Set<string> {
  const pendingKeys = keysOf(pendingStepsOf(earlier, target))
  if (!run.steps.some(({ command }) => pendingKeys.has(command.key))) return new Set()
  return keysOf(earlier.flatMap((each) => each.stepsOn(target)))
}
