/** Finds the pictures in a paragraph or a piece of HTML. Each becomes an item below the text that it stands in. */
import { decodeHTML } from 'entities'
import type { Token } from 'marked'
import { lexInline } from '../parse/inline.ts'
import type { Item } from '../parse/model.ts'
import type { Element, Links } from '../parse/outline.ts'

/** Finding pictures means parsing a paragraph a second time, so a longer paragraph than this shows none. */
const MAX_SEARCHED_LENGTH = 32_000
const MAX_PICTURES_PER_PARAGRAPH = 20
const MAY_HAVE_PICTURE = /!\[|<img\b/i
const HTML_COMMENT = /<!--[^]*?(-->|$)/g
const HTML_PICTURE = /<img\b[^<>]*?\ssrc=(?:"([^"]*)"|'([^']*)'|([^\s"'<>]+))/gi
/**
 * A PNG or JPEG file, or an upload to GitHub, whose address has no extension. Other addresses are mostly those of
 * badges and drawings, in formats that wtx cannot show.
 */
const PICTURE_ADDRESS = /^[^?#]*\.(png|jpe?g)([?#]|$)|^https:\/\/github\.com\/user-attachments\/assets\//i

function addressesInHtml(html: string): string[] {
  const tags = html.replace(HTML_COMMENT, '').matchAll(HTML_PICTURE)
  return Array.from(tags, ([, doubleQuoted, singleQuoted, bare]) => doubleQuoted ?? singleQuoted ?? bare!)
}

function addressesInToken(token: Token): string[] {
  if (token.type === 'image') return [token.href as string]
  if (token.type === 'html') return addressesInHtml(token.raw)
  return 'tokens' in token && token.tokens ? token.tokens.flatMap(addressesInToken) : []
}

/** One item for each picture that wtx can show. `links` has the targets of references such as `![logo][label]`. */
export function pictureItems({ content, line }: Element, links: Links | undefined): Item[] {
  if (content.kind !== 'paragraph' && content.kind !== 'html') return []
  const text = content.kind === 'html' ? content.html : content.text
  if (text.length > MAX_SEARCHED_LENGTH || !MAY_HAVE_PICTURE.test(text)) return []
  const addresses = content.kind === 'html' ? addressesInHtml(text) : lexInline(text, links).flatMap(addressesInToken)
  return addresses
    .map((address) => decodeHTML(address))
    .filter((address) => PICTURE_ADDRESS.test(address))
    .slice(0, MAX_PICTURES_PER_PARAGRAPH)
    .map((picture) => ({ kind: 'text', text: '', line, picture }))
}
