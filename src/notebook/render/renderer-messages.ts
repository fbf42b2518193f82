/**
 * What the renderer's process and its parent say to each other, as JSON.
 *
 * The parent sends a job. The process answers with one reply, and waits for `'more'` before each further one. Every
 * reply is small, so the daemon goes on serving its panes while a large page arrives.
 */
import type { UserFile } from '../../base/user-file.ts'
import type { Environment } from '../../base/xdg.ts'
import type { Item, Page } from '../parse/model.ts'
import type { ListingFormat } from './block-listing.ts'

/** The lists of a page, which can be long, and so are sent in batches. A document has all but `items`. */
export const PAGE_LISTS = ['headings', 'blocks', 'commands', 'items'] as const
export type PageList = (typeof PAGE_LISTS)[number]

// A process that passes a limit ends itself with one of these signals, which tells its parent why. Neither dumps core.
export const OVER_MEMORY_LIMIT_SIGNAL = 'SIGUSR2'
export const OVER_TIME_LIMIT_SIGNAL = 'SIGALRM'

/** Which notebook to read, and how to reach it. */
export interface NotebookRequest {
  /** An absolute path or a web address. An address may hold a password, so this must never be shown or saved. */
  readonly location: string
  /** The environment of whoever asked for the notebook, which may name a proxy. */
  readonly env: Environment
}

/** What to make of a notebook: a page to show, a document to run, or the list that `wtx blocks` prints. */
export type Product = { kind: 'page' } | { kind: 'document' } | { kind: 'listing'; format: ListingFormat }

/** One piece of work for the renderer: which notebook to read, and what to make of it. */
export interface Job extends NotebookRequest {
  readonly product: Product
}

export type ParentMessage = Job | 'more'

/** What the process may spend on parsing one notebook. Both limits grow with the notebook's size. */
export interface Limits {
  /** This counts the whole process, and the parent's copy of the result too. */
  readonly memoryMb: number
  /** This is processor time, so that a busy machine does not cause a good file to be refused. */
  readonly cpuMs: number
}

/** All that is known of a notebook that has been read, except its text. */
export interface SourceFacts {
  /** The notebook's path or address, as it may be shown. */
  readonly name: string
  readonly markdown: boolean
  /** This is absent for a notebook that was downloaded. */
  readonly file?: Omit<UserFile, 'text'>
}

/** The rows of a table share one `table` object. Only the first row carries it, and the others have `'same'`. */
export type SentItem = Omit<Item, 'table'> & { table?: Item['table'] | 'same' }

/** The replies to a job, in the order in which they come. A job may end with `failed` at any point. */
export type Reply =
  /** A download has advanced. This is the only reply that does not wait for `'more'`. */
  | { kind: 'progress'; receivedBytes: number; totalBytes?: number }
  /** The text has been read, and parsing is about to start. */
  | { kind: 'loaded'; source: SourceFacts; limits: Limits }
  /** The next stretch of the listing or, for the other products, of the notebook's own text. */
  | { kind: 'text'; text: string }
  /** The next batch of one of the page's lists. */
  | { kind: 'entries'; list: PageList; entries: readonly unknown[] }
  /** The product is complete. `fields` holds whatever a page or a document has besides its lists. */
  | { kind: 'ready'; fields: Partial<Omit<Page, PageList>> }
  /** Some items of the page, by index, get texts that differ from their present ones only in colour. */
  | { kind: 'colors'; colors: readonly (readonly [index: number, text: string])[] }
  /** The job is over, and no more colours will come. */
  | { kind: 'done'; memoryUsedMb: number }
  | { kind: 'failed'; message: string; memoryUsedMb: number }
