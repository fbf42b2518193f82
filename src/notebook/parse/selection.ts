/** Which commands of a document a run takes: a block, a section, or everything from one place on. */
import { didYouMean, Failure } from '../../base/errors.ts'
import { indexAtLine, type CodeBlock, type Document, type Heading, type NotebookCommand } from './model.ts'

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
