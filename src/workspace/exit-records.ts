/**
 * Remembers the exit codes of panes that closed by themselves. A quick program may end, and take its pane with it,
 * before a script's `wtx wait --exit` arrives; the script still gets the code from here.
 */

const RECORD_LIFETIME_MS = 60_000

/** An exit code, with everything that a script could name its pane by. */
export interface ExitRecord {
  readonly code: number
  /** The pane's id, its index in its tab, and that tab's index. */
  readonly pane: { readonly id: number; readonly index: number; readonly tab: number }
  readonly session: { readonly id: number; readonly name: string }
  /** When the record is forgotten, on the clock of `performance.now()`. */
  readonly expiresAt: number
  /** Whether a client was attached when the pane closed. */
  readonly wasAttached: boolean
}

/** A record as one daemon describes it to the next. Each process has its own clock, so it has the time that is left. */
export interface ExitRecordState extends Omit<ExitRecord, 'expiresAt'> {
  readonly remainingMs: number
}

export class ExitRecords {
  private records: ExitRecord[] = []

  /** The records that have not expired, newest first. */
  get recent(): readonly ExitRecord[] {
    this.records = this.records.filter((record) => record.expiresAt > performance.now())
    return this.records
  }

  /**
   * For how many more milliseconds a script may come to ask for an exit code. An idle daemon stays up that long.
   * A pane that closed in front of an attached user does not count, since no script is likely to be waiting for it.
   */
  get keepAliveMs(): number {
    const newestUnattended = this.recent.find((record) => !record.wasAttached)
    return newestUnattended ? newestUnattended.expiresAt - performance.now() : 0
  }

  /** Returns the records as data for a hand-over. The next daemon passes that to `restore`. */
  describe(): ExitRecordState[] {
    return this.recent.map(({ expiresAt, ...exit }) => ({ ...exit, remainingMs: expiresAt - performance.now() }))
  }

  restore(states: readonly ExitRecordState[]): void {
    this.records = states.map(({ remainingMs, ...exit }) => ({ ...exit, expiresAt: performance.now() + remainingMs }))
  }

  add(exit: Omit<ExitRecord, 'expiresAt'>): void {
    const record = { ...exit, expiresAt: performance.now() + RECORD_LIFETIME_MS }
    this.records = [record, ...this.recent]
  }
}
