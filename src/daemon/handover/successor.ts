/** Starts the daemon that takes over at a restart, and talks to it. */
import { execFile, spawn, type ChildProcess } from 'node:child_process'
import { readSync, writeSync } from 'node:fs'
import { promisify } from 'node:util'
import { causeOf, Failure } from '../../base/errors.ts'
import type { Installation } from '../../protocol/messages.ts'
import { descriptorOf, type InheritedDescriptors } from './descriptors.ts'
import { HANDOVER_VERSION } from './format.ts'

/** A checkout may have to build itself first. */
const CHECK_TIMEOUT_MS = 60_000
/** The old daemon serves nobody while it waits, and clients give up after eight seconds. */
const SILENCE_TIMEOUT_MS = 6000
const POLL_MS = 1
const MAX_REPORT_BYTES = 4096

/** What a successor prints once it has the panes and a standby. */
export const READY_REPORT = 'ready'

/** Throws a `Failure` unless this wtx starts, and can read the state. The daemon goes on serving meanwhile. */
export async function checkSuccessor({ argv }: Installation, socketPath: string): Promise<void> {
  const [node, launcher] = argv
  const args = [launcher, '--daemon', socketPath, '--check']
  const { stdout } = await promisify(execFile)(node, args, { timeout: CHECK_TIMEOUT_MS }).catch((error: unknown) => {
    const { stderr = '' } = error as { stderr?: string }
    const lines = stderr.trim().split('\n')
    const cause = lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1)
    throw new Failure(`${launcher} does not start: ${cause || causeOf(error)}`)
  })
  // `--check` prints the versions of the state's format that this wtx can read.
  if (!stdout.trim().split(' ').includes(String(HANDOVER_VERSION))) {
    throw new Failure(`${launcher} cannot read this daemon's state, which has format ${HANDOVER_VERSION}`)
  }
}

/** Repeats a read or a write on a descriptor that does not block, until it gets somewhere. */
function blockOn(attempt: () => number): number {
  const deadline = performance.now() + SILENCE_TIMEOUT_MS
  const neverChanged = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))
  while (performance.now() < deadline) {
    try {
      return attempt()
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error
      // Waiting for a value that never changes is a sleep that does not let the event loop run.
      Atomics.wait(neverChanged, 0, 0, POLL_MS)
    }
  }
  throw new Failure('the new daemon does not answer')
}

/**
 * The new daemon of a restart, as the old one sees it. The methods block the old daemon's thread on purpose. While they
 * do, no output, key or timer can change the state that is being handed on, and if the new daemon fails there is
 * nothing to undo.
 */
export class Successor {
  private readonly child: ChildProcess

  constructor({ argv }: Installation, socketPath: string, descriptors: InheritedDescriptors) {
    const [node, launcher] = argv
    this.child = spawn(node, [launcher, '--daemon', socketPath, '--after-restart'], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore', ...descriptors.stdio],
    })
    this.child.on('error', () => {}).unref()
    if (this.child.pid === undefined) throw new Failure(`cannot start ${node}`)
  }

  send(text: string): void {
    const fd = descriptorOf(this.child.stdin!)!
    const bytes = Buffer.from(text)
    let offset = 0
    while (offset < bytes.length) offset += blockOn(() => writeSync(fd, bytes, offset))
  }

  /** Ends the state, and returns once the successor has taken over. Throws a `Failure` if it has not. */
  waitUntilReady(): void {
    this.child.stdin!.destroy()
    const buffer = Buffer.alloc(MAX_REPORT_BYTES)
    const length = blockOn(() => readSync(descriptorOf(this.child.stdout!)!, buffer))
    const report = buffer.toString('utf8', 0, length).trim()
    if (report !== READY_REPORT) throw new Failure(report || 'the new daemon ended as it started')
    this.child.stdout!.destroy()
  }

  kill(): void {
    this.child.kill('SIGKILL')
    this.child.stdin?.destroy()
    this.child.stdout?.destroy()
  }
}
