/** Divides SQL into statements, as psql, mysql and sqlite3 read them. */
import type { Placeholder } from '../model.ts'
import { isLiteralText, placeholderMatches } from '../shell/placeholder-patterns.ts'
import { isBlank, type CommandSpan } from './span.ts'

/** Matches a one-line command to the database client itself: psql's `\dt`, sqlite3's `.tables` or mysql's `use x`. */
const CLIENT_COMMAND = /^\s*(\\\S|\.[a-z]|(delimiter|source)\s|(use\s+\S+|exit|quit|help|status)\s*$)/i
const COMMENT_LINE = /^\s*(--|#)/
/** `\G` and `\gset` end a statement as a semicolon does. */
const SENDS_STATEMENT = /\\(G|g[a-z]*)(\s.*)?$/
/** The start of a trigger, a procedure or the like, whose body has semicolons of its own between BEGIN and END. */
const HAS_BODY =
  /^\s*create\s+(or\s+replace\s+)?(temp\w*\s+|definer\s*=\s*\S+\s+)?(trigger|procedure|function|event)\b/i
/** After `COPY … FROM stdin`, the rows of data up to the line `\.` belong to the statement. */
const COPIES_FROM_INPUT = /^\s*copy\b[^;]*\bfrom\s+stdin\b/i
const END_OF_COPY = '\\.'

const COMMENT_OPENER = String.raw`--|\/\*`
/** A quote, or the `E'` of a string that has backslash escapes. */
const STRING_OPENER = String.raw`\bE'|['"\x60]`
/** PostgreSQL's `$$` or `$body$`, which quotes everything up to its next copy. */
const DOLLAR_QUOTE = String.raw`\$(?:[A-Za-z_]\w*)?\$`
/** `BEGIN`, `CASE`, `END`, or an `END IF` and its like, which must not be mistaken for a bare `END`. */
const NESTING_KEYWORD = String.raw`\b(?:begin|case|end(?:\s+(?:if|loop|while|repeat|case))?)\b`
/** Whatever opens a comment or a string, and whatever opens or closes a nested part of a statement. */
const TOKEN = new RegExp([COMMENT_OPENER, STRING_OPENER, '[()]', DOLLAR_QUOTE, NESTING_KEYWORD].join('|'), 'gi')

/** Follows one statement line by line, to tell where it ends. */
class StatementScanner {
  /** What closes the string or comment that the last line ended in. */
  private closer: string | undefined
  private hasBackslashEscapes = false
  /** How many brackets, and `BEGIN`s or `CASE`s of a body, are open. */
  private depth = 0
  private hasBody = false
  /** The code of the last line that had any, without its comments. */
  private lastCode = ''

  /** `delimiter` is what ends a statement. mysql's `DELIMITER` command changes it. */
  constructor(private readonly delimiter = ';') {}

  get hasCode(): boolean {
    return this.lastCode !== ''
  }

  get isInCommentOrString(): boolean {
    return this.closer !== undefined
  }

  get isComplete(): boolean {
    if (this.closer !== undefined) return false
    if (this.delimiter !== ';') return this.lastCode.endsWith(this.delimiter)
    return this.depth <= 0 && (this.lastCode.endsWith(';') || SENDS_STATEMENT.test(this.lastCode))
  }

  read(line: string): void {
    if (!this.hasCode) this.hasBody = HAS_BODY.test(line)
    let code = ''
    let offset = this.skipToCloser(line, 0)
    while (offset < line.length) {
      TOKEN.lastIndex = offset
      const match = TOKEN.exec(line)
      code += line.slice(offset, match?.index)
      if (!match || match[0] === '--') break
      const token = match[0]
      if (token !== '/*') code += token
      if (token !== this.delimiter) this.takeToken(token)
      offset = this.skipToCloser(line, match.index + token.length)
    }
    if (!isBlank(code)) this.lastCode = code.trimEnd()
  }

  /** Notes the string, comment or nested part that a token opens or closes. */
  private takeToken(token: string): void {
    const word = token.toLowerCase()
    this.hasBackslashEscapes = word === "e'"
    if (token === '/*') this.closer = '*/'
    else if (word === "e'") this.closer = "'"
    else if (/^['"`$]/.test(token)) this.closer = token
    else if (token === '(' || (this.hasBody && (word === 'begin' || word === 'case'))) this.depth++
    else if (token === ')' || (this.hasBody && /^end(\s+case)?$/.test(word))) this.depth--
  }

  /** The offset after the end of the open string or comment, or the line's end. */
  private skipToCloser(line: string, from: number): number {
    if (this.closer === undefined) return from
    let end = line.indexOf(this.closer, from)
    // mysql reads `'it\'s'` as one string, and the other clients read `'C:\'` as one. So a backslash is taken to escape
    // a quote only if a letter follows the quote, or the string starts with `E'`.
    const isEscaped = (): boolean =>
      line[end - 1] === '\\' && line[end - 2] !== '\\' && (this.hasBackslashEscapes || /\w/.test(line[end + 1] ?? ''))
    while (end >= 0 && isEscaped()) end = line.indexOf(this.closer, end + 1)
    if (end < 0) return line.length
    const after = end + this.closer.length
    this.closer = undefined
    return after
  }
}

export function isWholeStatement(text: string): boolean {
  if (CLIENT_COMMAND.test(text)) return true
  const scanner = new StatementScanner()
  for (const line of text.split('\n')) scanner.read(line)
  return scanner.isComplete
}

/**
 * Returns the statement that starts at line `first`. It has no text if only a comment starts there. Its `inputFor` says
 * that it must go to a database's prompt, and never to a shell.
 */
function statementAt(lines: readonly string[], first: number, delimiter: string): CommandSpan {
  const scanner = new StatementScanner(delimiter)
  let last = first
  scanner.read(lines[last]!)
  while (last + 1 < lines.length && !scanner.isComplete && (scanner.hasCode || scanner.isInCommentOrString)) {
    last++
    scanner.read(lines[last]!)
  }
  if (COPIES_FROM_INPUT.test(lines[first]!)) last = Math.max(last, lines.indexOf(END_OF_COPY, last))
  while (isBlank(lines[last]!)) last--
  const text = scanner.hasCode ? lines.slice(first, last + 1).join('\n') : ''
  return { text: text.trim(), first, last, inputFor: 'sql' }
}

/** Matches a line of a result as the database clients print it: a table's border or row, a row count or an error. */
const RESULT_LINE = /^\s*(\+-[-+]*$|\||\(\d+ rows?\)|\d+ rows? in set|Query OK|Empty set|ERROR\b|Time: )/
/** The rule under psql's column names. */
const HEADER_RULE = /^-{3,}(\+-+)*$/
const STARTS_STATEMENT =
  /^\s*(select|insert|update|delete|create|alter|drop|with|grant|revoke|set|show|begin|commit|explain|\\|\.[a-z])/i

/** Statements that share a line stay together, as shell commands do. Results that follow a statement are skipped. */
export function splitSql(lines: readonly string[]): CommandSpan[] {
  const spans: CommandSpan[] = []
  let delimiter = ';'
  let isInResult = false
  for (let first = 0; first < lines.length; first++) {
    const line = lines[first]!
    const isHeader = HEADER_RULE.test(lines[first + 1] ?? '') && !line.includes(';') && !COMMENT_LINE.test(line)
    if (isBlank(line) || STARTS_STATEMENT.test(line)) isInResult = false
    else if (RESULT_LINE.test(line) || isHeader) isInResult = true
    if (isInResult || isBlank(line) || COMMENT_LINE.test(line)) continue

    if (CLIENT_COMMAND.test(line)) {
      delimiter = /^\s*delimiter\s+(\S+)/i.exec(line)?.[1] ?? delimiter
      spans.push({ text: line.trim(), first, last: first, inputFor: 'sql' })
      continue
    }
    const span = statementAt(lines, first, delimiter)
    if (span.text) spans.push(span)
    first = span.last
  }
  return spans
}

const STRING_OR_COMMENT = /'[^']*'|--.*|\/\*[^]*?\*\//g

/** The placeholders of a statement, such as `<table>` and `'<password>'`. */
export function sqlPlaceholders(text: string): Placeholder[] {
  // Angle brackets that are joined to a word, as in the type `ARRAY<int>`, are not a placeholder in SQL.
  // Nor is what `isLiteralText` picks out, such as `<none>`.
  const matches = placeholderMatches(text).filter((match) => match.form !== 'joinedAngles' && !isLiteralText(match))
  const regions = matches.length > 0 ? [...text.matchAll(STRING_OR_COMMENT)] : []
  return matches.flatMap(({ name, start, end }): Placeholder[] => {
    const region = regions.find(({ 0: found, index }) => index < start && end <= index + found.length)?.[0]
    if (region === undefined) return [{ name, start, end, within: 'sqlWord' }]
    // A longer string with angle brackets in it is more likely to be markup that is being stored.
    const isWholeString = region.length === end - start + "''".length
    return region.startsWith("'") && isWholeString ? [{ name, start, end, within: 'sqlString' }] : []
  })
}
