/** From a document to the items of its page. Nothing here depends on the pane's width. */
import { plural } from '../../text/table.ts'
import { parseDocument, whileReading, type Parsed } from '../parse/document.ts'
import type { CodeBlock, Item, Page, Source } from '../parse/model.ts'
import type { Code, Container, Element } from '../parse/outline.ts'
import { codeItems, stretchesOf } from './code-items.ts'
import { firstMargin, laterMargin } from './margins.ts'
import { pictureItems } from './picture-items.ts'
import { proseItems } from './prose-items.ts'
import { dim } from './styles.ts'

/** Code that starts within this many lines of the top of the file is coloured before the page is first shown. */
const LINES_COLORED_AT_ONCE = 300
/** Colours multiply the memory that code takes, so a page has them for this many characters of code. */
const MAX_COLORED_LENGTH = 2_000_000

/** The postponed work of colouring one stretch of code. It returns the new texts of that stretch's items, by index. */
export type Coloring = () => [index: number, text: string][]

class PageBuilder {
  readonly items: Item[] = []
  /** The list items, quotes and so on around the last element. Their first rows, with any bullets, have been drawn. */
  private openContainers: readonly Container[] = []
  private readonly margins = new Map<string, string>()
  private blockCount = 0
  private coloredLength = 0

  constructor(
    private readonly parsed: Parsed,
    private readonly postponedColorings: Coloring[] | undefined,
  ) {}

  addElement(element: Element): void {
    if (element.content.kind === 'code') return this.addCode(element, element.content.code)
    const { outline } = this.parsed
    const items = [...proseItems(element, outline), ...pictureItems(element, outline.links)]
    if (items.length === 0) return
    this.addSpaceBefore(element)
    this.addItems(items, element)
  }

  /** Joins margins into one text. Items with equal margins share one string, which saves memory on a long page. */
  private joinMargins(margins: readonly string[]): string {
    const text = margins.join('')
    if (!this.margins.has(text)) this.margins.set(text, text)
    return this.margins.get(text)!
  }

  /** Adds a blank row before an element, unless it is the first or follows closely, as in a tight list. */
  private addSpaceBefore({ containers, spaced, line }: Element): void {
    const previous = this.items.at(-1)
    if (!previous || (!spaced && containers.length > 0)) return
    const shared = containers.filter((container) => this.openContainers.includes(container))
    this.items.push({
      kind: 'blank',
      text: '',
      lead: this.joinMargins(shared.map(laterMargin)),
      line: Math.max(line - 1, previous.line),
    })
  }

  /** Adds an element's items with their margins: `lead` for an item's first row, and `hang` for its later rows. */
  private addItems(items: readonly Item[], { containers }: Element): void {
    const hang = this.joinMargins(containers.map(laterMargin))
    const marginOf = (container: Container): string =>
      this.openContainers.includes(container) ? laterMargin(container) : firstMargin(container)
    const firstLead = this.joinMargins(containers.map(marginOf))
    items.forEach((item, index) => {
      const lead = index === 0 ? firstLead : hang
      this.items.push(hang ? Object.assign(item, { lead, hang }) : item)
    })
    this.openContainers = containers
  }

  /** The language that a block is highlighted as. Unlabelled commands are shell, but those of a plain file may not be. */
  private highlightLabel({ language, runnable }: CodeBlock): string {
    return language || (runnable && this.parsed.document.kind === 'prose' ? 'sh' : '')
  }

  private addCode(element: Element, code: Code): void {
    const { document, blockIds, fileLines } = this.parsed
    // `blockIds` is in the order of the outline. `document.blocks` is sorted by id, and ids count from 1.
    const block = document.blocks[blockIds[this.blockCount]! - 1]!
    this.blockCount++
    if (document.kind === 'prose') {
      this.addSpaceBefore(element)
      this.addItems([{ kind: 'blockHead', text: '', line: element.line, block: block.id }], element)
    }
    const onPage = { code, block, commands: document.commands, fileLines }
    for (const stretch of stretchesOf(code)) {
      // An empty label leaves the code plain.
      const label = this.coloredLength < MAX_COLORED_LENGTH ? this.highlightLabel(block) : ''
      const isColoredLater =
        this.postponedColorings !== undefined && label !== '' && element.line + stretch.start > LINES_COLORED_AT_ONCE
      const items = codeItems(onPage, stretch, isColoredLater ? '' : label)
      const firstIndex = this.items.length
      const itemCount = items.length
      this.addItems(items, element)
      if (label)
        for (let index = stretch.start; index < stretch.end; index++)
          this.coloredLength += code.lines[index]!.length + 1
      if (!isColoredLater) continue
      this.postponedColorings.push(() => {
        const coloredItems = codeItems(onPage, stretch, label)
        // The new texts replace the plain items one for one, so the code stays plain if the counts differ.
        return coloredItems.length === itemCount ? coloredItems.map(({ text }, at) => [firstIndex + at, text]) : []
      })
    }
  }
}

/**
 * Reads a file and draws its page. Colouring is much of the work, so a caller may pass the list `postponedColorings`.
 * Code beyond the first screens is then left plain, and the functions that colour it are added to that list.
 */
export function renderPage(source: Source, postponedColorings?: Coloring[]): Page {
  const parsed = parseDocument(source)
  const { elements, frontMatter } = parsed.outline
  const builder = new PageBuilder(parsed, postponedColorings)
  const { items } = builder
  if (frontMatter)
    items.push({ kind: 'text', text: dim(`▸ front matter, ${plural(frontMatter.lineCount, 'line')}`), line: 1 })
  // `whileReading` turns any error into a `Failure` that names the file.
  whileReading(source, () => {
    // Each element is let go once it has been drawn, so that the outline and the page are never both whole in memory.
    elements.reverse()
    while (elements.length > 0) builder.addElement(elements.pop()!)
  })
  if (items.length === 0) items.push({ kind: 'text', text: dim('This file is empty.'), line: 1 })
  return { ...parsed.document, items }
}
