/** Parses the text of a JSON file that may have comments and trailing commas, and finds positions in it. */
import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser'
import { Failure } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { formatDiagnostic, type Diagnostic } from './diagnostics.ts'

/** The file as a whole cannot be read as a JSON object. */
export class JsonError extends Failure {
  constructor(readonly diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic))
  }
}

/** The parser is recursive, so text that is nested without limit would overflow the stack. */
const MAX_NESTING_DEPTH = 64

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/
const LINE_COMMENT = /\/\/.*/
const BLOCK_COMMENT = /\/\*[^]*?(?:\*\/|$)/
const BRACKET = /[[\]{}]/
/** Strings and comments are matched whole, so that in `["]" /* ] *\/]` only the outer two count as brackets. */
const BRACKET_OR_SKIPPED_TEXT = new RegExp(
  [STRING, LINE_COMMENT, BLOCK_COMMENT, BRACKET].map(({ source }) => source).join('|'),
  'g',
)

const LINE_BREAK = /\r\n?|\n/g
const PARSE_OPTIONS = { allowTrailingComma: true, allowEmptyContent: true }

interface Syntax {
  /** A text that holds only white space and comments has no tree. */
  readonly tree: Node | undefined
  readonly errors: readonly ParseError[]
}

/** The text of one file. Making its syntax tree would be most of a load's time, so that waits until it is needed. */
export class JsonSource {
  private lineOffsets: number[] | undefined
  private syntax: Syntax | undefined

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {}

  /** The syntax tree, whose nodes know their offsets in the text. */
  get tree(): Node | undefined {
    return this.parseSyntax().tree
  }

  /** Returns the object that the text holds. Throws a `JsonError` if it holds anything else, or does not parse. */
  readObject(): object {
    this.checkNestingDepth()
    const value = this.readPlainJson() ?? this.readJsonWithComments()
    if (!isObject(value)) throw this.errorAt(this.tree!.offset, 'expected an object, between { and }')
    return value
  }

  /** The line and column of an offset in the text. Both count from 1. */
  positionAt(offset: number): { line: number; column: number } {
    this.lineOffsets ??= lineOffsetsOf(this.text)

    // This is a binary search for the last line that starts at or before the offset.
    let low = 0
    let high = this.lineOffsets.length - 1
    while (low < high) {
      const middle = Math.ceil((low + high) / 2)
      if (this.lineOffsets[middle]! <= offset) low = middle
      else high = middle - 1
    }
    return { line: low + 1, column: offset - this.lineOffsets[low]! + 1 }
  }

  private checkNestingDepth(): void {
    let depth = 0
    for (const match of this.text.matchAll(BRACKET_OR_SKIPPED_TEXT)) {
      const token = match[0]
      if (token === '[' || token === '{') depth++
      else if (token === ']' || token === '}') depth--
      if (depth > MAX_NESTING_DEPTH) throw this.errorAt(match.index, `nested more than ${MAX_NESTING_DEPTH} deep`)
    }
  }

  /** This is the fast path. It returns `undefined` for a text with a comment, a trailing comma or a mistake. */
  private readPlainJson(): unknown {
    try {
      return JSON.parse(this.text)
    } catch {
      return undefined
    }
  }

  private readJsonWithComments(): unknown {
    const { tree, errors } = this.parseSyntax()
    const [firstError] = errors
    if (firstError) throw this.errorAt(firstError.offset, messageOf(firstError))
    return tree ? getNodeValue(tree) : {}
  }

  private parseSyntax(): Syntax {
    if (!this.syntax) {
      const errors: ParseError[] = []
      const tree = parseTree(this.text, errors, PARSE_OPTIONS)
      this.syntax = { tree, errors }
    }
    return this.syntax
  }

  private errorAt(offset: number, message: string): JsonError {
    return new JsonError({ level: 'error', file: this.file, ...this.positionAt(offset), message })
  }
}

/** The offset at which each line of the text starts. */
function lineOffsetsOf(text: string): number[] {
  const afterBreaks = Array.from(text.matchAll(LINE_BREAK), (lineBreak) => lineBreak.index + lineBreak[0].length)
  return [0, ...afterBreaks]
}

/** Turns the parser's name for an error into words: `CommaExpected` becomes "comma expected". */
function messageOf({ error }: ParseError): string {
  return printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()
}
