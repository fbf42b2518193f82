/**
 * Judges from its looks alone whether a line with no prompt starts a shell command. Start reading at `judgeLine`.
 *
 * Many tests here look at the masked line, which `maskLine` makes. It has underscores in the place of quoted strings
 * and placeholders, so a `_` in a pattern for a masked line stands for one of those.
 */
import { maskPlaceholders } from '../shell/placeholder-patterns.ts'
import { firstCommand } from '../shell/syntax.ts'
import { isKnownProgram } from './known-programs.ts'
import { CODE, DATA, OUTPUT, USAGE } from './other-text-patterns.ts'

/** What a line is, when it is clearly not a command. A `usage` line is a synopsis, such as `tool [options]`. */
export type OtherText = 'output' | 'data' | 'code' | 'prose' | 'usage'

/**
 * What a line is judged to be. If it is not clearly other text, it is one of these:
 * - `command`: it starts with a known program, as `git status` does, or has shell syntax, as `mytool --all` does.
 * - `plausible`: it has the shape of a command, but no more evidence than that, as `mytool build` has.
 * - `unlikely`: it lacks even the shape, as `reboot the node first` does.
 */
export type Verdict = 'command' | 'plausible' | 'unlikely' | OtherText

export const isOtherText = (verdict: Verdict): verdict is OtherText =>
  verdict !== 'command' && verdict !== 'plausible' && verdict !== 'unlikely'

/** `'text'`, which may be unclosed. The apostrophe of `don't` does not open one. */
const SINGLE_QUOTED = /(?<!\w)'[^']*('|$)/
/** `"text"`, which may be unclosed, and may hold `\"`. */
const DOUBLE_QUOTED = /"(\\.|[^"\\])*("|$)/
const QUOTED_STRING = new RegExp(`${SINGLE_QUOTED.source}|${DOUBLE_QUOTED.source}`, 'g')
const TRAILING_COMMENT = /\s#.*/

/**
 * Hides the parts of a line that may hold any text, and so are no evidence. A quoted string becomes one `_`, a
 * placeholder becomes a run of them, and a comment is dropped: `cp "my file" <dir> # why` gives `cp _ _____`.
 */
function maskLine(line: string): string {
  return maskPlaceholders(line.replace(QUOTED_STRING, '_')).replace(TRAILING_COMMENT, '').trim()
}

/** ` -v` or ` --all` */
const FLAG = /\s--?[A-Za-z]/
/** A pipe, `&&`, `||` or a redirection, with something after it: ` | wc` or ` 2>log`. */
const OPERATOR = /\s(\||&&|\|\||\d?>>?|<<?)\s?\S/
/** `$HOME`, `${HOME}` or `$(pwd)` */
const EXPANSION = /\$[({A-Za-z_]/
/** A backslash that continues the command on the next line. */
const FINAL_BACKSLASH = /\\$/
const HAS_SHELL_SYNTAX = new RegExp([FLAG, OPERATOR, EXPANSION, FINAL_BACKSLASH].map(({ source }) => source).join('|'))

/** Words that sentences are full of, and that commands hardly ever have outside quotes. */
const SENTENCE_WORDS = new Set(
  `the an this that these those your you we our it its is are was were be been has have had will would should must can cannot
  may not of to with from into onto on at by as or and but then than when which there here please sure first again before after
  following using all any some each if in for`.split(/\s+/),
)
/** The sentence words of which a single one is enough to show that a line is a sentence. */
const CERTAIN_SENTENCE_WORDS = /^(the|your|you|these|those|please|should|must|will|were|been|following|sure)$/
/** It takes this many of the other sentence words to show the same. */
const MIN_WORDS_OF_SENTENCE = 3
/** The programs and keywords that any words may follow, as in `echo this is the end`. */
const TAKES_FREE_TEXT = /^(echo|printf|for|if|while|until|case|select|say|cowsay|figlet|wall|logger|banner|yes)$/

const takesFreeText = (masked: string): boolean => TAKES_FREE_TEXT.test(masked.split(' ', 1)[0]!)

/** The sentence words of a line, not counting its first word, which may be a program's name. */
const sentenceWordsIn = (masked: string): string[] =>
  masked
    .split(/\s+/)
    .slice(1)
    .filter((word) => SENTENCE_WORDS.has(word.replace(/[,.:]$/, '')))

/**
 * Whether a line is a sentence that starts with a capital, such as `Now start the server.` Hardly any program has a
 * name like `Now`. The few that do, such as `Rscript`, are known programs.
 */
function isCapitalisedSentence(masked: string): boolean {
  const [firstWord = '', ...words] = masked.split(/\s+/)
  const isCapitalised = /^[A-Z][a-z']*,?$/.test(firstWord)
  if (!isCapitalised || isKnownProgram(firstWord) || words.length === 0) return false
  const hasOnlyWords = words.length > 1 && words.every((word) => /^[A-Za-z]+,?$/.test(word))
  const endsInPunctuation = /[\w)\]][.!?:]+$/.test(masked)
  return hasOnlyWords || sentenceWordsIn(masked).length > 0 || endsInPunctuation
}

/** Whether a line is more like a sentence than a command with odd arguments, as `reboot the node first` is. */
function readsAsSentence(masked: string): boolean {
  const outsideBackticks = masked.replace(/`[^`]*`/g, '_')
  if (takesFreeText(masked) || HAS_SHELL_SYNTAX.test(outsideBackticks) || masked.includes(' echo ')) return false
  const words = sentenceWordsIn(masked)
  // A sentence may mention a command in backticks, as markdown does. If the line were sent, that command would run.
  const hasInlineCode = words.length > 0 && / `[^`]+`[ .,:]/.test(masked)
  const hasCertainWord = words.some((word) => CERTAIN_SENTENCE_WORDS.test(word))
  return hasInlineCode || words.length >= MIN_WORDS_OF_SENTENCE || hasCertainWord
}

/**
 * Whether a line has even a slight sign of being a sentence: a word that commands rarely have, or a sentence's
 * punctuation. Callers use it where the line may well be a comment, as after `# `.
 */
export function hintsAtSentence(line: string): boolean {
  const masked = maskLine(line)
  if (HAS_SHELL_SYNTAX.test(masked)) return sentenceWordsIn(masked).some((word) => CERTAIN_SENTENCE_WORDS.test(word))
  const hasPunctuation = /[a-z][.:!?]$|[a-z], /.test(masked)
  return hasPunctuation || / a /.test(masked) || sentenceWordsIn(masked).length > 0
}

/** The gap between two columns of a table: a tab, or several spaces. Padding before a backslash does not count. */
const COLUMN_GAP = /\S( {2,}|\t)(?=[^\s\\])/g

// The more columns a line has, the more it looks like a row of a table. Authors do sometimes align the arguments of
// their commands, so it takes more columns to cast doubt on a known program than on an unknown one.
/** From this many columns on, a line that starts with an unknown program is judged `unlikely`. */
const MIN_COLUMNS_TO_DOUBT_UNKNOWN = 2
/** From this many on, even a line that starts with a known program is judged `unlikely`. */
const MIN_COLUMNS_TO_DOUBT_KNOWN = 3
/** From this many on, a line that starts with an unknown program is judged `output`. */
const MIN_COLUMNS_OF_OUTPUT = 4
/** A table's header that is not all in capitals must have this many columns. */
const MIN_COLUMNS_OF_HEADER = 3

export const countColumns = (line: string): number => (maskLine(line).match(COLUMN_GAP)?.length ?? 0) + 1

/** Two or more words in capitals, and nothing else: `NAME  READY  PORT(S)  %CPU`. */
const HEADER_IN_CAPITALS = /^[A-Z][A-Z\d_%()/:.-]+(\s+[A-Z%][A-Z\d_%()/:.-]*)+$/
/** The `Filesystem` of `Filesystem  Size  Used`. */
const CAPITALISED_FIRST_WORD = /^[A-Z][\w%/()-]*(\s|$)/

export function isTableHeader(line: string): boolean {
  const text = line.trim()
  if (HEADER_IN_CAPITALS.test(text)) return true
  return (
    CAPITALISED_FIRST_WORD.test(text) && countColumns(text) >= MIN_COLUMNS_OF_HEADER && !HAS_SHELL_SYNTAX.test(text)
  )
}

/** `a   | b   | c`, as psql prints a row. */
const PADDED_ROW = /\S {2,}\| .* \| /
/** `state    | active`, as psql prints one field of a row in its expanded display. */
const PADDED_FIELD = /^\w+ {2,}\|(?: (?<value>\S+)|$)/

/** Whether the bars of a line divide the columns of a query's result, and are not a shell's pipes. */
function isRowOfQuery(masked: string): boolean {
  const field = PADDED_FIELD.exec(masked)
  return PADDED_ROW.test(masked) || (field !== null && !isKnownProgram(field.groups?.value ?? ''))
}

/** `NAME=`, `NAME+=` or `NAME[1]=` */
const ASSIGNMENT = /^[A-Za-z_]\w*(\[\w+\])?\+?=/
/** The `A=1 B=2 ` of `A=1 B=2 make`. */
const LEADING_ASSIGNMENTS = /^([A-Za-z_]\w*=\S*\s+)+/
/** The `$(` or the backtick that starts a command substitution. */
const COMMAND_SUBSTITUTION = /\$\(|`/

/** Judges a line that starts with `NAME=`. It may be a shell's assignment, or a line of a configuration file. */
function judgeAssignment(text: string, masked: string, documentPrograms: ReadonlySet<string>): Verdict {
  if (COMMAND_SUBSTITUTION.test(text)) return 'command'
  const rest = masked.replace(LEADING_ASSIGNMENTS, '')
  const onlyAssigns = ASSIGNMENT.test(rest)
  if (onlyAssigns) return 'plausible'
  // `LANG=C sort` is a command, but `Description=Daily backup` is a setting.
  const hasNameInCapitals = /^[A-Z_\d]+=/.test(text)
  return hasNameInCapitals && judgeLine(rest, documentPrograms) === 'command' ? 'command' : 'plausible'
}

/**
 * Masks a line's placeholders, unless the line looks like XML: it has a closing tag, as `<name>x</name>` does, or ends
 * in `>`, as `<project>` does. Unmasked, the command `<install-dir>/bin/tool` would be taken for XML too.
 */
function maskPlaceholdersUnlessXml(text: string): string {
  return text.includes('</') || text.endsWith('>') ? text : maskPlaceholders(text)
}

/** `a -> b` or `libc.so => /lib/libc.so`. A shell would take the arrow's head for a redirection, and empty the file. */
const ARROW = /\s(-+|=+)>\s/

/** Says what a line is, if it is clearly not a command. */
function otherTextOf(text: string, masked: string): OtherText | undefined {
  if (OUTPUT.test(text) || isTableHeader(text)) return 'output'
  if (CODE.test(masked)) return 'code'
  if (ARROW.test(masked)) return 'output'
  if (DATA.test(text.startsWith('<') ? maskPlaceholdersUnlessXml(text) : text)) return 'data'
  if (isCapitalisedSentence(masked)) return 'prose'
  return USAGE.test(masked) && !takesFreeText(masked) ? 'usage' : undefined
}

/** Captures a line's first word, which may follow the `(` of a subshell. */
const FIRST_WORD = /^\(? ?([^\s;|&]*)/

/** Words that are paths of programs, almost for certain. */
const PATHS_OF_PROGRAMS = [
  /^\.\.?\/.*[^/]$/, // `./configure`
  /(^|\/)s?bin\/[^/]+$/, // `/usr/bin/env` or `bin/rails`
  /\.(sh|bash)$/, // `deploy.sh`
  /^\/etc\/init\.d\//, // `/etc/init.d/nginx`
]

/** Words that could be the names of programs. */
const SHAPES_OF_PROGRAMS = [
  /^[a-z_][\w+-]*$/, // `mytool`, or a masked string or placeholder
  /^[A-Z]{2}[a-z]\w*$/, // `VBoxManage`
  /^[~/$][^\s:]*[^\s/:]$/, // `~/tool`, `/opt/tool` or `$HOME/tool`
  /^[\w.-]+\/[\w./-]*\w$/, // `scripts/build`
  /^[\w-]+\.(py|pl|rb|js|exe)$/, // `setup.py`
]

/** Judges a line that is not clearly other text, by its first word and its shape. */
function judgeWords(masked: string, documentPrograms: ReadonlySet<string>): Verdict {
  const firstWord = FIRST_WORD.exec(masked)![1]!
  const isKnown =
    isKnownProgram(firstWord) ||
    documentPrograms.has(firstWord) ||
    PATHS_OF_PROGRAMS.some((path) => path.test(firstWord))
  const hasShellSyntax = HAS_SHELL_SYNTAX.test(masked)
  // A line with shell syntax is not a row of a table, however it is spaced.
  const columns = hasShellSyntax ? 1 : countColumns(masked)
  if (!isKnown && (columns >= MIN_COLUMNS_OF_OUTPUT || isRowOfQuery(masked))) return 'output'
  if (columns >= MIN_COLUMNS_TO_DOUBT_KNOWN || readsAsSentence(masked)) return 'unlikely'
  if (isKnown) return 'command'
  if (!SHAPES_OF_PROGRAMS.some((shape) => shape.test(firstWord))) return 'unlikely'
  if (hasShellSyntax) return 'command'

  const isLonePath = masked === firstWord && /^[~/]/.test(masked)
  // Unquoted round brackets are a syntax error in a shell. A final `{`, `;` or `,` suggests a configuration file.
  const hasForeignPunctuation = /[()]|[{;,]$/.test(masked)
  const hasColumns = columns >= MIN_COLUMNS_TO_DOUBT_UNKNOWN
  const hasSeveralSentenceWords = sentenceWordsIn(masked).length > 1
  return isLonePath || hasForeignPunctuation || hasColumns || hasSeveralSentenceWords ? 'unlikely' : 'plausible'
}

/** Only this many characters of a line are looked at, which keeps the patterns quick on a huge one. */
const MAX_JUDGED_LENGTH = 400
/** `deploy() {`, `deploy() (` or just `deploy()` */
const FUNCTION_DEFINITION = /^[\w:-]+ ?\(\) ?([{(]|$)/
/** `[ -d x ]`, `[[ $a = b ]]` or `((n++))` */
const CONDITION = /^\[\[? (! )?(-[A-Za-z] |["$].* \])|^\(\(/
/** Captures the `grep` of `| grep x`. A line that ends in `|` too is a row of a table, and does not match. */
const WORD_AFTER_LEADING_PIPE = /^\| ?(\S+)(?!.*\|$)/

/** `declare -A port=` or `export A B=`. Without a value, the line could be a setting, such as `local all all peer`. */
const DECLARATION = /^(declare|local|export|readonly|typeset)(\s+[-+]?\w+)*\s+[A-Za-z_]\w*(\[[^\]]+\])?\+?=/
/** `port=(`, `port+=(` or `port["web"]=` */
const ARRAY_ASSIGNMENT = /^[A-Za-z_]\w*(\+?=\(|\[[^\]]+\]\+?=)/

/** Whether a line declares a variable or fills an array. Its keys, as in `["web"]=80`, can look like a synopsis. */
function isDeclaration(line: string, masked: string): boolean {
  if (!DECLARATION.test(masked) && !ARRAY_ASSIGNMENT.test(masked)) return false
  if (CODE.test(masked) || ARROW.test(masked) || readsAsSentence(masked)) return false
  // An array may be closed on a later line.
  return [line, `${line}\n)`].some((text) => firstCommand(text).kind === 'complete')
}

/** Judges one line. `documentPrograms` are the programs that the document runs in blocks labelled `sh` or the like. */
export function judgeLine(line: string, documentPrograms: ReadonlySet<string>): Verdict {
  const text = line.trim().slice(0, MAX_JUDGED_LENGTH)
  const masked = maskLine(text)
  if (isDeclaration(line, masked)) return 'command'
  if (ASSIGNMENT.test(text) && !OUTPUT.test(text)) return judgeAssignment(text, masked, documentPrograms)
  // With no body on its line, `deploy()` could as well be a call in another language.
  if (FUNCTION_DEFINITION.test(text)) return text.endsWith('()') ? 'unlikely' : 'command'
  if (CONDITION.test(text)) return 'command'
  // A line such as `| grep x` is the rest of a pipeline whose author forgot the backslash on the line before. It is
  // judged `unlikely`, not `output`, so that an `sh` block still sends it and the shell reports the mistake. If it were
  // dropped, the first half of the pipeline would succeed, and the block would seem to have worked.
  if (isKnownProgram(WORD_AFTER_LEADING_PIPE.exec(masked)?.[1] ?? '')) return 'unlikely'
  return otherTextOf(text, masked) ?? judgeWords(masked, documentPrograms)
}

/**
 * Judges a line of a block. A line with only `{` or `(` gets the verdict of the next line, since that shows whether the
 * bracket opens a group of commands or something else, such as an object of JSON.
 */
export function judgeLineAt(lines: readonly string[], index: number, documentPrograms: ReadonlySet<string>): Verdict {
  const opensGroup = /^\s*[{(]\s*$/.test(lines[index]!)
  return judgeLine(lines[opensGroup ? index + 1 : index] ?? '', documentPrograms)
}
