/** Connects to the daemon, and starts one if there is none. */
import { spawn } from 'node:child_process'
import type { Socket } from 'node:net'
import { Channel, type Receiver } from '../protocol/channel.ts'
import { bundleFolder, WTX_ARGV } from '../protocol/installation.ts'
import { describeCallerLimits, LIMITS_VARIABLE } from '../protocol/limits.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { DaemonMessage, Hello, LinkToDaemon } from '../protocol/messages.ts'
import { trustedSocketExists, runtimeFolder, socketPath } from '../protocol/socket-path.ts'
import { inheritedDescriptors } from './inherited-descriptors.ts'
import {
  loadUnresponsiveDaemonTools,
  otherBuildNotice,
  refuseRestartOfOldDaemon,
  startsWithCommand,
} from './other-daemons.ts'

export const DAEMON_GONE_MESSAGE = 'the daemon ended unexpectedly; "wtx restore" brings its sessions back'
/** A command line is never sent again once the daemon has accepted it, since any part of it may have run. */
export const LINE_CUT_OFF_MESSAGE = 'the daemon ended unexpectedly, so it is not known how far the line ran'
export const STREAM_CUT_OFF_MESSAGE =
  'the daemon ended unexpectedly, so the stream has ended and events may have been missed'

/** How long a daemon that has taken the connection gets to answer the hello. */
const ANSWER_TIMEOUT_MS = 8000
/** How long the client goes on trying to connect, and to start a daemon. */
const CONNECT_TIMEOUT_MS = 30_000
const RETRY_DELAY_MS = 25
/** When another daemon has claimed the socket, it gets this many retries to listen before a new one is started. */
const RETRIES_PER_START = 20

/** These errors of `connect` mean that no daemon is there: the socket is missing, stale, or just closing. */
const NO_DAEMON_CODES = ['ENOENT', 'ECONNREFUSED', 'ECONNRESET']
/** This error means that a daemon is there, but has stopped accepting connections. */
const QUEUE_FULL_CODE = 'EAGAIN'

/** Makes the receiver for everything that the daemon sends over this link, which is one connection to it. */
type ReceiverFactory = (link: LinkToDaemon) => Receiver<DaemonMessage>

/**
 * The umask and the resource limits of whoever started this client, which new panes get too. They are read once,
 * because `wtx --control`, which runs each line of its input as a command line, sends a hello for every line.
 */
let umaskAndLimits: string | undefined

/** A clock that cannot be set back. `performance.now()` would load a module, and slow every start. */
function uptimeMs(): number {
  return process.uptime() * 1000
}

class NoAnswerError extends LinkError {}

/**
 * Thrown when `kill-server` has killed a daemon that did not answer. The command has succeeded, so the client exits
 * with 0. It is thrown because there is no connection from which an exit code could come.
 */
export class EndedByForce extends LinkError {}

function noAnswerError(path: string): LinkError {
  return new NoAnswerError(
    `the daemon on ${path} does not answer. It may be stopped or very busy; ` +
      `its process id is in a file's name in ${runtimeFolder(path)}. ` +
      'Try again, send it SIGCONT, or kill -9 it, which its programs survive. ' +
      '"wtx kill-server" ends the daemon and all its programs',
  )
}

/** Resolves to a connected socket, or to nothing if no daemon listens there. */
function openSocket(path: string): Promise<Socket | undefined> {
  // `trustedSocketExists` says whether the socket exists, and throws if another user could have put it there.
  if (!trustedSocketExists(path)) return Promise.resolve(undefined)
  return new Promise((resolve, reject) => {
    // Node's net module is loaded only here, so that a line which needs no daemon does not pay for it.
    const socket = process.getBuiltinModule('node:net').connect(path, () => resolve(socket))
    socket.once('error', ({ code = 'EIO' }: NodeJS.ErrnoException) => {
      if (NO_DAEMON_CODES.includes(code)) resolve(undefined)
      else if (code === QUEUE_FULL_CODE) reject(noAnswerError(path))
      else reject(new LinkError(`cannot connect to ${path} (${code}); set WTX_SOCKET to another path`))
    })
  })
}

/** Resolves to `ready` when the new daemon listens, or to `taken` if it found that another daemon has the socket. */
async function startDaemon(path: string): Promise<'ready' | 'taken'> {
  const [node, launcher] = WTX_ARGV
  // Node cannot keep a child from inheriting the caller's open descriptors, so bin/wtx.cjs is told to close them.
  const closeOptions = inheritedDescriptors().map((descriptor) => `--close=${descriptor}`)
  // A detached process has a session of its own, so it outlives this terminal and this login.
  const daemon = spawn(node, [launcher, '--daemon', path, ...closeOptions], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  // The daemon reads from its input which folder holds wtx's compiled code. Finding the folder may mean building the
  // code, and this way the daemon's Node starts meanwhile.
  daemon.stdin?.on('error', () => {}).end(bundleFolder())

  const report = await new Promise<string>((resolve) => {
    daemon.once('error', (error) => resolve(`cannot start the daemon: ${error.message}`))
    daemon.stdout?.once('data', (text: Buffer) => resolve(text.toString().trim()))
    daemon.stdout?.once('close', () => resolve('the daemon ended as it started'))
  })
  daemon.stdout?.destroy()
  daemon.unref()
  if (report !== 'ready' && report !== 'taken') throw new LinkError(report)
  return report
}

/** Resolves to true at the daemon's first answer, or to false if the daemon closes the connection without one. */
function sayHello(link: LinkToDaemon, path: string, hello: Hello, createReceiver: ReceiverFactory): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let hasAnswered = false
    link.receiver = {
      message(firstMessage) {
        clearTimeout(timer)
        hasAnswered = true
        const accepted = firstMessage.type === 'accepted' ? firstMessage : undefined
        if (accepted) refuseRestartOfOldDaemon(hello, accepted)
        link.receiver = createReceiver(link)
        link.receiver.message(firstMessage)
        // The user is told if the daemon runs another build of wtx than this client does.
        const notice = accepted && otherBuildNotice(hello, path, accepted)
        if (notice) {
          link.receiver.message({ type: 'stderr', text: `wtx: ${notice}\n` })
          // Attaching covers the printed notice, so the daemon gets it too, to show it again.
          link.send({ type: 'notice', text: notice })
        }
        resolve(true)
      },
      bytes() {},
      closed(fault) {
        clearTimeout(timer)
        if (fault instanceof LinkError) reject(fault)
        else if (fault)
          reject(new LinkError(`what listens on ${path} is not a wtx daemon; set WTX_SOCKET to another path`))
        else resolve(false)
      },
    }
    umaskAndLimits ??= describeCallerLimits()
    const env = { ...hello.env, [LIMITS_VARIABLE]: umaskAndLimits }
    link.send({ ...hello, env, installation: { argv: WTX_ARGV } })
    const giveUp = (): void => {
      if (hasAnswered) return
      reject(noAnswerError(path))
      link.close()
    }
    // If this process was itself stopped, the answer may be waiting. Node reads sockets before it runs an immediate.
    const timer = setTimeout(() => setImmediate(giveUp), ANSWER_TIMEOUT_MS)
  })
}

/** Sends a further hello over a link that was kept open. If it resolves to false, nothing ran, and the link has gone. */
export function sayHelloAgain(link: LinkToDaemon, hello: Hello, createReceiver: ReceiverFactory): Promise<boolean> {
  return sayHello(link, socketPath(hello.env), hello, createReceiver)
}

/**
 * Sends the hello to the daemon that its environment names, and resolves when the daemon has answered.
 * That answer, and all that follows it, goes to the receiver that `createReceiver` makes.
 */
export async function connectToDaemon(hello: Hello, createReceiver: ReceiverFactory): Promise<void> {
  const path = socketPath(hello.env)
  try {
    await connectOrStart(path, hello, createReceiver)
  } catch (error) {
    // A client that is reattaching has run its line already, so its `kill-server` or `restart-server` must not repeat.
    const isReattaching = hello.resume !== undefined
    if (!(error instanceof NoAnswerError) || isReattaching) throw error
    const tools = loadUnresponsiveDaemonTools()
    if (!tools.isDaemonOrStandbyRunning(path)) {
      throw new LinkError(
        `what listens on ${path} does not answer, and no wtx daemon is known there, so it was left alone; ` +
          'set WTX_SOCKET to another path',
      )
    }
    if (startsWithCommand(hello, 'kill-server')) {
      await tools.killServer(path)
      throw new EndedByForce('the daemon did not answer, so it was killed; its sessions are as they were last saved')
    }
    // The standby is the process that holds the panes' ptys. It can replace a daemon that does not answer.
    if (!startsWithCommand(hello, 'restart-server') || !tools.askStandbyToStartThisWtx(path)) throw error
    await connectOrStart(path, hello, createReceiver)
  }
}

async function connectOrStart(path: string, hello: Hello, createReceiver: ReceiverFactory): Promise<void> {
  const deadline = uptimeMs() + CONNECT_TIMEOUT_MS
  let retries = 0
  while (uptimeMs() < deadline) {
    const socket = await openSocket(path)
    if (socket) {
      const link: LinkToDaemon = new Channel(socket, socket, { message() {}, bytes() {}, closed() {} })
      const hasAnswered = await sayHello(link, path, hello, createReceiver)
      if (hasAnswered) return
      // A daemon that closes without answering was ending, and ran nothing. So it is safe to try again.
      continue
    }
    // A client that is reattaching wants its old session, which a new daemon would not have.
    if (hello.resume)
      throw new LinkError(hello.remote ? 'the session ended while the link was down' : DAEMON_GONE_MESSAGE)

    const shouldStartDaemon = retries % RETRIES_PER_START === 0
    if (shouldStartDaemon && (await startDaemon(path)) === 'ready') {
      retries = 0
    } else {
      retries++
      await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY_MS))
    }
  }
  throw noAnswerError(path)
}
