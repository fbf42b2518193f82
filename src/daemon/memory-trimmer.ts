/**
 * Gives back the memory that a flood of output has left behind. V8 grows its heap for a flood, and collects garbage
 * only when it needs room, so a daemon that then falls idle would keep tens of megabytes for ever.
 */
import { BYTES_PER_MB } from '../base/units.ts'
import type { Workspace } from '../workspace/model.ts'

/** Collecting stops the daemon for tens of milliseconds, so it waits until no pane has printed for this long. */
const QUIET_MS = 12_000
/** Collecting is worth that pause only once the heap has grown by this much since the last time. */
const MIN_GROWTH_BYTES = 8 * BYTES_PER_MB
/** This is about the size of the heap of a daemon that has just started. */
const STARTING_HEAP_BYTES = 26 * BYTES_PER_MB

function heapBytes(): number {
  const { heapTotal, arrayBuffers } = process.memoryUsage()
  return heapTotal + arrayBuffers
}

/** Only the inspector can ask V8 to shrink its heap. A session within the process opens no port. */
async function collectAllGarbage(): Promise<void> {
  const session = new (process.getBuiltinModule('node:inspector/promises').Session)()
  session.connect()
  try {
    await session.post('HeapProfiler.collectGarbage')
  } finally {
    session.disconnect()
  }
}

export function trimMemoryWhenQuiet(workspace: Workspace): void {
  let bytesAfterTrimming = STARTING_HEAP_BYTES
  async function trim(): Promise<void> {
    if (!process.features.inspector || heapBytes() < bytesAfterTrimming + MIN_GROWTH_BYTES) return
    await collectAllGarbage()
    bytesAfterTrimming = heapBytes()
  }
  const timer = setTimeout(() => {
    void trim()
  }, QUIET_MS).unref()
  workspace.on('output', () => timer.refresh())
}
