/** Words that the formats of a report share. */
import { plural } from '../../text/table.ts'
import type { RecordedState, RecordedStep } from './record.ts'

const STATES: readonly RecordedState[] = ['ok', 'failed', 'stopped', 'sent', 'skipped']

/** `3 commands: 2 ok, 1 failed` */
export function describeCounts(steps: readonly RecordedStep[]): string {
  const counts = STATES.flatMap((state) => {
    const count = steps.filter((step) => step.state === state).length
    return count > 0 ? `${count} ${state}` : []
  })
  return `${plural(steps.length, 'command')}: ${counts.join(', ')}`
}

/** `failed with exit code 3`, or `stopped: its pane was closed` */
export function describeOutcome({ state, exitCode, reason }: RecordedStep): string {
  const outcome = state === 'failed' && exitCode ? `failed with exit code ${exitCode}` : state
  if (reason) return `${outcome}: ${reason}`
  return state === 'sent' ? 'sent, with no result' : outcome
}
