import type { CodeBlock } from './model.ts'

export interface Language {
  /** How its blocks divide into commands. A `script` goes whole. */
  readonly syntax: 'posix' | 'fish' | 'script'
  readonly interpreter?: string
  readonly repl?: CodeBlock['repl']
}

const LANGUAGES: readonly (readonly [labels: string, Language])[] = [
  [
    'sh bash shell zsh ksh ash dash shellscript shell-script console shell-session shellsession sh-session bash-session terminal',
    { syntax: 'posix' },
  ],
  ['fish', { syntax: 'fish', interpreter: 'fish' }],
  ['python py python3 pycon python-repl', { syntax: 'script', interpreter: 'python3', repl: 'python' }],
  ['js javascript node nodejs mjs cjs', { syntax: 'script', interpreter: 'node', repl: 'node' }],
  ['ts typescript', { syntax: 'script', interpreter: 'ts-node' }],
  ['ruby rb', { syntax: 'script', interpreter: 'ruby', repl: 'ruby' }],
  ['perl pl', { syntax: 'script', interpreter: 'perl' }],
  ['php', { syntax: 'script', interpreter: 'php' }],
  ['lua', { syntax: 'script', interpreter: 'lua' }],
  ['powershell pwsh ps1', { syntax: 'script', interpreter: 'pwsh' }],
]

const byLabel = new Map(
  LANGUAGES.flatMap(([labels, language]) => labels.split(' ').map((label) => [label, language] as const)),
)

/** Absent for data, and for languages that wtx has no way to run. A block with no label is for the shell. */
export const languageOf = (label: string): Language | undefined => byLabel.get(label || 'sh')
