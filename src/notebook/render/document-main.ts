/**
 * The entry point of the `document` bundle, which `wtx blocks` and `wtx run` parse with.
 * It cannot draw a page, and so is a fraction of the `renderer` bundle's size, and starts sooner.
 */
import { serveJobs } from './renderer-jobs.ts'
import { documentReplies } from './renderer-replies.ts'

export function main(): void {
  serveJobs(documentReplies)
}
