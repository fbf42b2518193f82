/** The exact text that each command of a run becomes. The pane and `wtx run` share this. */
import { basename, isAbsolute, join, resolve } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { firstHidden } from '../parse/hidden.ts'
import type { CodeBlock, Document, NotebookCommand } from '../parse/model.ts'
import { AS_AT_A_PROMPT, INLINE_FLAGS } from './interpreters.ts'

export interface Step {
  readonly command: NotebookCommand
  readonly block: CodeBlock
  readonly text: string
  /** It only enters the block's directory. */
  readonly directory?: string
}

/** `folder` is the file's. With `within`, the run goes on inside that block, which has already entered its directory. */
export function stepsOf(
  document: Document,
  commands: readonly NotebookCommand[],
  textOf: (command: NotebookCommand) => string,
  folder: string,
  within?: number,
): Step[] {
  return commands.flatMap((command, at): Step[] => {
    const block = document.blocks[command.block - 1]!
    const step = { command, block, text: textOf(command) }
    if (block.cwd.length === 0 || block.id === (commands[at - 1]?.block ?? within)) return [step]
    const directory = block.cwd.reduce(
      (before, next) => (/^~(\/|$)/.test(next) ? next : isAbsolute(next) ? resolve(next) : join(before, next)),
      folder,
    )
    const text = `cd ${directory.startsWith('~') ? `~/${quoteWord(directory.slice(2) || '.')}` : quoteWord(directory)}`
    if (firstHidden(text) ?? firstHidden(block.interpreter ?? ''))
      throw new Failure(`block ${block.id} has a hidden character in its attributes`)
    return [{ command, block, directory, text }, step]
  })
}

/**
 * What a shell is sent for the first step, and how many steps that covers:
 * a script's statements share their state, so they go to the interpreter together.
 */
export function shellLine(
  steps: readonly Step[],
  shell: string | undefined,
  integrated = false,
): { text: string; count: number } {
  const { block, command, text, directory } = steps[0]!
  // fish drops a tab that is pasted, so it gets one as an escape outside the quotes.
  const quote = (word: string): string =>
    shell === 'fish' ? quoteWord(word).replaceAll('\t', "'\\t'") : quoteWord(word)
  const inFish = (line: string, posixOnly?: boolean): string => {
    if (shell !== 'fish') return line
    if (posixOnly && command.needsLastJob)
      throw new Failure(`line ${command.line} has $!, which fish does not keep; run this notebook in bash or zsh`)
    if (posixOnly) return `${command.sharesState && integrated ? 'wtx_bash' : 'bash'} -c ${quote(line)}`
    return line.includes('\t') ? `eval ${quote(line)}` : line
  }
  if (directory || !block.interpreter || (block.language === 'fish' && block.interpreter === shell)) {
    return { text: inFish(text, !directory && command.posixOnly), count: 1 }
  }
  let count = 1
  while (steps[count]?.block === block && steps[count]!.command.line > steps[count - 1]!.command.line) count++
  const statements = steps.slice(0, count).map((step) => step.text)
  const script = statements.join('\n')
  const words = block.interpreter.trim().split(/\s+/)
  const program = words.map(quoteWord).join(' ')
  if (firstHidden(program)) throw new Failure(`block ${block.id} has a hidden character in its attributes`)
  const flag = INLINE_FLAGS.find(([name]) =>
    name.test(basename(words[basename(words[0]!) === 'env' ? 1 : 0] ?? '')),
  )?.[1]
  const session = block.prompted ? AS_AT_A_PROMPT[program] : undefined
  if (session) return { text: [program, ...[...session, ...statements].map(quote)].join(' '), count }
  if (flag) return { text: `${program} ${flag} ${quote(script)}`, count }
  let end = 'END'
  while (script.includes(end)) end += '_'
  return { text: inFish(`${program} /dev/fd/3 3<<'${end}'\n${script}\n${end}`, true), count }
}
