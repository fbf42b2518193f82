/**
 * Turns prose into styled text, through marked-terminal. The file's own control characters are spelled out on the way,
 * so that they never reach the terminal.
 */
import { decodeHTML } from 'entities'
import type { Parser, Renderer, Tokens } from 'marked'
import type * as MarkedTerminal from 'marked-terminal'
import { linkSequence } from '../../text/ansi.ts'
import { visibleLines } from '../../text/visible.ts'
import { revealHidden } from '../parse/hidden.ts'
import { markupTest, removeTags } from '../parse/html.ts'
import { lexInline } from '../parse/inline.ts'
import { loadMarked, once } from '../parse/libraries.ts'
import type { Links } from '../parse/outline.ts'
import { bold, colored, cyan, italic, SGR, styler } from './styles.ts'

/** Some terminals drop a link whose address is longer. */
const MAX_ADDRESS_LENGTH = 2083
const FOOTNOTE_REFERENCE = /\[\^([^\]\s]+)\]/g

const codeStyle = colored(SGR.yellow)
const linkStyle = styler([SGR.underline, SGR.cyan], [SGR.noUnderline, SGR.defaultColor])

/** Returns text as one line, with its HTML entities decoded and its control characters spelled out. */
const safeLine = (text: string): string =>
  visibleLines(decodeHTML(text)).replace(/\s+/g, (space) => (/[\n\t]/.test(space) ? ' ' : space))

const COMMENT_SCRIPT_OR_STYLE = /<!--[^]*?(-->|$)|<(script|style)\b[^]*?(<\/\2>|$)/gi
const PREFORMATTED = /<pre\b[^]*?(<\/pre>|$)/gi
const BETWEEN_TABLE_CELLS = / ?<\/t[dh]> ?(?=<t[dh]\b)/gi
const IMAGE_WITH_TEXT = /<img\b[^<>]*?\balt=(["'])(.*?)\1[^<>]*>/gi
const LINE_BREAKING_TAG = /<(br|\/?(p|div|li|tr|dt|dd|h\d|summary|details|pre))(?=[\s/>])[^<>]*>/gi

/**
 * HTML reduced to its text, with a line end for each break. An image becomes its alternative text.
 * `isMarkup` tells a real tag from text such as `<name>`. For one tag of a paragraph, pass that whole paragraph's test.
 */
export function htmlText(html: string, isMarkup = markupTest(html)): string {
  const text = html
    .replace(COMMENT_SCRIPT_OR_STYLE, '')
    .replace(PREFORMATTED, (element) => element.replaceAll('\n', '<br>'))
    .replace(/\s+/g, ' ')
    .replace(BETWEEN_TABLE_CELLS, ' │ ')
    .replace(IMAGE_WITH_TEXT, '$2 ')
    .replace(LINE_BREAKING_TAG, '\n')
  return removeTags(text, isMarkup).split('\n').map(safeLine).join('\n')
}

/** What the renderer's methods share about the paragraph that is being drawn. */
let paragraph = { isMarkup: markupTest(''), codeSpans: [] as string[] }

const loadParser = once((): Parser => {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- It is slow to load, and only prose needs it.
  const { default: TerminalRenderer } = require('marked-terminal') as typeof MarkedTerminal
  const renderer = new TerminalRenderer({
    strong: bold,
    em: italic,
    del: styler([SGR.strike], [SGR.noStrike]),
    unescape: false,
  })
  const parser = new (loadMarked().Parser)({ renderer: renderer as unknown as Renderer })
  Object.assign(renderer, {
    text(token: Tokens.Text | Tokens.Escape): string {
      if ('tokens' in token && token.tokens) return parser.parseInline(token.tokens)
      return renderer.emoji(safeLine(token.text)).replace(FOOTNOTE_REFERENCE, (_, label: string) => cyan(`[${label}]`))
    },
    codespan({ text }: Tokens.Codespan): string {
      paragraph.codeSpans.push(text)
      return codeStyle(revealHidden(text).replaceAll('\t', ' '))
    },
    link({ href, tokens }: Tokens.Link): string {
      const address = decodeHTML(href).slice(0, MAX_ADDRESS_LENGTH)
      return linkSequence(address) + linkStyle(parser.parseInline(tokens)) + linkSequence()
    },
    image: ({ text }: Tokens.Image): string => (text ? italic(`[${safeLine(text)}]`) : ''),
    // A bare `<script>` or `<style>` in a sentence is shown as written, where `htmlText` would always remove it.
    html: ({ text }: Tokens.Tag): string =>
      /^<(script|style)>$/.test(text) ? text : htmlText(text, paragraph.isMarkup),
    checkbox: (): string => '',
  })
  return parser
})

/** Hugo's `{{< glossary_tooltip text="Pod" term_id="pod" >}}` stands for its text. */
const SHORTCODE_WITH_TEXT = /(?<!`)\{\{[<%] *[\w-]+ [^{}]*?\btext="([^"]*)"[^{}]*\}\}/g
/** The `{#install}` or `{.wide}` at the end of a heading or a paragraph, which is meant for a site's generator. */
const ATTRIBUTE_LIST = /\s\{:? ?[.#][A-Za-z][^{}`]*\}$/
/** Text with none of these has no markup, link or emoji. */
const MAY_HAVE_MARKUP = /[\\`*_~[<&:@{]|www\.| {2}\n/

/**
 * Turns inline markdown into text with escape sequences, in which a hard break is a line feed. `links` has the targets
 * of reference links. The result's `codeSpans` has the text of each stretch between backticks.
 */
export function renderInline(markdown: string, links: Links | undefined): { text: string; codeSpans: string[] } {
  if (!MAY_HAVE_MARKUP.test(markdown)) return { text: safeLine(markdown), codeSpans: [] }
  paragraph = { isMarkup: markupTest(markdown), codeSpans: [] }
  const text = loadParser().parseInline(
    lexInline(markdown.replace(SHORTCODE_WITH_TEXT, '$1').replace(ATTRIBUTE_LIST, ''), links),
  )
  return { text, codeSpans: paragraph.codeSpans }
}
