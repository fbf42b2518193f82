/**
 * Ends the renderer's process when it passes its memory limit, or when its parent has gone.
 * A parse never pauses to let the process notice either, so a second thread does the watching.
 */
import { Worker } from 'node:worker_threads'
import { BYTES_PER_MB } from '../../base/user-file.ts'
import { OVER_MEMORY_LIMIT_SIGNAL } from './renderer-messages.ts'

const CHECK_INTERVAL_MS = 20
/** This stands in for the limit while there is no job. The thread then sleeps. */
const NO_JOB = 0

interface WatchOptions {
  /** The one number in this array is the limit in megabytes. Both threads see the same memory. */
  readonly sharedLimit: Int32Array
  readonly noJob: number
  readonly bytesPerMb: number
  readonly intervalMs: number
  readonly parentPid: number
  readonly overLimitSignal: NodeJS.Signals
}

/** The thread is started from this function's text, so the function can use nothing else from this file. */
function watch({ sharedLimit, noJob, bytesPerMb, intervalMs, parentPid, overLimitSignal }: WatchOptions): void {
  for (;;) {
    Atomics.wait(sharedLimit, 0, noJob)
    const limitMb = Atomics.load(sharedLimit, 0)
    if (limitMb === noJob) continue
    // A process whose parent has died is given another parent.
    if (process.ppid !== parentPid) process.kill(process.pid, 'SIGKILL')
    if (process.memoryUsage.rss() > limitMb * bytesPerMb) process.kill(process.pid, overLimitSignal)
    Atomics.wait(sharedLimit, 0, limitMb, intervalMs)
  }
}

export class Watchdog {
  private readonly sharedLimit = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))

  constructor() {
    const workerData: WatchOptions = {
      sharedLimit: this.sharedLimit,
      noJob: NO_JOB,
      bytesPerMb: BYTES_PER_MB,
      intervalMs: CHECK_INTERVAL_MS,
      parentPid: process.ppid,
      overLimitSignal: OVER_MEMORY_LIMIT_SIGNAL,
    }
    const code = `(${watch.toString()})(require('node:worker_threads').workerData)`
    new Worker(code, { eval: true, workerData }).unref()
  }

  watchWithLimit(memoryMb: number): void {
    Atomics.store(this.sharedLimit, 0, memoryMb)
    Atomics.notify(this.sharedLimit, 0)
  }

  /** Stops watching between jobs. An idle process notices by itself that its parent has gone. */
  rest(): void {
    this.watchWithLimit(NO_JOB)
  }
}
