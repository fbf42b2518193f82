/**
 * One client's connection, from its hello to its end. It runs the client's command line, and then either exits the
 * client or attaches it to a session. Whatever a client does wrong closes its own connection and no other.
 */
import type { Socket } from 'node:net'
import { Failure } from '../../base/errors.ts'
import { probePaths } from '../../base/hanging-paths.ts'
import { isObject } from '../../base/is-object.ts'
import { DIRECT_TMUX_NAMES } from '../../cli/command-table.ts'
import { Channel } from '../../protocol/channel.ts'
import { VERSION } from '../../protocol/installation.ts'
import {
  PROTOCOL_VERSION,
  type ClientMessage,
  type Hello,
  type HostFacts,
  type LinkToClient,
  type Resume,
} from '../../protocol/messages.ts'
import { visible } from '../../text/visible.ts'
import { LineRun, type AttachRequest, type LineOutcome, type LineState } from '../line/line-run.ts'
import { Attachment, type AttachmentServices } from './attachment.ts'
import { CallerInput } from './caller-input.ts'

const HELLO_TIMEOUT_MS = 10_000
/** A client that comes through ssh pings every two seconds. One that has been silent for this long has gone. */
const REMOTE_SILENCE_TIMEOUT_MS = 60_000

/** Long output is sent in several messages. Each ends at the first line end after this many characters. */
const OUTPUT_MESSAGE_LENGTH = 2 ** 20
/** A message ends here even in the middle of a line. */
const MAX_OUTPUT_MESSAGE_LENGTH = 2 * OUTPUT_MESSAGE_LENGTH

/** The daemon, with the set of its open connections. Each connection adds and removes itself. */
export interface ConnectionServices extends AttachmentServices {
  readonly connections: Set<Connection>
  /** A name for the daemon's code, which differs between any two builds. */
  readonly build: string
  /** Resolves when all that has been done so far would survive a crash. */
  protectChanges(): Promise<void>
  /** A message for each session whose last save failed. */
  readonly saveFailures: readonly string[]
}

/** A connection as one daemon describes it to the next. That of an attached client has a hello with `resume`. */
export interface ConnectionState {
  readonly hello: Hello
  /** What had arrived of the client's next protocol frame (see `Channel`), in base64. */
  readonly partialFrame: string
  /** How far the client's command line has come. It is absent for an attached client. */
  readonly line?: LineState
}

const CRASH_NOTICE = 'the daemon crashed and was replaced; your programs are still running'
const RESTART_NOTICE = 'the daemon has restarted'
const MAX_NOTICE_LENGTH = 500

/** Whether a value can be an argument, a path or a variable of a program. None of those can hold a NUL. */
function isSystemString(value: unknown): boolean {
  return typeof value === 'string' && !value.includes('\0')
}

function isEnvironment(value: unknown): boolean {
  return isObject(value) && Object.values(value).every(isSystemString)
}

function isWellFormedTerminal({ cols, rows, env }: HostFacts): boolean {
  return Number.isFinite(cols) && Number.isFinite(rows) && isEnvironment(env)
}

function isWellFormedHello({ argv, env, cwd = '', file = '', terminal, installation }: Hello): boolean {
  return (
    (installation === undefined || (installation.argv.length === 2 && installation.argv.every(isSystemString))) &&
    Array.isArray(argv) &&
    argv.every(isSystemString) &&
    isEnvironment(env) &&
    isSystemString(cwd) &&
    isSystemString(file) &&
    (terminal === undefined || isWellFormedTerminal(terminal))
  )
}

/** Whether the arguments or the `-f` file have a word such as `new` or `split-window`, which may be tmux's command. */
function mayNameTmuxCommand({ argv, file = '' }: Hello): boolean {
  // Without its NULs, a file in UTF-16 shows its ASCII words too.
  const fileText = Buffer.from(file, 'base64').toString('latin1').replaceAll('\0', '')
  return [...argv, fileText].some((text) => text.split(/[^\w-]+/).some((word) => DIRECT_TMUX_NAMES.includes(word)))
}

function protocolMismatch(hello: Hello): Failure {
  return new Failure(
    `this is wtx ${String(hello.version)} (protocol ${String(hello.protocol)}), ` +
      `but the daemon is wtx ${VERSION} (protocol ${PROTOCOL_VERSION}). ` +
      `Your panes are still running: use wtx ${VERSION} to reach them, ` +
      `or end the daemon (kill ${process.pid}) and run "wtx restore"`,
  )
}

export class Connection {
  /** The channel that carries messages and bytes to and from the client. */
  private readonly link: LinkToClient
  /** This is aborted when the client has gone or the daemon is ending, which cancels whatever the line waits for. */
  private lifetime = new AbortController()
  private readonly callerInput: CallerInput
  /** What shows a session to the client. It is absent until the client attaches. */
  private attachment: Attachment | undefined
  private hello: Hello | undefined
  private lineRun: LineRun | undefined
  /** Whether the link has been kept open after a line, for the next one of `--control`. */
  private wasKeptOpen = false
  /** What the client has asked to have shown once it is attached. */
  private clientNotice: string | undefined
  /** This closes the link if the client stays silent: before its hello, or at any time if it is remote. */
  private silenceTimer: NodeJS.Timeout | undefined

  constructor(
    private readonly daemon: ConnectionServices,
    private readonly socket: Socket,
  ) {
    this.link = new Channel(socket, socket, {
      message: (message) => this.receiveMessage(message),
      bytes: (bytes) => this.receiveInput(bytes),
      closed: (fault) => this.onClosed(fault),
    })
    this.callerInput = new CallerInput(this.link, this.lifetime.signal)
    this.silenceTimer = setTimeout(() => this.link.close(), HELLO_TIMEOUT_MS)
    daemon.connections.add(this)
  }

  /** Cancels the connection's work, because the daemon is about to end. */
  abort(): void {
    this.lifetime.abort()
    if (!this.hasSaidHello) this.link.close()
  }

  /** The socket's file descriptor, by which the next daemon takes the connection over. */
  get descriptor(): number {
    return (this.socket as unknown as { _handle: { fd: number } })._handle.fd
  }

  get isReceivingInput(): boolean {
    return this.attachment?.isReceivingInput ?? false
  }

  /** Whether a restart now would cost the client nothing. One that has had no answer yet sends its hello again. */
  get isSettled(): boolean {
    return !this.hasSaidHello || (this.canBePassedOn && !this.isReceivingInput)
  }

  /** The connection as plain data for the next daemon, or nothing if that could not go on from here. */
  describe(): ConnectionState | undefined {
    const { hello, attachment } = this
    if (!hello || !this.canBePassedOn) return undefined
    const partialFrame = this.link.partialFrame.toString('base64')
    if (!attachment) return { hello, partialFrame, line: this.lineRun!.describe() }
    const terminal = { ...hello.terminal!, ...attachment.viewer.size }
    return { hello: { ...hello, file: undefined, terminal, resume: attachment.resume }, partialFrame }
  }

  /** Goes on from where the daemon before this one left the connection. */
  resumeAfterRestart({ hello, partialFrame, line }: ConnectionState): void {
    this.noteHello(hello)
    const serve = async (): Promise<void> => {
      if (line) return this.finishLine(hello, await this.createLineRun(hello).continueFrom(line))
      return this.finishLine(hello, this.resume(hello.resume!, RESTART_NOTICE))
    }
    serve().catch((error: unknown) => this.exitWithError(error))
    this.link.receiveChunk(Buffer.from(partialFrame, 'base64'))
  }

  /**
   * Closes this daemon's end, and sends no `exit`. If the next daemon has a copy of the socket, the client notices
   * nothing. Otherwise an attached client connects again.
   */
  drop(): void {
    this.link.close()
  }

  /** Ends a connection that the next daemon has not been given. */
  endForRestart(): void {
    if (this.attachment || !this.hasSaidHello) return this.drop()
    this.lifetime.abort()
    this.exitWithError(new Failure('the daemon restarted while this line was running, so the rest of it did not run'))
  }

  private get hasSaidHello(): boolean {
    return this.hello !== undefined
  }

  /**
   * Whether the next daemon could take this connection over. It could not while output is waiting to be sent, since the
   * client may have received only part of a message.
   */
  private get canBePassedOn(): boolean {
    if (this.link.backlog > 0 || !this.link.isWritable) return false
    return this.attachment ? !this.attachment.hasLeft : (this.lineRun?.canContinue ?? false)
  }

  /** An error that is thrown while receiving closes the link, and is logged by `onClosed`. */
  private receiveMessage(message: ClientMessage): void {
    if (!this.hasSaidHello) return this.receiveHello(message)
    this.silenceTimer?.refresh()
    if (message.type === 'resize') this.attachment?.resize(message)
    else if (message.type === 'synced') this.attachment?.frames.noteClientAck()
    else if (message.type === 'inputEnd') this.callerInput.end()
    else if (message.type === 'ping') this.link.send({ type: 'pong' })
    else if (message.type === 'notice') this.showClientNotice(String(message.text).slice(0, MAX_NOTICE_LENGTH))
  }

  private showClientNotice(text: string): void {
    if (this.attachment) this.attachment.viewer.notify(text)
    else this.clientNotice = text
  }

  private noteHello(hello: Hello): void {
    this.hello = hello
    clearTimeout(this.silenceTimer)
    this.silenceTimer = hello.remote ? setTimeout(() => this.link.close(), REMOTE_SILENCE_TIMEOUT_MS) : undefined
  }

  private receiveInput(bytes: Buffer): void {
    if (!this.hasSaidHello) throw new Error('input came before hello')
    if (this.attachment) this.attachment.receiveInput(bytes)
    else this.callerInput.receive(bytes)
  }

  private receiveHello(hello: ClientMessage): void {
    if (hello.type !== 'hello') throw new Error('the first message was not hello')
    this.noteHello(hello)
    // `restart-server` is the way out of a mismatch, so it is taken from a client of any version.
    const asksForRestart = String(hello.argv) === 'restart-server'
    if (hello.protocol !== PROTOCOL_VERSION && !asksForRestart) return this.exitWithError(protocolMismatch(hello))
    if (!isWellFormedHello(hello)) throw new Error('malformed hello')
    this.link.send({ type: 'accepted', version: VERSION, pid: process.pid, build: this.daemon.build })
    // A client that gave up while the daemon was stopped has told its user that the line failed, so it must not run.
    if (!this.link.isWritable) return this.link.close()
    if (hello.installation) this.daemon.paneEnvironment.launcher.noteInstallation(hello.installation)
    this.serve(hello).catch((error: unknown) => this.exitWithError(error))
  }

  private async serve(hello: Hello): Promise<void> {
    // A script may have changed the settings file just before this line, too recently for the watcher to have seen it.
    this.daemon.workspace.store.refresh()
    // The parser looks up a word that may be tmux's command on the caller's PATH. `probePaths` first finds the folders
    // that are on a dead mount, so that the look-up skips them and does not block the daemon.
    if (mayNameTmuxCommand(hello))
      await probePaths((hello.env.PATH ?? '').split(':').filter((folder) => folder.startsWith('/')))
    const outcome = hello.resume ? this.resume(hello.resume, CRASH_NOTICE) : await this.createLineRun(hello).run()
    return this.finishLine(hello, outcome)
  }

  /** Attaches the client if its command line has asked for that, and otherwise sends it the exit code. */
  private async finishLine(hello: Hello, { exitCode, attach }: LineOutcome): Promise<void> {
    const { terminal } = hello
    if (attach && terminal && !this.lifetime.signal.aborted) return this.attach({ ...hello, terminal }, attach)
    // A script that has been told of a new pane must find it after a crash.
    await this.daemon.protectChanges()
    this.exit(exitCode)
  }

  private createLineRun(hello: Hello): LineRun {
    const streams = {
      print: (text: string) => this.sendOutput('stdout', text),
      printError: (text: string) => this.sendOutput('stderr', text),
      endlessOutput: {
        write: (text: string) => this.link.send({ type: 'stdout', text, isEndless: true }),
        backlogBytes: () => this.link.backlog,
      },
      readInput: hello.sendsInput ? (maxBytes: number) => this.callerInput.read(maxBytes) : undefined,
    }
    this.lineRun = new LineRun(this.daemon, hello, streams, this.lifetime.signal)
    return this.lineRun
  }

  /**
   * Finds the session that a client showed before its link was lost, and drops the attachment that it had then. The
   * notice is shown only if the client was attached to an earlier daemon.
   */
  private resume(resume: Resume, notice: string): LineOutcome {
    const session = this.daemon.workspace.sessions.find(({ id }) => id === resume.session)
    const isSameSession = session && this.daemon.lineage.pids.includes(resume.daemon)
    if (!isSameSession) throw new Failure('the session ended while the link was down')
    // `windowRequests` has sequences that move or resize the host terminal's window. A returning client gets none.
    if (resume.daemon !== process.pid) {
      return { exitCode: 0, attach: { session, windowRequests: '', notices: [{ text: notice, level: 'info' }] } }
    }
    for (const attachment of this.daemon.attachments) {
      if (attachment.id === resume.client) attachment.detach('attached again')
    }
    return { exitCode: 0, attach: { session, windowRequests: '', notices: [] } }
  }

  private attach(hello: Hello & { terminal: HostFacts }, { session, windowRequests, notices }: AttachRequest): void {
    this.daemon.paneEnvironment.followSshAgent(hello.env)
    this.attachment = new Attachment(this.daemon, this.link, hello, session)
    const { viewer } = this.attachment
    if (windowRequests) viewer.ports.send(windowRequests)
    for (const { text, level } of notices) viewer.notify(text, level)
    if (this.clientNotice) viewer.notify(this.clientNotice)
    // A save may have failed while nobody was attached to be told.
    for (const failure of this.daemon.saveFailures) viewer.notify(failure, 'error')
  }

  private sendOutput(type: 'stdout' | 'stderr', text: string): void {
    let start = 0
    while (start < text.length) {
      const newline = text.indexOf('\n', start + OUTPUT_MESSAGE_LENGTH)
      const lineEnd = newline === -1 ? text.length : newline + 1
      const end = Math.min(lineEnd, start + MAX_OUTPUT_MESSAGE_LENGTH)
      this.link.send({ type, text: text.slice(start, end) })
      start = end
    }
  }

  private exitWithError(error: unknown): void {
    const message = this.daemon.explainError('a command line', error)
    this.link.send({ type: 'stderr', text: `wtx: ${visible(message)}\n` })
    this.exit(error instanceof Failure ? error.exitCode : 1)
  }

  /** Ends the line but not the link, which is then as it was before its first hello. */
  private exitAndKeepOpen(exitCode: number): void {
    this.lifetime.abort()
    this.lifetime = new AbortController()
    this.hello = undefined
    this.lineRun = undefined
    this.wasKeptOpen = true
    this.link.send({ type: 'exit', code: exitCode })
  }

  private exit(exitCode: number): void {
    if (this.hello?.keepOpen && !this.lifetime.signal.aborted) return this.exitAndKeepOpen(exitCode)
    // An idle daemon ends first, so that its socket is gone by the time that the client hears that the line is done.
    this.daemon.connections.delete(this)
    this.daemon.endIfIdle()
    this.link.send({ type: 'exit', code: exitCode })
    this.link.end()
  }

  private onClosed(fault: unknown): void {
    if (fault) this.daemon.log.fault('a connection, which was closed', fault)
    clearTimeout(this.silenceTimer)
    this.lifetime.abort()
    this.attachment?.dispose()
    this.daemon.connections.delete(this)
    // A connection that said nothing may only have been a check that the daemon is there, before a real one.
    if (this.hasSaidHello || this.wasKeptOpen) this.daemon.endIfIdle()
  }
}
