/**
 * The program that the shell of `wtx run` is started with. It reads one command a line from a side descriptor, runs it,
 * and writes its exit code back there. So the commands keep the caller's own input and output. A shell on another host
 * runs the same loop over another channel.
 */
import { quoteWord } from '../../../base/shell-words.ts'
import { secretAssignments } from '../../secrets/assignments.ts'
import type { CommandSecrets } from '../../secrets/conceal.ts'
import { exitWatchFor } from './exit-watch.ts'

/**
 * bash can name any descriptor, so its loop moves the side descriptor up here, which leaves 3 to 9 to the commands and
 * to the files that they source.
 */
const BASH_SIDE_DESCRIPTOR = 52
/**
 * bash holds `/dev/null` open here. While a redirection lasts, bash keeps the old file on a free descriptor: from 10 up
 * after `<&-` or `</dev/null`, where `exec 10>lock` would replace it, but above this one after a copy of this one.
 */
const BASH_NULL_DESCRIPTOR = 51

/** The side descriptor as a loop's code names it. It is a pipe beside the standard three: see side-descriptor.ts. */
interface SideDescriptor {
  readonly number: number
  /** A redirection that keeps a command from the side descriptor. */
  readonly hide: string
  /** A redirection that gives a command no input. */
  readonly noInput: string
}

/** Where a shell that was given the side descriptor under this number has it once its loop has started. */
export function sideDescriptorIn(shellName: string, given: number): SideDescriptor {
  if (shellName !== 'bash') return { number: given, hide: `${given}<&-`, noInput: '</dev/null' }
  const noInput = `<&${BASH_NULL_DESCRIPTOR}`
  return { number: BASH_SIDE_DESCRIPTOR, hide: `${BASH_SIDE_DESCRIPTOR}${noInput}`, noInput }
}

export interface CommandLoop {
  /** The argument of the shell's `-c`. */
  readonly script: string
  /** Returns the line to write to the side descriptor for a command. It sets the command's secrets first. */
  encode(command: string, secrets?: CommandSecrets): string
  /** Whether an EXIT trap may hide from wtx that the latest command has failed and ended the shell. */
  mayMissFailure(): boolean
}

/**
 * How a loop takes its commands and reports their ends. `builtin` is the word to put before `read` or `echo`, so that
 * the shell's own command runs even if the user has defined a function of that name.
 */
interface LoopCode {
  /** Shell code that reads the next line into `__wtx_line`. */
  readLine(builtin: string): string
  /** Shell code that evaluates `$__wtx_command`, in such a way that the command cannot read or write the channel. */
  readonly evaluate: string
  /** Shell code that reports `$__wtx_status`. */
  report(builtin: string): string
  /** Shell code that prints, for wtx, that a command is ending the shell with the exit code `$__wtx_code`. */
  printExit(builtin: string): string
  /** The whole loop for fish, which runs `FISH_EVALUATE` for each `$__wtx_line`. */
  readonly fishScript: string
}

export type LoopChannel = (side: SideDescriptor) => LoopCode

/** fish code that decodes the line which `encodeForFish` made, and runs it. */
export const FISH_EVALUATE = 'eval (string unescape --style=url -- $__wtx_line | string collect)'

/** This starts the line on the side descriptor that has the exit code of a command which is ending the shell. */
export const EXITING_PREFIX = 'exiting '

const SIDE_CHANNEL: LoopChannel = ({ number, hide }) => ({
  readLine: (builtin) => `IFS= ${builtin} read -r __wtx_line <&${number}`,
  evaluate: `eval "$__wtx_command" ${hide}`,
  report: (builtin) => `${builtin} echo "$__wtx_status" >&${number}`,
  printExit: (builtin) => `${builtin} echo "${EXITING_PREFIX}$__wtx_code"`,
  // fish cannot redirect from a descriptor that it was given, so `sh` does that for it.
  fishScript: [
    `while set __wtx_line (command sh -c 'read -r line <&${number} && echo "$line"')`,
    FISH_EVALUATE,
    `command sh -c "echo $status >&${number}"`,
    'end',
  ].join('; '),
})

/** The name of the array that holds the last pipeline's exit codes, in the shells that have one. */
const PIPE_STATUS = new Map([
  ['bash', 'PIPESTATUS'],
  ['zsh', 'pipestatus'],
])

/** Braces with this redirection keep wtx's own commands out of the trace of `set -x`. */
const quietly = (commands: string): string => `{ ${commands}; } 2>/dev/null`

/**
 * Matches a command that cannot be a syntax error, and so needs no check: plain words that do not start with a keyword,
 * such as `ls -l /tmp`.
 */
const PLAIN_COMMAND =
  /^(?!\s*(if|then|else|elif|fi|for|in|while|until|do|done|case|esac|select|function|coproc|time)\b)[\w ./:@%,+=-]*$/

/**
 * Shell code that runs the syntax check in `__wtx_check`. If the check fails, it replaces the command, so that the step
 * prints the syntax error and fails.
 */
const USE_FAILED_CHECK = '\\eval "$__wtx_check" || __wtx_command=$__wtx_check; \\unset __wtx_check'

/** `set -a` is off between two commands, so that it does not export the loop's variables. */
const PAUSE_EXPORT = 'case $- in *a*) \\set +a; __wtx_export="\\set -a;";; esac'
/** `__wtx_settle STATUS` stands in for `__wtx_keep` after a command that was cut short, as by `break`. */
const DEFINE_SETTLE = `__wtx_settle() { ${PAUSE_EXPORT}; __wtx_status=\${__wtx_status:-$1}; }`

/** The loop for every shell but fish. A backslash before a command's name, as in `\eval`, bypasses any alias. */
function posixLoop(shellName: string, channel: LoopCode, descriptor: number): CommandLoop {
  // A command may define a function called `read` or `echo`. In zsh, `command` does not find builtins.
  const builtin = shellName === 'zsh' ? 'builtin' : 'command'
  const pipeStatus = PIPE_STATUS.get(shellName)

  // Each command must see the `$?`, `$_` and `PIPESTATUS` of the command before it, although the loop's own code runs
  // between them. So `__wtx_keep STATUS LAST_ARGUMENT PIPE_STATUS...` runs right after each command, and saves them.
  // After a pipeline, it sets `__wtx_replay` to one that ends with the same codes, such as `(exit 1)|(exit 0);`.
  const defineKeep = [
    `__wtx_keep() { ${PAUSE_EXPORT}`,
    '__wtx_status=$1 __wtx_last=$2 __wtx_replay=',
    'if [ "$#" -gt 3 ]; then shift 2',
    'for __wtx_code; do __wtx_replay="${__wtx_replay:+$__wtx_replay|}(exit $__wtx_code)"; done',
    '__wtx_replay="$__wtx_replay;"; fi; }',
  ].join('; ')
  const keptValues = `"$?" "\${_-}"${pipeStatus ? ` "\${${pipeStatus}[@]}"` : ''}`
  // In zsh, braces empty `$_`, and a plain call is traced in spite of its redirection. An anonymous function is not.
  const keep =
    shellName === 'zsh'
      ? `function { __wtx_keep "$@"; } ${keptValues} 2>/dev/null`
      : quietly(`__wtx_keep ${keptValues}`)
  // This code runs just before each command, and brings back `set -ax` and what `__wtx_keep` saved. `encode` puts it
  // inside single quotes, which it closes and reopens around the variables that hold code.
  const restore = `{ \\unset __wtx_line __wtx_command __wtx_export; '"\${__wtx_export-}$__wtx_trace"' \\: "$__wtx_last"; '"$__wtx_replay"' } 2>/dev/null`
  // `set -x` is off between two commands, so that it does not trace the loop.
  const pauseTrace = 'case $- in *x*) set +x; __wtx_trace="set -x;";; *) __wtx_trace=;; esac'

  // After an `exit` in a function, bash still has the side descriptor hidden, on one of the next two numbers.
  const exitDescriptors = shellName === 'bash' ? [0, 1, 2].map((offset) => BASH_SIDE_DESCRIPTOR + offset) : [descriptor]
  const reportExit = exitDescriptors.map((each) => `${channel.printExit(builtin)} >&${each}`).join(' || ')
  const exitWatch = exitWatchFor(shellName, reportExit)

  const readCommand = `${channel.readLine(builtin)} && eval "__wtx_command=$__wtx_line"`
  // zsh may undo a function's options when it returns, so `set -a` is paused here too.
  const report = `__wtx_settle "$?"; ${PAUSE_EXPORT}; ${pauseTrace}; ${channel.report(builtin)}`
  const moveSide = `exec ${BASH_NULL_DESCRIPTOR}</dev/null ${BASH_SIDE_DESCRIPTOR}>&${descriptor} ${descriptor}>&-`
  // The whole loop is one line, so that `$LINENO` counts from the command's start.
  const script = [
    // The shell may have been started with `-a` or `-x`.
    quietly(`${PAUSE_EXPORT}; ${pauseTrace}`),
    // With `-a`, bash has exported the text of this loop.
    ...(shellName === 'bash' ? ['export -n BASH_EXECUTION_STRING', 'shopt -s expand_aliases', moveSide] : []),
    `__wtx_nl='\n'; __wtx_last=; __wtx_replay=; __wtx_status=0`,
    defineKeep,
    DEFINE_SETTLE,
    ...exitWatch.setUp,
    `while ${quietly(`${readCommand} && __wtx_status=`)}`,
    // The inner loop runs once. A `break` or `continue` in the user's command then ends that loop, and not wtx's.
    `do for __wtx_once in 1; do ${channel.evaluate}; done`,
    `${quietly(report)}; done`,
    '\\eval "${__wtx_export-}"',
    // An EXIT trap then finds the last command's code in `$?`, as it does in a script.
    '\\exit "$__wtx_status"',
  ].join('; ')

  // A command must travel as one line, so each of its line ends is written as the variable `__wtx_nl`.
  const quoteLines = (text: string): string => text.split('\n').map(quoteWord).join('"$__wtx_nl"')
  // bash quotes the line of a syntax error, which would show the code around the command. So a subshell first reads the
  // command alone, and runs none of it.
  const checkSyntax = (command: string): string => {
    if (shellName !== 'bash' || PLAIN_COMMAND.test(command)) return ''
    const check = `(\\eval ${quoteWord(`\\set -n\n${command}`)})`
    return `; __wtx_check=${quoteLines(check)}; ${USE_FAILED_CHECK}`
  }
  return {
    script,
    mayMissFailure: exitWatch.mayMissFailure,
    // The command goes inside braces, which make an unfinished one, such as `make &&`, a syntax error. Without them,
    // the call of `__wtx_keep` would be taken for its second half.
    encode(command, secrets) {
      const assignments = secrets ? quoteWord(secretAssignments(secrets, shellName)) : ''
      const wrapped = `${assignments}'{ ${restore}; '${quoteLines(`${command}\n\n}; ${keep}`)}`
      const watchExit = exitWatch.before(command)
      return `${wrapped}${watchExit && `; ${watchExit}`}${checkSyntax(command)}\n`
    },
  }
}

/** Writes every byte as `%XX`, so that the command fits on one line. `FISH_EVALUATE` decodes it. */
function encodeForFish(command: string, secrets?: CommandSecrets): string {
  const code = secretAssignments(secrets, 'fish') + command
  return `${Buffer.from(code).toString('hex').toUpperCase().replace(/../g, '%$&')}\n`
}

/** `descriptor` is the number under which the shell is given the side descriptor. */
export function commandLoopFor(shellName: string, descriptor: number, channel = SIDE_CHANNEL): CommandLoop {
  const code = channel(sideDescriptorIn(shellName, descriptor))
  return shellName === 'fish'
    ? { script: code.fishScript, encode: encodeForFish, mayMissFailure: () => false }
    : posixLoop(shellName, code, descriptor)
}
