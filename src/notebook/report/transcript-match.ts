/**
 * Compares a command's output with the output that a transcript shows for it. There `...` stands for any text within a
 * line, and a line of only `...` stands for any number of lines.
 */
import { diffArrays } from 'diff'

const ELLIPSIS = '...'
/** A diff shows this many lines of each run of changed ones, and this many unchanged ones on each side of it. */
const MAX_CHANGED_LINES = 40
const CONTEXT_LINES = 3
/** Past this many differences, finding the fewest would take long, so both texts are shown as changed. */
const MAX_EDIT_LENGTH = 1000

const isAnyLines = (line: string): boolean => line.trim() === ELLIPSIS

/**
 * Whether a sequence starts with the first piece, ends with the last, and has the others in order between them.
 * The pieces are what lies between the ellipses, and `standsAt` says whether one is found at an index of the sequence.
 * Matching each middle piece as early as possible leaves the most room for the rest, so there is no backtracking.
 */
function hasPiecesInOrder<T extends { length: number }>(
  pieces: readonly T[],
  totalLength: number,
  standsAt: (piece: T, index: number) => boolean,
): boolean {
  const first = pieces[0]!
  if (first.length > totalLength || !standsAt(first, 0)) return false
  if (pieces.length === 1) return first.length === totalLength
  let index = first.length
  for (const piece of pieces.slice(1, -1)) {
    while (index + piece.length <= totalLength && !standsAt(piece, index)) index++
    index += piece.length
  }
  const last = pieces.at(-1)!
  return index + last.length <= totalLength && standsAt(last, totalLength - last.length)
}

function matchesLine(expected: string, actual: string): boolean {
  if (!expected.includes(ELLIPSIS)) return expected === actual
  const standsAt = (piece: string, index: number): boolean => actual.startsWith(piece, index)
  return hasPiecesInOrder(expected.split(ELLIPSIS), actual.length, standsAt)
}

export function matchesLines(expected: readonly string[], actual: readonly string[]): boolean {
  const pieces: string[][] = [[]]
  for (const line of expected) {
    if (isAnyLines(line)) pieces.push([])
    else pieces.at(-1)!.push(line)
  }
  const standsAt = (piece: string[], index: number): boolean =>
    piece.every((line, offset) => matchesLine(line, actual[index + offset]!))
  return hasPiecesInOrder(pieces, actual.length, standsAt)
}

/** Lines as they are compared: without spaces at their ends, and without the blank lines before and after them. */
export function comparableLines(lines: readonly string[]): string[] {
  const trimmed = lines.map((line) => line.trimEnd())
  const first = trimmed.findIndex((line) => line !== '')
  return first < 0 ? [] : trimmed.slice(first, trimmed.findLastIndex((line) => line !== '') + 1)
}

/** A run of lines that are the same on both sides, or else the lines that each side has where they differ. */
interface Stretch {
  readonly isSame: boolean
  expected: string[]
  actual: string[]
}

function stretchesOf(expected: readonly string[], actual: readonly string[]): Stretch[] {
  const comparator = (line: string, printed: string): boolean => !isAnyLines(line) && matchesLine(line, printed)
  const changes = diffArrays([...expected], [...actual], { comparator, maxEditLength: MAX_EDIT_LENGTH })
  if (!changes) return [{ isSame: false, expected: [...expected], actual: [...actual] }]
  const stretches: Stretch[] = []
  const remainingExpected = [...expected]
  for (const { added, removed, value } of changes) {
    const isSame = !added && !removed
    if (isSame || stretches.at(-1)?.isSame !== false) stretches.push({ isSame, expected: [], actual: [] })
    // For lines that match, `value` has them as they were printed.
    if (!added) stretches.at(-1)!.expected = remainingExpected.splice(0, value.length)
    if (!removed) stretches.at(-1)!.actual = value
  }
  return stretches
}

/** Puts a sign before each line, and leaves out the middle of more than `limit` lines. */
function prefixed(sign: string, lines: readonly string[], limit: number): string[] {
  const withSign = (line: string): string => sign + line
  if (lines.length <= limit + 1) return lines.map(withSign)
  const notice = `${sign}[… ${lines.length - limit} lines …]`
  return [...lines.slice(0, limit / 2).map(withSign), notice, ...lines.slice(-limit / 2).map(withSign)]
}

/** The lines of a diff: `-` is what the transcript has, and `+` is what was printed. */
export function diffLines(expected: readonly string[], actual: readonly string[]): string[] {
  return stretchesOf(expected, actual).flatMap((stretch) => {
    const isAsExpected = stretch.isSame || matchesLines(stretch.expected, stretch.actual)
    if (isAsExpected) return prefixed(' ', stretch.expected, 2 * CONTEXT_LINES)
    return [...prefixed('-', stretch.expected, MAX_CHANGED_LINES), ...prefixed('+', stretch.actual, MAX_CHANGED_LINES)]
  })
}
