/**
 * Divides text in the language of tmux's config files into commands and words. tmux reads a command that is given as
 * one string, as `if-shell` takes it, in the same way.
 */
import { UsageError } from '../base/errors.ts'

export interface Statement {
  /** A `{ … }` block is one word: the text inside it. A `\;` is the word `;`, which only `bind-key` gives a meaning. */
  readonly words: readonly string[]
  /** The line on which the statement starts, counted from 1. */
  readonly line: number
  /** The statement as it is written, with its quotes, its variables and any comment after it. */
  readonly source: string
}

export class ScriptError extends UsageError {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message)
  }
}

/** Gives the value of an environment variable, for `$NAME`, `${NAME}` and `~`. */
type VariableLookup = (name: string) => string | undefined

const MAX_BLOCK_DEPTH = 32

const BLANKS = ' \t'
/** These end a word that is not in quotes. */
const WORD_ENDS = ' \t\n;}'
/** Matches `$HOME` or `${HOME}`, and captures the name. */
const VARIABLE = /\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/y
const HEX_DIGIT = String.raw`[\da-fA-F]`
/** Matches the `033` of `\033`. */
const OCTAL_ESCAPE = '(?<octal>[0-3][0-7]{2})'
/** Matches the `u00e9` of `\u00e9`. */
const SHORT_UNICODE_ESCAPE = `u(?<short>${HEX_DIGIT}{4})`
/** Matches the `U0001f600` of `\U0001f600`, up to Unicode's last code point, `0010ffff`. */
const LONG_UNICODE_ESCAPE = `U(?<long>00(?:0${HEX_DIGIT}|10)${HEX_DIGIT}{4})`
const NUMERIC_ESCAPE = new RegExp([OCTAL_ESCAPE, SHORT_UNICODE_ESCAPE, LONG_UNICODE_ESCAPE].join('|'), 'y')
const LETTER_ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  s: ' ',
  t: '\t',
  v: '\v',
}
/** Matches a `~` that stands for the home folder: one that is alone, or before a slash. */
const HOME_TILDE = /~(?=[/ \t\n"';]|$)/y
/** After these, `#{` starts a format and not a comment. */
const CONDITION_KEYWORDS = ['%if', '%elif']

class ScriptReader {
  private position = 0
  private line = 1

  constructor(
    private readonly text: string,
    private readonly lookUp: VariableLookup,
  ) {}

  /** Reads to the end of the text or, inside a block, up to its closing brace. */
  *readStatements(blockDepth = 0): Generator<Statement> {
    let words: string[] = []
    let line = this.line
    let start = this.position
    const statement = (): Statement => ({ words, line, source: this.text.slice(start, this.position) })
    for (let next = this.peek(); next !== undefined; next = this.peek()) {
      if (words.length === 0) {
        line = this.line
        start = this.position
      }
      if (next === '}' && blockDepth > 0) break
      if (next === '}') throw new ScriptError('a "}" closes nothing', this.line)

      if (BLANKS.includes(next)) {
        this.advance()
      } else if (next === '\n' || next === ';') {
        if (words.length > 0) yield statement()
        this.advance()
        words = []
      } else if (next === '#' && CONDITION_KEYWORDS.includes(words.at(-1) ?? '')) {
        words.push(this.readFormat())
      } else if (next === '#') {
        this.skipComment()
      } else {
        words.push(next === '{' ? this.readBlock(blockDepth + 1) : this.readWord())
      }
    }
    if (words.length > 0) yield statement()
  }

  /** Returns the next character. A backslash at the end of a line joins the next line to it, even inside quotes. */
  private peek(): string | undefined {
    while (this.text.startsWith('\\\n', this.position)) {
      this.position += 2
      this.line++
    }
    return this.text[this.position]
  }

  private advance(): string | undefined {
    const character = this.peek()
    this.position++
    if (character === '\n') this.line++
    return character
  }

  /** Matches a sticky pattern at the present position, and moves past what it matched. */
  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position
    const match = pattern.exec(this.text)
    if (match) this.position = pattern.lastIndex
    return match
  }

  private skipComment(): void {
    while (this.peek() !== undefined && this.peek() !== '\n') this.advance()
  }

  /** Reads the `#{…}` after `%if` or `%elif`, up to the brace that closes it. */
  private readFormat(): string {
    let format = ''
    let depth = 0
    do {
      const character = this.advance()
      if (character === undefined || character === '\n') throw new ScriptError('a "#{" is never closed', this.line)
      if (character === '{') depth++
      if (character === '}') depth--
      format += character
      // After the opening `#` the depth is still 0, and the `{` is yet to be read.
    } while (depth > 0 || format === '#')
    return format
  }

  /** Reads a `{ … }` block, and returns the text between its braces. */
  private readBlock(depth: number): string {
    const { line } = this
    if (depth > MAX_BLOCK_DEPTH) throw new ScriptError(`blocks are nested more than ${MAX_BLOCK_DEPTH} deep`, line)
    this.advance()
    const start = this.position
    // The statements are read only to find the brace that closes the block.
    Array.from(this.readStatements(depth))
    const end = this.position
    if (this.advance() !== '}') throw new ScriptError('a "{" is never closed', line)
    return this.text.slice(start, end)
  }

  private readWord(): string {
    let word = this.readHome()
    for (let next = this.peek(); next !== undefined && !WORD_ENDS.includes(next); next = this.peek()) {
      word += next === "'" || next === '"' ? this.readQuoted(next) : this.readExpanded()
    }
    return word
  }

  private readQuoted(quote: string): string {
    const { line } = this
    this.advance()
    let text = quote === '"' ? this.readHome() : ''
    while (this.peek() !== quote) {
      if (this.peek() === undefined) throw new ScriptError('a quote is never closed', line)
      text += quote === '"' ? this.readExpanded() : this.advance()
    }
    this.advance()
    return text
  }

  /** Reads a `~` and returns the home folder. Returns the empty string if no such `~` comes next. */
  private readHome(): string {
    return this.match(HOME_TILDE) ? (this.lookUp('HOME') ?? '~') : ''
  }

  /** Reads one character, one escape or one variable. */
  private readExpanded(): string {
    const variable = this.match(VARIABLE)
    if (variable) return this.lookUp(variable[1] ?? variable[2]!) ?? ''
    const character = this.advance()!
    if (character !== '\\') return character

    const { octal, short, long } = this.match(NUMERIC_ESCAPE)?.groups ?? {}
    if (octal) return String.fromCodePoint(parseInt(octal, 8))
    const hexadecimal = short ?? long
    if (hexadecimal) return String.fromCodePoint(parseInt(hexadecimal, 16))
    const escaped = this.text[this.position]
    if (escaped === undefined) throw new ScriptError('the text ends with a backslash', this.line)
    this.position++
    return LETTER_ESCAPES[escaped] ?? escaped
  }
}

/**
 * Yields the statements one at a time, so that `lookUp` can know of an earlier line's `NAME=value`. Assignments and
 * `%if` lines come as ordinary statements. Throws a `ScriptError` at a quote or a brace that has no partner.
 */
export function readScript(text: string, lookUp: VariableLookup): Generator<Statement> {
  return new ScriptReader(text.replace(/\r\n?/g, '\n'), lookUp).readStatements()
}
