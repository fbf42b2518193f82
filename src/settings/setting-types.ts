/**
 * The value types that only particular settings have. The general ones are in `value-types.ts`. With `nullMeansNone`,
 * `null` hides an inherited value, where it would otherwise mean "not set".
 */
import { parseFormat } from '../format/parse.ts'
import { checkStyle } from '../format/style.ts'
import { EVENT_TYPES } from '../events/definitions.ts'
import { parseChord } from '../input/key-names.ts'
import { clamp } from '../text/geometry.ts'
import { boolean, either, integer, listOf, mapOf, oneOf, text, valueType, type ValueType } from './value-types.ts'

/** A key with its modifiers, kept as it was written. For a bad one, `parseChord` throws an error that says why. */
export const chord = valueType({ expected: 'a chord, such as ctrl+b', schema: text.schema }, (raw) =>
  typeof raw === 'string' && parseChord(raw) ? raw : undefined,
)

/** Text in tmux's format language, kept as it was written. For a bad one, `parseFormat` throws an error. */
export const format = valueType(
  { expected: 'a format, such as "#S %H:%M"', schema: text.schema, nullMeansNone: true },
  (raw) => (typeof raw === 'string' && parseFormat(raw) ? raw : undefined),
)

/** One of tmux's styles, such as `fg=red,bold`, kept as it was written. For a bad one, `checkStyle` throws an error. */
export const style = valueType(
  { expected: 'a style, such as "fg=red,bold"', schema: text.schema, nullMeansNone: true },
  (raw) => {
    if (typeof raw !== 'string') return undefined
    checkStyle(raw)
    return raw
  },
)

const HOOK_SCHEMA = {
  type: 'object',
  properties: { on: { enum: EVENT_TYPES }, command: { type: ['string', 'object'] } },
  required: ['on', 'command'],
  additionalProperties: false,
}

/** This checks only that there is a list. `readHooks` reads its items, so that one mistake does not cost them all. */
export const hookList = valueType(
  { expected: 'a list of hooks', schema: { type: 'array', items: HOOK_SCHEMA } },
  (raw) => (Array.isArray(raw) ? (raw as unknown[]) : undefined),
)

const MAX_WINDOW_CELLS = 999

/** The width or height of a terminal's window, in cells. A number out of range is moved into it, with no warning. */
export const windowDimension = valueType({ expected: 'a whole number', schema: { type: 'integer' } }, (raw) =>
  Number.isInteger(raw) ? clamp(raw as number, 1, MAX_WINDOW_CELLS) : undefined,
)

const OPTIONAL_COORDINATE = String.raw`\s*(-?\d+)?\s*`
/** Matches `10,20`, and also `10` and `,20`, which leave a coordinate out. */
const POSITION = new RegExp(`^${OPTIONAL_COORDINATE}(,${OPTIONAL_COORDINATE})?$`)

export const windowPosition = valueType(
  { expected: 'a string such as "10,20"', schema: text.schema, nullMeansNone: true },
  (raw) => (typeof raw === 'string' && POSITION.test(raw) ? raw : undefined),
)

/**
 * Makes the type for any number of these words. They may be written as a list, as one word, or as `all` or `none`.
 * `false` also means none, and `true` means the words in `whenTrue`.
 */
export function flagsOf<const T extends string>(
  words: readonly T[],
  { whenTrue }: { whenTrue: readonly NoInfer<T>[] },
): ValueType<T[]> {
  const choices = [...words, 'all', 'none']
  const listType = listOf(oneOf(choices))
  return {
    expected: `any of ${choices.join(', ')}`,
    schema: { anyOf: [listType.schema, boolean.schema] },
    choices,
    parse(raw) {
      if (raw === true) return [...whenTrue]
      if (raw === false) return []
      const chosen = listType.parse(raw)
      return words.filter((word) => chosen.includes(word) || chosen.includes('all'))
    },
  }
}

/** The OpenType weight that each name stands for. */
export const FONT_WEIGHTS = {
  thin: 100,
  'extra-light': 200,
  light: 300,
  'semi-light': 350,
  normal: 400,
  medium: 500,
  'semi-bold': 600,
  bold: 700,
  'extra-bold': 800,
  black: 900,
  'extra-black': 950,
}

const FONT_WEIGHT_NAMES = Object.keys(FONT_WEIGHTS) as (keyof typeof FONT_WEIGHTS)[]

export const fontWeight = either(oneOf(FONT_WEIGHT_NAMES), integer({ min: 1, max: 1000 }))

const OPENTYPE_TAG = /^[\w ]{4}$/

/** An object whose keys are OpenType tags, such as `{"liga": 0}`. */
export function openTypeTagsOf<T>(itemType: ValueType<T>): ValueType<Record<string, T>> {
  const mapType = mapOf(itemType)
  const expected = 'an object whose keys are four-letter OpenType tags'
  return valueType({ expected, schema: mapType.schema }, (raw) => {
    const valueByTag = mapType.parse(raw)
    return Object.keys(valueByTag).every((tag) => OPENTYPE_TAG.test(tag)) ? valueByTag : undefined
  })
}
