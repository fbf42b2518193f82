/** How interpreters take the code of a script block, which is a block that is run whole, such as one in Python. */

/**
 * The flag by which each interpreter takes its code as an argument, as in `python3 -c CODE`. The interpreter's standard
 * input then stays free for the user to type into.
 */
export const INLINE_FLAGS: readonly { readonly programs: RegExp; readonly flag: string }[] = [
  { programs: /^(python|pypy)[\d.]*$/, flag: '-c' },
  { programs: /^(ba|da|z|k|fi|a)?sh$/, flag: '-c' },
  { programs: /^(node|nodejs|ts-node|tsx|bun|ruby|perl|lua[\d.]*|Rscript)$/, flag: '-e' },
  { programs: /^pwsh$/, flag: '-Command' },
]

/**
 * The mode "single" prints an expression's value, as Python's prompt does. The statements are popped from `sys.argv`,
 * so that the user's code does not see them as its arguments.
 */
const PYTHON_PROMPT_EMULATOR = [
  'import codeop, sys',
  '__compile = codeop.Compile()',
  'for __line in [sys.argv.pop(1) for _ in sys.argv[1:]]: exec(__compile(__line + chr(10), "<stdin>", "single"))',
].join('\n')

const NODE_PROMPT_EMULATOR = [
  'for (const line of process.argv.splice(1)) {',
  'const value = vm.runInThisContext(line, { importModuleDynamically: vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER });',
  'if (value !== undefined) console.log(value) }',
].join(' ')

/**
 * The arguments that make an interpreter act as its own interactive prompt would, for a block that is a transcript such
 * as `>>> 1 + 1`. The interpreter runs each further argument as one statement, and prints the statement's value.
 */
export const PROMPT_EMULATORS: ReadonlyMap<string, readonly string[]> = new Map([
  ['python3', ['-c', PYTHON_PROMPT_EMULATOR]],
  ['node', ['-e', NODE_PROMPT_EMULATOR, '--']],
])
