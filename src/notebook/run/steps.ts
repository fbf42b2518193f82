/** Turns a run's commands into its steps. A notebook's pane and `wtx run` both use this. */
import { isAbsolute, join, resolve } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { firstHiddenCharacter } from '../parse/hidden.ts'
import type { CodeBlock, Document, NotebookCommand } from '../parse/model.ts'
import { fillConcealing, type FillableCommand, type FilledCommand } from '../secrets/conceal.ts'
import { shellOpeningIn } from '../parse/shell/logins.ts'
import type { Step } from './step.ts'

export interface StepOptions {
  /** Returns a command's text with its placeholders filled in, and with its secrets if it has any. */
  readonly textOf: (command: NotebookCommand) => string | FilledCommand
  /** The folder of the notebook's file, which a block's `cwd` is relative to. */
  readonly folder: string
  /**
   * The id of a block whose earlier commands have run already. Its `cwd` has been entered, so it gets no second `cd`
   * step.
   */
  readonly enteredBlock?: number
}

const startsAtHome = (path: string): boolean => path === '~' || path.startsWith('~/')

/**
 * The directory that a block runs in. Its `cwd` is a list of paths, each relative to the one before. A leading `~` is
 * left for the shell to expand.
 */
function directoryOf(block: CodeBlock, folder: string): string {
  return block.cwd.reduce((before, next) => {
    if (startsAtHome(next)) return next
    if (isAbsolute(next)) return resolve(next)
    // `join` would take `~` for a folder's name, and turn `~/../x` into `x`. So the `~` is set aside while the rest is
    // joined.
    return startsAtHome(before) ? `~/${join(`.${before.slice('~'.length)}`, next)}` : join(before, next)
  }, folder)
}

function changeDirectoryCommand(directory: string): string {
  if (!startsAtHome(directory)) return `cd ${quoteWord(directory)}`
  return `cd ~/${quoteWord(directory.slice('~/'.length) || '.')}`
}

/** Fills in a command's placeholders for `stepsOf`. Secrets stay out of its text. `label` names the file in errors. */
export function fillStep(command: FillableCommand, values: ReadonlyMap<string, string>, label: string): FilledCommand {
  return fillConcealing(command, { values, label, opensShell: (text) => shellOpeningIn(text) !== undefined })
}

/** Each command is one step. A block with a `cwd` has one more before its first command, which enters that directory. */
export function stepsOf(document: Document, commands: readonly NotebookCommand[], options: StepOptions): Step[] {
  return commands.flatMap((command, index): Step[] => {
    // A `refusal` is the parser's reason why this command must not be sent.
    if (command.refusal) throw new Failure(`line ${command.line} ${command.refusal}`)
    const block = document.blocks[command.block - 1]!
    const filled = options.textOf(command)
    const step = { command, block, ...(typeof filled === 'string' ? { text: filled } : filled) }
    if (firstHiddenCharacter(block.interpreter ?? '') ?? firstHiddenCharacter(block.cwd.join(''))) {
      throw new Failure(`block ${block.id} has a hidden character in its attributes`)
    }
    const blockBefore = commands[index - 1]?.block ?? options.enteredBlock
    // A command with `inputFor` goes to a program such as psql, which would not understand a `cd`.
    const needsDirectory = block.cwd.length > 0 && block.id !== blockBefore && !command.inputFor
    if (!needsDirectory) return [step]

    const directory = directoryOf(block, options.folder)
    const text = changeDirectoryCommand(directory)
    if (firstHiddenCharacter(text))
      throw new Failure(`the directory of block ${block.id} has a hidden character in its name`)
    return [{ command, block, directory, text }, step]
  })
}
