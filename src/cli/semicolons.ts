/**
 * Divides a command line's arguments into commands at its semicolons. The shell has already removed its own quoting,
 * so each of these gives two commands:
 *
 *     wtx new-tab \; split-pane
 *     wtx new-tab\; split-pane
 *     wtx 'new-tab ; split-pane'
 */
import { splitCommands } from '../base/shell-words.ts'

/** An argument of `\;`, with the backslash still there, gives a program a `;` of its own, as `find -exec` needs. */
const ESCAPED_SEMICOLON = '\\;'
/** A word with no spaces that ends in a semicolon, such as `new-tab;`. */
const WORD_WITH_SEMICOLON = /^\S*;$/
/** Captures the first word of a text, up to a space or a semicolon. */
const FIRST_WORD = /^\s*([^\s;]*)/

type IsCommandName = (word: string) => boolean

/** Whether the one argument is a whole line in quotes, and not a program with its arguments. */
function isQuotedLine(argument: string, isCommandName: IsCommandName): boolean {
  const [, firstWord = ''] = FIRST_WORD.exec(argument)!
  return isCommandName(firstWord)
}

/** Gives the words of each command. `args` are the arguments after the global options. */
export function splitArguments(args: readonly string[], isCommandName: IsCommandName): string[][] {
  if (args.length === 0) return []
  if (args.length === 1 && isQuotedLine(args[0]!, isCommandName)) {
    return splitCommands(args[0]!).map(({ words }) => words)
  }

  const commands: string[][] = [[]]
  for (const [index, word] of args.entries()) {
    const currentCommand = commands.at(-1)!
    if (word === ';') {
      commands.push([])
    } else if (word === ESCAPED_SEMICOLON) {
      currentCommand.push(';')
    } else if (WORD_WITH_SEMICOLON.test(word) && isCommandName(args[index + 1] ?? '')) {
      // A semicolon at the end of a word divides only if a command follows, so that `echo a\; b` keeps its own.
      currentCommand.push(word.slice(0, -1))
      commands.push([])
    } else {
      currentCommand.push(word)
    }
  }
  return commands
}
