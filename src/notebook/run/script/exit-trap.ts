/** A shell's EXIT trap runs after the last step has ended, and can still fail the run, as it would fail a script. */
import type { Step, StepEnding, StepOutput, StepResult } from '../step.ts'

/** How a shell ended after wtx had told it that no more commands would come. */
export interface ShellExit {
  readonly exitCode: number
  readonly output?: StepOutput
}

export interface TrapFailure {
  /** The step that set the trap, as far as wtx can tell, or else the last one that ran. */
  readonly step: Step
  readonly result: StepResult & { readonly exitCode: number; readonly reason: string }
}

const SETS_EXIT_TRAP = /\btrap\b[^]*\b(EXIT|0)\b/i

/**
 * Returns the trap's failure, if the shell has failed although none of its steps did. After a failed step the shell
 * exits with that step's code anyway.
 */
export function findTrapFailure(
  steps: readonly Step[],
  results: readonly StepResult[],
  exit: ShellExit | undefined,
): TrapFailure | undefined {
  if (!exit?.exitCode || results.some(({ state }) => state === 'failed' || state === 'stopped')) return undefined
  const sent = steps.filter((_, index) => results[index]!.state !== 'skipped')
  const step = sent.findLast(({ text }) => SETS_EXIT_TRAP.test(text)) ?? sent.at(-1)
  const reason = `the shell's EXIT trap exited with code ${exit.exitCode}`
  // The text is empty, because the trap is no command that wtx has sent.
  return step && { step, result: { ...exit, state: 'failed', text: '', reason } }
}

const HIDDEN_RESULT = 'the shell ended here with code 0, but an EXIT trap may have hidden a failure of this command'

/**
 * Returns the ending of a step that has ended its shell while an EXIT trap that wtx does not watch may be set. Code 0
 * then proves nothing, unless the command has an `exit` or `exec` of its own.
 */
export function endingUnderUnwatchedTrap({ command }: Step, ending: StepEnding): StepEnding {
  const endsOnPurpose = command.endsShell === 'exit' || command.endsShell === 'exec'
  if (ending.state !== 'ok' || endsOnPurpose) return ending
  return { state: 'stopped', reason: HIDDEN_RESULT, output: ending.output }
}
