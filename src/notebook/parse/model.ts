/** What a notebook is once it has been read. All of it is plain data, since it is made in another thread. */

export interface Heading {
  readonly title: string
  readonly slug: string
  readonly depth: number
  /** Lines count from 1. */
  readonly line: number
}

/** One tab of a group. The tabs of a group are alternatives, such as the steps for Linux and those for macOS. */
export interface Tab {
  /** An index into the document's `tabGroups`. */
  readonly group: number
  readonly label: string
}

export interface TabGroup {
  readonly labels: readonly string[]
  readonly line: number
}

/** The languages whose REPL can take a block. */
export type Repl = 'python' | 'node' | 'ruby'

export interface CodeBlock {
  /** The block's number, from 1. Blocks that release e2db0be did not list are numbered after those that it did. */
  readonly id: number
  readonly name: string
  /** Whether the file gave it that name. */
  readonly named: boolean
  /** Empty if it has no label. */
  readonly language: string
  readonly section: string | null
  readonly line: number
  readonly runnable: boolean
  /** Whether a run of several blocks includes it. */
  readonly inRuns: boolean
  /** Why a run of several blocks leaves it out: it has no label and may be output, or the file excludes it. */
  readonly leftOut?: 'unlabelled' | 'excluded'
  /** A short phrase for users, such as "it looks like output". Every block that is not runnable has one. */
  readonly whyNotRunnable?: string
  /** It only keeps the id of something that e2db0be took for a block, such as a call-out's text. It has no items. */
  readonly retired?: true
  /** The tabs that the block is in, outermost first. */
  readonly tabs: readonly Tab[]
  /** The program that runs it, unless the shell does. */
  readonly interpreter?: string
  /** The REPL that can take it instead. */
  readonly repl?: Repl
  /** Its commands stand after prompts. */
  readonly prompted: boolean
  /** As written, each relative to the one before, and the first to the file's folder. */
  readonly cwd: readonly string[]
}

export interface Placeholder {
  readonly name: string
  readonly start: number
  readonly end: number
  /**
   * What surrounds the placeholder, which says how its value is quoted. `literal` is a here-document with a quoted
   * delimiter, and `expansion` is a `${NAME:-…}` inside double quotes or a here-document.
   */
  readonly within: 'word' | "'" | '"' | "$'" | 'heredoc' | 'literal' | 'expansion' | 'sqlString' | 'sqlWord'
  /** The only values that are safe, in a place where quotes do not protect a value. */
  readonly accepts?: 'number' | 'plainWord' | 'plainWords'
  /** Whether a value that starts with `~/` means the home directory here. */
  readonly startsPath?: boolean
  /** Whether even a plain value needs quotes, to keep it apart from the text around it. */
  readonly alwaysQuoted?: boolean
}

export interface NotebookCommand {
  /** Exactly what is sent, but for its placeholders. */
  readonly text: string
  readonly block: number
  readonly line: number
  readonly lastLine: number
  /** What its result is kept under. An open notebook carries it over when other parts of the file change. */
  key: string
  readonly placeholders?: readonly Placeholder[]
  /** The program that this command is input for, as program-prompts.ts names it. It must never go to a shell. */
  readonly inputFor?: string
  /** What in it would end the user's shell: `exit`, `exec` or `set -e`. */
  readonly endsShell?: string
  /** It has syntax that fish does not read. */
  readonly posixOnly?: boolean
  /** It sets variables, functions or the directory, or reads an array, which another shell would keep to itself. */
  readonly sharesState?: boolean
  /** It has `$!` for a job that an earlier command started. */
  readonly needsLastJob?: boolean
}

/** `script` is a shell script, `source` is code in another language, and a `plain` file has a command on each line. */
export type DocumentKind = 'prose' | 'script' | 'source' | 'data' | 'plain'

export interface Document {
  /** The parser always sets `kind`, `editable` and `tabGroups`. A page lacks them until render/renderer.ts passes them on. */
  readonly kind?: DocumentKind
  /** Whether the page's lines are the file's lines, so that the file can be edited in place. */
  readonly editable?: boolean
  readonly tabGroups?: readonly TabGroup[]
  readonly headings: readonly Heading[]
  /** Indexed by `id - 1`, which is not always the file's order: see `blocksInOrder`. */
  readonly blocks: readonly CodeBlock[]
  /** Of the runnable blocks, in the file's order. */
  readonly commands: readonly NotebookCommand[]
  /** The shell that the front matter asks for. */
  readonly shell?: string
}

/** A piece of the page that wraps by itself: a paragraph, a line of code, a row of a table. Texts hold SGR and links. */
export interface Item {
  readonly kind: 'text' | 'heading' | 'blank' | 'rule' | 'blockHead' | 'code' | 'tableRow'
  readonly text: string
  /** What stands before its first row, and before the others: bullets, indents and quote bars. */
  readonly lead?: string
  readonly hang?: string
  readonly line: number
  /** How many lines of the file it covers, if more than one. */
  readonly lines?: number
  readonly block?: number
  /** An index into the document's commands. */
  readonly command?: number
  /** A code line's exact text, where that is not the file's whole line. Only the line's first item has it. */
  readonly source?: string
  readonly codeSpans?: readonly string[]
  readonly cells?: readonly string[]
  readonly table?: Table
}

export interface Table {
  readonly header: readonly string[]
  /** What each column would need to stay on one row. */
  readonly widths: readonly number[]
  readonly align: readonly ('left' | 'center' | 'right' | null)[]
}

export interface Page extends Document {
  /** Their lines never go backwards. */
  readonly items: readonly Item[]
}

export interface Source {
  /** A path or an address. */
  readonly name: string
  readonly text: string
  readonly markdown: boolean
}

/** The index of the first entry at or after a line. */
export function indexAtLine(entries: readonly { readonly line: number }[], line: number): number {
  let [low, high] = [0, entries.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (entries[middle]!.line < line) low = middle + 1
    else high = middle
  }
  return low
}

/** Markdown can be made to take any time to parse. Real files need a small part of this. */
export const parsingTimeLimit = ({ text }: Source): number => 5000 + Math.ceil(text.length / 200)
