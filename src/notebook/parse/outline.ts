/** An outline is what each format's reader makes of a file: a flat list of headings, paragraphs and code. */
import { Failure } from '../../base/errors.ts'
import type { BlockCommands } from './commands/span.ts'
import type { Attributes, FrontMatter } from './metadata.ts'
import type { Tab, TabGroup, Table } from './model.ts'

/** How urgent a call-out (a boxed note or warning) is, which decides its colour. */
export type Tone = 'note' | 'tip' | 'important' | 'warning' | 'caution'

/** Something that holds elements, and draws a margin beside them. */
export type Container =
  | { readonly kind: 'quote' }
  /** `bullet` is a list item's bullet, number or checkbox. It is empty for a plain indent. */
  | { readonly kind: 'item'; readonly bullet: string }
  | { readonly kind: 'callout'; readonly tone: Tone }
  /** A tab here is one of a document's alternatives, such as Linux or macOS, and not a session's tab. */
  | ({ readonly kind: 'tab' } & Tab)

export interface Code {
  readonly lines: readonly string[]
  /** The line of the file that the first of `lines` is on. */
  readonly line: number
  /** The language that the file gives, in lower case. It is empty if the file gives none. */
  readonly label: string
  readonly attributes: Attributes
  /**
   * The block's commands, if the format knows them, as it does for a script. Otherwise commands/block.ts finds them.
   */
  readonly commands?: BlockCommands
  readonly inactive?: Inactive
}

/** Why a block may be missing from the document as its readers see it. */
export type Inactive = 'conditional' | 'commentedOut'

/** All text is inline markdown, whatever the file's format. It is parsed only when it is drawn, which saves memory. */
export type Content =
  | { readonly kind: 'heading'; readonly text: string; readonly depth: number }
  | { readonly kind: 'paragraph'; readonly text: string; readonly lineCount: number }
  /** The first line of the call-out or tab that is its innermost container. */
  | { readonly kind: 'title'; readonly text: string }
  | { readonly kind: 'html'; readonly html: string; readonly lineCount: number }
  /** Lines that are shown as they are written, and are not code. */
  | { readonly kind: 'preformatted'; readonly lines: readonly string[] }
  /** The first row is the header. */
  | { readonly kind: 'table'; readonly rows: readonly TableRow[]; readonly align: Table['align'] }
  | { readonly kind: 'rule' }
  | { readonly kind: 'code'; readonly code: Code }

export interface TableRow {
  readonly line: number
  readonly cells: readonly string[]
}

/** One entry of an outline: some content, the line of the file where it starts, and what it is nested in. */
export interface Element {
  readonly content: Content
  readonly line: number
  /** The quotes, list items, call-outs and tabs that hold the element, outermost first. */
  readonly containers: readonly Container[]
  /** Whether a blank line is drawn before it. */
  readonly spaced: boolean
}

/** A block as wtx 0.1.0 listed it. Users' scripts refer to blocks by the numbers and names that they had there. */
export interface ListedBlock {
  readonly line: number
  readonly label: string
  readonly name: string
}

/** The targets of markdown's reference links, by their labels. */
export type Links = Record<string, { href: string; title?: string | null }>

export interface Outline {
  /** The elements are in the file's order. `renderPage` empties this list as it draws them, to save memory. */
  readonly elements: Element[]
  readonly tabGroups?: readonly TabGroup[]
  readonly links?: Links
  readonly frontMatter?: FrontMatter
  /** The shell that the file asks for. */
  readonly shell?: string
  /** The blocks that wtx 0.1.0 found in the file. It is absent when they are the same as the outline's. */
  readonly listedBlocks?: readonly ListedBlock[]
}

export const MAX_NESTING = 64

export const tooDeep = (): Failure => new Failure(`it is nested more than ${MAX_NESTING} deep`)

/** Adds `inner` to a list of containers. Throws a `Failure` if that nests them too deeply. */
export function nest(containers: readonly Container[], inner: Container): readonly Container[] {
  if (containers.length >= MAX_NESTING) throw tooDeep()
  return [...containers, inner]
}

/** For each tone, the names that documentation tools give to such call-outs, with spaces between them. */
const CALLOUT_NAMES: Readonly<Record<Tone, string>> = {
  note: 'note notes info information abstract summary tldr todo seealso see-also example question faq help quote admonition alert callout notice aside hint details collapsible dropdown expand accordion topic sidebar versionadded versionchanged',
  tip: 'tip success check done',
  important: 'important',
  warning: 'warning warn attention deprecated',
  caution: 'caution danger error failure fail bug',
}

const TONE_OF_NAME = new Map(
  Object.entries(CALLOUT_NAMES).flatMap(([tone, names]) => names.split(' ').map((name) => [name, tone as Tone])),
)

/** The tone of a call-out with this name, if documentation tools know the name as one. */
export const toneOf = (name: string): Tone | undefined => TONE_OF_NAME.get(name.toLowerCase())

/** The bullet of an unordered list, which alternates with the depth. */
export const bulletWithin = (containers: readonly Container[]): string =>
  containers.filter(({ kind }) => kind === 'item').length % 2 === 0 ? '•' : '◦'

/** Collects the elements of an outline. */
export class OutlineBuilder {
  /** The elements so far, in the file's order. */
  readonly elements: Element[] = []
  readonly tabGroups: { labels: string[]; line: number }[] = []
  /** A format's parser sets this inside a condition or a comment. Code that is added meanwhile is marked with it. */
  inactive: Inactive | undefined

  add(content: Content, line: number, containers: readonly Container[], { spaced = true } = {}): void {
    const followsTitle =
      this.elements.at(-1)?.content.kind === 'title' && this.elements.at(-1)!.containers === containers
    const { inactive } = this
    const marked = inactive && content.kind === 'code' ? { ...content, code: { ...content.code, inactive } } : content
    this.elements.push({ content: marked, line, containers, spaced: spaced && !followsTitle })
  }

  /** Adds a call-out's title, and returns the containers of its body. */
  openCallout(name: string, title: string, line: number, containers: readonly Container[]): readonly Container[] {
    const inner = nest(containers, { kind: 'callout', tone: toneOf(name) ?? 'note' })
    const heading = name.charAt(0).toUpperCase() + name.slice(1).toLowerCase()
    const isRedundant = title === '' || title.toLowerCase() === name.toLowerCase()
    this.add({ kind: 'title', text: isRedundant ? heading : `${heading}: ${title}` }, line, inner)
    return inner
  }

  /** Starts a group of alternative tabs, and returns its index, which `openTab` takes as `group`. */
  openTabGroup(line: number): number {
    return this.tabGroups.push({ labels: [], line }) - 1
  }

  /** Adds a tab's title, and returns the containers of its body. */
  openTab({ group, label }: Tab, line: number, containers: readonly Container[]): readonly Container[] {
    const { labels } = this.tabGroups[group]!
    // The label is how a user chooses a tab, so each needs one of its own.
    const isUsable = label !== '' && !labels.includes(label)
    const ownLabel = isUsable ? label : `${label || 'Tab'} ${labels.length + 1}`
    labels.push(ownLabel)
    const inner = nest(containers, { kind: 'tab', group, label: ownLabel })
    this.add({ kind: 'title', text: ownLabel }, line, inner)
    return inner
  }
}
