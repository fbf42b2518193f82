/**
 * Passes the output of `wtx run`'s shell on to the caller, and keeps a copy of what each step prints.
 * It uses named pipes, because Node's own pipes are sockets, on which `echo > /dev/stderr` fails.
 */
import { execFileSync, spawn } from 'node:child_process'
import { closeSync, constants, fstatSync, mkdtempSync, openSync, rmSync } from 'node:fs'
import { Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Writable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { causeOf, Failure } from '../../../base/errors.ts'
import { OutputRecorder } from '../output-recorder.ts'
import type { StepOutput } from '../step.ts'

/** The stream that output is passed on to. It has an `fd` if it is this process's own standard output or error. */
export type Destination = Writable & { readonly fd?: number }

export interface CaptureOptions {
  readonly stdout: Destination
  readonly stderr: Destination
  /** Whether both streams share one pipe, which keeps their exact order and sends both to `stdout`. */
  readonly mergesStreams: boolean
}

/**
 * The shell writes to `writeDescriptor`. `reader` reads from `readDescriptor`, and passes the bytes to `destination`.
 */
interface Pipe {
  readonly readDescriptor: number
  readonly writeDescriptor: number
  readonly reader: Socket
  readonly destination: Destination
}

/**
 * Output that moves the cursor is replayed in an emulator of this width, to find the text that it leaves. No terminal
 * has wrapped that output, so the width is generous.
 */
const REPLAY_COLS = 500

/** Opens both ends of a new named pipe, and then deletes its name, so that nothing is left on disk. */
function openPipe(destination: Destination): Pipe {
  let folder: string | undefined
  try {
    folder = mkdtempSync(join(tmpdir(), 'wtx-run-'))
    const path = join(folder, 'output')
    execFileSync('mkfifo', [path], { env: { PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin` } })
    const readDescriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    const writeDescriptor = openSync(path, constants.O_WRONLY)
    const reader = new Socket({ fd: readDescriptor, readable: true, writable: false })
    return { readDescriptor, writeDescriptor, reader, destination }
  } catch (error) {
    throw new Failure(`cannot make a pipe in ${tmpdir()} for the commands' output: ${causeOf(error)}`)
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true })
  }
}

function isSameFile(first: Destination, second: Destination): boolean {
  if (first.fd === undefined || second.fd === undefined) return false
  const firstFile = fstatSync(first.fd)
  const secondFile = fstatSync(second.fd)
  return firstFile.dev === secondFile.dev && firstFile.ino === secondFile.ino
}

export class OutputCapture {
  private readonly pipes: readonly Pipe[]
  private recorder = new OutputRecorder()
  /** While a step's last output is being collected, a slow destination does not hold the reading up. */
  private isDraining = false

  constructor({ stdout, stderr, mergesStreams }: CaptureOptions) {
    const destinations = mergesStreams || isSameFile(stdout, stderr) ? [stdout] : [stdout, stderr]
    this.pipes = destinations.map(openPipe)
    for (const { reader, destination } of this.pipes) {
      reader.on('data', (bytes: Buffer) => {
        this.recorder.record(bytes)
        if (!destination.write(bytes) && !this.isDraining) reader.pause()
      })
      destination.on('drain', () => reader.resume())
      // When the destination closes, as in `wtx run | head`, close the pipe too. The command then gets SIGPIPE, as it
      // would without wtx in between.
      destination.on('error', () => reader.destroy())
    }
  }

  /** The descriptors to give the shell as its standard output and error. */
  get descriptors(): [stdout: number, stderr: number] {
    return [this.pipes[0]!.writeDescriptor, this.pipes.at(-1)!.writeDescriptor]
  }

  /** Closes this process's copies of the descriptors, once the shell has its own. */
  releaseDescriptors(): void {
    for (const { writeDescriptor } of this.pipes) closeSync(writeDescriptor)
  }

  /** Resolves to all that was printed since the last call. The shell must have reported the end of its command. */
  async takeOutput(): Promise<StepOutput> {
    await this.drain()
    const { recorder } = this
    this.recorder = new OutputRecorder()
    return recorder.toOutput(REPLAY_COLS)
  }

  /** Stops reading. A job that outlives the shell would die of its next write, so `cat` takes over its pipe. */
  async close(): Promise<void> {
    await this.drain()
    for (const { reader, readDescriptor, destination } of this.pipes) {
      const hasWriters = !reader.destroyed && !reader.readableEnded
      if (hasWriters && destination.fd !== undefined) {
        spawn('cat', [], { stdio: [readDescriptor, destination.fd, 'ignore'] })
          .on('error', () => {})
          .unref()
      }
      reader.destroy()
    }
  }

  /**
   * Reads what is in the pipes now. The event loop empties every readable pipe on each turn. The first wait only ends
   * the present turn, the second spans a whole one, and the third finds the end of a pipe that has no writer left.
   */
  private async drain(): Promise<void> {
    this.isDraining = true
    for (const { reader } of this.pipes) reader.resume()
    await nextTurn()
    await nextTurn()
    await nextTurn()
    this.isDraining = false
  }
}
