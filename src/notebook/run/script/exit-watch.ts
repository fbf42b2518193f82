/**
 * Shell code that saves the exit code of a command which ends its shell, as one that fails under `set -e` does. The
 * shell's own exit code will not do, because the user's EXIT trap can replace it, even with 0.
 * A script must never see this code in its traps, so the watch ends for good before any command that may read them.
 */
import { quoteWord } from '../../../base/shell-words.ts'
import { mayReadTraps, maySetExitTrap, NAMES_TRAP, setsTrapThatSucceeds, STARTS_WITH_TRAP } from './trap-use.ts'

export interface ExitWatch {
  /** Shell code that runs once, before the first command. */
  readonly setUp: readonly string[]
  /** Returns shell code to run before this command, or an empty text. It must be called for each command in turn. */
  before(command: string): string
  /** Whether, after the commands so far, an EXIT trap may replace a failed command's code without wtx learning it. */
  mayMissFailure(): boolean
}

/** One shell's way to watch. */
interface ShellWatch extends ExitWatch {
  /** Returns shell code that leaves the traps as the user's commands set them. */
  remove(): string
}

/** This goes in front of the user's EXIT trap. It leaves `$?` as it was, prints no trace, and is safe under `set -e`. */
const TRAP_PREFIX = '{ __wtx_exiting; } 2>/dev/null && { :; } 2>/dev/null; '

/** `__wtx_status` is empty while a command runs. A subshell can have an EXIT trap too, and its end does not count. */
function defineExiting(reportExit: string): string {
  const isMainShell = `[ "$(exec /bin/sh -c 'echo $PPID')" = "$$" ]`
  const hasFailed = '[ "$__wtx_code" != 0 ] && [ -z "${__wtx_status-}" ]'
  return [
    '__wtx_exiting() { __wtx_code=$?',
    `if ${hasFailed} && ${isMainShell}; then ${reportExit}; fi`,
    // Under `set -a` the variable would reach the programs of the user's trap.
    'set -- "$__wtx_code"; unset __wtx_code; return "$1"; }',
  ].join('; ')
}

/**
 * Puts bash's present EXIT trap in `$3`, since `trap -p` prints it as `trap -- ACTION EXIT`. The redirections keep what
 * a DEBUG trap prints from being evaluated.
 */
const BASH_READ_TRAP = 'builtin eval "builtin set -- $({ builtin trap -p EXIT >&50; } 50>&1 >/dev/null)"'
const BASH_PREFIX_TRAP = [
  // A subshell lists its parent's trap, which must not be set there.
  '__wtx_prefix_trap() { [[ $BASH_SUBSHELL == 0 ]] || builtin return 0',
  BASH_READ_TRAP,
  'case ${3-} in ""|-|"{ __wtx_exiting"*) ;; *) builtin trap -- ' + quoteWord(TRAP_PREFIX) + '"$3" EXIT;; esac; }',
].join('; ')
const BASH_RESTORE_TRAP = [
  `__wtx_restore_trap() { ${BASH_READ_TRAP}`,
  `case \${3-} in ${quoteWord(TRAP_PREFIX)}*) builtin trap -- "\${3:${TRAP_PREFIX.length}}" EXIT;; esac; }`,
].join('; ')
/** This catches a trap that is set by the very command that fails. Descriptor 50 carries errors past the hidden trace. */
const BASH_TRAP_FUNCTION = 'trap() { { builtin trap "$@" 2>&50 && __wtx_prefix_trap; } 50>&2 2>/dev/null; }'
/** bash keeps these traps apart for each function, so a function cannot stand in for `trap` where they may be used. */
const SCOPED_TRAP = /\b(ERR|DEBUG|RETURN)\b/i

function watchBash(reportExit: string): ShellWatch {
  let mayHaveTrap = false
  let mayHaveScopedTrap = false
  let mayHaveNestedTrap = false
  return {
    setUp: [defineExiting(reportExit), BASH_PREFIX_TRAP, BASH_RESTORE_TRAP],
    remove: () => (mayHaveTrap ? '__wtx_restore_trap; builtin unset -f trap' : ''),
    // Without the function `trap`, a trap gets its prefix only after the command that set it.
    mayMissFailure: () => mayHaveScopedTrap && mayHaveNestedTrap,
    before(command) {
      const namesTrap = NAMES_TRAP.test(command)
      mayHaveTrap ||= namesTrap
      mayHaveScopedTrap ||= namesTrap && SCOPED_TRAP.test(command)
      mayHaveNestedTrap ||= maySetExitTrap(command) && !STARTS_WITH_TRAP.test(command)
      if (!mayHaveTrap) return ''
      // In its POSIX mode, bash refuses a function that has the name of a special builtin.
      // Under `set -a` the function would be exported.
      const define = `builtin shopt -qo posix || { builtin eval ${quoteWord(BASH_TRAP_FUNCTION)}; builtin export -nf trap; }`
      return `__wtx_prefix_trap; ${mayHaveScopedTrap ? 'builtin unset -f trap' : define}`
    },
  }
}

/**
 * dash cannot print its traps into a variable, so an alias of `trap` adds the prefix as the trap is set, and keeps the
 * user's own text in `__wtx_action`.
 */
const SH_TRAP_FUNCTION = [
  '__wtx_trap() { { case $- in *a*) set +a; __wtx_option=-a;; *) __wtx_option=+a;; esac',
  '__wtx_trap_code=0; } 2>/dev/null; \\trap "$@" || __wtx_trap_code=$?',
  '{ [ "${1-}" != -- ] || shift',
  'case $#:${1-} in [01]:*|*:|*:-|*:[0-9]|*:[0-9][0-9]) __wtx_new=;; *) __wtx_new=$1;; esac',
  'case $#:${1-} in [01]:*|*:[0-9]|*:[0-9][0-9]) ;; *) shift;; esac',
  'for __wtx_signal; do case $__wtx_signal in [Ee][Xx][Ii][Tt]|0) __wtx_action=$__wtx_new',
  `[ -z "$__wtx_action" ] || \\trap ${quoteWord(TRAP_PREFIX)}"$__wtx_action" EXIT;; ` +
    // `trap` stops at the first signal that it does not know.
    '*) [ "$__wtx_trap_code" = 0 ] || (\\trap - "$__wtx_signal") || break;; esac; done',
  'set "$__wtx_option"; return "$__wtx_trap_code"; } 2>/dev/null; }',
].join('; ')
/** The functions that were defined under the alias go on calling `__wtx_trap`. */
const SH_RESTORE_TRAP = [
  '[ -z "${__wtx_action-}" ] || \\trap -- "$__wtx_action" EXIT',
  '__wtx_trap() { \\trap "$@"; }',
  '\\unalias trap || \\:',
].join('; ')

function watchSh(reportExit: string): ShellWatch {
  return {
    setUp: [defineExiting(reportExit), SH_TRAP_FUNCTION, 'alias trap=__wtx_trap'],
    before: () => '',
    remove: () => SH_RESTORE_TRAP,
    mayMissFailure: () => false,
  }
}

/** zsh runs its `zshexit` hooks after the EXIT trap, so one of them can put the failed command's code back. */
const ZSH_SET_UP = [
  `trap '{ __wtx_code=$?; if [[ -o errexit && -z $__wtx_status ]]; then __wtx_fatal=$__wtx_code; builtin typeset -g +x __wtx_fatal; fi; builtin unset __wtx_code; } 2>/dev/null' ZERR`,
  '__wtx_exiting() { if (( ! ZSH_SUBSHELL && ${__wtx_fatal:-0} )); then builtin exit $__wtx_fatal; fi; } 2>/dev/null',
  'zshexit_functions+=(__wtx_exiting)',
]

const SETS_ZSH_ERROR_TRAP = /\btrap\b[^]*\bZ?ERR\b|\bTRAPZ?ERR\b/

function watchZsh(): ShellWatch {
  let mayHaveOwnErrorTrap = false
  let mayCallExit = false
  return {
    setUp: ZSH_SET_UP,
    before(command) {
      mayHaveOwnErrorTrap ||= SETS_ZSH_ERROR_TRAP.test(command)
      mayCallExit ||= /\bexit\b/.test(command) && !STARTS_WITH_TRAP.test(command)
      return ''
    },
    // An error trap of the user's has replaced wtx's, and must stay.
    remove: () => (mayHaveOwnErrorTrap ? '' : 'builtin trap - ZERR'),
    mayMissFailure: () => mayHaveOwnErrorTrap || mayCallExit,
  }
}

const NO_WATCH: ShellWatch = { setUp: [], before: () => '', remove: () => '', mayMissFailure: () => true }

function shellWatchFor(shellName: string, reportExit: string): ShellWatch {
  if (shellName === 'bash') return watchBash(reportExit)
  if (shellName === 'zsh') return watchZsh()
  // In ksh a function can have an EXIT trap of its own, which wtx could not tell from the shell's.
  return shellName.endsWith('ksh') ? NO_WATCH : watchSh(reportExit)
}

/** `reportExit` is shell code that tells wtx of the exit code in `$__wtx_code`. */
export function exitWatchFor(shellName: string, reportExit: string): ExitWatch {
  const watch = shellWatchFor(shellName, reportExit)
  let isRemoved = false
  // Scripts often end with an `exit 0` inside a function, so code 0 is doubted only under a trap that plainly gives it.
  let hasTrapThatSucceeds = false
  return {
    setUp: watch.setUp,
    before(command) {
      hasTrapThatSucceeds ||= setsTrapThatSucceeds(command)
      if (isRemoved) return ''
      isRemoved = mayReadTraps(command)
      return isRemoved ? watch.remove() : watch.before(command)
    },
    mayMissFailure: () => hasTrapThatSucceeds && (isRemoved || watch.mayMissFailure()),
  }
}
