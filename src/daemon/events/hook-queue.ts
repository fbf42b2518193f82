/** The runs of one hook. They take turns, so that a log which the hook writes is in order. */

/** A run that takes longer than this is left to go on, and the next one starts. */
const MAX_TURN_MS = 10_000
/**
 * After this many runs without a rest, the queue refuses events until the hook has rested. This ends the loops that
 * `Causes` cannot see, such as that of a hook on `bell` which writes a bell to a pane's device.
 */
export const MAX_RUNS_WITHOUT_REST = 500
/** A hook has rested when it has had nothing to run for this long. */
const MIN_REST_MS = 1000

export class HookQueue {
  private lastTurn: Promise<void> = Promise.resolve()
  private unfinishedCount = 0
  private lastFinishedAt = -Infinity
  /** How many events have come since the hook last rested, whether they were refused or not. */
  private countSinceRest = 0

  constructor(private readonly onIdle: () => void) {}

  get isBusy(): boolean {
    return this.unfinishedCount > 0
  }

  /** Whether any run is unfinished besides the one whose turn it is. */
  get hasWaitingRuns(): boolean {
    return this.unfinishedCount > 1
  }

  /** Queues a run, which must not reject. It returns `firstRefused` only once between two rests. */
  add(run: () => Promise<void>): 'queued' | 'firstRefused' | 'refused' {
    const hasRested = !this.isBusy && performance.now() - this.lastFinishedAt >= MIN_REST_MS
    this.countSinceRest = hasRested ? 1 : this.countSinceRest + 1
    if (this.countSinceRest === MAX_RUNS_WITHOUT_REST + 1) return 'firstRefused'
    if (this.countSinceRest > MAX_RUNS_WITHOUT_REST) return 'refused'
    this.unfinishedCount++
    this.lastTurn = this.lastTurn.then(() => this.takeTurn(run))
    return 'queued'
  }

  private async takeTurn(run: () => Promise<void>): Promise<void> {
    // Panes and clients are served between two runs, and the command that caused the event ends first.
    await new Promise((resolve) => setImmediate(resolve))
    let timer: NodeJS.Timeout | undefined
    const turnIsOver = new Promise((resolve) => {
      timer = setTimeout(resolve, MAX_TURN_MS).unref()
    })
    await Promise.race([run(), turnIsOver])
    clearTimeout(timer)
    this.unfinishedCount--
    this.lastFinishedAt = performance.now()
    if (!this.isBusy) this.onIdle()
  }
}
