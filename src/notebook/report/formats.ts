/** The formats of a report, and which one a file's name asks for. */
import { extname } from 'node:path'
import { UsageError } from '../../base/errors.ts'
import { toJUnit } from './junit.ts'
import { toMarkdown } from './markdown.ts'
import { printable } from './printable.ts'
import type { Report } from './record.ts'

export type ReportFormat = 'markdown' | 'json' | 'junit'

const JSON_VERSION = 1
const FORMATS_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.md', 'markdown'],
  ['.json', 'json'],
  ['.xml', 'junit'],
])

function toJson({ file, steps, droppedCount }: Report): string {
  const report = {
    version: JSON_VERSION,
    file,
    dropped: droppedCount || undefined,
    steps: steps.map(({ block, line, command, host, state, exitCode, started, milliseconds, output, reason }) => {
      return { block, line, command, host, state, exitCode, started, milliseconds, output, reason }
    }),
  }
  // JSON leaves the C1 controls as they are, and `printable` spells them in a way that JSON reads back.
  return `${printable(JSON.stringify(report, null, 2))}\n`
}

export function formatReport(report: Report, format: ReportFormat): string {
  return { markdown: toMarkdown, json: toJson, junit: toJUnit }[format](report)
}

export function formatOfFile(path: string): ReportFormat {
  const format = FORMATS_BY_EXTENSION.get(extname(path).toLowerCase())
  if (!format) throw new UsageError(`a report's name must end in .md, .json or .xml, and "${path}" does not`)
  return format
}
