/** Runs the codecs on a thread of their own, one job at a time. It starts with the first job, and ends when idle. */
import { once } from 'node:events'
import { join } from 'node:path'
import type { Worker } from 'node:worker_threads'
import { Failure } from '../base/errors.ts'
import { bundleFolder } from '../protocol/installation.ts'
import type { JobInput, JobName, JobReply, JobResult } from './jobs.ts'

const JOB_TIME_LIMIT_SECONDS = 30
/** The thread ends after this long without a job, because only ending it frees the memory that decoding has used. */
const IDLE_MS = 10_000
const MAX_HEAP_MB = 1024

export class CodecThread {
  private worker: Worker | undefined
  /** This settles when every job so far has ended, so the next job waits for it. */
  private lastJob: Promise<unknown> = Promise.resolve()
  private idleTimer: NodeJS.Timeout | undefined
  private isDisposed = false

  /** Queues a job, and resolves to its result. */
  readonly run = <Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobResult<Name>> => {
    const job = this.lastJob.then(() => this.runNow(name, input))
    this.lastJob = job.catch(() => {})
    return job as Promise<JobResult<Name>>
  }

  dispose(): void {
    this.isDisposed = true
    this.stop()
  }

  private async runNow(name: JobName, input: unknown): Promise<unknown> {
    // Each attached client has a `CodecThread` of its own, which is disposed of when the client leaves.
    if (this.isDisposed) throw new Failure('the client has left')
    clearTimeout(this.idleTimer)
    const signal = AbortSignal.timeout(JOB_TIME_LIMIT_SECONDS * 1000)
    let reply: JobReply
    try {
      this.worker ??= this.start()
      this.worker.postMessage({ name, input })
      reply = (await once(this.worker, 'message', { signal }))[0] as JobReply
    } catch (error) {
      this.stop()
      // An upgrade has removed the bundle that this daemon would start the thread from.
      const wasUpgraded = (error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND'
      if (wasUpgraded) throw new Failure('wtx has been upgraded; run "wtx restart-server"')
      throw signal.aborted ? new Failure(`it takes more than ${JOB_TIME_LIMIT_SECONDS} seconds to decode`) : error
    }
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref()
    if ('error' in reply) throw new Failure(reply.error)
    return reply.result
  }

  private start(): Worker {
    const threads = process.getBuiltinModule('node:worker_threads')
    const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MB }
    const worker = new threads.Worker(join(bundleFolder(), 'codecs.cjs'), { resourceLimits })
    // `runNow` catches an error during a job. An error between jobs would end the daemon if it had no listener.
    worker.on('error', () => {})
    worker.unref()
    return worker
  }

  private stop(): void {
    clearTimeout(this.idleTimer)
    void this.worker?.terminate()
    this.worker = undefined
  }
}
