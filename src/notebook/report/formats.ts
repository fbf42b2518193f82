/** The formats of a report, and which one a file's name asks for. */
import { extname } from 'node:path'
import { UsageError } from '../../base/errors.ts'
import { toJUnit } from './junit.ts'
import { toMarkdown } from './markdown.ts'
import { printable } from './printable.ts'
import type { RecordedStep, Report } from './record.ts'

export type ReportFormat = 'markdown' | 'json' | 'junit'

const JSON_VERSION = 1
const FORMATS_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.md', 'markdown'],
  ['.json', 'json'],
  ['.xml', 'junit'],
])

function toJsonStep(step: RecordedStep): object {
  const { block, line, command, host, pane, state, exitCode, started, milliseconds, output, reason, variables } = step
  return { block, line, command, host, pane, state, exitCode, started, milliseconds, output, reason, variables }
}

function toJson({ file, steps, droppedCount, leftOut }: Report): string {
  const report = {
    version: JSON_VERSION,
    file,
    dropped: droppedCount || undefined,
    leftOut: leftOut?.length ? leftOut : undefined,
    steps: steps.map(toJsonStep),
  }
  // `JSON.stringify` does not escape the control characters from U+007F to U+009F. `printable` writes them as `\u009b`
  // and so on, which is valid JSON.
  return `${printable(JSON.stringify(report, null, 2))}\n`
}

export function formatReport(report: Report, format: ReportFormat): string {
  return { markdown: toMarkdown, json: toJson, junit: toJUnit }[format](report)
}

/** The format that a path's extension asks for, or nothing if it is not `.md`, `.json` or `.xml`. */
export const formatOfName = (path: string): ReportFormat | undefined =>
  FORMATS_BY_EXTENSION.get(extname(path).toLowerCase())

/** As `formatOfName`, but any other extension is an error. */
export function formatOfFile(path: string): ReportFormat {
  const format = formatOfName(path)
  if (!format) throw new UsageError(`a report's name must end in .md, .json or .xml, and "${path}" does not`)
  return format
}
