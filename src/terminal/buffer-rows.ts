/**
 * Reads the rows of the emulator's main or alternate screen. The emulator's `isWrapped` means that a row continues the
 * one above it, and a `Row`'s `wraps` means that it goes on in the one below.
 */
import type { Size } from '../text/geometry.ts'
import type { Row } from './rows.ts'
import { readCells, usedCols, wrappedCols, type XtermBuffer } from './xterm-internals.ts'

/**
 * Reads a row in the form that history keeps, without the empty cells at its end. `knownToWrap` is for a caller that
 * knows whether the line goes on before the next row says so.
 */
export function readTrimmedRow(buffer: XtermBuffer, y: number, { cols, rows }: Size, knownToWrap?: boolean): Row {
  const row = buffer.lines.get(y)
  const next = y + 1 < rows ? buffer.lines.get(y + 1) : undefined
  const wraps = knownToWrap ?? next?.isWrapped ?? false
  const end = wraps ? wrappedCols(row, next, cols) : Math.min(cols, usedCols(row, cols))
  return { line: readCells(row, end, 'unstyled'), wraps, markers: row.markers }
}

/** Reads a row as it shows, with its empty cells and their background colours. */
export function readFullRow(buffer: XtermBuffer, y: number, { cols, rows }: Size): Row {
  const row = buffer.lines.get(y)
  const next = y + 1 < rows ? buffer.lines.get(y + 1) : undefined
  const wraps = next?.isWrapped ?? false
  const end = wraps ? wrappedCols(row, next, cols) : cols
  return { line: readCells(row, end, 'styled'), wraps, markers: row.markers }
}

/** Counts the rows from the top down to the last one that holds text or a row marker. */
export function countUsedRows(buffer: XtermBuffer, { cols, rows }: Size): number {
  for (let y = rows - 1; y >= 0; y--) {
    const row = buffer.lines.get(y)
    if (row.markers || usedCols(row, cols) > 0) return y + 1
  }
  return 0
}

/** Finds the row that starts the wrapped line which row `y` is part of, or the top row if it starts above that. */
export function firstRowOfLine(buffer: XtermBuffer, y: number): number {
  let first = y
  while (first > 0 && buffer.lines.get(first).isWrapped) first--
  return first
}
