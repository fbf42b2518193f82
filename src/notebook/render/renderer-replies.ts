/** Parses a notebook that has been read, and cuts the result into replies. This runs in the renderer's process. */
import { Failure } from '../../base/errors.ts'
import { BYTES_PER_MB } from '../../base/units.ts'
import { parseDocument } from '../parse/document.ts'
import type { Item, Page, Source } from '../parse/model.ts'
import { formatBlockListing } from './block-listing.ts'
import { needsTooMuchMemory } from './renderer-limits.ts'
import { PAGE_LISTS, type Limits, type Product, type Reply, type SentItem } from './renderer-messages.ts'

/** A reply holds about this many characters of JSON, which the daemon reads in a millisecond or two. */
const REPLY_LENGTH = 128 * 1024
/** The copy of a page in the parent (the daemon or `wtx run`) takes about this many bytes per character of JSON. */
const PARENT_BYTES_PER_CHARACTER = 1.6

/** A job whose notebook has been read, and is yet to be parsed. */
export interface LoadedJob {
  /** What to make of the notebook: a page to show, a document to run, or the listing that `wtx blocks` prints. */
  readonly product: Product
  readonly source: Source
  readonly limits: Limits
}

function* textReplies(text: string): Generator<Reply> {
  for (let start = 0; start < text.length; start += REPLY_LENGTH) {
    yield { kind: 'text', text: text.slice(start, start + REPLY_LENGTH) }
  }
}

/** A table's rows share one `table` object. Only the first row is sent with it, and the others get `'same'`. */
function* withoutRepeatedTables(items: readonly Item[]): Generator<SentItem> {
  let lastTable: Item['table']
  for (const item of items) {
    yield item.table && item.table === lastTable ? { ...item, table: 'same' } : item
    lastTable = item.table ?? lastTable
  }
}

/** Groups entries into batches of about `REPLY_LENGTH`, and gives each batch's length as JSON. */
function* batchesOf(allEntries: Iterable<unknown>): Generator<{ entries: unknown[]; jsonLength: number }> {
  let batch = { entries: [] as unknown[], jsonLength: 0 }
  for (const entry of allEntries) {
    batch.entries.push(entry)
    batch.jsonLength += JSON.stringify(entry).length
    if (batch.jsonLength < REPLY_LENGTH) continue
    yield batch
    batch = { entries: [], jsonLength: 0 }
  }
  if (batch.entries.length > 0) yield batch
}

/** The replies that carry a page and its notebook's text, up to and including `ready`. */
export function* pageReplies(page: Page, { source, limits }: LoadedJob): Generator<Reply> {
  const { headings, blocks, commands, items, ...fields } = page
  const lists = { headings, blocks, commands, items: withoutRepeatedTables(items) }
  let sentLength = source.text.length
  for (const list of PAGE_LISTS) {
    for (const { entries, jsonLength } of batchesOf(lists[list])) {
      sentLength += jsonLength
      // The parent's copy of the page counts towards the limit too. It can be far larger than the page here, because
      // JSON repeats a text for each item that shares it.
      const bothCopiesBytes = process.memoryUsage.rss() + sentLength * PARENT_BYTES_PER_CHARACTER
      if (bothCopiesBytes > limits.memoryMb * BYTES_PER_MB) throw new Failure(needsTooMuchMemory(source.name, limits))
      yield { kind: 'entries', list, entries }
    }
  }
  yield* textReplies(source.text)
  yield { kind: 'ready', fields }
}

/** The replies for a job that asks for a document or a listing. */
export function* documentReplies(job: LoadedJob): Generator<Reply> {
  const { document } = parseDocument(job.source)
  if (job.product.kind === 'listing') {
    yield* textReplies(formatBlockListing(document, job.product.format))
    yield { kind: 'ready', fields: {} }
  } else {
    // A document travels as a page with no items to draw.
    yield* pageReplies({ ...document, items: [] }, job)
  }
}
