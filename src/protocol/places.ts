/** Where the socket and the daemon's files are. */
import { lstatSync, mkdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { Environment } from '../base/xdg.ts'

/** The daemon cannot be reached or started. The message says why, and what to do. */
export class LinkError extends Error {}

/** The thin client loads each of Node's modules only when it must, so it has this in place of `causeOf`. */
export const systemCause = (error: unknown): string =>
  /^\w+: ([^,]*)/.exec((error as Error).message)?.[1] ?? String(error)

const LONGEST_SOCKET_PATH = process.platform === 'linux' ? 107 : 103

/** The default depends on the user alone, so that every login finds the same daemon. */
export function socketPath(env: Environment): string {
  const path = env.WTX_SOCKET ? resolve(env.WTX_SOCKET) : join(defaultFolder(), 'default')
  if (Buffer.byteLength(path) > LONGEST_SOCKET_PATH) {
    throw new LinkError(
      `the socket path ${path} is too long (over ${LONGEST_SOCKET_PATH} bytes); set WTX_SOCKET to a shorter one`,
    )
  }
  return path
}

const defaultFolder = (): string => `/tmp/wtx-${process.getuid!()}`

/** Holds the daemon's claim on its socket, the `wtx` that panes find on `PATH`, and links to SSH agents. */
export const runtimeFolder = (socket: string): string => `${socket}.d`

/** Whether the socket exists. Refuses one that another user could have put there, since a client sends it the whole environment. */
export function checkSocket(socket: string): boolean {
  if (dirname(socket) === defaultFolder()) ensurePrivateFolder(defaultFolder())
  const status = lstatSync(socket, { throwIfNoEntry: false })
  if (!status) return false
  if (status.uid !== process.getuid!())
    throw new LinkError(`${socket} belongs to another user; set WTX_SOCKET to another path`)
  if (!status.isSocket())
    throw new LinkError(`${socket} is not a socket; move it away, or set WTX_SOCKET to another path`)
  return true
}

export function ensurePrivateFolder(path: string): void {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) mkdirSync(path, { recursive: true, mode: 0o700 })
  } catch (error) {
    throw new LinkError(`cannot create ${path}: ${systemCause(error)}`)
  }
  const status = lstatSync(path)
  const faults = [
    [status.isSymbolicLink(), 'is a link'],
    [!status.isDirectory(), 'is not a folder'],
    [status.uid !== process.getuid!(), 'belongs to another user'],
    [(status.mode & 0o077) !== 0, 'is open to other users (its mode should be 700)'],
  ] as const
  const fault = faults.find(([found]) => found)?.[1]
  if (fault) throw new LinkError(`${path} ${fault}; remove it, or set WTX_SOCKET to a path elsewhere`)
}
