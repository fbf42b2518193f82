/** Tells the HTML tags in a document from text that only looks like one, such as `<node-name>`. */

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/))

/** The names of HTML elements that nobody would use as a placeholder. */
const ELEMENTS =
  wordSet(`a abbr acronym b bdi bdo big blockquote br caption center cite col colgroup dd del details dfn div
  dl dt em fieldset figcaption figure font h1 h2 h3 h4 h5 h6 hgroup hr i iframe img ins kbd li nav nobr noscript ol optgroup p
  picture pre q rp rt s samp small span strike strong sub summary sup svg tbody td textarea tfoot th thead tr tt u ul wbr`)

/** These name HTML elements, but authors use them as placeholders too, as in `cp <source> <path>`. */
const AMBIGUOUS_ELEMENTS =
  wordSet(`address area article aside audio base body button canvas circle code data defs dialog embed footer
  form g head header html input label legend line link main map mark menu meta meter object option output param path polygon
  progress rect ruby script search section select slot source style table template time title track var video`)

/** Anything with the shape of a tag: `<b>`, `</b>`, `<!DOCTYPE html>`, but also `<node-name>`. */
const TAG = /<[/!?]?[A-Za-z][^<>]*>/g

/** Whether a match of `TAG` is markup. `closedNames` are the names that have a closing tag in the text around it. */
function isMarkupTag(tag: string, closedNames: ReadonlySet<string>): boolean {
  const [, closes, name] = /^<(\/?)([A-Za-z][\w.:-]*)(?=[\s/>])/.exec(tag) ?? []
  // With no element's name, only `<!DOCTYPE html>`, `<?xml …?>` and their like are markup.
  if (name === undefined) return /^<[!?]/.test(tag)
  const hasValues = /=\s*["'{\w]/.test(tag)
  // Several words with no `=`, as in `<a name>` or `<source file>`, are a placeholder. The exceptions are the
  // attributes that take no value, as in `<details open>`.
  const isPhrase = !hasValues && /\s(?!open\b|markdown\b|nowrap\b|controls\b)[A-Za-z]/.test(tag)
  const isWrittenAsTag = closes !== '' || hasValues || tag.endsWith('/>') || closedNames.has(name)
  if (ELEMENTS.has(name.toLowerCase())) return !isPhrase || isWrittenAsTag
  // MDX writes its components with a capital, as in `<Tabs>`.
  const isComponent = /^[A-Z][a-z]/.test(name)
  return isWrittenAsTag && (isComponent || AMBIGUOUS_ELEMENTS.has(name.toLowerCase()))
}

/** Makes a function that says whether a match of `TAG` in this text is markup. */
export function markupTest(context: string): (tag: string) => boolean {
  const closedNames = new Set(Array.from(context.matchAll(/<\/([\w.:-]+)>/g), ([, name]) => name!))
  return (tag) => isMarkupTag(tag, closedNames)
}

/** Removes the tags that are markup, and leaves those that are placeholders. */
export function removeTags(html: string, isMarkup = markupTest(html)): string {
  return html.replace(TAG, (tag) => (isMarkup(tag) ? '' : tag))
}
