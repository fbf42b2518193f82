/** Decides when running sessions are saved, and when a save is deleted. A `SessionWriter` does the writing for each. */
import { constants } from 'node:os'
import { causeOf } from '../../base/errors.ts'
import type { Pane, Session, Workspace } from '../../workspace/model.ts'
import type { SaveFolders } from './save-folders.ts'
import { SessionWriter } from './session-writer.ts'

/** How soon a change of layout, directory, command or notebook result is saved. */
const LAYOUT_DELAY_MS = 500
/** How soon a pane's new output is saved. */
const OUTPUT_DELAY_MS = 10_000

/**
 * When the machine shuts down, these signals end the panes one by one. Saving that would lose the session, so after
 * one of them the writer is frozen: the save stays as it was for a while.
 */
const SHUTDOWN_SIGNALS = [constants.signals.SIGHUP, constants.signals.SIGTERM, constants.signals.SIGKILL]
const SHUTDOWN_FREEZE_MS = 5000

export class Saver {
  private readonly writers = new Map<Session, SessionWriter>()
  private stopped = false

  constructor(
    private readonly workspace: Workspace,
    private readonly folders: SaveFolders,
    private readonly reportFailure: (session: Session, message: string) => void,
  ) {
    workspace
      .on('layout', (session) => this.saveSoon(session))
      .on('state', (session) => this.saveSoon(session))
      .on('cwd', (pane) => this.saveSoon(pane.session))
      .on('command', (pane) => this.saveSoon(pane.session))
      .on('output', (pane) => this.onOutput(pane))
      .on('paneClose', (pane, signal) => this.onPaneClose(pane, signal))
      .on('sessionEnd', (session) => this.onSessionEnd(session))
  }

  /** A message for each session whose last save failed. */
  get failures(): string[] {
    return [...this.writers.values()].flatMap((writer) => writer.lastFailure ?? [])
  }

  /** Returns the folder on disk that the session is saved in, once it has one. */
  folderOf(session: Session): string | undefined {
    return this.writers.get(session)?.folder
  }

  /** Saves nothing more, because another daemon has taken the sessions over. */
  stop(): void {
    this.stopped = true
    for (const writer of this.writers.values()) writer.stop()
    this.writers.clear()
  }

  /** Saves the session in this folder from now on. A restored session goes on in the folder that it came from. */
  saveIn(session: Session, folder: string): void {
    this.removeWriter(session)
    const writer = new SessionWriter(session, folder, (message) => this.reportFailure(session, message))
    this.writers.set(session, writer)
    // A folder that is held is not offered for restoring, since its session is running.
    this.folders.hold(folder)
    this.saveSoon(session)
  }

  /**
   * Saves every session now, and nothing afterwards, so that the sessions stay saved when the daemon closes them.
   * It returns a message for each one that could not be saved.
   */
  saveAllAndStop(): string[] {
    this.stopped = true
    const failures: string[] = []
    for (const [session, writer] of this.writers) {
      writer.stop()
      try {
        writer.writeNow()
      } catch (error) {
        failures.push(`session ${session.name} was not saved: ${causeOf(error)}`)
      }
    }
    return failures
  }

  /** The writer of a running session, which is created when it is first needed. */
  private writerFor(session: Session): SessionWriter | undefined {
    if (this.stopped) return undefined
    if (!this.writers.has(session) && this.workspace.sessions.includes(session)) {
      this.saveIn(session, this.folders.newFolderFor(session))
    }
    return this.writers.get(session)
  }

  private removeWriter(session: Session): void {
    const writer = this.writers.get(session)
    if (!writer) return
    writer.stop()
    this.writers.delete(session)
    this.folders.release(writer.folder)
  }

  private saveSoon(session: Session): void {
    this.writerFor(session)?.writeWithin(LAYOUT_DELAY_MS)
  }

  private onOutput(pane: Pane): void {
    const writer = this.writerFor(pane.session)
    writer?.noteOutput(pane)
    writer?.writeWithin(OUTPUT_DELAY_MS)
  }

  private onPaneClose(pane: Pane, signal: number | undefined): void {
    const writer = this.writers.get(pane.session)
    if (signal !== undefined && SHUTDOWN_SIGNALS.includes(signal)) writer?.freezeFor(SHUTDOWN_FREEZE_MS)
    else writer?.unfreeze()
  }

  /** Deletes the save of a session that the user ended. If a shutdown ended it, its writer is frozen, and it stays. */
  private onSessionEnd(session: Session): void {
    const writer = this.writers.get(session)
    if (!writer || this.stopped) return
    this.removeWriter(session)
    if (!writer.isFrozen) writer.deleteSave()
  }
}
