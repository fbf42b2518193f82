/**
 * The main loop of a renderer's process, which reads and parses notebooks for its parent, one at a time. A hostile file
 * can take any amount of time or memory to parse. In a process of its own, that harms nothing else.
 */
import { writeFileSync } from 'node:fs'
import { setFlagsFromString } from 'node:v8'
import { causeOf } from '../../base/errors.ts'
import { BYTES_PER_MB } from '../../base/units.ts'
import { load, MAX_NOTEBOOK_MB } from '../parse/load.ts'
import type { Loaded } from '../parse/source.ts'
import { limitsFor } from './renderer-limits.ts'
import type { Job, ParentMessage, Reply, SourceFacts } from './renderer-messages.ts'
import type { LoadedJob } from './renderer-replies.ts'
import { Watchdog } from './renderer-watchdog.ts'

/** When memory runs out, Linux first kills the process with the highest score. This is the highest there is. */
const KILL_FIRST_SCORE = '1000'
/** From this size on, a file is worth the extra time that it takes to keep the heap small. */
const LARGE_FILE_BYTES = BYTES_PER_MB
/** By default V8 lets the heap grow to several times its live data before it collects the garbage. */
const SMALL_HEAP_FLAG = '--heap-growing-percent=20'

/** Parses a job's notebook, and gives the replies that come between `loaded` and `done`. */
type Producer = (job: LoadedJob) => Iterable<Reply>

function sendToParent(reply: Reply): void {
  process.send!(reply)
}

function volunteerForOutOfMemoryKiller(): void {
  try {
    writeFileSync('/proc/self/oom_score_adj', KILL_FIRST_SCORE)
  } catch {
    // Only Linux has this file.
  }
}

/** What the parent is told about the file that was read. */
function factsOf({ name, markdown, file }: Loaded): SourceFacts {
  if (!file) return { name, markdown }
  const { path, stamp, encoding, bom } = file
  return { name, markdown, file: { path, stamp, encoding, bom } }
}

const memoryUsedMb = (): number => process.memoryUsage.rss() / BYTES_PER_MB

/** Yields every reply to a job but the last, which it returns. */
async function* runJob(
  { location, env, product }: Job,
  produce: Producer,
  watchdog: Watchdog,
): AsyncGenerator<Reply, Reply> {
  try {
    // The file's size is not known until it has been read, so the limits are at first those of the largest file
    // allowed.
    watchdog.enforce(limitsFor(MAX_NOTEBOOK_MB * BYTES_PER_MB))
    const source = await load(location, {
      env,
      onProgress: (receivedBytes, totalBytes) => sendToParent({ kind: 'progress', receivedBytes, totalBytes }),
    })
    const fileBytes = Buffer.byteLength(source.text)
    if (fileBytes >= LARGE_FILE_BYTES) setFlagsFromString(SMALL_HEAP_FLAG)
    const limits = limitsFor(fileBytes)
    yield { kind: 'loaded', source: factsOf(source), limits }

    watchdog.enforce(limits)
    yield* produce({ product, source, limits })
    return { kind: 'done', memoryUsedMb: memoryUsedMb() }
  } catch (error) {
    return { kind: 'failed', message: causeOf(error), memoryUsedMb: memoryUsedMb() }
  } finally {
    watchdog.rest()
  }
}

/** Answers the parent's messages until the parent disconnects. */
export function serveJobs(produce: Producer): void {
  process.title = 'wtx renderer'
  volunteerForOutOfMemoryKiller()
  const watchdog = new Watchdog()
  let replies: AsyncGenerator<Reply, Reply>
  process.on('message', (message: ParentMessage) => {
    // A message is either a new job, or `'more'`, which asks for the next reply to the current one.
    if (message !== 'more') replies = runJob(message, produce, watchdog)
    void replies.next().then(({ value }) => sendToParent(value))
  })
  process.on('disconnect', () => process.exit())
}
