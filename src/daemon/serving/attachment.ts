/** A client that shows a session. Its input becomes events for its `Viewer`, and the viewer's frames go back to it. */
import { ActionContext, type Caller } from '../../actions/context.ts'
import { COMMAND_NAMES, DIRECT_TMUX_NAMES } from '../../cli/command-table.ts'
import { parseActions } from '../../cli/line.ts'
import { usableSize } from '../../cli/window-options.ts'
import type { HostEvent } from '../../input/decoder.ts'
import type { Hello, HostFacts, LinkToClient, Resume } from '../../protocol/messages.ts'
import { answersRoundTrip, Host } from '../../render/host.ts'
import type { HostCursor } from '../../render/host-cursor.ts'
import type { Command } from '../../settings/action-catalog.ts'
import type { Size } from '../../text/geometry.ts'
import { importHintOnce } from '../../tmux/config-files.ts'
import { keyboardHold } from '../../ui/overlays/keyboard-hold.ts'
import type { ViewerPorts } from '../../ui/ports.ts'
import { Viewer } from '../../ui/viewer.ts'
import type { Pane, Session } from '../../workspace/model.ts'
import type { NumberGuard } from '../../workspace/renumbering.ts'
import { ClientWriter } from './client-writer.ts'
import { FrameDrawer } from './frame-drawer.ts'
import { FrameScheduler } from './frame-scheduler.ts'
import { InputQueue } from './input-queue.ts'
import type { ServingServices } from './services.ts'

/** When a client that has stopped reading has this much waiting, it gets no more bells, copies or notifications. */
const MAX_BACKLOG_BYTES = 4 * 2 ** 20

/** The daemon, with the set of its attached clients. Each attachment adds and removes itself. */
export interface AttachmentServices extends ServingServices {
  readonly attachments: Set<Attachment>
  /** The ids of the sessions that had copy mode or a dialog open when the daemon before this one crashed. */
  readonly sessionsWithLostInput: Set<number>
  /** The process that recovers from a crash. It must hear when copy mode or a dialog may have opened or closed. */
  readonly standby: { noteViewChange(): void }
}

const LOST_INPUT_NOTICE = 'The daemon crashed, and that closed the copy mode, question or dialog that was open.'

let lastAttachmentId = 0

export class Attachment {
  readonly id: number
  readonly viewer: Viewer
  readonly frames: FrameScheduler
  private readonly host: Host
  private readonly hostCursor: HostCursor
  private readonly writer: ClientWriter
  private readonly inputQueue = new InputQueue((event) => this.handleEvent(event))
  /** This is aborted when the client leaves, which cancels the actions that it started. */
  private readonly lifetime = new AbortController()
  /** The session gets this size back if the client turns out to run inside it. */
  private readonly sessionSizeBeforeAttach: Size

  constructor(
    private readonly daemon: AttachmentServices,
    private readonly link: LinkToClient,
    private readonly hello: Hello & { terminal: HostFacts },
    session: Session,
  ) {
    lastAttachmentId++
    this.id = lastAttachmentId
    this.sessionSizeBeforeAttach = session.size
    this.host = new Host(hello.terminal.env)
    this.writer = new ClientWriter(link, hello.terminal)
    const drawer = new FrameDrawer(
      this.host,
      () => this.viewer,
      () => this.frames.requestOutputFrame(),
      (sequence) => link.send({ type: 'cursorUndo', sequence }),
    )
    this.hostCursor = drawer.hostCursor
    this.frames = new FrameScheduler(this.writer, drawer, (error) => this.recoverFromDrawError(error))
    this.viewer = new Viewer(this.createViewerPorts(), session, usableSize(hello.terminal))

    daemon.attachments.add(this)
    this.announceSession()
    // Tell the client that the cursor's style has not been changed yet, so it has nothing to undo.
    link.send({ type: 'cursorUndo', sequence: '' })
    this.frames.queryHost(this.hostCursor.queries + this.host.queries)
    void this.mentionTmuxImport()

    // A client that reconnects also gets back its drop-down session, the one that it showed on top of its own.
    const dropdown = daemon.workspace.sessions.find(({ id }) => id === hello.resume?.dropdown)
    // `markAsUsed` makes the session the current one. `rejoin` does not, since a reconnect is not the user's doing.
    if (hello.resume) this.viewer.rejoin(dropdown === session ? undefined : dropdown)
    else this.viewer.markAsUsed()
    if (hello.resume) this.holdKeysIfInputWasLost(hello.resume)
  }

  receiveInput(bytes: Buffer): void {
    this.inputQueue.push(bytes)
  }

  resize(size: Size): void {
    if (this.hasLeft) return
    const oldSize = this.viewer.size
    const newSize = usableSize(size)
    this.viewer.size = newSize
    // The relay of an ssh client repeats the size when it reconnects, so only a new size shows that the user is there.
    if (newSize.cols !== oldSize.cols || newSize.rows !== oldSize.rows) this.viewer.markAsUsed()
    // A resize may come from a change of font, so ask again for the size of a cell in pixels.
    if (this.host.cellSize) this.frames.queryHost(this.host.graphics.sizeQueries)
    this.frames.requestFullFrame()
  }

  /** Has the client restore its terminal, print the notice and exit. */
  detach(notice: string, exitCode = 0): void {
    if (this.hasLeft) return
    this.leave()
    this.frames.stop(() => {
      this.link.send({ type: 'exit', code: exitCode, notice })
      this.link.end()
    })
  }

  /** Releases everything, once the link has closed. */
  dispose(): void {
    this.leave()
    this.frames.stop()
    this.inputQueue.dispose()
  }

  get isReceivingInput(): boolean {
    return this.inputQueue.isBusy
  }

  get hasLeft(): boolean {
    return this.lifetime.signal.aborted
  }

  /** The ids that the client sends when it reconnects, to get back the sessions that it shows now. */
  get resume(): Resume {
    const { session, dropdown } = this.viewer
    return { daemon: process.pid, session: session.id, dropdown: dropdown?.session.id, client: this.id }
  }

  /** If a crash has closed copy mode or a dialog, opens a notice that keeps the keys meant for it from the pane. */
  private holdKeysIfInputWasLost({ daemon, session, dropdown = session }: Resume): void {
    const { sessionsWithLostInput } = this.daemon
    const wasLost = sessionsWithLostInput.has(session) || sessionsWithLostInput.has(dropdown)
    if (daemon === process.pid || !wasLost) return
    void this.viewer.openOverlay<void>((close) => keyboardHold(LOST_INPUT_NOTICE, close))
  }

  private createViewerPorts(): ViewerPorts {
    const { daemon, hello } = this
    const { catalog } = daemon
    return {
      catalog,
      host: this.host,
      origin: { cwd: hello.cwd, env: hello.env, remote: Boolean(hello.remote) },
      commandLines: {
        names: [...COMMAND_NAMES, ...DIRECT_TMUX_NAMES],
        preview: (text) => parseActions(text).map((command) => catalog.preview(command, this.createContext(command))),
      },
      run: (command, pane, guardNumber) => this.runAction(command, pane, guardNumber),
      reportError: (error) => this.showError(error),
      redraw: () => {
        this.frames.requestFrame()
        daemon.standby.noteViewChange()
      },
      repaint: () => this.frames.requestFullFrame(),
      sessionSwitched: () => this.announceSession(),
      send: (sequence) => {
        if (this.link.backlog < MAX_BACKLOG_BYTES) this.writer.send(sequence)
      },
      detach: (reason) => this.detach(reason),
    }
  }

  private async mentionTmuxImport(): Promise<void> {
    const hint = await importHintOnce(this.daemon.workspace.store.env)
    if (hint && !this.hasLeft) this.viewer.notify(hint)
  }

  private leave(): void {
    if (this.hasLeft) return
    this.lifetime.abort()
    this.daemon.attachments.delete(this)
    this.viewer.dispose()
    // This client's ssh-agent socket dies with its login, so point SSH_AUTH_SOCK at a remaining client's.
    for (const { hello } of this.daemon.attachments) this.daemon.paneEnvironment.followSshAgent(hello.env)
  }

  /** Tells the client what it now shows, so that it can ask for the same again after a lost link. */
  private announceSession(): void {
    this.link.send({ type: 'attach', resume: this.resume })
    this.frames.requestFrame()
  }

  /** Returns true if wtx itself used the event, and did not pass it to a pane's program. */
  private handleEvent(event: HostEvent): boolean {
    try {
      if (event.type === 'reply') {
        this.handleHostReply(event.sequence)
        return false
      }
      if (this.hasLeft) return false
      if (event.type === 'refused') {
        this.viewer.notify(event.reason, 'error')
        return false
      }
      if (event.type === 'key' || event.type === 'paste') this.noteTyping()
      this.frames.expectEcho()
      return this.viewer.input(event)
    } catch (error) {
      this.showError(error)
      return false
    }
  }

  /**
   * Tells `loopGuard`, which stops panes from opening panes without end, that the user has typed. Every pane of the
   * shown tab counts, since a key can reach any of them through a broadcast or a notebook.
   */
  private noteTyping(): void {
    const tab = this.viewer.activeSession.activeTab
    if (tab) this.daemon.loopGuard.noteTyping(tab.panesByLastFocus)
  }

  /** Takes in the host terminal's answer to a query: an acknowledgement, or a fact about what it can do. */
  private handleHostReply(reply: string): void {
    const { host, viewer, frames } = this
    if (answersRoundTrip(reply)) {
      // The host terminal answers in order, so no earlier query's reply is still to be waited for.
      viewer.hostReplyDeadline = 0
      if (host.graphics.recordDeviceAttributes(reply)) frames.requestFrame()
      return frames.noteHostAck()
    }
    if (this.hasLeft) return

    const { depth, styledUnderlines } = host
    this.hostCursor.recordReply(reply)
    const furtherQueries = host.recordReply(reply) ?? host.graphics.recordReply(reply, viewer.size)
    if (furtherQueries) frames.queryHost(furtherQueries)
    if (host.depth !== depth || host.styledUnderlines !== styledUnderlines) frames.requestFullFrame()
    viewer.hostChanged()

    const hostIsInsideSession = host.enclosingSessions.includes(viewer.session.token)
    if (hostIsInsideSession) this.refuseNestedSession()
  }

  /** Detaches a client that runs inside the very session that it shows, and undoes the resize that it caused. */
  private refuseNestedSession(): void {
    const { session } = this.viewer
    this.detach(`session ${session.name} cannot be shown inside itself`, 1)
    if (session.clients.length > 0) return
    session.size = this.sessionSizeBeforeAttach
    session.rearrange()
  }

  /** The context in which this client runs a command, at `pane` or else at the focused one. */
  private createContext(command: Command, pane?: Pane): ActionContext {
    const { viewer, daemon, hello } = this
    const caller: Caller = {
      viewer,
      user: viewer,
      installation: hello.installation,
      cwd: hello.cwd,
      env: hello.env,
      signal: this.lifetime.signal,
      // What the action prints is shown in a box, under the command's title.
      print: (text) => viewer.show(daemon.catalog.title(command), text),
    }
    const context = new ActionContext(daemon, caller, pane?.session ?? viewer.activeSession)
    context.currentPane = pane ?? viewer.activeSession.activeTab?.focusedPane
    context.askedPane = pane
    return context
  }

  /** Starts an action. It returns false if the action does not apply now, so that its key goes to the program. */
  private runAction(command: Command, pane?: Pane, guardNumber?: NumberGuard): boolean {
    if (this.hasLeft) return true
    const { catalog } = this.daemon
    const context = this.createContext(command, pane)
    context.guardNumber = guardNumber
    if (!catalog.applies(command, context)) return false
    catalog.run(command, context).catch((error: unknown) => this.showError(error))
    return true
  }

  private showError(error: unknown): void {
    this.viewer.notify(this.daemon.explainError('an action', error), 'error')
  }

  /** Closes the overlay, the likely cause. With none open, the next frame would fail too, so it detaches the client. */
  private recoverFromDrawError(error: unknown): void {
    const message = this.daemon.explainError('drawing', error)
    if (!this.viewer.overlay) return this.detach(message, 1)
    this.viewer.overlay.dismiss()
    this.viewer.notify(message, 'error')
  }
}
