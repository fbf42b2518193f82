/** Divides the words of one command into its flags and its operands, and checks both. */
import { Parser } from 'yargs/helpers'
import type { Flag, Flags, Syntax } from '../actions/syntax.ts'
import { didYouMean, UsageError } from '../base/errors.ts'
import { spellingsOf, toKebabCase } from './global-flags.ts'

/** A command was given a flag that it does not have. */
export class UnknownFlagError extends UsageError {}

/** These settings turn off every guess of yargs' parser, so that a value arrives as it was written. */
const YARGS_CONFIGURATION = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'strip-aliased': true,
}

/** The first flag of a word, and the rest of the word: `--title` and `=x` in `--title=x`, or `-H` and `V` in `-HV`. */
const FLAG_AND_REST = /^(--[^=]*|-.)(.*)$/su
/** A decimal number, such as `30`, `-1` or `.25`. */
const DECIMAL_NUMBER = /^-?(\d+\.?\d*|\.\d+)$/

type GivenValue = string | string[] | number | true

/** The values of the flags that were given, by each flag's full name. */
export type GivenFlags = Record<string, GivenValue | undefined>

/** A lone `-` is an operand, which by convention means standard input. */
function looksLikeFlag(word: string): boolean {
  return word.startsWith('-') && word !== '-'
}

/**
 * Sorts words into operands and flags, checking each flag as it was written and rewriting it as `--fullName [VALUE]`.
 * Given the words as they are, yargs would take `-H false` for one flag and `-pname` for five, and it would rewrite
 * the arguments of a pane's program.
 */
class WordSorter {
  readonly flagWords: string[] = []
  operands: string[] = []
  private nextIndex = 0

  constructor(
    private readonly words: readonly string[],
    private readonly flags: Flags,
  ) {}

  sort({ trailing }: Pick<Syntax, 'trailing'>): void {
    for (let word = this.nextWord(); word !== undefined; word = this.nextWord()) {
      if (word === '--') break
      if (looksLikeFlag(word)) {
        this.readFlags(word)
      } else {
        this.operands.push(word)
        if (trailing) break
      }
    }
    this.operands = this.operands.concat(this.words.slice(this.nextIndex))
  }

  private nextWord(): string | undefined {
    const word = this.words[this.nextIndex]
    this.nextIndex++
    return word
  }

  /** Reads one long flag, or one short flag and then any others that share its word. */
  private readFlags(word: string): void {
    let unread: string | undefined = word
    while (unread !== undefined) unread = this.readFirstFlag(unread, word)
  }

  /** Reads the first flag of the text. If more short flags follow it, it returns them: `-V` after the `H` of `-HV`. */
  private readFirstFlag(text: string, wholeWord: string): string | undefined {
    const [, written = '', rest = ''] = FLAG_AND_REST.exec(text)!
    const isLong = written.startsWith('--')
    const spelling = written.slice(isLong ? 2 : 1)
    // If two flags have a spelling in common, the earlier flag gets it.
    const name = Object.keys(this.flags).find((each) => spellingsOf(each, this.flags[each]!).includes(spelling))
    if (!name) throw this.unknownFlagError(written, wholeWord)

    const takesValue = this.flags[name]!.value !== undefined
    if (takesValue) {
      const value = rest ? rest.replace(/^=/, '') : this.nextWord()
      if (value === undefined) throw new UsageError(`${written} needs a value`)
      this.flagWords.push(`--${name}`, value)
      return undefined
    }
    if (isLong && rest) throw new UsageError(`${written} takes no value`)
    this.flagWords.push(`--${name}`)
    return rest ? `-${rest}` : undefined
  }

  private unknownFlagError(written: string, wholeWord: string): UsageError {
    const usesKebabCase = written.slice(2).includes('-')
    const longFlags = Object.keys(this.flags).map((name) => `--${usesKebabCase ? toKebabCase(name) : name}`)
    if (written.startsWith('--'))
      return new UnknownFlagError(`unknown option ${written}.${didYouMean(written, longFlags)}`)
    // An unknown short flag is often part of a long one that has lost a dash, as in `-title`.
    return new UnknownFlagError(`unknown option ${wholeWord}.${didYouMean(`-${wholeWord}`, longFlags)}`)
  }
}

/** Turns the words that `WordSorter` has rewritten into values by name. A repeated flag's values come as a list. */
function collectWithYargs(flagWords: string[], flags: Flags): GivenFlags {
  if (flagWords.length === 0) return {}
  // yargs is slower the more flags it is told of, so it is told only of those that were given.
  const names = Object.keys(flags).filter((name) => flagWords.includes(`--${name}`))
  const namesWithValue = names.filter((name) => flags[name]!.value)
  return Parser(flagWords, {
    string: namesWithValue,
    boolean: names.filter((name) => !flags[name]!.value),
    narg: Object.fromEntries(namesWithValue.map((name) => [name, 1])),
    configuration: YARGS_CONFIGURATION,
  }) as GivenFlags
}

/** A flag that is given several times takes its last value, unless it is one that collects them all. */
function valueOfFlag(name: string, flag: Flag, collected: GivenValue): GivenValue {
  const values = [collected].flat()
  const last = values.at(-1)!
  if (flag.numeric && !DECIMAL_NUMBER.test(String(last))) {
    throw new UsageError(`--${name} takes a number, not "${last}"`)
  }
  if (flag.many) return values as string[]
  return flag.numeric ? Number(last) : last
}

/**
 * Returns the flags' values and the operands, which are the other words. It throws a `UsageError` for a wrong flag.
 * With `trailing`, the first operand ends the flags, because the words after it belong to a program.
 */
export function parseFlags(
  words: readonly string[],
  flags: Flags,
  options: Pick<Syntax, 'trailing'> = {},
): { given: GivenFlags; operands: string[] } {
  const sorter = new WordSorter(words, flags)
  sorter.sort(options)
  const collected = collectWithYargs(sorter.flagWords, flags)
  const given: GivenFlags = {}
  for (const [name, flag] of Object.entries(flags)) {
    const value = collected[name]
    if (value !== undefined) given[name] = valueOfFlag(name, flag, value)
  }
  return { given, operands: sorter.operands }
}

/** Checks the number of operands against the command's usage, such as `DIRECTION [CELLS]` or `KEY...`. */
export function checkOperands({ operands: usage = '' }: Syntax, operands: readonly string[]): void {
  const names = usage.split(' ').filter(Boolean)
  const requiredNames = names.filter((name) => !name.startsWith('['))
  const firstMissing = requiredNames[operands.length]
  if (firstMissing) throw new UsageError(`${firstMissing.replace('...', '')} is missing`)

  const takesAnyNumber = usage.includes('...')
  if (!takesAnyNumber && operands.length > names.length) {
    throw new UsageError(`unexpected argument "${operands[names.length]}"`)
  }
}
