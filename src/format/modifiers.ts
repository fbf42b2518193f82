/** What the modifiers of a format do to values: the `b` of `#{b:pane_current_path}`, the `==` of `#{==:a,b}`. */
import { basename, dirname } from 'node:path/posix'
import { UsageError } from '../base/errors.ts'
import { withTimeLimit } from '../base/time-limit.ts'
import { MS_PER_DAY, MS_PER_SECOND } from '../base/units.ts'
import { clamp } from '../text/geometry.ts'
import { clustersOf, widthOf } from '../text/width.ts'
import { strftime } from './strftime.ts'

const MAX_PADDING_COLS = 1000
const MAX_DECIMALS = 20
const DEFAULT_DECIMALS = 2
const MATCH_LIMIT_MS = 50
/** Matches each character that the `q` modifier escapes with a backslash. */
const SHELL_SPECIAL = /[|&;<>()$`\\"'*?[# =%\n\t]/g

/** What stands for each of POSIX's classes, such as `[:digit:]`, inside a JavaScript character class. */
const POSIX_CLASSES = new Map([
  ['alnum', 'A-Za-z0-9'],
  ['alpha', 'A-Za-z'],
  ['blank', ' \\t'],
  ['digit', '0-9'],
  ['lower', 'a-z'],
  ['punct', '!-/:-@\\[-`{-~'],
  ['space', '\\s'],
  ['upper', 'A-Z'],
  ['xdigit', '0-9A-Fa-f'],
])

/** A value is true unless it is empty or `0`. */
export const isTrue = (value: string): boolean => value !== '' && value !== '0'
const asFlag = (truth: boolean): string => (truth ? '1' : '0')

function compilePattern(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(
      pattern.replace(/\[:(\w+):\]/g, (written, name: string) => POSIX_CLASSES.get(name) ?? written),
      flags,
    )
  } catch {
    throw new UsageError(`"${pattern}" in a format is not a regular expression`)
  }
}

function withMatchLimit<T>(pattern: string, work: () => T): T {
  return withTimeLimit(MATCH_LIMIT_MS, `"${pattern}" in a format takes too long to match`, work)
}

/** Matches an escaped character such as `\*`, a set such as `[a-z]`, or one punctuation mark. */
const GLOB_TOKEN = /\\.|\[[^\]]+\]|[^\w\s]/g

/** Turns a shell pattern such as `*.[ch]` into the source of a regular expression that matches a whole value. */
function globToPattern(glob: string): string {
  const body = glob.replace(GLOB_TOKEN, (token) => {
    if (token === '*') return '.*'
    if (token === '?') return '.'
    if (token.length > 1 && token.startsWith('[')) return token.replace(/^\[!/, '[^')
    return token.at(-1)!.replace(/\W/, '\\$&')
  })
  return `^${body}$`
}

/** Works out `#{m:pattern,value}`. The flag `r` makes the glob a regular expression, and `i` ignores case. */
function matches(pattern: string, value: string, flags: string): boolean {
  const regex = compilePattern(flags.includes('r') ? pattern : globToPattern(pattern), flags.includes('i') ? 'si' : 's')
  return withMatchLimit(pattern, () => regex.test(value))
}

/** Works out `#{s/pattern/replacement/flags:value}`, which replaces every match. */
function substitute(value: string, [pattern = '', replacement = '', flags = '']: readonly string[]): string {
  const regex = compilePattern(pattern, flags.includes('i') ? 'gi' : 'g')
  // tmux writes a group as `\1` and the whole match as `\0`, where JavaScript has `$1` and `$&`.
  const template = replacement.replace(/\$|\\(.)/g, (_, escaped: string | undefined) => {
    if (escaped === undefined || escaped === '$') return '$$'
    if (escaped === '0') return '$&'
    return /\d/.test(escaped) ? `$0${escaped}` : escaped
  })
  return withMatchLimit(pattern, () => value.replace(regex, template))
}

const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ['+', (left, right) => left + right],
  ['-', (left, right) => left - right],
  ['*', (left, right) => left * right],
  ['/', (left, right) => left / right],
  // `m` is tmux's other spelling of the remainder.
  ['m', (left, right) => left % right],
  ['%', (left, right) => left % right],
  ['==', (left, right) => Number(left === right)],
  ['!=', (left, right) => Number(left !== right)],
  ['<', (left, right) => Number(left < right)],
  ['>', (left, right) => Number(left > right)],
  ['<=', (left, right) => Number(left <= right)],
  ['>=', (left, right) => Number(left >= right)],
])

/** Works out `#{e|+:1,2}`, or with decimals `#{e|/|f|2:1,3}`. The result is empty if it is not a number. */
function calculate(left: string, right: string, [operator = '', flags = '', decimals]: readonly string[]): string {
  const keepsFractions = flags.includes('f')
  const round = keepsFractions ? Number : Math.trunc
  const result = round(ARITHMETIC.get(operator)?.(round(Number(left)), round(Number(right))) ?? NaN)
  if (!Number.isFinite(result)) return ''
  return result.toFixed(keepsFractions ? clamp(Number(decimals ?? DEFAULT_DECIMALS) || 0, 0, MAX_DECIMALS) : 0)
}

type Combiner = (left: string, right: string, args: readonly string[]) => string

/** The modifiers that make one value of two. As in tmux, `<` and its like compare text, not numbers. */
export const COMBINERS: Readonly<Record<string, Combiner>> = {
  '||': (left, right) => asFlag(isTrue(left) || isTrue(right)),
  '&&': (left, right) => asFlag(isTrue(left) && isTrue(right)),
  '==': (left, right) => asFlag(left === right),
  '!=': (left, right) => asFlag(left !== right),
  '<': (left, right) => asFlag(left < right),
  '>': (left, right) => asFlag(left > right),
  '<=': (left, right) => asFlag(left <= right),
  '>=': (left, right) => asFlag(left >= right),
  m: (pattern, value, [flags = '']) => asFlag(matches(pattern, value, flags)),
  e: calculate,
}

/**
 * Cuts a value to `limit` columns. It keeps the start, or the end if the limit is negative, and puts the ellipsis where
 * the rest was.
 */
function trim(value: string, [limit = '', ellipsis = '']: readonly string[]): string {
  const cols = Math.abs(Number(limit))
  if (!cols || widthOf(value) <= cols) return value
  const keepsEnd = Number(limit) < 0
  const clusters = keepsEnd ? clustersOf(value).reverse() : clustersOf(value)
  const kept: string[] = []
  let usedCols = 0
  for (const { text, width } of clusters) {
    usedCols += width
    if (usedCols > cols) break
    kept.push(text)
  }
  return keepsEnd ? ellipsis + kept.reverse().join('') : kept.join('') + ellipsis
}

/** Adds spaces after a value, or with a negative width before it. */
function pad(value: string, [width = '']: readonly string[]): string {
  const spaces = ' '.repeat(clamp((Math.abs(Number(width)) || 0) - widthOf(value), 0, MAX_PADDING_COLS))
  return Number(width) < 0 ? spaces + value : value + spaces
}

/** Writes a time that is given in seconds: in full, briefly (`t/p`), or by a pattern (`t/f/%H`). */
function writeTime(value: string, [flags = '', pattern]: readonly string[]): string {
  const time = new Date(Number(value) * MS_PER_SECOND)
  if (!time.getTime()) return ''
  if (flags.includes('f') && pattern) return strftime(pattern.replaceAll('%%', '%'), time)
  if (!flags.includes('p')) return strftime('%c', time)

  // The brief form is `14:05` within a day, `Mon03` within four weeks, `03Feb` within a year, and otherwise `Feb25`.
  const ageInDays = (Date.now() - time.getTime()) / MS_PER_DAY
  if (ageInDays < 1) return strftime('%H:%M', time)
  if (ageInDays < 28) return strftime('%a%d', time)
  return strftime(ageInDays < 365 ? '%d%b' : '%b%y', time)
}

/** Returns the printable ASCII character that has this code, as in `#{a:65}`. Any other code gives the empty string. */
function characterOf(code: string): string {
  const character = String.fromCharCode(Number(code))
  return /[ -~]/.test(character) ? character : ''
}

type Transform = (value: string, args: readonly string[]) => string

/**
 * The modifiers that change one value. They apply in this order, whatever their order in the format. In tmux, `E` and
 * `T` expand a value as a format. wtx accepts them but leaves the value unchanged, so that a value can never run a
 * command.
 */
export const TRANSFORMS: ReadonlyMap<string, Transform> = new Map<string, Transform>([
  ['a', characterOf],
  ['t', writeTime],
  ['b', (value) => (value === '/' ? value : basename(value))],
  ['d', (value) => value && dirname(value)],
  // `q` escapes a value for a shell. With a flag, as in `q/h`, it doubles each `#` instead.
  ['q', (value, [flags]) => (flags ? value.replaceAll('#', '##') : value.replace(SHELL_SPECIAL, '\\$&'))],
  ['s', substitute],
  ['=', trim],
  ['p', pad],
  ['n', (value) => String(Buffer.byteLength(value))],
  ['w', (value) => String(widthOf(value))],
])
