/**
 * Keeps a stored result from showing beside the wrong copy of a repeated command. A command's key is its text and the
 * number of identical commands before it. So if a `make` is added above another, the new one gets the old one's key,
 * and would get its result.
 */
import type { Document } from '../parse/model.ts'
import { digestOf, type KeptStep } from './kept-format.ts'
import { headingsAbove, type RecordedHeading } from './record.ts'

const headingPathOf = (headings: readonly RecordedHeading[]): string => headings.map(({ title }) => title).join('\n')

/**
 * Returns the stored steps that still belong to the document's commands. Both maps are keyed by the hash of a command's
 * key. A step is left out if the headings above its command have changed since it ran. For a repeated command, a step
 * is also left out if the command's line number has changed.
 */
export function stepsStillInPlace(
  stepsByDigest: ReadonlyMap<string, readonly KeptStep[]>,
  document: Document,
): Map<string, readonly KeptStep[]> {
  const inPlace = new Map<string, readonly KeptStep[]>()
  if (stepsByDigest.size === 0) return inPlace
  const copyCounts = new Map<string, number>()
  for (const { text } of document.commands) copyCounts.set(text, (copyCounts.get(text) ?? 0) + 1)

  for (const { key, text, line } of document.commands) {
    const digest = digestOf(key)
    const steps = stepsByDigest.get(digest)
    if (!steps) continue
    const path = headingPathOf(headingsAbove(document, line))
    const isRepeated = copyCounts.get(text)! > 1
    const isSame = (step: KeptStep): boolean =>
      headingPathOf(step.headings) === path && (!isRepeated || step.line === line)
    inPlace.set(digest, steps.filter(isSame))
  }
  return inPlace
}
