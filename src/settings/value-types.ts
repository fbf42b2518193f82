/**
 * The types that settings and the arguments of actions can have.
 * Each type parses a JSON value, and describes itself for error messages, the JSON schema and the reference pages.
 */
import { didYouMean, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { hexOf, parseHexColor, type Color } from '../text/style.ts'

export interface ValueType<T> {
  /** The words that follow "expected" in an error message: "a whole number". */
  readonly expected: string
  /** The type as JSON Schema. */
  readonly schema: Readonly<Record<string, unknown>>
  /** The values to offer in a form. Only a type with few values has them. */
  readonly choices?: readonly (string | boolean)[]
  /** In a setting of this type, `null` means "none" and hides an inherited value. Elsewhere it means "not set". */
  readonly nullMeansNone?: boolean
  /** Turns a parsed value back into JSON. A type whose values are JSON already does not need it. */
  write?(value: T): unknown
  /** Parses a JSON value. Throws a `UsageError` that says what was expected. */
  parse(raw: unknown): T
}

/** An error message quotes this many characters of a wrong value. */
const MAX_QUOTED_LENGTH = 60

/** Defines a type. `read` returns the parsed value, or `undefined` if the JSON value is not of this type. */
export function valueType<T>(
  description: Omit<ValueType<T>, 'parse'>,
  read: (raw: unknown) => T | undefined,
): ValueType<T> {
  return {
    ...description,
    parse(raw) {
      const value = read(raw)
      if (value !== undefined) return value

      const found = JSON.stringify(raw)?.slice(0, MAX_QUOTED_LENGTH)
      const hint = typeof raw === 'string' ? didYouMean(raw, description.choices?.map(String) ?? []) : ''
      throw new UsageError(`expected ${description.expected}, but found ${found}.${hint}`)
    },
  }
}

export const text = valueType({ expected: 'a string', schema: { type: 'string' }, nullMeansNone: true }, (raw) =>
  typeof raw === 'string' ? raw : undefined,
)

/** The name of a colour scheme or theme, or a pair of names: one for a dark host terminal and one for a light one. */
export type NameOrPair = string | { dark?: string; light?: string }

export const nameOrPair = valueType<NameOrPair>(
  {
    expected: 'a name, or {"dark": name, "light": name}',
    schema: { anyOf: [text.schema, { type: 'object', properties: { dark: text.schema, light: text.schema } }] },
    nullMeansNone: true,
  },
  (raw) => {
    if (typeof raw === 'string') return raw
    if (!isObject(raw)) return undefined
    return {
      dark: raw.dark === undefined ? undefined : text.parse(raw.dark),
      light: raw.light === undefined ? undefined : text.parse(raw.light),
    }
  },
)

/** Returns the one name, or those of the pair's names that are given. */
export function namesIn(value: NameOrPair | undefined): string[] {
  if (typeof value === 'string') return [value]
  return Object.values(value ?? {}).filter(Boolean)
}

export const boolean = valueType(
  { expected: 'true or false', schema: { type: 'boolean' }, choices: [true, false] },
  (raw) => (typeof raw === 'boolean' ? raw : undefined),
)

export const color: ValueType<Color> = valueType(
  {
    expected: 'a colour (#RGB or #RRGGBB)',
    schema: { type: 'string', pattern: '^#([0-9A-Fa-f]{3}){1,2}$' },
    nullMeansNone: true,
    write: hexOf,
  },
  (raw) => (typeof raw === 'string' ? parseHexColor(raw) : undefined),
)

/** Any JSON value. The code that uses the value checks it. */
export const anything = valueType<unknown>({ expected: 'any value', schema: {} }, (raw) => raw)

/** Both ends are included. */
interface Range {
  readonly min?: number
  readonly max?: number
}

function numericType(kind: 'number' | 'integer', { min, max }: Range): ValueType<number> {
  let expected = kind === 'integer' ? 'a whole number' : 'a number'
  if (min !== undefined) expected += ` from ${min}`
  if (max !== undefined) expected += ` up to ${max}`

  const isOfKind = kind === 'integer' ? Number.isInteger : Number.isFinite
  return valueType({ expected, schema: { type: kind, minimum: min, maximum: max } }, (raw) => {
    if (typeof raw !== 'number' || !isOfKind(raw)) return undefined
    const isInRange = raw >= (min ?? -Infinity) && raw <= (max ?? Infinity)
    return isInRange ? raw : undefined
  })
}

export const number = (range: Range = {}): ValueType<number> => numericType('number', range)
export const integer = (range: Range = {}): ValueType<number> => numericType('integer', range)

/**
 * One of these words, in any letter case. `aliases` maps each older spelling to the word that it means now.
 * The aliases `true` and `false` stand for the JSON booleans.
 */
export function oneOf<const T extends string>(
  words: readonly T[],
  aliases: Readonly<Record<string, NoInfer<T>>> = {},
): ValueType<T> {
  const wordBySpelling = new Map<string, T>()
  for (const word of words) wordBySpelling.set(word.toLowerCase(), word)
  for (const [alias, word] of Object.entries(aliases)) wordBySpelling.set(alias.toLowerCase(), word)

  const schema = { enum: [...words, ...Object.keys(aliases)].map(jsonOfSpelling) }
  return valueType({ expected: `one of ${words.join(', ')}`, schema, choices: words }, (raw) => {
    if (typeof raw !== 'string' && typeof raw !== 'boolean') return undefined
    return wordBySpelling.get(String(raw).toLowerCase())
  })
}

function jsonOfSpelling(spelling: string): string | boolean {
  if (spelling === 'true') return true
  if (spelling === 'false') return false
  return spelling
}

/** A list. A single value without brackets is read as a list of one. */
export function listOf<T>(itemType: ValueType<T>): ValueType<T[]> {
  return {
    expected: `a list, each ${itemType.expected}`,
    schema: { anyOf: [itemType.schema, { type: 'array', items: itemType.schema }] },
    parse(raw) {
      const items: unknown[] = Array.isArray(raw) ? raw : [raw]
      return items.map((item) => itemType.parse(item))
    },
  }
}

/** A value of the first type or, failing that, of the second. */
export function either<A, B>(first: ValueType<A>, second: ValueType<B>): ValueType<A | B> {
  const description = {
    expected: `${first.expected} or ${second.expected}`,
    schema: { anyOf: [first.schema, second.schema] },
  }
  return valueType<A | B>(description, (raw) => tryParse(first, raw) ?? tryParse(second, raw))
}

function tryParse<T>(type: ValueType<T>, raw: unknown): T | undefined {
  try {
    return type.parse(raw)
  } catch {
    return undefined
  }
}

/** An object with any keys, whose values are all of one type. */
export function mapOf<T>(itemType: ValueType<T>): ValueType<Record<string, T>> {
  const description = {
    expected: `an object, each value ${itemType.expected}`,
    schema: { type: 'object', additionalProperties: itemType.schema },
  }
  return valueType(description, (raw) => {
    if (!isObject(raw)) return undefined
    return Object.fromEntries(Object.entries(raw).map(([key, item]) => [key, itemType.parse(item)]))
  })
}

/** The definition of a named value: a setting, or an argument of an action. */
export interface Field<T = unknown> {
  readonly type: ValueType<T>
  /** The text for the reference pages and the schema. */
  readonly doc: string
  /** The value to use if none is given, as JSON would have it. */
  readonly default?: unknown
  /** The field always has a value. */
  readonly required?: true
  /** The values that are accepted for Windows Terminal's sake, and have no effect in wtx. */
  readonly noEffectValues?: readonly unknown[]
}

export type Fields = Readonly<Record<string, Field>>

/** A field can lack a value only if it has no default and is not required. */
type MissingValue<F extends Field> = F extends { default: unknown } | { required: true } ? never : undefined

/** The parsed values of these fields, by name. */
export type ValuesOf<F extends Fields> = {
  readonly [Name in keyof F]: ReturnType<F[Name]['type']['parse']> | MissingValue<F[Name]>
}
