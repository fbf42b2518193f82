/**
 * Recognises the constructs that documentation sites add to markdown. Each function here looks at the start of a text.
 * If its construct starts there, it says how long that is, what it is for, and what it holds. A construct is a piece of
 * a site's own syntax, such as a call-out (a box with a tip or a warning) or a group of tabs. MkDocs, MyST, Hugo,
 * Jekyll, GitBook and Docusaurus are tools that build such sites, and MDX is markdown with JSX in it.
 */
import { commonIndent, countLineEnds, dedent, endOfIndented, indentOf, removeIndent } from '../../lines.ts'
import { roleOf, unquote, type Construct, type Context } from './construct.ts'
import { enclosed, fenceAfter, MAX_CONSTRUCT_LENGTH, type Markers } from './enclosed.ts'

const INDENTED_BODY_COLUMNS = 4

/** The lines at the start of a text that are blank or indented. */
function leadingIndentedLines(text: string): string[] {
  const end = text.search(/^[^ \t\n]/m)
  return (end < 0 ? text : text.slice(0, end)).split('\n')
}

/** `!!! warning "Title"` or `??? note`. The groups are its name and its arguments. */
const MKDOCS_CALLOUT = String.raw`(?:!!!|\?\?\?\+?) ?([\w-]+)(.*)`
/** `=== "Linux"`, or `===! "Linux"` to start a new group. The groups are its flags and its label. */
const MKDOCS_TAB = String.raw`===([!+]{0,2}) +(".*"|'.*') *`
const MKDOCS_MARKER = new RegExp(String.raw`^( *)(?:${MKDOCS_CALLOUT}|${MKDOCS_TAB})(?:\n|$)`)

/** MkDocs puts the body of a call-out or a tab under its marker, indented. */
function mkdocsBlock(text: string): Construct | undefined {
  const [marker, indent, name, args = '', flags, label] = MKDOCS_MARKER.exec(text) ?? []
  if (marker === undefined) return undefined
  const following = leadingIndentedLines(text.slice(marker.length))
  // The body needs four columns, but a list around it may already have taken some.
  const body = following.slice(0, endOfIndented(following, 0, indent!.length + 1))
  const columns = Math.min(indent!.length + INDENTED_BODY_COLUMNS, indentOf(body.find((line) => line.trim()) ?? ''))
  const title = /"(.*)"/.exec(args)?.[1] ?? args.replace(/\binline( end)?\b/, '').trim()
  return {
    length: body.length > 0 ? marker.length + body.join('\n').length : marker.length,
    role: name
      ? { kind: 'callout', name, title }
      : { kind: 'tab', label: unquote(label!), startsGroup: flags!.includes('!') },
    body: body.map((line) => removeIndent(line, columns)),
    bodyOffset: 1,
  }
}

/** Blanks the options that MyST puts at the start of a body, such as `:sync: linux`. The lines keep their numbers. */
function withoutOptions(construct: Construct): Construct {
  const firstContent = construct.body.findIndex(
    (line, index) => !/^:[\w-]+:(\s|$)/.test(line) && (index > 0 || line !== ''),
  )
  return { ...construct, body: construct.body.map((line, index) => (index < firstContent ? '' : line)) }
}

/**
 * `:::tip Title`, `:::tip[Title]`, `::: {.callout-tip}`, `:::{tab-item} Linux` or `/// tab | Linux`. The groups are the
 * colons or slashes, the name, and the rest of the line.
 */
const COLON_OPENER = /^ *(:{3,}|\/{3,}) *\{?\.?(?:callout-)?([A-Za-z][\w-]*)\}?([^\n]*)/
const COLON_MARKERS: Markers = {
  opening: String.raw`^\s*:{3,} *\{?\.?[A-Za-z]`,
  closing: String.raw`^[ \t]*:{3,}[ \t]*$`,
}
const SLASH_MARKERS: Markers = { opening: String.raw`^\s*/{3,} *[A-Za-z]`, closing: String.raw`^[ \t]*/{3,}[ \t]*$` }

function colonBlock(text: string): Construct | undefined {
  const [opener, fence, name, args] = COLON_OPENER.exec(text) ?? []
  if (opener === undefined) return undefined
  // This strips the `|` of `/// tab | Linux`, the brackets of `:::tip[Title]`, and the `}` that closes Quarto's form.
  const title = args!
    .replace(/^\s*\|/, '')
    .replace(/^\[(.*)\].*/, '$1')
    .replace(/\}\s*$/, '')
  const construct = enclosed(text, opener, roleOf(name!, title), fence!.startsWith(':') ? COLON_MARKERS : SLASH_MARKERS)
  return construct && withoutOptions(construct)
}

/** MyST writes a directive as a fence whose language is in braces: ```{note}. */
const MYST_OPENER = /^ *(`{3,})\{([a-z][\w-]*)\}([^\n`]*)/

function mystDirective(text: string): Construct | undefined {
  const [opener, fence, name, args] = MYST_OPENER.exec(text) ?? []
  if (opener === undefined) return undefined
  const role = roleOf(name!, args!)
  // `roleOf` gives `wrapper` for a name that it does not know. R Markdown's ```{bash} thus stays an ordinary fence.
  if (role.kind === 'wrapper') return undefined
  const rest = text.slice(opener.length, opener.length + MAX_CONSTRUCT_LENGTH)
  const closer = new RegExp(`^ *${fence}\`* *$\n?`, 'm').exec(rest)
  if (!closer) return undefined
  const body = dedent(rest.slice(0, closer.index).split('\n'))
  return withoutOptions({ length: opener.length + closer.index + closer[0].length, role, body, bodyOffset: 0 })
}

/**
 * A shortcode, as Hugo calls `{{< note >}}` or `{{% tab name="Linux" %}}`. The groups are its name and its arguments.
 */
const SHORTCODE_OPENER = /^ *\{\{[<%] *([\w/-]*\w)((?:"[^"]*"|[^"}])*?)(?<!\/) ?[>%]\}\}/

/** How far `indentShortcodeBodies` looks for the end of a shortcode. */
const MAX_SHORTCODE_LINES = 500

function hugoShortcode(text: string, context?: Context): Construct | undefined {
  const [opener, name, args] = SHORTCODE_OPENER.exec(text) ?? []
  if (opener === undefined || name!.startsWith('/')) return undefined
  // A shortcode that ends in `/>}}` has no body, and so opens nothing.
  const opening = String.raw`\{\{[<%] *${name}(?![\w/-])(?:"[^"]*"|[^"}])*?(?<!/)[>%]\}\}`
  const markers = { opening, closing: String.raw`\{\{[<%] */ *${name} *[>%]\}\}` }
  const role = roleOf(name!, args!)
  // A `{{< tab >}}` holds code if its group says so. A `{{% tab %}}`, or one with `text=true`, holds markdown.
  const inheritsLabel = role.kind === 'tab' && opener.includes('{{<') && !/\btext="?true/.test(args!)
  return enclosed(
    text,
    opener,
    inheritsLabel ? { ...role, codeLabel: role.codeLabel ?? context?.tabCodeLabel } : role,
    markers,
  )
}

/**
 * Hugo takes shortcodes out before it reads the markdown, so one that stands in a list may have a body that is not
 * indented. This indents such bodies, so that they do not end the list item.
 */
export function indentShortcodeBodies(lines: readonly string[]): readonly string[] {
  let indented: string[] | undefined
  // This holds the backticks or tildes of the code block that a line is inside, and is empty outside any.
  let openFence = ''
  for (let index = 0; index < lines.length; index++) {
    const current = indented ?? lines
    openFence = fenceAfter(current[index]!, openFence)
    if (openFence || !/^ +\{\{[<%]/.test(current[index]!)) continue
    const text = current.slice(index, index + MAX_SHORTCODE_LINES).join('\n')
    const construct = hugoShortcode(text)
    if (!construct) continue
    const end = index + countLineEnds(text.slice(0, construct.length - 1)) + 1
    const indent = indentOf(current[index]!)
    const padding = ' '.repeat(Math.max(0, indent - commonIndent(current.slice(index + 1, end - 1))))
    if (padding === '' && indentOf(current[end - 1]!) >= indent) continue
    indented ??= [...lines]
    for (let inner = index + 1; inner < end - 1; inner++) indented[inner] = padding + indented[inner]
    indented[end - 1] = ' '.repeat(indent) + indented[end - 1]!.trimStart()
  }
  return indented ?? lines
}

/** `{% highlight bash %}` of Jekyll, or `{% hint style="info" %}` of GitBook. */
const LIQUID_OPENER = /^ *\{%-? *([a-z][\w-]*)([^\n]*?)-?%\}/

function liquidTag(text: string): Construct | undefined {
  const [opener, name, args] = LIQUID_OPENER.exec(text) ?? []
  if (opener === undefined) return undefined
  const role = roleOf(name!, args!)
  const isCondition = /^(if|ifversion|unless|case)$/.test(name!)
  if (role.kind === 'wrapper' && name !== 'raw' && !isCondition) return undefined
  const opening = String.raw`\{%-? *${name}(?![\w-]).*?%\}`
  const markers = { opening, closing: String.raw`\{%-? *(?:end|/)${name!.replace('ifversion', 'if')} *-?%\}` }
  if (!isCondition) return enclosed(text, opener, role, markers)
  // A condition is shown as a call-out with its test as the title, so that the reader sees that its code may not apply.
  const condition = { kind: 'callout', name: name!, title: args!.trim(), inactive: 'conditional' } as const
  return ifItHoldsFence(enclosed(text, opener, condition, markers))
}

/**
 * Keeps a comment or a condition only if it holds a code block. Around prose alone, its markers are shown as written.
 */
function ifItHoldsFence(construct: Construct | undefined): Construct | undefined {
  return construct?.body.some((line) => fenceAfter(line, '')) ? construct : undefined
}

/** The start of a template's comment: `{{/*` in Go, or `{/*` in JSX. */
const COMMENT_OPENER = /^ *\{(?:\{-? ?)?\/\*/
/** Comments do not nest, so `opening` is a pattern that never matches. */
const COMMENT_MARKERS: Markers = { opening: '(?!)', closing: String.raw`\*/(?: ?-?\})?\}` }

function templateComment(text: string): Construct | undefined {
  const opener = COMMENT_OPENER.exec(text)?.[0]
  if (opener === undefined) return undefined
  const role = { kind: 'callout', name: 'comment', title: '', inactive: 'commentedOut' } as const
  return ifItHoldsFence(enclosed(text, opener, role, COMMENT_MARKERS))
}

/** A JSX expression, with braces up to three deep. */
const EXPRESSION = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}`
const JSX_ATTRIBUTES = String.raw`(?:\s(?:"[^"]*"|'[^']*'|${EXPRESSION}|[^<>"'{}])*?)?`
/**
 * An opening tag that does not close itself, such as `<TabItem label="Linux">`. The groups are its name and attributes.
 */
const JSX_OPENER = new RegExp(String.raw`^ *<([A-Z][a-z][\w.]*|div|details|section)(${JSX_ATTRIBUTES})(?<!/)>`)

/** `<Tabs>`, `<TabItem label="Linux">` or `<Note>`. In MDX a `<div>` holds markdown in the same way. */
function jsxElement(text: string, { isMdx }: Context): Construct | undefined {
  const [opener, name, args] = JSX_OPENER.exec(text) ?? []
  if (opener === undefined || (!isMdx && /^[a-z]/.test(name!))) return undefined
  const markers = { opening: String.raw`<${name}(?=[\s>]|$)(?![^<>]*/>)`, closing: `</${name}>` }
  const role = /^[a-z]/.test(name!) ? ({ kind: 'wrapper' } as const) : roleOf(name!.split('.').at(-1)!, args!)
  // `<Text>` and `<Code>` hold prose, and the body of `<CodeBlock>` is JavaScript when it has braces.
  const isCode = role.kind === 'code' && name === 'CodeBlock'
  const construct = enclosed(text, opener, role.kind === 'code' && !isCode ? { kind: 'wrapper' } : role, markers)
  if (construct?.role.kind === 'code' && construct.body.some((line) => /^\s*\{[`"']/.test(line))) return undefined
  // Inside a component, an indent never makes code.
  return construct && { ...construct, isComponent: true }
}

/** `import Tabs from '@theme/Tabs'`, which Docusaurus allows in `.md` files too. */
const MDX_IMPORT = /^import (?:[\w*{][^'"`;]{0,500}? from )?['"][^'"\n]+['"];? *(?:\n|$)/
const MDX_EXPORT = /^export (?:const|default|function) [^]*?(?:\n\n|$)/
const MDX_COMMENT = /^ *\{\/\*[^]*?\*\/\} *(?:\n|$)/

function mdxStatement(text: string, { isMdx }: Context): Construct | undefined {
  const statement = MDX_IMPORT.exec(text) ?? (isMdx ? (MDX_EXPORT.exec(text) ?? MDX_COMMENT.exec(text)) : null)
  return statement ? { length: statement[0].length, role: { kind: 'hidden' }, body: [], bodyOffset: 0 } : undefined
}

/** In MDX, indented text is markdown like any other. */
function indentedMarkdown(text: string): Construct {
  const following = leadingIndentedLines(text)
  const lines = following.slice(0, endOfIndented(following, 0, INDENTED_BODY_COLUMNS))
  return { length: lines.join('\n').length, role: { kind: 'wrapper' }, body: dedent(lines), bodyOffset: 0 }
}

const RECOGNISERS = [
  mkdocsBlock,
  colonBlock,
  mystDirective,
  hugoShortcode,
  liquidTag,
  jsxElement,
  mdxStatement,
  templateComment,
]

/** The first characters of each construct, which rule out most text before any recogniser is tried. */
const OPENERS = [
  String.raw`!!!|\?\?\?`, // A call-out of MkDocs
  String.raw`===[!+]* +["']`, // A tab of MkDocs
  ':::|///', // A block between colons or slashes
  String.raw`\x60{3,}\{`, // A directive of MyST
  String.raw`\{\{[<%]`, // A shortcode of Hugo
  String.raw`\{%`, // A tag of Jekyll or GitBook
  String.raw`\{(?:\{-? ?)?/\*`, // A template's comment
  '<[A-Z]', // A component of MDX
].join('|')
const MAY_OPEN = new RegExp(String.raw`^ *(?:${OPENERS}|<(?:div|details|section)|import |export )`)
/**
 * A line that may start a construct in the middle of a paragraph. Markdown allows three spaces before it; four make
 * code.
 */
export const INTERRUPTS_PARAGRAPH = new RegExp(String.raw`\n {0,3}(?:${OPENERS})`)
/** Text that is indented by four columns or a tab, which plain markdown reads as code. */
const INDENTED = /^( {4}| {0,3}\t)\s*?\S/

/** The construct at the start of a text, if there is one. */
export function constructAt(text: string, context: Context): Construct | undefined {
  const isIndented = INDENTED.test(text) && !/^[ \t]*\n/.test(text)
  if (isIndented && !context.isMdx) return undefined
  for (const recognise of MAY_OPEN.test(text) ? RECOGNISERS : []) {
    const construct = recognise(text, context)
    if (construct) return construct
  }
  return isIndented ? indentedMarkdown(text) : undefined
}
