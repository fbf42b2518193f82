/** A report as JUnit XML, which CI systems show as tests. Each host or pane is a suite, and each step a test case. */
import { printable } from './printable.ts'
import type { RecordedStep, Report } from './record.ts'
import { describeOutcome } from './summary.ts'

/** A test case's name holds this many characters of its command. */
const MAX_NAME_COMMAND_LENGTH = 120
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#10;',
  '\t': '&#9;',
}

const escapeText = (text: string): string => printable(text).replace(/[&<>]/g, (character) => ENTITIES[character]!)

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeText(String(value)).replace(/["\n\t]/g, (each) => ENTITIES[each]!)}"`)
    .join('')
}

function secondsOf(steps: readonly RecordedStep[]): string {
  return (steps.reduce((sum, { milliseconds }) => sum + (milliseconds ?? 0), 0) / 1000).toFixed(3)
}

/**
 * The element that marks a test case as not passed. A `sent` step went to a prompt with no exit codes, so it counts as
 * skipped. A skipped step that has a reason is one that wtx could not send, so it counts as an error.
 */
function outcomeTagOf({ state, reason }: RecordedStep): 'failure' | 'error' | 'skipped' | undefined {
  if (state === 'ok') return undefined
  if (state === 'failed') return 'failure'
  return state === 'stopped' || (state === 'skipped' && reason) ? 'error' : 'skipped'
}

function totalsOf(steps: readonly RecordedStep[]): Record<string, string | number> {
  return {
    tests: steps.length,
    failures: steps.filter((step) => outcomeTagOf(step) === 'failure').length,
    errors: steps.filter((step) => outcomeTagOf(step) === 'error').length,
    skipped: steps.filter((step) => outcomeTagOf(step) === 'skipped').length,
    time: secondsOf(steps),
  }
}

function outcomeElement(step: RecordedStep): string | undefined {
  const tag = outcomeTagOf(step)
  if (!tag) return undefined
  const message = attributes({ message: describeOutcome(step) })
  if (tag === 'skipped') return `<skipped${message}/>`
  return `<${tag}${message}>${escapeText(step.command)}</${tag}>`
}

/** Says where a step ran: `db1`, `pane %2` or both. It is empty if the run had one target, on this machine. */
function targetOf({ host, pane }: RecordedStep): string {
  return [host, pane && `pane ${pane}`].filter(Boolean).join(' in ')
}

function testCaseLines(step: RecordedStep, file: string): string[] {
  const firstLine = [...step.command.split('\n', 1)[0]!].slice(0, MAX_NAME_COMMAND_LENGTH).join('')
  const section = step.headings.at(-1)?.title ?? file
  const classname = targetOf(step) ? `${targetOf(step)}: ${section}` : section
  const name = `line ${step.line}: ${firstLine}`
  const output = step.output === '' ? undefined : `<system-out>${escapeText(step.output)}</system-out>`
  const children = [outcomeElement(step), output].filter((child) => child !== undefined)
  return [
    `    <testcase${attributes({ name, classname, file, line: step.line, time: secondsOf([step]) })}>`,
    ...children.map((child) => `      ${child}`),
    '    </testcase>',
  ]
}

function groupByTarget(steps: readonly RecordedStep[]): Map<string, RecordedStep[]> {
  const groups = new Map<string, RecordedStep[]>()
  for (const step of steps) {
    const target = targetOf(step)
    if (!groups.has(target)) groups.set(target, [])
    groups.get(target)!.push(step)
  }
  return groups
}

export function toJUnit({ file, steps }: Report): string {
  const suites = [...groupByTarget(steps)].flatMap(([target, ownSteps]) => {
    const { host } = ownSteps[0]!
    const name = target ? `${file} on ${target}` : file
    // JUnit's timestamps have no fraction of a second and no time zone.
    const timestamp = ownSteps[0]!.started?.replace(/\.\d+Z$/, '')
    return [
      `  <testsuite${attributes({ name, ...totalsOf(ownSteps), hostname: host ?? 'localhost', timestamp })}>`,
      ...ownSteps.flatMap((step) => testCaseLines(step, file)),
      '  </testsuite>',
    ]
  })
  const root = `<testsuites${attributes({ name: file, ...totalsOf(steps) })}>`
  return ['<?xml version="1.0" encoding="UTF-8"?>', root, ...suites, '</testsuites>', ''].join('\n')
}
