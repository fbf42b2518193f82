/** Which blocks and commands of a document a run takes: a block, a section, or everything from one place on. */
import { didYouMean, Failure } from '../../base/errors.ts'
import { splitLines } from './lines.ts'
import {
  firstIndexFromLine,
  type CodeBlock,
  type Document,
  type Heading,
  type NotebookCommand,
  type Page,
} from './model.ts'

export interface Selection {
  /** Each block is given by its id or its name. */
  readonly blocks?: readonly string[]
  /** A heading's title, or its slug as in a link: `Set up` or `set-up`. */
  readonly section?: string
  /** The id or name of the block to start at. */
  readonly from?: string
}

/** The lines from `fromLine` up to, but not including, `toLine`. */
export interface LineRange {
  readonly fromLine: number
  readonly toLine: number
}

/** The cache of `blocksInOrder`. A document lists its blocks by id, which is not always the file's order. */
const sortedBlocks = new WeakMap<readonly CodeBlock[], readonly CodeBlock[]>()

/**
 * The document's blocks in the file's order. It leaves out the retired ones: text that wtx 0.1.0 mistook for a block,
 * which is listed only so that its id is not reused.
 */
export function blocksInOrder({ blocks }: Document): readonly CodeBlock[] {
  const sorted = sortedBlocks.get(blocks) ?? blocks.filter(({ retired }) => !retired).sort((a, b) => a.line - b.line)
  sortedBlocks.set(blocks, sorted)
  return sorted
}

/** Every block that starts in a range of lines, runnable or not, in the file's order. */
export function blocksBetween(document: Document, fromLine: number, toLine = Infinity): CodeBlock[] {
  const blocks = blocksInOrder(document)
  return blocks.slice(firstIndexFromLine(blocks, fromLine), firstIndexFromLine(blocks, toLine))
}

export function findBlock({ blocks }: Document, idOrName: string): CodeBlock {
  const isNumber = /^\d+$/.test(idOrName)
  // Block ids count from 1.
  const numbered = isNumber ? blocks[Number(idOrName) - 1] : undefined
  const block = numbered ?? blocks.find(({ name }) => name === idOrName)
  if (block) return block
  const names = blocks.map(({ name }) => name)
  const hint = isNumber ? ` The last is ${blocks.length}.` : didYouMean(idOrName, names)
  throw new Failure(`there is no block "${idOrName}".${hint}`)
}

export function commandsOfBlock({ commands }: Document, block: CodeBlock): NotebookCommand[] {
  if (!block.runnable) {
    const language = block.language && ` (${block.language})`
    const reason = block.whyNotRunnable ? `: ${block.whyNotRunnable}` : ''
    throw new Failure(`block ${block.id}${language} is not runnable${reason}`)
  }
  let start = firstIndexFromLine(commands, block.line)
  // Two `<pre>` blocks can share a line.
  while (start < commands.length && commands[start]!.block !== block.id) start++
  let end = start
  while (commands[end]?.block === block.id) end++
  return commands.slice(start, end)
}

/**
 * The commands in a range of lines, without those of blocks that are skipped when a section or the whole file is run.
 */
function commandsBetween({ commands, blocks }: Document, fromLine: number, toLine = Infinity): NotebookCommand[] {
  return commands
    .slice(firstIndexFromLine(commands, fromLine), firstIndexFromLine(commands, toLine))
    .filter(({ block }) => blocks[block - 1]!.inRuns)
}

/** The line after a section's last. A section includes its subsections. */
export function sectionEnd({ headings }: Document, heading: Heading): number {
  for (let index = firstIndexFromLine(headings, heading.line + 1); index < headings.length; index++) {
    if (headings[index]!.depth <= heading.depth) return headings[index]!.line
  }
  return Infinity
}

function findHeading({ headings }: Document, section: string): Heading {
  const lowerCase = section.toLowerCase()
  const heading =
    headings.find(({ title }) => title === section) ??
    headings.find(({ title, slug }) => title.toLowerCase() === lowerCase || slug === lowerCase) ??
    // wtx 0.1.0 dropped whatever is in angle brackets from a title, so a script may ask for "Stop <name>" as "Stop".
    headings.find(
      ({ title }) =>
        title
          .replace(/ ?<[^<>]*>/g, '')
          .trim()
          .toLowerCase() === lowerCase,
    )
  if (heading) return heading
  const titles = headings.map(({ title }) => title)
  throw new Failure(`there is no section "${section}".${didYouMean(section, titles)}`)
}

/** The lines that a selection's `section` and `from` cover. With neither, that is the whole file. */
export function rangeOf(document: Document, { section, from }: Selection): LineRange {
  const fromLine = from === undefined ? 0 : findBlock(document, from).line
  if (section === undefined) return { fromLine, toLine: Infinity }
  const heading = findHeading(document, section)
  return { fromLine: Math.max(fromLine, heading.line), toLine: sectionEnd(document, heading) }
}

/** The commands of a selection. An empty selection is the whole file. */
export function selectCommands(document: Document, selection: Selection): NotebookCommand[] {
  if (selection.blocks?.length) {
    return selection.blocks.flatMap((idOrName) => commandsOfBlock(document, findBlock(document, idOrName)))
  }
  const { fromLine, toLine } = rangeOf(document, selection)
  return commandsBetween(document, fromLine, toLine)
}

/** The exact text of each line of code among a page's items, from index `fromItem` to `toItem`, both included. */
export function sourceOfItems(page: Page, fileText: string, fromItem: number, toItem: number): string[] {
  const { items } = page
  const fileLines = splitLines(fileText)
  // A very long line is drawn as several items, and any of them stands for the whole line.
  const continuesLine = (index: number): boolean => {
    const previous = items[index - 1]
    return previous?.kind === 'code' && previous.line === items[index]?.line && previous.block === items[index].block
  }
  let start = Math.min(fromItem, toItem)
  while (continuesLine(start)) start--
  return (
    items
      .slice(start, Math.max(fromItem, toItem) + 1)
      .filter(({ kind }, offset) => kind === 'code' && !continuesLine(start + offset))
      // An item has a `source` only where its code is not the file's whole line.
      .map(({ source, line }) => source ?? fileLines[line - 1] ?? '')
  )
}
