/**
 * Keeps what wtx types for a program, such as ssh or psql, from reaching the pane's own shell if the program ends.
 *
 * wtx creates a flag file before it types. A shell that finds the file before its next prompt runs
 * `defaults/shell/drop-stray-input.sh`, which prints a mark, and then throws all input away up to wtx's answer.
 */
import { rmSync, writeFileSync } from 'node:fs'
import { PRIVATE_FILE_MODE } from '../base/file-modes.ts'
import { strayInputFlagOf } from './shell-files.ts'

/** wtx's answer. It is a comment, so it does no harm at a prompt if the script has given up waiting. */
export const END_OF_STRAY_INPUT = ' #wtx-end-of-input\n'

/** Creates a shell's flag file, and returns whether it is new. */
export function raiseStrayInputFlag(nonce: string): boolean {
  try {
    writeFileSync(strayInputFlagOf(nonce), '', { flag: 'wx', mode: PRIVATE_FILE_MODE })
    return true
  } catch {
    // The flag is there already, or the disk is full. A full disk is no reason to stop someone who may be mending it.
    return false
  }
}

export function removeStrayInputFlag(nonce: string): void {
  try {
    rmSync(strayInputFlagOf(nonce), { force: true })
  } catch {
    // An empty file that is left behind does no harm.
  }
}
