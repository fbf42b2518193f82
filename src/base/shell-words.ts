/** Quotes words for a shell, and splits a text into commands and words by the same rules. */
import { decodeDollarQuoted } from './dollar-quotes.ts'
import { UsageError } from './errors.ts'

/** No shell gives any of these characters a meaning. zsh expands a word that starts with `=`, so that cannot be first. */
const NEEDS_NO_QUOTES = /^[\w@%+:,./-][\w@%+=:,./-]*$/

/** Quotes text so that `splitCommands`, a POSIX shell and fish all read it as one unchanged word. */
export function quoteWord(word: string): string {
  if (NEEDS_NO_QUOTES.test(word)) return word
  // A quote is written as '\'' and a backslash as '\\', outside the quotes, because fish reads backslashes inside them.
  const escaped = word.replace(/['\\]/g, (character) => `'\\${character}'`)
  return `'${escaped}'`
}

/** The characters that a terminal acts on or that reorder text, except the line feed and the tab. */
const UNPRINTABLE_RUN = /([\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]+)/

function escapeCharacters(characters: string): string {
  const escapes = [...characters].map((char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
  return `$'${escapes.join('')}'`
}

/** Quotes text for `splitCommands` in a way that is also safe to print: `a`, Escape and `b` become `a$'\u001b'b`. */
export function quotePrintably(word: string): string {
  if (!UNPRINTABLE_RUN.test(word)) return quoteWord(word)
  // The split puts each unprintable run at an odd index.
  const runs = word.split(UNPRINTABLE_RUN)
  return runs.map((run, index) => (index % 2 === 1 ? escapeCharacters(run) : run && quoteWord(run))).join('')
}

/** The words of one command. */
export interface WordList {
  readonly words: string[]
  /** The line on which the command starts, counted from 1. */
  readonly line: number
}

/** A quote that cannot be read. */
export class QuoteError extends UsageError {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message)
  }
}

const BLANKS = /(?<blanks>[ \t\r]+)/
/** A backslash at the end of a line joins the next line to it. */
const LINE_CONTINUATION = /\\\r?\n/
const SEPARATOR = /(?<separator>[\n;])/
const SINGLE_QUOTED = /'(?<singleQuoted>[^']*)'/
const DOUBLE_QUOTED = /"(?<doubleQuoted>(?:[^"\\]|\\[^])*)"/
const ESCAPED_CHARACTER = /\\(?<escaped>[^])/
/** A shell's `$'…'`, in which a backslash starts an escape, as in `$'one\n'`. */
const DOLLAR_QUOTED = /\$'(?<dollarQuoted>(?:[^'\\]|\\[^])*)'/
/** A run of ordinary characters that does not end in the `$` of `$'`, or else any one character that does not open a quote. */
const UNQUOTED = /(?<unquoted>[^\s;'"\\]+(?<!\$(?='))|(?!\$')[^'"])/

/** The next token. For example, `a'b c'\; ;` has the tokens `a`, `'b c'`, `\;`, a blank and `;`. */
const TOKEN = new RegExp(
  [BLANKS, LINE_CONTINUATION, SEPARATOR, SINGLE_QUOTED, DOUBLE_QUOTED, ESCAPED_CHARACTER, DOLLAR_QUOTED, UNQUOTED]
    .map(({ source }) => source)
    .join('|'),
  'y',
)

/** Inside double quotes, a backslash escapes only these four characters (which are captured) and a line's end. */
const ESCAPE_IN_DOUBLE_QUOTES = /\\([$`"\\])|\\\n/g

type Expander = (text: string) => string

/** Returns what a token adds to its word, or undefined if it is not part of a word. */
function wordTextOf(token: Record<string, string | undefined>, expand: Expander, line: number): string | undefined {
  if (token.dollarQuoted !== undefined) {
    const decoded = decodeDollarQuoted(token.dollarQuoted)
    if (decoded === undefined) throw new QuoteError("$'…' cannot hold a NUL, or bytes that are not UTF-8", line)
    return decoded
  }
  const expandable = token.doubleQuoted?.replace(ESCAPE_IN_DOUBLE_QUOTES, '$1') ?? token.unquoted
  return expandable === undefined ? (token.singleQuoted ?? token.escaped) : expand(expandable)
}

function endOfLine(text: string, position: number): number {
  const newline = text.indexOf('\n', position)
  return newline < 0 ? text.length : newline
}

/**
 * Splits text into commands and words, as a POSIX shell does. An unquoted `;` or a newline ends a command, and `#`
 * starts a comment. A blank line gives no command, but a `;` with nothing on one side of it gives an empty one.
 *
 * `expand` may replace variables. It gets the text that is outside single quotes, and its result is never split.
 */
export function splitCommands(text: string, expand: Expander = (unchanged) => unchanged): WordList[] {
  const commands: WordList[] = []
  let words: string[] = []
  /** The word that is being read. It is undefined between words, and empty after `''`. */
  let word: string | undefined
  let line = 1
  let commandStartLine = 1
  let lastSeparator: string | undefined

  const endWord = (): void => {
    if (word !== undefined) words.push(word)
    word = undefined
  }
  const endCommand = ({ keepEmpty }: { keepEmpty: boolean }): void => {
    endWord()
    if (words.length > 0 || keepEmpty) commands.push({ words, line: commandStartLine })
    words = []
  }

  let position = 0
  while (position < text.length) {
    const isBetweenWords = word === undefined
    if (isBetweenWords && words.length === 0) commandStartLine = line
    if (isBetweenWords && text[position] === '#') {
      position = endOfLine(text, position)
      continue
    }

    TOKEN.lastIndex = position
    const match = TOKEN.exec(text)
    if (!match) throw new QuoteError('a quote is never closed', line)
    const token = match.groups!
    const wordText = wordTextOf(token, expand, line)
    if (wordText !== undefined) {
      word = (word ?? '') + wordText
    } else if (token.separator) {
      endCommand({ keepEmpty: token.separator === ';' })
      lastSeparator = token.separator
    } else if (token.blanks) {
      endWord()
    }
    line += match[0].split('\n').length - 1
    position += match[0].length
  }
  endCommand({ keepEmpty: lastSeparator === ';' })
  return commands
}
