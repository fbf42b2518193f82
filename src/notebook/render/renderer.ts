import { once } from 'node:events'
import { fstatSync, openSync, readSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
import { causeOf, Failure } from '../../base/errors.ts'
import { parsingTimeLimit, type Item, type Page, type Source } from '../parse/model.ts'

export const PAGE_LISTS = ['headings', 'blocks', 'commands', 'items'] as const

export type RendererReply =
  | { list: (typeof PAGE_LISTS)[number]; entries: readonly unknown[] }
  | { ready: Pick<Page, 'kind' | 'editable' | 'tabGroups'> }
  | { colors: readonly (readonly [index: number, text: string])[] }
  | { done: true; failure?: string }

export interface Rendered {
  readonly page: Page
  /** Resolves when the rest of the page's code has been coloured in place, or that has been given up. */
  readonly colored: Promise<void>
}

const IDLE_MS = 60_000

/** Renders pages in a thread of their own, one at a time. The thread starts when needed and ends when idle. */
export class Renderer {
  /** Held open, so that the code is still there after the package has been upgraded. */
  private readonly code: number
  private worker: Worker | undefined
  private idle: NodeJS.Timeout | undefined
  private last: Promise<unknown> = Promise.resolve()

  constructor(bundle: string) {
    this.code = openSync(bundle, 'r')
  }

  render(source: Source): Promise<Rendered> {
    return new Promise((resolve, reject) => {
      const colored: Promise<void> = this.last
        .then(() => this.renderNow(source, (page) => resolve({ page, colored })))
        .catch(reject)
      this.last = colored
    })
  }

  private async renderNow(source: Source, ready: (page: Page) => void): Promise<void> {
    clearTimeout(this.idle)
    const worker = (this.worker ??= this.start())
    const signal = AbortSignal.timeout(parsingTimeLimit(source))
    const page = { headings: [], blocks: [], commands: [], items: [] as Item[] }
    try {
      for (worker.postMessage(source); ; worker.postMessage('more')) {
        const [reply] = (await once(worker, 'message', { signal })) as [RendererReply]
        if ('done' in reply && reply.failure) throw new Failure(reply.failure)
        if ('done' in reply) return
        if ('ready' in reply) ready(Object.assign(page, reply.ready))
        else if ('list' in reply) (page[reply.list] as unknown[]).push(...reply.entries)
        else for (const [at, text] of reply.colors) page.items[at] = { ...page.items[at]!, text }
      }
    } catch (error) {
      if (error instanceof Failure) throw error
      this.stop()
      throw new Failure(`cannot read ${source.name}: ${signal.aborted ? 'it takes too long to parse' : causeOf(error)}`)
    } finally {
      this.idle = setTimeout(() => this.stop(), IDLE_MS).unref()
    }
  }

  private start(): Worker {
    const code = Buffer.allocUnsafe(fstatSync(this.code).size)
    readSync(this.code, code, { position: 0 })
    const worker = new Worker(code.toString(), {
      eval: true,
      resourceLimits: { maxOldGenerationSizeMb: 3072 },
    })
    worker.on('error', () => {}).unref()
    return worker
  }

  private stop(): void {
    void this.worker?.terminate()
    this.worker = undefined
  }
}
