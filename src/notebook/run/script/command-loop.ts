/**
 * The program that the shell of `wtx run` is started with. It reads one command a line from a side descriptor, runs it,
 * and writes its exit code back there. So the commands keep the caller's own input and output.
 */
import { quoteWord } from '../../../base/shell-words.ts'

/** A descriptor that scripts are unlikely to use, and that every shell can name. */
export const SIDE_DESCRIPTOR = 9

export interface CommandLoop {
  /** The argument of the shell's `-c`. */
  readonly script: string
  /** Returns the line to write to the side descriptor for a command. */
  encode(command: string): string
}

/** The name of the array that holds the last pipeline's exit codes, in the shells that have one. */
const PIPE_STATUS = new Map([
  ['bash', 'PIPESTATUS'],
  ['zsh', 'pipestatus'],
])

/** Braces with this redirection keep wtx's own commands out of the trace of `set -x`. */
const quietly = (commands: string): string => `{ ${commands}; } 2>/dev/null`

function posixLoop(shellName: string): CommandLoop {
  // A command may define a function called `read` or `echo`. In zsh, `command` does not find builtins.
  const builtin = shellName === 'zsh' ? 'builtin' : 'command'
  const pipeStatus = PIPE_STATUS.get(shellName)

  // `__wtx_keep STATUS LAST_ARGUMENT PIPE_STATUS...` runs right after each command. It notes what the next one may want
  // to see, and `__wtx_replay` is then a pipeline that ends with the same codes.
  const defineKeep = [
    '__wtx_keep() { __wtx_status=$1 __wtx_last=$2 __wtx_replay=',
    'if [ "$#" -gt 3 ]; then shift 2',
    'for __wtx_code; do __wtx_replay="${__wtx_replay:+$__wtx_replay|}(exit $__wtx_code)"; done',
    '__wtx_replay="$__wtx_replay;"; fi; }',
  ].join('; ')
  const callKeep = `__wtx_keep "$?" "\${_-}"${pipeStatus ? ` "\${${pipeStatus}[@]}"` : ''}`
  // In zsh, braces empty `$_`.
  const keep = shellName === 'zsh' ? `${callKeep} 2>/dev/null` : quietly(callKeep)
  // This stands inside single quotes, which it leaves for the two variables that hold code.
  const restore = `{ \\unset __wtx_line __wtx_command; '"$__wtx_trace"' \\: "$__wtx_last"; '"$__wtx_replay"' } 2>/dev/null`
  // `set -x` is off between two commands, so that it does not trace the loop.
  const pauseTrace = 'case $- in *x*) set +x; __wtx_trace="set -x;";; *) __wtx_trace=;; esac'

  const readCommand = `IFS= ${builtin} read -r __wtx_line <&${SIDE_DESCRIPTOR} && eval "__wtx_command=$__wtx_line"`
  const report = `__wtx_status=\${__wtx_status:-$?}; ${pauseTrace}; ${builtin} echo "$__wtx_status" >&${SIDE_DESCRIPTOR}`
  // The whole loop is one line, so that `$LINENO` counts from the command's start.
  const script = [
    ...(shellName === 'bash' ? ['shopt -s expand_aliases'] : []),
    `__wtx_nl='\n'; __wtx_last=; __wtx_replay=; __wtx_trace=`,
    defineKeep,
    `while ${quietly(`${readCommand} && __wtx_status=`)}`,
    // The inner loop runs once. It is there to take a stray `break` or `continue`.
    `do for __wtx_once in 1; do eval "$__wtx_command" ${SIDE_DESCRIPTOR}<&-; done`,
    `${quietly(report)}; done`,
  ].join('; ')

  const quoteLines = (text: string): string => text.split('\n').map(quoteWord).join('"$__wtx_nl"')
  return {
    script,
    // The braces make an unfinished command, such as `make &&`, a syntax error. Without them it would run on into `keep`.
    encode: (command) => `'{ ${restore}; '${quoteLines(`${command}\n\n}; ${keep}`)}\n`,
  }
}

/** fish cannot redirect from a descriptor that it was given, so `sh` does that for it. */
const FISH_LOOP: CommandLoop = {
  script: [
    `while set __wtx_line (command sh -c 'read -r line <&${SIDE_DESCRIPTOR} && echo "$line"')`,
    'eval (string unescape --style=url -- $__wtx_line | string collect)',
    `command sh -c "echo $status >&${SIDE_DESCRIPTOR}"`,
    'end',
  ].join('; '),
  encode: (command) => `${Buffer.from(command).toString('hex').toUpperCase().replace(/../g, '%$&')}\n`,
}

export function commandLoopFor(shellName: string): CommandLoop {
  return shellName === 'fish' ? FISH_LOOP : posixLoop(shellName)
}
