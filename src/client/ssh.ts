/** `--ssh`: the protocol over the user's own ssh, and coming back when the link is lost. */
import { spawn } from 'node:child_process'
import { PassThrough } from 'node:stream'
import { Channel } from '../protocol/channel.ts'
import type { Hello, Resume } from '../protocol/messages.ts'
import { LinkError } from '../protocol/places.ts'
import { converse, type Ending } from './conversation.ts'
import type { Display } from './display.ts'
import { hostFacts } from './hello.ts'
import type { Link } from './reach.ts'
import { RELAY_GREETING } from './relay.ts'
import { writeAll } from './stdio.ts'

const PING_MS = 2000
const SILENT_PINGS = 3
/** A command that is not attached loses nothing by waiting, and cannot be tried again. */
const SILENT_PINGS_DETACHED = 15
const CONNECT_MS = 10_000
const LONGEST_BACKOFF_MS = 15_000

interface Remote {
  readonly host: string
  readonly command: string
}

interface Attempt extends Ending {
  /** Whether wtx answered on the other side, and if not, how ssh ended and what it said. */
  readonly greeted: boolean
  readonly status?: number | null
  readonly complaint?: string
}

/** `quiet` forbids ssh to prompt, since wtx has the terminal. */
function attempt(
  { host, command }: Remote,
  hello: Hello,
  display: Display,
  quiet: boolean,
  signal?: AbortSignal,
): Promise<Attempt> {
  const args = [...(quiet ? ['-o', 'BatchMode=yes'] : []), '-T', '--', host, `${command} --relay`]
  const { WTX_SSH } = process.env
  const [program, ...before] = WTX_SSH ? ['/bin/sh', '-c', `exec ${WTX_SSH} "$@"`, 'ssh'] : ['ssh']
  const ssh = spawn(program!, [...before, ...args], { stdio: 'pipe' })
  return new Promise((resolve, reject) => {
    let [greeted, seen, complaint, silent] = [false, '', '', 0]
    let pings: NodeJS.Timeout | undefined
    const stop = (): void => {
      ssh.kill()
    }
    const finish = (result: Omit<Attempt, 'greeted'>): void => {
      clearInterval(pings)
      clearTimeout(deadline)
      process.off('exit', stop)
      stop()
      resolve({ ...result, greeted, complaint })
    }
    const deadline = quiet ? setTimeout(() => finish({}), CONNECT_MS) : undefined
    signal?.addEventListener('abort', () => greeted || finish({}))
    process.on('exit', stop)
    ssh.on('error', (error) =>
      reject(new LinkError(`cannot start ssh: ${error.message}; install OpenSSH, or set WTX_SSH`)),
    )
    ssh.stdin.on('error', () => {})
    ssh.stderr.on('data', (text: Buffer) => (display.shown ? (complaint = text.toString().trim()) : writeAll(2, text)))

    const frames = new PassThrough()
    ssh.on('close', (status) => (greeted ? frames.end() : finish({ status })))
    ssh.stdout.on('data', (chunk: Buffer) => {
      silent = 0
      if (greeted) {
        frames.write(chunk)
        return
      }
      seen = seen.slice(-RELAY_GREETING.length) + chunk.toString('latin1')
      if (!seen.includes(RELAY_GREETING)) return
      greeted = true
      clearTimeout(deadline)
      const link: Link = new Channel(frames, ssh.stdin, undefined!)
      link.receiver = converse(link, hello, display, finish)
      link.send(hello)
      frames.write(Buffer.from(seen.slice(seen.indexOf(RELAY_GREETING) + RELAY_GREETING.length), 'latin1'))
      pings = setInterval(
        () =>
          ++silent > (display.shown ? SILENT_PINGS : SILENT_PINGS_DETACHED)
            ? link.close()
            : link.send({ type: 'ping' }),
        PING_MS,
      )
    })
  })
}

function showBanner(text: string): void {
  const { columns } = process.stdout
  const line = ` ${text.replace(/[^ -~]+/g, ' ')}`.padEnd(columns).slice(0, columns)
  writeAll(1, `\x1b[?2026l\x1b[?25l\x1b[H\x1b[0;1;37;41m${line}\x1b[0m`)
}

/** Tries again, less and less often, until it is back or the user gives up. Keys go nowhere meanwhile. */
async function reconnect(remote: Remote, hello: Hello, resume: Resume, display: Display): Promise<Attempt | undefined> {
  let wish: 'quit' | 'now' | undefined
  let interrupt = new AbortController()
  let complaint: string | undefined
  display.link = undefined
  display.onKeys = (bytes) => {
    const keys = bytes.toString()
    // Only a key by itself counts, so that typing which was meant for the session does not.
    if (/^(q|\x03|\x1b|\x1b\[(99;5|27)u|\x1b\[27;5;99~)$/.test(keys)) wish = 'quit'
    else if (/^(\x12|\x1b\[114;5u|\x1b\[27;5;114~)$/.test(keys)) wish = 'now'
    if (wish) interrupt.abort()
  }
  for (let delay = 250; wish !== 'quit'; delay = Math.min(LONGEST_BACKOFF_MS, delay * 2)) {
    showBanner(`Connection to ${remote.host} lost; reconnecting. q gives up, Ctrl+R logs in again. ${complaint ?? ''}`)
    await new Promise<void>((done) => {
      const timer = setTimeout(done, wish ? 0 : delay)
      interrupt.signal.addEventListener('abort', () => done(clearTimeout(timer)))
    })
    if ((wish as string) === 'quit') break
    const asks = wish === 'now'
    ;[wish, interrupt] = [undefined, new AbortController()]
    if (asks) display.release()
    const result = await attempt(remote, { ...hello, resume, terminal: hostFacts() }, display, !asks, interrupt.signal)
    if (result.code !== undefined || result.resume) return result
    complaint = result.complaint
    display.take(undefined)
  }
  return undefined
}

export async function runOverSsh(remote: Remote, hello: Hello, display: Display): Promise<number> {
  const { host, command } = remote
  let result: Attempt | undefined = await attempt(remote, hello, display, false)
  if (!result.greeted) {
    if (result.status === 255) throw new LinkError(`cannot reach ${host} through ssh`)
    throw new LinkError(
      `${command} did not start on ${host}. Install it there with "npm install -g" and this package (it needs Node 20.19 or later), or give its path with --remoteCommand`,
    )
  }
  while (result?.resume) result = await reconnect(remote, hello, result.resume, display)
  if (result?.code !== undefined) return result.code
  throw new LinkError(
    result
      ? `the connection to ${host} was lost, so it is not known how far the line ran`
      : `gave up on ${host}; the session is still running there`,
  )
}
