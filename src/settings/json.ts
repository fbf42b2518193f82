/** JSON values that know where they were written, so that a warning about one can give its file and line. */
import type { Node } from 'jsonc-parser'
import { UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { Diagnostic } from './diagnostics.ts'
import { JsonSource } from './json-source.ts'
import type { ValueType } from './value-types.ts'

/** What all the values of one file share. */
interface JsonDocument {
  readonly source: JsonSource
  /** The list that warnings about the file's values are added to. */
  readonly diagnostics: Diagnostic[]
}

/** One value in a JSON file. Reading it as the wrong type does not throw: it adds a warning, and gives nothing. */
export class LocatedJson {
  private cachedMembers: Map<string, LocatedJson> | undefined
  private cachedMemberNodes: Map<string, Node | undefined> | undefined

  private constructor(
    readonly value: unknown,
    private readonly document: JsonDocument,
    private readonly parent?: LocatedJson,
    /** The key of this value, in the letter case that the file has. An item of a list has the key of the list. */
    readonly key = '',
    /** Only an item of a list has an index. */
    private readonly index?: number,
  ) {}

  /** Parses a file's text, and throws a `JsonError` if it is no JSON object. Later warnings go to `diagnostics`. */
  static parse(file: string, text: string, diagnostics: Diagnostic[]): LocatedJson {
    const source = new JsonSource(file, text)
    return new LocatedJson(source.readObject(), { source, diagnostics })
  }

  /** Wraps a value that has no text. Warnings about it name the file, but no line. */
  static fromValue(file: string, value: unknown, diagnostics: Diagnostic[]): LocatedJson {
    return new LocatedJson(value, { source: new JsonSource(file, ''), diagnostics })
  }

  get type(): Node['type'] {
    if (this.value === null) return 'null'
    if (Array.isArray(this.value)) return 'array'
    return typeof this.value as Node['type']
  }

  get file(): string {
    return this.document.source.file
  }

  /** The items of a list. Any other value has none, and gets a warning unless it is null. */
  get items(): LocatedJson[] {
    const { value, document, key } = this
    if (Array.isArray(value)) return value.map((item, index) => new LocatedJson(item, document, this, key, index))
    if (value !== null) this.warn(`"${key}" should be a list, between [ and ]`)
    return []
  }

  /** The values of an object. If two keys differ only in letter case, the last one counts. */
  get members(): LocatedJson[] {
    return [...this.membersByLowerCaseKey().values()]
  }

  /** The value that an object has under this key, in any letter case. */
  get(key: string): LocatedJson | undefined {
    return this.membersByLowerCaseKey().get(key.toLowerCase())
  }

  /** Returns whether this is an object, and warns if it is not. `subject` begins the warning: "a profile". */
  expectObject(subject: string): boolean {
    if (this.type === 'object') return true
    this.warn(`${subject} should be an object, between { and }`)
    return false
  }

  /** Reads this as a value of the type. Null gives `undefined`, and so does a wrong value, with a warning. */
  parseAs<T>(type: ValueType<T>): T | undefined {
    if (this.type === 'null') return undefined
    return this.warnOnUsageError(() => type.parse(this.value), `"${this.key}": `)
  }

  /** Returns what `read` returns. If that throws a `UsageError`, its message becomes a warning about this value. */
  warnOnUsageError<T>(read: () => T, messagePrefix = ''): T | undefined {
    try {
      return read()
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      this.warn(messagePrefix + error.message)
      return undefined
    }
  }

  /** Adds a warning, with this value's file and line. */
  warn(message: string, options: Pick<Diagnostic, 'isUrgent'> = {}): void {
    this.document.diagnostics.push({ level: 'warning', file: this.file, line: this.line, message, ...options })
  }

  /** Records that this value is valid, but does nothing in wtx. */
  noteNoEffect(message: string): void {
    this.document.diagnostics.push({ level: 'noEffect', file: this.file, line: this.line, message })
  }

  private get line(): number | undefined {
    const node = this.findSyntaxNode()
    return node && this.document.source.positionAt(node.offset).line
  }

  /** Finds this value in the file's syntax tree, which knows the offset of each value in the text. */
  private findSyntaxNode(): Node | undefined {
    if (!this.parent) return this.document.source.tree
    if (this.index !== undefined) return this.parent.findSyntaxNode()?.children?.[this.index]
    return this.parent.memberNodesByKey().get(this.key)
  }

  /** The syntax node of each value of this object. The map is cached, since every key may get a warning. */
  private memberNodesByKey(): Map<string, Node | undefined> {
    if (this.cachedMemberNodes) return this.cachedMemberNodes
    this.cachedMemberNodes = new Map()
    for (const property of this.findSyntaxNode()?.children ?? []) {
      const [keyNode, valueNode] = property.children ?? []
      this.cachedMemberNodes.set(keyNode?.value as string, valueNode)
    }
    return this.cachedMemberNodes
  }

  private membersByLowerCaseKey(): Map<string, LocatedJson> {
    if (this.cachedMembers) return this.cachedMembers
    const { value, document } = this
    this.cachedMembers = new Map()
    if (isObject(value)) {
      for (const key of Object.keys(value)) {
        this.cachedMembers.set(key.toLowerCase(), new LocatedJson(value[key], document, this, key))
      }
    }
    return this.cachedMembers
  }
}
