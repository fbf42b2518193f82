/**
 * What the label of a code block says about how the block runs. The label is the word that names a block's language,
 * such as the `sh` after its opening backticks.
 */
import type { Repl } from './model.ts'

/**
 * The kinds of label under which a block may hold shell commands:
 * - `shell`, such as `sh` or `bash`, says that the lines are commands.
 * - `console` says that there are commands among their output.
 * - `unlabelled` says nothing.
 * - `text` says that the lines are not meant as code.
 */
export type LabelKind = 'shell' | 'console' | 'unlabelled' | 'text'

export interface Language {
  /** How a block in this language is divided into commands. A `script` is not divided: it is sent whole. */
  readonly syntax: 'posix' | 'fish' | 'sql' | 'script'
  /** Every language whose syntax is `posix` has this, and no other does. */
  readonly labelKind?: LabelKind
  /** The program that runs a block in this language. It is absent when the shell itself does. */
  readonly interpreter?: string
  /** The interactive prompt that can take such a block, if that prompt is waiting in the terminal. */
  readonly repl?: Repl
}

export const SHELL: Language = { syntax: 'posix', labelKind: 'shell' }
export const FISH: Language = { syntax: 'fish', interpreter: 'fish' }
export const PYTHON: Language = { syntax: 'script', interpreter: 'python3', repl: 'python' }
const UNLABELLED: Language = { syntax: 'posix', labelKind: 'unlabelled' }

const LANGUAGES: readonly (readonly [labels: string, Language])[] = [
  ['sh bash shell zsh ksh ash dash shellscript shell-script', SHELL],
  [
    'console shell-session shell_session shellsession sh-session bash-session terminal commandline command cli',
    { syntax: 'posix', labelKind: 'console' },
  ],
  ['text txt plain plaintext none nohighlight no-highlight default', { syntax: 'posix', labelKind: 'text' }],
  ['fish', FISH],
  ['sql psql pgsql postgres postgresql plpgsql mysql mariadb sqlite sqlite3', { syntax: 'sql' }],
  ['python py python3 pycon python-repl', PYTHON],
  ['js javascript node nodejs mjs cjs', { syntax: 'script', interpreter: 'node', repl: 'node' }],
  ['ts typescript', { syntax: 'script', interpreter: 'ts-node' }],
  ['ruby rb', { syntax: 'script', interpreter: 'ruby', repl: 'ruby' }],
  ['perl pl', { syntax: 'script', interpreter: 'perl' }],
  ['php', { syntax: 'script', interpreter: 'php' }],
  ['lua', { syntax: 'script', interpreter: 'lua' }],
  ['powershell pwsh ps1', { syntax: 'script', interpreter: 'pwsh' }],
]

const LANGUAGE_OF_LABEL = new Map(
  LANGUAGES.flatMap(([labels, language]) => labels.split(' ').map((label) => [label, language] as const)),
)

/** What some sites put after the language, as in `sh:no-line-numbers` and `sh[npm]`. */
const LABEL_SUFFIX = /[:[].*/

/**
 * The language of a label. A label of data, such as `json`, has none, and neither has a language that wtx cannot run.
 */
export const languageOf = (label: string): Language | undefined =>
  label === '' ? UNLABELLED : LANGUAGE_OF_LABEL.get(label.replace(LABEL_SUFFIX, ''))

/** Kinds of data, as the labels of blocks and as the extensions of files. */
const DATA_LABELS = new Set(
  `json jsonc json5 jsonl ndjson geojson yaml yml toml ini properties xml svg plist html htm csv tsv diff patch log lock
  pem`.split(/\s+/),
)

export const isDataLabel = (label: string): boolean => DATA_LABELS.has(label)
