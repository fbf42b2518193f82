/**
 * One run of the user's own ssh, with wtx's protocol on its standard input and output. At its far end is the relay,
 * `wtx --relay`, which prints a greeting and then passes the protocol on to that machine's daemon.
 */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { PassThrough } from 'node:stream'
import { Channel, type Receiver } from '../protocol/channel.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { ClientMessage, DaemonMessage, Hello, LinkToDaemon } from '../protocol/messages.ts'
import { followDaemon, type Ending } from './conversation.ts'
import type { Display } from './display.ts'
import { RELAY_GREETING } from './relay.ts'
import { STDERR, writeAll } from './stdio.ts'

const PING_INTERVAL_MS = 2000
/** An extra ping follows each time that this much input has been sent. See `PingingChannel`. */
const INPUT_BYTES_PER_PING = 4096
/** While a session is shown, the link counts as lost after this many pings with no data in answer. */
const MAX_UNANSWERED_PINGS_ATTACHED = 3
/** The limit while no session is shown. It is higher, since such a command cannot be tried again after a loss. */
const MAX_UNANSWERED_PINGS_DETACHED = 15
/** How long ssh gets to reach the relay, when it cannot be waiting for the user to type a password. */
const CONNECT_TIMEOUT_MS = 10_000

/**
 * These override what a user's configuration may say for interactive logins. A remote terminal would alter the
 * protocol's bytes, and ssh refuses a command when it has a `RemoteCommand` too.
 */
const PLAIN_COMMAND_OPTIONS = ['-T', '-o', 'RemoteCommand=none']

export interface Remote {
  readonly host: string
  /** The command that runs wtx on that host. */
  readonly command: string
}

interface AttemptOptions {
  /** Whether ssh may ask for a password. It may not while wtx has taken over the terminal. */
  readonly mayPrompt: boolean
  /** Whether this attempt follows a lost link. */
  readonly isRetry?: boolean
  /** This cancels the attempt, unless the relay has already answered. */
  readonly signal?: AbortSignal
  /**
   * Makes what receives the daemon's messages, in place of `followDaemon`, which sees just one command line through. It
   * must end the attempt itself.
   */
  follow?(link: LinkToDaemon, endAttempt: () => void): Receiver<DaemonMessage>
}

export interface AttemptResult extends Ending {
  readonly reachedRelay: boolean
  /** The exit code of ssh, if it ended before the relay answered. */
  readonly sshExitCode?: number | null
  /** The last error that ssh printed while wtx had the terminal. It is empty if there was none. */
  readonly sshError: string
}

function spawnSsh({ host, command }: Remote, { mayPrompt, isRetry }: AttemptOptions): ChildProcessWithoutNullStreams {
  const promptOptions = mayPrompt ? [] : ['-o', 'BatchMode=yes']
  // A retry turns off ssh's connection sharing (`ControlMaster`). The shared connection may be the one that was lost,
  // and its master process, which has not noticed yet, would send this login over it too.
  const sharingOptions = isRetry ? ['-S', 'none'] : []
  const args = [...promptOptions, ...sharingOptions, ...PLAIN_COMMAND_OPTIONS, '--', host, `${command} --relay`]
  // `WTX_SSH` is a shell command that stands in for ssh, such as `ssh -F my-config`.
  const { WTX_SSH } = process.env
  return WTX_SSH ? spawn('/bin/sh', ['-c', `exec ${WTX_SSH} "$@"`, 'ssh', ...args]) : spawn('ssh', args)
}

/**
 * A ping waits behind whatever was sent before it, which on a slow link can be many seconds of a paste. This channel
 * spreads pings through its input, so that answers keep coming for as long as the link carries anything.
 */
class PingingChannel extends Channel<DaemonMessage, ClientMessage> {
  private bytesSincePing = 0

  override sendBytes(data: string | Buffer): void {
    super.sendBytes(data)
    this.bytesSincePing += data.length
    if (this.bytesSincePing < INPUT_BYTES_PER_PING) return
    this.bytesSincePing = 0
    this.send({ type: 'ping' })
  }
}

class SshAttempt {
  private readonly ssh: ChildProcessWithoutNullStreams
  /** This carries what ssh prints after the relay's greeting, which is the protocol's framed messages. */
  private readonly frames = new PassThrough()
  private reachedRelay = false
  /** The end of what ssh has printed before the greeting, in Latin-1 so that each character is one byte. */
  private recentOutput = ''
  private sshError = ''
  private unansweredPings = 0
  private hasGoneSilent = false
  private pingTimer: NodeJS.Timeout | undefined
  private connectTimer: NodeJS.Timeout | undefined
  private resolve: ((result: AttemptResult) => void) | undefined

  constructor(
    remote: Remote,
    private readonly hello: Hello,
    private readonly display: Display,
    private readonly options: AttemptOptions,
  ) {
    this.ssh = spawnSsh(remote, options)
  }

  run(): Promise<AttemptResult> {
    const { ssh, options } = this
    process.on('exit', this.disconnectFromSsh)
    if (!options.mayPrompt) this.connectTimer = setTimeout(() => this.finish({}), CONNECT_TIMEOUT_MS)
    options.signal?.addEventListener('abort', () => {
      if (!this.reachedRelay) this.finish({})
    })
    // A write fails when ssh has ended, and the `close` event deals with that.
    ssh.stdin.on('error', () => {})
    ssh.stdout.on('data', (chunk: Buffer) => this.receiveOutput(chunk))
    ssh.stderr.on('data', (chunk: Buffer) => this.receiveError(chunk))
    ssh.on('close', (sshExitCode) => {
      if (this.reachedRelay) this.frames.end()
      else this.finish({ sshExitCode })
    })
    return new Promise((resolve, reject) => {
      this.resolve = resolve
      ssh.on('error', (error) => {
        reject(new LinkError(`cannot start ssh: ${error.message}; install OpenSSH, or set WTX_SSH`))
      })
    })
  }

  private receiveOutput(chunk: Buffer): void {
    this.unansweredPings = 0
    if (this.reachedRelay) this.frames.write(chunk)
    else this.lookForGreeting(chunk)
  }

  /** Printing ssh's errors over a session would spoil the screen, so they are then kept for the reconnect banner. */
  private receiveError(chunk: Buffer): void {
    if (this.display.isTakenOver) this.sshError = chunk.toString().trim()
    else writeAll(STDERR, chunk)
  }

  private lookForGreeting(chunk: Buffer): void {
    // The greeting may be split between two chunks.
    this.recentOutput = this.recentOutput.slice(-RELAY_GREETING.length) + chunk.toString('latin1')
    const greetingStart = this.recentOutput.indexOf(RELAY_GREETING)
    if (greetingStart === -1) return
    this.startProtocol()
    const afterGreeting = this.recentOutput.slice(greetingStart + RELAY_GREETING.length)
    this.frames.write(Buffer.from(afterGreeting, 'latin1'))
  }

  private startProtocol(): void {
    this.reachedRelay = true
    clearTimeout(this.connectTimer)
    // The real receiver needs the link, so the link starts with one that does nothing.
    const link: LinkToDaemon = new PingingChannel(this.frames, this.ssh.stdin, {
      message() {},
      bytes() {},
      closed() {},
    })
    link.receiver =
      this.options.follow?.(link, () => this.finish({})) ??
      followDaemon(link, this.hello, this.display, (ending) => this.finish(ending))
    link.send(this.hello)
    this.pingTimer = setInterval(() => this.pingOrGiveUp(link), PING_INTERVAL_MS)
  }

  private pingOrGiveUp(link: LinkToDaemon): void {
    const limit = this.display.isTakenOver ? MAX_UNANSWERED_PINGS_ATTACHED : MAX_UNANSWERED_PINGS_DETACHED
    this.hasGoneSilent = this.unansweredPings >= limit
    if (this.hasGoneSilent) return link.close()
    this.unansweredPings++
    link.send({ type: 'ping' })
  }

  /** Ends the attempt. An empty `outcome` means that neither the daemon nor ssh gave an exit code. */
  private finish(outcome: Omit<AttemptResult, 'reachedRelay' | 'sshError'>): void {
    clearInterval(this.pingTimer)
    clearTimeout(this.connectTimer)
    process.off('exit', this.disconnectFromSsh)
    this.disconnectFromSsh()
    this.resolve?.({ ...outcome, reachedRelay: this.reachedRelay, sshError: this.sshError })
  }

  /**
   * Closes the pipes to ssh, and kills ssh only if its link never worked or has gone silent. With `ControlMaster`, a
   * working ssh may carry the user's other logins too. Closing its input ends the relay, and ssh then ends by itself
   * after the last of those logins.
   */
  private readonly disconnectFromSsh = (): void => {
    const { ssh } = this
    if (!this.reachedRelay || this.hasGoneSilent) ssh.kill()
    for (const stream of [ssh.stdin, ssh.stdout, ssh.stderr]) stream.destroy()
  }
}

/** Sends the hello through ssh and follows the remote daemon. It resolves when that ends, or the link fails. */
export function attemptSsh(
  remote: Remote,
  hello: Hello,
  display: Display,
  options: AttemptOptions,
): Promise<AttemptResult> {
  return new SshAttempt(remote, hello, display, options).run()
}
