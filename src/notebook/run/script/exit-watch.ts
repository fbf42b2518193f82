/**
 * Shell code that saves the exit code of a command which ends its shell, as one that fails under `set -e` does. The
 * shell's own exit code will not do, because the user's EXIT trap can replace it, even with 0.
 */
import { quoteWord } from '../../../base/shell-words.ts'

export interface ExitWatch {
  /** Shell code that runs once, before the first command. */
  readonly setUp: readonly string[]
  /** Returns shell code to run before this command, or an empty text. It must be called for each command in turn. */
  before(command: string): string
}

/**
 * This goes in front of the user's EXIT trap. It leaves `$?` as it was, prints no trace, and is safe under `set -e`. It
 * has no quotes, which could confuse a script that reads its trap back from `trap -p`.
 */
const TRAP_PREFIX = '{ __wtx_exiting; } 2>/dev/null && { :; } 2>/dev/null; '

/** `__wtx_status` is empty while a command runs. A subshell can have an EXIT trap too, and its end does not count. */
function defineExiting(reportExit: string): string {
  const isMainShell = `[ "$(exec /bin/sh -c 'echo $PPID')" = "$$" ]`
  const hasFailed = '[ "$__wtx_code" != 0 ] && [ -z "${__wtx_status-}" ]'
  // A trap that was built from an earlier one has a second call in its middle, where `$?` is the trap's own.
  const isFirstCall = '[ -z "${__wtx_is_exiting-}" ]'
  return [
    '__wtx_exiting() { __wtx_code=$?',
    `if ${isFirstCall} && ${hasFailed} && ${isMainShell}; then ${reportExit}; fi`,
    '__wtx_is_exiting=1',
    'return "$__wtx_code"; }',
  ].join('; ')
}

/** Puts the prefix before bash's present EXIT trap, which `trap -p` prints as `trap -- ACTION EXIT`. */
const BASH_PREFIX_TRAP = [
  // A subshell lists its parent's trap, which must not be set there.
  '__wtx_prefix_trap() { [[ $BASH_SUBSHELL == 0 ]] || builtin return 0',
  // The redirections keep what a DEBUG trap prints from being evaluated.
  'builtin eval "builtin set -- $({ builtin trap -p EXIT >&50; } 50>&1 >/dev/null)"',
  'case ${3-} in ""|"{ __wtx_exiting"*) ;; *) builtin trap -- ' + quoteWord(TRAP_PREFIX) + '"$3" EXIT;; esac; }',
].join('; ')
/** This catches a trap that is set by the very command that fails. Descriptor 50 carries errors past the hidden trace. */
const BASH_TRAP_FUNCTION = 'trap() { { builtin trap "$@" 2>&50 && __wtx_prefix_trap; } 50>&2 2>/dev/null; }'
const RUNS_UNSEEN_CODE = /\b(source|eval)\b|(^|[\s;&|({])\.\s/
/** bash keeps these traps apart for each function, so a function cannot stand in for `trap` where they may be used. */
const SCOPED_TRAP = /\b(ERR|DEBUG|RETURN)\b/i

function watchBash(reportExit: string): ExitWatch {
  let mayHaveTrap = false
  let mayHaveScopedTrap = false
  return {
    setUp: [defineExiting(reportExit), BASH_PREFIX_TRAP],
    before(command) {
      const runsUnseenCode = RUNS_UNSEEN_CODE.test(command)
      mayHaveTrap ||= runsUnseenCode || /\btrap\b/.test(command)
      mayHaveScopedTrap ||= runsUnseenCode || (/\btrap\b/.test(command) && SCOPED_TRAP.test(command))
      if (!mayHaveTrap) return ''
      // In its POSIX mode, bash refuses a function that has the name of a special builtin.
      // Under `set -a` the function would be exported.
      const define = `builtin shopt -qo posix || { builtin eval ${quoteWord(BASH_TRAP_FUNCTION)}; builtin export -nf trap; }`
      return `__wtx_prefix_trap; ${mayHaveScopedTrap ? 'builtin unset -f trap' : define}`
    },
  }
}

/** dash cannot print its traps into a variable, so an alias of `trap` adds the prefix as the trap is set. */
const SH_TRAP_FUNCTION = [
  '__wtx_trap() { \\trap "$@" || return',
  '{ [ "${1-}" != -- ] || shift',
  'case $#:${1-} in [01]:*|*:|*:-*|*:[0-9]|*:[0-9][0-9]|*:"{ __wtx_exiting"*) return 0;; esac',
  '__wtx_action=$1; shift',
  `case " $* " in *" "[Ee][Xx][Ii][Tt]" "*|*" 0 "*) \\trap ${quoteWord(TRAP_PREFIX)}"$__wtx_action" EXIT;; esac`,
  '} 2>/dev/null; }',
].join('; ')

/** zsh runs its `zshexit` hooks after the EXIT trap, so one of them can put the failed command's code back. */
const ZSH_SET_UP = [
  `trap '{ __wtx_code=$?; if [[ -o errexit && -z $__wtx_status ]]; then __wtx_fatal=$__wtx_code; fi; } 2>/dev/null' ZERR`,
  '__wtx_exiting() { if (( ! ZSH_SUBSHELL && ${__wtx_fatal:-0} )); then builtin exit $__wtx_fatal; fi; } 2>/dev/null',
  'zshexit_functions+=(__wtx_exiting)',
]

/** `reportExit` is shell code that tells wtx of the exit code in `$__wtx_code`. */
export function exitWatchFor(shellName: string, reportExit: string): ExitWatch {
  if (shellName === 'bash') return watchBash(reportExit)
  const before = (): string => ''
  if (shellName === 'zsh') return { setUp: ZSH_SET_UP, before }
  // In ksh a function can have an EXIT trap of its own, which wtx could not tell from the shell's.
  if (shellName.endsWith('ksh')) return { setUp: [], before }
  return { setUp: [defineExiting(reportExit), SH_TRAP_FUNCTION, 'alias trap=__wtx_trap'], before }
}
