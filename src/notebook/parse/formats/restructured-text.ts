/**
 * reStructuredText, with the directives of Sphinx for code, call-outs and tabs.
 * The parsers on npm are unmaintained or bring a whole site generator, so this reads the structure by its indents.
 */
import { isBlank } from '../commands/span.ts'
import { codeSpan, emphasis, escapeMarkdown, inlineTranslator, link, plainText, strong } from '../inline.ts'
import { dedent, endOfIndented, findLine, indentOf, removeIndent, trimBlankLines } from '../lines.ts'
import { NO_ATTRIBUTES } from '../metadata.ts'
import { bulletWithin, MAX_NESTING, nest, OutlineBuilder, toneOf, tooDeep, type Container } from '../outline.ts'
import type { Format } from './format.ts'

/** The roles whose text is shown as code. A role is the name between colons before some text in backticks. */
const LITERAL_ROLE = /^(command|program|code|file|samp|envvar|option|kbd|(py:)?(func|class|meth|mod|attr))$/
/** Drops the ` <install>` of a reference such as `Installing <install>`. */
const withoutTarget = (text: string): string => text.replace(/(?<=\S)\s*<[^<>]*>$/, '')

/** The rules are, in order: code, a role, a link, a reference, bold, italics, and an escaped character. */
const toMarkdown = inlineTranslator([
  [/``([^]{1,500}?)``/, codeSpan],
  [
    /:([\w:-]{1,40}):`([^`]+)`/,
    (role, text) => (LITERAL_ROLE.test(role) ? codeSpan : escapeMarkdown)(withoutTarget(text)),
  ],
  [/`([^`<]*?)\s*<([^`<>]+)>`__?/, (text, address) => link(text || address, address)],
  [/`([^`]+)`_{0,2}/, emphasis],
  [/\*\*([^*\s][^*]*)\*\*/, strong],
  [/(?<!\w)\*([^*\s][^*]*)\*(?!\w)/, emphasis],
  [/\\([^])/, (character) => escapeMarkdown(character.trim())],
])

/** A line that repeats one punctuation character. It underlines a heading, or by itself is a horizontal rule. */
const ADORNMENT = /^([!-/:-@[-`{-~])\1+\s*$/
/** A horizontal rule has at least this many characters. An underline this long counts even under a longer title. */
const MIN_RULE_LENGTH = 4
/** `.. code-block:: bash` */
const DIRECTIVE = /^\.\. +([\w:-]+?) ?::(?: +(.*))?$/
/** `:caption: Example`, on a line under a directive. */
const OPTION = /^:([\w-]+):(?: +(.*))?$/
/** `.. [1] ` */
const FOOTNOTE = /^\.\. +(\[[^\]]+\]) +/
/** A bullet, or a number such as `1.`, `#.` or `(a)`, which is captured. */
const LIST_MARKER = /^(?:[-*+•]|(\(?(?:\d+|#|[a-z])[.)]))(?: +|$)/
/** `+---+---+` or `=== ===` */
const TABLE_BORDER = /^(\+[-=+]+\+|=+( +=+)+)\s*$/
const CODE_DIRECTIVE = /^(code|code-block|sourcecode|prompt|parsed-literal|doctest|ipython)$/
const TAB_DIRECTIVE = /^(tab|tab-item|group-tab|code-tab|tabbed)$/
/** Sphinx keeps the body of these only for some builds, such as `.. only:: windows`. */
const CONDITION_DIRECTIVE = /^(only|ifconfig)$/
const HIDDEN_DIRECTIVE =
  /^(raw|toctree|index|meta|contents|image|role|default-role|(py:)?(current)?module|sectionauthor|testsetup)$/

/** Lines at one level of indent, with that indent removed. */
interface Region {
  readonly lines: readonly string[]
  /** The line of the file that the first is on. */
  readonly line: number
  /** The list items, call-outs and tabs that these lines are inside. */
  readonly containers: readonly Container[]
  /** The group of tabs (alternatives such as "Linux" and "macOS") that the next tab here joins, if one is open. */
  tabGroup?: number
}

/**
 * Each `read…` method takes the index at which its construct may start, and returns the index after it, or undefined if
 * the construct is not there. `endOfIndented(…, 1)` finds the end of the lines that have any indent at all.
 */
class Reader {
  readonly builder = new OutlineBuilder()
  /** The styles of heading in the order that they first appeared, which gives their depths. */
  private readonly headingStyles: string[] = []
  /** The language of `::` blocks, which `.. highlight::` sets. */
  private literalLabel = ''
  private depth = 0

  read(region: Region): void {
    this.depth++
    if (this.depth > MAX_NESTING) throw tooDeep()
    let index = 0
    while (index < region.lines.length) {
      const line = region.lines[index]!
      if (isBlank(line)) index++
      else if (/^\.\.( |$)/.test(line)) index = this.readExplicitMarkup(region, index)
      else {
        region.tabGroup = undefined
        index =
          this.readIndented(region, index) ??
          this.readTable(region, index) ??
          this.readHeading(region, index) ??
          this.readListItem(region, index) ??
          this.readParagraph(region, index)
      }
    }
    this.depth--
  }

  /** Adds a block that starts at `line`. Its code starts at `firstLine`. */
  private addCode(
    label: string,
    lines: readonly string[],
    firstLine: number,
    line: number,
    containers: readonly Container[],
  ): void {
    const code = { ...trimBlankLines(dedent(lines), firstLine), label: label.toLowerCase(), attributes: NO_ATTRIBUTES }
    this.builder.add({ kind: 'code', code }, Math.min(line, code.line), containers)
  }

  /** A quotation, or the definition under a term. */
  private readIndented({ lines, line, containers }: Region, start: number): number | undefined {
    if (indentOf(lines[start]!) === 0) return undefined
    const end = endOfIndented(lines, start, 1)
    // A list item with a blank bullet shows as a plain indent.
    const inner = nest(containers, { kind: 'item', bullet: ' ' })
    this.read({ lines: dedent(lines.slice(start, end)), line: line + start, containers: inner })
    return end
  }

  private readTable({ lines, line, containers }: Region, start: number): number | undefined {
    if (!TABLE_BORDER.test(lines[start]!)) return undefined
    const end = findLine(lines, start, isBlank)
    this.builder.add({ kind: 'preformatted', lines: lines.slice(start, end) }, line + start, containers)
    return end
  }

  private readHeading({ lines, line, containers }: Region, start: number): number | undefined {
    const hasOverline = ADORNMENT.test(lines[start]!)
    const titleIndex = hasOverline ? start + 1 : start
    const title = lines[titleIndex]?.trim() ?? ''
    const underline = lines[titleIndex + 1]?.trimEnd() ?? ''
    if (title && ADORNMENT.test(underline) && underline.length >= Math.min(title.length, MIN_RULE_LENGTH)) {
      const style = `${underline[0]}${hasOverline}`
      if (!this.headingStyles.includes(style)) this.headingStyles.push(style)
      const depth = this.headingStyles.indexOf(style) + 1
      this.builder.add({ kind: 'heading', text: toMarkdown(title), depth }, line + titleIndex, containers)
      return titleIndex + 2
    }
    if (!hasOverline || lines[start]!.length < MIN_RULE_LENGTH) return undefined
    this.builder.add({ kind: 'rule' }, line + start, containers)
    return start + 1
  }

  private readListItem({ lines, line, containers }: Region, start: number): number | undefined {
    const [marker, number] = LIST_MARKER.exec(lines[start]!) ?? FOOTNOTE.exec(lines[start]!) ?? []
    if (marker === undefined) return undefined
    const end = endOfIndented(lines, start + 1, 1)
    const later = lines.slice(start + 1, end).map((text) => removeIndent(text, marker.length))
    const inner = nest(containers, { kind: 'item', bullet: number ?? bulletWithin(containers) })
    this.read({ lines: [lines[start]!.slice(marker.length), ...later], line: line + start, containers: inner })
    return end
  }

  /** A paragraph that ends in `::` introduces the indented code after it. */
  private readParagraph({ lines, line, containers }: Region, start: number): number {
    // `>>> ` starts a transcript of Python's console, whose label is `pycon`.
    if (lines[start]!.startsWith('>>> ')) {
      const end = findLine(lines, start, isBlank)
      this.addCode('pycon', lines.slice(start, end), line + start, line + start, containers)
      return end
    }
    const end = findLine(lines, start + 1, (text) => indentOf(text) > 0 || OPTION.test(text))
    const written = lines.slice(start, end).join('\n').trimEnd()
    // `Example::` shows as `Example:`, and a `::` that stands apart does not show.
    const text = written.replace(/(^|\s)::$/, '').replace(/::$/, ':')
    if (text)
      this.builder.add({ kind: 'paragraph', text: toMarkdown(text), lineCount: end - start }, line + start, containers)
    const codeEnd = written.endsWith('::') ? endOfIndented(lines, end, 1) : end
    if (codeEnd > end) this.addCode(this.literalLabel, lines.slice(end, codeEnd), line + end, line + end, containers)
    return codeEnd
  }

  /** Whatever starts with `..`: a directive, a footnote, or something that is not shown, such as a comment. */
  private readExplicitMarkup(region: Region, start: number): number {
    const { lines } = region
    if (FOOTNOTE.test(lines[start]!)) return this.readListItem(region, start)!
    const isEmptyComment = lines[start]!.trim() === '..' && isBlank(lines[start + 1] ?? '')
    const end = isEmptyComment ? start + 1 : endOfIndented(lines, start + 1, 1)
    const [, name, argument = ''] = DIRECTIVE.exec(lines[start]!.trimEnd()) ?? []
    if (name === undefined) return end
    const content = dedent(lines.slice(start + 1, end))
    const optionCount = OPTION.test(content[0] ?? '')
      ? findLine(content, 0, (text) => !OPTION.test(text) && (isBlank(text) || indentOf(text) === 0))
      : 0
    const body = { lines: content.slice(optionCount), line: region.line + start + 1 + optionCount }
    // The option `:new-set:` parts a tab from the tabs just before it.
    const startsGroup = content.slice(0, optionCount).includes(':new-set:')
    if (startsGroup || !TAB_DIRECTIVE.test(name)) region.tabGroup = undefined
    this.addDirective(name.toLowerCase(), argument, body, region.line + start, region)
    return end
  }

  private addDirective(
    name: string,
    argument: string,
    body: Pick<Region, 'lines' | 'line'>,
    line: number,
    region: Region,
  ): void {
    const { containers } = region
    const [firstWord = '', ...laterWords] = argument.split(' ')
    if (name === 'highlight') this.literalLabel = /^(none|default|text)$/.test(firstWord) ? '' : firstWord
    else if (CODE_DIRECTIVE.test(name)) {
      const implied = name === 'prompt' ? 'bash' : this.literalLabel
      const label = name === 'doctest' ? 'pycon' : firstWord || implied
      // The text of a parsed literal is markup, so it is not what the reader would type.
      const hasMarkup = name === 'parsed-literal' && body.lines.some((text) => /\|\w[\w-]*\||[*`\\]/.test(text))
      if (hasMarkup) this.builder.add({ kind: 'preformatted', lines: body.lines }, body.line, containers)
      else this.addCode(label, body.lines, body.line, line, containers)
    } else if (TAB_DIRECTIVE.test(name)) {
      region.tabGroup ??= this.builder.openTabGroup(line)
      const label = name === 'code-tab' ? laterWords.join(' ') || firstWord : plainText(toMarkdown(argument))
      const inner = this.builder.openTab({ group: region.tabGroup, label }, line, containers)
      if (name === 'code-tab') this.addCode(firstWord, body.lines, body.line, line, inner)
      else this.read({ ...body, containers: inner })
    } else if (toneOf(name)) {
      // Only a call-out, such as `note` or `warning`, has a tone.
      const hasTitle = /^(admonition|topic|sidebar|dropdown|version\w+|deprecated)$/.test(name)
      const title = hasTitle ? toMarkdown(argument) : ''
      const inner = this.builder.openCallout(name === 'admonition' ? 'note' : name, title, line, containers)
      // The text of a note may start on the line of its directive.
      const startsOnThisLine = !hasTitle && argument !== '' && body.line === line + 1
      this.read(
        startsOnThisLine
          ? { lines: [argument, ...body.lines], line, containers: inner }
          : { ...body, containers: inner },
      )
    } else if (!HIDDEN_DIRECTIVE.test(name)) {
      if (argument)
        this.builder.add({ kind: 'paragraph', text: emphasis(`${name}: ${argument}`), lineCount: 1 }, line, containers)
      // While `inactive` is set, the builder marks each code block as one that the document's readers may not see.
      const outer = this.builder.inactive
      if (CONDITION_DIRECTIVE.test(name)) this.builder.inactive = 'conditional'
      this.read({ ...body, containers })
      this.builder.inactive = outer
    }
  }
}

export const restructuredText: Format = {
  kind: 'prose',
  claims: ({ name }) => /\.(rst|rest|rst\.txt)$/i.test(name),
  read({ lines }) {
    const reader = new Reader()
    reader.read({ lines, line: 1, containers: [] })
    return { elements: reader.builder.elements, tabGroups: reader.builder.tabGroups }
  },
}
