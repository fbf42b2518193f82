/** Gets the exact lines of markdown's code blocks, and of the `<pre>` elements in its HTML. */
import { decodeHTML } from 'entities'
import type { Tokens } from 'marked'
import { notRunnable } from '../../commands/span.ts'
import { removeTags } from '../../html.ts'
import { columnAfter, countLineEnds, dedent, trimBlankLines } from '../../lines.ts'
import { NO_ATTRIBUTES, readFenceInfo } from '../../metadata.ts'
import type { Code, Content } from '../../outline.ts'

/** Gives a line of the file by its number. */
export type LineLookup = (line: number) => string

export const withoutSpaces = (text: string): string => text.replace(/\s+/g, '')

/**
 * Gives a line of code back the tabs that the parser, marked, turns into spaces inside lists. `parsed` is marked's
 * version of the line, and `written` is the file's. `margin` is how many columns the lists and quotes around the code
 * take, where that is known. If the two versions differ in more than white space, marked's is kept.
 */
function restoreTabs(parsed: string, written: string, margin?: number): string {
  if (!written.includes('\t')) return parsed
  const characters = withoutSpaces(parsed)
  if (!withoutSpaces(written).endsWith(characters)) return parsed
  const marginLength = /^[ \t>]*/.exec(written)![0].length
  // First try to cut the file's line exactly at the margin.
  let column = 0
  for (let offset = 0; margin !== undefined && offset <= marginLength && column <= margin; offset++) {
    if (column === margin && withoutSpaces(written.slice(offset)) === characters) return written.slice(offset)
    column = columnAfter(column, written[offset])
  }
  // Otherwise keep marked's indent, and take the rest from the file.
  const text = written.replace(/^[\s>]*/, '')
  if (written.endsWith(parsed) || withoutSpaces(text) !== characters) return parsed
  return /^\s*/.exec(parsed)![0] + text
}

/** The lines between a block's two fences. */
function fencedLines({ raw, text }: Tokens.Code): string[] {
  const [opening = '', ...rest] = raw.replace(/\n$/, '').split('\n')
  // A closing fence is at least as long as the opening one, and markdown lets it be indented by up to three spaces.
  const closingFence = new RegExp(`^ {0,3}${/`+|~+/.exec(opening)?.[0]}[\`~]*\\s*$`)
  const lastWritten = rest.findLastIndex((line) => line.trim())
  // marked's text has one line end too many when the block ends in a blank line.
  const lineCount = closingFence.test(rest[lastWritten] ?? '') ? lastWritten : rest.length
  return text.split('\n').slice(0, lineCount)
}

/** The code of a fence or an indented block that starts at `line`. */
export function codeOfToken(token: Tokens.Code, line: number, lineAt: LineLookup): Code {
  if (token.codeBlockStyle === 'indented') {
    const parsed = token.text.replace(/\n+$/, '').split('\n')
    const lines = parsed.map((text, index) => restoreTabs(text, lineAt(line + index)))
    return { lines, line, label: '', attributes: NO_ATTRIBUTES }
  }
  const beforeFence = lineAt(line).split(/```|~~~/, 1)[0]!
  const margin = [...beforeFence].reduce(columnAfter, 0)
  const lines = fencedLines(token).map((text, index) => restoreTabs(text, lineAt(line + 1 + index), margin))
  return { lines, line: line + 1, ...readFenceInfo(token.lang ?? '') }
}

/** The code that a construct such as `{{< highlight sh >}}` holds. Its `body` starts at `bodyLine`. */
export function codeOfBody(body: readonly string[], bodyLine: number, label: string, lineAt: LineLookup): Code {
  const { lines: parsed, line } = trimBlankLines(body, bodyLine)
  const written = parsed.map((_, index) => lineAt(line + index))
  // If no other text, such as a quote's `>`, shares the code's lines, the file's own lines are the exact code.
  const fillsItsLines = parsed.every((text, index) => withoutSpaces(text) === withoutSpaces(written[index]!))
  const lines = fillsItsLines ? dedent(written) : parsed.map((text, index) => restoreTabs(text, written[index]!))
  return { lines, line, label, attributes: NO_ATTRIBUTES }
}

/**
 * A `<pre>` element. The groups are its opening tags, its contents, and its closing tag if it has one. An HTML comment
 * is matched too, so that a `<pre>` inside one is passed over.
 */
const PRE_OR_COMMENT = /<!--[^]*?(?:-->|$)|(<pre\b[^<>]*>(?:\s*<code\b[^<>]*>)?)([^]*?)(<\/pre>|$)/gi
/** `class="language-sh"` or `lang="sh"` */
const LANGUAGE_ATTRIBUTE = /\b(?:language-|lang-|(?:data-)?lang(?:uage)?=["']?)([\w+-]+)/i
const BREAK_AT_LINE_END = /<br ?\/?>(?=\n|$)/gi

/** Divides an HTML block that starts at `line` into its `<pre>` elements, which are code, and the rest. */
export function splitHtml(html: string, line: number): { content: Content; line: number }[] {
  const contents: { content: Content; line: number }[] = []
  let offset = 0
  let currentLine = line
  const addHtmlUpTo = (end: number): void => {
    const text = html.slice(offset, end)
    const lineCount = countLineEnds(text.trimEnd()) + 1
    if (text.trim()) contents.push({ content: { kind: 'html', html: text, lineCount }, line: currentLine })
    currentLine += countLineEnds(text)
  }
  for (const { 0: element, 1: opening, 2: inner, 3: closing, index } of html.matchAll(PRE_OR_COMMENT)) {
    const markup = inner?.replace(BREAK_AT_LINE_END, '')
    // An element that is not closed may have been cut short, so it stays prose.
    if (!closing || opening === undefined || markup === undefined) continue
    addHtmlUpTo(index)
    const label = LANGUAGE_ATTRIBUTE.exec(opening)?.[1]?.toLowerCase() ?? ''
    if (/<br\b/i.test(markup)) {
      // wtx identifies a command by its line in the file, and commands that `<br>` divides share one line. So the text
      // is shown as prose. An empty block goes before it, so that a run can tell the user that it has skipped
      // something.
      const commands = notRunnable('its lines are divided by <br>, not by line ends')
      const code = { lines: [], line: currentLine, label, attributes: NO_ATTRIBUTES, commands }
      contents.push({ content: { kind: 'code', code }, line: currentLine })
      offset = index
      continue
    }
    const lines = removeTags(markup)
      .split('\n')
      .map((text) => decodeHTML(text))
    const code = { ...trimBlankLines(lines, currentLine + countLineEnds(opening)), label, attributes: NO_ATTRIBUTES }
    contents.push({ content: { kind: 'code', code }, line: currentLine })
    currentLine += countLineEnds(element)
    offset = index + element.length
  }
  addHtmlUpTo(html.length)
  return contents
}
