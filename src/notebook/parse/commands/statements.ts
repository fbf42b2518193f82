/** Divides a file of Python, JavaScript or Ruby into its top-level statements, so that a REPL can take one at a time. */
import type { Repl } from '../model.ts'
import { isBlank, type CommandSpan } from './span.ts'

interface Grammar {
  /** Strings and comments, in which brackets and line ends mean nothing. */
  readonly stringOrComment: RegExp
  /** Matches the start of a comment, which tells a comment from a string among the matches of `stringOrComment`. */
  readonly comment: RegExp
  /** A line that belongs to the statement before it, although it is not indented. */
  readonly continuesStatement: RegExp
  /** A line after which the statement must go on. */
  readonly needsNextLine: RegExp
}

/** `"text"` or `'text'`, with backslash escapes. */
const ONE_LINE_STRING = String.raw`"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'`
/** A literal such as `/a[/]b/`. Its slash is told from a division by the operator, bracket or `return` before it. */
const REGULAR_EXPRESSION = String.raw`(?<=[(,=:!&|?~] ?|return )\/(?![/*])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\/`
const anyOf = (...sources: string[]): RegExp => new RegExp(sources.join('|'), 'gm')

const GRAMMARS: Readonly<Record<Repl, Grammar>> = {
  python: {
    // The first pattern is for a string in triple quotes.
    stringOrComment: anyOf(String.raw`("""|''')[^]*?(?<!\\)(?:\\\\)*\1`, ONE_LINE_STRING, '#.*'),
    comment: /^#/,
    continuesStatement: /^(else|elif|except|finally)\b/,
    needsNextLine: /^@|\\$/,
  },
  node: {
    stringOrComment: anyOf(
      // A comment, or the `#!` line
      String.raw`\/\/.*|^#!.*|\/\*[^]*?\*\/`,
      // A template string, in backticks
      String.raw`\x60(?:\\[^]|[^\x60\\])*\x60`,
      ONE_LINE_STRING,
      REGULAR_EXPRESSION,
    ),
    comment: /^(\/[/*]|#!)/,
    continuesStatement: /^([.?:&|{]|(else|catch|finally)\b)/,
    needsNextLine: /([=,.?:&|*]|=>|[^+]\+|[^-]-)$/,
  },
  ruby: {
    stringOrComment: anyOf(
      // A comment
      String.raw`^=begin[^]*?^=end.*|#.*`,
      // A here-document, such as `<<~TEXT`
      String.raw`<<[~-]?['"]?([A-Z_]+)\b[^]*?^[ \t]*\1$`,
      ONE_LINE_STRING,
      REGULAR_EXPRESSION,
    ),
    comment: /^(#|=begin)/,
    continuesStatement: /^(\.|(end|else|elsif|when|in|rescue|ensure)\b)/,
    needsNextLine: /[\\,.=&+]$/,
  },
}

/** Stands for a line that starts inside a string. It is indented, so it starts no statement. */
const INSIDE_STRING = '\n _'

/** The same lines without their comments, and with each string reduced to `_`. */
function maskedLines(lines: readonly string[], { stringOrComment, comment }: Grammar): string[] {
  const masked = lines.join('\n').replace(stringOrComment, (found) => {
    const lineEnds = found.split('\n').length - 1
    return comment.test(found) ? '\n'.repeat(lineEnds) : `_${INSIDE_STRING.repeat(lineEnds)}`
  })
  return masked.split('\n')
}

const count = (line: string, pattern: RegExp): number => line.match(pattern)?.length ?? 0

/** Returns the statements, each marked as input for the REPL, so that none is ever sent to a shell. */
export function splitStatements(lines: readonly string[], repl: Repl): CommandSpan[] {
  const grammar = GRAMMARS[repl]
  const ranges: { first: number; last: number }[] = []
  let openBrackets = 0
  let mustContinue = false
  maskedLines(lines, grammar).forEach((line, index) => {
    if (isBlank(line)) return
    const current = ranges.at(-1)
    const continues = openBrackets > 0 || mustContinue || /^\s/.test(line) || grammar.continuesStatement.test(line)
    if (current && continues) current.last = index
    else ranges.push({ first: index, last: index })
    openBrackets = Math.max(0, openBrackets + count(line, /[[({]/g) - count(line, /[\])}]/g))
    mustContinue = grammar.needsNextLine.test(line.trimEnd())
  })
  return ranges.map(({ first, last }) => ({
    text: lines.slice(first, last + 1).join('\n'),
    first,
    last,
    inputFor: repl,
  }))
}
