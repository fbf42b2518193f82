/** Formats what commands print: tables, JSON and counts. */
import { visible } from './visible.ts'
import { padEnd, widthOf } from './width.ts'

const COLUMN_GAP = '  '
const JSON_INDENT = 2
/** Matches any character but a line feed and printable ASCII. */
const UNUSUAL_CHARACTER = /[^\n -~]/g

/** Lays rows out in aligned columns. Each row ends in a line feed. */
export function formatTable(rows: readonly (readonly unknown[])[], indent = ''): string {
  const textRows = rows.map((row) => row.map((cell) => visible(String(cell ?? ''))))
  const columnWidths: number[] = []
  for (const row of textRows) {
    for (const [column, cell] of row.entries()) {
      columnWidths[column] = Math.max(columnWidths[column] ?? 0, widthOf(cell))
    }
  }
  const formatRow = (row: readonly string[]): string => {
    const padded = row.map((cell, column) => padEnd(cell, columnWidths[column]!))
    return `${indent}${padded.join(COLUMN_GAP).trimEnd()}\n`
  }
  return textRows.map(formatRow).join('')
}

/** Formats JSON that is safe to print: characters that a terminal would act on are escaped. */
export function formatJson(value: unknown): string {
  const json = JSON.stringify(value, null, JSON_INDENT)
  return `${json.replace(UNUSUAL_CHARACTER, escapeIfUnsafe)}\n`
}

/** `visible` replaces the characters that a terminal would act on, so a character that it leaves alone is safe. */
function escapeIfUnsafe(char: string): string {
  const isSafe = visible(char) === char
  return isSafe ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** Formats records as JSON if `--json` was given, and otherwise as a table of the keys in `columns`. */
export function formatListing<T>(
  records: readonly T[],
  columns: readonly (keyof T & string)[],
  json: boolean | undefined,
): string {
  if (json) return formatJson(records)
  if (records.length === 0) return ''
  const heading = columns.map((key) => key.toUpperCase())
  const rows = records.map((record) => columns.map((key) => toTableCell(record[key])))
  return formatTable([heading, ...rows])
}

/** A table shows true as "yes", and leaves false blank. */
function toTableCell(value: unknown): unknown {
  if (typeof value !== 'boolean') return value
  return value ? 'yes' : ''
}

/** Puts a count before its noun: "1 pane", "2 panes". */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
