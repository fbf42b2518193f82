/** Recognises web addresses, paths and hashes in a terminal's text, so that a key or a double click can pick one. */
import type { Snapshot } from '../../terminal/snapshot.ts'
import type { Point } from '../../text/geometry.ts'
import { matchesInRows } from './find-text.ts'
import { comparePoints, type TextRange } from './selection.ts'

/** Matches `https://` or `git@example.com:`, at the start of a word. */
const ADDRESS_START = String.raw`(?<![\w+])(?:[a-z][a-z+]{1,15}://|git@[\w.-]+:)`
/**
 * Matches one character of an address, or a pair of parentheses with its content. A lone `)` is not matched, so that
 * the address in `(see https://example.com)` ends before it.
 */
const ADDRESS_CHARACTER = String.raw`(?:[^\s"'\x60<>()\u2502]|\([^\s()]*\))` // U+2502 is the border │.
/** Matches `https://example.com/a?b=c` and `git@example.com:a/b.git`, without any punctuation that follows. */
const ADDRESS = String.raw`${ADDRESS_START}${ADDRESS_CHARACTER}+(?<![.,;:!?\]}])`

const PATH_CHARACTER = String.raw`[\p{L}\p{N}\p{M}_.~@%+/-]`
/**
 * Looks ahead for what sets a path apart from a word: a slash beside a name, as in `a/b`, or an extension, as in
 * `a.ts`.
 */
const HAS_SLASH_OR_EXTENSION = String.raw`(?=${PATH_CHARACTER}*?(?:/[\p{L}\p{N}_.]|[\p{L}\p{N}.]/|\.\p{L}))`
/** Keeps a path from ending with a sentence's full stop. It may still end with `..` or `/.`. */
const NOT_AFTER_FULL_STOP = String.raw`(?<![^./]\.)`
/** Matches `~/src/my-app`, `../lib/` and `main.test.ts`, without the full stop of a sentence. */
const PATH = `(?<!${PATH_CHARACTER})${HAS_SLASH_OR_EXTENSION}${PATH_CHARACTER}+${NOT_AFTER_FULL_STOP}`

const UUID = String.raw`\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b`
/** Matches `e2db0be`. It needs a digit, or words such as `defaced` would count. */
const HASH = String.raw`\b(?=[a-f]*\d)[\da-f]{7,128}\b`

// These two are compiled only when they are used, since their Unicode classes would slow the daemon's start.
const ADDRESS_OR_PATH_WITH_SLASH = `${ADDRESS}|(?<!${PATH_CHARACTER})(?=${PATH_CHARACTER}*?/)${PATH}`
const RECOGNISED = [ADDRESS, PATH, UUID, HASH].join('|')

/** Returns the addresses, paths and hashes in the lines that have a part in these rows, in order. */
export function recogniseInRows(snapshot: Snapshot, firstRow: number, lastRow: number): TextRange[] {
  return matchesInRows(snapshot, firstRow, lastRow, new RegExp(RECOGNISED, 'gu'))
}

/** Returns the address or path that covers a cell, if one does. A path needs a slash here, so `a.b` is not one. */
export function pathAt(snapshot: Snapshot, place: Point): TextRange | undefined {
  const covers = ({ start, end }: TextRange): boolean =>
    comparePoints(start, place) <= 0 && comparePoints(place, end) <= 0
  return matchesInRows(snapshot, place.y, place.y, new RegExp(ADDRESS_OR_PATH_WITH_SLASH, 'gu')).find(covers)
}
