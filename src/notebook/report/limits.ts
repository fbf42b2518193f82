/** Keeps a record within its size. Old outputs go first, because what was run matters more than what it printed. */
import { BYTES_PER_MB } from '../../base/units.ts'
import type { RecordedStep } from './record.ts'

/** The text that takes the place of a step's output when that is removed to save room. */
export const DROPPED_OUTPUT = '[… output no longer kept …]\n'
/** The limits for the record of an open notebook, in memory, and for the copy of it that is kept on disk. */
export const MAX_OPEN_RECORD_BYTES = 16 * BYTES_PER_MB
export const MAX_KEPT_RECORD_BYTES = BYTES_PER_MB

const knownSizes = new WeakMap<RecordedStep, number>()

/** A step's size in a JSON list, with the comma after it. */
function bytesOf(step: RecordedStep): number {
  if (!knownSizes.has(step)) knownSizes.set(step, Buffer.byteLength(JSON.stringify(step)) + ','.length)
  return knownSizes.get(step)!
}

/** The newest steps that fit, as JSON, in this many bytes. As many of them as possible keep their output. */
export function withinLimit<T extends RecordedStep>(steps: readonly T[], maxBytes: number): T[] {
  const kept = [...steps]
  let excessBytes = steps.reduce((sum, step) => sum + bytesOf(step), 0) - maxBytes
  for (const [index, step] of steps.entries()) {
    if (excessBytes <= 0) break
    if (step.output.length <= DROPPED_OUTPUT.length) continue
    kept[index] = { ...step, output: DROPPED_OUTPUT }
    excessBytes -= bytesOf(step) - bytesOf(kept[index])
  }
  let droppedCount = 0
  for (; excessBytes > 0; droppedCount++) excessBytes -= bytesOf(kept[droppedCount]!)
  return kept.slice(droppedCount)
}
