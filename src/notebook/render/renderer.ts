/**
 * Reads and parses notebooks in child processes, so that no file can stall the daemon or use up its memory.
 * Each notebook gets a process to itself, and one process is kept for a while in case another notebook follows.
 */
import { causeOf, Failure } from '../../base/errors.ts'
import type { Document, Page } from '../parse/model.ts'
import { displayNameOf, type Loaded } from '../parse/source.ts'
import type { ListingFormat } from './block-listing.ts'
import type { Job, NotebookRequest, Reply } from './renderer-messages.ts'
import { RendererProcess } from './renderer-process.ts'
import { RendererProgram, type RendererBundle } from './renderer-program.ts'
import { JobResult } from './renderer-result.ts'

/** How long an idle process, the spare, is kept for the next notebook. */
const SPARE_LIFETIME_MS = 60_000
/**
 * With this many processes busy, a job waits for one of them to finish. So that slow files cannot hold the others up
 * for long, one more process starts after each `EXTRA_PROCESS_INTERVAL_MS` of waiting. With no limit, restoring fifty
 * notebooks would start fifty copies of Node at once.
 */
const MAX_PROCESSES_AT_ONCE = 4
const EXTRA_PROCESS_INTERVAL_MS = 250
const CANCELLED = 'it was cancelled'

export interface ReadOptions {
  /** Aborting it stops the download or the parse. It has no effect once the result has been given. */
  readonly signal?: AbortSignal
  onProgress?(receivedBytes: number, totalBytes: number | undefined): void
}

export interface Rendered {
  readonly source: Loaded
  readonly page: Page
  /** A page may arrive before all its code is highlighted. This resolves when that is done in place, or given up. */
  readonly colored: Promise<void>
}

export class Renderer {
  private readonly program: RendererProgram
  private readonly busyProcesses = new Set<RendererProcess>()
  private spareProcess: RendererProcess | undefined
  private spareTimer: NodeJS.Timeout | undefined
  /** Each of these starts a job that has no process yet. The oldest is first. */
  private readonly waitingJobs: (() => void)[] = []
  private extraProcessTimer: NodeJS.Timeout | undefined
  private isDisposed = false

  /** Only the `renderer` bundle can make pages. The `document` bundle does the other jobs, and starts sooner. */
  constructor(bundle: RendererBundle = 'renderer') {
    this.program = new RendererProgram(bundle)
  }

  /** Makes the page that a notebook pane shows. */
  async renderPage(request: NotebookRequest, options: ReadOptions = {}): Promise<Rendered> {
    const { result, finished } = await this.submit({ ...request, product: { kind: 'page' } }, options)
    return { source: result.source, page: result.page, colored: finished }
  }

  /** Finds a notebook's headings, blocks and commands, without drawing it. */
  async readDocument(
    request: NotebookRequest,
    options: ReadOptions = {},
  ): Promise<{ source: Loaded; document: Document }> {
    const { result, finished } = await this.submit({ ...request, product: { kind: 'document' } }, options)
    await finished
    return { source: result.source, document: result.page }
  }

  /** Makes the text that `wtx blocks` prints. */
  async listBlocks(request: NotebookRequest, format: ListingFormat, options: ReadOptions = {}): Promise<string> {
    const { result, finished } = await this.submit({ ...request, product: { kind: 'listing', format } }, options)
    await finished
    return result.text
  }

  /** Ends every process. The jobs that have not finished fail. */
  dispose(): void {
    if (this.isDisposed) return
    this.isDisposed = true
    clearTimeout(this.extraProcessTimer)
    // Starting a job now makes it fail as cancelled, which tells its caller.
    for (const startJob of this.waitingJobs.splice(0)) startJob()
    for (const busyProcess of this.busyProcesses) busyProcess.kill(CANCELLED)
    this.takeSpare()?.retire()
    this.program.close()
  }

  /** Resolves as soon as the result can be used. `finished` resolves when the process has nothing more to add to it. */
  private submit(job: Job, options: ReadOptions): Promise<{ result: JobResult; finished: Promise<void> }> {
    return new Promise((resolve, reject) => {
      const result = new JobResult()
      this.waitingJobs.push(() => {
        const onReply = (reply: Reply): void => {
          result.add(reply)
          if (reply.kind === 'ready') resolve({ result, finished })
        }
        // A failure after `ready` costs only some colours, and `reject` then does nothing.
        const finished: Promise<void> = this.runJob(job, options, onReply).catch(reject)
      })
      this.startWaitingJobs()
    })
  }

  private startWaitingJobs(): void {
    while (this.waitingJobs.length > 0 && (this.spareProcess || this.busyProcesses.size < MAX_PROCESSES_AT_ONCE)) {
      this.waitingJobs.shift()!()
    }
    if (this.waitingJobs.length === 0 || this.extraProcessTimer) return
    this.extraProcessTimer = setTimeout(() => {
      this.extraProcessTimer = undefined
      this.waitingJobs.shift()?.()
      this.startWaitingJobs()
    }, EXTRA_PROCESS_INTERVAL_MS)
  }

  private async runJob(job: Job, options: ReadOptions, onReply: (reply: Reply) => void): Promise<void> {
    const { signal } = options
    const name = displayNameOf(job.location)
    if (signal?.aborted || this.isDisposed) throw new Failure(`cannot read ${name}: ${CANCELLED}`)

    const child = this.takeSpare() ?? this.startProcess(name)
    const cancel = (): void => child.kill(CANCELLED)
    signal?.addEventListener('abort', cancel)
    this.busyProcesses.add(child)
    try {
      await child.run(job, (reply) => {
        if (reply.kind === 'progress') options.onProgress?.(reply.receivedBytes, reply.totalBytes)
        if (reply.kind === 'ready') signal?.removeEventListener('abort', cancel)
        onReply(reply)
      })
    } finally {
      signal?.removeEventListener('abort', cancel)
      this.busyProcesses.delete(child)
      if (child.isIdle) this.keepAsSpare(child)
      this.startWaitingJobs()
    }
  }

  private startProcess(notebookName: string): RendererProcess {
    try {
      return new RendererProcess(this.program.start())
    } catch (error) {
      throw new Failure(`cannot read ${notebookName}: the parser cannot be started: ${causeOf(error)}`)
    }
  }

  private takeSpare(): RendererProcess | undefined {
    const spare = this.spareProcess
    this.spareProcess = undefined
    clearTimeout(this.spareTimer)
    // Something may have killed the process while it was idle.
    return spare?.isIdle ? spare : undefined
  }

  /** Keeps an idle process for the next job. Any earlier spare is retired, which ends it. */
  private keepAsSpare(idleProcess: RendererProcess): void {
    this.takeSpare()?.retire()
    this.spareProcess = idleProcess
    this.spareTimer = setTimeout(() => this.takeSpare()?.retire(), SPARE_LIFETIME_MS).unref()
  }
}
