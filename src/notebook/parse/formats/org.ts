/**
 * Org mode. The uniorg parser takes seconds and over 100 MB for each megabyte, so this reads the structure line by line.
 */
import { isBlank, notRunnable, type BlockCommands } from '../commands/span.ts'
import { codeSpan, emphasis, inlineTranslator, link, strong } from '../inline.ts'
import { dedent, findLine, indentOf, trimBlankLines } from '../lines.ts'
import type { Attributes } from '../metadata.ts'
import { bulletWithin, MAX_NESTING, nest, OutlineBuilder, toneOf, tooDeep, type Container } from '../outline.ts'
import type { Format } from './format.ts'

/**
 * Matches text between two marks, such as `*bold*`. The marks must stand at the edges of words. The text's length is
 * limited, so that a mark which is never closed costs little time.
 */
const between = (mark: string): RegExp =>
  new RegExp(String.raw`(?<![^\s({'"-])${mark}(\S|\S[^]{0,300}?\S)${mark}(?![^\s.,;:!?')}"-])`)

const toMarkdown = inlineTranslator([
  [/\[\[([^[\]]+)\](?:\[([^[\]]+)\])?\]/, (address, text) => link(text || address, address)],
  [between('~'), codeSpan],
  [between('='), codeSpan],
  [between('\\*'), strong],
  [between('/'), emphasis],
])

const HEADING = /^(\*+) +(.*)/
/** `COMMENT old`, which may follow a keyword such as `TODO` and a priority. */
const COMMENTED_TITLE = /^([A-Z]+ +)?(\[#\w\] +)?COMMENT( |$)/
/** The ` :work:urgent:` at the end of a heading. */
const HEADING_TAGS = / :[\w@:]+:\s*$/
/** `#+begin_src sh :dir /tmp` */
const BLOCK_OPENING = /^\s*#\+begin_(\w+) *(.*)/i
/** `#+name: build` */
const KEYWORD = /^\s*#\+(\w+)(?:\[\w*\])?: *(.*)/
const COMMENT = /^\s*#( |$)/
/** The first line of a drawer, which holds data about a heading up to the line `:END:`. */
const DRAWER = /^\s*:(PROPERTIES|LOGBOOK):\s*$/i
/** The `: ` before each line of a short example or result. */
const FIXED_WIDTH = /^\s*:( |$)/
const TABLE_ROW = /^\s*\|/
const RULE = /^\s*-{5,}\s*$/
/** A bullet, or a number such as `1.`, which is captured. A `*` must be indented, or it would start a heading. */
const LIST_MARKER = /^\s*(?:[-+]|(?<=\s)\*|(\d+[.)])) +/
/** Inside a block, a comma protects a line that would otherwise be a heading or a keyword. */
const PROTECTING_COMMA = /^(\s*),(?=,*(\*|#\+))/
const STARTS_ELEMENT = [HEADING, BLOCK_OPENING, KEYWORD, COMMENT, DRAWER, FIXED_WIDTH, TABLE_ROW, RULE, LIST_MARKER]

/** The value of a header argument, such as the `/tmp` of `:dir /tmp`. A later one overrides an earlier one. */
function headerArgument(headers: string, name: string): string | undefined {
  const match = [...headers.matchAll(new RegExp(String.raw`(?:^|\s):${name} +(?:"([^"]*)"|(\S+))`, 'g'))].at(-1)
  return match?.[1] ?? match?.[2]
}

/**
 * Each `read…` method takes the index at which its construct starts, and returns the index after it. An index counts
 * from 0 and a `line` from 1, hence each `start + 1`. `containers` are the lists, quotes and call-outs around a line.
 */
class Reader {
  readonly builder = new OutlineBuilder()
  /** What keyword lines, such as `#+name:`, have said about the next element. */
  private pending: { name?: string; headers?: string; isResult?: boolean } = {}
  /** The header arguments that the file (depth 0) and the open headings give to the blocks under them. */
  private inherited: { depth: number; label?: string; headers: string }[] = []
  /**
   * For each kind of block, the index at which the last search for its `#+end_` line stopped. The next search starts
   * there, so that many unclosed blocks do not each search the rest of the file.
   */
  private readonly unclosedUpTo = new Map<string, number>()
  private headingDepth = 0
  /** The depth of the heading that comments out the present subtree. It is infinite outside one. */
  private commentDepth = Infinity
  private nesting = 0

  constructor(private readonly lines: readonly string[]) {}

  read(start: number, end: number, outer: readonly Container[]): void {
    this.nesting++
    if (this.nesting > MAX_NESTING) throw tooDeep()
    /** The list items that are open, outermost first. */
    const items: { indent: number; containers: readonly Container[] }[] = []
    let index = start
    while (index < end) {
      const line = this.lines[index]!
      if (isBlank(line) || COMMENT.test(line)) {
        if (this.pending.isResult) this.pending = {}
        index++
        continue
      }
      while (items.length > 0 && items.at(-1)!.indent >= indentOf(line)) items.pop()
      let containers = items.at(-1)?.containers ?? outer
      const marker = HEADING.test(line) ? null : LIST_MARKER.exec(line)
      if (marker) {
        containers = nest(containers, { kind: 'item', bullet: marker[1] ?? bulletWithin(containers) })
        items.push({ indent: indentOf(line), containers })
      }
      index = this.readElement(index, end, containers)
      if (!KEYWORD.test(line)) this.pending = {}
    }
    this.nesting--
  }

  private readElement(start: number, limit: number, containers: readonly Container[]): number {
    const line = this.lines[start]!
    const endAt = (matches: (text: string) => boolean): number =>
      Math.min(limit, findLine(this.lines, start + 1, matches))
    if (BLOCK_OPENING.test(line)) return this.readBlock(start, limit, containers)
    if (DRAWER.test(line)) {
      // A drawer holds properties, `CLOCK` lines and notes. Any other line ends it, even without `:END:`.
      const end = endAt((text) => !/^\s*(:(?!END:)|CLOCK|- )/i.test(text))
      for (const property of this.lines.slice(start + 1, end)) this.inherit(property.trim().slice(1), this.headingDepth)
      return /^\s*:END:/i.test(this.lines[end] ?? '') ? end + 1 : end
    }
    if (FIXED_WIDTH.test(line)) {
      const end = endAt((text) => !FIXED_WIDTH.test(text))
      this.addCode(
        '',
        '',
        this.lines.slice(start, end).map((text) => text.replace(FIXED_WIDTH, '')),
        start + 1,
        start + 1,
        containers,
      )
      return end
    }
    if (TABLE_ROW.test(line)) {
      const end = endAt((text) => !TABLE_ROW.test(text))
      this.addTable(start, end, containers)
      return end
    }
    if (HEADING.test(line)) this.addHeading(start, containers)
    else if (KEYWORD.test(line)) this.takeKeyword(start, containers)
    else if (RULE.test(line)) this.builder.add({ kind: 'rule' }, start + 1, containers)
    else {
      const end = endAt((text) => isBlank(text) || STARTS_ELEMENT.some((pattern) => pattern.test(text)))
      const text = toMarkdown(this.lines.slice(start, end).join('\n').replace(LIST_MARKER, '').trim())
      // A paragraph gets a blank row above it only if it has one in the file.
      const spaced = isBlank(this.lines[start - 1] ?? '')
      this.builder.add({ kind: 'paragraph', text, lineCount: end - start }, start + 1, containers, { spaced })
      return end
    }
    return start + 1
  }

  private addHeading(index: number, containers: readonly Container[]): void {
    const [, stars, title] = HEADING.exec(this.lines[index]!)!
    this.headingDepth = stars!.length
    if (this.headingDepth <= this.commentDepth)
      this.commentDepth = COMMENTED_TITLE.test(title!) ? this.headingDepth : Infinity
    this.builder.inactive = this.commentDepth === Infinity ? undefined : 'commentedOut'
    this.inherited = this.inherited.filter(({ depth }) => depth < this.headingDepth)
    const text = toMarkdown(title!.replace(HEADING_TAGS, '').trim())
    this.builder.add({ kind: 'heading', text, depth: this.headingDepth }, index + 1, containers)
  }

  /**
   * Notes a property such as `header-args:sh :dir /tmp`, which applies to the blocks under the heading of this depth.
   */
  private inherit(property: string, depth: number): void {
    const [, label, headers] = /^header-args(?::([\w-]+))?\+?:? +(.*)/i.exec(property) ?? []
    if (headers !== undefined) this.inherited.push({ depth, label, headers })
  }

  private takeKeyword(index: number, containers: readonly Container[]): void {
    const [, key, value = ''] = KEYWORD.exec(this.lines[index]!)!
    switch (key!.toLowerCase()) {
      case 'title':
        return this.builder.add({ kind: 'paragraph', text: strong(value.trim()), lineCount: 1 }, index + 1, containers)
      case 'property':
        return this.inherit(value, 0)
      case 'name':
        this.pending.name = value.trim()
        return
      case 'header':
        this.pending.headers = `${this.pending.headers ?? ''} ${value}`
        return
      case 'results':
        this.pending.isResult = true
    }
  }

  private addTable(start: number, end: number, containers: readonly Container[]): void {
    const written = this.lines.slice(start, end).map((text, index) => ({ text: text.trim(), line: start + 1 + index }))
    const rows = written
      .filter(({ text }) => !text.startsWith('|-'))
      .map(({ text, line }) => ({
        line,
        cells: text
          .replace(/^\||\|$/g, '')
          .split('|')
          .map((cell) => toMarkdown(cell.trim())),
      }))
    if (rows.length > 0) this.builder.add({ kind: 'table', rows, align: [] }, rows[0]!.line, containers)
  }

  /**
   * Adds a block that starts at `line`. Its code, `written`, starts at `firstLine`.
   * An example has an empty label and empty headers.
   */
  private addCode(
    label: string,
    ownHeaders: string,
    written: readonly string[],
    firstLine: number,
    line: number,
    containers: readonly Container[],
  ): void {
    const inherited = this.inherited.filter((each) => each.label === undefined || each.label === label)
    const headers = label
      ? [...inherited.map((each) => each.headers), ownHeaders, this.pending.headers ?? ''].join(' ')
      : ''
    const lines = dedent(written).map((text) => text.replace(PROTECTING_COMMA, '$1'))
    const attributes: Attributes = {
      name: this.pending.name,
      cwd: headerArgument(headers, 'dir'),
      // Attributes are strings. Emacs refuses or asks before it runs such a block, so a run of several blocks skips it.
      excludeFromRunAll: String(/^(no|never|query)$/.test(headerArgument(headers, 'eval') ?? '')),
    }
    const code = { ...trimBlankLines(lines, firstLine), label, attributes, commands: this.objectionTo(headers, lines) }
    this.builder.add({ kind: 'code', code }, line, containers)
  }

  /** Why a block cannot run outside Emacs, if it cannot. */
  private objectionTo(headers: string, lines: readonly string[]): BlockCommands | undefined {
    if (this.pending.isResult) return notRunnable('it is the result of another block')
    if (headerArgument(headers, 'var') !== undefined) return notRunnable('it needs variables that only Emacs sets')
    if (/^\/[\w-]+:/.test(headerArgument(headers, 'dir') ?? ''))
      return notRunnable('its :dir is on another host or user')
    const expandsReferences = (headerArgument(headers, 'noweb') ?? 'no') !== 'no'
    const hasReference = expandsReferences && lines.some((line) => /<<[^<>]+>>/.test(line))
    return hasReference ? notRunnable('part of its text comes from another block') : undefined
  }

  private readBlock(start: number, limit: number, containers: readonly Container[]): number {
    const [, written, args = ''] = BLOCK_OPENING.exec(this.lines[start]!)!
    const name = written!.toLowerCase()
    const isClosing = (line: string): boolean => line.trim().toLowerCase() === `#+end_${name}`
    const searchStart = Math.max(start + 1, this.unclosedUpTo.get(name) ?? 0)
    const end = findLine(this.lines, searchStart, (line) => isClosing(line) || HEADING.test(line))
    this.unclosedUpTo.set(name, end)
    // Org reads a block that is never closed as prose.
    if (end >= limit || !isClosing(this.lines[end]!)) return start + 1
    const body = this.lines.slice(start + 1, end)
    if (name === 'src')
      this.addCode(/^[^\s:]*/.exec(args)![0].toLowerCase(), args, body, start + 2, start + 1, containers)
    else if (name === 'example') this.addCode('', '', body, start + 2, start + 1, containers)
    else if (name === 'quote') this.read(start + 1, end, nest(containers, { kind: 'quote' }))
    // Only a call-out, such as `note` or `warning`, has a tone.
    else if (toneOf(name)) this.read(start + 1, end, this.builder.openCallout(name, '', start + 1, containers))
    else if (!/^(comment|export|html|latex)$/.test(name)) this.read(start + 1, end, containers)
    return end + 1
  }
}

export const org: Format = {
  kind: 'prose',
  claims: ({ extension }) => extension === 'org',
  read({ lines }) {
    const reader = new Reader(lines)
    reader.read(0, lines.length, [])
    return { elements: reader.builder.elements }
  },
}
