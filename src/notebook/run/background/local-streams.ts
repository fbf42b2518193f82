/** The streams of the background blocks on this machine. Each is a named pipe in a private folder. */
import { execFileSync } from 'node:child_process'
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs'
import { Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { quoteWord } from '../../../base/shell-words.ts'
import type { BlockStream } from './child-block.ts'

export class LocalStreams {
  private folder: string | undefined
  private readonly sockets: Socket[] = []

  /** Makes a named pipe, and returns its path. Whatever is written there goes to `stream`. */
  openPath(stream: BlockStream): string {
    this.folder ??= mkdtempSync(join(tmpdir(), 'wtx-block-'))
    const path = join(this.folder, String(this.sockets.length))
    execFileSync('mkfifo', ['-m', '600', path])
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    // Reading a pipe that has no writer gives its end at once. So wtx holds the pipe open for writing until the first
    // data arrives.
    let ownWriter: number | undefined = openSync(path, constants.O_WRONLY)
    const stopWriting = (): void => {
      if (ownWriter !== undefined) closeSync(ownWriter)
      ownWriter = undefined
    }
    const socket = new Socket({ fd, readable: true, writable: false })
      .on('data', (bytes: Buffer) => {
        stopWriting()
        stream.read(bytes)
      })
      .on('error', () => stream.end())
      .on('end', () => stream.end())
      .on('close', stopWriting)
    this.sockets.push(socket)
    return path
  }

  /** Returns the shell code that leads a command's output and errors into the stream. */
  open(stream: BlockStream): string {
    return `>${quoteWord(this.openPath(stream))} 2>&1`
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy()
    if (this.folder) rmSync(this.folder, { recursive: true, force: true })
  }
}
