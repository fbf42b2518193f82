/** Where the daemon's socket and runtime folder are, and the checks that they belong to this user alone. */
import { lstatSync, mkdirSync, type Stats } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { Environment } from '../base/xdg.ts'
import { LinkError, systemCause } from './link-error.ts'

/** The system's limit for the path of a Unix socket. */
const MAX_SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103
const PRIVATE_FOLDER_MODE = 0o700
const GROUP_AND_OTHER_PERMISSIONS = 0o077

/** The default folder depends on nothing but the user, so that every login finds the same daemon. */
function defaultSocketFolder(): string {
  return `/tmp/wtx-${process.getuid!()}`
}

export function socketPath(env: Environment): string {
  const path = env.WTX_SOCKET ? resolve(env.WTX_SOCKET) : join(defaultSocketFolder(), 'default')
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) {
    throw new LinkError(
      `the socket path ${path} is too long (over ${MAX_SOCKET_PATH_BYTES} bytes); set WTX_SOCKET to a shorter one`,
    )
  }
  return path
}

/**
 * The folder beside the socket. It holds the file that says which daemon owns the socket, the `wtx` that panes find on
 * `PATH`, and the symlink to a client's ssh agent.
 */
export function runtimeFolder(socket: string): string {
  return `${socket}.d`
}

/**
 * Returns whether the socket exists. It throws if the path holds something else, or something that another user could
 * have put there, since a client sends its whole environment to the socket.
 */
export function trustedSocketExists(socket: string): boolean {
  if (dirname(socket) === defaultSocketFolder()) ensurePrivateFolder(defaultSocketFolder())
  const stats = lstatSync(socket, { throwIfNoEntry: false })
  if (!stats) return false
  if (stats.uid !== process.getuid!()) {
    throw new LinkError(`${socket} belongs to another user; set WTX_SOCKET to another path`)
  }
  if (!stats.isSocket()) {
    throw new LinkError(`${socket} is not a socket; move it away, or set WTX_SOCKET to another path`)
  }
  return true
}

/** Says why this is not a folder that only the user can enter, if it is not. */
function privacyProblem(stats: Stats): string | undefined {
  if (stats.isSymbolicLink()) return 'is a link'
  if (!stats.isDirectory()) return 'is not a folder'
  if (stats.uid !== process.getuid!()) return 'belongs to another user'
  if ((stats.mode & GROUP_AND_OTHER_PERMISSIONS) !== 0) return 'is open to other users (its mode should be 700)'
  return undefined
}

/** Creates the folder if it is missing, and throws unless only this user can enter it. */
export function ensurePrivateFolder(path: string): void {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) mkdirSync(path, { recursive: true, mode: PRIVATE_FOLDER_MODE })
  } catch (error) {
    throw new LinkError(`cannot create ${path}: ${systemCause(error)}`)
  }
  const problem = privacyProblem(lstatSync(path))
  if (problem) throw new LinkError(`${path} ${problem}; remove it, or set WTX_SOCKET to a path elsewhere`)
}
