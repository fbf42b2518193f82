/** A background block is one that keeps running, such as a server. Its steps are started together, as one job. */
import { causeOf, Failure } from '../../../base/errors.ts'
import { quoteWord } from '../../../base/shell-words.ts'
import type { CommandSecrets } from '../../secrets/conceal.ts'
import { shellLine } from '../shell-line.ts'
import type { Step } from '../step.ts'
import { readyPattern } from './ready-watcher.ts'

export interface BlockJob {
  /** The commands as the user sees them, one after the other. */
  readonly text: string
  /** Shell code that runs them until one fails, and then waits for the jobs that they have started. */
  readonly code: string
  /** How many of the run's steps the job covers. */
  readonly stepCount: number
  readonly secrets: CommandSecrets | undefined
  /** The variables that the user was asked for. */
  readonly variables: ReadonlyMap<string, string>
}

/**
 * Whether the step is to run in the background. The `cd` into a background block's directory is not, and nor are input
 * for a program and lines that the user has selected.
 */
export const isBackgroundStep = ({ block, command, directory }: Step): boolean =>
  !!block.background && directory === undefined && !command.inputFor && !command.isVerbatim

/**
 * Checks each block's `ready` pattern, which matches the output that shows its server to be up. It throws a `Failure`
 * for one that is wrong or has no effect, so that this is found before anything has run. `label` names the file.
 */
export function checkReadyPatterns(steps: readonly Step[], label: string): void {
  for (const { block } of steps) {
    try {
      if (block.ready !== undefined && !block.background) throw new Failure('"ready" needs "background": true')
      if (block.ready !== undefined) readyPattern(block.ready)
    } catch (error) {
      throw new Failure(`${label}:${block.line}: ${causeOf(error)}`)
    }
  }
}

function mergeSecrets(steps: readonly Step[]): CommandSecrets | undefined {
  const all = steps.flatMap(({ secrets }) => secrets ?? [])
  if (all.length === 0) return undefined
  const variables = new Map<string, string>()
  for (const [name, value] of all.flatMap((secrets) => [...secrets.variables])) {
    // A secret's variable may hold the value already quoted for one place in a command. Each command numbers such
    // variables afresh, so two commands can give one name different values, and one job cannot have both.
    if ((variables.get(name) ?? value) !== value) {
      throw new Failure('its commands quote one secret in different ways; set a variable in the first, and use that')
    }
    variables.set(name, value)
  }
  return {
    names: [...new Set(all.flatMap(({ names }) => names))],
    variables,
    revealedText: steps.map(({ text, secrets }) => secrets?.revealedText ?? text).join('\n'),
  }
}

/** The job that starts with `steps[index]`, and takes in the following commands of the same block. */
export function jobFrom(steps: readonly Step[], index: number, shellName: string): BlockJob {
  const { block } = steps[index]!
  // A step that is not further down the file starts the same block a second time, and so belongs to another job.
  const continuesJob = (at: number): boolean =>
    steps[at]?.block === block && isBackgroundStep(steps[at]) && steps[at].command.line > steps[at - 1]!.command.line
  const lines: string[] = []
  let end = index
  do {
    // One line may cover several steps, because a script's statements go to their interpreter together.
    const { text, stepCount } = shellLine(steps, end, { name: shellName })
    lines.push(text)
    end += stepCount
  } while (continuesJob(end))
  return {
    text: lines.join('\n'),
    code: [...lines.map((line) => `eval ${quoteWord(line)}`), 'wait'].join(' && '),
    stepCount: end - index,
    secrets: mergeSecrets(steps.slice(index, end)),
    variables: new Map(steps.slice(index, end).flatMap(({ variables }) => [...(variables ?? [])])),
  }
}
