/** Tells the HTML tags in a document from text that only looks like one, such as `<node-name>`. */

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/))

const ELEMENTS =
  wordSet(`a abbr acronym b bdi bdo big blockquote br caption center cite col colgroup dd del details dfn div
  dl dt em fieldset figcaption figure font h1 h2 h3 h4 h5 h6 hgroup hr i iframe img ins kbd li nav nobr noscript ol optgroup p
  picture pre q rp rt s samp small span strike strong sub summary sup svg tbody td textarea tfoot th thead tr tt u ul wbr`)

/** These name HTML elements, but authors use them as placeholders too, as in `cp <source> <path>`. */
const ALSO_WORDS =
  wordSet(`address area article aside audio base body button canvas circle code data defs dialog embed footer
  form g head header html input label legend line link main map mark menu meta meter object option output param path polygon
  progress rect ruby script search section select slot source style table template time title track var video`)

export const TAG = /<[/!?]?[A-Za-z][^<>]*>/g

/** Whether a match of `TAG` is markup. `context` is the text around it, where its closing tag would be. */
export function isMarkupTag(tag: string, context: string): boolean {
  const [, closes, name] = /^<(\/?)([A-Za-z][\w.:-]*)(?=[\s/>])/.exec(tag) ?? []
  if (name === undefined) return /^<[!?]/.test(tag)
  const hasValues = /=\s*["'{\w]/.test(tag)
  // `<a name>` and `<source file>` are phrases, where `<details open>` is a tag.
  const isPhrase = !hasValues && /\s(?!open\b|markdown\b|nowrap\b|controls\b)[A-Za-z]/.test(tag)
  const isWrittenAsTag = closes !== '' || hasValues || tag.endsWith('/>') || context.includes(`</${name}>`)
  if (ELEMENTS.has(name.toLowerCase())) return !isPhrase || isWrittenAsTag
  const isComponent = /^[A-Z][a-z]/.test(name)
  return isWrittenAsTag && (isComponent || ALSO_WORDS.has(name.toLowerCase()))
}

export const removeTags = (html: string): string => html.replace(TAG, (tag) => (isMarkupTag(tag, html) ? '' : tag))
