/** The items for everything on a page that is not code. */
import { stripAnsi } from '../../text/ansi.ts'
import { visible } from '../../text/visible.ts'
import { widthOf } from '../../text/width.ts'
import { revealHidden } from '../parse/hidden.ts'
import type { Item } from '../parse/model.ts'
import type { Content, Element, Links, Outline } from '../parse/outline.ts'
import { itemTexts, cutIntoSlices } from './long-lines.ts'
import { colorOfContainer } from './margins.ts'
import { htmlText, renderInline } from './prose.ts'
import { bold, dim, sgr, SGR, styler } from './styles.ts'

/** The style of a heading, by its depth. The last one is also for all deeper headings. */
const HEADING_STYLES = [
  styler([SGR.bold, SGR.underline, SGR.magenta], [SGR.reset]),
  styler([SGR.bold, SGR.magenta], [SGR.reset]),
  bold,
  styler([SGR.bold, SGR.italic], [SGR.reset]),
]

/** Inline tokens take many times the memory of their text, so a longer paragraph is parsed a slice at a time. */
const MAX_INLINE_LENGTH = 32_000

/**
 * Makes the items for styled text that takes `lineCount` lines of the file from `line` on. `codeSpans` is its inline
 * code, which the user can send.
 */
function textItems(text: string, line: number, lineCount: number, codeSpans: readonly string[] = []): Item[] {
  const ownCodeSpans = codeSpans.length > 0 ? [...codeSpans] : undefined
  // `itemTexts` gives one text for each line, or several for a very long line.
  return itemTexts(text, 'words').map((itemText) => ({
    kind: 'text',
    text: itemText.trimEnd(),
    line,
    lines: lineCount,
    codeSpans: ownCodeSpans,
  }))
}

/**
 * Draws a heading's markdown on one line. It drops the sequences that turn bold off, because the whole heading is bold,
 * and would otherwise stop being so after a `**word**`.
 */
function headingText(markdown: string, links: Links | undefined): string {
  const { text } = renderInline(markdown.slice(0, MAX_INLINE_LENGTH), links)
  return text.replaceAll('\n', ' ').replaceAll(sgr(SGR.normalWeight), '').trim()
}

/** Makes one item for each row of a table. They share the header, and the width of each column's widest cell. */
function tableItems({ rows, align }: Extract<Content, { kind: 'table' }>, links: Links | undefined): Item[] {
  const columnCount = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0)
  const widths = Array<number>(columnCount).fill(1)
  const drawnRows = rows.map(({ cells, line }, rowIndex) => {
    const codeSpans: string[] = []
    const texts = widths.map((_, column) => {
      const inline = renderInline(cells[column]?.slice(0, MAX_INLINE_LENGTH) ?? '', links)
      const oneLine = inline.text.replaceAll('\n', ' ')
      const text = itemTexts(rowIndex === 0 ? bold(oneLine) : oneLine, 'words')[0]!
      codeSpans.push(...inline.codeSpans)
      widths[column] = Math.max(widths[column]!, widthOf(stripAnsi(text)))
      return text
    })
    return { texts, line, codeSpans: codeSpans.length > 0 ? [...codeSpans] : undefined }
  })
  const table = { header: drawnRows[0]!.texts, widths, align }
  return drawnRows.map(({ texts, line, codeSpans }, index) => ({
    kind: 'tableRow',
    isTableHeader: index === 0,
    text: texts.join(' '),
    cells: texts,
    table,
    line,
    codeSpans,
  }))
}

/** The first line of a call-out, such as a warning box, or of one of a document's tabs: `▸ Linux  tab 1 of 3`. */
function titleText(markdown: string, { containers }: Element, { tabGroups = [], links }: Outline): string {
  const container = containers.at(-1)!
  const style = styler([SGR.bold, colorOfContainer(container)], [SGR.normalWeight, SGR.defaultColor])
  if (container.kind !== 'tab') return style(headingText(markdown, links))
  const { labels } = tabGroups[container.group]!
  const position = `tab ${labels.indexOf(container.label) + 1} of ${labels.length}`
  return `${style(`▸ ${visible(container.label)}`)}  ${dim(position)}`
}

/** Makes the items for one element of a document, such as a heading or a paragraph. A code block gives none. */
export function proseItems(element: Element, outline: Outline): Item[] {
  const { content, line } = element
  switch (content.kind) {
    case 'rule':
      return [{ kind: 'rule', text: '', line }]
    case 'heading': {
      const style = HEADING_STYLES[Math.min(content.depth, HEADING_STYLES.length) - 1]!
      return itemTexts(style(headingText(content.text, outline.links)), 'words').map((text) => ({
        kind: 'heading',
        text,
        line,
      }))
    }
    case 'title':
      return textItems(titleText(content.text, element, outline), line, 1)
    case 'paragraph':
      return cutIntoSlices(content.text, MAX_INLINE_LENGTH).flatMap((markdown) => {
        const { text, codeSpans } = renderInline(markdown, outline.links)
        return textItems(text.trim(), line, content.lineCount, codeSpans)
      })
    case 'html': {
      const lines = htmlText(content.html).split('\n')
      return lines.flatMap((text) => (text.trim() ? textItems(text.trim(), line, content.lineCount) : []))
    }
    case 'preformatted':
      return content.lines.flatMap((text, index) => textItems(revealHidden(text), line + index, 1))
    case 'table':
      return tableItems(content, outline.links)
    case 'code':
      return []
  }
}
