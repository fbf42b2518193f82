/** Folds together the hosts on which a step printed the same and ended the same way. */
import { visible, visibleLines } from '../../../text/visible.ts'
import type { StepResult } from '../step.ts'

export interface HostResult {
  readonly host: string
  readonly result: StepResult
}

/** A group of hosts whose results are alike. */
interface Fold {
  readonly hosts: string[]
  /** How the step failed on them, from `describeFailure`. It is empty if the step did not fail. */
  readonly ending: string
  readonly output: string
}

/** Words for a step that went wrong, such as `exit code 3`. They are empty for any other. */
export function describeFailure({ state, reason, exitCode }: StepResult): string {
  // A `stopped` step was interrupted or lost its shell, so it has no exit code.
  if (state !== 'failed' && state !== 'stopped') return ''
  return visible(reason ?? `exit code ${exitCode}`)
}

async function fold(results: readonly HostResult[]): Promise<Fold[]> {
  const folds = new Map<string, Fold>()
  for (const { host, result } of results) {
    const output = (await result.output?.text()) ?? ''
    const ending = describeFailure(result)
    const key = `${ending}\n${output}`
    if (!folds.has(key)) folds.set(key, { hosts: [], ending, output })
    folds.get(key)!.hosts.push(host)
  }
  // Failures are printed last, at the bottom of the terminal, where the user looks first.
  return [...folds.values()].sort((first, second) => Number(first.ending !== '') - Number(second.ending !== ''))
}

/**
 * Returns each different output once, under a line that lists the hosts that printed it. The text is empty if the step
 * succeeded everywhere and printed nothing.
 */
export async function foldedOutput(results: readonly HostResult[]): Promise<string> {
  const folds = await fold(results)
  if (folds.every(({ ending, output }) => ending === '' && output === '')) return ''
  const texts = folds.map(({ hosts, ending, output }) => {
    const count = hosts.length > 1 ? ` (${hosts.length})` : ''
    const note = ending ? `: ✗ ${ending}` : ''
    const lineEnd = output === '' || output.endsWith('\n') ? '' : '\n'
    return `── ${hosts.join(', ')}${count}${output === '' && !ending ? ': no output' : note}\n${visibleLines(output)}${lineEnd}`
  })
  return texts.join('')
}
