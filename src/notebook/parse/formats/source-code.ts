/** Source code in a language other than the shell's. Its statements are input for that language's REPL, if it has one. */
import { notRunnable, type BlockCommands } from '../commands/span.ts'
import { splitSql } from '../commands/sql.ts'
import { splitStatements } from '../commands/statements.ts'
import { wholeFileOutline, type Format, type TextFile } from './format.ts'

/** A label is a language's name as a code fence would give it. These are the languages that can be run. */
const LABEL_OF_EXTENSION = new Map(
  Object.entries({ py: 'python', pyw: 'python', js: 'js', mjs: 'js', cjs: 'js', rb: 'ruby', sql: 'sql', psql: 'sql' }),
)

/** The extensions of languages that have no REPL that wtx knows. Each is also the language's label. */
const OTHER_EXTENSIONS = new Set(
  `asm awk bat c cc cjsx clj cmake cmd cpp cs csh css cts cxx dart dockerfile el elm erl ex exs fs go gradle graphql groovy h
  hcl hpp hs java jl jsx kt kts less lisp lua m mk ml mts nim nix nu php pl pm proto ps1 psm1 r rs sass scala scm scss svelte
  swift tcl tcsh tex tf tfvars ts tsx v vb vim vue zig`.split(/\s+/),
)

const LABEL_OF_NAME: readonly (readonly [RegExp, string])[] = [
  [/^(Dockerfile|Containerfile)(\.\w+)?$/, 'dockerfile'],
  [/^(GNUm|M|m)akefile$/, 'makefile'],
  [/^(Gem|Rake|Vagrant)file$/, 'ruby'],
]

function labelOf({ name, extension, shebangProgram }: TextFile): string | undefined {
  if (OTHER_EXTENSIONS.has(extension)) return extension
  const byName = LABEL_OF_EXTENSION.get(extension) ?? LABEL_OF_NAME.find(([pattern]) => pattern.test(name))?.[1]
  // The version is dropped from the program of the `#!` line, so `python3.12` gives `python`.
  const program = shebangProgram?.replace(/[\d.]+$/, '')
  return byName ?? (program === 'node' ? 'js' : program)
}

function statementsOf(lines: readonly string[], label: string): BlockCommands {
  if (label === 'sql') return { language: { syntax: 'sql' }, spans: splitSql(lines) }
  const repl = label === 'js' ? 'node' : label
  if (repl !== 'python' && repl !== 'node' && repl !== 'ruby') return notRunnable('it is source code')
  return { language: { syntax: 'script', repl }, spans: splitStatements(lines, repl) }
}

export const sourceCode: Format = {
  kind: 'source',
  claims: (file) => labelOf(file) !== undefined,
  read(file) {
    const label = labelOf(file)!
    return wholeFileOutline(file, label, statementsOf(file.lines, label))
  },
}
