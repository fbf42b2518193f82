/** The results that a notebook shows: for each command, the latest one from each terminal that it was sent to. */
import type { Terminal } from '../../terminal/terminal.ts'
import type { StepResult, StepState } from '../run/step.ts'

export type ShownState = Exclude<StepState, 'skipped'>

export interface ShownResult
  extends Pick<StepResult, 'exitCode' | 'started' | 'startedMonotonic' | 'milliseconds' | 'markerId'> {
  readonly state: ShownState
  /** This is absent for a result that was restored from a save. */
  readonly terminal?: WeakRef<Terminal>
}

/** A result as a saved session keeps it. */
export type SavedResult = Pick<ShownResult, 'state' | 'exitCode' | 'milliseconds'>

/** Where a command has several results, the first of these states that is among them stands for it. */
const STATES_BY_URGENCY: readonly ShownState[] = ['failed', 'stopped', 'running', 'queued', 'sent', 'ok']
/** The other states belong to a run, which does not outlast the daemon. */
const SAVED_STATES: readonly ShownState[] = ['ok', 'failed', 'sent']

export function mostUrgent(results: readonly ShownResult[]): ShownResult | undefined {
  const urgencyOf = ({ state }: ShownResult): number => STATES_BY_URGENCY.indexOf(state)
  return results.toSorted((first, second) => urgencyOf(first) - urgencyOf(second))[0]
}

function isInLiveTerminal({ terminal }: ShownResult): boolean {
  return terminal?.deref()?.pid !== undefined
}

export class Results {
  /** The results by the key of their command. */
  private readonly byKey = new Map<string, readonly ShownResult[]>()

  constructor(saved: readonly (readonly [string, SavedResult])[] = []) {
    for (const [key, result] of saved) this.byKey.set(key, [...this.of(key), result])
  }

  of(key: string): readonly ShownResult[] {
    return this.byKey.get(key) ?? []
  }

  /** Whether a command was sent to this terminal as the shell command with one of these ids. */
  includesShellCommand(terminal: Terminal, ids: readonly (number | undefined)[]): boolean {
    const isMatch = ({ markerId, terminal: sentTo }: ShownResult): boolean =>
      markerId !== undefined && ids.includes(markerId) && sentTo?.deref() === terminal
    return [...this.byKey.values()].some((results) => results.some(isMatch))
  }

  /** Replaces this terminal's result for a command. Queueing the command again also drops those of closed terminals. */
  record(key: string, terminal: Terminal, result: StepResult): void {
    const { state, exitCode, started, startedMonotonic, milliseconds, markerId } = result
    const previous = this.of(key).find((each) => each.terminal?.deref() === terminal)
    const others = this.of(key).filter((each) => each !== previous && (state !== 'queued' || isInLiveTerminal(each)))
    if (state === 'skipped') {
      // An earlier run of the same command may have failed since this one was queued, and that stays.
      if (previous?.state === 'queued') this.byKey.set(key, others)
      return
    }
    const shown = { state, exitCode, started, startedMonotonic, milliseconds, markerId }
    this.byKey.set(key, [...others, { ...shown, terminal: new WeakRef(terminal) }])
  }

  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.byKey.keys()) {
      if (!keys.has(key)) this.byKey.delete(key)
    }
  }

  /** Each finished result with its command's key, which comes once for each terminal. */
  toSaved(): [string, SavedResult][] {
    return [...this.byKey].flatMap(([key, results]) =>
      results
        .filter(({ state }) => SAVED_STATES.includes(state))
        .map(({ state, exitCode, milliseconds }): [string, SavedResult] => [key, { state, exitCode, milliseconds }]),
    )
  }
}
