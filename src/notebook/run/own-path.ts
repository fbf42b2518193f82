/**
 * Finds the commands of a shell script that ask for the script's own path, as `cd "$(dirname "$0")"` does. wtx sends a
 * script's commands one by one, so the shell never reads the file and does not know its path.
 */
import type { Document, NotebookCommand } from '../parse/model.ts'

interface OwnPathUse {
  readonly command: NotebookCommand
  /** What the command uses to ask for the path, such as `$0` or `BASH_SOURCE`. */
  readonly name: string
}

const ESCAPED_CHARACTER = /\\./
const DOUBLE_QUOTED = /"(?:\\[^]|[^"\\])*"/
const SINGLE_QUOTED = /'[^']*'/
/** A `#` starts a comment only at the start of a word, so not in `$#`. */
const COMMENT = /(?<!\S)#.*/
const QUOTED_OR_COMMENT = new RegExp(
  [ESCAPED_CHARACTER, DOUBLE_QUOTED, SINGLE_QUOTED, COMMENT].map(({ source }) => source).join('|'),
  'g',
)
/** In `echo "usage: $0 FILE"`, `$0` is only shown, so a wrong value does no harm. */
const USAGE_MESSAGE = /\busage:[^"\n]*/gi
/** `$0` or `${0…}`. */
const ARGUMENT_ZERO = /\$\{?0/
/**
 * How each shell refers to the file that it is reading: `BASH_SOURCE` in bash, `${.sh.file}` in ksh, `${(%):-%x}` in
 * zsh, and `status filename` or its like in fish.
 */
const SOURCE_FILE = /\bBASH_SOURCE\b|\.sh\.file\b|\(%\):-%[xN]|\bstatus (current-)?(filename|dirname|basename|-f)\b/

/** Removes the parts where `$0` does not matter: comments, escapes, usage messages and single quotes (as for awk). */
const withoutInertText = (text: string): string =>
  text.replace(QUOTED_OR_COMMENT, (found) => (found.startsWith('"') ? found : '')).replace(USAGE_MESSAGE, '')

/**
 * Finds the first command that uses `BASH_SOURCE` or its like, or else the first that uses `$0`. The former is the
 * worse problem: wtx can give `$0` a value, but the others have one only in a shell that reads the file itself.
 */
export function findOwnPathUse({ kind }: Document, commands: readonly NotebookCommand[]): OwnPathUse | undefined {
  if (kind !== 'script') return undefined
  let argumentZeroUse: OwnPathUse | undefined
  for (const command of commands) {
    const text = withoutInertText(command.text)
    const name = SOURCE_FILE.exec(text)?.[0]
    if (name) return { command, name }
    if (ARGUMENT_ZERO.test(text)) argumentZeroUse ??= { command, name: '$0' }
  }
  return argumentZeroUse
}
