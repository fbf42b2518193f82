/** Puts the replies of the renderer's process together again. */
import type { Item, Page } from '../parse/model.ts'
import type { Loaded } from '../parse/source.ts'
import type { Reply, SentItem, SourceFacts } from './renderer-messages.ts'

export class JobResult {
  /** The list that `wtx blocks` prints, if the job asked for that, and otherwise the notebook's own text. */
  text = ''
  private sourceFacts: SourceFacts | undefined
  private readonly lists = { headings: [], blocks: [], commands: [], items: [] as Item[] }
  private lastTable: Item['table']

  /** The page that has arrived so far. It has no items if the job asked only for a document to run. */
  get page(): Page {
    return this.lists
  }

  get source(): Loaded {
    const { text } = this
    const { name, markdown, file } = this.sourceFacts!
    return { name, markdown, text, file: file && { ...file, text } }
  }

  add(reply: Reply): void {
    const { lists } = this
    switch (reply.kind) {
      case 'loaded':
        this.sourceFacts = reply.source
        break
      case 'text':
        this.text += reply.text
        break
      case 'entries':
        if (reply.list === 'items') this.addItems(reply.entries as SentItem[])
        else (lists[reply.list] as unknown[]).push(...reply.entries)
        break
      case 'ready':
        // The page is complete, and `fields` holds whatever it has besides its lists.
        Object.assign(lists, reply.fields)
        break
      case 'colors':
        for (const [index, text] of reply.colors) lists.items[index] = { ...lists.items[index]!, text }
        break
    }
  }

  private addItems(items: readonly SentItem[]): void {
    for (const item of items) {
      // Only a table's first row is sent with its `table`. The other rows have `'same'`, and share that object.
      if (item.table === 'same') item.table = this.lastTable
      else if (item.table) this.lastTable = item.table
      this.lists.items.push(item as Item)
    }
  }
}
