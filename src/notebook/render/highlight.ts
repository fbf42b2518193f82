/** Code with colours. marked-terminal's own way parses highlight.js's HTML with a full parser, which doubles the time. */
import { decodeHTML } from 'entities'
import hljs from 'highlight.js'
import { stripAnsi } from '../../text/ansi.ts'

const LONGEST_HIGHLIGHTED = 50_000
const HIGHLIGHTED_AS: Readonly<Record<string, string>> = {
  console: 'bash',
  shell: 'bash',
  fish: 'bash',
  jsonc: 'json',
  json5: 'javascript',
  mjs: 'javascript',
  node: 'javascript',
}

// Only the host's own palette and attributes, which suit dark and light themes alike.
const SGR_OF_CLASS = new Map(
  Object.entries({
    35: 'keyword literal',
    36: 'built_in type class attr name tag section',
    32: 'string regexp addition',
    33: 'number variable',
    31: 'deletion',
    2: 'comment doctag meta',
  }).flatMap(([sgr, classes]) => classes.split(' ').map((name) => [name, sgr])),
)

/** The code with colours, and never with any other change. Each line sets its own. */
export function highlight(code: string, label: string): string {
  const language = Object.hasOwn(HIGHLIGHTED_AS, label) ? HIGHLIGHTED_AS[label]! : label
  if (!hljs.getLanguage(language) || code.length > LONGEST_HIGHLIGHTED) return code
  const open: string[] = []
  const colored = hljs
    .highlight(code, { language, ignoreIllegals: true })
    .value.replace(/<span class="(?:hljs-)?(\w*)[^>]*>|<\/span>|&[#\w]+;|\n/g, (token, name?: string) => {
      if (token[0] === '&') return decodeHTML(token)
      if (token === '\n') return open.length > 0 ? `\n\x1b[${open.at(-1)}m` : token
      if (name === undefined) open.pop()
      else open.push(SGR_OF_CLASS.get(name) ?? open.at(-1) ?? '39')
      return `\x1b[22;39;${open.at(-1) ?? 39}m`
    })
  return stripAnsi(colored) === code ? colored : code
}
