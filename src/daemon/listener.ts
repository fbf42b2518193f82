/** Listens on the daemon's socket. If the socket's file is deleted, as cleaners of /tmp do, it is made again. */
import { chmodSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { createServer, type Server, type Socket } from 'node:net'
import { dirname, join } from 'node:path'
import { PRIVATE_FOLDER_MODE } from '../base/file-modes.ts'
import { watchPaths } from '../base/watch.ts'
import { trustedSocketExists, runtimeFolder } from '../protocol/socket-path.ts'
import { writeServingClaim } from './claim.ts'
import type { Log } from './log.ts'

const PRIVATE_SOCKET_MODE = 0o600
/** Under this umask the socket has its private mode from the moment that it exists. */
const PRIVATE_SOCKET_UMASK = 0o177
const MAX_WAITING_CONNECTIONS = 1024

/** An open socket as one daemon passes it to the next: its descriptor, and the inode of its file. */
export interface ListeningSocket {
  readonly fd: number
  readonly inode: number
}

type ListenerState =
  | { readonly kind: 'starting' }
  /** The inode tells the file that this daemon made from any other at the same path. */
  | { readonly kind: 'listening'; readonly inode: number }
  /** The socket could not be made again. The next repair tries once more. */
  | { readonly kind: 'failed' }
  | { readonly kind: 'closed' }

function listenPrivately(server: Server, path: string): Promise<void> {
  const previousUmask = process.umask(PRIVATE_SOCKET_UMASK)
  // `listen` creates the file before it returns, so the umask can be put back without waiting.
  const listening = new Promise<void>((resolve, reject) => {
    server.once('error', reject).listen({ path, backlog: MAX_WAITING_CONNECTIONS }, resolve)
  })
  process.umask(previousUmask)
  return listening
}

export class Listener {
  private state: ListenerState = { kind: 'starting' }
  private server: Server | undefined
  private stopWatching: (() => void) | undefined

  constructor(
    private readonly path: string,
    private readonly onConnection: (socket: Socket) => void,
    private readonly log: Log,
    /** This is called whenever the socket, or the claim file that keeps other daemons off it, has been made. */
    private readonly renewed: () => void,
  ) {}

  /** What another daemon needs to go on listening on the same socket, so that no client finds it closed. */
  get socket(): ListeningSocket | undefined {
    const fd = (this.server as unknown as { _handle?: { fd: number } } | undefined)?._handle?.fd
    return this.state.kind === 'listening' && fd !== undefined ? { fd, inode: this.state.inode } : undefined
  }

  /** Listens on the socket of the daemon before this one. If that had none, or its file has gone, it makes one. */
  adopt(socket: ListeningSocket | undefined): void {
    // With no socket to inherit, this state makes `repair` create one.
    this.state = { kind: 'failed' }
    if (socket) {
      this.server = createServer(this.onConnection).listen({ fd: socket.fd }, MAX_WAITING_CONNECTIONS)
      this.server.on('error', (error) => this.log.fault('accepting a connection', error))
      this.state = { kind: 'listening', inode: socket.inode }
      this.watchFiles()
    }
    this.repair()
  }

  /** Stops listening, and leaves the socket to the daemon that has taken over. */
  release(): void {
    this.state = { kind: 'closed' }
    this.stopWatching?.()
    // Closing a server deletes whatever file is at its path, so the file is moved out of the way for that moment.
    const hidingPlace = join(runtimeFolder(this.path), 'socket')
    try {
      renameSync(this.path, hidingPlace)
      this.server?.close()
      renameSync(hidingPlace, this.path)
    } catch {
      // The socket's file has gone. The new daemon will make it again.
      this.server?.close()
    }
  }

  /** Creates the socket, in place of any file at its path, and writes the daemon's claim file. See claim.ts. */
  async listen(): Promise<void> {
    const { path } = this
    // Closing a server deletes whatever file is at its path, so the old server must close before the new one listens.
    this.server?.close()
    // This throws if the path holds something other than a socket of this user's.
    trustedSocketExists(path)
    mkdirSync(dirname(path), { recursive: true, mode: PRIVATE_FOLDER_MODE })
    writeServingClaim(runtimeFolder(path))
    rmSync(path, { force: true })

    const server = createServer(this.onConnection)
    this.server = server
    await listenPrivately(server, path)
    server.on('error', (error) => this.log.fault('accepting a connection', error))
    chmodSync(path, PRIVATE_SOCKET_MODE)
    this.setStateUnlessClosed({ kind: 'listening', inode: statSync(path).ino })
    this.watchFiles()
    this.renewed()
  }

  /** Makes the socket and the daemon's claim on it again, if either has gone. */
  repair(): void {
    if (this.state.kind === 'starting' || this.state.kind === 'closed') return
    try {
      if (this.isOwnSocketInPlace()) {
        writeServingClaim(runtimeFolder(this.path))
        return this.renewed()
      }
    } catch (error) {
      this.log.fault('checking the socket', error)
    }
    this.state = { kind: 'starting' }
    this.listen().catch((error: unknown) => {
      this.setStateUnlessClosed({ kind: 'failed' })
      this.log.fault('making the socket again', error)
    })
  }

  /** Stops listening, and deletes the socket and its runtime folder. */
  close(): void {
    this.state = { kind: 'closed' }
    this.stopWatching?.()
    this.server?.close()
    try {
      // A rename takes the folder away in one step, so that a daemon that is starting never finds half of it.
      const discardedFolder = join(dirname(this.path), `.wtx-gone-${process.pid}`)
      renameSync(runtimeFolder(this.path), discardedFolder)
      rmSync(discardedFolder, { recursive: true, force: true })
    } catch {
      // The folder has already been deleted.
    }
  }

  private watchFiles(): void {
    this.stopWatching?.()
    this.stopWatching = watchPaths({ files: [this.path, runtimeFolder(this.path)] }, () => this.repair())
  }

  private isOwnSocketInPlace(): boolean {
    if (this.state.kind !== 'listening') return false
    return statSync(this.path, { throwIfNoEntry: false })?.ino === this.state.inode
  }

  private setStateUnlessClosed(state: ListenerState): void {
    if (this.state.kind !== 'closed') this.state = state
  }
}
