import { visible } from './visible.ts'
import { padEnd, widthOf } from './width.ts'

/** Aligned columns, a line for each row. */
export function formatTable(rows: readonly (readonly unknown[])[], indent = ''): string {
  const cells = rows.map((row) => row.map((cell) => visible(String(cell ?? ''))))
  const widths: number[] = []
  for (const row of cells) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOf(cell))))
  return cells
    .map(
      (row) =>
        `${indent}${row
          .map((cell, at) => padEnd(cell, widths[at]!))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('')
}

/** JSON that is safe to print: characters that a terminal would act on are escaped. */
export function formatJson(value: unknown): string {
  const escape = (char: string): string =>
    visible(char) === char ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `${JSON.stringify(value, null, 2).replace(/[^\n -~]/g, escape)}\n`
}

/** A listing as `--json` or as a table of some of its keys. */
export function formatListing<T>(
  rows: readonly T[],
  columns: readonly (keyof T & string)[],
  json: boolean | undefined,
): string {
  if (json) return formatJson(rows)
  if (rows.length === 0) return ''
  const cell = (value: unknown): unknown => (value === true ? 'yes' : value === false ? '' : value)
  return formatTable([
    columns.map((name) => name.toUpperCase()),
    ...rows.map((row) => columns.map((name) => cell(row[name]))),
  ])
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`
