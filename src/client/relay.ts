/**
 * The far end of `--ssh`, which runs on the remote host as `wtx --relay`. It gives the command line this login's
 * directory and environment, and otherwise passes everything between ssh and this host's daemon.
 */
import type { Environment } from '../base/xdg.ts'
import { Channel, type Receiver } from '../protocol/channel.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { ClientMessage, DaemonMessage, Hello, LinkToClient, LinkToDaemon, Resume } from '../protocol/messages.ts'
import {
  connectToDaemon,
  DAEMON_GONE_MESSAGE,
  EndedByForce,
  LINE_CUT_OFF_MESSAGE,
  STREAM_CUT_OFF_MESSAGE,
} from './connect.ts'
import { currentDirectory } from './hello.ts'
import { tryRunLocally } from './local.ts'

/**
 * The relay prints this first.
 * Whatever comes before it is from the login's start-up files, and is not the protocol.
 */
export const RELAY_GREETING = '\0wtx relay\0'

/** Matches up to 500,000 whole characters. Even if JSON escapes them all, they fit in one message of 16 MB. */
const MESSAGE_SIZED_TEXT = /[^]{1,500000}/gu

class Relay {
  private readonly client: LinkToClient = new Channel(process.stdin, process.stdout, {
    message: (message) => this.receiveFromClient(message),
    bytes: (bytes) => this.daemon?.sendBytes(bytes),
    closed: () => process.exit(0),
  })
  /** This is absent until the daemon has answered, and for a line that needs no daemon. */
  private daemon: LinkToDaemon | undefined
  private hasHello = false
  /** The size that the client last reported since its hello. */
  private latestSize: { cols: number; rows: number } | undefined

  constructor() {
    process.stdin.on('data', this.answerWhileHelloArrives)
  }

  /**
   * Sends a `pong` for each chunk of a hello that is still arriving. A hello with a large `-f` file can take long, and
   * the client's pings wait behind it, so the client would otherwise take the link for lost.
   */
  private readonly answerWhileHelloArrives = (): void => {
    if (!this.hasHello) this.client.send({ type: 'pong' })
  }

  private receiveFromClient(message: ClientMessage): void {
    if (message.type === 'resize') this.latestSize = { cols: message.cols, rows: message.rows }
    if (message.type === 'hello') void this.serve(message)
    else if (this.daemon) this.daemon.send(message)
    else if (message.type === 'ping') this.client.send({ type: 'pong' })
  }

  private async serve(clientHello: Hello): Promise<void> {
    this.hasHello = true
    const hello: Hello = {
      ...clientHello,
      cwd: currentDirectory(),
      env: process.env as Environment,
      remote: true,
      // The path of the client's terminal means nothing on this host.
      terminal: clientHello.terminal && { ...clientHello.terminal, tty: undefined },
    }
    try {
      const localExitCode = hello.resume ? undefined : await this.tryRunHere(hello)
      if (localExitCode === undefined) await connectToDaemon(hello, (link) => this.forwardFrom(link, hello))
      else this.client.send({ type: 'exit', code: localExitCode })
    } catch (error) {
      if (!(error instanceof LinkError)) throw error
      this.client.send({ type: 'exit', code: error instanceof EndedByForce ? 0 : 1, notice: error.message })
    }
  }

  /** Attaches to the daemon that has replaced one that crashed. The link through ssh stays up meanwhile. */
  private async reattach(hello: Hello, resume: Resume): Promise<void> {
    const resumeHello = { ...hello, resume, terminal: { ...hello.terminal!, ...this.latestSize } }
    try {
      await connectToDaemon(resumeHello, (link) => this.forwardFrom(link, resumeHello))
      if (this.latestSize) this.daemon?.send({ type: 'resize', ...this.latestSize })
    } catch {
      this.client.send({ type: 'exit', code: 1, notice: DAEMON_GONE_MESSAGE })
    }
  }

  /** Runs a line that needs no daemon, and resolves to its exit code. For any other line it resolves to nothing. */
  private tryRunHere({ argv, cwd, env }: Hello): Promise<number | undefined> {
    return tryRunLocally(argv, {
      cwd,
      env,
      ownsStdio: false,
      print: (text) => this.sendOutput('stdout', text),
      printError: (text) => this.sendOutput('stderr', text),
    })
  }

  private sendOutput(type: 'stdout' | 'stderr', output: string): void {
    for (const text of output.match(MESSAGE_SIZED_TEXT) ?? []) this.client.send({ type, text })
  }

  /** Makes the receiver that passes on to the client whatever the daemon sends. */
  private forwardFrom(daemon: LinkToDaemon, hello: Hello): Receiver<DaemonMessage> {
    const { client } = this
    this.daemon = daemon
    let hasSentExit = false
    let cutOffMessage = LINE_CUT_OFF_MESSAGE
    let { resume } = hello
    return {
      message: (message) => {
        if (message.type === 'exit') {
          hasSentExit = true
          // With `--control` the client stays, and its pings are answered here until its next line.
          this.daemon = undefined
        }
        if (message.type === 'stdout' && message.isEndless) cutOffMessage = STREAM_CUT_OFF_MESSAGE
        if (message.type === 'attach') resume = message.resume
        client.send(message)
      },
      bytes(bytes) {
        client.sendBytes(bytes)
      },
      closed: () => {
        if (hasSentExit) return
        this.daemon = undefined
        if (resume) void this.reattach(hello, resume)
        else client.send({ type: 'exit', code: 1, notice: cutOffMessage })
      },
    }
  }
}

/** Serves one client on standard input and output. The process exits when that client has gone. */
export function runRelay(): void {
  process.stdout.write(RELAY_GREETING)
  new Relay()
}
