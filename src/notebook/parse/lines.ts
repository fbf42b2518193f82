/** Small tools for lines of text and their indents. */

/** Splits at LF, CRLF or CR. A line end at the very end starts no further line. */
export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n?|\n/)
  if (lines.at(-1) === '') lines.pop()
  return lines
}

export function countLineEnds(text: string): number {
  let count = 0
  for (let offset = text.indexOf('\n'); offset >= 0; offset = text.indexOf('\n', offset + 1)) count++
  return count
}

/** Markdown has a tab stop every four columns. */
const TAB_WIDTH = 4

/** The column after a character that stands at `column`. */
export const columnAfter = (column: number, character: string | undefined): number =>
  column + (character === '\t' ? TAB_WIDTH - (column % TAB_WIDTH) : 1)

/** The columns of white space at the start of a line. A blank line gives `Infinity`, so that it fits any indent. */
export function indentOf(line: string): number {
  let column = 0
  for (const character of line) {
    if (character !== ' ' && character !== '\t') return column
    column = columnAfter(column, character)
  }
  return Infinity
}

/** Removes `columns` columns of white space from the start of a line, or all of its indent if that is narrower. */
export function removeIndent(line: string, columns: number): string {
  let column = 0
  let offset = 0
  while (column < columns && (line[offset] === ' ' || line[offset] === '\t')) {
    column = columnAfter(column, line[offset])
    offset++
  }
  // If a tab reached past `columns`, the rest of its width stays, as spaces.
  return ' '.repeat(Math.max(0, column - columns)) + line.slice(offset)
}

export const commonIndent = (lines: readonly string[]): number =>
  lines.reduce((least, line) => Math.min(least, indentOf(line)), Infinity)

/** Lines without the indent that they all share. */
export function dedent(lines: readonly string[]): string[] {
  const indent = commonIndent(lines)
  return lines.map((line) => removeIndent(line, indent))
}

/** The index of the first line from `start` on that matches, or the number of lines. */
export function findLine(lines: readonly string[], start: number, matches: (line: string) => boolean): number {
  let index = start
  while (index < lines.length && !matches(lines[index]!)) index++
  return index
}

/**
 * Finds the end of the lines from `start` on that are indented by at least `columns`. Returns the index after the last
 * of them that is not blank.
 */
export function endOfIndented(lines: readonly string[], start: number, columns: number): number {
  let end = findLine(lines, start, (line) => indentOf(line) < columns)
  while (end > start && indentOf(lines[end - 1]!) === Infinity) end--
  return end
}

/**
 * Drops the blank lines at either end. `line` is the first line's number in its file, in the argument and the result.
 */
export function trimBlankLines(lines: readonly string[], line: number): { lines: string[]; line: number } {
  const first = lines.findIndex((each) => /\S/.test(each))
  const last = lines.findLastIndex((each) => /\S/.test(each))
  return first < 0 ? { lines: [], line } : { lines: lines.slice(first, last + 1), line: line + first }
}
