/** Which commands a run takes, and the exact text that each becomes. The pane and `wtx run` share this. */
import { basename, isAbsolute, join, resolve } from 'node:path'
import { didYouMean, Failure } from '../base/errors.ts'
import { quoteWord } from '../base/shell-words.ts'
import { firstHidden } from './hidden.ts'
import { AS_AT_A_PROMPT, INLINE_FLAGS } from './languages.ts'
import {
  indexAtLine,
  type CodeBlock,
  type Document,
  type Heading,
  type NotebookCommand,
  type Placeholder,
} from './model.ts'

export interface Selection {
  /** By id or name. */
  readonly blocks?: readonly string[]
  readonly section?: string
  readonly from?: string
}

export function findBlock({ blocks }: Document, key: string): CodeBlock {
  const block = (/^\d+$/.test(key) ? blocks[Number(key) - 1] : undefined) ?? blocks.find(({ name }) => name === key)
  if (!block)
    throw new Failure(
      `there is no block "${key}".${
        /^\d+$/.test(key)
          ? ` The last is ${blocks.length}.`
          : didYouMean(
              key,
              blocks.map(({ name }) => name),
            )
      }`,
    )
  return block
}

export function commandsOfBlock(document: Document, block: CodeBlock): NotebookCommand[] {
  if (!block.runnable) throw new Failure(`block ${block.id}${block.language && ` (${block.language})`} is not runnable`)
  const { commands, blocks } = document
  return commands.slice(indexAtLine(commands, block.line), indexAtLine(commands, blocks[block.id]?.line ?? Infinity))
}

/** The commands that a run of several takes, from one line up to another. */
export function commandsBetween({ commands, blocks }: Document, from: number, to = Infinity): NotebookCommand[] {
  return commands
    .slice(indexAtLine(commands, from), indexAtLine(commands, to))
    .filter(({ block }) => blocks[block - 1]!.inRuns)
}

/** A section includes its subsections. */
export function sectionEnd({ headings }: Document, heading: Heading): number {
  for (let at = indexAtLine(headings, heading.line + 1); at < headings.length; at++)
    if (headings[at]!.depth <= heading.depth) return headings[at]!.line
  return Infinity
}

/** An empty selection is the whole file. */
export function select(document: Document, { blocks = [], section, from }: Selection): NotebookCommand[] {
  if (blocks.length > 0) return blocks.flatMap((key) => commandsOfBlock(document, findBlock(document, key)))
  const start = from === undefined ? 0 : findBlock(document, from).line
  if (section === undefined) return commandsBetween(document, start)
  const { headings } = document
  const wanted = section.toLowerCase()
  const heading =
    headings.find(({ title }) => title === section) ??
    headings.find(({ title, slug }) => title.toLowerCase() === wanted || slug === wanted)
  if (!heading)
    throw new Failure(
      `there is no section "${section}".${didYouMean(
        section,
        headings.map(({ title }) => title),
      )}`,
    )
  return commandsBetween(document, Math.max(start, heading.line), sectionEnd(document, heading))
}

export function unsetNames(
  commands: readonly Pick<NotebookCommand, 'placeholders'>[],
  values: ReadonlyMap<string, string>,
): string[] {
  return [...new Set(commands.flatMap(({ placeholders = [] }) => placeholders.map(({ name }) => name)))].filter(
    (name) => !values.has(name),
  )
}

/** Reads `name=value`, as `--set` gives it. */
export function readValues(pairs: readonly string[]): Map<string, string> {
  return new Map(
    pairs.map((pair) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? []
      if (name === undefined) throw new Failure(`--set takes NAME=VALUE, not "${pair}"`, 2)
      return [name, value!]
    }),
  )
}

/** Whatever surrounds it, the value stays one word of text. */
function quoted(value: string, within: Placeholder['within']): string {
  if (within === 'literal') return value
  if (within === 'heredoc') return value.replace(/[\\$`]/g, '\\$&')
  const word = quoteWord(value)
  return within === 'word' || word === value ? word : `${within.at(-1)}${word}${within}`
}

/** Refuses a command that holds something which cannot be seen for what it is. */
export function fill(
  { text, placeholders = [], line }: Pick<NotebookCommand, 'text' | 'placeholders' | 'line'>,
  values: ReadonlyMap<string, string>,
  file: string,
): string {
  const broken = placeholders.find(({ name }) => values.get(name)?.includes('\n'))
  if (broken) throw new Failure(`the value of ${broken.name} must be a single line`)
  const filled = placeholders.reduceRight(
    (rest, { name, start, end, within }) => rest.slice(0, start) + quoted(values.get(name)!, within) + rest.slice(end),
    text,
  )
  const hidden = firstHidden(filled)
  if (hidden) throw new Failure(`${file}:${line}: this command holds a hidden character (${hidden}), so it is not sent`)
  return filled
}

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
