/** A report as markdown, under the notebook's own headings. */
import { formatDuration } from '../run/duration.ts'
import { printable } from './printable.ts'
import type { RecordedHeading, RecordedState, RecordedStep, Report } from './record.ts'
import { describeCounts, describeOutcome } from './summary.ts'

const SYMBOLS: Readonly<Record<RecordedState, string>> = { ok: '✓', failed: '✗', stopped: '■', sent: '→', skipped: '·' }
const MIN_FENCE_LENGTH = 3
const SPECIAL_CHARACTER = /[\\`*[\]<>&~|$]/u
/** An underscore inside a word starts no emphasis, so `DATABASE_URL` needs no escape and stays readable. */
const UNDERSCORE_AT_WORD_EDGE = /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u
/** Markdown drops the `#` signs at the end of a heading. */
const CLOSING_HASH = /#(?=#*$)/u
const MARKDOWN_SYNTAX = new RegExp(
  [SPECIAL_CHARACTER, UNDERSCORE_AT_WORD_EDGE, CLOSING_HASH].map(({ source }) => source).join('|'),
  'gu',
)

/** Escapes text for a line of prose, so that nothing in it is read as markdown or HTML. */
function escapeInline(text: string): string {
  return printable(text).replaceAll('\n', ' ').replace(MARKDOWN_SYNTAX, '\\$&')
}

/** Makes a code block. Its fence is longer than any run of backticks in the text, so that nothing can end it early. */
function fenced(text: string, language: string): string {
  let fenceLength = MIN_FENCE_LENGTH
  for (const [backticks] of text.matchAll(/`+/g)) fenceLength = Math.max(fenceLength, backticks.length + 1)
  const fence = '`'.repeat(fenceLength)
  return `${fence}${language}\n${printable(text).replace(/\n$/, '')}\n${fence}`
}

/** `2026-03-01T09:30:05.123Z` becomes `2026-03-01 09:30:05 UTC`. */
const readableTime = (iso: string): string => iso.replace('T', ' ').replace(/\.\d+Z$/, ' UTC')

/** Returns words such as `on web1 as root`, or `in pane %2 on this machine`. */
function describeWhereItRan({ host, user, pane }: RecordedStep): string {
  const machine = `${pane ? `in pane ${pane} ` : ''}on ${host ?? 'this machine'}`
  return user ? `${machine} as ${user}` : machine
}

function stepParagraphs(step: RecordedStep): string[] {
  const facts = [`${SYMBOLS[step.state]} **${escapeInline(describeOutcome(step))}**`, `line ${step.line}`]
  // A step that was skipped has no start time.
  if (step.started !== null || step.host !== null || step.pane) facts.push(escapeInline(describeWhereItRan(step)))
  if (step.started !== null) facts.push(readableTime(step.started))
  if (step.milliseconds !== null) facts.push(formatDuration(step.milliseconds))
  for (const [name, value] of Object.entries(step.variables ?? {})) facts.push(escapeInline(`with ${name}=${value}`))
  const paragraphs = [facts.join(' · ')]
  if (step.command !== '') paragraphs.push(fenced(step.command, 'sh'))
  if (step.output.trim() !== '') paragraphs.push(fenced(step.output, 'text'))
  return paragraphs
}

/** The headings to print before a step: those that the step before it did not stand under. */
function newHeadings(now: readonly RecordedHeading[], before: readonly RecordedHeading[]): readonly RecordedHeading[] {
  const firstNew = now.findIndex(({ line, title }, at) => line !== before[at]?.line || title !== before[at].title)
  if (firstNew >= 0) return now.slice(firstNew)
  // A step that goes back to an outer section must not appear to belong to the inner one.
  return now.length < before.length ? now.slice(-1) : []
}

export function toMarkdown({ file, steps, droppedCount, leftOut = [] }: Report): string {
  const name = escapeInline(file)
  const paragraphs = [
    steps.length === 0 ? `Nothing has been run from ${name}.` : `Run from ${name}. ${describeCounts(steps)}.`,
  ]
  if (droppedCount) paragraphs.push(`Older commands that are no longer kept: ${droppedCount}.`)
  if (leftOut.length > 0)
    paragraphs.push('Left out of the run:', leftOut.map((each) => `- ${escapeInline(each)}`).join('\n'))
  let headingsBefore: readonly RecordedHeading[] = []
  for (const step of steps) {
    for (const { depth, title } of newHeadings(step.headings, headingsBefore)) {
      paragraphs.push(`${'#'.repeat(depth)} ${escapeInline(title)}`)
    }
    headingsBefore = step.headings
    paragraphs.push(...stepParagraphs(step))
  }
  return `${paragraphs.join('\n\n')}\n`
}
