import { join } from 'node:path'
import type { Services } from '../actions/context.ts'
import { causeOf, Failure } from '../base/errors.ts'
import { stateFolder, type Environment } from '../base/xdg.ts'
import { catalog, parseActions } from '../cli/line.ts'
import { Renderer } from '../notebook/render/renderer.ts'
import { bundleFolder } from '../protocol/installation.ts'
import { ensureSettingsFile, settingsFolder } from '../settings/files.ts'
import { SettingsStore } from '../settings/store.ts'
import { CopyMode } from '../ui/copy-mode.ts'
import { SnippetsPane } from '../ui/snippets-pane.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Session } from '../workspace/session.ts'
import { Workspace } from '../workspace/workspace.ts'
import type { Attachment } from './attachment.ts'
import { openNotebooksOnCd } from './auto-open.ts'
import { Connection } from './connection.ts'
import { Listener } from './listener.ts'
import { Log } from './log.ts'
import { PaneEnvironment } from './pane-environment.ts'
import { Saves } from './saves.ts'

/** How long a new daemon waits for the client that started it. */
const FIRST_CLIENT_MS = 15_000
/** Time for closed panes' programs to end, and for the last words to reach the clients. */
const LAST_MS = 2500
const NOTIFICATION_GAP_MS = 200

/** Wires the rest together, and decides when to end. */
export class Daemon implements Services {
  readonly catalog = catalog
  readonly parseLine = parseActions
  readonly workspace: Workspace
  readonly saves: Saves
  readonly environment: PaneEnvironment
  readonly log: Log
  readonly listener: Listener
  readonly connections = new Set<Connection>()
  readonly attachments = new Set<Attachment>()
  private idle: NodeJS.Timeout | undefined
  private ending = false
  private lastNotification = -Infinity

  constructor(socket: string, env: Environment) {
    this.log = new Log(join(stateFolder(env), 'daemon.log'))
    this.listener = new Listener(socket, (client) => new Connection(this, client), this.log)
    this.environment = new PaneEnvironment(socket, settingsFolder(env))
    try {
      ensureSettingsFile(env)
    } catch {
      // In a read-only home the defaults apply.
    }
    const store = new SettingsStore(env, catalog)
    const workspace = (this.workspace = new Workspace({
      store,
      renderer: new Renderer(join(bundleFolder(), 'renderer.cjs')),
      paneEnv: (own, pane) => this.environment.of(own, pane.id),
      snippets: (pane, cwd) => new SnippetsPane(pane, cwd),
      showOutput(pane, mark) {
        pane.mode = undefined
        pane.session.reveal(pane)
        return CopyMode.open(pane, true).selectMarked('output', -1, mark)
      },
    }))
    this.saves = new Saves(workspace, socket, env, (session, message) => this.tell(session, message))
    openNotebooksOnCd(workspace)

    store.on('problem', (message) => this.viewers().forEach((viewer) => viewer.notify(message, 'error')))
    workspace
      .on('redraw', (session, output) =>
        this.attachments.forEach(
          ({ viewer, painter }) => (viewer.shows(session) || viewer.overlay?.preview) && painter.request(output),
        ),
      )
      .on('sessionEnd', (session) => this.sessionEnded(session))
      .on('bell', (pane) => this.viewersOf(pane.session).forEach((viewer) => viewer.ring(pane)))
      .on('fault', (pane, error) => this.tell(pane.session, this.explain('a pane', error)))
      .on('clipboard', (pane, text) => {
        workspace.buffer = text
        for (const viewer of this.viewersOf(pane.session)) viewer.offer(text)
      })
      .on('notification', (pane, { title, body }) => {
        if (performance.now() - this.lastNotification < NOTIFICATION_GAP_MS) return
        this.lastNotification = performance.now()
        for (const viewer of this.viewersOf(pane.session)) {
          viewer.notify(`${title || pane.content.title}: ${body}`)
          viewer.ports.send(viewer.ports.host.notify(title, body))
        }
      })
    this.idle = setTimeout(() => this.endIfIdle(), FIRST_CLIENT_MS)
  }

  viewers(): Viewer[] {
    return Array.from(this.attachments, ({ viewer }) => viewer)
  }

  /** What to tell the user of an error. One that is no `Failure` is wtx's own fault, and is logged. */
  explain(during: string, error: unknown): string {
    if (error instanceof Failure) return error.message
    this.log.fault(during, error)
    return (error as NodeJS.ErrnoException | undefined)?.syscall
      ? causeOf(error)
      : `internal error in ${during}: ${causeOf(error)}`
  }

  endIfIdle(): void {
    clearTimeout(this.idle)
    if (this.workspace.sessions.length > 0 || this.connections.size > 0) return
    const { owedFor } = this.workspace.exits
    if (owedFor > 0) this.idle = setTimeout(() => this.endIfIdle(), owedFor + 1)
    else this.shutDown()
  }

  shutDown(): void {
    if (this.ending) return
    this.ending = true
    clearTimeout(this.idle)
    const failures = this.saves.saver.finish()
    for (const failure of failures) this.log.note(failure)
    this.listener.close()
    for (const attachment of this.attachments)
      attachment.detach(failures[0] ?? 'the daemon has ended; "wtx restore" brings its sessions back')
    for (const session of this.workspace.sessions) session.close()
    for (const connection of this.connections) connection.abort()
    this.workspace.store.dispose()
    // With nothing left to wait for, the process ends by itself sooner.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), LAST_MS).unref()
  }

  private viewersOf(session: Session): Viewer[] {
    return this.viewers().filter((viewer) => viewer.shows(session))
  }

  private tell(session: Session, message: string): void {
    for (const viewer of this.viewersOf(session)) viewer.notify(message, 'error')
  }

  private sessionEnded(session: Session): void {
    for (const attachment of this.attachments) {
      const { viewer } = attachment
      if (viewer.dropdown?.session === session) viewer.setDropdown(undefined)
      // An action that moved the session's last pane away is about to take its client along.
      else if (viewer.session === session)
        queueMicrotask(() => viewer.session === session && attachment.detach(`session ${session.name} has ended`))
    }
    queueMicrotask(() => this.endIfIdle())
  }
}
