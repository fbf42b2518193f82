/** The types of settings and of actions' arguments. Each one parses, and describes itself for the schema and the docs. */
import { didYouMean, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { hexOf, parseHexColor, type Color } from '../text/style.ts'

export interface ValueType<T> {
  /** Completes "expected …". */
  readonly expected: string
  readonly schema: Readonly<Record<string, unknown>>
  /** The values to offer in a form, where there are few. */
  readonly choices?: readonly (string | boolean)[]
  /** As JSON would write it, where that differs from the value. */
  write?(value: T): unknown
  /** Throws a `UsageError` that says what was expected. */
  parse(raw: unknown): T
}

/** A type whose `read` gives `undefined` for a value that is not of it. */
export function valueType<T>(about: Omit<ValueType<T>, 'parse'>, read: (raw: unknown) => T | undefined): ValueType<T> {
  return {
    ...about,
    parse(raw) {
      const value = read(raw)
      if (value !== undefined) return value
      const hint = typeof raw === 'string' ? didYouMean(raw, about.choices?.map(String) ?? []) : ''
      throw new UsageError(`expected ${about.expected}, but found ${JSON.stringify(raw)?.slice(0, 60)}.${hint}`)
    },
  }
}

export const text = valueType({ expected: 'a string', schema: { type: 'string' } }, (raw) =>
  typeof raw === 'string' ? raw : undefined,
)

/** A name, or one for a dark host terminal and one for a light one. */
export const nameOrPair = valueType<string | { dark?: string; light?: string }>(
  {
    expected: 'a name, or {"dark": name, "light": name}',
    schema: { anyOf: [text.schema, { type: 'object', properties: { dark: text.schema, light: text.schema } }] },
  },
  (raw) => {
    if (!isObject(raw)) return typeof raw === 'string' ? raw : undefined
    const [dark, light] = [raw.dark, raw.light].map((name) => (name === undefined ? name : text.parse(name)))
    return { dark, light }
  },
)

export const boolean = valueType(
  { expected: 'true or false', schema: { type: 'boolean' }, choices: [true, false] },
  (raw) => (typeof raw === 'boolean' ? raw : undefined),
)

export const color: ValueType<Color> = valueType(
  {
    expected: 'a colour (#RGB or #RRGGBB)',
    schema: { type: 'string', pattern: '^#([0-9A-Fa-f]{3}){1,2}$' },
    write: hexOf,
  },
  (raw) => (typeof raw === 'string' ? parseHexColor(raw) : undefined),
)

/** Any JSON value, for whoever uses it to make sense of. */
export const anything = valueType<unknown>({ expected: 'any value', schema: {} }, (raw) => raw)

interface Range {
  readonly min?: number
  readonly max?: number
}

function numeric(type: 'number' | 'integer', { min, max }: Range): ValueType<number> {
  const range = `${min === undefined ? '' : ` from ${min}`}${max === undefined ? '' : ` up to ${max}`}`
  const expected = `${type === 'integer' ? 'a whole number' : 'a number'}${range}`
  const isOfType = type === 'integer' ? Number.isInteger : Number.isFinite
  return valueType({ expected, schema: { type, minimum: min, maximum: max } }, (raw) =>
    typeof raw === 'number' && isOfType(raw) && raw >= (min ?? raw) && raw <= (max ?? raw) ? raw : undefined,
  )
}

export const number = (range: Range = {}): ValueType<number> => numeric('number', range)
export const integer = (range: Range = {}): ValueType<number> => numeric('integer', range)

/** One of these words, in any letter case. `aliases` maps old spellings, booleans included, to today's. */
export function oneOf<const T extends string>(
  values: readonly T[],
  aliases: Readonly<Record<string, NoInfer<T>>> = {},
): ValueType<T> {
  const spellings = [...values.map((value) => [value, value] as const), ...Object.entries(aliases)]
  const bySpelling = new Map(spellings.map(([spelling, value]) => [spelling.toLowerCase(), value]))
  const accepted = spellings.map(([word]) => (word === 'true' || word === 'false' ? word === 'true' : word))
  return valueType({ expected: `one of ${values.join(', ')}`, schema: { enum: accepted }, choices: values }, (raw) =>
    typeof raw === 'string' || typeof raw === 'boolean' ? bySpelling.get(String(raw).toLowerCase()) : undefined,
  )
}

/** A list, for which one bare value also stands. */
export function listOf<T>(item: ValueType<T>): ValueType<T[]> {
  return {
    expected: `a list, each ${item.expected}`,
    schema: { anyOf: [item.schema, { type: 'array', items: item.schema }] },
    parse: (raw) => (Array.isArray(raw) ? raw : [raw]).map((value) => item.parse(value)),
  }
}

export function either<A, B>(first: ValueType<A>, second: ValueType<B>): ValueType<A | B> {
  const about = {
    expected: `${first.expected} or ${second.expected}`,
    schema: { anyOf: [first.schema, second.schema] },
  }
  const attempt = <T>(type: ValueType<T>, raw: unknown): T | undefined => {
    try {
      return type.parse(raw)
    } catch {
      return undefined
    }
  }
  return valueType<A | B>(about, (raw) => attempt(first, raw) ?? attempt(second, raw))
}

/** An object with any keys. */
export function mapOf<T>(item: ValueType<T>): ValueType<Record<string, T>> {
  const about = {
    expected: `an object, each value ${item.expected}`,
    schema: { type: 'object', additionalProperties: item.schema },
  }
  return valueType(about, (raw) =>
    isObject(raw) ? Object.fromEntries(Object.entries(raw).map(([key, value]) => [key, item.parse(value)])) : undefined,
  )
}

/** A named value: a setting, or an action's argument. */
export interface Field<T = unknown> {
  readonly type: ValueType<T>
  readonly doc: string
  /** As it would be written in JSON. */
  readonly default?: unknown
  readonly required?: true
  /** Values that are accepted, and have no effect here. */
  readonly idle?: readonly unknown[]
}

export type Fields = Readonly<Record<string, Field>>

export type ValuesOf<F extends Fields> = {
  readonly [K in keyof F]:
    ReturnType<F[K]['type']['parse']> | (F[K] extends { default: unknown } | { required: true } ? never : undefined)
}
