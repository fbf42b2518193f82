/** Finds the commands that fish may run with another meaning than a POSIX shell: all but the plainest. */
import type { SyntaxNode } from 'unbash'
import { BUILTINS } from './builtins.ts'
import { shellOpeningIn } from './logins.ts'
import { hasOnlyPlainSyntax } from './plain-syntax.ts'
import { parseShell, walk, type ShellScript, type SimpleCommand } from './syntax.ts'

/**
 * fish or a new bash sets these variables itself. `defaults/shell/fish/wtx_bash.fish` has the same list, and keeps them
 * for bash.
 */
const RESERVED_BY_FISH = new RegExp(
  '^(version|hostname|status|pipestatus|status_generation|history|umask|argv|last_pid|' +
    'fish_pid|fish_kill_signal|fish_killring|FISH_VERSION|CMD_DURATION|IFS|OPTIND|GLOBIGNORE)$',
)
/** bash sets these variables itself, and fish does not. */
const SET_ONLY_BY_BASH = /^(BASH\w*|EPOCH\w+|S?RANDOM|SECONDS|LINENO|E?UID|PPID|OLDPWD|HOSTNAME|(OS|HOST|MACH)TYPE)$/

/** These act on the shell that runs them, so they stay in fish where that is safe. */
const ACTS_ON_OWN_SHELL = /^(exit|logout|exec|ulimit|wait|jobs|fg|bg|disown)$/
/** These take numbers. fish reports a value that it should have split or dropped, so it cannot run them changed. */
const TAKES_NUMBERS = /^(exit|logout|ulimit|wait|jobs|fg|bg|disown|kill)$/
const LONE_EXPANSION = /^\$(\w+|\(jobs -p\))$/

/** fish's `test` lacks some of these operators, and compares numbers such as `1.5`, which bash rejects. */
const DIFFERING_TEST_OPERATOR = /^(==|<|>|-(v|nt|ot|ef|eq|ne|gt|ge|lt|le))$/

/** The arguments that fish's own version of a builtin reads in another way. */
const DIFFERING_ARGUMENTS: ReadonlyMap<string, RegExp> = new Map([
  ['alias', /=/],
  ['type', /^-/],
  ['cd', /^-./],
  ['pushd', /^-/],
  ['popd', /./],
  ['dirs', /./],
  ['echo', /^-(?![neE]+$)/],
  ['printf', /^-|%[-\d]*[qQ(]/],
  // fish's `export` fails on these two variables if they are unset.
  ['export', /^-|^(CD|MAN)PATH=/],
  ['test', DIFFERING_TEST_OPERATOR],
  ['[', DIFFERING_TEST_OPERATOR],
])

/** Outside quotes, fish reads `\n` or `\x41` as an escape, and `%self` as its process id. */
const FISH_ESCAPE = /\\[A-Za-z0-9]|^%self$/
/** fish does not expand the `~` in `A=~/x`, `A=b:~/x`, `~+` or `~-`. */
const TILDE_THAT_FISH_KEEPS = /^\w+=(.*:)?~|^~[+-]/
/** fish changes to a folder that is given as a command in one of these forms. A variable may hold such a path. */
const MAY_NAME_FOLDER = /^(\.{0,2}\/|~|\.\.$)|\/$|\$/

function mayChangeFolder({ name, args }: SimpleCommand): boolean {
  return !!name && args.length === 0 && MAY_NAME_FOLDER.test(name.value) && !shellOpeningIn(name.text)
}

/** These can change the shell too, besides the builtins that set its variables or its directory. */
const CHANGES_PROCESS = /^(alias|builtin|exec|exit|logout|trap|ulimit|umask)$/

/** In a pipe or in the background, bash runs such a builtin in a subshell, and fish runs it in the pane's shell. */
function changesShell(node: SyntaxNode): boolean {
  const program = node.type === 'Command' ? (node.name?.value ?? '') : ''
  return !!BUILTINS.get(program)?.changesState || CHANGES_PROCESS.test(program)
}

function variableNameOf(node: SyntaxNode): string {
  if (node.type === 'SimpleExpansion') return node.text.slice('$'.length)
  return node.type === 'Assignment' ? node.name : ''
}

/** Whether fish reads what stands before the command's name in another way. */
function hasDifferingPrefix({ prefix, pos, end }: SimpleCommand, text: string): boolean {
  // fish allows no redirection there. In `A=new echo "$A"` it assigns first, and a POSIX shell expands first.
  return prefix.some(({ type }) => type !== 'Assignment') || (prefix.length > 0 && /[$~]/.test(text.slice(pos, end)))
}

/** Whether fish reads this node of `text` in another way. `isQuoted` says that it stands right inside double quotes. */
function readsDifferently(node: SyntaxNode, text: string, isQuoted: boolean): boolean {
  switch (node.type) {
    case 'SimpleExpansion':
      // fish neither splits a value into words nor drops an empty one, and it takes `$A[1]` for an item of a list.
      return !isQuoted || text[node.end] === '[' || SET_ONLY_BY_BASH.test(variableNameOf(node))
    case 'CommandExpansion':
      // fish splits the output at line ends only.
      return !isQuoted || text[node.end] === '['
    case 'Word':
      return TILDE_THAT_FISH_KEEPS.test(node.text) || (!node.parts && FISH_ESCAPE.test(node.text))
    case 'Literal':
      return isQuoted ? node.text.includes('\\`') : FISH_ESCAPE.test(node.text)
    case 'Assignment':
      return !!node.append || TILDE_THAT_FISH_KEEPS.test(node.text)
    case 'Pipeline':
      return node.commands.length > 1 && node.commands.some(changesShell)
    case 'Statement':
      if (!node.background) return false
      if (changesShell(node.command)) return true
      // fish puts only the last command of `a && b &` in the background, and takes `a&b` for one word.
      return node.command.type === 'AndOr' || /\S&[^\s&>]/.test(text.slice(node.pos, node.end + 2))
    case 'Command':
      if (hasDifferingPrefix(node, text) || mayChangeFolder(node)) return true
      // fish's `command -v` finds only programs, and no builtin or function.
      if (node.name?.value === 'command' && node.args[0]?.text.startsWith('-')) return true
      return node.args.some((arg) => {
        const word = arg.type === 'Word' ? arg.value : arg.text
        return DIFFERING_ARGUMENTS.get(node.name?.value ?? '')?.test(word)
      })
    default:
      return false
  }
}

/** The arguments such as `$pid` in `wait $pid`, or `$SHELL` in `exec $SHELL`, which need no splitting into words. */
function harmlessExpansions({ name, args }: SimpleCommand): SyntaxNode[] {
  const program = name?.value ?? ''
  if (program !== 'exec' && !TAKES_NUMBERS.test(program)) return []
  return (program === 'exec' ? args.slice(0, 1) : args).filter(({ text }) => {
    const variable = text.slice('$'.length)
    return LONE_EXPANSION.test(text) && !RESERVED_BY_FISH.test(variable) && !SET_ONLY_BY_BASH.test(variable)
  })
}

/** Whether this is a `trap` whose code fish would not run as bash does. */
function hasTrapForBash({ name, args }: SimpleCommand, isPosixOnly: (script: ShellScript) => boolean): boolean {
  const code = args.find(({ text }) => text !== '--')
  if (name?.value !== 'trap' || code?.type !== 'Word') return false
  const script = parseShell(code.value)
  return isPosixOnly(script) || differsInFish(code.value, script, isPosixOnly)
}

/** Whether a fish must hand this command to bash, even if it could read it. `isPosixOnly` judges the code of a trap. */
export function differsInFish(
  text: string,
  script: ShellScript,
  isPosixOnly: (script: ShellScript) => boolean,
): boolean {
  if (!hasOnlyPlainSyntax(text)) return true

  let actsOnOwnShell = false
  let setsTrap = false
  let hasFallback = false
  walk(script, (node) => {
    if (node.type === 'AndOr' && node.operators.includes('||')) hasFallback = true
    if (node.type === 'Command' && node.name?.value === 'trap') setsTrap = true
    if (node.type === 'Command' && ACTS_ON_OWN_SHELL.test(node.name?.value ?? '')) actsOnOwnShell = true
  })
  // fish skips the fallback of a command that it cannot find. A login, or a command for fish itself, stays there anyway.
  if (hasFallback && !actsOnOwnShell && !setsTrap && !shellOpeningIn(text)) return true

  const quotedNodes = new Set<SyntaxNode>()
  const harmlessNodes = new Set<SyntaxNode>()
  let hasDifference = false
  walk(script, (node) => {
    if (harmlessNodes.has(node)) return false
    if (node.type === 'DoubleQuoted') for (const part of node.parts) quotedNodes.add(part)
    if (node.type === 'Command') {
      if (actsOnOwnShell) for (const arg of harmlessExpansions(node)) harmlessNodes.add(arg)
      hasDifference ||= hasTrapForBash(node, isPosixOnly)
    }
    hasDifference ||= readsDifferently(node, text, quotedNodes.has(node)) || RESERVED_BY_FISH.test(variableNameOf(node))
    return true
  })
  return hasDifference
}

function exportedNames({ name, args }: SimpleCommand): string[] {
  const words = args.map(({ text }) => text)
  const declaresExport = /^(declare|typeset)$/.test(name?.value ?? '') && words.some((word) => /^-\w*x/.test(word))
  if (name?.value !== 'export' && !declaresExport) return []
  return words.map((word) => /^["']?(\w*)/.exec(word)![1]!)
}

/** Finds a variable that the command exports, but that fish could not pass on to the programs that it starts. */
export function findReservedExport(script: ShellScript): string | undefined {
  let found: string | undefined
  walk(script, (node) => {
    if (node.type === 'Command') found ??= exportedNames(node).find((name) => RESERVED_BY_FISH.test(name))
  })
  return found
}
