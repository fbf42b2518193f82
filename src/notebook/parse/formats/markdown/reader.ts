/**
 * Adds the elements of markdown to an outline. marked's tokens take many times the memory of their text, so a large
 * file is lexed one window at a time, which is a stretch of some hundred kilobytes.
 *
 * A tab here is one of several alternatives in a document, such as Linux and macOS. A construct is syntax that
 * documentation sites add to markdown, such as a call-out or a group of tabs.
 */
import type { Token, Tokens } from 'marked'
import { plainText } from '../../inline.ts'
import { countLineEnds } from '../../lines.ts'
import { readPairs } from '../../metadata.ts'
import { bulletWithin, nest, type Container, type Content, type Links, type OutlineBuilder } from '../../outline.ts'
import { codeOfBody, codeOfToken, splitHtml, withoutSpaces } from './code.ts'
import { MAX_CONSTRUCT_LENGTH } from './enclosed.ts'
import { lexBlocks, type Dialect, type FootnoteToken, type SiteToken } from './lexer.ts'
import { indentShortcodeBodies } from './site-syntax.ts'

/**
 * The tokens that start in this many characters are kept from each window. The lexer is given some more text after
 * them, so that the last of them can end.
 */
const WINDOW_LENGTH = 4 * MAX_CONSTRUCT_LENGTH
/** `findLineOf` looks for a token this many lines before and after the line that counting gave. */
const MAX_DRIFT_LINES = 50
/** It compares this many characters of the token's first line with the file. */
const COMPARED_LENGTH = 200
/** The `[!NOTE]` that turns a quote into a call-out on GitHub. */
const GITHUB_ALERT = /^\s*\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\][ \t]*\n?/i

/** The state of the walk through one list of sibling tokens. */
interface Scope {
  /** The list items, quotes, call-outs and tabs that the tokens are inside, outermost first. */
  readonly containers: readonly Container[]
  /** Whether the tokens are drawn with no blank lines between them, as in a tight list. */
  readonly isTight?: boolean
  /** What encloses the tokens, if that makes them one group of tabs. */
  readonly enclosingGroup?: 'tabGroup' | 'codeGroup'
  /** Whether a blank line goes before the next element. */
  spaced: boolean
  /** The group that the next tab joins. */
  tabGroup?: number
}

/** The label of a fence that is a tab by itself: `sh tab="Linux"`. */
const ownTabLabelOf = (info: string): string | undefined => (info.includes('tab=') ? readPairs(info).tab : undefined)

/** A fence's label in a code group: `sh [npm]`, `sh title="npm"` or `sh npm`. */
function tabLabelOfFence(info: string): string {
  const afterLanguage = info.replace(/^\S*\s*/, '')
  return /\[(.*)\]/.exec(info)?.[1] ?? readPairs(afterLanguage).title ?? (afterLanguage || info)
}

/**
 * A window may have cut its last token short, so the next window reads that token again.
 * Of a list that fills the whole window, only the last item is read again.
 */
function withoutLastToken(tokens: readonly Token[]): Token[] {
  const lastIndex = tokens.findLastIndex(({ type }) => type !== 'space')
  const last = tokens[lastIndex]
  if (lastIndex !== 0 || last?.type !== 'list') return tokens.slice(0, Math.max(0, lastIndex))
  const { items, raw } = last as Tokens.List
  const lastItemStart = raw.lastIndexOf(items.at(-1)!.raw.trimEnd())
  return lastItemStart > 0 ? [{ ...last, items: items.slice(0, -1), raw: raw.slice(0, lastItemStart) }] : []
}

export class MarkdownReader {
  /** The targets of reference links, by their labels. The lexer adds to them. */
  readonly links: Links = Object.create(null) as Links
  /** Whether the text had anything that makes its blocks differ from those of GitHub's markdown. */
  hasMetSiteSyntax = false
  private lines: readonly string[] = []
  private firstLine = 1

  constructor(
    private readonly builder: OutlineBuilder,
    private readonly dialect: Dialect,
  ) {}

  /** `firstLine` is the line of the file that `lines` start at. */
  read(lines: readonly string[], firstLine: number): void {
    this.lines = lines
    this.firstLine = firstLine
    const lexedLines = this.dialect === 'github' ? lines : indentShortcodeBodies(lines)
    if (lexedLines !== lines) this.hasMetSiteSyntax = true
    const scope: Scope = { containers: [], spaced: true }
    let start = 0
    let windowLength = WINDOW_LENGTH
    while (start < lines.length) {
      const keptEnd = this.indexAfter(start, windowLength)
      const end = this.indexAfter(keptEnd, MAX_CONSTRUCT_LENGTH)
      const tokens = lexBlocks(lexedLines.slice(start, end).join('\n'), this.dialect, this.links)
      if (end === lines.length) {
        this.walk(tokens, firstLine + start, scope)
        return
      }
      const nextLine = this.walk(withoutLastToken(tokens), firstLine + start, scope, firstLine + keptEnd)
      const hasAdvanced = nextLine - firstLine > start
      // If a single token fills the whole window, it is read again with a larger one.
      windowLength = hasAdvanced ? WINDOW_LENGTH : windowLength * 2
      start = nextLine - firstLine
    }
  }

  /** The index of the line that comes so many characters after the start of another. */
  private indexAfter(start: number, length: number): number {
    let index = start
    for (let taken = 0; index < this.lines.length && taken < length; index++) taken += this.lines[index]!.length + 1
    return index
  }

  private readonly lineAt = (line: number): string => this.lines[line - this.firstLine] ?? ''

  /**
   * Returns the line of the file that a token starts on. marked keeps no positions, so the caller counts line ends.
   * That is nearly always right. If the token's text is not on the `counted` line, the nearest line that has it is
   * taken.
   */
  private findLineOf(token: Token, counted: number): number {
    const opening = token.raw.slice(0, COMPARED_LENGTH).split('\n', 1)[0]!
    const earliest = Math.max(this.firstLine, this.builder.elements.at(-1)?.line ?? 0)
    if (counted >= earliest && this.lineAt(counted).includes(opening)) return counted
    const characters = withoutSpaces(opening)
    const startsToken = (line: number): boolean =>
      line >= earliest && withoutSpaces(this.lineAt(line).slice(0, 3 * COMPARED_LENGTH)).includes(characters)
    for (let distance = 0; distance < MAX_DRIFT_LINES && characters; distance++) {
      if (startsToken(counted + distance)) return counted + distance
      if (startsToken(counted - distance)) return counted - distance
    }
    return Math.max(earliest, counted)
  }

  /** Adds the tokens that start before `stopLine`, and returns the line at which the next one starts. */
  private walk(tokens: readonly Token[], startLine: number, scope: Scope, stopLine = Infinity): number {
    let nextLine = startLine
    for (const token of tokens) {
      const hasNoText = token.type === 'space' || token.type === 'checkbox'
      const line = hasNoText ? nextLine : this.findLineOf(token, nextLine)
      if (line >= stopLine && !hasNoText) return line
      nextLine = line + countLineEnds(token.raw)
      // A `def` is the target of a reference link, which draws nothing. A `site` token is a construct.
      if (hasNoText || token.type === 'def') continue
      if (token.type === 'site') this.addConstruct(token as SiteToken, line, scope)
      else this.addToken(token, line, scope)
      scope.spaced = !scope.isTight
    }
    return nextLine
  }

  private addToken(token: Token, line: number, scope: Scope): void {
    const add = (content: Content, at = line): void =>
      this.builder.add(content, at, scope.containers, { spaced: scope.spaced })
    const lineCount = countLineEnds(token.raw.trimEnd()) + 1
    const isComment = token.type === 'html' && /^\s*<!--[^]*-->\s*$/.test(token.raw)
    const isTab = token.type === 'code' && ownTabLabelOf((token as Tokens.Code).lang ?? '') !== undefined
    if (!scope.enclosingGroup && !isComment && !isTab) scope.tabGroup = undefined
    switch (token.type) {
      case 'list':
        return this.addList(token as Tokens.List, line, scope)
      case 'blockquote':
        return this.addQuote(token as Tokens.Blockquote, line, scope)
      case 'code':
        return this.addFence(token as Tokens.Code, line, scope)
      case 'heading':
        return add({ kind: 'heading', text: token.text as string, depth: token.depth as number })
      case 'hr':
        return add({ kind: 'rule' })
      case 'table': {
        const { header, rows, align } = token as Tokens.Table
        const textsOf = (cells: Tokens.TableCell[]): string[] => cells.map(({ text }) => text)
        // The row of dashes stands between the header and the first row.
        const body = rows.map((cells, index) => ({ line: line + 2 + index, cells: textsOf(cells) }))
        return add({ kind: 'table', rows: [{ line, cells: textsOf(header) }, ...body], align })
      }
      case 'html': {
        const html = token.text as string
        if (this.dialect === 'github' || !/<pre\b/i.test(html)) return add({ kind: 'html', html, lineCount })
        this.hasMetSiteSyntax = true
        return splitHtml(html, line).forEach((found) => add(found.content, found.line))
      }
      case 'footnote': {
        const { label, text } = token as FootnoteToken
        return add({ kind: 'paragraph', text: `[^${label}] ${text}`, lineCount })
      }
      default:
        return add({ kind: 'paragraph', text: 'text' in token ? (token.text as string) : '', lineCount })
    }
  }

  private addFence(token: Tokens.Code, line: number, scope: Scope): void {
    const info = token.lang ?? ''
    const label = ownTabLabelOf(info) ?? (scope.enclosingGroup === 'codeGroup' ? tabLabelOfFence(info) : undefined)
    const containers = label === undefined ? scope.containers : this.openTab(label, line, scope)
    const code = codeOfToken(token, line, this.lineAt)
    this.builder.add({ kind: 'code', code }, line, containers, { spaced: scope.spaced })
  }

  private addList({ items, ordered, start, loose }: Tokens.List, line: number, scope: Scope): void {
    let itemLine = line
    items.forEach((item, index) => {
      const number = ordered ? `${Number(start) + index}.` : ''
      const checkbox = item.checked ? '[x]' : '[ ]'
      const bullet = item.task ? `${number} ${checkbox}`.trimStart() : number || bulletWithin(scope.containers)
      const containers = nest(scope.containers, { kind: 'item', bullet })
      const countBefore = this.builder.elements.length
      itemLine = this.findLineOf(item, itemLine)
      this.walk(item.tokens, itemLine, { containers, isTight: !loose, spaced: index === 0 ? scope.spaced : loose })
      if (this.builder.elements.length === countBefore) {
        this.builder.add({ kind: 'paragraph', text: '', lineCount: 1 }, itemLine, containers, { spaced: false })
      }
      itemLine += countLineEnds(item.raw)
    })
  }

  private addQuote({ tokens }: Tokens.Blockquote, line: number, scope: Scope): void {
    const [first, ...rest] = tokens
    const alert = first?.type === 'paragraph' ? GITHUB_ALERT.exec(first.raw) : null
    if (!first || !alert) {
      this.walk(tokens, line, { containers: nest(scope.containers, { kind: 'quote' }), spaced: scope.spaced })
      return
    }
    const containers = this.builder.openCallout(alert[1]!, '', line, scope.containers)
    const raw = first.raw.slice(alert[0].length)
    const afterMarker: Token = raw.trim() ? { type: 'paragraph', raw, text: raw.trim() } : { type: 'space', raw }
    this.walk([afterMarker, ...rest], line + countLineEnds(alert[0]), { containers, spaced: false })
  }

  /** Starts a tab, in the scope's group or in a new one, and returns the containers for the tab's contents. */
  private openTab(label: string, line: number, scope: Scope): readonly Container[] {
    // The pattern drops the code of an icon, such as `:material-linux:`.
    const title = plainText(label.replace(/:[a-z]+(-[a-z\d]+)+:/g, ''))
    // Tabs that simply follow one another form a group until a label is repeated. That tab starts the next group.
    const isRepeated = scope.tabGroup !== undefined && this.builder.tabGroups[scope.tabGroup]!.labels.includes(title)
    if (isRepeated && !scope.enclosingGroup) scope.tabGroup = undefined
    scope.tabGroup ??= this.builder.openTabGroup(line)
    return this.builder.openTab({ group: scope.tabGroup, label: title }, line, scope.containers)
  }

  private addConstruct({ construct, tokens }: SiteToken, line: number, scope: Scope): void {
    const { role, body, bodyOffset } = construct
    const bodyLine = line + bodyOffset
    const walkBody = (inner: Partial<Scope>): void => {
      this.walk(tokens, bodyLine, { containers: scope.containers, spaced: true, ...inner })
    }
    const addCode = (label: string, containers: readonly Container[]): void => {
      const code = codeOfBody(body, bodyLine, label, this.lineAt)
      this.builder.add({ kind: 'code', code }, line, containers)
    }
    this.hasMetSiteSyntax = true
    const staysInGroup = role.kind === 'tab' ? !role.startsGroup : scope.enclosingGroup !== undefined
    if (!staysInGroup) scope.tabGroup = undefined
    switch (role.kind) {
      case 'callout': {
        // Code inside a condition or a comment is marked `inactive`. Where they nest, the outermost reason stays.
        const outer = this.builder.inactive
        this.builder.inactive ??= role.inactive
        walkBody({ containers: this.builder.openCallout(role.name, role.title, line, scope.containers) })
        this.builder.inactive = outer
        return
      }
      case 'tab': {
        const containers = this.openTab(role.label, line, scope)
        return role.codeLabel === undefined ? walkBody({ containers }) : addCode(role.codeLabel, containers)
      }
      case 'tabGroup':
      case 'codeGroup':
        return walkBody({ enclosingGroup: role.kind })
      case 'code':
        return addCode(role.label, scope.containers)
      case 'wrapper':
        // A wrapper, such as a `<div>`, draws only its body.
        this.walk(tokens, bodyLine, scope)
        return
      case 'hidden':
        return
    }
  }
}
