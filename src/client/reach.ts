/** Reaching the daemon, and starting it if there is none. */
import { spawn } from 'node:child_process'
import type { Socket } from 'node:net'
import type { Environment } from '../base/xdg.ts'
import { Channel, type Receiver } from '../protocol/channel.ts'
import { bundleFolder, WTX_ARGV } from '../protocol/installation.ts'
import type { ClientMessage, DaemonMessage, Hello } from '../protocol/messages.ts'
import { checkSocket, LinkError, runtimeFolder, socketPath } from '../protocol/places.ts'

export type Link = Channel<DaemonMessage, ClientMessage>

export const DAEMON_GONE = 'the daemon ended unexpectedly; "wtx restore" brings its sessions back'

const ANSWER_MS = 8000
const START_MS = 30_000

/** Resolves to the system's error code if it cannot connect. */
function open(path: string): Promise<Socket | string> {
  return new Promise((done) => {
    const socket = process
      .getBuiltinModule('node:net')
      .connect(path, () => done(socket))
      .once('error', (error: NodeJS.ErrnoException) => done(error.code ?? 'EIO'))
  })
}

/** Resolves when the daemon is ready, or has found that there is another. */
async function startDaemon(path: string): Promise<'ready' | 'taken'> {
  // In a session of its own, so that it outlives this terminal and this login.
  const child = spawn(WTX_ARGV[0], [WTX_ARGV[1], '--daemon', path], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  child.stdin?.on('error', () => {}).end(bundleFolder())
  const said = await new Promise<string>((done) => {
    child.once('error', (error) => done(`cannot start the daemon: ${error.message}`))
    child.stdout
      ?.once('data', (text: Buffer) => done(text.toString().trim()))
      .once('close', () => done('the daemon ended as it started'))
  })
  child.stdout?.destroy()
  child.unref()
  if (said !== 'ready' && said !== 'taken') throw new LinkError(said)
  return said
}

function silence(path: string): LinkError {
  return new LinkError(
    `the daemon on ${path} does not answer. It may be stopped or very busy; its process id is in a file's name in ${runtimeFolder(path)}. Try again, send it SIGCONT, or kill it and run "wtx restore"`,
  )
}

/**
 * Says hello. From the daemon's first answer on, everything goes to the receiver that `receive` makes.
 * A daemon that closes before answering was ending and ran nothing, so the next one is tried.
 */
export async function reachDaemon(
  hello: Hello,
  env: Environment,
  receive: (link: Link) => Receiver<DaemonMessage>,
): Promise<void> {
  const path = socketPath(env)
  for (let deadline = Date.now() + START_MS, taken = 0; Date.now() < deadline;) {
    const socket = checkSocket(path) ? await open(path) : 'ENOENT'
    if (typeof socket === 'string') {
      if (socket === 'EAGAIN') throw silence(path)
      if (!['ENOENT', 'ECONNREFUSED', 'ECONNRESET'].includes(socket))
        throw new LinkError(`cannot connect to ${path} (${socket}); set WTX_SOCKET to another path`)
      if (hello.resume) throw new LinkError('the session ended while the link was down')
      // The daemon that has the claim is given time to listen before another is tried.
      if (taken++ % 20 === 0 && (await startDaemon(path)) === 'ready') taken = 0
      else await new Promise((done) => setTimeout(done, 25))
      continue
    }
    const answered = await new Promise<boolean>((done, fail) => {
      const link: Link = new Channel(socket, socket, {
        message(first) {
          clearTimeout(timer)
          link.receiver = receive(link)
          link.receiver.message(first)
          done(true)
        },
        bytes() {},
        closed(fault) {
          clearTimeout(timer)
          if (fault) fail(new LinkError(`what listens on ${path} is not a wtx daemon; set WTX_SOCKET to another path`))
          else done(false)
        },
      })
      link.send(hello)
      const timer = setTimeout(() => {
        fail(silence(path))
        link.close()
      }, ANSWER_MS)
    })
    if (answered) return
  }
  throw silence(path)
}
