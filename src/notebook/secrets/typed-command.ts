import { splitCommands } from '../../base/shell-words.ts'
import { readValues } from '../parse/placeholder-values.ts'
import { secretValuesIn } from './names.ts'

const SET_FLAG = '--set'
/** Matches `name=value`, unless the value starts with an expansion such as `$TOKEN`, which is not the secret itself. */
const PLAIN_PAIR = /^[^=]+=[^$`]/

function wordsOf(commandLine: string): string[] {
  try {
    return splitCommands(commandLine).flatMap(({ words }) => words)
  } catch {
    // The line has a quote that is never closed.
    return commandLine.split(' ')
  }
}

/**
 * The secrets in a command line that the user has typed in a pane, such as `wtx run a.md --set api-token=abc`. The
 * daemon is not given those values, so it must pick them out of the typed line in order to mask them.
 */
export function secretsInTypedCommand(commandLine: string): string[] {
  if (!commandLine.includes(SET_FLAG)) return []
  const pairs = wordsOf(commandLine).flatMap((word, index, words) => {
    if (words[index - 1] === SET_FLAG) return word
    return word.startsWith(`${SET_FLAG}=`) ? word.slice(`${SET_FLAG}=`.length) : []
  })
  return secretValuesIn(readValues(pairs.filter((pair) => PLAIN_PAIR.test(pair))))
}
