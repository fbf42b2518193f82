/**
 * A program on a pseudo-terminal. It uses node-pty's native half only, because the rest loses the end of a
 * program's output when the reader is slow, and spins while the program does not read its input.
 */
import { closeSync, readSync, writeSync } from 'node:fs'
import type { SocketConstructorOpts } from 'node:net'
import { dirname, resolve } from 'node:path'
import { ReadStream } from 'node:tty'
import { Failure } from '../base/errors.ts'
import { installed } from '../protocol/installation.ts'
import type { Size } from '../text/geometry.ts'
import type { Launch } from './launch.ts'

interface Native {
  fork(
    file: string,
    args: string[],
    env: string[],
    cwd: string,
    cols: number,
    rows: number,
    uid: number,
    gid: number,
    utf8: boolean,
    helper: string,
    onExit: (code: number, signal: number) => void,
  ): { fd: number; pid: number; pty: string }
  resize(fd: number, cols: number, rows: number, pixelWidth: number, pixelHeight: number): void
}

const UTILS = 'node-pty/lib/utils'
let loaded: { module: Native; dir: string } | undefined
const native = (): NonNullable<typeof loaded> =>
  (loaded ??= (installed()(UTILS) as { loadNativeModule(name: string): NonNullable<typeof loaded> }).loadNativeModule(
    'pty',
  ))

export interface Exit {
  /** As a shell gives it: 128 plus the signal's number, if one ended it. */
  readonly code: number
  readonly signal: number
}

export interface PtyListener {
  /** The chunk is valid only during the call. */
  output(chunk: Buffer): void
  /** Comes after the last output. */
  exited(exit: Exit): void
}

const LARGEST_INPUT_QUEUE = 128 * 2 ** 20
const KILL_AFTER_MS = 2000
const readBuffer = Buffer.allocUnsafeSlow(64 * 1024)

export class Pty {
  readonly pid: number
  readonly path: string
  private fd: number | undefined
  private readonly reader: ReadStream
  private input: Buffer[] = []
  /** Bytes of input that the program has yet to take. */
  queuedBytes = 0
  private retry: NodeJS.Timeout | undefined
  private lastProgress = 0
  private listener: PtyListener | undefined

  constructor({ argv: [file, ...args], cwd, env }: Launch, { cols, rows }: Size, listener: PtyListener) {
    this.listener = listener
    const variables = Object.entries({ ...env, PWD: cwd }).map(([name, value]) => `${name}=${value}`)
    const helper = resolve(dirname(installed().resolve(UTILS)), native().dir, 'spawn-helper')
    let child
    try {
      child = native().module.fork(file!, args, variables, cwd, cols, rows, -1, -1, true, helper, (code, signal) =>
        this.ended(code, signal),
      )
    } catch {
      throw new Failure(
        `cannot start ${file}: no terminal could be opened; the daemon is out of ptys, file descriptors or processes`,
      )
    }
    ;({ fd: this.fd, pid: this.pid, pty: this.path } = child)
    const onread = {
      buffer: readBuffer,
      callback: (length: number) => this.listener?.output(readBuffer.subarray(0, length)),
    }
    this.reader = new ReadStream(child.fd, { onread } as SocketConstructorOpts)
    // The stream would close the descriptor at a hang-up, which can be reported before the last output has been read.
    const destroy = this.reader.destroy.bind(this.reader)
    this.reader.destroy = () => (this.fd === undefined ? destroy() : this.reader)
    this.reader.on('error', () => {}).resume()
  }

  set paused(paused: boolean) {
    if (paused) this.reader.pause()
    else if (this.fd !== undefined) this.reader.resume()
  }

  write(data: string | Buffer): void {
    if (this.fd === undefined || data.length === 0) return
    const bytes = typeof data === 'string' ? Buffer.from(data) : data
    if (this.queuedBytes + bytes.length > LARGEST_INPUT_QUEUE)
      throw new Failure('the program in this pane is not reading its input')
    this.queuedBytes += bytes.length
    if (this.input.push(bytes) > 1) return
    this.lastProgress = performance.now()
    this.flush()
  }

  /** Hands over now what the program has already printed, unless that is a flood. */
  catchUp(): void {
    if (!this.reader.isPaused()) this.readWaiting(Buffer.allocUnsafe(4096), 2)
  }

  resize({ cols, rows }: Size): void {
    if (this.fd !== undefined) native().module.resize(this.fd, cols, rows, 0, 0)
  }

  /** Hangs up, as closing a terminal does, and kills those of these process groups that ignore it. */
  close(foregroundGroup = this.pid): void {
    if (!this.listener) return
    this.listener = undefined
    const signalAll = (signal: NodeJS.Signals): boolean =>
      [...new Set([this.pid, foregroundGroup])].filter((group) => signalGroup(group, signal)).length > 0
    signalAll('SIGHUP')
    signalAll('SIGCONT')
    this.release()
    const deadline = performance.now() + KILL_AFTER_MS
    const watch = setInterval(() => {
      const late = performance.now() > deadline
      if (!signalAll(late ? 'SIGKILL' : 'SIGCONT') || late) clearInterval(watch)
    }, 20)
  }

  private readonly flush = (): void => {
    this.retry = undefined
    while (this.input[0] && this.fd !== undefined) {
      try {
        const written = writeSync(this.fd, this.input[0])
        this.queuedBytes -= written
        this.lastProgress = performance.now()
        if (written === this.input[0].length) this.input.shift()
        else this.input[0] = this.input[0].subarray(written)
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return this.dropInput()
        // The longer the program has not read, the less often it is asked.
        this.retry = setTimeout(this.flush, Math.min(200, (performance.now() - this.lastProgress) / 4))
        return
      }
    }
  }

  private readWaiting(buffer: Buffer, mostReads: number): void {
    try {
      for (let reads = 0, length; reads < mostReads && (length = readSync(this.fd!, buffer)) > 0; reads++)
        this.listener?.output(buffer.subarray(0, length))
    } catch {
      // EIO or EAGAIN: there is no more.
    }
  }

  private dropInput(): void {
    clearTimeout(this.retry)
    this.input = []
    this.queuedBytes = 0
  }

  private ended(code: number, signal: number): void {
    const { listener } = this
    if (!listener) return
    // Bounded, since a child that the program left behind may print for ever.
    this.readWaiting(readBuffer, 256)
    this.listener = undefined
    this.release()
    listener.exited({ code: signal ? 128 + signal : code, signal })
  }

  private release(): void {
    const { fd } = this
    const readsOwnCopy = (this.reader as unknown as { _handle?: { fd: number } })._handle?.fd !== fd
    this.fd = undefined
    this.dropInput()
    this.reader.destroy()
    if (readsOwnCopy) closeSync(fd!)
  }
}

function signalGroup(group: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(-group, signal)
  } catch {
    return false
  }
}
