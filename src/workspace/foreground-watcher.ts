/**
 * Keeps track of a terminal's foreground job and its directory, so that drawing the tab bar never has to ask the
 * system. A "look" is one such query of the system. Looks follow only the terminal's output, so a quiet terminal costs
 * nothing and has no timer.
 */
import { findForegroundJob, type ForegroundJob } from '../terminal/foreground-job.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { findGitBranch } from './git-branch.ts'

/** The echo of Enter comes just before the program starts, so a look waits for this long. */
const FIRST_LOOK_MS = 100
/** While output goes on, looks are this far apart. */
const MIN_GAP_MS = 500
/** One more look follows the last output, for a program that is slow to start and prints nothing. */
const LAST_LOOK_MS = 1500

type WatcherState =
  | { readonly kind: 'idle' | 'disposed' }
  | { readonly kind: 'awaitingLook' | 'awaitingLastLook'; readonly timer: NodeJS.Timeout }
  | { readonly kind: 'looking'; hasNewOutput: boolean }

export class ForegroundWatcher {
  /** The foreground job as it was last seen. There is none before the first look, or after the program has ended. */
  job: ForegroundJob | undefined
  private state: WatcherState = { kind: 'idle' }
  private lastLookAt = -Infinity
  private branch: string | undefined
  /** Whether `gitBranch` has ever been read. From then on, each look finds the branch too. */
  private followsBranch = false

  constructor(
    private readonly terminal: Terminal,
    /** Is called when a look finds another job, directory or branch than the look before it. */
    private readonly changed: () => void,
  ) {}

  /** The git branch of the job's directory. No repository is read until this has been asked for. */
  get gitBranch(): string | undefined {
    if (!this.followsBranch) this.lookSoon()
    this.followsBranch = true
    return this.branch
  }

  /** Schedules a look, unless one is due already. The pane calls this after each output. */
  lookSoon(): void {
    const { state } = this
    if (state.kind === 'looking') state.hasNewOutput = true
    if (state.kind === 'awaitingLastLook') clearTimeout(state.timer)
    else if (state.kind !== 'idle') return

    const delayMs = Math.max(FIRST_LOOK_MS, this.lastLookAt + MIN_GAP_MS - performance.now())
    this.state = { kind: 'awaitingLook', timer: this.lookAfter(delayMs) }
  }

  dispose(): void {
    if ('timer' in this.state) clearTimeout(this.state.timer)
    this.state = { kind: 'disposed' }
  }

  private lookAfter(delayMs: number): NodeJS.Timeout {
    return setTimeout(() => {
      void this.look()
    }, delayMs)
  }

  private async look(): Promise<void> {
    const isLastLook = this.state.kind === 'awaitingLastLook'
    const looking: WatcherState = { kind: 'looking', hasNewOutput: false }
    this.state = looking
    const { pid, tty } = this.terminal
    const job = pid === undefined || tty === undefined ? undefined : await findForegroundJob(pid, tty)
    const branch = this.followsBranch && job?.directory ? await findGitBranch(job.directory) : undefined
    // The watcher may have been disposed of during the look.
    if (this.state !== looking) return

    this.lastLookAt = performance.now()
    this.state = isLastLook ? { kind: 'idle' } : { kind: 'awaitingLastLook', timer: this.lookAfter(LAST_LOOK_MS) }
    if (looking.hasNewOutput) this.lookSoon()

    const hasChanged = branch !== this.branch || JSON.stringify(job) !== JSON.stringify(this.job)
    this.job = job
    this.branch = branch
    if (hasChanged) this.changed()
  }
}
