/** How a command's results are shown: a result symbol before its first line, and a note after its last. */
import { ansi, BOLD, DIM, textOf, type Line, type Span } from '../../text/style.ts'
import type { NotebookCommand } from '../parse/model.ts'
import { formatDuration } from '../run/duration.ts'
import { mostUrgent, type ShownResult, type ShownState } from './results.ts'

const SYMBOLS: Readonly<Record<ShownState, Span>> = {
  ok: { text: '✓', style: { fg: ansi.green } },
  failed: { text: '✗', style: { fg: ansi.red, attrs: BOLD } },
  stopped: { text: '■', style: { fg: ansi.red } },
  sent: { text: '→', style: { fg: ansi.cyan } },
  running: { text: '●', style: { fg: ansi.yellow } },
  queued: { text: '·', style: { attrs: DIM } },
}

const MAX_SUMMARY_COMMAND_LENGTH = 200

function describeResult({ state, exitCode, startedMonotonic = 0, milliseconds = 0 }: ShownResult): string {
  switch (state) {
    case 'running': {
      const wholeSeconds = Math.floor((performance.now() - startedMonotonic) / 1000)
      return `running ${formatDuration(wholeSeconds * 1000).replace('.0', '')}`
    }
    case 'ok':
      return formatDuration(milliseconds)
    case 'failed':
      return exitCode === undefined ? 'error' : `exit ${exitCode}`
    default:
      return state
  }
}

/** `✓ 2  ✗ 1` */
function countsByState(results: readonly ShownResult[]): Line {
  const counts = Object.entries(SYMBOLS).flatMap(([state, { text, style }]) => {
    const count = results.filter((result) => result.state === state).length
    return count > 0 ? { text: `${text} ${count}`, style } : []
  })
  return counts.flatMap((span, index) => (index === 0 ? [span] : [{ text: '  ' }, span]))
}

export function resultSymbol(results: readonly ShownResult[]): Span | undefined {
  const result = mostUrgent(results)
  return result && SYMBOLS[result.state]
}

/** The words for a single result, such as `exit 3`, or the counts of several. */
export function resultNote(results: readonly ShownResult[]): Line {
  const [result] = results
  if (!result || results.length > 1) return countsByState(results)
  return [{ text: describeResult(result), style: result.state === 'ok' ? { attrs: DIM } : SYMBOLS[result.state].style }]
}

/** A command and its results in one line, for when it is out of view. */
export function resultSummary({ text }: NotebookCommand, results: readonly ShownResult[]): string {
  const symbol = results.length === 1 ? `${resultSymbol(results)!.text} ` : ''
  const [firstLine] = text.slice(0, MAX_SUMMARY_COMMAND_LENGTH).split('\n')
  return `${symbol}${textOf(resultNote(results))} · ${firstLine}`
}
