/** One renderer's process as its parent sees it: it takes a job, and gives the replies or says why there are no more. */
import type { ChildProcess } from 'node:child_process'
import { causeOf, Failure } from '../../base/errors.ts'
import { displayNameOf } from '../parse/source.ts'
import { needsTooMuchMemory } from './renderer-limits.ts'
import {
  OVER_MEMORY_LIMIT_SIGNAL,
  OVER_TIME_LIMIT_SIGNAL,
  type Job,
  type Limits,
  type ParentMessage,
  type Reply,
} from './renderer-messages.ts'

/** The process sends itself the first when it passes its limit. V8 raises one of the others when it cannot allocate. */
const OUT_OF_MEMORY_SIGNALS: readonly (string | null)[] = [OVER_MEMORY_LIMIT_SIGNAL, 'SIGABRT', 'SIGTRAP']
/** Node seldom gives memory back, so a process that has grown past this is not kept for another job. */
const MAX_REUSABLE_MEMORY_MB = 150

interface RunningJob {
  /** The notebook's name, for messages. */
  readonly name: string
  /** The limits that the process has set itself for this notebook. They are known once the notebook has been read. */
  limits?: Limits
  onReply(reply: Reply): void
  resolve(): void
  reject(failure: Failure): void
}

type ProcessState = { kind: 'idle' } | { kind: 'busy'; job: RunningJob } | { kind: 'ended' }

export class RendererProcess {
  private state: ProcessState = { kind: 'idle' }

  constructor(private readonly child: ChildProcess) {
    child.on('message', (reply: Reply) => this.handleReply(reply))
    child.on('error', (error) => this.kill(`the parser cannot be started: ${causeOf(error)}`))
    child.on('exit', (exitCode, signal) => this.handleExit(exitCode, signal))
  }

  get isIdle(): boolean {
    return this.state.kind === 'idle'
  }

  /** Passes the job's replies to `onReply`, and resolves after the last. It rejects with a `Failure`. */
  run(job: Job, onReply: (reply: Reply) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.state = { kind: 'busy', job: { name: displayNameOf(job.location), onReply, resolve, reject } }
      this.child.ref()
      this.send(job)
    })
  }

  /** Ends the process at once. If it has a job, that fails for this reason. */
  kill(reason: string): void {
    // A process that could not be started has no id.
    if (this.child.pid !== undefined) this.child.kill('SIGKILL')
    const job = this.leaveJob({ kind: 'ended' })
    job?.reject(new Failure(`cannot read ${job.name}: ${reason}`))
  }

  /** Lets an idle process end by itself, which gives it the chance to save its compiled code. */
  retire(): void {
    this.state = { kind: 'ended' }
    if (this.child.connected) this.child.disconnect()
  }

  private send(message: ParentMessage): void {
    // Sending fails only if the process has ended or never started, and its own events report that.
    if (this.child.connected) this.child.send(message, () => {})
  }

  /** Moves to another state, and returns the job that was running, if there was one. */
  private leaveJob(nextState: ProcessState): RunningJob | undefined {
    const job = this.state.kind === 'busy' ? this.state.job : undefined
    this.state = nextState
    // Only a process with a job keeps its parent running.
    this.child.unref()
    this.child.channel?.unref()
    return job
  }

  private handleReply(reply: Reply): void {
    if (this.state.kind !== 'busy') return
    const { job } = this.state
    if (reply.kind === 'done' || reply.kind === 'failed') {
      this.leaveJob({ kind: 'idle' })
      if (reply.memoryUsedMb > MAX_REUSABLE_MEMORY_MB) this.retire()
      return reply.kind === 'done' ? job.resolve() : job.reject(new Failure(reply.message))
    }
    if (reply.kind === 'loaded') job.limits = reply.limits
    job.onReply(reply)
    // The process waits for `'more'` after each reply but `progress`. Sending that on the next turn of the event loop
    // lets keys and output be handled between two replies.
    if (reply.kind !== 'progress') setImmediate(() => this.send('more'))
  }

  private handleExit(exitCode: number | null, signal: NodeJS.Signals | null): void {
    const job = this.leaveJob({ kind: 'ended' })
    job?.reject(new Failure(explainExit(job, exitCode, signal)))
  }
}

function explainExit({ name, limits }: RunningJob, exitCode: number | null, signal: NodeJS.Signals | null): string {
  if (limits && OUT_OF_MEMORY_SIGNALS.includes(signal)) return needsTooMuchMemory(name, limits)
  if (signal === OVER_TIME_LIMIT_SIGNAL) return `cannot read ${name}: it takes too long to parse`
  if (signal === 'SIGKILL' || signal === OVER_MEMORY_LIMIT_SIGNAL) {
    return `cannot read ${name}: the parser was killed, perhaps because the machine is short of memory`
  }
  return `cannot read ${name}: the parser ended with ${signal ?? `exit code ${exitCode}`}`
}
