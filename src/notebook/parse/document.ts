/** From a file's text to its headings, blocks and commands. It runs nothing. */
import { causeOf, Failure } from '../../base/errors.ts'
import { readBlocks } from './blocks.ts'
import { chooseFormat } from './formats/choose.ts'
import { describeFile } from './formats/format.ts'
import { plainText } from './inline.ts'
import type { Document, Heading, Source } from './model.ts'
import { uniqueNamer } from './numbering.ts'
import type { Outline } from './outline.ts'

export interface Parsed {
  readonly document: Document
  /** The file's elements, such as headings, paragraphs and code, in a form that is the same for every format. */
  readonly outline: Outline
  /** The id of each block of the outline, in the outline's order. */
  readonly blockIds: readonly number[]
  readonly fileLines: readonly string[]
}

/** The anchor that GitHub gives a heading. */
const slugOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M} _-]/gu, '')
    .replaceAll(' ', '-')

function headingsOf({ elements, links }: Outline): Heading[] {
  const uniqueSlug = uniqueNamer({ firstSuffix: 1 })
  const headings: Heading[] = []
  for (const { content, line } of elements) {
    if (content.kind !== 'heading') continue
    const title = plainText(content.text, links)
    // GitHub leaves everything in angle brackets out of an anchor, so `() => true` treats it all as markup.
    const anchorText = title.includes('<') ? plainText(content.text, links, () => true) : title
    headings.push({ title, slug: uniqueSlug(slugOf(anchorText)), depth: content.depth, line })
  }
  return headings
}

function parse(source: Source): Parsed {
  const file = describeFile(source)
  const format = chooseFormat(file)
  const outline = format.read(file)
  const headings = headingsOf(outline)
  // A file that is all code, such as a script, is one block, which takes the file's name.
  const { blocks, commands, blockIds } = readBlocks(outline, headings, format.kind === 'prose' ? undefined : file.name)
  const document: Document = {
    kind: format.kind,
    editable: format.editable ?? true,
    tabGroups: outline.tabGroups ?? [],
    headings,
    blocks,
    commands,
    shell: outline.shell,
  }
  return { document, outline, blockIds, fileLines: file.lines }
}

/** Runs `work`, and turns any error from it into a `Failure` that says "cannot read NAME: …". */
export function whileReading<T>({ name }: Source, work: () => T): T {
  try {
    return work()
  } catch (error) {
    const isStackOverflow = error instanceof RangeError && /call stack/i.test(error.message)
    throw new Failure(
      `cannot read ${name}: ${isStackOverflow ? 'a part of it is too long, or nested too deeply' : causeOf(error)}`,
    )
  }
}

export const parseDocument = (source: Source): Parsed => whileReading(source, () => parse(source))
