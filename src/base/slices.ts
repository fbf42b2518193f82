/** Does long work in short turns, so that the daemon serves everyone else in between. */
import { setImmediate as nextTurn } from 'node:timers/promises'

const TURN_MS = 4

/**
 * Joins many short texts, such as rows, for a few milliseconds at a time. It yields what it has joined, which is one
 * slice, and lets the event loop run before it goes on. Work that fits in one slice never waits.
 */
export async function* joinInSlices(texts: Iterable<string>): AsyncGenerator<string> {
  let slice: string[] = []
  let turnEndsAt = performance.now() + TURN_MS
  for (const text of texts) {
    slice.push(text)
    if (performance.now() < turnEndsAt) continue
    yield slice.join('')
    await nextTurn()
    slice = []
    turnEndsAt = performance.now() + TURN_MS
  }
  if (slice.length > 0) yield slice.join('')
}

/** Resolves to all the slices that `joinInSlices` yields, in order. */
export async function collectSlices(slices: AsyncIterable<string>): Promise<string[]> {
  const collected: string[] = []
  for await (const slice of slices) collected.push(slice)
  return collected
}
