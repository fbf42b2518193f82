/**
 * A program on a pseudo-terminal. It uses node-pty's native half only, because the rest loses the end of a
 * program's output when the reader is slow, and spins while the program does not read its input.
 */
import { closeSync, readSync, writeSync } from 'node:fs'
import type { SocketConstructorOpts } from 'node:net'
import { ReadStream } from 'node:tty'
import { Failure } from '../base/errors.ts'
import { SIGNAL_EXIT_CODE_BASE } from '../base/exit-codes.ts'
import { DEFAULT_CELL_SIZE } from '../images/picture.ts'
import type { Size } from '../text/geometry.ts'
import { withCallerLimits } from './caller-limits.ts'
import type { Exit } from './exit.ts'
import {
  identifyProcess,
  InheritedProgram,
  reportExit,
  type ProgramState,
  type Reaper,
} from './handover/inherited-program.ts'
import type { Launch } from './launch.ts'
import { NativePty, type ForkedProcess } from './native-pty.ts'

export interface PtyListener {
  /** The program printed these bytes. Their memory is reused after the call. */
  output(bytes: Buffer): void
  /** The program ended. This comes after its last output. */
  exited(exit: Exit): void
}

const MAX_QUEUED_INPUT_BYTES = 128 * 2 ** 20
/** A write that found the pty full is tried again after this share of the time for which the program has not read. */
const RETRY_DELAY_SHARE = 1 / 4
const MAX_RETRY_DELAY_MS = 200
/** A program that outlives a hang-up by this long is killed. */
const KILL_AFTER_MS = 2000
const EXIT_POLL_MS = 20
// These two bound `catchUp`, so that it does not read on and on in a flood.
const CATCH_UP_READ_BYTES = 4096
const MAX_CATCH_UP_READS = 2
/** The reads after an exit are bounded too, because a child that the program left behind may print for ever. */
const MAX_READS_AFTER_EXIT = 256

/** Every pty reads into this one buffer, since each read is dealt with before the next. */
const sharedReadBuffer = Buffer.allocUnsafeSlow(64 * 1024)

export class Pty {
  readonly pid: number
  /** The path of the program's terminal device, such as `/dev/pts/3`. */
  readonly path: string
  /** How many bytes of input the program has yet to take. */
  queuedBytes = 0
  /** The size of a cell in pixels. The program learns of a change at the next `resize`. */
  cellSize = DEFAULT_CELL_SIZE
  private readonly native = NativePty.load()
  private readonly reader: ReadStream
  // The descriptor and the listener are absent once the program has ended or has been hung up on.
  private fd: number | undefined
  private listener: PtyListener | undefined
  private inputQueue: Buffer[] = []
  private retryTimer: NodeJS.Timeout | undefined
  /** Whether input is only queued for now. See `cork`. */
  private isCorked = false
  /** When the program last took some input, or when the queue began to fill if that is later. */
  private lastProgressTime = 0
  /**
   * This watches for the exit of a program that an earlier daemon started. It is absent for this process's child.
   * Its `noteActivity` and `notePtyClosed` make it check soon whether the program is still there.
   */
  private readonly inherited: InheritedProgram | undefined
  /** The cached value of `program`. */
  private described: ProgramState | undefined
  /** This tells the daemon that has taken over how the program ended. `release` sets it. */
  private reportToSuccessor: ((exit: Exit) => void) | undefined

  /** Starts a program, or takes over one that an earlier daemon started. */
  constructor(source: Launch | ProgramState, size: Size, listener: PtyListener) {
    this.listener = listener
    const isInherited = 'fd' in source
    const child = isInherited ? { ...source, pty: source.path } : this.fork(source, size)
    this.fd = child.fd
    this.pid = child.pid
    this.path = child.pty
    this.reader = this.startReading(child.fd)
    if (isInherited) {
      this.described = source
      this.inherited = new InheritedProgram(source, (exit) => this.handleExit(exit))
    }
  }

  /** What another daemon needs to take the program over. It is absent once the program has ended. */
  get program(): ProgramState | undefined {
    if (this.fd === undefined) return undefined
    this.described ??= { ...identifyProcess(this.pid), fd: this.fd, path: this.path }
    return this.described
  }

  /** The input that the program has yet to take. */
  get unreadInput(): Buffer {
    return Buffer.concat(this.inputQueue)
  }

  /** Names the reaper: the process that reports the program's exit after a hand-over. Only its parent can do that. */
  nameReaper(reaper: Reaper | undefined): void {
    const { program } = this
    if (program && !this.inherited) this.described = { ...program, reaper }
  }

  /** Lets go of a program that another daemon has taken over. Resolves when this process has no more to do for it. */
  release(): Promise<void> {
    const { program } = this
    if (!program) return Promise.resolve()
    this.closeDescriptor()
    this.listener = undefined
    const { reaper } = program
    if (this.inherited || !reaper) return Promise.resolve()
    return new Promise((resolve) => {
      this.reportToSuccessor = (exit) => {
        reportExit(reaper, this.pid, exit)
        resolve()
      }
    })
  }

  /**
   * Queues input that the old daemon had not yet written, for a later turn of the event loop. Until then the hand-over
   * may still fail, and the old daemon would then send the input itself.
   */
  writeLater(bytes: Buffer): void {
    this.inputQueue.push(bytes)
    this.queuedBytes += bytes.length
    this.lastProgressTime = performance.now()
    this.scheduleRetry()
  }

  /** Gives the listener the next byte of output now, if any. A hand-over uses this to finish an escape sequence. */
  readByte(): void {
    this.readWaitingOutput(Buffer.allocUnsafe(1), 1)
  }

  /** While this is set, no output is read, so a program that prints much has to wait. */
  set paused(paused: boolean) {
    if (paused) this.reader.pause()
    else if (this.fd !== undefined) this.reader.resume()
  }

  /** Sends input to the program. It never blocks: what the program does not take at once is queued. */
  write(data: string | Buffer): void {
    if (this.fd === undefined || data.length === 0) return
    const bytes = typeof data === 'string' ? Buffer.from(data) : data
    if (this.queuedBytes + bytes.length > MAX_QUEUED_INPUT_BYTES) {
      throw new Failure('the program in this pane is not reading its input')
    }
    this.inherited?.noteActivity()
    const isAwaitingRetry = this.inputQueue.length > 0
    this.inputQueue.push(bytes)
    this.queuedBytes += bytes.length
    if (isAwaitingRetry) return
    this.lastProgressTime = performance.now()
    if (!this.isCorked) this.writeQueuedInput()
  }

  /** Keeps all input from the program until `uncork` is called. */
  cork(): void {
    this.isCorked = true
  }

  uncork(): void {
    this.isCorked = false
    clearTimeout(this.retryTimer)
    this.writeQueuedInput()
  }

  /** Gives the listener, right now, what the program has already printed, or the start of it if that is a flood. */
  catchUp(): void {
    if (this.reader.isPaused()) return
    // The listener may still be using the shared buffer, so this reads into one of its own.
    this.readWaitingOutput(Buffer.allocUnsafe(CATCH_UP_READ_BYTES), MAX_CATCH_UP_READS)
  }

  resize(size: Size): void {
    if (this.fd !== undefined) this.native.resize(this.fd, size, this.cellSize)
  }

  /**
   * Hangs up on the program's process group and on the foreground one, as closing a terminal does. Those that ignore
   * it are killed a little later. The listener hears nothing more.
   */
  close(foregroundGroup = this.pid): void {
    if (!this.listener) return
    this.listener = undefined
    const groups = new Set([this.pid, foregroundGroup])
    signalGroups(groups, 'SIGHUP')
    // A stopped process acts on the hang-up only once it is continued.
    signalGroups(groups, 'SIGCONT')
    this.closeDescriptor()
    killSurvivors(groups)
  }

  private fork(launch: Launch, size: Size): ForkedProcess {
    try {
      const onExit = (code: number, signal: number): void => {
        this.handleExit({ code: signal ? SIGNAL_EXIT_CODE_BASE + signal : code, signal })
      }
      return withCallerLimits(launch, (limited) => this.native.fork(limited, size, onExit))
    } catch {
      const cause = 'no terminal could be opened; the daemon is out of ptys, file descriptors or processes'
      throw new Failure(`cannot start ${launch.argv[0]}: ${cause}`)
    }
  }

  private startReading(fd: number): ReadStream {
    const onread = {
      buffer: sharedReadBuffer,
      callback: (length: number) => {
        this.inherited?.noteActivity()
        this.listener?.output(sharedReadBuffer.subarray(0, length))
      },
    }
    const reader = new ReadStream(fd, { onread } as SocketConstructorOpts)
    // The stream would close the descriptor at a hang-up, which can be reported before the last output has been read.
    // So it may destroy itself only after `closeDescriptor` has given the descriptor up.
    const destroy = reader.destroy.bind(reader)
    reader.destroy = () => {
      if (this.fd === undefined) return destroy()
      this.inherited?.notePtyClosed()
      return reader
    }
    reader.on('end', () => this.inherited?.notePtyClosed())
    // A read fails once the program has gone, and `handleExit` deals with that.
    reader.on('error', () => {})
    reader.resume()
    return reader
  }

  /** Writes as much of the queue as the pty takes, and tries again later if it is full. */
  private readonly writeQueuedInput = (): void => {
    this.retryTimer = undefined
    while (this.inputQueue[0] && this.fd !== undefined) {
      const bytes = this.inputQueue[0]
      let written: number
      try {
        written = writeSync(this.fd, bytes)
      } catch (error) {
        const isPtyFull = (error as NodeJS.ErrnoException).code === 'EAGAIN'
        if (isPtyFull) this.scheduleRetry()
        else this.dropQueuedInput()
        return
      }
      this.queuedBytes -= written
      this.lastProgressTime = performance.now()
      if (written === bytes.length) this.inputQueue.shift()
      else this.inputQueue[0] = bytes.subarray(written)
    }
  }

  private scheduleRetry(): void {
    const stalledMs = performance.now() - this.lastProgressTime
    this.retryTimer = setTimeout(this.writeQueuedInput, Math.min(MAX_RETRY_DELAY_MS, stalledMs * RETRY_DELAY_SHARE))
  }

  private dropQueuedInput(): void {
    clearTimeout(this.retryTimer)
    this.inputQueue = []
    this.queuedBytes = 0
  }

  /** Reads the output that is waiting, without going through the event loop. */
  private readWaitingOutput(buffer: Buffer, maxReads: number): void {
    try {
      for (let reads = 0; reads < maxReads; reads++) {
        const length = readSync(this.fd!, buffer)
        if (length === 0) return
        this.listener?.output(buffer.subarray(0, length))
      }
    } catch {
      // The read fails with EAGAIN or EIO when there is no more.
    }
  }

  private handleExit(exit: Exit): void {
    this.reportToSuccessor?.(exit)
    const { listener } = this
    if (!listener) return
    this.readWaitingOutput(sharedReadBuffer, MAX_READS_AFTER_EXIT)
    this.listener = undefined
    this.closeDescriptor()
    listener.exited(exit)
  }

  private closeDescriptor(): void {
    const { fd } = this
    // Node may have opened a descriptor of its own for the stream. Destroying the stream then closes only that one.
    const readerFd = (this.reader as unknown as { _handle?: { fd: number } })._handle?.fd
    this.fd = undefined
    this.dropQueuedInput()
    this.inherited?.dispose()
    this.reader.destroy()
    if (readerFd !== fd) closeSync(fd!)
  }
}

/** Watches process groups until they have ended, and kills them if that takes too long. */
function killSurvivors(groups: ReadonlySet<number>): void {
  const deadline = performance.now() + KILL_AFTER_MS
  const poll = setInterval(() => {
    const isOverdue = performance.now() > deadline
    // SIGCONT does nothing to a running process, so it also serves to ask whether the group is still there.
    const anyAlive = signalGroups(groups, isOverdue ? 'SIGKILL' : 'SIGCONT')
    if (isOverdue || !anyAlive) clearInterval(poll)
  }, EXIT_POLL_MS)
}

/** Sends a signal to each process group. Returns whether any of them received it. */
function signalGroups(groups: ReadonlySet<number>, signal: NodeJS.Signals): boolean {
  let anyReceived = false
  for (const group of groups) {
    try {
      // A negative id stands for a whole group.
      process.kill(-group, signal)
      anyReceived = true
    } catch {
      // The group has ended, or belongs to another user.
    }
  }
  return anyReceived
}
