/** Parses tmux's argument lists: its own options, the `;` between commands, and each command's flags and operands. */
import { UsageError } from '../base/errors.ts'
import { COMMAND_ALIASES, findCommand } from './command-table.ts'

/** The flags that were given, by letter. A flag that takes no value has the empty string. The last value wins. */
export type TmuxFlags = Readonly<Record<string, string | undefined>>

export interface TmuxCommand {
  /** The command's full name, however it was written. */
  readonly name: string
  readonly flags: TmuxFlags
  readonly operands: readonly string[]
}

/** The letters of the options that tmux takes before the first command. A colon follows each that takes a value. */
const GLOBAL_FLAGS = '2c:CDf:lL:NqS:T:uvV'

/** The value of a flag that takes no value and was given twice. Only `display-popup` cares: `-EE` differs from `-E`. */
export const GIVEN_TWICE = 'twice'

/**
 * Reads flags as `getopt` does: they cluster (`-ds NAME`), a value may follow at once (`-w80%`), and they end at `--`
 * or at the first operand. `known` has the flags' letters, with a colon after each one that takes a value.
 */
function readFlags(words: readonly string[], known: string): Pick<TmuxCommand, 'flags' | 'operands'> {
  const flags: Record<string, string> = {}
  let index = 0
  while (words[index]?.startsWith('-') && words[index] !== '-') {
    const word = words[index]!
    index++
    if (word === '--') break
    if (word.startsWith('--')) throw new UsageError(`unknown flag ${word}`)

    for (let position = 1; position < word.length; position++) {
      const letter = word[position]!
      if (letter === ':' || !known.includes(letter)) throw new UsageError(`unknown flag -${letter}`)
      if (!known.includes(`${letter}:`)) {
        flags[letter] = letter in flags ? GIVEN_TWICE : ''
        continue
      }
      const attachedValue = word.slice(position + 1)
      const value = attachedValue || words[index]
      if (value === undefined) throw new UsageError(`-${letter} needs a value`)
      if (!attachedValue) index++
      flags[letter] = value
      break
    }
  }
  return { flags, operands: words.slice(index) }
}

/** Divides the arguments after `tmux` into its own options, such as `-S PATH`, and the words of its commands. */
export function readGlobalFlags(argv: readonly string[]): { flags: TmuxFlags; words: readonly string[] } {
  const { flags, operands } = readFlags(argv, GLOBAL_FLAGS)
  return { flags, words: operands }
}

/** Divides words into commands. A word's final `;` ends a command, and a final `\;` is a plain semicolon. */
export function splitAtSemicolons(words: readonly string[]): string[][] {
  const commands: string[][] = [[]]
  for (const word of words) {
    const current = commands.at(-1)!
    if (word.endsWith('\\;')) {
      current.push(`${word.slice(0, -2)};`)
    } else if (word.endsWith(';')) {
      if (word !== ';') current.push(word.slice(0, -1))
      commands.push([])
    } else {
      current.push(word)
    }
  }
  return commands.filter((command) => command.length > 0)
}

/** The opposite of `splitAtSemicolons`: it gives one list of words that splits into these commands. */
export function joinWithSemicolons(commands: readonly (readonly string[])[]): string[] {
  const escaped = commands.map((words) => words.map((word) => word.replace(/;$/, '\\;')))
  return escaped.flatMap((words, index) => (index === 0 ? words : [';', ...words]))
}

/** Parses the words of one command. Throws a `UsageError` that names the command and the fault. */
export function parseCommand([firstWord = '', ...otherWords]: readonly string[]): TmuxCommand {
  // An alias may bring flags of its own, as `choose-window` stands for `choose-tree -w`.
  const [written = firstWord, ...impliedWords] = COMMAND_ALIASES.get(firstWord) ?? []
  const { name, flags: known, minOperands, maxOperands } = findCommand(written)
  try {
    const { flags, operands } = readFlags([...impliedWords, ...otherWords], known)
    if (operands.length < minOperands) throw new UsageError(`too few arguments (need at least ${minOperands})`)
    if (operands.length > maxOperands) throw new UsageError(`too many arguments (need at most ${maxOperands})`)
    return { name, flags, operands }
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${name}: ${error.message}`) : error
  }
}
