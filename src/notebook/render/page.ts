/** From a document to the items of its page. Nothing here depends on the pane's width. */
import type { Tokens } from 'marked'
import { AnsiReader, stripAnsi, toAnsi } from '../../text/ansi.ts'
import { plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { widthOf } from '../../text/width.ts'
import { expandTabs, wrap } from '../../text/wrap.ts'
import { parseDocument } from '../parse/document.ts'
import { revealed } from '../parse/hidden.ts'
import { indexAtLine, type CodeBlock, type Document, type Item, type Page, type Source } from '../parse/model.ts'
import { countLineEnds, type Container, type Part } from '../parse/outline.ts'
import { highlight } from './highlight.ts'
import { bold, dim, htmlText, renderInline, styled } from './prose.ts'

const ALERT_COLORS: Readonly<Record<string, number>> = { NOTE: 36, TIP: 32, IMPORTANT: 35, WARNING: 33, CAUTION: 31 }
const HEADING_STYLES = [styled('1;4;35', 0), styled('1;35', 0), bold]
/** In cells. An item is wrapped whole whenever it is drawn, so a longer text becomes several. */
const LONGEST_ITEM = 4000
const LINES_COLORED_AT_ONCE = 300

function marginOf({ kind, label = '' }: Container, opens: boolean): string {
  if (kind === 'quote') return ALERT_COLORS[label] ? styled(ALERT_COLORS[label], 39)('│ ') : dim('│ ')
  return opens ? `${styled(36, 39)(label)} ` : ' '.repeat(label.length + 1)
}

/** Each line by itself, with the styles that it inherits from those before it. */
function linesOf(text: string, by: 'words' | 'cells'): string[][] {
  if (text.length < LONGEST_ITEM && !/[\n\t]/.test(text)) return [[text]]
  const reader = new AnsiReader()
  return text.split('\n').map((line) => wrap(expandTabs(reader.read(line), 4), LONGEST_ITEM, by).map(toAnsi))
}

function proseItems({ token, line, containers }: Part): Item[] {
  const prose = (text: string, rest: Partial<Item> = {}): Item[] =>
    linesOf(text, 'words')
      .flat()
      .map((text) => ({ kind: 'text', text, line, lines: countLineEnds(token.raw.trimEnd()) + 1, ...rest }))
  switch (token.type) {
    case 'hr':
      return [{ kind: 'rule', text: '', line }]
    case 'html':
      return htmlText(token.text as string)
        .split('\n')
        .filter((text) => text.trim())
        .flatMap((text) => prose(text.trim()))
    case 'table': {
      const { header, rows, align } = token as Tokens.Table
      const rendered = [header, ...rows].map((row) => row.map(({ tokens }) => renderInline(tokens)))
      const texts = rendered.map((row, at) =>
        row.map(({ text }) => linesOf(at === 0 ? bold(text) : text.replaceAll('\n', ' '), 'words')[0]![0]!),
      )
      const widths = header.map((_, column) =>
        texts.reduce((most, row) => Math.max(most, widthOf(stripAnsi(row[column]!))), 1),
      )
      const table = { header: texts[0]!, widths, align }
      return texts.map((cells, at) => ({
        kind: 'tableRow',
        text: cells.join(' '),
        cells,
        table,
        line: line + (at && at + 1),
        codeSpans: rendered[at]!.flatMap(({ codeSpans }) => codeSpans),
      }))
    }
  }
  const { text, codeSpans } = renderInline('tokens' in token ? (token.tokens ?? []) : [])
  if (token.type === 'heading')
    return prose(
      (HEADING_STYLES[token.depth - 1] ?? styled('1;3', 0))(
        text.replaceAll('\n', ' ').replaceAll('\x1b[22m', '').trim(),
      ),
      { kind: 'heading' },
    )
  if (token.type === 'footnote')
    return prose(`${styled(36, 39)(`[${visible(token.label as string)}]`)} ${text}`, { codeSpans })
  const alert = containers.findLast(({ kind }) => kind === 'quote')?.label
  const title = alert && styled(`1;${ALERT_COLORS[alert]}`, '22;39')(alert[0] + alert.slice(1).toLowerCase())
  return prose((title ? text.replace(/^\[!\w+\] ?/, `${title}\n`) : text).trim(), { codeSpans })
}

function codeItems(
  { code, line }: Part,
  block: CodeBlock,
  { commands }: Document,
  markdown: boolean,
  colored: boolean,
): Item[] {
  const { lines, line: first } = code!
  const language = colored ? block.language || (block.runnable && markdown ? 'sh' : '') : ''
  let next = indexAtLine(commands, first)
  const body = (lines.length > 0 ? highlight(revealed(lines.join('\n')), language).split('\n') : []).flatMap(
    (whole, at) => {
      if (commands[next] && commands[next]!.lastLine < first + at) next++
      const command = commands[next]?.block === block.id && commands[next]!.line <= first + at ? next : undefined
      // Comments and sample output are shown, but are plainly not what is sent.
      const shown = (text: string): string => (block.runnable && command === undefined ? dim(stripAnsi(text)) : text)
      return linesOf(whole, 'cells')[0]!.map((text): Item => ({
        kind: 'code',
        text: shown(text),
        line: first + at,
        block: block.id,
        command,
        source: markdown ? lines[at] : undefined,
      }))
    },
  )
  return markdown ? [{ kind: 'blockHead', text: '', line, block: block.id }, ...body] : body
}

/** Gives new texts for some items, by index. They differ from the old ones only in colour. */
export type Coloring = () => [index: number, text: string][]

/** Colouring is much of the work. With `later`, code beyond the first screens comes plain, and its colouring is put there. */
export function renderPage(source: Source, later?: Coloring[]): Page {
  const { document, parts, frontMatterLines } = parseDocument(source)
  const items: Item[] = []
  const opened = new Set<Container>()
  let blockCount = 0
  if (frontMatterLines > 0)
    items.push({ kind: 'text', text: dim(`▸ front matter, ${plural(frontMatterLines, 'line')}`), line: 1 })

  for (const part of parts) {
    const { containers, spaced, line } = part
    const block = part.code && document.blocks[blockCount++]
    const code = (colored: boolean): Item[] => codeItems(part, block!, document, source.markdown, colored)
    const waits = block && later && line > LINES_COLORED_AT_ONCE
    const drafts = block ? code(!waits) : proseItems(part)
    const hang = containers.map((container) => marginOf(container, false)).join('')
    if (drafts.length > 0 && items.length > 0 && (spaced || containers.length === 0)) {
      const lead = containers
        .filter((container) => opened.has(container))
        .map((container) => marginOf(container, false))
        .join('')
      items.push({ kind: 'blank', text: '', lead, line: Math.max(line - 1, items.at(-1)!.line) })
    }
    const start = items.length
    if (waits)
      later.push(() => {
        const colored = code(true)
        return colored.length === drafts.length ? colored.map(({ text }, at) => [start + at, text]) : []
      })
    drafts.forEach((draft, at) => {
      const lead = at > 0 ? hang : containers.map((container) => marginOf(container, !opened.has(container))).join('')
      items.push(hang ? { ...draft, lead, hang } : draft)
    })
    if (drafts.length > 0) for (const container of containers) opened.add(container)
  }
  return {
    ...document,
    items: items.length > 0 ? items : [{ kind: 'text', text: dim('This file is empty.'), line: 1 }],
  }
}
