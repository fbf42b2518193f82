/**
 * Colours code with highlight.js, and turns the HTML that it gives into escape sequences. marked-terminal could do this
 * too, but it reads that HTML with a full parser, which doubles the time.
 */
import { decodeHTML } from 'entities'
import type { HLJSApi as Highlighter, LanguageFn } from 'highlight.js'
import { stripAnsi } from '../../text/ansi.ts'
import { once } from '../parse/libraries.ts'
import { sgr, SGR } from './styles.ts'

/* eslint-disable @typescript-eslint/no-require-imports -- The grammars are slow to load, so they load late. */
const loadAllGrammars = once(() => require('highlight.js') as Highlighter)
/** Many notebooks have only shell blocks, and need none of the other 190 grammars. */
const loadBashGrammar = once(() => {
  const highlighter = require('highlight.js/lib/core') as Highlighter
  highlighter.registerLanguage('bash', require('highlight.js/lib/languages/bash') as LanguageFn)
  return highlighter
})
/* eslint-enable @typescript-eslint/no-require-imports */

export const MAX_HIGHLIGHTED_LENGTH = 50_000

/** The grammar to use for each code block label that is not the name of that grammar in highlight.js. */
const GRAMMAR_OF_LABEL = new Map(
  Object.entries({
    bash: 'sh zsh console shell fish ksh mksh dash ash',
    json: 'jsonc jsonl ndjson geojson',
    javascript: 'json5 mjs node',
    sql: 'psql sqlite sqlite3 mysql mariadb',
  }).flatMap(([grammar, labels]) => labels.split(' ').map((label) => [label, grammar])),
)

/** Each colour or attribute, as its SGR number, with the CSS classes of highlight.js that get it. */
const CLASSES_OF_STYLE: readonly (readonly [style: number, classes: string])[] = [
  [SGR.magenta, 'keyword literal'],
  [SGR.cyan, 'built_in type class attr name tag section'],
  [SGR.green, 'string regexp addition'],
  [SGR.yellow, 'number variable'],
  [SGR.red, 'deletion'],
  [SGR.dim, 'comment doctag meta'],
]
const STYLE_OF_CLASS = new Map(
  CLASSES_OF_STYLE.flatMap(([style, classes]) => classes.split(' ').map((name) => [name, style])),
)

/** An opening tag with its class, a closing tag, an entity or a line end. */
const HTML_TOKEN = /<span class="(?:hljs-)?(\w*)[^>]*>|<\/span>|&[#\w]+;|\n/g

function htmlToAnsi(html: string): string {
  const openStyles: number[] = []
  const currentStyle = (): number => openStyles.at(-1) ?? SGR.defaultColor
  return html.replace(HTML_TOKEN, (token, className?: string) => {
    if (token.startsWith('&')) return decodeHTML(token)
    if (token === '\n') return openStyles.length > 0 ? token + sgr(currentStyle()) : token
    // Only a closing tag is left with no class.
    if (className === undefined) openStyles.pop()
    else openStyles.push(STYLE_OF_CLASS.get(className) ?? currentStyle())
    return sgr(SGR.normalWeight, SGR.defaultColor, currentStyle())
  })
}

/**
 * Returns the code with colours. If highlighting would change its text in any way, it is returned plain. Each line
 * starts with its own colour sequence, so it can be drawn without the lines before it.
 */
export function highlight(code: string, label: string): string {
  if (label === '' || code.length > MAX_HIGHLIGHTED_LENGTH) return code
  const language = GRAMMAR_OF_LABEL.get(label) ?? label
  const highlighter = language === 'bash' ? loadBashGrammar() : loadAllGrammars()
  if (!highlighter.getLanguage(language)) return code
  const withColors = htmlToAnsi(highlighter.highlight(code, { language, ignoreIllegals: true }).value)
  return stripAnsi(withColors) === code ? withColors : code
}
