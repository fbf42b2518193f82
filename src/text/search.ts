import { textOf, type Line } from './style.ts'
import { widthOf } from './width.ts'

/** Case matters only if the query has a capital. A regular expression that is not yet whole is taken as text. */
export function patternOf(query: string, regex: boolean): RegExp {
  const flags = /\p{Lu}/u.test(regex ? query.replace(/\\./g, '') : query) ? 'gm' : 'gim'
  try {
    if (regex) return new RegExp(query, flags)
  } catch {
    // Falls through to the text.
  }
  return new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), flags)
}

/** The columns where each match starts and ends. */
export function matchColumns(line: Line, pattern: RegExp): [from: number, to: number][] {
  const text = textOf(line)
  let [at, column] = [0, 0]
  return [...text.matchAll(pattern)].flatMap(({ 0: found, index }) => {
    column += widthOf(text.slice(at, index))
    at = index
    return found ? [[column, column + widthOf(found)] as [number, number]] : []
  })
}
