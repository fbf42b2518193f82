/** Recognises shells by their names. */
import { basename } from 'node:path'

const SHELL_NAMES = new Set('sh ash bash dash zsh fish ksh mksh csh tcsh pwsh xonsh nu elvish'.split(' '))

/** Matches `-i`, `-l` and `-il`. */
const INTERACTIVE_OR_LOGIN_FLAG = /^-[il]+$/
/** Matches a long option that has no value, such as `--login` or `--norc`. */
const LONG_SWITCH = /^--[a-z-]+$/

/** Whether a process of this name is a shell. A login shell has a dash before its name: `-bash`. */
export function isShellName(name: string): boolean {
  return SHELL_NAMES.has(name.replace(/^-/, ''))
}

/** Whether these words start a shell that only shows a prompt, as `bash -l` does and `bash deploy.sh` does not. */
export function startsInteractiveShell([program = '', ...args]: readonly string[]): boolean {
  const leavesShellInteractive = (arg: string): boolean => INTERACTIVE_OR_LOGIN_FLAG.test(arg) || LONG_SWITCH.test(arg)
  return isShellName(basename(program)) && args.every(leavesShellInteractive)
}
