/** Reads the options on a shell script's `#!` line, such as the `-eu` of `#!/bin/bash -eu`. */
import { basename } from 'node:path'
import type { Document } from '../../parse/model.ts'

export interface ShebangOptions {
  /** The arguments to start the shell with. */
  readonly options: readonly string[]
  /** The first word of the line that wtx cannot apply, if there is one. */
  readonly unusable?: string
}

const SHEBANG = /^#!(.*)/
const SHELL_NAME = /^(ba|da|z|m?k|fi|a)?sh$/
/** This has `env` split the line into words. */
const SPLIT_FLAG = /^(-S|--split-string)$/
const END_OF_OPTIONS = /^--?$/
const OPTION = /^([-+][A-Za-z]+|--[\w-]+(=[\w,-]+)?)$/
/** `-o pipefail` and `-O extglob` take the next word, also at the end of a group such as `-euo`. */
const TAKES_NAME = /^[-+][A-Za-z]*[oO]$/
const OPTION_NAME = /^\w+$/
/** These make the shell take its commands from elsewhere, run none, or forbid what wtx's command loop must do. */
const CHANGES_MODE = /^(-[A-Za-z]*[cinrstD]|--(command|help|interactive|no-execute|restricted|version))/
/** These would have the shell print wtx's command loop. `verbose` is the name after `-o`. */
const PRINTS_INPUT = /^(-[A-Za-z]*v|(--)?verbose$)/

/** `text` is the file's whole text. A file that is no shell script has no options. */
export function readShebangOptions({ kind }: Document, text: string): ShebangOptions {
  const line = kind === 'script' ? SHEBANG.exec(text)?.[1] : undefined
  const words = line?.trim().split(/\s+/) ?? []
  const shellIndex = words.findIndex((word) => SHELL_NAME.test(basename(word)))
  if (shellIndex < 0) return { options: [] }

  const options = words.slice(shellIndex + 1)
  if (END_OF_OPTIONS.test(options.at(-1) ?? '')) options.pop()
  const isUsable = (word: string, index: number): boolean => {
    if (PRINTS_INPUT.test(word)) return false
    if (TAKES_NAME.test(options[index - 1] ?? '')) return OPTION_NAME.test(word)
    const lacksName = TAKES_NAME.test(word) && index === options.length - 1
    return OPTION.test(word) && !CHANGES_MODE.test(word) && !lacksName
  }
  // The words between `env` and the shell, such as `-i` or `LANG=C`, would change the shell's environment.
  const forEnv = words.slice(1, shellIndex).find((word) => !SPLIT_FLAG.test(word))
  return { options, unusable: forEnv ?? options.find((word, index) => !isUsable(word, index)) }
}
