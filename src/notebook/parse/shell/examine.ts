/** What a runner must know about a shell command before it sends it. */
import type { SyntaxNode } from 'unbash'
import type { NotebookCommand } from '../model.ts'
import { BUILTINS } from './builtins.ts'
import { differsInFish, findReservedExport } from './fish-differences.ts'
import { findFishLimits } from './fish-limits.ts'
import { findPlaceholders } from './placeholders.ts'
import { parseShell, walk, wordsOf, type ShellScript, type SimpleCommand } from './syntax.ts'
import { findVariableUse } from './variables.ts'

export type CommandFacts = Pick<
  NotebookCommand,
  | 'placeholders'
  | 'endsShell'
  | 'posixOnly'
  | 'differsInFish'
  | 'reservedExport'
  | 'lostInFish'
  | 'readsProcessId'
  | 'setsOptions'
  | 'dependsOnOptions'
  | 'sharesState'
  | 'needsLastJob'
  | 'variables'
>

/** What in a command would end the shell: `exit`, `logout`, `exec` or `set -e`. */
function howItEndsShell(command: SimpleCommand): string | undefined {
  const [program = '', ...args] = wordsOf(command)
  if (!BUILTINS.get(program)?.canEndShell) return undefined
  // Without a program, `exec` only applies its redirections, and the shell goes on.
  if (program === 'exec') return args.length > 0 ? program : undefined
  if (program !== 'set') return program
  const setsErrexit = (word: string, index: number): boolean =>
    /^-[a-z]*e/i.test(word) || (word === 'errexit' && /^-/.test(args[index - 1] ?? ''))
  return args.some(setsErrexit) ? 'set -e' : undefined
}

/** The types of syntax node that fish always reads as a POSIX shell does. */
const SYNTAX_SHARED_WITH_FISH = new Set<string>([
  'Script',
  'Statement',
  'Pipeline',
  'AndOr',
  'Word',
  'Literal',
  'Redirect',
  'FileDescriptor',
  'DoubleQuoted',
])

function meansTheSameInFish(node: SyntaxNode): boolean {
  switch (node.type) {
    case 'Command':
      return node.name !== undefined && !BUILTINS.get(wordsOf(node)[0] ?? '')?.differsInFish
    case 'Assignment':
      // In `export A=$(…)` fish would divide the output at line ends, and drop the whole word if there is none.
      return !(node.value?.type === 'Word' && node.value.parts?.some(({ type }) => type === 'CommandExpansion'))
    case 'SimpleExpansion':
      // fish has `$NAME`, but not `$?`, `$1` or their like.
      return /^\$[A-Za-z_]/.test(node.text)
    case 'CommandExpansion':
      // fish has no backticks.
      return node.text.startsWith('$(')
    case 'SingleQuoted':
      // In fish, `\\` and `\'` are escapes even inside single quotes.
      return !/\\[\\']/.test(node.text)
    case 'BraceExpansion':
      // fish has `{a,b}`, but not `{1..3}`.
      return !node.text.includes('..')
    case 'Glob':
      return node.kind === 'star'
    default:
      return SYNTAX_SHARED_WITH_FISH.has(node.type)
  }
}

/**
 * Finds out whether a command has syntax or a builtin that fish does not share (`posixOnly`), and whether it reads the
 * `$!` of a job that an earlier command started (`needsLastJob`).
 */
function portabilityOf(script: ShellScript): Pick<CommandFacts, 'posixOnly' | 'needsLastJob'> {
  let posixOnly = false
  let startsJob = false
  let needsLastJob = false
  walk(script, (node) => {
    if (node.type === 'Statement' && node.background) startsJob = true
    if (node.type === 'SimpleExpansion' && node.text === '$!' && !startsJob) needsLastJob = true
    if (!meansTheSameInFish(node)) posixOnly = true
  })
  return { posixOnly, needsLastJob }
}

/** The nodes whose children cannot change the shell, because they do not run now, or run in a shell of their own. */
const LEAVES_SHELL_ALONE = new Set<string>(['Command', 'Subshell', 'Function', 'Pipeline'])
/** The start of `${list[0]}`, `${#list[@]}` or `${!list[@]}`. */
const READS_ARRAY = /\$\{[#!]?\w+\[/

/**
 * Finds what in a command would end the shell (`endsShell`), and whether the command must run in the same shell as its
 * neighbours, as `cd` or an assignment must (`sharesState`).
 */
function effectsOnShell(text: string, script: ShellScript): Pick<CommandFacts, 'endsShell' | 'sharesState'> {
  let endsShell: string | undefined
  // An array is not passed on in the environment, so a separate shell would not see one that an earlier command set.
  let sharesState = READS_ARRAY.test(text)
  walk(script, (node) => {
    if (node.type === 'Function') sharesState = true
    if (node.type === 'Command') {
      endsShell ??= howItEndsShell(node)
      const onlyAssigns = node.name === undefined
      if (onlyAssigns || BUILTINS.get(wordsOf(node)[0] ?? '')?.changesState) sharesState = true
    }
    // Returning false keeps the walk out of the node's children.
    return !LEAVES_SHELL_ALONE.has(node.type)
  })
  return { endsShell, sharesState }
}

const HAS_SHELL_SYNTAX = /[^\w ./:@%,+-]/
/** Plain words that fish may still read in its own way. */
const MAY_DIFFER_IN_FISH = /^(echo|printf|test|type) (.* )?-|^command +-|%self|^ *(time +)?(\S*\/\S*|\.\.) *$/
const NO_NAMES: ReadonlySet<string> = new Set()

/** Finds the facts about a command. `knownNames` are the names of the placeholders in the rest of the file. */
export function examineCommand(text: string, knownNames = NO_NAMES): CommandFacts {
  // Most commands are plain words, which are not worth the parser's time.
  const isPlain = !HAS_SHELL_SYNTAX.test(text) && !MAY_DIFFER_IN_FISH.test(text)
  if (isPlain && !text.split(' ').some((word) => BUILTINS.has(word))) return {}
  const script = parseShell(text)
  const placeholders = findPlaceholders(text, script, knownNames)
  const portability = portabilityOf(script)
  const differs = differsInFish(text, script, (code) => !!portabilityOf(code).posixOnly)
  return {
    placeholders: placeholders.length > 0 ? placeholders : undefined,
    variables: findVariableUse(script),
    ...portability,
    // Unlike `posixOnly`, this is for what fish accepts but gives another meaning, such as an unquoted `$VAR`.
    differsInFish: differs,
    ...findFishLimits(text, script, differs || !!portability.posixOnly),
    // This is an exported variable whose name fish keeps for itself, such as `version`.
    reservedExport: findReservedExport(script),
    ...effectsOnShell(text, script),
  }
}
