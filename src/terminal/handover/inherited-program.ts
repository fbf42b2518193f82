/**
 * Notices the end of a program that an earlier daemon started. The system tells only a program's parent how it ended,
 * so the exit code is known only if that daemon has stayed behind as a reaper, which writes the code to a small file.
 */
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { watchPaths } from '../../base/watch.ts'
import { UNKNOWN_EXIT, type Exit } from '../exit.ts'
import { processStartTime } from '../processes.ts'

/** A process. Its start time tells it from a later one with the same id, and is absent if it had already ended. */
export interface ProcessIdentity {
  readonly pid: number
  readonly startTime: string | undefined
}

/** A daemon that has handed its panes on, and stays only to report how its children end. */
export interface Reaper extends ProcessIdentity {
  /** The folder in which the reaper writes a file for each child that ends. */
  readonly exitFolder: string
}

/** A running program, as one daemon describes it to the next. */
export interface ProgramState extends ProcessIdentity {
  /** The descriptor of the pty's master. It has the same number in every process that inherits it. */
  readonly fd: number
  /** The path of the program's terminal device. */
  readonly path: string
  readonly reaper?: Reaper
}

/**
 * This long after some input or output, wtx checks that the program is still running. It cannot just wait for the pty
 * to close, since a shell that has ended may have left a job that keeps the pty open.
 */
const CHECK_AFTER_ACTIVITY_MS = 300
/** While no event can tell of the end, wtx polls. The pause starts at this, and doubles up to the maximum. */
const FIRST_RECHECK_MS = 5
const MAX_RECHECK_MS = 5000
/** How long a reaper that is alive gets to report an exit. */
const REAPER_TIMEOUT_MS = 5000

export function identifyProcess(pid: number): ProcessIdentity {
  return { pid, startTime: processStartTime(pid) }
}

export function isRunning({ pid, startTime }: ProcessIdentity): boolean {
  return startTime !== undefined && processStartTime(pid) === startTime
}

function exitFile(reaper: Reaper, pid: number): string {
  return join(reaper.exitFolder, `${reaper.pid}.${pid}`)
}

/** The reaper calls this when one of its children has ended. */
export function reportExit(reaper: Reaper, pid: number, exit: Exit): void {
  const file = exitFile(reaper, pid)
  try {
    writeFileSync(`${file}.new`, JSON.stringify(exit))
    renameSync(`${file}.new`, file)
  } catch {
    // The folder is removed when the last daemon ends, and then nobody needs the exit code.
  }
}

/** Reads and deletes the reaper's report on a program. Returns undefined if there is no valid report yet. */
function takeReportedExit(reaper: Reaper, pid: number): Exit | undefined {
  try {
    const { code, signal } = JSON.parse(readFileSync(exitFile(reaper, pid), 'utf8')) as Exit
    rmSync(exitFile(reaper, pid))
    return Number.isInteger(code) ? { code, signal } : undefined
  } catch {
    return undefined
  }
}

/**
 * Calls `exited` when the program has ended. It checks only after something has happened, such as output, so that an
 * idle daemon never wakes.
 */
export class InheritedProgram {
  private timer: NodeJS.Timeout | undefined
  private recheckMs = FIRST_RECHECK_MS
  /** Whether every process has closed the pty. No further event can then come from it. */
  private hasClosedPty = false
  /** When the program was first found to have ended, by `performance.now()`. */
  private goneAt: number | undefined
  private isDisposed = false
  private readonly stopWatching: (() => void) | undefined

  constructor(
    private readonly program: ProgramState,
    private readonly exited: (exit: Exit) => void,
  ) {
    const { reaper, pid } = program
    if (reaper) this.stopWatching = watchPaths({ files: [exitFile(reaper, pid)] }, () => this.scheduleCheck(0))
    this.scheduleCheck(0)
  }

  noteActivity(): void {
    if (!this.timer) this.scheduleCheck(CHECK_AFTER_ACTIVITY_MS)
  }

  notePtyClosed(): void {
    this.hasClosedPty = true
    this.scheduleCheck(0)
  }

  dispose(): void {
    this.isDisposed = true
    clearTimeout(this.timer)
    this.stopWatching?.()
  }

  private scheduleCheck(delayMs: number): void {
    clearTimeout(this.timer)
    if (!this.isDisposed) this.timer = setTimeout(() => this.check(), delayMs)
  }

  private checkAgainLater(): void {
    this.scheduleCheck(this.recheckMs)
    this.recheckMs = Math.min(2 * this.recheckMs, MAX_RECHECK_MS)
  }

  private check(): void {
    const { program } = this
    const { reaper } = program
    this.timer = undefined
    // Check that the reaper is running before reading its report. In the other order, it could write the report and
    // end between the two steps, and the exit code would be missed.
    const mayBeReported = reaper !== undefined && isRunning(reaper)
    const reported = reaper && takeReportedExit(reaper, program.pid)
    if (reported) return this.exited(reported)

    if (isRunning(program)) {
      if (this.hasClosedPty) this.checkAgainLater()
      return
    }
    this.goneAt ??= performance.now()
    if (mayBeReported && performance.now() - this.goneAt < REAPER_TIMEOUT_MS) this.checkAgainLater()
    else this.exited(UNKNOWN_EXIT)
  }
}
