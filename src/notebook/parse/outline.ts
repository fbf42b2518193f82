/** Markdown as a flat list of parts, each with its line in the file and the lists and quotes around it. */
import { Lexer, Marked, type Token, type TokenizerExtension, type Tokens } from 'marked'
import { Failure } from '../../base/errors.ts'

export interface Container {
  readonly kind: 'quote' | 'item'
  /** An item's bullet or number; an alert's kind. */
  readonly label?: string
}

export interface Part {
  readonly token: Token
  readonly line: number
  readonly containers: readonly Container[]
  /** Whether a blank line goes before it. */
  readonly spaced: boolean
  /** A code block's lines, and the line of the file that the first is on. */
  readonly code?: { readonly lines: readonly string[]; readonly line: number }
}

const DEEPEST = 64

const footnote: TokenizerExtension = {
  name: 'footnote',
  level: 'block',
  tokenizer(source) {
    const [raw, label, text] = /^\[\^([^\]\s]+)\]:[ \t]*(.*(?:\n(?: {2,}|\t)\S.*)*)/.exec(source) ?? []
    return raw === undefined ? undefined : { type: 'footnote', raw, label, tokens: this.lexer.inline(text!) }
  },
}

const options = new Marked({ gfm: true, extensions: [footnote] }).defaults

class BoundedLexer extends Lexer {
  private depth = 0

  override blockTokens<T extends Token[]>(source: string, tokens?: T, clipped?: boolean): T {
    return this.deeper(() => super.blockTokens(source, tokens, clipped) as T)
  }

  override inlineTokens(source: string, tokens?: Token[]): Token[] {
    return this.deeper(() => super.inlineTokens(source, tokens))
  }

  private deeper<T>(lex: () => T): T {
    if (++this.depth > DEEPEST) throw new Failure(`it is nested more than ${DEEPEST} deep`)
    const tokens = lex()
    this.depth--
    return tokens
  }
}

export function countLineEnds(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

const squeezed = (text: string): string => text.replace(/\s+/g, '')

/** Markdown has a tab stop every four columns. */
const advance = (column: number, char: string | undefined): number => column + (char === '\t' ? 4 - (column % 4) : 1)

/**
 * Inside lists marked turns tabs into spaces. Code must be the file's own text, so this takes it from there.
 * `margin` is how many columns the lists and quotes around it take, where that is known.
 */
function asWritten(parsed: string, written = '', margin = -1): string {
  if (!written.includes('\t') || !squeezed(written).endsWith(squeezed(parsed))) return parsed
  const lead = /^[ \t>]*/.exec(written)![0]
  for (let start = 0, column = 0; start <= lead.length && column <= margin; column = advance(column, lead[start++]))
    if (column === margin && squeezed(written.slice(start)) === squeezed(parsed)) return written.slice(start)
  const text = written.replace(/^[\s>]*/, '')
  return written.endsWith(parsed) || squeezed(text) !== squeezed(parsed) ? parsed : /^\s*/.exec(parsed)![0] + text
}

function codeOf(
  { raw, text, codeBlockStyle }: Tokens.Code,
  line: number,
  lines: readonly string[],
): NonNullable<Part['code']> {
  const indented = codeBlockStyle === 'indented'
  const [opening = '', ...rest] = raw.replace(/\n$/, '').split('\n')
  const closed = new RegExp(`^ {0,3}${/`+|~+/.exec(opening)?.[0]}[\`~]*\\s*$`).test(
    rest.findLast((each) => each.trim()) ?? '',
  )
  // marked's text has one line end too many when the block ends in a blank line.
  const count = closed ? rest.findLastIndex((each) => each.trim()) : rest.length
  const own = indented ? text.replace(/\n+$/, '').split('\n') : text.split('\n').slice(0, count)
  const first = indented ? line : line + 1
  const margin = indented ? -1 : [...lines[line - 1]!.split(/```|~~~/, 1)[0]!].reduce(advance, 0)
  return { line: first, lines: own.map((parsed, at) => asWritten(parsed, lines[first - 1 + at], margin)) }
}

/** `skip` lines at the start are front matter. */
export function partsOf(lines: readonly string[], skip: number): Part[] {
  const parts: Part[] = []

  /** marked keeps no positions. Counting lines nearly always gives the right one, and the file's text settles it. */
  const locate = (token: Token, guess: number): number => {
    const opening = token.raw.slice(0, 200).split('\n', 1)[0]!
    const floor = parts.at(-1)?.line ?? 1
    if (guess >= floor && lines[guess - 1]?.includes(opening)) return guess
    const first = squeezed(opening)
    for (let distance = 0; distance < 50 && first; distance++) {
      for (const line of [guess + distance, guess - distance])
        if (line >= floor && squeezed(lines[line - 1]?.slice(0, 600) ?? '').includes(first)) return line
    }
    return Math.max(floor, guess)
  }

  const walk = (
    tokens: readonly Token[],
    start: number,
    containers: readonly Container[],
    tight: boolean,
    spacedFirst: boolean,
  ): void => {
    let next = start
    let spaced = spacedFirst
    for (const token of tokens) {
      const line = token.type === 'space' || token.type === 'checkbox' ? next : locate(token, next)
      next = line + countLineEnds(token.raw)
      if (token.type === 'space' || token.type === 'def' || token.type === 'checkbox') continue
      if (token.type === 'list') {
        const { items, ordered, start: from, loose } = token as Tokens.List
        let itemLine = line
        items.forEach((item, index) => {
          const dot = containers.filter(({ kind }) => kind === 'item').length % 2 ? '◦' : '•'
          const bullet = ordered ? `${Number(from) + index}.` : dot
          const box = item.checked ? '[x]' : '[ ]'
          const inner = [
            ...containers,
            { kind: 'item', label: !item.task ? bullet : ordered ? `${bullet} ${box}` : box } as const,
          ]
          const count = parts.length
          itemLine = locate(item, itemLine)
          walk(item.tokens, itemLine, inner, !loose, index === 0 ? spaced : loose)
          if (parts.length === count)
            parts.push({
              token: { type: 'paragraph', raw: '', tokens: [] },
              line: itemLine,
              containers: inner,
              spaced: false,
            })
          itemLine += countLineEnds(item.raw)
        })
      } else if (token.type === 'blockquote') {
        const label = /^\s*\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]/i.exec(token.text as string)?.[1]?.toUpperCase()
        walk(token.tokens ?? [], line, [...containers, { kind: 'quote', label }], false, spaced)
      } else
        parts.push({
          token,
          line,
          containers,
          spaced,
          code: token.type === 'code' ? codeOf(token as Tokens.Code, line, lines) : undefined,
        })
      spaced = !tight
    }
  }
  walk(new BoundedLexer({ ...options }).lex(lines.slice(skip).join('\n')), skip + 1, [], false, false)
  return parts
}
