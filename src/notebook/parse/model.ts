/** What a notebook is once it has been read. All of it is plain data, because it comes from another process, as JSON. */

export interface Heading {
  readonly title: string
  /** The heading's anchor, as GitHub makes it. */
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
  /** The block's number, from 1. Blocks that wtx 0.1.0 did not find are numbered after the others: see numbering.ts. */
  readonly id: number
  readonly name: string
  /** Whether the file gave the block its name. Otherwise the name is made from its first command. */
  readonly named: boolean
  /** The block's label in lower case, such as `sh`. It is empty if the block has none. */
  readonly language: string
  /** The title of the heading that the block is under. */
  readonly section: string | null
  readonly line: number
  readonly runnable: boolean
  /** Whether a run of several blocks includes it. */
  readonly inRuns: boolean
  /** Why a run of several blocks leaves it out. An `unlabelled` block may be output. */
  readonly leftOut?: 'unlabelled' | 'excluded' | 'conditional' | 'commentedOut'
  /** A short phrase for users, such as "it looks like output". Every block that is not runnable has one. */
  readonly whyNotRunnable?: string
  /**
   * Marks an entry that is no real block, and is not on the page. wtx 0.1.0 took something here for a block, such as a
   * call-out's text, and the entry keeps that id taken.
   */
  readonly retired?: true
  /** The lines of the block that might be commands, but are not sent. A run tells the user of them. */
  readonly unsentLines?: readonly number[]
  /** The tabs that the block is in, outermost first. */
  readonly tabs: readonly Tab[]
  /** The program that runs the block. It is absent when the shell does. */
  readonly interpreter?: string
  /** The REPL that can take the block when it is waiting in the terminal. */
  readonly repl?: Repl
  /** Whether the file shows the block's commands after prompts, such as `$ ` or `>>> `. */
  readonly prompted: boolean
  /** The directories to enter first, as written. The first is relative to the file, and each other to the one before. */
  readonly cwd: readonly string[]
  /** Whether the block keeps running beside the blocks after it, as a server does. */
  readonly background?: boolean
  /** A regular expression. The run goes on when a background block's output matches it. */
  readonly ready?: string
}

/** A place in a command for a value that the user gives, such as `<your-bucket>`. */
export interface Placeholder {
  readonly name: string
  /** `start` and `end` are offsets in the command's text. */
  readonly start: number
  readonly end: number
  /**
   * What surrounds the placeholder, which says how its value is quoted. `literal` needs no quoting, as in a
   * here-document with a quoted delimiter. `expansion` is a `${NAME:-…}` inside double quotes or a here-document.
   */
  readonly within: 'word' | "'" | '"' | "$'" | 'heredoc' | 'literal' | 'expansion' | 'sqlString' | 'sqlWord'
  /**
   * Restricts the value, in a place where quotes cannot protect it. A `plainWord` has only characters that mean nothing
   * to a shell, and `plainWords` may have spaces too.
   */
  readonly accepts?: 'number' | 'plainWord' | 'plainWords'
  /** Whether a value that starts with `~/` means the home directory here. */
  readonly startsPath?: boolean
  /** Whether even a plain value needs quotes, to keep it apart from the text around it. */
  readonly alwaysQuoted?: boolean
  /** Whether it is in the body of a function, which runs later and perhaps in another process. */
  readonly isInFunction?: boolean
}

/** What a shell command does with variables. */
export interface VariableUse {
  /** The variables that it needs to have a value. One that it gives a default, as in `${A:-x}`, is not among them. */
  readonly reads: readonly string[]
  readonly sets: readonly string[]
  /** Whether the command runs code from elsewhere, as `source` does, which may set any variable. */
  readonly setsUnknown: boolean
}

export interface NotebookCommand {
  /** Exactly what is sent, once its placeholders have been filled. */
  readonly text: string
  /** The id of the command's block. */
  readonly block: number
  readonly line: number
  readonly lastLine: number
  /** The key under which the command's result is stored. It stays the same when other parts of an open file change. */
  key: string
  readonly placeholders?: readonly Placeholder[]
  /** The program that this command is typed into, such as psql (see program-prompts.ts). No shell may get it. */
  readonly inputFor?: string
  /** Why a run stops rather than send the command. The message puts this phrase after words such as "line 3". */
  readonly refusal?: string
  /**
   * An earlier login that this command must not run inside. The transcript's prompts show that the login has ended,
   * although the transcript has no `exit`. See left-logins.ts.
   */
  readonly leftLogin?: { readonly text: string; readonly line: number }
  /** What in the command would end the user's shell: `exit`, `exec` or `set -e`. */
  readonly endsShell?: string
  /** Whether the command has syntax that fish does not read. */
  readonly posixOnly?: boolean
  /** Whether fish would give the command another meaning, as it does an unquoted `$VAR`. */
  readonly differsInFish?: boolean
  /** A variable that the command exports, and whose name fish keeps for itself, such as `version`. */
  readonly reservedExport?: string
  /** What in the command would lose its effect in a fish pane, such as `a trap on ERR`. */
  readonly lostInFish?: string
  /** Whether the command has `$$` or `$BASHPID`. */
  readonly readsProcessId?: boolean
  /** Whether the command turns on `pipefail`, `nounset` or `noclobber`, which fish lacks. */
  readonly setsOptions?: boolean
  /** Whether one of those options could change what the command does, and bash can run it for fish. */
  readonly dependsOnOptions?: boolean
  /** Whether the command sets variables, functions or the directory, or reads an array. A subshell would lose those. */
  readonly sharesState?: boolean
  /** Whether the command has `$!` for a job that an earlier command started. */
  readonly needsLastJob?: boolean
  readonly variables?: VariableUse
  /** The output that the file shows under the command, if its block is a transcript of prompts and output. */
  readonly shownOutput?: readonly string[]
}

/** `script` is a shell script, `source` is code in another language, and a `plain` file has a command on each line. */
export type DocumentKind = 'prose' | 'script' | 'source' | 'data' | 'plain'

export interface Document {
  /** The parser always sets `kind`, `editable` and `tabGroups`. The page of a file that could not be read lacks them. */
  readonly kind?: DocumentKind
  /** Whether the page's lines are the file's lines, so that the file can be edited in place. */
  readonly editable?: boolean
  readonly tabGroups?: readonly TabGroup[]
  readonly headings: readonly Heading[]
  /** Indexed by `id - 1`, which is not always the file's order: see `blocksInOrder`. */
  readonly blocks: readonly CodeBlock[]
  /** The commands of all runnable blocks, in the file's order. */
  readonly commands: readonly NotebookCommand[]
  /** The shell that the front matter, or a script's `#!` line or extension, asks for. */
  readonly shell?: string
}

/**
 * One piece of a page that is wrapped on its own: a paragraph, a line of code or a row of a table. Its texts may hold
 * escape sequences for styles and links.
 */
export interface Item {
  /** A `blockHead` is the row above a code block, and a `rule` is a horizontal line. */
  readonly kind: 'text' | 'heading' | 'blank' | 'rule' | 'blockHead' | 'code' | 'tableRow'
  readonly text: string
  /** The margin before the item's first row. It holds bullets, indents and bars. */
  readonly lead?: string
  /** The margin before the item's later rows: its hanging indent. */
  readonly hang?: string
  readonly line: number
  /** How many lines of the file it covers, if more than one. */
  readonly lines?: number
  readonly block?: number
  /** An index into the document's commands. */
  readonly command?: number
  /** A code line's exact text, where that is not the file's whole line. Only the line's first item has it. */
  readonly source?: string
  /** The inline code in the item, which a user can send. */
  readonly codeSpans?: readonly string[]
  /** The address of a picture, as the file gives it. The picture shows in place of `text`. */
  readonly picture?: string
  /** A `tableRow` has the texts of its columns here. All the rows of one table share one `table`. */
  readonly cells?: readonly string[]
  readonly table?: Table
  readonly isTableHeader?: boolean
}

export interface Table {
  readonly header: readonly string[]
  /** The width that each column would need to stay on one row. */
  readonly widths: readonly number[]
  readonly align: readonly ('left' | 'center' | 'right' | null)[]
}

export interface Page extends Document {
  /** The items are in the order of their lines. */
  readonly items: readonly Item[]
}

export interface Source {
  /** A path or an address. */
  readonly name: string
  readonly text: string
  /** A hint that the text is markdown. It counts when the name and the first line say nothing else. */
  readonly markdown: boolean
}

/** The index of the first entry at or after a line. */
export function firstIndexFromLine(entries: readonly { readonly line: number }[], line: number): number {
  let low = 0
  let high = entries.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (entries[middle]!.line < line) low = middle + 1
    else high = middle
  }
  return low
}
