/** The line that shows how far a run has come, such as `━━━━━━━━──────── 3/6`. */
import { ansi, BOLD, DIM, type Line, type Span } from '../../text/style.ts'
import { lineWidth } from '../../text/wrap.ts'
import type { Run } from '../run/run.ts'
import type { StepState, Target } from '../run/step.ts'

/** Each command has a stretch of the bar. It is heavy once the command has been sent. */
const BAR_CELLS: Readonly<Record<StepState, Span>> = {
  failed: { text: '━', style: { fg: ansi.red } },
  stopped: { text: '━', style: { fg: ansi.red } },
  running: { text: '━', style: { fg: ansi.yellow } },
  queued: { text: '─', style: { attrs: DIM } },
  skipped: { text: '─', style: { attrs: DIM } },
  sent: { text: '━', style: { fg: ansi.cyan } },
  ok: { text: '━', style: { fg: ansi.green } },
}
/** Where one cell stands for several results, it shows the one whose state comes first in `BAR_CELLS`. */
const STATES_BY_URGENCY = Object.keys(BAR_CELLS) as StepState[]

const HALTED: Span = { text: ' halted', style: { fg: ansi.red, attrs: BOLD } }

function mostUrgentState(states: readonly StepState[]): StepState {
  return STATES_BY_URGENCY.find((state) => states.includes(state))!
}

/** The state of each command of a run, over all its targets. A step that only enters a directory is no command. */
export function commandStatesOf<T extends Target>(run: Run<T>): StepState[] {
  const resultLists = run.targets.map((target) => run.resultsOn(target))
  return run.steps.flatMap(({ directory }, index) =>
    directory === undefined ? mostUrgentState(resultLists.map((results) => results[index]!.state)) : [],
  )
}

/**
 * The bar and its count, such as `3/6`. A command counts as done if it has succeeded, or was sent where no result is
 * reported.
 */
export function progressLine(states: readonly StepState[], cols: number): Line {
  const doneCount = states.filter((state) => state === 'ok' || state === 'sent').length
  const total = String(states.length)
  const count = { text: ` ${String(doneCount).padStart(total.length)}/${total}`, style: { attrs: BOLD } }
  const wasCutShort = states.some((state) => state === 'failed' || state === 'stopped' || state === 'skipped')
  const label = wasCutShort ? [count, HALTED] : [count]
  const barCols = Math.max(0, cols - lineWidth(label))
  const bar = Array.from({ length: barCols }, (_, x) => {
    // This cell stands for the commands from `first` up to `end`, and always for at least one.
    const first = Math.floor((x * states.length) / barCols)
    const end = Math.max(first + 1, Math.floor(((x + 1) * states.length) / barCols))
    return BAR_CELLS[mostUrgentState(states.slice(first, end))]
  })
  return [...bar, ...label]
}
