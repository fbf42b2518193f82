/** A width, a height or a position as users write it: a number of cells (`40`), or a part of the whole (`"80%"`). */
export type Length = number | `${number}%`

export const MAX_LENGTH_CELLS = 9999
const WHOLE_PERCENT = 100

/** Matches `40` or `80%`, and captures the number and the percent sign. */
export const LENGTH_PATTERN = /^(\d+)(%?)$/

/** Reads a length from a number or a string. It returns nothing for any other value, and for one out of range. */
export function parseLength(raw: unknown): Length | undefined {
  if (typeof raw !== 'string' && typeof raw !== 'number') return undefined
  const [, digits, percentSign] = LENGTH_PATTERN.exec(String(raw)) ?? []
  if (digits === undefined) return undefined
  const amount = Number(digits)
  if (percentSign) return amount <= WHOLE_PERCENT ? `${amount}%` : undefined
  return amount <= MAX_LENGTH_CELLS ? amount : undefined
}

/** Returns a length in cells. A percentage is a part of `wholeCells`, rounded down. */
export function cellsOf(length: Length, wholeCells: number): number {
  if (typeof length === 'number') return length
  return Math.floor((wholeCells * parseInt(length)) / WHOLE_PERCENT)
}
