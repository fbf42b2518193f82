/** The entry point of the codecs' thread. */
import { parentPort } from 'node:worker_threads'
import type { JobName, JobReply } from '../jobs.ts'
import { JOBS } from './render.ts'

/**
 * Runs one job, and turns its error into a reply. `never` lets any job take the input, whose type the sender checks.
 */
function runJob(name: JobName, input: never): JobReply {
  try {
    return { result: JOBS[name](input) }
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) }
  }
}

parentPort!.on('message', ({ name, input }: { name: JobName; input: never }) => {
  parentPort!.postMessage(runJob(name, input))
})
