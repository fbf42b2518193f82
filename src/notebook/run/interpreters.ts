/** How the interpreters of script blocks take their code. */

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
