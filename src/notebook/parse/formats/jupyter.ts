/** A Jupyter notebook: its markdown cells and its code cells. The outputs that are stored in it are not shown. */
import { causeOf, Failure } from '../../../base/errors.ts'
import { isObject } from '../../../base/is-object.ts'
import { splitScript } from '../commands/posix.ts'
import { notRunnable, wholeBlock, type BlockCommands, type CommandSpan } from '../commands/span.ts'
import { languageOf, SHELL } from '../languages.ts'
import { splitLines, trimBlankLines } from '../lines.ts'
import { NO_ATTRIBUTES } from '../metadata.ts'
import { OutlineBuilder } from '../outline.ts'
import { examineCommand } from '../shell/examine.ts'
import type { Format } from './format.ts'
import { MarkdownReader } from './markdown/reader.ts'
import { splitPythonCell, type CellPart } from './python-cell.ts'

interface Cell {
  readonly type: unknown
  readonly lines: string[]
}

function readCell(cell: unknown, index: number): Cell {
  const source = isObject(cell) ? [cell.source ?? ''].flat() : undefined
  if (!isObject(cell) || !source?.every((text) => typeof text === 'string')) {
    throw new Failure(`its cell ${index + 1} has no text as its source`)
  }
  return { type: cell.cell_type, lines: splitLines(source.join('')) }
}

function readNotebook(text: string): { cells: Cell[]; language: string } {
  let notebook: unknown
  try {
    notebook = JSON.parse(text)
  } catch (error) {
    throw new Failure(`it is not valid JSON: ${causeOf(error)}`)
  }
  if (!isObject(notebook) || !Array.isArray(notebook.cells)) {
    throw new Failure('it has no list of cells, so it is not a Jupyter notebook of format 4')
  }
  const { kernelspec, language_info: languageInfo } = isObject(notebook.metadata) ? notebook.metadata : ({} as never)
  const language = (isObject(kernelspec) && kernelspec.language) || (isObject(languageInfo) && languageInfo.name)
  return {
    cells: notebook.cells.map(readCell),
    language: typeof language === 'string' ? language.toLowerCase() : 'python',
  }
}

/**
 * Returns the numbers of the lines that have a cell's `"source":` key. Jupyter saves each line of a cell on its own
 * line of the file, right after that key, so this says where each cell's text is.
 */
function sourceKeyLines(lines: readonly string[]): number[] {
  const found: number[] = []
  lines.forEach((line, index) => {
    if (/^\s*"source": ?["[]/.test(line)) found.push(index + 1)
  })
  return found
}

const shellCommands = (lines: readonly string[]): BlockCommands => ({ language: SHELL, spans: splitScript(lines) })

/** Adds a code block in the language `label`. Without `commands`, a shell's block is split as a script. */
function addCode(
  builder: OutlineBuilder,
  label: string,
  lines: readonly string[],
  line: number,
  commands?: BlockCommands,
): void {
  const trimmed = trimBlankLines(lines, line)
  if (trimmed.lines.length === 0) return
  const own = commands ?? (languageOf(label) === SHELL ? shellCommands(trimmed.lines) : undefined)
  // The last argument is empty because no list or quote holds the block.
  builder.add({ kind: 'code', code: { ...trimmed, label, attributes: NO_ATTRIBUTES, commands: own } }, trimmed.line, [])
}

/**
 * A cell's first line, such as `%%bash` or `%%script bash`. Jupyter calls its `%` commands magics. The groups are the
 * language and the arguments, which change how the cell runs.
 */
const CELL_MAGIC = /^%%(?:script +)?(\S+)(.*)/
/** The cell magics that only name a language, so that the cell can run without Jupyter. */
const RUNNABLE_MAGIC = /^(bash|sh|zsh|sql|python3?|ruby|perl)$/
/**
 * `{name}` or `$name`, which IPython replaces with a Python value. A shell would keep `{name}` as it is, and make
 * `$name` empty, so such a line cannot be sent.
 */
const PYTHON_VALUE = /(?<![${'])\{[A-Za-z_][\w.[\]()'"]*\}|(?<!\$)\$[a-z]/
/** `%cd sub` and `%env NAME=value` change the notebook's own process, as `cd` and `export` change the shell. */
const CD_MAGIC = /^%cd(?: +(?!-)([\w~./+@-]+|'[^']*'|"[^"$`\\]*"))? *$/
const ENV_MAGIC = /^%env +(\w+)[= ]([\w./:,@+-]*) *$/
const CHANGES_DIRECTORY = /^%(cd|pushd|popd)\b/

/** Whether a command sets the shell's variables, functions or directory, or could end it, as `exit` or `set -e` can. */
const changesShell = ({ text }: CommandSpan): boolean => {
  const { sharesState, endsShell } = examineCommand(text)
  return !!sharesState || endsShell !== undefined
}

function inSubshell(span: CommandSpan): CommandSpan {
  const isPlainLine = !/[\n#]/.test(span.text)
  return { ...span, text: isPlainLine ? `( ${span.text} )` : `(\n${span.text}\n)` }
}

/**
 * The commands of a `%%bash` cell. Jupyter gives each such cell a shell of its own, so one that would change the shell,
 * as `cd` does, is sent whole in a subshell. Any other is sent one command at a time.
 */
function cellCommands(lines: readonly string[]): BlockCommands {
  const spans = splitScript(lines)
  return { language: SHELL, spans: spans.some(changesShell) ? wholeBlock(lines).map(inSubshell) : spans }
}

/** The commands of `!` lines. Jupyter gives each its own shell, so one that would change the shell gets a subshell. */
function commandsOfShellLines(lines: readonly string[]): CommandSpan[] {
  return splitScript(lines).map((span) => (changesShell(span) ? inSubshell(span) : span))
}

/** Turns a `%` line into a shell's command where one does the same. A `refusal` is why the run must stop there. */
function magicCommands(line: string): BlockCommands {
  const asCommand = (text: string, refusal?: string): BlockCommands => ({
    language: SHELL,
    spans: [{ text, first: 0, last: 0, refusal }],
  })
  const variable = ENV_MAGIC.exec(line)
  if (variable) return asCommand(`export ${variable[1]}=${variable[2]}`)
  if (CD_MAGIC.test(line) && !PYTHON_VALUE.test(line)) return asCommand(line.slice('%'.length).trim())
  // Any other change of directory stops the run. If it were skipped, the next commands would run in the wrong place.
  if (CHANGES_DIRECTORY.test(line)) return asCommand(line, 'changes the directory in a way that needs Jupyter')
  return notRunnable(`${line.split(' ')[0]} needs Jupyter`)
}

function commandsOfPart({ kind, lines }: CellPart): BlockCommands | undefined {
  if (kind === 'python') return undefined
  if (kind === 'magic') return magicCommands(lines[0]!)
  if (lines.some((text) => PYTHON_VALUE.test(text))) return notRunnable('it uses values from Python')
  return { language: SHELL, spans: commandsOfShellLines(lines) }
}

/** A cell of Python becomes several blocks when it has `!` or `%` lines, since those are not for Python. */
function addPythonCell(builder: OutlineBuilder, lines: readonly string[], line: number): void {
  for (const part of splitPythonCell(lines)) {
    const { lines: trimmed } = trimBlankLines(part.lines, line)
    const commands = commandsOfPart({ ...part, lines: trimmed })
    addCode(builder, part.kind === 'python' ? 'python' : 'sh', part.lines, line + part.start, commands)
  }
}

function addCodeCell(builder: OutlineBuilder, language: string, lines: readonly string[], line: number): void {
  const first = lines.findIndex((text) => text.trim())
  const [, magic, args = ''] = CELL_MAGIC.exec(lines[first] ?? '') ?? []
  if (magic === undefined && language === 'python') addPythonCell(builder, lines, line)
  else if (magic === undefined) addCode(builder, language, lines, line)
  else if (RUNNABLE_MAGIC.test(magic) && args.trim() === '') {
    const body = trimBlankLines(lines.slice(first + 1), line + first + 1)
    addCode(builder, magic, body.lines, body.line, languageOf(magic) === SHELL ? cellCommands(body.lines) : undefined)
  } else addCode(builder, language, lines, line, notRunnable(`%%${magic} needs Jupyter`))
}

export const jupyter: Format = {
  kind: 'prose',
  editable: false,
  claims: ({ extension }) => extension === 'ipynb',
  read({ text, lines }) {
    const { cells, language } = readNotebook(text)
    const keyLines = sourceKeyLines(lines)
    const builder = new OutlineBuilder()
    // The dialect `sites` is GitHub's markdown with the extra syntax of documentation sites.
    const markdown = new MarkdownReader(builder, 'sites')
    let nextFreeLine = 1
    cells.forEach((cell, index) => {
      // A file that Jupyter did not lay out, such as JSON on one line, has no line for each cell. Its cells are then
      // numbered one after the other.
      const lineInFile = keyLines.length === cells.length ? keyLines[index]! + 1 : 0
      const line = Math.max(nextFreeLine, lineInFile)
      if (cell.type === 'markdown') markdown.read(cell.lines, line)
      else if (cell.type === 'code') addCodeCell(builder, language, cell.lines, line)
      else builder.add({ kind: 'preformatted', lines: cell.lines }, line, [])
      nextFreeLine = line + cell.lines.length + 1
    })
    return { elements: builder.elements, tabGroups: builder.tabGroups, links: markdown.links }
  },
}
