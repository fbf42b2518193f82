/**
 * Recognises a shell that was hung up on, as every shell is when the machine shuts down. Most shells then die of the
 * signal. fish and zsh catch it and exit with an ordinary code, which for fish is 0, just as if the user had left.
 */
import { basename } from 'node:path'
import { startsInteractiveShell } from './shell-names.ts'

const SHELLS_THAT_CATCH_SIGHUP = ['fish', 'zsh']
/** A shell that ends this soon after a key is taken to have obeyed that key. */
const EXIT_AFTER_TYPING_MS = 2000
const COMMAND_THAT_ENDS_A_SHELL = /\b(exit|logout|bye|exec)\b/

export interface EndedProgram {
  readonly argv: readonly string[]
  /** How long before its end the program was last typed into. */
  readonly msSinceTyping: number
  /** The command that the shell had reported as running, if any. */
  readonly runningCommand: string | undefined
}

/** Whether the program is an interactive fish or zsh, and ended although nobody asked it to. */
export function seemsHungUp({ argv, msSinceTyping, runningCommand = '' }: EndedProgram): boolean {
  if (!startsInteractiveShell(argv) || !SHELLS_THAT_CATCH_SIGHUP.includes(basename(argv[0]!))) return false
  return msSinceTyping > EXIT_AFTER_TYPING_MS && !COMMAND_THAT_ENDS_A_SHELL.test(runningCommand)
}
