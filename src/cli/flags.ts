/** One command's words as flags and operands, through yargs' parser. */
import { Parser } from 'yargs/helpers'
import type { Flags, Syntax } from '../actions/syntax.ts'
import { didYouMean, UsageError } from '../base/errors.ts'
import { kebab, spellingsOf } from './global-flags.ts'

const CONFIGURATION = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'strip-aliased': true,
}

export type Given = Record<string, string | string[] | number | true | undefined>

/**
 * Checks each flag as it was written, and gives the parser only flags, each by its full name. The parser would
 * otherwise take `-H false` as one flag, `-pname` as five, and rewrite a program's own arguments.
 */
function separate(
  words: readonly string[],
  flags: Flags,
  trailing: boolean,
): { flagWords: string[]; operands: string[] } {
  const names = new Map<string, string>()
  for (const [name, flag] of Object.entries(flags))
    for (const spelling of spellingsOf(name, flag)) if (!names.has(spelling)) names.set(spelling, name)
  const flagWords: string[] = []
  const operands: string[] = []
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!
    const isFlag = /^-./s.test(word)
    if (word === '--' || (trailing && !isFlag))
      return { flagWords, operands: [...operands, ...words.slice(isFlag ? at + 1 : at)] }
    if (!isFlag) operands.push(word)
    for (let rest = isFlag ? word : '-'; rest !== '-';) {
      const [, written = '', after = ''] = /^(--[^=]*|-.)(.*)$/su.exec(rest)!
      const long = written.startsWith('--')
      const name = names.get(written.slice(long ? 2 : 1))
      if (!name) {
        const candidates = Object.keys(flags).map((each) => `--${written.slice(2).includes('-') ? kebab(each) : each}`)
        throw new UsageError(
          `unknown option ${long ? written : word}.${didYouMean(long ? written : `-${word}`, candidates)}`,
        )
      }
      const valued = flags[name]!.value !== undefined
      const value = !valued ? undefined : after ? after.replace(/^=/, '') : words[++at]
      if (valued ? value === undefined : long && after)
        throw new UsageError(`${written} ${valued ? 'needs a value' : 'takes no value'}`)
      flagWords.push(`--${name}`, ...(value === undefined ? [] : [value]))
      rest = valued || long ? '-' : `-${after}`
    }
  }
  return { flagWords, operands }
}

/** Of two flags with one spelling, the earlier has it. */
export function parseFlags(
  words: readonly string[],
  flags: Flags,
  trailing = false,
): { given: Given; operands: string[] } {
  const { flagWords, operands } = separate(words, flags, trailing)
  const valued = Object.keys(flags).filter((name) => flags[name]!.value)
  const parsed =
    flagWords.length === 0
      ? {}
      : Parser(flagWords, {
          string: valued,
          boolean: Object.keys(flags).filter((name) => !flags[name]!.value),
          narg: Object.fromEntries(valued.map((name) => [name, 1])),
          configuration: CONFIGURATION,
        })
  const given: Given = {}
  for (const [name, { many, numeric }] of Object.entries(flags)) {
    const all = [(parsed as Given)[name] ?? []].flat()
    const last = all.at(-1)
    if (numeric && last !== undefined && !/^-?(\d+\.?\d*|\.\d+)$/.test(String(last)))
      throw new UsageError(`--${name} takes a number, not "${last}"`)
    if (last !== undefined) given[name] = many ? (all as string[]) : numeric ? Number(last) : last
  }
  return { given, operands }
}

export function checkOperands({ operands: form = '' }: Syntax, operands: readonly string[]): void {
  const parts = form.split(' ').filter(Boolean)
  const missing = parts.filter((part) => !part.startsWith('['))[operands.length]
  if (missing) throw new UsageError(`${missing.replace('...', '')} is missing`)
  if (!form.includes('...') && operands.length > parts.length)
    throw new UsageError(`unexpected argument "${operands[parts.length]}"`)
}
