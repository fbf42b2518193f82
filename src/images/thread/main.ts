/** The entry point of the codecs' thread. */
import { parentPort } from 'node:worker_threads'
import type { JobName, JobReply } from '../jobs.ts'
import { JOBS } from './render.ts'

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
