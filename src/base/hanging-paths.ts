/**
 * Keeps the daemon away from hanging paths. A path hangs when calls on it do not return, as on a network mount whose
 * server has gone. Such a call blocks its thread for as long as the mount is down, and nothing can cancel it.
 *
 * Code that is about to use a user's path first awaits `probePaths`. That probes the path: it makes one call on it away
 * from the main thread, and notes whether the call returns. The synchronous code that follows asks `isHanging`, and
 * passes over or refuses a path whose probe did not return.
 */
import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { realpath, stat } from 'node:fs/promises'
import { Failure } from './errors.ts'

/** A path counts as hanging if its probe has not returned after this long. */
const ANSWER_TIMEOUT_MS = 3000
/** A probe that has taken this long no longer holds up the next one, and is tried in a child process too. */
const STALL_MS = 100
/**
 * Probes may use this many of the four threads that Node has for asynchronous file work. A hanging mount keeps a thread
 * for good, so the others are left for work such as saving sessions.
 */
const MAX_PROBE_THREADS = 2

const hangingPaths = new Set<string>()
const runningProbes = new Map<string, Promise<void>>()
let busyThreads = 0
/**
 * The end of the queue of probes. Each waits until the one before it has returned or stalled, so that several probes of
 * one dead mount do not all take a thread at once.
 */
let probeQueueEnd: Promise<unknown> = Promise.resolve()

/**
 * Resolves to whether the work has ended in time. When the time is up, it waits one more turn of the event loop, so
 * that a result which is already waiting to be handled still counts.
 */
function endsWithin(timeoutMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => setImmediate(resolve, false), timeoutMs)
    void work.then(() => {
      clearTimeout(timer)
      resolve(true)
    })
  })
}

/** Does file work on one of Node's threads. It returns nothing if probes have used up their share of those. */
function onSpareThread<T>(work: () => Promise<T>): Promise<T | undefined> | undefined {
  if (busyThreads >= MAX_PROBE_THREADS) return undefined
  busyThreads++
  return work()
    .catch(() => undefined)
    .finally(() => busyThreads--)
}

/** Looks at a path from a child process, which uses no thread. `ended` stays pending if no child can be started. */
function tryInChild(path: string): { ended: Promise<unknown>; stop(): void } {
  const child = spawn('/bin/sh', ['-c', 'test -e "$0"', path], { stdio: 'ignore' })
  child.on('error', () => {}).unref()
  return { ended: new Promise((resolve) => child.once('exit', resolve)), stop: () => child.kill('SIGKILL') }
}

/**
 * Tries one path, and adds it to `hangingPaths` or removes it. An error counts as an answer too: the call has returned.
 */
async function probe(path: string): Promise<void> {
  let onThread: Promise<unknown> | undefined
  const turn = probeQueueEnd.then(() => {
    onThread = onSpareThread(() => stat(path).finally(() => hangingPaths.delete(path)))
    return onThread !== undefined && endsWithin(STALL_MS, onThread)
  })
  probeQueueEnd = turn
  if (await turn) return

  // No thread was free, or the call is slow. Node's threads may just be busy with other work, so a child process tries
  // the path too.
  const child = tryInChild(path)
  // An answer from either will do. If no thread was free, the child stands in for it, and so is all that is awaited.
  const hasAnswered = await endsWithin(ANSWER_TIMEOUT_MS, Promise.race([child.ended, onThread ?? child.ended]))
  child.stop()
  if (hasAnswered) hangingPaths.delete(path)
  else hangingPaths.add(path)
}

function startProbe(path: string): Promise<void> {
  const running = runningProbes.get(path) ?? probe(path).finally(() => runningProbes.delete(path))
  runningProbes.set(path, running)
  return running
}

/** The path that is known to hang and is this one or a folder above it, if there is one. */
function hangingPathAbove(path: string): string | undefined {
  for (const hanging of hangingPaths) {
    if (path === hanging || path.startsWith(`${hanging}/`)) return hanging
  }
  return undefined
}

/**
 * Finds out which of these absolute paths hang, which `isHanging` then reports. A path that is already known to hang is
 * tried again, but this waits only briefly for it.
 */
export async function probePaths(paths: Iterable<string>): Promise<void> {
  const probes = Array.from(new Set(paths), async (path) => {
    if (path.includes('\0')) return
    const hanging = hangingPathAbove(path)
    if (hanging !== undefined) await endsWithin(STALL_MS, startProbe(hanging))
    // The path itself is probed if nothing above it hung, or if the folder that did has just answered again.
    if (hanging === undefined || (hanging !== path && !isHanging(path))) await startProbe(path)
  })
  await Promise.all(probes)
}

/** Whether the last probe found that calls on this path, or on a folder above it, do not return. It never blocks. */
export function isHanging(path: string): boolean {
  return hangingPathAbove(path) !== undefined
}

export function refuseIfHanging(path: string): void {
  if (isHanging(path)) throw new Failure(`${path} does not answer; its file system may be hanging`)
}

/** Whether something is at the path. It throws a `Failure` if the path is known to hang. */
export function pathExists(path: string): boolean {
  refuseIfHanging(path)
  return existsSync(path)
}

/** Resolves to where the path's symbolic links lead, or to nothing if that cannot be found out now. */
export async function realPathOf(path: string): Promise<string | undefined> {
  await probePaths([path])
  if (isHanging(path)) return undefined
  const turn = probeQueueEnd.then(async () => {
    const resolving = onSpareThread(() => realpath(path))
    return resolving && (await endsWithin(ANSWER_TIMEOUT_MS, resolving)) ? resolving : undefined
  })
  probeQueueEnd = turn
  return turn
}
