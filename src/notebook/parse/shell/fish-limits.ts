/**
 * Finds the commands that a fish pane can neither run itself nor hand to bash, because their effect on the shell would
 * be lost. `defaults/shell/fish/wtx_bash.fish` notices such an effect of a function or a sourced file afterwards.
 */
import type { NotebookCommand } from '../model.ts'
import { walk, wordsOf, type ShellScript } from './syntax.ts'

/** These set up bash's own line editor, history or builtins. */
const SETS_UP_BASH = /^(bind|complete|compopt|enable|fc|suspend)$/
const ACTS_ON_JOBS = /^(wait|jobs|fg|bg|disown)$/
/** A fish function cannot stand for an alias with one of these names. */
const ALIAS_THAT_FISH_IGNORES = /^(cd|export|umask|trap|test|time|set|read|string|status|exec|eval|command|builtin)=/
/** After an alias such as `run='env '`, bash expands the next word too if that is an alias. A fish function cannot. */
const ALIAS_ENDING_IN_BLANK = /=.*[ \t]['"]*$/s
const BASH_ONLY_CONDITION = /^(ERR|DEBUG|RETURN)$/i
const EXIT_CONDITION = /^(EXIT|0)$/i
/** Matches a command that takes back its own trap or redirection, as `trap - INT` or `exec 3>&-` does. */
const UNDOES_TRAP = /\btrap +- /
const CLOSES_DESCRIPTOR = /[<>]&-/
/** `SECONDS` counts from the start of each new bash, and a seed for `RANDOM` would last for one command. */
const READS_SECONDS = /\$\{?SECONDS\b|\(\([^)]*\bSECONDS\b/
const STARTS_CLOCK = /\bSECONDS=/
const READS_RANDOM = /\$\{?RANDOM\b|\(\([^)]*\bRANDOM\b/
const PROCESS_ID = /^\$(\$|\{?BASHPID\}?)$/

interface CommandContext {
  readonly text: string
  readonly needsBash: boolean
  readonly startsJob: boolean
}

/** Names what fish could not keep of one simple command. */
function lostEffectOf(
  [program = '', ...args]: string[],
  { text, needsBash, startsJob }: CommandContext,
): string | undefined {
  const hasFlag = (flag: RegExp): boolean => args.some((arg) => flag.test(arg))
  const operands = args.filter((arg) => !arg.startsWith('-'))
  if (SETS_UP_BASH.test(program)) return program
  // A separate bash knows only the jobs that it has started.
  if (ACTS_ON_JOBS.test(program)) return needsBash && !startsJob ? `${program} in a command for bash` : undefined
  switch (program) {
    case 'trap': {
      const conditions = operands.slice(1)
      const isLost = (condition: string): boolean =>
        BASH_ONLY_CONDITION.test(condition) || (needsBash && !EXIT_CONDITION.test(condition))
      const lost = UNDOES_TRAP.test(text) ? undefined : conditions.find(isLost)
      return lost && `a trap on ${lost}`
    }
    case 'exec':
      if (args.length === 0) return CLOSES_DESCRIPTOR.test(text) && needsBash ? undefined : 'exec with a redirection'
      return needsBash ? 'exec in a command for bash' : undefined
    case 'ulimit':
      return needsBash && operands.length > 0 ? 'ulimit in a command for bash' : undefined
    case 'alias':
      if (hasFlag(ALIAS_ENDING_IN_BLANK)) return 'an alias that ends in a space'
      return hasFlag(ALIAS_THAT_FISH_IGNORES) ? 'an alias for a builtin' : undefined
    case 'history':
      return hasFlag(/^-/) ? 'history with an option' : undefined
    case 'hash':
      return hasFlag(/^-\w*p/) ? 'hash -p' : undefined
    case 'export':
      return hasFlag(/^-\w*n/) ? 'export -n' : undefined
    case 'declare':
    case 'typeset':
      if (hasFlag(/^-\w*n/)) return `${program} -n`
      return hasFlag(/^\+\w*x/) ? `${program} +x` : undefined
    default:
      return undefined
  }
}

type FishLimits = Pick<NotebookCommand, 'lostInFish' | 'readsProcessId' | 'setsOptions' | 'dependsOnOptions'>

/** `needsBash` says that fish would hand the command to bash. */
export function findFishLimits(text: string, script: ShellScript, needsBash: boolean): FishLimits {
  let startsJob = false
  let readsProcessId = false
  let hasOptionSyntax = false
  let mustStayInFish = false
  walk(script, (node) => {
    if (node.type === 'Statement' && node.background) startsJob = true
    if (node.type === 'SimpleExpansion' || node.type === 'ParameterExpansion')
      readsProcessId ||= PROCESS_ID.test(node.text)
    // `pipefail`, `nounset` and `noclobber` change the meaning of these.
    if (node.type === 'Pipeline' || node.type === 'SimpleExpansion' || node.type === 'Redirect') hasOptionSyntax = true
    if (node.type === 'Command') mustStayInFish ||= /^(exit|logout)$/.test(wordsOf(node)[0]!)
  })

  let lostInFish = READS_SECONDS.test(text) && needsBash && !STARTS_CLOCK.test(text) ? '$SECONDS' : undefined
  let setsOptions = false
  walk(script, (node) => {
    if (node.type === 'Assignment' && node.name === 'RANDOM' && !READS_RANDOM.test(text))
      lostInFish ??= 'a seed for RANDOM'
    if (node.type === 'Command') {
      const words = wordsOf(node)
      lostInFish ??= lostEffectOf(words, { text, needsBash, startsJob })
      mustStayInFish ||= lostEffectOf(words, { text, needsBash: true, startsJob }) !== undefined
      setsOptions ||=
        words[0] === 'set' && words.some((word) => /^(-\w*[uC]\w*|pipefail|nounset|noclobber)$/.test(word))
    }
    // A function's body does not run now, and a subshell keeps its effects to itself.
    return node.type !== 'Function' && node.type !== 'Subshell' && node.type !== 'CommandExpansion'
  })
  return { lostInFish, readsProcessId, setsOptions, dependsOnOptions: hasOptionSyntax && !mustStayInFish }
}
