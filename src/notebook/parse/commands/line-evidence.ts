/** Judges from its looks alone whether a line with no prompt starts a shell command. */
import { maskPlaceholders } from '../shell/placeholder-patterns.ts'
import { isKnownProgram } from './known-programs.ts'

/** What a line is, when it is plainly not a command. */
export type OtherText = 'output' | 'data' | 'code' | 'prose' | 'usage'

/** A `plausible` line has the shape of a command, but nothing speaks for it. An `unlikely` one lacks even the shape. */
export type Verdict = 'command' | 'plausible' | 'unlikely' | OtherText

export const isOtherText = (verdict: Verdict): verdict is OtherText =>
  verdict !== 'command' && verdict !== 'plausible' && verdict !== 'unlikely'

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u')

const OUTPUT = anyOf(
  // A file tree, a table's border, or a symbol that a program puts before a message.
  /^[\u2190-\u21ff\u2500-\u27bf•·…\p{Extended_Pictographic}]/u,
  /^(\||[`+\\]--|[-=+*_~]{3,}|=+>|-+>|<[-=]|[-+*] \S|\.\.\.|\.$)/,
  // The head of a record, as psql prints it after `\x`.
  /^-\[ RECORD \d+ \]/,
  // A quoted line, which would empty a file if it ran.
  /^>>? \S+ +(?![#&|;<>]|\d>)\S/,
  // One side of a change, as in `<< old text`. A shell would take it for the start of a here-document.
  /^<<? \S+ +(?![#&|;<>]|\d>)[^\w\s]/,
  // A log line, which starts with a date, a time or a level.
  /^\[?(\d{4}[-/]\d\d[-/]\d\d|\d\d?:\d\d:\d\d|[IWEF]\d{4} \d|[A-Z][a-z]{2},? +\d\d? )/,
  /^\[?(TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|PASS|FAIL|OK)\b(?![=_])/,
  /^(npm (WARN|ERR!|notice|warn|error) |time="|level=\w+ |ts=\d)/,
  /^\[[^\s\]$"][^\]]*\](\s|:)/,
  // A listing from `ls -l`, a number, a version, an address or an HTTP message.
  /^[-dlcb][-r][-w][-xsS][-r][-w][-xsS][-r][-w][-xtT]/,
  /^(v?\d[\d.,:%/]*[kKMGB]?i?B?|[\da-f]{12,})(\s|$)/,
  /^total \d+[KMG]?$|^(sec|ssb)[>#]? /,
  /^\[ *\d+\.\d+\]/,
  /^([a-z][a-z\d+]*:\/\/|HTTP\/\d|(GET|POST|PUT|PATCH|DELETE|HEAD) \S*\/)/,
  // `pod/web created`, `service "web" deleted` and `git version 2.43.0`.
  /^([\w.-]+\/[\w.:-]+|[\w.-]+ "[\w.:-]+") (created|configured|unchanged|deleted|patched|labeled|scaled|exposed|annotated|edited|restarted|(un)?cordoned|drained|evicted|condition met)\b/,
  /^[\w.-]+,? [Vv]ersion:? "?[a-z]*\d+\.\d/,
  // What `mv -v`, `rm -v` and their like report.
  /^(renamed|copied|removed( directory)?|created directory|(changed )?(mode|ownership|group) of) ['‘]/,
  /^at \S+ ?\(.*[:)]/,
)

/** `a -> b` or `libc.so => /lib/libc.so`. A shell would take the arrow's head for a redirection, and empty the file. */
const ARROW = /\s(-+|=+)>\s/

const DATA = anyOf(
  // `key: value`, as in YAML, a header or an error message.
  /^[\w@./-][\w@./()-]*:(\s|$)/,
  /^[A-Z][\w-]*( [\w()/-]+){1,4} ?:(\s|$)/,
  // JSON, TOML, INI and XML.
  /^(["'][^"']*["'] ?[:,]|\{ ?["']|\[ ?[{"]\S*[:,]|\[\[?\w[\w ."-]*\]\]?$|[[\]}][\])},;]*$|\{\}|\[\])/,
  /^[\w.-]+(\[[^\]]*\])? +[:+]?= /,
  /^<[/?!]?[A-Za-z]/,
  // A tag of a site's template language, such as `{% raw %}`.
  /^(\{%.*%\}|\{\{[<%].*\}\})$/,
  // A line of a crontab, a Dockerfile, a list of packages or an interactive rebase.
  /^(pick|fixup|squash|reword) [\da-f]{7}/,
  /^((\*|\*\/\d+|[\d,-]+) +){4}\S+ +\S|^@(reboot|daily|hourly|weekly)\b/,
  /^(FROM|RUN|COPY|ADD|CMD|ENTRYPOINT|WORKDIR|ENV|EXPOSE|ARG|USER|VOLUME|LABEL) \S/,
  /^deb(-src)? (\[|https?:)/,
)

const CODE = anyOf(
  // Comments, declarations and imports, as in `// why`, `const a = 1` and `import os`.
  /^(\/\/|\/\*|\*\/|-- |@[A-Za-z]\w*(\(|$))/,
  /^(const|var|let|val)( mut)? ([\w$]+(: \S+)?|[{[].*[}\]]) = /,
  /^import ([{*]|_|[\w.]+(;|$|,| as | from ))|^from [\w.]+ import /,
  /^export (default|const|function|class|async|interface|type|\{)(\s|$)/,
  /^(async )?(function\*? ?[\w$]*|def \w+|func \w+|fn \w+) ?\((?!\))|^(def|func|fn) \w+\(\)/,
  /^(class [A-Z]\w*|public \w+ |private \w+ |package [\w.]+;?$|use \w+::|require[ (]_)/,
  /^(if|for|while|switch) \([^(].*\) ?\{$/,
  // A call such as `console.log(x)`. A shell function's `name() {` has nothing in its brackets, and a body.
  /^(await |new |return )?[\w$][\w$.:]*\((?!\) ?([{(]|$))/,
  /^[\w$]+\.[\w$.]+\(\);?$/,
  // A statement of SQL.
  /^(select (?!\w+ in ).*( from |;$)|(insert into|delete from|(create|alter|drop) (table|database|user|role|index)|grant \w+ on) )/,
  /^(SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP|GRANT|FLUSH|SHOW) [A-Z*a-z]/,
)

/** `tool [OPTIONS] FILE...` describes a command, and is not one. */
const USAGE = /\s\[(-{1,2}[A-Za-z]|_+[\].]|(?:[a-z]+[ -])?(options?|flags?|args?|arguments?|command|opts)\b)[^\]]*\]?/i

/** Words that sentences are full of, and that commands hardly ever have outside quotes. */
const SENTENCE_WORDS = new Set(
  `the an this that these those your you we our it its is are was were be been has have had will would should must can cannot
  may not of to with from into onto on at by as or and but then than when which there here please sure first again before after
  following using all any some each if in for`.split(/\s+/),
)
/** One of these alone makes a sentence. */
const CERTAIN_SENTENCE_WORDS = /^(the|your|you|these|those|please|should|must|will|were|been|following|sure)$/
/** These take any words as their arguments. */
const TAKES_FREE_TEXT = /^(echo|printf|for|if|while|until|case|select|say|cowsay|figlet|wall|logger|banner|yes)$/

/** A line without its strings, placeholders and comment, which may hold anything. Each string becomes `_`. */
function bareText(line: string): string {
  return maskPlaceholders(line.replace(/(?<!\w)'[^']*('|$)|"(\\.|[^"\\])*("|$)/g, '_'))
    .replace(/\s#.*/, '')
    .trim()
}

/** A flag, a pipe, a redirection, an expansion or a backslash at the end. */
const HAS_SHELL_SYNTAX = /\s--?[A-Za-z]|\s(\||&&|\|\||\d?>>?|<<?)\s?\S|\$[({A-Za-z_]|\\$/

const sentenceWordsIn = (bare: string): string[] =>
  bare
    .split(/\s+/)
    .slice(1)
    .filter((word) => SENTENCE_WORDS.has(word.replace(/[,.:]$/, '')))

/** `Now start the server.` No program is called by a word with one capital, but for a few known ones. */
function isCapitalisedSentence(bare: string): boolean {
  const [firstWord = '', ...words] = bare.split(/\s+/)
  if (!/^[A-Z][a-z']*,?$/.test(firstWord) || isKnownProgram(firstWord) || words.length === 0) return false
  const hasOnlyWords = words.length > 1 && words.every((word) => /^[A-Za-z]+,?$/.test(word))
  return hasOnlyWords || sentenceWordsIn(bare).length > 0 || /[\w)\]][.!?:]+$/.test(bare)
}

/** `reboot the node first`, which could also be a command with odd arguments. */
function readsAsSentence(bare: string): boolean {
  if (
    TAKES_FREE_TEXT.test(bare.split(' ', 1)[0]!) ||
    HAS_SHELL_SYNTAX.test(bare.replace(/`[^`]*`/g, '_')) ||
    bare.includes(' echo ')
  )
    return false
  const words = sentenceWordsIn(bare)
  // Prose quotes code in backticks, which a shell would run.
  const quotesCode = words.length > 0 && / `[^`]+`[ .,:]/.test(bare)
  return quotesCode || words.length > 2 || words.some((word) => CERTAIN_SENTENCE_WORDS.test(word))
}

/** Whether a line has a word that commands rarely have, or ends as a sentence does. */
export function hintsAtSentence(line: string): boolean {
  const bare = bareText(line)
  if (HAS_SHELL_SYNTAX.test(bare)) return sentenceWordsIn(bare).some((word) => CERTAIN_SENTENCE_WORDS.test(word))
  return /[a-z][.:!?]$|[a-z], /.test(bare) || / a /.test(bare) || sentenceWordsIn(bare).length > 0
}

const COLUMN_GAP = /\S( {2,}|\t)(?=[^\s\\])/g

export const countColumns = (line: string): number => (bareText(line).match(COLUMN_GAP)?.length ?? 0) + 1

/** `NAME   READY   STATUS` or `Filesystem  Size  Used` */
export function isTableHeader(line: string): boolean {
  const text = line.trim()
  if (/^[A-Z][A-Z\d_%()/:.-]+(\s+[A-Z%][A-Z\d_%()/:.-]*)+$/.test(text)) return true
  return /^[A-Z][\w%/()-]*(\s|$)/.test(text) && countColumns(text) > 2 && !HAS_SHELL_SYNTAX.test(text)
}

const ASSIGNMENT = /^[A-Za-z_]\w*(\[\w+\])?\+?=/
const LEADING_ASSIGNMENTS = /^([A-Za-z_]\w*=\S*\s+)+/
const FUNCTION_DEFINITION = /^[\w:-]+ ?\(\) ?([{(]|$)/
/** `[ -d x ]`, `[[ $a = b ]]` or `((n++))` */
const CONDITION = /^\[\[? (! )?(-[A-Za-z] |["$].* \])|^\(\(/
/** `./configure`, `/usr/bin/env`, `bin/rails` or `deploy.sh` */
const PATH_OF_PROGRAM = /^\.\.?\/.*[^/]$|(^|\/)s?bin\/[^/]+$|\.(sh|bash)$|^\/etc\/init\.d\//
/** `mytool`, `VBoxManage`, `$HOME/tool`, `scripts/build` or `setup.py` */
const NAME_OF_PROGRAM =
  /^([a-z_][\w+-]*|[A-Z]{2}[a-z]\w*|[~/$][^\s:]*[^\s/:]|[\w.-]+\/[\w./-]*\w|[\w-]+\.(py|pl|rb|js|exe))$/
const COLUMNS_OF_TABLE = 4
const MAX_JUDGED_LENGTH = 400

/** `a   | b   | c`, as psql prints a row. */
const PADDED_ROW = /\S {2,}\| .* \| /
/** `state    | active`, as psql prints one field of a record. */
const PADDED_FIELD = /^\w+ {2,}\|(?: (?<value>\S+)|$)/

function isRowOfQuery(bare: string): boolean {
  const field = PADDED_FIELD.exec(bare)
  return PADDED_ROW.test(bare) || (field !== null && !isKnownProgram(field.groups?.value ?? ''))
}

function judgeAssignment(text: string, bare: string, ownPrograms: ReadonlySet<string>): Verdict {
  if (/\$\(|`/.test(text)) return 'command'
  const rest = bare.replace(LEADING_ASSIGNMENTS, '')
  if (ASSIGNMENT.test(rest)) return 'plausible'
  // `Description=Daily backup` is a setting, where `LANG=C sort` is a command.
  return /^[A-Z_\d]+=/.test(text) && judgeLine(rest, ownPrograms) === 'command' ? 'command' : 'plausible'
}

function otherTextOf(text: string, bare: string): OtherText | undefined {
  if (OUTPUT.test(text) || isTableHeader(text)) return 'output'
  if (CODE.test(bare)) return 'code'
  if (ARROW.test(bare)) return 'output'
  if (DATA.test(text.startsWith('<') ? maskTagsLikePlaceholders(text) : text)) return 'data'
  if (isCapitalisedSentence(bare)) return 'prose'
  return USAGE.test(bare) && !TAKES_FREE_TEXT.test(bare.split(' ', 1)[0]!) ? 'usage' : undefined
}

/** Judges a line that nothing marks as other text, by its first word and its shape. */
function judgeWords(bare: string, ownPrograms: ReadonlySet<string>): Verdict {
  const firstWord = /^\(? ?([^\s;|&]*)/.exec(bare)![1]!
  const isKnown = isKnownProgram(firstWord) || ownPrograms.has(firstWord) || PATH_OF_PROGRAM.test(firstWord)
  const hasShellSyntax = HAS_SHELL_SYNTAX.test(bare)
  const columns = hasShellSyntax ? 1 : countColumns(bare)
  if (!isKnown && (columns >= COLUMNS_OF_TABLE || isRowOfQuery(bare))) return 'output'
  if (columns > 2 || readsAsSentence(bare)) return 'unlikely'
  if (isKnown) return 'command'
  if (!NAME_OF_PROGRAM.test(firstWord)) return 'unlikely'
  if (hasShellSyntax) return 'command'
  const isLonePath = bare === firstWord && /^[~/]/.test(bare)
  // Unquoted brackets are a syntax error, and only a configuration file ends its lines so.
  const hasForeignPunctuation = /[()]|[{;,]$/.test(bare)
  return isLonePath || hasForeignPunctuation || columns > 1 || sentenceWordsIn(bare).length > 1
    ? 'unlikely'
    : 'plausible'
}

/** `ownPrograms` are those that the same document runs in blocks that leave no doubt. */
export function judgeLine(line: string, ownPrograms: ReadonlySet<string>): Verdict {
  const text = line.trim().slice(0, MAX_JUDGED_LENGTH)
  const bare = bareText(text)
  if (ASSIGNMENT.test(text) && !OUTPUT.test(text)) return judgeAssignment(text, bare, ownPrograms)
  if (FUNCTION_DEFINITION.test(text)) return text.endsWith('()') ? 'unlikely' : 'command'
  if (CONDITION.test(text)) return 'command'
  // The rest of a pipeline has lost its backslash. Left out, it would let the first half pass for the whole.
  if (isKnownProgram(/^\| ?(\S+)(?!.*\|$)/.exec(bare)?.[1] ?? '')) return 'unlikely'
  return otherTextOf(text, bare) ?? judgeWords(bare, ownPrograms)
}

/** `<install-dir>/bin/tool` starts with a placeholder, where `<name>x</name>` and `<project>` start with a tag. */
function maskTagsLikePlaceholders(text: string): string {
  return text.includes('</') || text.endsWith('>') ? text : maskPlaceholders(text)
}

/** Judges a line of a block. A lone `{` opens a group of commands in a shell, and an object in JSON. The next line tells which. */
export function judgeLineAt(lines: readonly string[], index: number, ownPrograms: ReadonlySet<string>): Verdict {
  const opensGroup = /^\s*[{(]\s*$/.test(lines[index]!)
  return judgeLine(lines[opensGroup ? index + 1 : index] ?? '', ownPrograms)
}
