/** Words that the formats of a report share. */
import { plural } from '../../text/table.ts'
import type { RecordedState, RecordedStep } from './record.ts'

/** The order of the counts. `sent` means that wtx typed the step at a prompt that reports no exit code. */
const STATES: readonly RecordedState[] = ['ok', 'failed', 'stopped', 'sent', 'skipped']

/** Counts the steps by how they ended, as in `3 commands: 2 ok, 1 failed`. */
export function describeCounts(steps: readonly RecordedStep[]): string {
  const counts = STATES.flatMap((state) => {
    const count = steps.filter((step) => step.state === state).length
    return count > 0 ? `${count} ${state}` : []
  })
  return `${plural(steps.length, 'command')}: ${counts.join(', ')}`
}

/** Says how a step ended, as in `failed with exit code 3` or `stopped: its pane was closed`. */
export function describeOutcome({ state, exitCode, reason }: RecordedStep): string {
  const outcome = state === 'failed' && exitCode ? `failed with exit code ${exitCode}` : state
  if (reason) return `${outcome}: ${reason}`
  return state === 'sent' ? 'sent, with no result' : outcome
}
