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

/** The flag by which each interpreter takes a program as an argument, which leaves its input to the user. */
export const INLINE_FLAGS: readonly (readonly [RegExp, string])[] = [
  [/^(python|pypy)[\d.]*$|^(ba|da|z|k|fi|a)?sh$/, '-c'],
  [/^(node|nodejs|ts-node|tsx|bun|ruby|perl|lua[\d.]*|Rscript)$/, '-e'],
  [/^pwsh$/, '-Command'],
]

/** Programs that run each of their arguments as a statement at the prompt would run, printing its value. */
export const AS_AT_A_PROMPT: Readonly<Record<string, readonly string[]>> = {
  python3: [
    '-c',
    'import codeop, sys\n__compile = codeop.Compile()\nfor __line in [sys.argv.pop(1) for _ in sys.argv[1:]]: exec(__compile(__line + chr(10), "<stdin>", "single"))',
  ],
  node: [
    '-e',
    'for (const line of process.argv.splice(1)) { const value = vm.runInThisContext(line, { importModuleDynamically: vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER }); if (value !== undefined) console.log(value) }',
    '--',
  ],
}

export const REPLS = {
  python: { program: /^(i?python|pypy|bpython)/, prompt: /(>>>|^In \[\d+\]:) $/ },
  node: { program: /^(node|deno|bun|MainThread)/, prompt: /^> $/ },
  ruby: { program: /^(irb|ruby|pry)/, prompt: /^(irb.*|>|.*pry.*)> $/ },
} as const
