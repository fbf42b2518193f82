/** Matches what a user types in a search box against text: as a pattern, or word by word. */
import { textOf, type Line } from './style.ts'
import { widthOf } from './width.ts'

const CAPITAL_LETTER = /\p{Lu}/u
/** Matches an escape such as `\S`, whose letter is not one to search for. */
const REGEX_ESCAPE = /\\./g
const REGEX_SPECIAL_CHARACTER = /[\\^$.*+?()[\]{}|]/g

/** Makes the pattern for a query. Case matters only if the query has a capital letter. */
export function patternOf(query: string, isRegex: boolean): RegExp {
  const searchedText = isRegex ? query.replace(REGEX_ESCAPE, '') : query
  const flags = CAPITAL_LETTER.test(searchedText) ? 'gm' : 'gim'
  if (isRegex) {
    try {
      return new RegExp(query, flags)
    } catch {
      // The user may still be typing the expression, so an invalid one is searched for as plain text.
    }
  }
  return new RegExp(query.replace(REGEX_SPECIAL_CHARACTER, '\\$&'), flags)
}

/** Returns the first column of each match, and the column after its end. Empty matches are left out. */
export function matchColumns(line: Line, pattern: RegExp): [from: number, to: number][] {
  const text = textOf(line)
  const ranges: [from: number, to: number][] = []
  // `column` is the width of the text's first `measuredLength` characters, so that no part is measured twice.
  let measuredLength = 0
  let column = 0
  for (const match of text.matchAll(pattern)) {
    column += widthOf(text.slice(measuredLength, match.index))
    measuredLength = match.index
    if (match[0] !== '') ranges.push([column, column + widthOf(match[0])])
  }
  return ranges
}

/** Whether each of these lower-case words is somewhere in the text, whatever the text's case. */
export function hasEveryWord(text: string, lowerCaseWords: readonly string[]): boolean {
  const lowerCaseText = text.toLowerCase()
  return lowerCaseWords.every((word) => lowerCaseText.includes(word))
}
