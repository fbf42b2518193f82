/**
 * The daemon as a whole.
 * It wires its parts together, passes the workspace's events to clients, and decides when to end.
 */
import { join } from 'node:path'
import { causeOf, Failure } from '../base/errors.ts'
import { stateFolder, type Environment } from '../base/xdg.ts'
import { catalog, parseActions } from '../cli/line.ts'
import { Renderer } from '../notebook/render/renderer.ts'
import { buildId } from '../protocol/build.ts'
import { WTX_ARGV } from '../protocol/installation.ts'
import type { Installation } from '../protocol/messages.ts'
import { ensureSettingsFile, settingsFolder } from '../settings/files.ts'
import { SettingsStore } from '../settings/store.ts'
import { CopyMode } from '../ui/copy/copy-mode.ts'
import { SnippetsPane } from '../ui/snippets-pane.ts'
import { CLIPBOARD_TARGET, targetsClipboard } from '../ui/clipboard.ts'
import type { Viewer } from '../ui/viewer.ts'
import { terminalIn } from '../workspace/handover/pane-state.ts'
import type { Pane, Session, Surroundings, Workspace } from '../workspace/model.ts'
import { WorkspaceImpl } from '../workspace/workspace.ts'
import { openNotebooksOnCd } from './auto-open.ts'
import { EventSource } from './events/event-source.ts'
import { Hooks } from './events/hooks.ts'
import { restart } from './handover/restart.ts'
import type { HandoverServices, Lineage } from './handover/services.ts'
import { StandbyKeeper } from './handover/standby-keeper.ts'
import { StartupLoopGuard } from './line/startup-loop-guard.ts'
import { Listener } from './listener.ts'
import { Log } from './log.ts'
import { PaneEnvironment } from './pane-environment.ts'
import { SaveFolders } from './saving/save-folders.ts'
import { Saver } from './saving/saver.ts'
import { Saves } from './saving/saves.ts'
import type { Attachment } from './serving/attachment.ts'
import { Connection } from './serving/connection.ts'

/** How long a new daemon waits for the client that started it. */
const FIRST_CLIENT_TIMEOUT_MS = 15_000
/** How long a daemon that is shutting down gives its panes' programs to end, and its last messages to arrive. */
const SHUTDOWN_GRACE_MS = 2500
/** A program's notification that comes sooner than this after the last one is dropped. */
const MIN_NOTIFICATION_GAP_MS = 200

/** Writes a settings file for a user who has none. */
function tryToCreateSettingsFile(env: Environment): void {
  try {
    ensureSettingsFile(env)
  } catch {
    // In a read-only home the defaults apply.
  }
}

/** Shows a pane in copy mode, with the output of one of its shell's commands selected. */
function showCommandOutput(pane: Pane, commandId: number): Promise<void> {
  // This closes whatever covers the pane, such as an earlier copy mode.
  pane.mode = undefined
  pane.session.revealPane(pane)
  const takesKeys = true
  const towardsOlderRows = -1
  return CopyMode.open(pane, takesKeys).selectCommandText('output', towardsOlderRows, commandId)
}

/** Kills this process after a grace period. Normally it has ended by then, because nothing is left to wait for. */
function endProcessSoon(): void {
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), SHUTDOWN_GRACE_MS).unref()
}

export class Daemon implements HandoverServices {
  readonly catalog = catalog
  readonly parseLine = parseActions
  readonly workspace: Workspace
  /** The saves of earlier daemons, which can be restored. `saver` writes those of the running sessions. */
  readonly saves: Saves
  readonly paneEnvironment: PaneEnvironment
  readonly loopGuard = new StartupLoopGuard()
  readonly log: Log
  readonly listener: Listener
  readonly connections = new Set<Connection>()
  readonly attachments = new Set<Attachment>()
  /** The ids of the sessions that had copy mode or a dialog open when the daemon before this one crashed. */
  readonly sessionsWithLostInput = new Set<number>()
  readonly build = buildId()
  readonly saver: Saver
  /** Looks after the standby, the process that holds the ptys and starts another daemon if this one dies. */
  readonly standby: StandbyKeeper
  readonly events: EventSource
  private readonly hooks: Hooks
  private isRestarting = false
  private idleTimer: NodeJS.Timeout | undefined
  private isShuttingDown = false
  private lastNotificationAt = -Infinity

  constructor(
    readonly socketPath: string,
    env: Environment,
    /** The daemons that have served these panes, through restarts and crashes. */
    readonly lineage: Lineage,
  ) {
    this.log = new Log(join(stateFolder(env), 'daemon.log'))
    this.listener = new Listener(
      socketPath,
      (socket) => new Connection(this, socket),
      this.log,
      () => this.standby.noteSocketChange(),
    )
    this.paneEnvironment = new PaneEnvironment(socketPath, settingsFolder(env))
    tryToCreateSettingsFile(env)

    const saveFolders = new SaveFolders(socketPath, env)
    this.workspace = new WorkspaceImpl(this.createSurroundings(env), saveFolders)
    this.saver = new Saver(this.workspace, saveFolders, (session, message) => this.showError(session, message))
    this.saves = new Saves(this.workspace, saveFolders, this.saver)
    this.standby = new StandbyKeeper(this)
    this.events = new EventSource(this.workspace)
    this.hooks = new Hooks(this, () => this.endIfIdle())

    openNotebooksOnCd(this.workspace)
    this.passEventsToClients()
    this.idleTimer = setTimeout(() => this.endIfIdle(), FIRST_CLIENT_TIMEOUT_MS)
  }

  /** The viewer of every attached client. */
  viewers(): Viewer[] {
    return Array.from(this.attachments, ({ viewer }) => viewer)
  }

  get saveFailures(): string[] {
    return this.saver.failures
  }

  showErrorToAll(message: string): void {
    for (const viewer of this.viewers()) viewer.notify(message, 'error')
  }

  /** Gives the message to show for an error. Anything but a `Failure` is unexpected, and is logged. */
  explainError(activity: string, error: unknown): string {
    if (error instanceof Failure) return error.message
    this.log.fault(activity, error)
    const isSystemError = Boolean((error as NodeJS.ErrnoException | undefined)?.syscall)
    return isSystemError ? causeOf(error) : `internal error in ${activity}: ${causeOf(error)}`
  }

  /** Ends the daemon if it has no session, no connection and no hook to run. */
  endIfIdle(): void {
    clearTimeout(this.idleTimer)
    if (this.workspace.sessions.length > 0 || this.connections.size > 0 || this.hooks.isBusy) return
    // A script may be about to ask for the exit code of a pane that has just closed, so the daemon stays for that.
    const stayMs = this.workspace.exitRecords.keepAliveMs
    if (stayMs > 0) this.idleTimer = setTimeout(() => this.endIfIdle(), stayMs + 1)
    else this.shutDown()
  }

  /**
   * Saves every session, detaches the clients, closes the panes, and lets the process end.
   * It returns a message for each session that could not be saved.
   */
  shutDown(): string[] {
    if (this.isShuttingDown) return []
    this.isShuttingDown = true
    clearTimeout(this.idleTimer)

    this.hooks.stop()
    const saveFailures = this.saver.saveAllAndStop()
    for (const failure of saveFailures) this.log.note(failure)
    this.standby.stop()
    this.listener.close()
    const notice = saveFailures[0] ?? 'the daemon has ended; "wtx restore" brings its sessions back'
    for (const attachment of this.attachments) attachment.detach(notice)
    for (const session of this.workspace.sessions) session.close()
    this.events.stop()
    for (const connection of this.connections) connection.abort()
    this.workspace.store.dispose()
    this.workspace.surroundings.renderer.dispose()

    endProcessSoon()
    return saveFailures
  }

  /** Resolves when the standby knows of every change so far, so that those would survive a crash. */
  protectChanges(): Promise<void> {
    this.standby.flush()
    return this.standby.whenUpToDate()
  }

  /** Hands everything over to a new daemon, run from `installation`. It always rejects, even after a success. */
  async restart(installation: Installation = { argv: WTX_ARGV }): Promise<never> {
    if (this.isRestarting) throw new Failure('the daemon is restarting already')
    this.isRestarting = true
    try {
      await restart(this, installation, {
        isEnding: () => this.isShuttingDown,
        hasHooksToRun: () => this.hooks.hasOtherRuns(),
        handedOver: (passedConnections) => this.retire(passedConnections),
      })
    } finally {
      this.isRestarting = false
    }
    throw new Failure('another daemon has taken over')
  }

  /**
   * Lets go of all that the new daemon has taken at a restart. This process stays as the reaper until the programs that
   * it started have ended, because only their parent can learn their exit codes.
   */
  private retire(passedConnections: ReadonlySet<Connection>): void {
    this.isShuttingDown = true
    clearTimeout(this.idleTimer)
    this.standby.stop()
    this.saver.stop()
    this.hooks.stop()
    this.events.stop()
    this.listener.release()
    // `release` lets go of a program without ending it, and resolves when this process has no more to do for it.
    const childrenEnded = this.workspace.panes.map(async (pane) => terminalIn(pane)?.release())
    for (const connection of this.connections) {
      if (passedConnections.has(connection)) connection.drop()
      else connection.endForRestart()
    }
    for (const session of this.workspace.sessions) session.close()
    this.workspace.pasteBuffer = undefined
    this.workspace.store.dispose()

    process.title = 'wtx reaper'
    for (const signal of ['SIGTERM', 'SIGINT']) process.removeAllListeners(signal)
    void Promise.all(childrenEnded).then(endProcessSoon)
  }

  /** What the workspace needs from the folders that it may not import, such as the daemon's and the UI's. */
  private createSurroundings(env: Environment): Surroundings {
    return {
      store: new SettingsStore(env, catalog),
      renderer: new Renderer(),
      paneEnv: (baseEnv, pane) => {
        // A command line may outlast a shutdown or a restart. A program that it started then would be out of reach.
        if (this.isShuttingDown) throw new Failure('the daemon is ending')
        const { id, settings } = pane.session
        const env = this.paneEnvironment.forPane(baseEnv, pane.id)
        return settings.globals['compatibility.tmux'] ? this.paneEnvironment.posingAsTmux(env, id) : env
      },
      createSnippetsPane: (pane, cwd) => new SnippetsPane(pane, cwd),
      showOutput: showCommandOutput,
    }
  }

  private passEventsToClients(): void {
    this.workspace.store.on('problem', (message) => this.showErrorToAll(message))
    this.workspace
      .on('redraw', (session, outputOnly = false) => this.requestFrames(session, { outputOnly }))
      .on('sessionEnd', (session) => this.onSessionEnd(session))
      .on('bell', (pane) => this.ringBell(pane))
      .on('fault', (pane, error) => this.showError(pane.session, this.explainError('a pane', error)))
      .on('clipboard', (pane, text, targets) => this.copyFromProgram(pane, text, targets))
      .on('notification', (pane, { title, body }) => this.showNotification(pane, title, body))
  }

  private viewersOf(session: Session): Viewer[] {
    return this.viewers().filter((viewer) => viewer.shows(session))
  }

  private requestFrames(session: Session, { outputOnly }: { outputOnly: boolean }): void {
    for (const { viewer, frames } of this.attachments) {
      // An overlay with a preview, such as a switcher, can show a pane of any session.
      if (!viewer.shows(session) && !viewer.overlay?.preview) continue
      if (outputOnly) frames.requestOutputFrame()
      else frames.requestFrame()
    }
  }

  private showError(session: Session, message: string): void {
    for (const viewer of this.viewersOf(session)) viewer.notify(message, 'error')
  }

  private ringBell(pane: Pane): void {
    for (const viewer of this.viewersOf(pane.session)) viewer.ringBell(pane)
  }

  /** Puts what a pane's program has copied in wtx's paste buffer, and on the clipboard of each client that shows it. */
  private copyFromProgram(pane: Pane, text: string, targets = CLIPBOARD_TARGET): void {
    if (targetsClipboard(targets)) this.workspace.pasteBuffer = text
    for (const viewer of this.viewersOf(pane.session)) viewer.putOnClipboards(text, targets)
  }

  /** Shows a program's notification inside wtx, and passes it on to the host terminal. */
  private showNotification(pane: Pane, title: string, body: string): void {
    if (performance.now() - this.lastNotificationAt < MIN_NOTIFICATION_GAP_MS) return
    this.lastNotificationAt = performance.now()
    for (const viewer of this.viewersOf(pane.session)) {
      viewer.notify(`${title || pane.content.title}: ${body}`)
      viewer.ports.send(viewer.ports.host.notificationSequence(title, body))
    }
  }

  private onSessionEnd(session: Session): void {
    for (const attachment of this.attachments) {
      const { viewer } = attachment
      if (viewer.dropdown?.session === session) {
        viewer.setDropdown(undefined)
      } else if (viewer.session === session) {
        // An action that moved the last pane to another session is about to switch this client there, so wait for it.
        queueMicrotask(() => {
          if (viewer.session === session) attachment.detach(`session ${session.name} has ended`)
        })
      }
    }
    queueMicrotask(() => this.endIfIdle())
  }
}
