import { ActionContext, type Caller } from '../actions/context.ts'
import { COMMAND_NAMES, parseActions } from '../cli/line.ts'
import { InputDecoder, type HostEvent } from '../input/decoder.ts'
import type { Hello, HostFacts } from '../protocol/messages.ts'
import { answersRoundTrip, Host } from '../render/host.ts'
import type { Command } from '../settings/action-catalog.ts'
import { clamp, type Size } from '../text/geometry.ts'
import { Viewer } from '../ui/viewer.ts'
import { LARGEST_SIDE } from '../cli/window-options.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import type { Link } from './connection.ts'
import type { Daemon } from './daemon.ts'
import { Outlet } from './outlet.ts'
import { Painter } from './painter.ts'

/** Bells, copies and notifications for a client that has stopped reading are dropped beyond this. */
const LARGEST_BACKLOG = 4 * 2 ** 20

/** A pty that nobody has sized says 0 by 0. */
export const sizeOf = ({ cols, rows }: Size): Size => ({
  cols: clamp(Math.floor(cols) || 80, 1, LARGEST_SIDE),
  rows: clamp(Math.floor(rows) || 24, 1, LARGEST_SIDE),
})

let lastId = 0

/** A client that shows a session: its bytes become events for its viewer, and the viewer's frames become its bytes. */
export class Attachment {
  readonly id = ++lastId
  readonly viewer: Viewer
  readonly painter: Painter
  private readonly host: Host
  private readonly decoder = new InputDecoder()
  private readonly gone = new AbortController()
  private readonly sizeBefore: Size
  private events: HostEvent[] = []
  private waiting: NodeJS.Immediate | undefined
  private expiry: NodeJS.Timeout | undefined

  constructor(
    private readonly daemon: Daemon,
    private readonly link: Link,
    private readonly hello: Hello & { terminal: HostFacts },
    session: Session,
  ) {
    const { catalog } = daemon
    this.host = new Host(hello.terminal.env)
    this.sizeBefore = session.size
    const outlet = new Outlet(link, hello.terminal)
    this.painter = new Painter(
      outlet,
      this.host,
      () => this.viewer,
      (error) => this.drawingFailed(error),
    )
    this.viewer = new Viewer(
      {
        catalog,
        host: this.host,
        origin: { cwd: hello.cwd, env: hello.env, remote: !!hello.remote },
        lines: {
          names: COMMAND_NAMES,
          preview: (text) => parseActions(text).map((command) => catalog.preview(command, this.contextAt())),
        },
        run: (command, pane) => this.run(command, pane),
        fail: (error) => this.viewer.notify(daemon.explain('an action', error), 'error'),
        redraw: () => this.painter.request(),
        switched: () => this.announce(),
        send: (sequence) => {
          if (link.backlog < LARGEST_BACKLOG) outlet.send(sequence)
        },
        detach: (reason) => this.detach(reason),
      },
      session,
      sizeOf(hello.terminal),
    )
    daemon.attachments.add(this)
    this.announce()
    this.painter.ask(this.host.queries)
    this.viewer.use()
    const dropdown = daemon.workspace.sessions.find(({ id }) => id === hello.resume?.dropdown)
    if (dropdown && dropdown !== session) this.viewer.setDropdown(dropdown)
  }

  input(bytes: Buffer): void {
    clearTimeout(this.expiry)
    this.take(this.decoder.push(bytes))
    const { patience } = this.decoder
    // If the daemon was busy, the rest may have come meanwhile, and is read before the timer's word is taken.
    const expire = (timer: NodeJS.Timeout): void => {
      setImmediate(() => this.expiry === timer && this.take(this.decoder.expire()))
    }
    const timer: NodeJS.Timeout | undefined = (this.expiry =
      patience === undefined ? undefined : setTimeout(() => expire(timer!), patience))
  }

  resize(size: Size): void {
    if (this.gone.signal.aborted) return
    this.viewer.size = sizeOf(size)
    this.viewer.use()
    this.painter.repaint()
  }

  detach(notice: string, code = 0): void {
    if (this.gone.signal.aborted) return
    this.leave()
    this.painter.stop(() => {
      this.link.send({ type: 'exit', code, notice })
      this.link.end()
    })
  }

  /** The link has closed. */
  dispose(): void {
    this.leave()
    this.painter.stop()
    clearTimeout(this.expiry)
    clearImmediate(this.waiting)
  }

  private leave(): void {
    if (this.gone.signal.aborted) return
    this.gone.abort()
    this.daemon.attachments.delete(this)
    this.viewer.dispose()
    // Its agent is about to go with its login.
    for (const { hello } of this.daemon.attachments) this.daemon.environment.followAgent(hello.env)
  }

  private announce(): void {
    this.link.send({
      type: 'attach',
      resume: {
        daemon: process.pid,
        session: this.viewer.session.id,
        dropdown: this.viewer.dropdown?.session.id,
        client: this.id,
      },
    })
    this.painter.request()
  }

  private take(events: readonly HostEvent[]): void {
    this.events = this.events.length > 0 ? this.events.concat(events) : [...events]
    if (!this.waiting) this.drain()
  }

  private readonly drain = (): void => {
    const { events } = this
    this.waiting = undefined
    let at = 0
    // What wtx took itself may act a moment later, as a choice in a menu does. The next key waits for that.
    while (at < events.length && !this.waiting)
      if (this.handle(events[at++]!) && at < events.length) this.waiting = setImmediate(this.drain)
    this.events = events.slice(at)
  }

  private handle(event: HostEvent): boolean {
    try {
      if (event.type === 'reply') this.learn(event.sequence)
      else if (this.gone.signal.aborted) return false
      else if (event.type === 'refused') this.viewer.notify(event.reason, 'error')
      else {
        this.painter.userActed()
        return this.viewer.input(event)
      }
    } catch (error) {
      this.viewer.ports.fail(error)
    }
    return false
  }

  private learn(reply: string): void {
    const { host, viewer, painter } = this
    if (answersRoundTrip(reply)) return painter.hostAnswered()
    if (this.gone.signal.aborted) return
    const { depth } = host
    const queries = host.learn(reply)
    if (queries) painter.ask(queries)
    if (host.depth !== depth) painter.repaint()
    viewer.refresh()
    if (!host.enclosing.includes(viewer.session.token)) return
    const { session } = viewer
    this.detach(`session ${session.name} cannot be shown inside itself`, 1)
    if (session.clients.length > 0) return
    session.size = this.sizeBefore
    session.rearrange()
  }

  /** `title` is for the box that shows what the action prints. */
  private contextAt(pane?: Pane, title = (): string => ''): ActionContext {
    const { viewer, daemon, hello } = this
    const print = (text: string): void => viewer.show(title(), text)
    const caller: Caller = { viewer, user: viewer, cwd: hello.cwd, env: hello.env, signal: this.gone.signal, print }
    const context = new ActionContext(daemon, caller, pane?.session ?? viewer.active)
    context.reached = pane ?? viewer.active.activeTab?.focused
    return context
  }

  private run(command: Command, pane?: Pane): boolean {
    const { viewer, daemon } = this
    if (this.gone.signal.aborted) return true
    const context = this.contextAt(pane, () => daemon.catalog.title(command))
    if (!daemon.catalog.applies(command, context)) return false
    daemon.catalog.run(command, context).catch(viewer.ports.fail)
    return true
  }

  /** A second failure in a row would only repeat itself for ever. */
  private drawingFailed(error: unknown): void {
    const message = this.daemon.explain('drawing', error)
    if (!this.viewer.overlay) return this.detach(message, 1)
    this.viewer.overlay.dismiss()
    this.viewer.notify(message, 'error')
  }
}
