/** Lists the syntax that fish and a POSIX shell plainly share. A fish pane hands anything else to bash. */
import { maskPlaceholders } from './placeholder-patterns.ts'

/** fish would take a `[`, or a letter outside ASCII, as part of the variable. */
const VARIABLE = /\$[A-Za-z_]\w*(?![\w[\P{ASCII}])/u.source

const PLAIN_PIECES = [
  // Words, and the space between them.
  /[\w\p{L}\p{M}\p{N}./:@%,+=-]+/u.source,
  /[ \t\n]+|(?<=\s)\\\n/.source,
  // The `~` of a home directory, and the `~` or `#` inside a word such as `HEAD~1`.
  /(?<!\S)~(?=[\w.-]*(?:[/\s;]|$))|(?<=\w)[~#]/.source,
  // The brackets of `[ -f x ]`.
  /(?<!\S)[[\]](?![^\s;])/.source,
  // Quotes, and an escaped character.
  /'[^']*'/.source,
  `"(?:${/[^"$`\\]|\\[^`\n]/.source}|${VARIABLE})*"`,
  /\\[ "'$;]/.source,
  // Redirections, and then the operators between commands.
  /[<>]&[\d-](?![^\s;|&])|(?:&?>>?|<)(?![<>&|])/.source,
  /&&|\|\||\|(?!&)|[;&]/.source,
  // fish-differences.ts allows these only where no splitting into words is needed, as in `wait $pid`.
  VARIABLE,
  /\$\(jobs -p\)/.source,
]
/** The pattern is sticky, so matching stops at the first piece that is not plain. */
const PLAIN_PIECE = new RegExp(PLAIN_PIECES.join('|'), 'guy')

/** Whether the text has only words, simple quotes, simple redirections, pipes and lists of commands. */
export function hasOnlyPlainSyntax(text: string): boolean {
  return maskPlaceholders(text).replace(PLAIN_PIECE, '') === ''
}
