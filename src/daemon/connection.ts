import type { Socket } from 'node:net'
import { Failure } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { Channel } from '../protocol/channel.ts'
import { VERSION } from '../protocol/installation.ts'
import {
  PROTOCOL_VERSION,
  type ClientMessage,
  type DaemonMessage,
  type Hello,
  type Resume,
} from '../protocol/messages.ts'
import { visible } from '../text/visible.ts'
import { Attachment } from './attachment.ts'
import type { Daemon } from './daemon.ts'
import { LineRun, type Outcome } from './line-run.ts'

export type Link = Channel<ClientMessage, DaemonMessage>

const HELLO_MS = 10_000
/** A client over SSH says something every two seconds. One that has been silent for this long has gone. */
const SILENCE_MS = 60_000
const PRINT_CHUNK = 2 ** 20

const isText = (value: unknown): boolean => typeof value === 'string' && !value.includes('\0')
const isTextMap = (value: unknown): boolean => isObject(value) && Object.values(value).every(isText)

function isWellFormed({ argv, env, cwd = '', file = '', terminal }: Hello): boolean {
  const sized =
    terminal === undefined ||
    (Number.isFinite(terminal.cols) && Number.isFinite(terminal.rows) && isTextMap(terminal.env))
  return Array.isArray(argv) && argv.every(isText) && isTextMap(env) && isText(cwd) && isText(file) && sized
}

/** One client, from its hello to its end. Whatever it does wrong closes this connection alone. */
export class Connection {
  private readonly link: Link
  private readonly gone = new AbortController()
  private attachment: Attachment | undefined
  private greeted = false
  private deadline: NodeJS.Timeout | undefined

  constructor(
    private readonly daemon: Daemon,
    socket: Socket,
  ) {
    this.link = new Channel(socket, socket, {
      message: (message) => this.receive(message),
      bytes: (bytes) => {
        if (!this.greeted) throw new Error('input came before hello')
        this.attachment?.input(bytes)
      },
      closed: (fault) => this.closed(fault),
    })
    this.deadline = setTimeout(() => this.link.close(), HELLO_MS)
    daemon.connections.add(this)
  }

  /** The daemon is about to end. */
  abort(): void {
    this.gone.abort()
    if (!this.greeted) this.link.close()
  }

  private receive(message: ClientMessage): void {
    if (!this.greeted) return this.greet(message)
    this.deadline?.refresh()
    if (message.type === 'resize') this.attachment?.resize(message)
    else if (message.type === 'synced') this.attachment?.painter.clientSynced()
    else if (message.type === 'ping') this.link.send({ type: 'pong' })
  }

  private greet(hello: ClientMessage): void {
    if (hello.type !== 'hello') throw new Error('the first message was not hello')
    this.greeted = true
    clearTimeout(this.deadline)
    this.deadline = hello.remote ? setTimeout(() => this.link.close(), SILENCE_MS) : undefined
    if (hello.protocol !== PROTOCOL_VERSION) {
      const remedy = `Your panes are still running: use wtx ${VERSION} to reach them, or end the daemon (kill ${process.pid}) and run "wtx restore"`
      return this.fail(
        new Failure(
          `this is wtx ${String(hello.version)} (protocol ${String(hello.protocol)}), but the daemon is wtx ${VERSION} (protocol ${PROTOCOL_VERSION}). ${remedy}`,
        ),
      )
    }
    if (!isWellFormed(hello)) throw new Error('malformed hello')
    this.link.send({ type: 'accepted', version: VERSION, pid: process.pid })
    this.serve(hello).catch((error: unknown) => this.fail(error))
  }

  private async serve(hello: Hello): Promise<void> {
    const { daemon, link } = this
    const write =
      (type: 'stdout' | 'stderr') =>
      (text: string): void => {
        for (let at = 0; at < text.length;) {
          const end = text.indexOf('\n', at + PRINT_CHUNK) + 1 || text.length
          link.send({ type, text: text.slice(at, (at = Math.min(end, at + 2 * PRINT_CHUNK))) })
        }
      }
    daemon.workspace.store.refresh()
    const { code, attach } = hello.resume
      ? this.resume(hello.resume)
      : await new LineRun(daemon, hello, {
          print: write('stdout'),
          printError: write('stderr'),
          signal: this.gone.signal,
        }).run()
    if (!attach || !hello.terminal || this.gone.signal.aborted) return this.finish(code)
    daemon.environment.followAgent(hello.env)
    this.attachment = new Attachment(daemon, link, { ...hello, terminal: hello.terminal }, attach.session)
    if (attach.requests) this.attachment.viewer.ports.send(attach.requests)
    for (const notice of attach.notices)
      this.attachment.viewer.notify(notice, notice.includes('saved session') ? 'info' : 'error')
  }

  private resume({ daemon: pid, session: id, client }: Resume): Outcome {
    const session = pid === process.pid ? this.daemon.workspace.sessions.find((each) => each.id === id) : undefined
    if (!session) throw new Failure('the session ended while the link was down')
    for (const old of this.daemon.attachments) if (old.id === client) old.detach('attached again')
    return { code: 0, attach: { session, requests: '', notices: [] } }
  }

  private fail(error: unknown): void {
    this.link.send({ type: 'stderr', text: `wtx: ${visible(this.daemon.explain('a command line', error))}\n` })
    this.finish(error instanceof Failure ? error.exitCode : 1)
  }

  private finish(code: number): void {
    // If this leaves the daemon with nothing to do, its socket is gone before the client hears that the line is done.
    this.daemon.connections.delete(this)
    this.daemon.endIfIdle()
    this.link.send({ type: 'exit', code })
    this.link.end()
  }

  private closed(fault: unknown): void {
    if (fault) this.daemon.log.fault('a connection, which was closed', fault)
    clearTimeout(this.deadline)
    this.gone.abort()
    this.attachment?.dispose()
    this.daemon.connections.delete(this)
    // A connection that said nothing may only have been a look at whether the daemon is there.
    if (this.greeted) this.daemon.endIfIdle()
  }
}
