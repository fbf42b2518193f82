/** The entry point of the `renderer` bundle. The daemon's renderer processes run it, and they can do every kind of job. */
import { renderPage, type Coloring } from './page.ts'
import { serveJobs } from './renderer-jobs.ts'
import type { Reply } from './renderer-messages.ts'
import { documentReplies, pageReplies, type LoadedJob } from './renderer-replies.ts'

/** A colouring is the postponed work of highlighting one stretch of code. */
const COLORINGS_PER_REPLY = 100

/** The page goes first with most of its code plain, so that it shows sooner. The colours follow. */
function* coloredPageReplies(job: LoadedJob): Generator<Reply> {
  const colorings: Coloring[] = []
  yield* pageReplies(renderPage(job.source, colorings), job)
  while (colorings.length > 0) {
    yield { kind: 'colors', colors: colorings.splice(0, COLORINGS_PER_REPLY).flatMap((highlight) => highlight()) }
  }
}

export function main(): void {
  serveJobs((job) => (job.product.kind === 'page' ? coloredPageReplies(job) : documentReplies(job)))
}
