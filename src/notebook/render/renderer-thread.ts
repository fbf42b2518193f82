/** The thread that reads and renders notebooks, so that no file can stall a pane. */
import { parentPort } from 'node:worker_threads'
import { causeOf } from '../../base/errors.ts'
import type { Source } from '../parse/model.ts'
import { renderPage, type Coloring } from './page.ts'
import { PAGE_LISTS, type RendererReply } from './renderer.ts'

/** Receiving a message is one step for the daemon, so a page goes over in parts, each when it is asked for. */
const PART_LENGTH = 2000
const BLOCKS_A_PART = 100

function* replies(source: Source): Generator<RendererReply, void> {
  try {
    const later: Coloring[] = []
    const page = renderPage(source, later)
    for (const list of PAGE_LISTS) {
      for (let at = 0; at < page[list].length; at += PART_LENGTH)
        yield { list, entries: page[list].slice(at, at + PART_LENGTH) }
    }
    yield { ready: { kind: page.kind, editable: page.editable, tabGroups: page.tabGroups } }
    while (later.length > 0) yield { colors: later.splice(0, BLOCKS_A_PART).flatMap((color) => color()) }
    yield { done: true }
  } catch (error) {
    yield { done: true, failure: causeOf(error) }
  }
}

let current: ReturnType<typeof replies> | undefined
parentPort!.on('message', (source: Source | 'more') => {
  if (source !== 'more') current = replies(source)
  const reply = current!.next().value as RendererReply
  if ('done' in reply) current = undefined
  parentPort!.postMessage(reply)
})
