/** Prepares a new shell to go on with a run, when a step such as `npm start` keeps the old shell busy. */
import { readFileSync } from 'node:fs'
import { quoteWord } from '../../../base/shell-words.ts'
import { argumentsOf, workingDirectoryOf } from '../../../terminal/processes.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import type { Step } from '../step.ts'
import { parseVariables, type Variables } from './pane-request.ts'

/**
 * This variable holds code that exports the old shell's variables a second time, in case the new shell's start-up files
 * have changed them.
 */
const CARRIED_VARIABLE = 'WTX_CARRIED'
const VALID_NAME = /^[A-Za-z_]\w*$/
/** The variables that are not carried over, because they describe one pane or one shell, or are read-only. */
const OWN_TO_EACH_SHELL =
  /^(WTX?_\w*|_|SHLVL|PWD|OLDPWD|COLUMNS|LINES|SHELLOPTS|BASHOPTS|E?UID|PS\d|PROMPT\w*|GPG_TTY|TTY)$/

/**
 * Finds the variables that a busy shell has exported, by reading the environment of the program that it is running.
 * Returns nothing on a system without /proc, or if that program has written over its environment.
 */
export function variablesOfRunningProgram(terminal: Terminal): Variables | undefined {
  const pid = terminal.foreground()?.pid
  if (pid === undefined) return undefined
  // For the shell and its subshells, the system only knows the variables that the shell itself was started with.
  if (argumentsOf(pid)?.join() === argumentsOf(terminal.pid!)?.join()) return undefined
  try {
    const variables = parseVariables(readFileSync(`/proc/${pid}/environ`))
    // An environment with no PATH is taken to have been written over, as by a program that sets its own title.
    return variables.PATH === undefined ? undefined : variables
  } catch {
    return undefined
  }
}

export interface NextShell {
  readonly cwd: string
  /** What to add to the new shell's environment. */
  readonly env: Variables
  /** The step to send before the others. */
  readonly firstStep: Step
}

/** Plans a shell that has the busy shell's directory and `variables`. `terminal` is the busy shell's. */
export function planNextShell(terminal: Terminal, nextStep: Step, variables: Variables): NextShell {
  const cwd = workingDirectoryOf(terminal.pid!) ?? terminal.cwd
  const carried = Object.entries(variables).filter(([name]) => VALID_NAME.test(name) && !OWN_TO_EACH_SHELL.test(name))
  const exports = carried.map(([name, value]) => `export ${name}=${quoteWord(value)}`)
  const forget = terminal.integration === 'fish' ? `set -e ${CARRIED_VARIABLE}` : `unset ${CARRIED_VARIABLE}`
  const { command, block } = nextStep
  return {
    cwd,
    env: { ...Object.fromEntries(carried), [CARRIED_VARIABLE]: [...exports, forget].join('; ') },
    firstStep: { command, block, directory: cwd, text: `eval "$${CARRIED_VARIABLE}" && cd ${quoteWord(cwd)}` },
  }
}
