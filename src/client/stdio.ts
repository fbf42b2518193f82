/** Writes to standard output and standard error directly, since creating Node's streams for them slows the start. */
import { closeSync, fstatSync, writeSync } from 'node:fs'

export const STDIN = 0
export const STDOUT = 1
export const STDERR = 2

/** These error codes mean that the reader has gone, as in `wtx capture-pane | head -1`. */
const READER_GONE_CODES = ['EPIPE', 'EIO', 'EBADF']
const FULL_BUFFER_RETRY_MS = 2

/** Blocks the thread, by waiting for a shared value that nothing ever changes. */
function sleepSync(milliseconds: number): void {
  const neverChanged = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))
  Atomics.wait(neverChanged, 0, 0, milliseconds)
}

/** Writes all of the data before it returns. A reader that has gone is not an error. */
export function writeAll(descriptor: typeof STDOUT | typeof STDERR, data: string | Buffer): void {
  tryWriteAll(descriptor, data)
}

/** Writes all of the data, as `writeAll` does, and returns whether there is still a reader. */
export function tryWriteAll(descriptor: typeof STDOUT | typeof STDERR, data: string | Buffer): boolean {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data
  let writtenBytes = 0
  while (writtenBytes < bytes.length) {
    try {
      writtenBytes += writeSync(descriptor, bytes, writtenBytes)
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      if (READER_GONE_CODES.includes(code)) return false
      if (code !== 'EAGAIN') throw error
      sleepSync(FULL_BUFFER_RETRY_MS)
    }
  }
  return true
}

/**
 * Ends the process. As Node exits, it gives each terminal among its standard descriptors the modes that it had at the
 * start. In `wtx ls | fzf` that would undo the raw mode that fzf has set since. So if standard output is not a
 * terminal, this first closes standard input and standard error, if they are terminals.
 */
export function exitLeavingTerminalModes(exitCode: number): never {
  process.on('exit', () => {
    try {
      if (fstatSync(STDOUT).isCharacterDevice()) return
      for (const descriptor of [STDIN, STDERR]) {
        if (fstatSync(descriptor).isCharacterDevice()) closeSync(descriptor)
      }
    } catch {
      // A descriptor that is closed already has no modes for Node to change.
    }
  })
  process.exit(exitCode)
}
