/**
 * Recognises the constructs that documentation sites add to markdown. Each function here looks at the start of a text.
 * If its construct starts there, it says how long that is, what it is for, and what it holds.
 */
import { commonIndent, countLineEnds, dedent, endOfIndented, indentOf, removeIndent } from '../../lines.ts'
import { isTrue, readPairs } from '../../metadata.ts'
import { toneOf } from '../../outline.ts'

export type Role =
  | { readonly kind: 'callout'; readonly name: string; readonly title: string }
  /** With `codeLabel`, the tab's body is code in that language, and not markdown. */
  | { readonly kind: 'tab'; readonly label: string; readonly startsGroup?: boolean; readonly codeLabel?: string }
  /** In a `codeGroup` each fence is a tab. With `codeLabel`, each tab holds code in that language. */
  | { readonly kind: 'tabGroup' | 'codeGroup'; readonly codeLabel?: string }
  | { readonly kind: 'code'; readonly label: string }
  /** A `wrapper` draws nothing but its body, and what is `hidden` draws nothing at all. */
  | { readonly kind: 'wrapper' | 'hidden' }

export interface Construct {
  /** How many characters of the text it takes. */
  readonly length: number
  readonly role: Role
  /** Its body, without the indent. */
  readonly body: readonly string[]
  /** How many lines after the construct's first line its body starts. */
  readonly bodyOffset: number
  /** Whether it is an element of MDX, in which an indent never makes code. */
  readonly isComponent?: boolean
}

/** A closing marker is looked for this far at most. Otherwise each marker that has none would cost the whole file. */
export const MAX_CONSTRUCT_LENGTH = 128 * 1024

const unquote = (text: string): string => text.trim().replace(/^(["'`])(.*)\1$/, '$2')

const NAMES_OF_TAB = /^(tab|tab-?item|tab-?panel?-item|code-?tab|code-group-item|group-tab)$/i
const NAMES_OF_TAB_GROUP = /^(tabs|tab-?set|tab-?pane|tab-?group|code-?tabs|panel-tabset)$/i
const NAMES_OF_CODE = /^(highlight|code(-?(block|cell|snippet|FromInline))?|sourcecode|text|terminal|command|prism)$/i

/** What a construct is for, going by its name and the arguments after that, such as `tab` and `name="Linux"`. */
function roleOf(name: string, args: string): Role {
  const pairs = args.includes('=') ? readPairs(args) : {}
  const bareArgs = args.includes('=') ? (/^\s*("[^"]*"|[^\s="]+(?=\s|$))/.exec(args)?.[1] ?? '') : args
  const title = pairs.title ?? pairs.label ?? pairs.name ?? pairs.header ?? pairs.heading ?? pairs.tabName
  const firstArgument = /"([^"]*)"|\S+/.exec(bareArgs)
  const positional = firstArgument?.[1] ?? firstArgument?.[0] ?? ''
  if (NAMES_OF_TAB.test(name)) {
    const label = title ?? pairs.value ?? (bareArgs.trim().startsWith('"') ? positional : bareArgs)
    const codeLabel = pairs.text === 'true' ? undefined : (pairs.codelang ?? pairs.lang)
    return { kind: 'tab', label: unquote(label.replace(/^\{|\}$/g, '')), codeLabel }
  }
  // The tabs of the Docsy theme hold code, unless the group says that they hold text.
  if (name === 'tabpane' && !isTrue(pairs.text) && pairs.code !== 'false')
    return { kind: 'tabGroup', codeLabel: pairs.lang ?? '' }
  if (NAMES_OF_TAB_GROUP.test(name)) return { kind: 'tabGroup' }
  if (/^code-?group$/i.test(name)) return { kind: 'codeGroup' }
  const namesLanguage = /code|highlight/i.test(name) && (pairs.lang ?? pairs.language) !== undefined
  if (NAMES_OF_CODE.test(name) || namesLanguage) {
    const impliedLabel = /^(terminal|command)$/i.test(name) ? 'console' : ''
    const label = pairs.lang ?? pairs.language ?? pairs.syntax ?? (impliedLabel || positional)
    return { kind: 'code', label: label.toLowerCase() }
  }
  if (/^comment$/i.test(name)) return { kind: 'hidden' }
  if (!toneOf(name)) return { kind: 'wrapper' }
  // `<Callout type="warning">` and `{{< alert warning >}}` give their tone as an argument.
  const tone = [pairs.type, pairs.style, pairs.color, pairs.variant, positional].find((each) => each && toneOf(each))
  const isGeneric = /^(admonition|alert|callout|notice|aside|hint)$/i.test(name)
  if (isGeneric && tone) return { kind: 'callout', name: tone, title: title ?? '' }
  return { kind: 'callout', name: isGeneric && name !== 'hint' ? 'note' : name, title: title ?? unquote(bareArgs) }
}

const INDENTED_BODY_COLUMNS = 4

/** The lines at the start of a text that are blank or indented. */
function leadingIndentedLines(text: string): string[] {
  const end = text.search(/^[^ \t\n]/m)
  return (end < 0 ? text : text.slice(0, end)).split('\n')
}

/** `!!! warning "Title"`, `??? note` or `=== "Linux"`. */
const MKDOCS_MARKER = /^( *)(?:(?:!!!|\?\?\?\+?) ?([\w-]+)([^\n]*)|===([!+]{0,2}) +("[^\n]*"|'[^\n]*') *)(?:\n|$)/

/** MkDocs puts the body of a call-out or a tab under its marker, indented. */
function mkdocsBlock(text: string): Construct | undefined {
  const [marker, indent, name, args = '', flags, label] = MKDOCS_MARKER.exec(text) ?? []
  if (marker === undefined) return undefined
  const following = leadingIndentedLines(text.slice(marker.length))
  // The body needs four columns, but a list around it may already have taken some.
  const body = following.slice(0, endOfIndented(following, 0, indent!.length + 1))
  const columns = Math.min(
    indent!.length + INDENTED_BODY_COLUMNS,
    /^ */.exec(body.find((line) => line.trim()) ?? '')![0].length || Infinity,
  )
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

/** The start of a line that opens or closes a fence. */
const FENCE = /^[ \t]*(`{3,}(?!.*`)|~{3,})/

interface Markers {
  /** Matches an opening or a closing marker anywhere in a line. Its first group is not empty for a closing one. */
  readonly pattern: RegExp
  /** Whether markers inside fences count. */
  readonly holdsCode: boolean
}

/** Finds the marker that closes a construct whose body starts at `from`. */
function findCloser(
  text: string,
  from: number,
  { pattern, holdsCode }: Markers,
): { start: number; end: number } | undefined {
  const limit = Math.min(text.length, from + MAX_CONSTRUCT_LENGTH)
  let depth = 1
  let openFence = ''
  for (let lineStart = from; lineStart < limit;) {
    const lineFeed = text.indexOf('\n', lineStart)
    const line = text.slice(lineStart, lineFeed < 0 ? undefined : lineFeed)
    const fence = holdsCode ? undefined : FENCE.exec(line)?.[1]
    if (fence && !openFence) openFence = fence
    else if (fence?.startsWith(openFence) && !/\w/.test(line.replace(pattern, ''))) openFence = ''
    for (const { 0: marker, 1: closes, index } of openFence ? [] : line.matchAll(pattern)) {
      const isQuoted = line[index - 1] === '`' && !fence
      if (!isQuoted) depth += closes ? -1 : 1
      if (depth === 0) return { start: lineStart + index, end: lineStart + index + marker.length }
    }
    lineStart += line.length + 1
  }
  return undefined
}

/** The construct from an opening marker to its closing one. */
function enclosed(text: string, opener: string, role: Role, pattern: RegExp): Construct | undefined {
  const holdsCode = role.kind === 'code' || (role.kind === 'tab' && role.codeLabel !== undefined)
  const closer = findCloser(text, opener.length, { pattern, holdsCode })
  if (!closer) return undefined
  const [restOfLine, ...later] = text.slice(opener.length, closer.start).split('\n')
  const body = [restOfLine!.trimStart(), ...dedent(later)]
  const restOfCloser = /^[ \t]*\n?/.exec(text.slice(closer.end))![0]
  const construct = { length: closer.end + restOfCloser.length, role, body, bodyOffset: opener.split('\n').length - 1 }
  // Some sites wrap a fence in a construct that others use for bare code.
  const wrapsFence = holdsCode && FENCE.test(body.find((line) => line.trim()) ?? '')
  if (!wrapsFence) return construct
  return { ...construct, role: role.kind === 'tab' ? { ...role, codeLabel: undefined } : { kind: 'wrapper' } }
}

/** MyST puts options such as `:sync: linux` at the start of a body. They become blank lines. */
function withoutOptions(construct: Construct): Construct {
  const firstContent = construct.body.findIndex(
    (line, index) => !/^:[\w-]+:(\s|$)/.test(line) && (index > 0 || line !== ''),
  )
  return { ...construct, body: construct.body.map((line, index) => (index < firstContent ? '' : line)) }
}

/** `:::tip Title`, `:::tip[Title]`, `::: {.callout-tip}`, `:::{tab-item} Linux` or `/// tab | Linux`. */
const COLON_OPENER = /^ *(:{3,}|\/{3,}) *\{?\.?(?:callout-)?([A-Za-z][\w-]*)\}?([^\n]*)/
const COLON_MARKERS = /^[ \t]*(?:(:{3,})[ \t]*$|:{3,} *\{?\.?[A-Za-z])/g
const SLASH_MARKERS = /^[ \t]*(?:(\/{3,})[ \t]*$|\/{3,} *[A-Za-z])/g

function colonBlock(text: string): Construct | undefined {
  const [opener, fence, name, args] = COLON_OPENER.exec(text) ?? []
  if (opener === undefined) return undefined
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
  // R Markdown's ```{bash} is an ordinary fence.
  if (role.kind === 'wrapper') return undefined
  const rest = text.slice(opener.length, opener.length + MAX_CONSTRUCT_LENGTH)
  const closer = new RegExp(`^ *${fence}\`* *$\n?`, 'm').exec(rest)
  if (!closer) return undefined
  const body = dedent(rest.slice(0, closer.index).split('\n'))
  return withoutOptions({ length: opener.length + closer.index + closer[0].length, role, body, bodyOffset: 0 })
}

/** Hugo's `{{< note >}}` or `{{% tab name="Linux" %}}`. */
const SHORTCODE_OPENER = /^ *\{\{[<%] *([\w/-]*\w)((?:"[^"]*"|[^"}])*?)(?<!\/) ?[>%]\}\}/

const MAX_SHORTCODE_LINES = 500

function hugoShortcode(text: string, context?: Context): Construct | undefined {
  const [opener, name, args] = SHORTCODE_OPENER.exec(text) ?? []
  if (opener === undefined || name!.startsWith('/')) return undefined
  // A shortcode that ends in `/>}}` has no body, and so opens nothing.
  const markers = new RegExp(String.raw`\{\{[<%] *(/ *)?${name}(?![\w/-])(?:"[^"]*"|[^"}])*?(?<!/)[>%]\}\}`, 'g')
  const role = roleOf(name!, args!)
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
  for (let index = 0; index < lines.length; index++) {
    const current = indented ?? lines
    if (!/^ +\{\{[<%]/.test(current[index]!)) continue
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
  // The branches of an `{% if %}` are alternatives, which the reader has to see.
  if (role.kind === 'wrapper' && name !== 'raw') return undefined
  return enclosed(text, opener, role, new RegExp(String.raw`\{%-? *(end|/)?${name}(?![\w-]).*?%\}`, 'g'))
}

/** A JSX expression, with braces up to three deep. */
const EXPRESSION = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}`
const JSX_ATTRIBUTES = String.raw`(?:\s(?:"[^"]*"|'[^']*'|${EXPRESSION}|[^<>"'{}])*?)?`
const JSX_OPENER = new RegExp(String.raw`^ *<([A-Z][a-z][\w.]*|div|details|section)(${JSX_ATTRIBUTES})(?<!/)>`)

/** `<Tabs>`, `<TabItem label="Linux">` or `<Note>`. In MDX a `<div>` holds markdown in the same way. */
function jsxElement(text: string, { isMdx }: Context): Construct | undefined {
  const [opener, name, args] = JSX_OPENER.exec(text) ?? []
  if (opener === undefined || (!isMdx && /^[a-z]/.test(name!))) return undefined
  const markers = new RegExp(String.raw`<(/)${name}>|<${name}(?=[\s>]|$)(?![^<>]*/>)`, 'g')
  const role = /^[a-z]/.test(name!) ? ({ kind: 'wrapper' } as const) : roleOf(name!.split('.').at(-1)!, args!)
  // `<Text>` and `<Code>` hold prose, and the body of `<CodeBlock>` is JavaScript when it has braces.
  const isCode = role.kind === 'code' && /^CodeBlock$/.test(name!)
  const construct = enclosed(text, opener, role.kind === 'code' && !isCode ? { kind: 'wrapper' } : role, markers)
  if (construct?.role.kind === 'code' && construct.body.some((line) => /^\s*\{[`"']/.test(line))) return undefined
  return construct && { ...construct, isComponent: true }
}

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

export interface Context {
  /** Whether the text is MDX, or inside one of its components. */
  readonly isMdx: boolean
  /** The language of the tabs here, when their group says that they hold code. */
  readonly tabCodeLabel?: string
}

const RECOGNISERS = [mkdocsBlock, colonBlock, mystDirective, hugoShortcode, liquidTag, jsxElement, mdxStatement]

const OPENERS = String.raw`!!!|\?\?\?|===[!+]* +["']|:::|///|\x60{3,}\{|\{\{[<%]|\{%|\{/\*|<[A-Z]`
const MAY_OPEN = new RegExp(String.raw`^ *(?:${OPENERS}|<(?:div|details|section)|import |export )`)
/** A line that may start a construct in the middle of a paragraph. */
export const INTERRUPTS_PARAGRAPH = new RegExp(String.raw`\n {0,3}(?:${OPENERS})`)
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
