/**
 * AsciiDoc. Asciidoctor's own parser for JavaScript answers only asynchronously, and a document is
 * parsed in one call, so this reads the structure line by line.
 */
import { isBlank, notRunnable } from '../commands/span.ts'
import { codeSpan, emphasis, escapeMarkdown, inlineTranslator, link, plainText, strong } from '../inline.ts'
import { dedent, findLine, trimBlankLines } from '../lines.ts'
import { NO_ATTRIBUTES } from '../metadata.ts'
import { bulletWithin, MAX_NESTING, nest, OutlineBuilder, toneOf, tooDeep, type Container } from '../outline.ts'
import type { Format } from './format.ts'

const toMarkdown = inlineTranslator([
  // `code` or `+code+`
  [/`\+?([^`]+?)\+?`/, codeSpan],
  [
    // link:page.html[text] or https://example.com[text]
    /(?:link:|(?=https?:))([^\s[\]]{1,2000})\[([^\]]*)\]/,
    (address, text) => link(text.replace(/\^$/, '') || address, address),
  ],
  // A macro, such as kbd:[Enter], becomes its text.
  [/(?:xref|kbd|btn|menu|image):{1,2}([^\s[\]]{0,500})\[([^\]]*)\]/, (target, text) => escapeMarkdown(text || target)],
  // So does a cross-reference, such as <<install,Installing>>.
  [/<<([^<>,]+)(?:, *([^<>]+))?>>/, (target, text) => escapeMarkdown(text || target)],
  [/(?<!\w)\*{1,2}([^*\s][^*]*)\*{1,2}(?!\w)/, strong],
  [/(?<!\w)_{1,2}([^_\s][^_]*)_{1,2}(?!\w)/, emphasis],
  // A + at the end of a line is a line break.
  [/ \+\n/, () => '  \n'],
])

const HEADING = /^(={1,6}|#{1,6}) +(\S.*)/
/** `:version: 1.2` */
const ATTRIBUTE_ENTRY = /^:(!?[\w-]+!?):(?: +(.*))?$/
/** `[source,bash]`, `[NOTE]` or `[[anchor]]` */
const BLOCK_ATTRIBUTES = /^\[(.*)\]$/
/** The start of the block attributes that mark code. `[,bash]` is short for `[source,bash]`. */
const CODE_STYLE = /^(source|listing|literal|,)/
/** `.Title`, on the line before a block. */
const BLOCK_TITLE = /^\.([^\s.].*)/
/** The line that opens and closes a block, such as `----` for code, `====` for an example or `|===` for a table. */
const DELIMITER = /^(-{4,}|\.{4,}|={4,}|\*{4,}|_{4,}|\+{4,}|\/{4,}|--|[|,:]={3,}|```.*)$/
/** `* `, `- `, `. `, `1. `, or the `<1> ` of a note under a block of code. */
const LIST_MARKER = /^\s*(\*{1,5}|-|\.{1,5}|\d+\.|<(?:\d+|\.)>) +(?=\S)/
/** `Linux::`, which is a term, or in a `[tabs]` block the label of a tab. */
const TERM = /^(\S.*?)(?:::{1,3}|;;)(?: +(.*))?$/
/** `NOTE: `, which starts a paragraph that is shown as a call-out. */
const ADMONITION = /^(NOTE|TIP|IMPORTANT|WARNING|CAUTION): +/
/** `include::other.adoc[]`, `ifdef::name[]` and their like. */
const PREPROCESSOR_LINE = /^(include|ifn?def|ifeval|endif)::\S*\[.*\]$/
/** A condition that lasts until its `endif`. An `ifdef` with text in its brackets covers only that text. */
const OPENS_CONDITION = /^(ifn?def::\S*\[\]$|ifeval::)/
/** The `<1>` or `# <1>` at the end of a line of code, which refers to a note under the block. */
const CALLOUT_NUMBERS = /(?<=\S) +(?:(?:#|\/\/) ?)?(?:<(?:\d+|\.)> ?)+$/
/** `{version}`, which stands for the value of that attribute. */
const ATTRIBUTE_REFERENCE = /(?<!\\)\{([\w-]+)\}/g
/**
 * A `{name}` that is left once the known values are filled in. A shell's `${name}` and curl's `%{name}` are not one.
 */
const UNDEFINED_REFERENCE = /(?<![$%\\{])\{[A-Za-z][\w-]*\}/g
/** `\{name}`, which stands for the text `{name}`. */
const ESCAPED_REFERENCE = /\\(\{[\w-]+\})/g
const MAX_ATTRIBUTE_LENGTH = 1000

/**
 * The state of the walk through the lines of the file or of one delimited block. A container is a quote, a list item
 * or the like that holds other elements. A tab is one of a document's alternatives, such as "Linux".
 */
interface Region {
  /** The index of the line after the region's last. */
  readonly end: number
  readonly containers: readonly Container[]
  /** In a `[tabs]` block, this is the id of the group of tabs. Each term, such as `Linux::`, opens one of them. */
  readonly tabGroup?: number
  /** The containers of the tab that the last term opened. */
  tab?: readonly Container[]
  /** The list items that are open, outermost first. */
  items: { marker: string; number: number; containers: readonly Container[] }[]
  /** What the `[…]` lines before the next block said. */
  attributes: string
  /** Whether a `+` line has attached the next block to the open list item. */
  isAttached: boolean
}

/** Each `read…` method takes the index at which its construct starts, and returns the index after it. */
class Reader {
  readonly builder = new OutlineBuilder()
  /** The values of the document's attributes, by name. */
  private readonly values = new Map<string, string>()
  /** The attributes that the file has set outside any condition. */
  private readonly surelySet = new Set<string>()
  private depth = 0
  /** How many conditions are open, counted from the outermost one that is not known to hold. */
  private openConditions = 0

  constructor(private readonly lines: readonly string[]) {}

  read(start: number, bounds: Pick<Region, 'end' | 'containers' | 'tabGroup'>): void {
    this.depth++
    if (this.depth > MAX_NESTING) throw tooDeep()
    const region: Region = { ...bounds, items: [], attributes: '', isAttached: false }
    let index = start
    while (index < region.end) {
      if (this.takeMetadata(region, index)) index++
      else {
        index = this.readBlock(region, index)
        region.attributes = ''
        region.isAttached = false
      }
    }
    this.depth--
  }

  private setValue(name: string, value: string): void {
    this.values.set(name, value)
    // `:name!:` unsets an attribute.
    if (this.openConditions === 0 && !name.includes('!')) this.surelySet.add(name)
    else this.surelySet.delete(name.replaceAll('!', ''))
  }

  /** Replaces each `{name}` with the value of that attribute, if the file has given it one. */
  private withValues(text: string): string {
    return text.replace(ATTRIBUTE_REFERENCE, (reference, name: string) => this.values.get(name) ?? reference)
  }

  /**
   * Fills in the attributes of a line of code. One that this file does not define becomes the placeholder `{{name}}`,
   * so that the user is asked for its value.
   */
  private codeWithValues(line: string): string {
    return this.withValues(line).replace(UNDEFINED_REFERENCE, '{$&}').replace(ESCAPED_REFERENCE, '$1')
  }

  /** Adds the lines from `start` up to `end`. A `spacing` of `{ spaced: false }` leaves no blank row above them. */
  private addParagraph(
    markdown: string,
    start: number,
    end: number,
    containers: readonly Container[],
    spacing = {},
  ): void {
    this.builder.add({ kind: 'paragraph', text: markdown, lineCount: end - start }, start + 1, containers, spacing)
  }

  private containersOf({ isAttached, items, tab, containers }: Region): readonly Container[] {
    return (isAttached ? items.at(-1)?.containers : undefined) ?? tab ?? containers
  }

  /**
   * Handles a line that starts no block: a blank line, a comment, an attribute, a title, a condition, a page break
   * (`<<<`) or a `+`. Returns false for any other line.
   */
  private takeMetadata(region: Region, index: number): boolean {
    const line = this.lines[index]!.trimEnd()
    const entry = ATTRIBUTE_ENTRY.exec(line)
    const attributes = BLOCK_ATTRIBUTES.exec(line)?.[1]
    const title = BLOCK_TITLE.exec(line)?.[1]
    if (entry) this.setValue(entry[1]!, this.withValues(entry[2] ?? '').slice(0, MAX_ATTRIBUTE_LENGTH))
    // An anchor, an id or a role, such as `[[name]]`, leaves the block's earlier attributes in force.
    else if (attributes !== undefined)
      region.attributes = /^(\[|#|id=|role=|\.)/.test(attributes) ? region.attributes : attributes
    else if (title)
      this.addParagraph(
        strong(plainText(toMarkdown(this.withValues(title)))),
        index,
        index + 1,
        this.containersOf(region),
      )
    else if (PREPROCESSOR_LINE.test(line)) {
      this.followConditions(line)
      this.addParagraph(emphasis(line), index, index + 1, this.containersOf(region))
    } else if (line === '+') region.isAttached = true
    else return line === '' || line === '<<<' || /^\/\/(?!\/\/)/.test(line)
    return true
  }

  /**
   * Notes an `ifdef`, `endif` or the like, and marks the code under an open condition as conditional. Attributes can
   * also be set from outside the file, so only an `ifdef` for one that the file itself has set is known to hold.
   */
  private followConditions(line: string): void {
    const holds = this.openConditions === 0 && this.surelySet.has(/^ifdef::(.*)\[\]$/.exec(line)?.[1] ?? '')
    if (line.startsWith('endif::')) this.openConditions = Math.max(0, this.openConditions - 1)
    else if (OPENS_CONDITION.test(line) && !holds) this.openConditions++
    this.builder.inactive = this.openConditions > 0 ? 'conditional' : undefined
  }

  private readBlock(region: Region, start: number): number {
    const line = this.lines[start]!.trimEnd()
    const isCode = CODE_STYLE.test(region.attributes)
    if (LIST_MARKER.test(line) && !isCode) return this.readListItem(region, start)
    const containers = this.containersOf(region)
    if (!region.isAttached) region.items = []
    const [, marks, title] = HEADING.exec(line) ?? []
    if (DELIMITER.test(line)) return this.readDelimited(region, start, containers)
    if (marks && !isCode) {
      this.builder.add(
        { kind: 'heading', text: toMarkdown(this.withValues(title!)), depth: marks.length },
        start + 1,
        containers,
      )
    } else if (line === "'''") this.builder.add({ kind: 'rule' }, start + 1, containers)
    else return this.readParagraph(region, start, containers)
    return start + 1
  }

  private endOfParagraph({ end, items }: Region, start: number): number {
    const endsIt = (text: string): boolean => {
      const line = text.trimEnd()
      const startsBlock = DELIMITER.test(line) || BLOCK_ATTRIBUTES.test(line) || PREPROCESSOR_LINE.test(line)
      return line === '' || line === '+' || startsBlock || (items.length > 0 && LIST_MARKER.test(line))
    }
    return Math.min(end, findLine(this.lines, start + 1, endsIt))
  }

  /** Returns these lines as markdown, without their comments, and without the `marker` that they start with. */
  private prose(start: number, end: number, marker: RegExp | string = ''): string {
    const lines = this.lines.slice(start, end).filter((line) => !line.startsWith('//'))
    return toMarkdown(this.withValues(lines.join('\n').replace(marker, '')))
  }

  private readListItem(region: Region, start: number): number {
    const written = LIST_MARKER.exec(this.lines[start]!)![1]!
    // Items are at the same level if their markers are the same, apart from their numbers.
    const marker = written.replace(/\d+/, '1')
    const level = region.items.findIndex((item) => item.marker === marker)
    const number = (region.items[level]?.number ?? 0) + 1
    if (level >= 0) region.items.length = level
    const outer = region.items.at(-1)?.containers ?? region.tab ?? region.containers
    const bullet = /^[*-]/.test(marker) ? bulletWithin(outer) : `${number}.`
    const containers = nest(outer, { kind: 'item', bullet })
    region.items.push({ marker, number, containers })
    const end = this.endOfParagraph(region, start)
    this.addParagraph(this.prose(start, end, LIST_MARKER), start, end, containers, {
      spaced: isBlank(this.lines[start - 1] ?? ''),
    })
    return end
  }

  private readParagraph(region: Region, start: number, containers: readonly Container[]): number {
    const line = this.lines[start]!
    const style = region.attributes.split(',')[0]!
    const isCode = CODE_STYLE.test(region.attributes) || /^\s/.test(line)
    const [, term, definition] = (isCode ? null : TERM.exec(line.trimEnd())) ?? []
    if (term !== undefined) {
      const label = plainText(toMarkdown(this.withValues(term)))
      if (region.tabGroup === undefined) this.addParagraph(strong(label), start, start + 1, containers)
      else region.tab = this.builder.openTab({ group: region.tabGroup, label }, start + 1, region.containers)
      // A definition may be indented under its term, and is prose all the same.
      const hasIndentedText = /^\s+\S/.test(this.lines[start + 1] ?? '') && !LIST_MARKER.test(this.lines[start + 1]!)
      const end = hasIndentedText ? this.endOfParagraph(region, start) : start + 1
      const text = [definition ?? '', ...this.lines.slice(start + 1, end)].join('\n').trim()
      if (text)
        this.addParagraph(toMarkdown(this.withValues(text)), start, end, region.tab ?? containers, { spaced: false })
      return end
    }
    const end = this.endOfParagraph(region, start)
    // `toneOf` gives a value only for the name of a call-out, such as the `NOTE` of `[NOTE]`.
    const admonition = ADMONITION.exec(line)?.[1] ?? (toneOf(style) ? style : undefined)
    if (isCode) this.addCode(region.attributes, dedent(this.lines.slice(start, end)), start + 1, start + 1, containers)
    else {
      const inner = admonition ? this.builder.openCallout(admonition, '', start + 1, containers) : containers
      this.addParagraph(this.prose(start, end, ADMONITION), start, end, inner)
    }
    return end
  }

  /** Adds a block that starts at `line`. Its code, `written`, starts at `firstLine`. Both count from 1. */
  private addCode(
    attributes: string,
    written: readonly string[],
    firstLine: number,
    line: number,
    containers: readonly Container[],
  ): void {
    const [style = '', language = ''] = attributes.split(',').map((each) => each.trim().replaceAll('"', ''))
    const isSource = style.startsWith('source') || (style === '' && language !== '')
    const ownLabel = language.includes('=') ? '' : language
    const label = isSource ? ownLabel || (this.values.get('source-language') ?? '') : ''
    // `subs=` lists what AsciiDoc replaces inside the block: `attributes`, `quotes` (emphasis), or both with `normal`.
    const substitutions = /subs=("[^"]*"|[^,]*)/.exec(attributes)?.[1] ?? ''
    const hasValues = /attributes|normal/.test(substitutions)
    const lines = written.map((text) => (hasValues ? this.codeWithValues(text) : text).replace(CALLOUT_NUMBERS, ''))
    const isIncomplete = lines.some((text) => PREPROCESSOR_LINE.test(text))
    const commands = isIncomplete
      ? notRunnable('part of its text comes from another file, or is conditional')
      : undefined
    const shown = /quotes|normal/.test(substitutions) ? lines.map(withoutEmphasis) : lines
    const code = {
      ...trimBlankLines(shown, firstLine),
      label: label.toLowerCase(),
      attributes: NO_ATTRIBUTES,
      commands,
    }
    this.builder.add({ kind: 'code', code }, line, containers)
  }

  private readDelimited(region: Region, start: number, containers: readonly Container[]): number {
    const opening = this.lines[start]!.trimEnd()
    const isFence = opening.startsWith('```')
    const closing = isFence ? '```' : opening
    const end = Math.min(
      region.end,
      findLine(this.lines, start + 1, (line) => line.trimEnd() === closing),
    )
    const body = (): string[] => this.lines.slice(start + 1, end)
    const style = region.attributes.split(/[,#%.]/)[0]!
    const readBody = (inner: readonly Container[], tabGroup?: number): void =>
      this.read(start + 1, { end, containers: inner, tabGroup })
    // The delimiter says what the block is: `----` and `....` are code, `|===` is a table, `++++` is HTML, and `////`
    // is a comment. Any other block holds more AsciiDoc.
    if (isFence) this.addCode(`source,${opening.slice(closing.length)}`, body(), start + 2, start + 1, containers)
    else if (/^(----|\.)/.test(opening) || style === 'source')
      this.addCode(region.attributes, body(), start + 2, start + 1, containers)
    else if (/^[|,:]/.test(opening)) this.builder.add({ kind: 'preformatted', lines: body() }, start + 2, containers)
    else if (opening.startsWith('+'))
      this.builder.add({ kind: 'html', html: body().join('\n'), lineCount: end - start }, start + 1, containers)
    else if (opening.startsWith('/') || style === 'comment') return end + 1
    else if (style === 'tabs') readBody(containers, this.builder.openTabGroup(start + 1))
    else if (toneOf(style) && style !== 'quote') readBody(this.builder.openCallout(style, '', start + 1, containers))
    else readBody(opening === '--' ? containers : nest(containers, { kind: 'quote' }))
    return end + 1
  }
}

/**
 * Removes the marks of bold and italic text from a line of code. With `subs=quotes`, a reader sees `*oc get pods*` in
 * bold and `_<name>_` in italics, and would not type the marks.
 */
function withoutEmphasis(line: string): string {
  return line.replace(/(?<![\w*])(\*{1,2}|_{1,2})(?=[\w<$])(.*?[\w>"'/])\1(?![\w*])/g, '$2')
}

export const asciidoc: Format = {
  kind: 'prose',
  claims: ({ extension }) => extension === 'adoc' || extension === 'asciidoc',
  read({ lines }) {
    const reader = new Reader(lines)
    reader.read(0, { end: lines.length, containers: [] })
    return { elements: reader.builder.elements, tabGroups: reader.builder.tabGroups }
  },
}
