/** JSON with comments, as values that know where they were written. */
import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser'
import { Failure, UsageError } from '../text/errors.ts'
import { isObject, type ValueType } from './value-types.ts'

export interface Diagnostic {
  /** An error keeps a whole file from loading. `idle` marks a key that has no effect here. */
  readonly level: 'error' | 'warning' | 'idle'
  readonly file: string
  readonly line?: number
  readonly column?: number
  readonly message: string
}

export function describe({ file, line, column, message }: Diagnostic): string {
  if (line === undefined && message.includes(file)) return message
  return `${[file, line, column].filter((part) => part !== undefined).join(':')}: ${message}`
}

export class JsonError extends Failure {
  constructor(readonly diagnostic: Diagnostic) {
    super(describe(diagnostic))
  }
}

const DEEPEST = 64
/** Strings and comments are matched so that the brackets in them are not. */
const BRACKETS = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|([[{])|([\]}])/g

class Source {
  private starts: number[] | undefined

  constructor(
    readonly file: string,
    readonly text: string,
    readonly diagnostics: Diagnostic[],
  ) {}

  place(offset: number): { file: string; line: number; column: number } {
    const starts = (this.starts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ])
    let [low, high] = [0, starts.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (starts[middle]! <= offset) low = middle
      else high = middle - 1
    }
    return { file: this.file, line: low + 1, column: offset - starts[low]! + 1 }
  }
}

function nodeOf(value: unknown): Node {
  const node = (type: Node['type'], children?: Node[]): Node => ({ type, value, children, offset: 0, length: 0 })
  if (Array.isArray(value)) return node('array', value.map(nodeOf))
  if (!isObject(value)) return node(value === null ? 'null' : (typeof value as Node['type']))
  return node(
    'object',
    Object.entries(value).map((pair) => node('property', pair.map(nodeOf))),
  )
}

export class Json {
  private members: Map<string, Json> | undefined

  private constructor(
    private readonly node: Node,
    private readonly source: Source,
    /** The key that it stands under, as written. */
    readonly key = '',
  ) {}

  /** Throws a `JsonError` if the text is no JSON object. What is wrong further in goes to `diagnostics`. */
  static parse(file: string, text: string, diagnostics: Diagnostic[]): Json {
    const source = new Source(file, text, diagnostics)
    const fail = (offset: number, message: string): never => {
      throw new JsonError({ level: 'error', ...source.place(offset), message })
    }
    let depth = 0
    for (const { 1: opens, 2: closes, index } of text.matchAll(BRACKETS)) {
      if (closes) depth--
      else if (opens && ++depth > DEEPEST) fail(index, `nested more than ${DEEPEST} deep`)
    }

    const errors: ParseError[] = []
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {
      type: 'object',
      offset: 0,
      length: 0,
      children: [],
    }
    if (errors[0])
      fail(
        errors[0].offset,
        printParseErrorCode(errors[0].error)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase(),
      )
    if (root.type !== 'object') fail(root.offset, 'expected an object, between { and }')
    return new Json(root, source)
  }

  /** For values that wtx made itself. They have no lines, and need no parser. */
  static of(file: string, value: object, diagnostics: Diagnostic[]): Json {
    return new Json(nodeOf(value), new Source(file, '', diagnostics))
  }

  get type(): Node['type'] {
    return this.node.type
  }

  get value(): unknown {
    return getNodeValue(this.node)
  }

  get file(): string {
    return this.source.file
  }

  /** An array's items. Anything else but null gets a warning. */
  get items(): Json[] {
    if (this.type !== 'array' && this.type !== 'null') this.warn(`"${this.key}" should be a list, between [ and ]`)
    return this.type === 'array' ? this.node.children!.map((child) => new Json(child, this.source, this.key)) : []
  }

  /** An object's values. Of two under one key, in any letter case, the last counts. */
  get entries(): Json[] {
    return [...this.byKey().values()]
  }

  get(key: string): Json | undefined {
    return this.byKey().get(key.toLowerCase())
  }

  /** Whether it is an object. If not, that is a warning. */
  expectObject(what: string): boolean {
    if (this.type !== 'object') this.warn(`${what} should be an object, between { and }`)
    return this.type === 'object'
  }

  /** A value of the wrong type gets a warning, and counts as not written. */
  as<T>(type: ValueType<T>): T | undefined {
    return this.type === 'null' ? undefined : this.attempt(() => type.parse(this.value), `"${this.key}": `)
  }

  /** Turns a `UsageError` into a warning about this place. */
  attempt<T>(work: () => T, prefix = ''): T | undefined {
    try {
      return work()
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      this.warn(prefix + error.message)
      return undefined
    }
  }

  warn(message: string, level: Diagnostic['level'] = 'warning'): void {
    const { line, file } = this.source.place(this.node.offset)
    this.source.diagnostics.push({ level, file, line: this.source.text ? line : undefined, message })
  }

  private byKey(): Map<string, Json> {
    if (this.members) return this.members
    this.members = new Map()
    for (const { children } of this.type === 'object' ? this.node.children! : []) {
      const key = children![0]!.value as string
      this.members.set(key.toLowerCase(), new Json(children![1]!, this.source, key))
    }
    return this.members
  }
}
