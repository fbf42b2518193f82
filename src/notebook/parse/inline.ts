/** Reads and writes inline markdown, such as `**bold**` and links. Every format turns its prose into this. */
import { decodeHTML } from 'entities'
import type { Lexer, MarkedOptions, Token } from 'marked'
import { markupTest } from './html.ts'
import { loadMarked } from './libraries.ts'
import { MAX_NESTING, tooDeep, type Links } from './outline.ts'

/** Makes a markdown lexer that refuses absurd nesting with a clear message, before that overflows the stack. */
export function createLexer(options: MarkedOptions = { gfm: true }): Lexer {
  const lexer = new (loadMarked().Lexer)({ ...options })
  let depth = 0
  const withDepthLimit = <Method extends (...args: never[]) => unknown>(method: Method): Method =>
    ((...args) => {
      depth++
      if (depth > MAX_NESTING) throw tooDeep()
      const tokens = method.apply(lexer, args)
      depth--
      return tokens
    }) as Method
  lexer.blockTokens = withDepthLimit(lexer.blockTokens)
  lexer.inlineTokens = withDepthLimit(lexer.inlineTokens)
  return lexer
}

/** Divides inline markdown into tokens. `links` has the targets of the file's reference links, such as `[a][b]`. */
export function lexInline(text: string, links: Links | undefined): Token[] {
  const lexer = createLexer()
  if (links) lexer.tokens.links = links
  return lexer.inlineTokens(text)
}

/**
 * Returns inline markdown without its markup. `isMarkup` tells an HTML tag such as `<b>`, which is dropped, from a
 * placeholder such as `<node-name>`, which stays. By default `markupTest` makes that test from this text alone.
 */
export function plainText(markdown: string, links?: Links, isMarkup = markupTest(markdown)): string {
  const textOf = (token: Token): string => {
    if ('tokens' in token && token.tokens) return token.tokens.map(textOf).join('')
    if (token.type === 'html') return isMarkup(token.raw) ? '' : token.raw
    if (token.type === 'codespan') return token.text
    // A token with no text, such as a line break, becomes a space.
    return 'text' in token ? decodeHTML(token.text) : ' '
  }
  const hasMarkup = /[\\`*_~[<&\n]/.test(markdown)
  const text = hasMarkup ? lexInline(markdown, links).map(textOf).join('') : markdown
  return text.trim().replace(/\s+/g, ' ')
}

export const escapeMarkdown = (text: string): string => text.replace(/[\\`*_~[\]<&]/g, '\\$&')

/** Writes inline code. Its delimiters have one more backtick than any run of them in the code. */
export function codeSpan(code: string): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0)
  const ticks = '`'.repeat(longestRun + 1)
  return `${ticks} ${code} ${ticks}`
}

export const link = (text: string, address: string): string =>
  `[${escapeMarkdown(text)}](<${address.replace(/[<>\s]/g, '')}>)`

export const strong = (text: string): string => `**${escapeMarkdown(text)}**`

export const emphasis = (text: string): string => `*${escapeMarkdown(text)}*`

/** One kind of another format's inline markup, and how to write it in markdown from the pattern's groups. */
export type InlineRule = readonly [pattern: RegExp, toMarkdown: (...groups: string[]) => string]

/** A web address with no markup around it becomes a link. */
const BARE_ADDRESS: InlineRule = [/(https?:\/\/[^\s<>[\]]*[\w/])/, (address) => `<${address}>`]

/** Makes a function that turns another format's prose into markdown. An earlier rule wins over a later one. */
export function inlineTranslator(ownRules: readonly InlineRule[]): (text: string) => string {
  const rules = [...ownRules, BARE_ADDRESS]
  // One pattern finds the matches of all rules. The names of its groups, `rule0` and so on, say which rule matched.
  const anyRule = new RegExp(rules.map(([pattern], index) => `(?<rule${index}>${pattern.source})`).join('|'), 'g')
  return (text) => {
    let markdown = ''
    let copiedUpTo = 0
    for (const { 0: found, index, groups } of text.matchAll(anyRule)) {
      const [pattern, toMarkdown] = rules.find((_, rule) => groups![`rule${rule}`] !== undefined)!
      // In `anyRule` the groups of all rules are numbered together, so the rule's pattern is run again to get its own.
      // If it needs the text around the match, it fails now, and the match is kept as plain text.
      const ownGroups = pattern.exec(found)?.slice(1)
      const translated = ownGroups ? toMarkdown(...ownGroups.map((group) => group ?? '')) : escapeMarkdown(found)
      markdown += escapeMarkdown(text.slice(copiedUpTo, index)) + translated
      copiedUpTo = index + found.length
    }
    return markdown + escapeMarkdown(text.slice(copiedUpTo))
  }
}
