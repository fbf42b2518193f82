/** Lays out one row of a markdown table at a width. */
import { parseAnsi } from '../../text/ansi.ts'
import { DIM, type Line, type Span } from '../../text/style.ts'
import { lineWidth, wrap } from '../../text/wrap.ts'
import type { Table } from '../parse/model.ts'

/** A narrower column would break ordinary words. */
const MIN_COLUMN_COLS = 16
const COLUMN_SEPARATOR = ' │ '
const HEADER_RULE_CROSSING = '─┼─'

export const spaces = (count: number): Span => ({ text: ' '.repeat(Math.max(0, count)) })
export const faint = (text: string): Span => ({ text, style: { attrs: DIM } })

/** Narrows the widest columns until the table fits. Returns nothing if they would become too narrow. */
function fitColumns(wantedWidths: readonly number[], cols: number): number[] | undefined {
  const room = cols - COLUMN_SEPARATOR.length * (wantedWidths.length - 1)
  const widthsUpTo = (limit: number): number[] => wantedWidths.map((width) => Math.min(width, limit))
  const fits = (limit: number): boolean => widthsUpTo(limit).reduce((sum, width) => sum + width) <= room
  if (!fits(MIN_COLUMN_COLS)) return undefined
  let limit = room
  while (!fits(limit)) limit--
  return widthsUpTo(limit)
}

function padCell(line: Line, width: number, align: Table['align'][number] | undefined): Line {
  const spare = width - lineWidth(line)
  const before = { left: 0, center: Math.floor(spare / 2), right: spare }[align ?? 'left']
  return [spaces(before), ...line, spaces(spare - before)]
}

/** Lays out a row of a table that has too many columns for the pane, with a `Heading: value` line for each cell. */
function labelledCellRows(cells: readonly string[], header: readonly string[], cols: number): Line[] {
  return cells.flatMap((cell, column) =>
    wrap([...parseAnsi(header[column]!), { text: ': ' }, ...parseAnsi(cell)], cols),
  )
}

/** Returns the screen rows that one row of the table takes. `cells` are the table's cells, as styled text. */
export function tableRows(cells: readonly string[], table: Table, cols: number, isHeader: boolean): Line[] {
  const widths = fitColumns(table.widths, cols)
  if (!widths) {
    const rule = [faint('─'.repeat(cols))]
    return isHeader ? [rule] : [...labelledCellRows(cells, table.header, cols), rule]
  }

  const wrappedCells = cells.map((cell, column) => wrap(parseAnsi(cell), widths[column]!))
  const height = Math.max(...wrappedCells.map(({ length }) => length))
  const rows = Array.from({ length: height }, (_, y) =>
    wrappedCells.flatMap((lines, column) => [
      ...(column > 0 ? [faint(COLUMN_SEPARATOR)] : []),
      ...padCell(lines[y] ?? [], widths[column]!, table.align[column]),
    ]),
  )
  if (!isHeader) return rows
  return [...rows, [faint(widths.map((width) => '─'.repeat(width)).join(HEADER_RULE_CROSSING))]]
}
