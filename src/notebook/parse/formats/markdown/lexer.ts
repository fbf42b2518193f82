/**
 * Turns markdown into marked's block tokens, with footnotes and the constructs of documentation sites among them.
 * marked is the markdown library. A construct is a piece of a site's own syntax, such as `:::tip … :::`.
 */
import type { MarkedOptions, Token, TokenizerExtension } from 'marked'
import { createLexer } from '../../inline.ts'
import { loadMarked, once } from '../../libraries.ts'
import type { Links } from '../../outline.ts'
import type { Construct, Context } from './construct.ts'
import { constructAt, INTERRUPTS_PARAGRAPH } from './site-syntax.ts'

/** `github` is GitHub's markdown alone, `sites` adds the constructs of site-syntax.ts, and `mdx` has no indented code. */
export type Dialect = 'github' | 'sites' | 'mdx'

/** The token of one construct. `raw` is the text that it was read from, which marked needs of every token. */
export interface SiteToken {
  readonly type: 'site'
  readonly raw: string
  readonly construct: Construct
  /** The tokens of its body, unless that is code. */
  readonly tokens: Token[]
}

export interface FootnoteToken {
  readonly type: 'footnote'
  readonly raw: string
  readonly label: string
  readonly text: string
}

/** `[^1]: The note`, with its indented later lines. */
const FOOTNOTE = /^\[\^([^\]\s]+)\]:[ \t]*(.*(?:\n(?: {2,}|\t)\S.*)*)/

const footnotes: TokenizerExtension = {
  name: 'footnote',
  level: 'block',
  tokenizer(text): FootnoteToken | undefined {
    const match = FOOTNOTE.exec(text)
    return match ? { type: 'footnote', raw: match[0], label: match[1]!, text: match[2]! } : undefined
  },
}

/** marked's patterns for paragraphs overflow the stack on a line of megabytes, so such a line is a paragraph by itself. */
const MAX_LEXED_LINE_LENGTH = 100_000
/** The start of a line that may be something other than a paragraph, such as a heading, a quote or a list item. */
const MAY_START_OTHER_BLOCK = /^([\s<>#`~|]|[-+*] |\d+[.)] |\[[^\]]{1,999}\]:)/

const hugeLines: TokenizerExtension = {
  name: 'hugeLine',
  level: 'block',
  tokenizer(text) {
    const lineFeed = text.indexOf('\n')
    const line = lineFeed < 0 ? text : text.slice(0, lineFeed)
    const isHuge = line.length > MAX_LEXED_LINE_LENGTH && !MAY_START_OTHER_BLOCK.test(line)
    return isHuge ? { type: 'hugeLine', raw: line, text: line } : undefined
  },
}

/** A construct that follows a paragraph with no blank line is looked for in this many characters. */
const MAX_INTERRUPTED_PARAGRAPH_LENGTH = 4096

function siteConstructs(dialect: Dialect): TokenizerExtension {
  let context: Context = { isMdx: dialect === 'mdx' }
  return {
    name: 'site',
    level: 'block',
    // marked asks this before each paragraph, and ends the paragraph at the offset that it gets.
    start(text) {
      const paragraph = text.slice(0, MAX_INTERRUPTED_PARAGRAPH_LENGTH).split('\n\n', 1)[0]!
      const offset = paragraph.search(INTERRUPTS_PARAGRAPH)
      // The match starts at the line feed before the construct, hence the 1.
      return offset >= 0 && constructAt(text.slice(offset + 1), context) ? offset + 1 : undefined
    },
    tokenizer(text): SiteToken | undefined {
      const construct = constructAt(text, context)
      if (!construct) return undefined
      const { role, body, length, isComponent = false } = construct
      // `codeLabel` is the language of a tab whose body is code. A component is an element of MDX, such as `<Tabs>`.
      const holdsMarkdown =
        role.kind === 'tab' ? role.codeLabel === undefined : role.kind !== 'code' && role.kind !== 'hidden'
      const tokens: Token[] = []
      const { state } = this.lexer
      const outer = { context, top: state.top }
      try {
        context = {
          isMdx: context.isMdx || isComponent,
          tabCodeLabel: role.kind === 'tabGroup' ? role.codeLabel : undefined,
        }
        // Without this, marked reads the paragraphs of a body inside a list as the bare text of an item.
        state.top = true
        if (holdsMarkdown) this.lexer.blockTokens(body.join('\n'), tokens)
      } finally {
        context = outer.context
        state.top = outer.top
      }
      return { type: 'site', raw: text.slice(0, length), construct, tokens }
    },
  }
}

const optionsWith = (...extensions: TokenizerExtension[]): MarkedOptions =>
  new (loadMarked().Marked)({ gfm: true, extensions: [footnotes, hugeLines, ...extensions] }).defaults

const OPTIONS = {
  github: once(() => optionsWith()),
  sites: once(() => optionsWith(siteConstructs('sites'))),
  mdx: once(() => optionsWith(siteConstructs('mdx'))),
}

/** The block tokens of a text, with their inline text left unparsed. It adds the text's link definitions to `links`. */
export function lexBlocks(text: string, dialect: Dialect, links: Links): Token[] {
  const lexer = createLexer(OPTIONS[dialect]())
  lexer.tokens.links = links
  return lexer.blockTokens(text, [])
}
