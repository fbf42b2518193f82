/** How a command's results are shown: a result symbol before its first line, and a note after its last. */
import { MS_PER_MINUTE } from '../../base/units.ts'
import { ansi, BOLD, DIM, textOf, type Line, type Span } from '../../text/style.ts'
import type { NotebookCommand } from '../parse/model.ts'
import { formatDuration } from '../run/duration.ts'
import { mostUrgent, type ShownResult, type ShownState } from './results.ts'

/** A `sent` command went to something that reports no result. A `stopped` one was interrupted or lost its shell. */
const SYMBOLS: Readonly<Record<ShownState, Span>> = {
  ok: { text: '✓', style: { fg: ansi.green, attrs: BOLD } },
  failed: { text: '✗', style: { fg: ansi.red, attrs: BOLD } },
  stopped: { text: '■', style: { fg: ansi.red } },
  sent: { text: '→', style: { fg: ansi.cyan } },
  running: { text: '●', style: { fg: ansi.yellow } },
  queued: { text: '·', style: { attrs: DIM } },
}

const MAX_SUMMARY_COMMAND_LENGTH = 200

const AGE_UNITS = [
  { letter: 'd', minutes: 24 * 60 },
  { letter: 'h', minutes: 60 },
  { letter: 'm', minutes: 1 },
]

function describeAge(ageMs: number): string {
  const ageMinutes = ageMs / MS_PER_MINUTE
  const unit = AGE_UNITS.find(({ minutes }) => ageMinutes >= minutes)
  return unit ? `${Math.floor(ageMinutes / unit.minutes)}${unit.letter} ago` : '<1m ago'
}

const dimmed = ({ text, style }: Span): Span => ({ text, style: { ...style, attrs: DIM } })

function describeResult({ state, exitCode, startedMonotonic = 0, milliseconds = 0 }: ShownResult): string {
  switch (state) {
    case 'running': {
      const wholeSeconds = Math.floor((performance.now() - startedMonotonic) / 1000)
      // The count goes up in whole seconds, so `3.0s` is shown as `3s`.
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

/** Counts the results in each state, as in `✓ 2  ✗ 1`. A command has several when it ran on several targets. */
function countsByState(results: readonly ShownResult[]): Line {
  const counts = Object.entries(SYMBOLS).flatMap(([state, { text, style }]) => {
    const count = results.filter((result) => result.state === state).length
    return count > 0 ? { text: `${text} ${count}`, style } : []
  })
  return counts.flatMap((span, index) => (index === 0 ? [span] : [{ text: '  ' }, span]))
}

/** The symbol of the most urgent result. It is dimmed if that result dates from before the notebook was opened. */
export function resultSymbol(results: readonly ShownResult[]): Span | undefined {
  const result = mostUrgent(results)
  if (!result) return undefined
  return result.keptSince === undefined ? SYMBOLS[result.state] : dimmed(SYMBOLS[result.state])
}

/**
 * The note after a command's last line. A result from before the notebook was opened has `keptSince`, the time at
 * which it ran. Its note is dimmed, and gives its age: `exit 3 · 2h ago`.
 */
export function resultNote(results: readonly ShownResult[]): Line {
  const keptSince = results[0]?.keptSince
  if (keptSince === undefined) return noteWithoutAge(results)
  return [...noteWithoutAge(results), { text: ` · ${describeAge(Date.now() - keptSince)}` }].map(dimmed)
}

/** The words for a single result, such as `exit 3`, or the counts of several. */
function noteWithoutAge(results: readonly ShownResult[]): Line {
  const [result] = results
  if (!result || results.length > 1) return countsByState(results)
  // The words take only the symbol's colour, because bold text marks the command under the cursor.
  const isQuiet = result.state === 'ok' || result.state === 'queued'
  return [{ text: describeResult(result), style: isQuiet ? { attrs: DIM } : { fg: SYMBOLS[result.state].style?.fg } }]
}

/** A command and its results in one line, for when it is out of view. */
export function resultSummary({ text }: NotebookCommand, results: readonly ShownResult[]): string {
  const symbol = results.length === 1 ? `${resultSymbol(results)!.text} ` : ''
  const [firstLine] = text.slice(0, MAX_SUMMARY_COMMAND_LENGTH).split('\n')
  return `${symbol}${textOf(resultNote(results))} · ${firstLine}`
}
