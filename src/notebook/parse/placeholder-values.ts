/**
 * Puts the user's values in the places of a command's placeholders, quoted so that each stays text. A placeholder is a
 * gap for the reader to fill, such as `<name>`.
 */
import { Failure } from '../../base/errors.ts'
import { USAGE_EXIT_CODE } from '../../base/exit-codes.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { firstHiddenCharacter } from './hidden.ts'
import type { NotebookCommand, Placeholder } from './model.ts'

/** The names of these commands' placeholders that have no value yet, each once. */
export function unsetNames(
  commands: readonly Pick<NotebookCommand, 'placeholders'>[],
  values: ReadonlyMap<string, string>,
): string[] {
  const names = new Set(commands.flatMap(({ placeholders = [] }) => placeholders.map(({ name }) => name)))
  return [...names].filter((name) => !values.has(name))
}

/** The flag that gives a placeholder its value, quoted so that it can be pasted into a shell. */
export const flagForValue = (name: string): string => `--set ${quoteWord(`${name}=VALUE`)}`

/** Reads `name=value`, as `--set` gives it. */
export function readValues(pairs: readonly string[]): Map<string, string> {
  const values = new Map<string, string>()
  for (const pair of pairs) {
    const equals = pair.indexOf('=')
    if (equals < 1) throw new Failure(`--set takes NAME=VALUE, not "${pair}"`, USAGE_EXIT_CODE)
    values.set(pair.slice(0, equals), pair.slice(equals + 1))
  }
  return values
}

interface Restriction {
  readonly allowed: RegExp
  /** It completes "the value of NAME …". */
  readonly demand: string
}

/** What a value may hold, for each kind that a placeholder `accepts`. The plain kinds allow `~/` at the start. */
const RESTRICTIONS: Readonly<Record<NonNullable<Placeholder['accepts']>, Restriction>> = {
  number: { allowed: /^-?\d+$/, demand: 'must be a whole number, since the shell calculates with it' },
  plainWord: {
    allowed: /^(~(?=\/))?[\p{L}\p{N}_@%+=:,./-]+$/u,
    demand: 'cannot be quoted where it stands, so it may hold only letters, digits and _@%+=:,./-',
  },
  plainWords: {
    allowed: /^(~(?=\/))?[\p{L}\p{N} _@%+=:,./-]*$/u,
    demand: 'cannot be quoted where it stands, so it may hold only letters, digits, spaces and _@%+=:,./-',
  },
}

/** The places in which some characters are refused, because shells, or SQL dialects, escape them in different ways. */
const RESTRICTIONS_BY_SURROUNDINGS: Readonly<Partial<Record<Placeholder['within'], Restriction>>> = {
  expansion: { allowed: /^[^'"\\{}!]*$/, demand: 'stands inside ${…}, where \' " \\ { } and ! cannot be quoted' },
  sqlString: { allowed: /^[^\\]*$/, demand: 'stands in an SQL string, where a backslash cannot be quoted' },
  sqlWord: { allowed: /^[\p{L}\p{N}_.]+(-[\p{L}\p{N}_.]+)*$/u, demand: 'must be one SQL name or number' },
}

/** Why a value cannot stand in a placeholder's place, if it cannot. */
function objectionTo(value: string, { accepts, within, alwaysQuoted }: Placeholder): string | undefined {
  const restrictions = [accepts && RESTRICTIONS[accepts], RESTRICTIONS_BY_SURROUNDINGS[within]]
  const broken = restrictions.find((restriction) => restriction && !restriction.allowed.test(value))
  if (broken) return broken.demand
  // `alwaysQuoted` means that quotes must keep the value apart from the text around it, and these two places allow
  // none.
  const hasNoQuotes = within === 'heredoc' || within === 'expansion'
  if (alwaysQuoted && hasNoQuotes && /^\w/.test(value)) return 'would become part of the name of the variable before it'
  return undefined
}

const isHomePath = (value: string): boolean => value === '~' || value.startsWith('~/')

/** A value as it is written outside any quotes. */
function asWord(
  value: string,
  { startsPath, alwaysQuoted }: Placeholder,
  { startsWord }: { startsWord: boolean },
): string {
  // `startsPath` marks a place where a value's `~` means the home directory.
  if (startsPath && isHomePath(value)) {
    const rest = value.slice('~/'.length)
    // Shells expand `~/` only at the very start of a word, but `$HOME` anywhere.
    if (value === '~') return '"$HOME"'
    return `${startsWord ? '~' : '"$HOME"'}/${rest && quoteWord(rest)}`
  }
  const word = quoteWord(value)
  return alwaysQuoted && word === value ? `'${value}'` : word
}

/** Returns the text that takes a placeholder's place in the command's `text`. */
function quoteValue(value: string, placeholder: Placeholder, text: string): string {
  const { within, start, startsPath, accepts } = placeholder
  if (accepts === 'number') return value
  switch (within) {
    case 'literal':
    case 'sqlWord':
      return value
    case 'sqlString':
      return value.replaceAll("'", "''")
    case 'heredoc':
    case 'expansion': {
      const escaped = value.replace(/[\\$`]/g, '\\$&')
      return startsPath && isHomePath(value) ? `\${HOME}${escaped.slice(1)}` : escaped
    }
    case 'word':
      return asWord(value, placeholder, { startsWord: start === 0 || text[start - 1] === ' ' })
    default: {
      // The placeholder is inside quotes. If its value needs quoting, the quotes are closed before it and opened again
      // after it: `"a <x> b"` becomes `"a "'$5'" b"`.
      const word = asWord(value, placeholder, { startsWord: false })
      // Here `within` is the opening quote itself: `'`, `"` or `$'`.
      const closingQuote = within.at(-1)!
      return word === value ? value : `${closingQuote}${word}${within}`
    }
  }
}

/** The word after each `<<` or `<<-`, with or without quotes. */
const HEREDOC_DELIMITER = /<<-?\s*\\?(?:'([^']+)'|"([^"]+)"|([^\s;&|<>()]+))/g

/** Counts the lines of `text` that would end one of the here-documents of the `original` command. */
function countDelimiterLines(text: string, original: string): number {
  const delimiters = new Set(
    Array.from(original.matchAll(HEREDOC_DELIMITER), (match) => match[1] ?? match[2] ?? match[3]),
  )
  return text.split('\n').filter((line) => delimiters.has(line.replace(/^\t+/, ''))).length
}

/** The text to send for a command. It refuses a value that cannot be quoted, and a character that cannot be seen. */
export function fillPlaceholders(
  { text, placeholders = [], line }: Pick<NotebookCommand, 'text' | 'placeholders' | 'line'>,
  values: ReadonlyMap<string, string>,
  file: string,
): string {
  let filled = ''
  let copiedUpTo = 0
  for (const placeholder of placeholders) {
    const { name, start, end } = placeholder
    const value = values.get(name)!
    if (value.includes('\n')) throw new Failure(`the value of ${name} must be a single line`)
    const objection = objectionTo(value, placeholder)
    if (objection) throw new Failure(`${file}:${line}: the value of ${name} ${objection}`)
    filled += text.slice(copiedUpTo, start) + quoteValue(value, placeholder, text)
    copiedUpTo = end
  }
  filled += text.slice(copiedUpTo)

  if (placeholders.length > 0 && countDelimiterLines(filled, text) > countDelimiterLines(text, text)) {
    throw new Failure(`${file}:${line}: a value would end this command's here-document early`)
  }
  const hidden = firstHiddenCharacter(filled)
  if (hidden) throw new Failure(`${file}:${line}: this command holds a hidden character (${hidden}), so it is not sent`)
  return filled
}
