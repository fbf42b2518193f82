/**
 * The results that a notebook shows: for each command, the latest one from each terminal that it was sent to.
 *
 * Earlier results come back in three ways. "Kept" ones are read from the notebook's record on disk, whenever its file
 * is opened. "Saved" ones are part of a saved session. "Described" ones come from the old daemon, in a hand-over.
 */
import type { Terminal } from '../../terminal/terminal.ts'
import { digestOf, type KeptStep } from '../report/kept-format.ts'
import { onOwnClock, onSharedClock } from '../run/run-state.ts'
import type { StepResult, StepState } from '../run/step.ts'

export type ShownState = Exclude<StepState, 'skipped'>

export interface ShownResult extends Pick<
  StepResult,
  'exitCode' | 'started' | 'startedMonotonic' | 'milliseconds' | 'markerId'
> {
  readonly state: ShownState
  /** This is absent for a result that was restored from a save. */
  readonly terminal?: WeakRef<Terminal>
  /** When it ran, in milliseconds since the epoch, if that was before this notebook was opened. */
  readonly keptSince?: number
}

/** A result as a saved session keeps it. */
export type SavedResult = Pick<ShownResult, 'state' | 'exitCode' | 'milliseconds'>

/** A result as one daemon describes it to the next, with its command's key and its terminal's pane. */
export type ResultState = Omit<ShownResult, 'terminal'> & { readonly key: string; readonly pane?: number }

/** Where a command has several results, the first of these states that is among them stands for it. */
const STATES_BY_URGENCY: readonly ShownState[] = ['failed', 'stopped', 'running', 'queued', 'sent', 'ok']
/** The states that a saved session keeps. The others belong to a run, and a restored session has no runs. */
const SAVED_STATES: readonly ShownState[] = ['ok', 'failed', 'sent']

export function mostUrgent(results: readonly ShownResult[]): ShownResult | undefined {
  const urgencyOf = ({ state }: ShownResult): number => STATES_BY_URGENCY.indexOf(state)
  return results.toSorted((first, second) => urgencyOf(first) - urgencyOf(second))[0]
}

/** Whether the terminal that gave this result still has a program running. */
function isInLiveTerminal({ terminal }: ShownResult): boolean {
  return terminal?.deref()?.pid !== undefined
}

/** Turns a step of the notebook's record into a result to show. */
function keptResult({ state, exitCode, milliseconds, added }: KeptStep): ShownResult {
  // A step with no duration was still running when its wtx ended.
  const shownState = state === 'skipped' || milliseconds === null ? 'stopped' : state
  return {
    state: shownState,
    exitCode: exitCode ?? undefined,
    milliseconds: milliseconds ?? undefined,
    keptSince: added,
  }
}

export class Results {
  /** The results by the key of their command. */
  private readonly byKey = new Map<string, readonly ShownResult[]>()

  constructor(saved: readonly (readonly [string, SavedResult])[] = []) {
    for (const [key, result] of saved) this.byKey.set(key, [...this.of(key), result])
  }

  /**
   * Gives the commands with these keys their latest results from the notebook's record. If a saved session has given a
   * command other results, those stay. If it has given the same ones, the record's replace them, since only they have
   * an age. `latestSteps` is keyed by the digests of the keys.
   */
  loadFromRecord(keys: readonly string[], latestSteps: ReadonlyMap<string, readonly KeptStep[]>): void {
    if (latestSteps.size === 0 && this.byKey.size === 0) return
    for (const key of keys) {
      // With `restore.history` off, a saved session has the digest of each key in the key's place.
      const digest = digestOf(key)
      const saved = this.byKey.get(key) ?? this.of(digest)
      this.byKey.delete(digest)
      const kept = (latestSteps.get(digest) ?? []).map(keptResult)
      const isInRecord = ({ state, milliseconds }: ShownResult): boolean =>
        kept.some((each) => each.state === state && each.milliseconds === milliseconds)
      const results = saved.every(isInRecord) ? kept : saved
      if (results.length > 0) this.byKey.set(key, results)
    }
  }

  /** Whether any result comes from the notebook's record, and so from before the notebook was opened. */
  get hasKeptResults(): boolean {
    return [...this.byKey.values()].some((results) => results.some(({ keptSince }) => keptSince !== undefined))
  }

  /** Forgets every result but those of the commands that are queued or running. */
  clearFinished(): void {
    for (const [key, results] of this.byKey) {
      this.byKey.set(
        key,
        results.filter(({ state }) => state === 'queued' || state === 'running'),
      )
    }
  }

  /** Returns the results of the command with this key. */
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

  /** Forgets the results of every command whose key is not among these. */
  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.byKey.keys()) {
      if (!keys.has(key)) this.byKey.delete(key)
    }
  }

  /** Returns every result as plain data, for a hand-over. `idOf` gives the id of a terminal's pane. */
  describe(idOf: (terminal: Terminal) => number | undefined): ResultState[] {
    return [...this.byKey].flatMap(([key, results]) =>
      results.map(({ terminal: reference, ...result }) => {
        const terminal = reference?.deref()
        // Each process has its own monotonic clock, so the start time travels on the system's. `restore` converts it.
        return { ...onSharedClock(result), key, pane: terminal && idOf(terminal) }
      }),
    )
  }

  /** Replaces every result with what `describe` gave. */
  restore(states: readonly ResultState[], terminalWithId: (id: number) => Terminal | undefined): void {
    this.byKey.clear()
    for (const { key, pane, ...result } of states) {
      const terminal = pane === undefined ? undefined : terminalWithId(pane)
      this.byKey.set(key, [...this.of(key), { ...onOwnClock(result), terminal: terminal && new WeakRef(terminal) }])
    }
  }

  /**
   * Each finished result with its command's key, for a saved session. A key comes once for each terminal that the
   * command was sent to. Results from the notebook's record are left out, since the record still has them.
   */
  toSaved(): [string, SavedResult][] {
    return [...this.byKey].flatMap(([key, results]) =>
      results
        .filter(({ state, keptSince }) => SAVED_STATES.includes(state) && keptSince === undefined)
        .map(({ state, exitCode, milliseconds }): [string, SavedResult] => [key, { state, exitCode, milliseconds }]),
    )
  }
}
