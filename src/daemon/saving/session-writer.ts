/** Keeps the save of one running session up to date on disk. */
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { writeAtomically } from '../../base/atomic-write.ts'
import { causeOf } from '../../base/errors.ts'
import { PRIVATE_FILE_MODE, PRIVATE_FOLDER_MODE } from '../../base/file-modes.ts'
import { isHanging, probePaths, refuseIfHanging } from '../../base/hanging-paths.ts'
import { withProcessFacts } from '../../terminal/processes.ts'
import type { Pane, Session } from '../../workspace/model.ts'
import { historyFileName, sessionFiles } from './session-files.ts'

/** Each file is written under this name and then renamed, so that a crash never leaves half a file. */
const TEMPORARY_FILE = 'new'

export class SessionWriter {
  /** The panes whose text has changed since it was last written. */
  private readonly changedPanes: Set<Pane>
  /** The files that the last successful write left in the folder. */
  private namesOnDisk: ReadonlySet<string> = new Set()
  private timer: NodeJS.Timeout | undefined
  /** When the timer fires. This and `frozenUntil` are on the clock of `performance.now()`. */
  private nextWriteAt = Infinity
  private frozenUntil = 0
  /** Settles when the writes that have been started are done. Each waits for the one before it. */
  private pendingWrites = Promise.resolve()
  private stopped = false
  /** The message of the last write's failure, until a write succeeds. */
  lastFailure: string | undefined

  constructor(
    private readonly session: Session,
    readonly folder: string,
    private readonly reportFailure: (message: string) => void,
  ) {
    this.changedPanes = new Set(session.panes)
  }

  /**
   * While the writer is frozen, the save on disk is neither changed nor deleted. It is frozen when a pane dies of a
   * signal that suggests a shutdown, so that the save keeps the panes which the shutdown closes.
   */
  get isFrozen(): boolean {
    return performance.now() < this.frozenUntil
  }

  freezeFor(durationMs: number): void {
    this.frozenUntil = performance.now() + durationMs
  }

  unfreeze(): void {
    this.frozenUntil = 0
  }

  noteOutput(pane: Pane): void {
    this.changedPanes.add(pane)
  }

  /** Starts a write in the background after this delay, unless one is already due sooner. */
  writeWithin(delayMs: number): void {
    const writeAt = Math.max(performance.now() + delayMs, this.frozenUntil)
    if (this.nextWriteAt <= writeAt) return
    clearTimeout(this.timer)
    this.nextWriteAt = writeAt
    this.timer = setTimeout(() => this.startWrite(), writeAt - performance.now())
  }

  /** Writes the whole save before it returns. It throws if the save cannot be written. */
  writeNow(): void {
    if (this.isFrozen || this.session.tabs.length === 0) return
    refuseIfHanging(this.folder)
    mkdirSync(this.folder, { recursive: true, mode: PRIVATE_FOLDER_MODE })
    // The second argument lists the panes whose text is written again, which here is all of them.
    const { toWrite, namesToKeep } = sessionFiles(this.session, this.session.panes)
    for (const file of toWrite) {
      writeAtomically(join(this.folder, file.name), file.contents(), { mode: PRIVATE_FILE_MODE })
    }
    for (const name of readdirSync(this.folder)) {
      if (!namesToKeep.has(name)) rmSync(join(this.folder, name), { force: true })
    }
  }

  /** Ends writing in the background. A write that is under way stops before its next change to the folder. */
  stop(): void {
    clearTimeout(this.timer)
    this.stopped = true
  }

  deleteSave(): void {
    this.deleteFolder()
    // A write that is under way may create the folder again.
    void this.pendingWrites.then(() => this.deleteFolder())
  }

  private deleteFolder(): void {
    if (isHanging(this.folder)) return
    try {
      rmSync(this.folder, { recursive: true, force: true })
    } catch {
      // The folder was never written, or it cannot be changed.
    }
  }

  private startWrite(): void {
    this.nextWriteAt = Infinity
    // `writeWithin` puts the write off until the freeze ends.
    if (this.isFrozen) this.writeWithin(0)
    else this.pendingWrites = this.pendingWrites.then(() => this.writeChanges())
  }

  /** Whether the pane has new text, or has no file in this folder yet, as after it has moved from another session. */
  private needsWriting(pane: Pane): boolean {
    return this.changedPanes.has(pane) || !this.namesOnDisk.has(historyFileName(pane) ?? '')
  }

  private async writeChanges(): Promise<void> {
    const { session, folder } = this
    if (this.stopped || session.tabs.length === 0) return
    const panes = session.panes.filter((pane) => this.needsWriting(pane))
    this.changedPanes.clear()
    try {
      await this.writeFiles(panes)
      this.lastFailure = undefined
    } catch (error) {
      for (const pane of panes) this.changedPanes.add(pane)
      const failure = `session ${session.name} cannot be saved in ${folder}: ${causeOf(error)}`
      if (failure !== this.lastFailure && !this.stopped) this.reportFailure(failure)
      this.lastFailure = failure
    }
  }

  /** The writer can be stopped during any `await`, so each change to the folder checks for that first. */
  private async writeFiles(panes: readonly Pane[]): Promise<void> {
    const { folder } = this
    // Check first that the folder answers. On a dead network mount, a write would block one of Node's few threads for
    // good.
    await probePaths([folder])
    refuseIfHanging(folder)
    const shellPids = this.session.panes.flatMap((pane) => pane.content.terminal?.pid ?? [])
    // Outside Linux, finding a shell's directory takes another program. `withProcessFacts` runs that beforehand.
    const files = await withProcessFacts(shellPids, () =>
      this.stopped ? undefined : sessionFiles(this.session, panes),
    )
    if (!files) return
    const { toWrite, namesToKeep } = files
    const temporaryPath = join(folder, TEMPORARY_FILE)
    await mkdir(folder, { recursive: true, mode: PRIVATE_FOLDER_MODE })
    for (const file of toWrite) {
      if (!this.stopped) await writeFile(temporaryPath, file.contents(), { mode: PRIVATE_FILE_MODE, flush: true })
      if (!this.stopped) await rename(temporaryPath, join(folder, file.name))
    }
    for (const name of await readdir(folder)) {
      if (!this.stopped && !namesToKeep.has(name)) await rm(join(folder, name), { force: true })
    }
    this.namesOnDisk = namesToKeep
  }
}
