import { chmodSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { createServer, type Server, type Socket } from 'node:net'
import { dirname, join } from 'node:path'
import { watchPaths } from '../base/watch.ts'
import { checkSocket, runtimeFolder } from '../protocol/places.ts'
import { markServing } from './claim.ts'
import type { Log } from './log.ts'

/** The socket. If its file is deleted, as cleaners of /tmp do, it is made again. */
export class Listener {
  private server: Server | undefined
  private inode: number | undefined
  private unwatch = (): void => {}
  private closed = false

  constructor(
    private readonly path: string,
    private readonly accept: (socket: Socket) => void,
    private readonly log: Log,
  ) {}

  async listen(): Promise<void> {
    const { path } = this
    // Closing a server deletes whatever has its path, so the old one goes first.
    this.server?.close()
    checkSocket(path)
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
    markServing(runtimeFolder(path))
    rmSync(path, { force: true })
    const server = (this.server = createServer(this.accept))
    const umask = process.umask(0o177)
    const listening = new Promise<void>((done, fail) =>
      server.once('error', fail).listen({ path, backlog: 1024 }, done),
    )
    process.umask(umask)
    await listening
    server.on('error', (error) => this.log.fault('accepting a connection', error))
    chmodSync(path, 0o600)
    this.inode = statSync(path).ino
    this.unwatch()
    this.unwatch = watchPaths({ files: [path, runtimeFolder(path)] }, this.repair)
  }

  readonly repair = (): void => {
    if (this.closed || this.inode === undefined) return
    try {
      if (statSync(this.path, { throwIfNoEntry: false })?.ino === this.inode)
        return markServing(runtimeFolder(this.path))
    } catch (error) {
      this.log.fault('checking the socket', error)
    }
    this.inode = undefined
    this.listen().catch((error: unknown) => {
      this.inode = -1
      this.log.fault('making the socket again', error)
    })
  }

  close(): void {
    this.closed = true
    this.unwatch()
    this.server?.close()
    try {
      // In one step, so that a daemon that is starting never has half a folder.
      const gone = join(dirname(this.path), `.wtx-gone-${process.pid}`)
      renameSync(runtimeFolder(this.path), gone)
      rmSync(gone, { recursive: true, force: true })
    } catch {
      // It has already been deleted.
    }
  }
}
