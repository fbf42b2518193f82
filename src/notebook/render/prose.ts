/** Prose as styled text, through marked-terminal. Nothing from the file reaches it uncleaned. */
import { decodeHTML } from 'entities'
import { Parser, type Renderer, type Token, type Tokens } from 'marked'
import TerminalRenderer from 'marked-terminal'
import { linkSequence } from '../../text/ansi.ts'
import { visibleLines } from '../../text/visible.ts'
import { revealed } from '../parse/hidden.ts'

export const styled =
  (on: number | string, off: number | string) =>
  (text: string): string =>
    `\x1b[${on}m${text}\x1b[${off}m`

// Only the host's own palette and attributes, which suit dark and light themes alike.
export const bold = styled(1, 22)
export const dim = styled(2, 22)
const color = (code: number): ReturnType<typeof styled> => styled(code, 39)

const renderer = new TerminalRenderer({ strong: bold, em: styled(3, 23), del: styled(9, 29), unescape: false })
const parser = new Parser({ renderer: renderer as unknown as Renderer })

const clean = (text: string): string => visibleLines(decodeHTML(text)).replace(/\s*[\n\t]\s*/g, ' ')

/** HTML reduced to its text, with a line end for each break. An image is its alternative text. */
export function htmlText(html: string): string {
  const text = html
    .replace(/<!--[^]*?(-->|$)|<(script|style)\b[^]*?(<\/\2>|$)/gi, '')
    .replace(/<pre\b[^]*?(<\/pre>|$)/gi, (pre) => pre.replaceAll('\n', '<br>'))
    .replace(/\s+/g, ' ')
    .replace(/ ?<\/t[dh]> ?(?=<t[dh]\b)/gi, ' │ ')
    .replace(/<img\b[^<>]*?\balt=(["'])(.*?)\1[^<>]*>/gi, '$2 ')
    .replace(/<(br|\/?(p|div|li|tr|dt|dd|h\d|summary|details|pre))\b[^<>]*>/gi, '\n')
    .replace(/<[/!?]?[A-Za-z][^<>]*>/g, '')
  return text.split('\n').map(clean).join('\n')
}

let codeSpans: string[] = []

Object.assign(renderer, {
  text: (token: Tokens.Text | Tokens.Escape): string => {
    if ('tokens' in token && token.tokens) return parser.parseInline(token.tokens)
    return renderer.emoji(clean(token.text)).replace(/\[\^([^\]\s]+)\]/g, (_, label: string) => color(36)(`[${label}]`))
  },
  codespan: ({ text }: Tokens.Codespan): string => {
    codeSpans.push(text)
    return color(33)(revealed(text).replaceAll('\t', ' '))
  },
  link: ({ href, tokens }: Tokens.Link): string =>
    linkSequence(decodeHTML(href).slice(0, 2083)) +
    styled('4;36', '24;39')(parser.parseInline(tokens)) +
    linkSequence(),
  image: ({ text }: Tokens.Image): string => (text ? styled(3, 23)(`[${clean(text)}]`) : ''),
  html: ({ text }: Tokens.Tag): string => htmlText(text),
  checkbox: (): string => '',
})

/** A hard break is a line feed. */
export function renderInline(tokens: readonly Token[]): { text: string; codeSpans: string[] } {
  codeSpans = []
  return { text: parser.parseInline([...tokens]), codeSpans }
}
