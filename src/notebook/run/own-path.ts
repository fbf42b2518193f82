/** Finds the commands of a shell script that ask where the script itself is. Sent one by one, they cannot know. */
import type { Document, NotebookCommand } from '../parse/model.ts'

interface OwnPathUse {
  readonly command: NotebookCommand
  /** How it asks, such as `$0` or `BASH_SOURCE`. */
  readonly name: string
}

const QUOTED_OR_COMMENT = /\\.|"(?:\\[^]|[^"\\])*"|'[^']*'|(?<!\S)#.*/g
const USAGE_MESSAGE = /\busage:[^"\n]*/gi
const ARGUMENT_ZERO = /\$\{?0/
/** The ways of bash, ksh, zsh and fish to name the file that is being read. */
const SOURCE_FILE = /\bBASH_SOURCE\b|\.sh\.file\b|\(%\):-%[xN]|\bstatus (current-)?(filename|dirname|basename|-f)\b/

/** A command without its comments and single-quoted text, in which `$0` is awk's or means nothing. */
const expandedText = (text: string): string =>
  text.replace(QUOTED_OR_COMMENT, (found) => (found.startsWith('"') ? found : '')).replace(USAGE_MESSAGE, '')

/** A use that needs the shell to read the file itself comes before one of `$0`. */
export function findOwnPathUse({ kind }: Document, commands: readonly NotebookCommand[]): OwnPathUse | undefined {
  if (kind !== 'script') return undefined
  let argumentZeroUse: OwnPathUse | undefined
  for (const command of commands) {
    const text = expandedText(command.text)
    const name = SOURCE_FILE.exec(text)?.[0]
    if (name) return { command, name }
    if (ARGUMENT_ZERO.test(text)) argumentZeroUse ??= { command, name: '$0' }
  }
  return argumentZeroUse
}
