/**
 * Ends the renderer's process when it passes its limit of memory or time, or when its parent has gone.
 * A parse never pauses to let the process notice any of these, so a second thread does the watching.
 */
import { Worker } from 'node:worker_threads'
import { BYTES_PER_MB } from '../../base/units.ts'
import { OVER_MEMORY_LIMIT_SIGNAL, OVER_TIME_LIMIT_SIGNAL, type Limits } from './renderer-messages.ts'

const CHECK_INTERVAL_MS = 20

/** Makes an array of one number, which both threads can read and write. */
const sharedNumber = (): Int32Array => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))

interface WatchOptions {
  /** This is zero while there is no job, and the thread then sleeps. */
  readonly memoryLimitMb: Int32Array
  /** The process is ended when its total of processor time reaches this. */
  readonly cpuDeadlineMs: Int32Array
  readonly parentPid: number
  readonly bytesPerMb: number
  readonly intervalMs: number
  /** The process ends itself with one of these two signals, which tells its parent which limit was passed. */
  readonly memorySignal: NodeJS.Signals
  readonly timeSignal: NodeJS.Signals
}

/** How much processor time the whole process has used since it started. */
function cpuUsedMs(): number {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** The thread is started from this function's text, so all that it uses from this file must come as arguments. */
function watch(options: WatchOptions, readCpuUsedMs: () => number): void {
  const { memoryLimitMb, cpuDeadlineMs } = options
  for (;;) {
    // This sleeps while the limit, at index 0, is zero.
    Atomics.wait(memoryLimitMb, 0, 0)
    const limitMb = Atomics.load(memoryLimitMb, 0)
    if (limitMb === 0) continue

    // A process whose parent has died is given another parent.
    if (process.ppid !== options.parentPid) process.kill(process.pid, 'SIGKILL')
    if (process.memoryUsage.rss() > limitMb * options.bytesPerMb) process.kill(process.pid, options.memorySignal)
    if (readCpuUsedMs() > Atomics.load(cpuDeadlineMs, 0)) process.kill(process.pid, options.timeSignal)
    // This sleeps until the next check, or until the limit changes.
    Atomics.wait(memoryLimitMb, 0, limitMb, options.intervalMs)
  }
}

export class Watchdog {
  private readonly memoryLimitMb = sharedNumber()
  private readonly cpuDeadlineMs = sharedNumber()

  constructor() {
    const workerData: WatchOptions = {
      memoryLimitMb: this.memoryLimitMb,
      cpuDeadlineMs: this.cpuDeadlineMs,
      parentPid: process.ppid,
      bytesPerMb: BYTES_PER_MB,
      intervalMs: CHECK_INTERVAL_MS,
      memorySignal: OVER_MEMORY_LIMIT_SIGNAL,
      timeSignal: OVER_TIME_LIMIT_SIGNAL,
    }
    const code = `(${watch.toString()})(require('node:worker_threads').workerData, ${cpuUsedMs.toString()})`
    new Worker(code, { eval: true, workerData }).unref()
  }

  /** Enforces these limits in place of any earlier ones. The time counts from now. */
  enforce({ memoryMb, cpuMs }: Limits): void {
    Atomics.store(this.cpuDeadlineMs, 0, cpuUsedMs() + cpuMs)
    Atomics.store(this.memoryLimitMb, 0, memoryMb)
    Atomics.notify(this.memoryLimitMb, 0)
  }

  /** Stops watching between jobs. An idle process notices by itself that its parent has gone. */
  rest(): void {
    Atomics.store(this.memoryLimitMb, 0, 0)
  }
}
