/** JSON with comments, as values that know where they were written. */
import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser'
import { Failure, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { ValueType } from './value-types.ts'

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
const SYNTAX = { allowTrailingComma: true, allowEmptyContent: true }

/** A file's text. Its syntax tree is made only when a place in it is needed, since that is most of a load's time. */
class Source {
  private starts: number[] | undefined
  private parsed: { tree: Node | undefined; errors: ParseError[] } | undefined

  constructor(
    readonly file: string,
    private readonly text: string,
    readonly diagnostics: Diagnostic[],
  ) {}

  get tree(): Node | undefined {
    return this.parse().tree
  }

  /** Throws a `JsonError` if the text is no JSON object. */
  read(): object {
    let depth = 0
    for (const { 1: opens, 2: closes, index } of this.text.matchAll(BRACKETS)) {
      if (closes) depth--
      else if (opens && ++depth > DEEPEST) this.fail(index, `nested more than ${DEEPEST} deep`)
    }
    const value = this.strictValue() ?? this.lenientValue()
    return isObject(value) ? value : this.fail(this.tree!.offset, 'expected an object, between { and }')
  }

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

  private strictValue(): unknown {
    try {
      return JSON.parse(this.text)
    } catch {
      return undefined
    }
  }

  private lenientValue(): unknown {
    const { tree, errors } = this.parse()
    if (!errors[0]) return tree ? getNodeValue(tree) : {}
    const words = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&')
    return this.fail(errors[0].offset, words.toLowerCase())
  }

  private parse(): NonNullable<Source['parsed']> {
    const errors: ParseError[] = []
    return (this.parsed ??= { tree: parseTree(this.text, errors, SYNTAX), errors })
  }

  private fail(offset: number, message: string): never {
    throw new JsonError({ level: 'error', ...this.place(offset), message })
  }
}

export class Json {
  private members: Map<string, Json> | undefined
  private memberNodes: Map<unknown, Node | undefined> | undefined

  private constructor(
    readonly value: unknown,
    private readonly source: Source,
    private readonly parent?: Json,
    /** The key that it stands under, as written. An item has its list's. */
    readonly key = '',
    private readonly index?: number,
  ) {}

  /** Throws a `JsonError` if the text is no JSON object. What is wrong further in goes to `diagnostics`. */
  static parse(file: string, text: string, diagnostics: Diagnostic[]): Json {
    const source = new Source(file, text, diagnostics)
    return new Json(source.read(), source)
  }

  /** For values that have no text, and so no lines. */
  static of(file: string, value: unknown, diagnostics: Diagnostic[]): Json {
    return new Json(value, new Source(file, '', diagnostics))
  }

  get type(): Node['type'] {
    const { value } = this
    return value === null ? 'null' : Array.isArray(value) ? 'array' : (typeof value as Node['type'])
  }

  get file(): string {
    return this.source.file
  }

  /** An array's items. Anything else but null gets a warning. */
  get items(): Json[] {
    const { value, source, key } = this
    if (Array.isArray(value)) return value.map((item, index) => new Json(item, source, this, key, index))
    if (value !== null) this.warn(`"${key}" should be a list, between [ and ]`)
    return []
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
    const { source } = this
    const node = this.node()
    source.diagnostics.push({ level, file: source.file, line: node && source.place(node.offset).line, message })
  }

  private node(): Node | undefined {
    const { parent, index } = this
    if (!parent) return this.source.tree
    const siblings = parent.node()?.children ?? []
    if (index !== undefined) return siblings[index]
    parent.memberNodes ??= new Map(siblings.map(({ children: [key, value] = [] }) => [key?.value, value]))
    return parent.memberNodes.get(this.key)
  }

  private byKey(): Map<string, Json> {
    if (this.members) return this.members
    const { value, source } = this
    this.members = new Map()
    if (isObject(value))
      for (const key of Object.keys(value)) this.members.set(key.toLowerCase(), new Json(value[key], source, this, key))
    return this.members
  }
}
