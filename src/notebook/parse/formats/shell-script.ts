/** A shell script. It is divided as its shell would read it, and its comments are shown but never sent. */
import { splitFish } from '../commands/fish.ts'
import { splitScript } from '../commands/posix.ts'
import { refuseHugeLines } from '../commands/span.ts'
import { FISH, SHELL } from '../languages.ts'
import { wholeFileOutline, type Format, type TextFile } from './format.ts'

const SHELL_NAME = /^(sh|bash|zsh|ksh|mksh|dash|ash|fish)$/
/**
 * `.bashrc`, `.zprofile`, `.profile` and their like. The group is `bash`, `z`, `ksh`, or empty for any shell's file.
 */
const STARTUP_FILE = /^\.(bash|z|ksh|)(?:rc|shrc|shenv|login|_?profile|_aliases|_logout)$/

/** Names the shell that a file is for, by its `#!` line, its extension or its name. Any other file gives nothing. */
function shellOf({ name, extension, shebangProgram }: TextFile): string | undefined {
  if (shebangProgram !== undefined && SHELL_NAME.test(shebangProgram)) return shebangProgram
  if (SHELL_NAME.test(extension)) return extension
  const prefix = STARTUP_FILE.exec(name)?.[1]
  if (prefix === undefined) return undefined
  return prefix === 'z' ? 'zsh' : prefix || 'sh'
}

export const shellScript: Format = {
  kind: 'script',
  claims: (file) => shellOf(file) !== undefined,
  read(file) {
    const shell = shellOf(file)!
    // This does not throw. For a file with a huge line it returns a block with no commands, so the file still shows.
    const refusal = refuseHugeLines(file.lines)
    if (refusal) return wholeFileOutline(file, shell, refusal)
    const language = shell === 'fish' ? FISH : SHELL
    const spans = shell === 'fish' ? splitFish(file.lines) : splitScript(file.lines)
    // `whyNotRunnable` is used only if `spans`, the script's commands, turns out to be empty.
    const outline = wholeFileOutline(file, shell, { language, spans, whyNotRunnable: 'it has only comments' })
    // `wtx run` uses bash unless it is told otherwise, and bash reads the scripts of the smaller shells too.
    const needsOwnShell = /^(zsh|m?ksh|fish)$/.test(shell)
    return needsOwnShell ? { ...outline, shell } : outline
  },
}
