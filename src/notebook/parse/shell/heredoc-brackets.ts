/**
 * A here-document can hold any language, and some languages have their own use for angle brackets. A `<name>` there is
 * a placeholder unless the text shows such a use: a needless question does less harm than a file with a gap left in it.
 */
import type { SyntaxNode } from 'unbash'
import type { PlaceholderMatch } from './placeholder-patterns.ts'

type Heredoc = Extract<SyntaxNode, { type: 'HereDoc' }>

/** Only this many characters on each side of a place are looked at, which keeps a very long line quick. */
const MAX_CONTEXT_LENGTH = 200

/** What comes just before the brackets of `#include <vector>`, `parse::<u8>` or `(?<year>…)`. */
const CODE_BEFORE = /(#\s*(include|import)\s*|\w::|\(\?)$/
const TEMPLATE_PARAMETER = /\btemplate\s*<(class|typename) [^<]*$/
/** A line of vim's that maps a key, as in `nnoremap <silent> <leader>f`. */
const VIM_MAPPING = /^\s*([nvxsoilct]?noremap|[nvxsoct]map|map(?= +<(leader|silent|buffer)>))\s/i
const COMMENT = /^\s*(#|\/\/)\s/
/** Tags are seldom named like `<my-host>`, `<a@b>`, `<1st>`, `<HOST>` or `<host name>`. */
const UNLIKE_TAG = /[-_@|]|^\d|^[A-Z]+$|^[a-z]+( [a-z]+)+$/
const MARKUP_FILE = /\.(xml|x?html?|svg|xslt?|xsd|plist|[jt]sx|vue)(?![\w./-])/i
const MARKUP_DECLARATION = /^\s*<(\?xml|!doctype)/i

/** Returns the part of a place's line that comes before it. */
function lineBefore(text: string, place: number): string {
  const before = text.slice(Math.max(0, place - MAX_CONTEXT_LENGTH), place)
  return before.slice(before.lastIndexOf('\n') + 1)
}

/** Whether a here-document starts as XML or HTML does, or the line that opens it names such a file. */
function holdsMarkup({ pos, body }: Heredoc, text: string): boolean {
  const [restOfLine] = text.slice(pos, pos + MAX_CONTEXT_LENGTH).split('\n')
  const bodyStart = text.slice(body.pos, body.pos + MAX_CONTEXT_LENGTH)
  return MARKUP_FILE.test(lineBefore(text, pos) + restOfLine) || MARKUP_DECLARATION.test(bodyStart)
}

/** Whether a match in a here-document is part of its text. `knownNames` are the file's other placeholders. */
export function belongsToHeredocText(
  { name, form, start }: PlaceholderMatch,
  heredoc: Heredoc,
  text: string,
  knownNames: ReadonlySet<string>,
): boolean {
  // The form `braces` is `{{name}}`, which has no angle brackets to mistake.
  if (form === 'braces') return false
  const before = lineBefore(text, start)
  if (CODE_BEFORE.test(before) || TEMPLATE_PARAMETER.test(`${before}<${name}`)) return true
  if (UNLIKE_TAG.test(name) || knownNames.has(name)) return false
  return COMMENT.test(before) || VIM_MAPPING.test(`${before}<${name}>`) || holdsMarkup(heredoc, text)
}
