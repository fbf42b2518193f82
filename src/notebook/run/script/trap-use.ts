/** Tells from a command's text what it may do with the shell's traps. In doubt, the answer is that it may. */

export const NAMES_TRAP = /\btrap\b/
export const STARTS_WITH_TRAP = /^\s*trap\s/

const RUNS_UNSEEN_CODE =
  /(?<![\w/.-])(source|eval)(?![\w/.-])|(^|[;&|({)!`\n'"]|\b(if|then|elif|else|do|while|until|command|builtin|time)\s|=\S*\s)\s*\\?\.\s/
/** Matches `trap` unless an action plainly follows: a word that is no option, variable, redirection or comment. */
const TRAP_WITHOUT_ACTION = /\btrap\b(?![ \t]+(--[ \t]+)?(-[ \t]|''|""|['"]\s*[^\s$`;)|&-]|[\w:/]+[^\w<>]))/
/** These forms go past the function or the alias that stands in for `trap`. */
const BYPASSES_STAND_IN = /\\trap\b|\b(command|builtin)\s+trap\b|\bunalias\b/

/** Whether the command, or a function that it defines, may list the traps or change them behind wtx's back. */
export const mayReadTraps = (command: string): boolean =>
  [RUNS_UNSEEN_CODE, TRAP_WITHOUT_ACTION, BYPASSES_STAND_IN].some((pattern) => pattern.test(command))

/** A variable at the end of a `trap` command may hold the signal's name. */
const SETS_EXIT_TRAP = /\btrap\b[^]*(\b(EXIT|0)\b|\$[\w@*{}]+"?[ \t]*($|[;\n]))/i

/** Whether the command sets a trap that plainly exits with 0, whatever the exit code was before. */
export function setsTrapThatSucceeds(command: string): boolean {
  const pattern = STARTS_WITH_TRAP.test(command) ? /\bexit\s+0\b/ : /\btrap\b.*\bexit\s+0\b/
  return pattern.test(command) && SETS_EXIT_TRAP.test(command)
}

export const maySetExitTrap = (command: string): boolean =>
  RUNS_UNSEEN_CODE.test(command) || SETS_EXIT_TRAP.test(command)
