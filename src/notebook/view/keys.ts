/** A notebook's keys. Its help and the reference page come from this table. */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { parseAnsi, stripAnsi } from '../../text/ansi.ts'
import { patternOf } from '../../text/search.ts'
import { textOf } from '../../text/style.ts'
import { formatTable } from '../../text/table.ts'
import { firstIndexFromLine } from '../parse/model.ts'
import { blocksInOrder, commandsOfBlock, findBlock, sourceOfItems } from '../parse/selection.ts'
import { goToFailedPane } from './failed-panes.ts'
import { guardQuestions } from './guarded-questions.ts'
import type { NotebookHost } from './host.ts'
import type { Notebook } from './notebook.ts'
import type { NotebookHistory } from './notebook-history.ts'
import { saveReport } from './report-saving.ts'
import { goOnInNewPane } from './next-pane.ts'
import { selectedCommands } from './selected-commands.ts'
import { runAndAdvance, runRange, runSection, sendAtCursor } from './sending.ts'

/** The state of the view that keys change, besides the notebook's own. */
export interface ViewState {
  /** What the user has searched for. */
  searchPattern: RegExp | undefined
  /** Begins to edit the cursor's line in place. */
  startEditing(): void
}

export interface KeyContext {
  readonly notebook: Notebook
  /** The files that the user has come through by following links. It is not a terminal's history. */
  readonly history: NotebookHistory
  /** The pane around the notebook. */
  readonly host: NotebookHost
  readonly view: ViewState
  readonly user: Dialogs
  /** The key that was pressed. */
  readonly chord: string
  /** The digits that were typed just before it. */
  readonly digits: string
}

interface NotebookKey {
  readonly keys: readonly string[]
  /** What the palette calls it. Where two keys go in opposite directions, each has a name. */
  readonly names: readonly string[]
  /** What the key does, for the help and the reference page. */
  readonly doc: string
  run(context: KeyContext): unknown
}

/**
 * Chooses one of the links or code spans in the cursor's item. If just one of them is on the cursor's row, it takes
 * that. Otherwise it asks.
 */
async function chooseInItem(
  { notebook: { viewport }, user }: KeyContext,
  title: string,
  choices: readonly { label: string; value: string }[],
): Promise<string | undefined> {
  if (choices.length === 0) throw new Failure(`there is no ${title.toLowerCase()} here`)
  const rowText = textOf(viewport.lineAt(viewport.cursor))
  const candidates = choices.length === 1 ? choices : choices.filter(({ label }) => rowText.includes(label))
  return candidates.length === 1 ? candidates[0]!.value : user.pick({ title, items: choices })
}

/** The line of code at the cursor, or a code span of its paragraph. */
function codeAtCursor(context: KeyContext): Promise<string | undefined> {
  const { viewport, page, source } = context.notebook
  const { item, cursor } = viewport
  const texts = item.kind === 'code' ? sourceOfItems(page, source.text, cursor.item, cursor.item) : item.codeSpans
  const choices = [...new Set(texts)].map((text) => ({ label: text.trim(), value: text.trim() }))
  return chooseInItem(context, 'Code', choices)
}

async function textToCopy(context: KeyContext): Promise<string | undefined> {
  const { notebook } = context
  if (notebook.viewport.selectionStart === undefined) return notebook.commandAtCursor?.text ?? codeAtCursor(context)
  const commands = selectedCommands(notebook)
  const copied = commands.length > 0 ? commands : notebook.viewport.selectedItems
  return copied.map(({ text }) => stripAnsi(text)).join('\n')
}

/** Goes to the first command of the next or previous block, or to its first row if it has none. */
function goToNeighbouringBlock({ viewport, page }: Notebook, direction: 1 | -1): void {
  const { item } = viewport
  const blocks = blocksInOrder(page)
  const currentIndex = blocks.findIndex(({ id }) => id === item.block)
  // `firstIndexFromLine` gives the index of the first entry at or after a line.
  const nextIndex = firstIndexFromLine(blocks, item.line)
  // A cursor in prose is in no block, so the move starts from the blocks on either side of it.
  const indexFromProse = direction === 1 ? nextIndex : nextIndex - 1
  const block = blocks[currentIndex < 0 ? indexFromProse : currentIndex + direction]
  if (!block) return
  const line = block.runnable ? commandsOfBlock(page, block)[0]!.line : block.line
  viewport.jumpTo(viewport.itemAtLine(line))
}

function goToMatch({ notebook: { viewport, page }, view }: KeyContext, direction: 1 | -1): void {
  const { items } = page
  if (!view.searchPattern) throw new Failure('press / to search')
  for (let distance = 1; distance <= items.length; distance++) {
    const index = (viewport.cursor.item + direction * distance + items.length) % items.length
    if (stripAnsi(items[index]!.text).search(view.searchPattern) >= 0) return viewport.jumpTo(index)
  }
  throw new Failure('no match')
}

/** Selects a command's output in the terminal that ran it. Among several results, a failed one is preferred. */
async function showOutput({ notebook, host }: KeyContext): Promise<void> {
  const { page, viewport, commandAtCursor, results } = notebook
  // Enter has moved the cursor on by the time that anyone wants to see the output, so the command before counts too.
  const commandBefore = page.commands[firstIndexFromLine(page.commands, viewport.item.line) - 1]
  const candidates = [commandAtCursor, commandBefore].flatMap((command) => (command ? results.of(command.key) : []))
  // A `markerId` names the row markers by which the output is found in its terminal.
  const marked = candidates.filter(({ markerId }) => markerId !== undefined)
  const result = marked.find(({ state }) => state === 'failed') ?? marked[0]
  const terminal = result?.terminal?.deref()
  if (!terminal) throw new Failure('this command has no output to show')
  await host.showOutput(terminal, result!.markerId!)
}

/** The line that a run "from here" starts at. */
const lineAtCursor = (notebook: Notebook): number => notebook.commandAtCursor?.line ?? notebook.viewport.item.line

const RUNNING_KEYS: readonly NotebookKey[] = [
  {
    keys: ['enter'],
    names: ['send command'],
    doc: 'Send the command or selection, and go to the next',
    run({ notebook, host, user }) {
      // A hold-up is whatever keeps a run from sending its next step. Enter then sends that step regardless.
      const { holdUp } = notebook.runs
      return holdUp ? holdUp.sendAnyway() : sendAtCursor(notebook, host, user)
    },
  },
  {
    keys: ['t'],
    names: ['type command without Enter'],
    doc: 'Type it, or a code span, without Enter',
    async run(context) {
      const { notebook, user } = context
      // The `starter` asks any questions first, such as for the values of placeholders.
      if (notebook.commandAtCursor) return notebook.starter.type(notebook.commandAtCursor, user)
      const text = await codeAtCursor({ ...context, user: guardQuestions(notebook, user) })
      if (text !== undefined) await notebook.starter.type({ text, line: lineAtCursor(notebook) }, user)
    },
  },
  {
    keys: ['y'],
    names: ['copy command'],
    doc: 'Copy it, or a code span',
    async run(context) {
      const text = await textToCopy(context)
      context.notebook.viewport.selectionStart = undefined
      if (text !== undefined) context.user.copy(text)
    },
  },
  {
    keys: ['B'],
    names: ['run block'],
    doc: 'Run this block, or after a number the block with that id; on a heading, its section',
    run({ notebook, host, user, digits }) {
      const { page, item } = notebook.viewport
      if (!digits && item.kind === 'heading') return runSection(notebook, host, user, item.line)
      if (!digits && item.block === undefined) throw new Failure('the cursor is not in a block')
      const block = findBlock(page, digits || String(item.block))
      return runAndAdvance(notebook, { commands: commandsOfBlock(page, block), host, user })
    },
  },
  {
    keys: ['S'],
    names: ['run section'],
    doc: 'Run from here to the next heading',
    run({ notebook, host, user }) {
      const { headings } = notebook.page
      const fromLine = lineAtCursor(notebook)
      const toLine = headings[firstIndexFromLine(headings, fromLine + 1)]?.line ?? Infinity
      return runRange(notebook, host, user, { fromLine, toLine, description: 'to the next heading' })
    },
  },
  {
    keys: ['R'],
    names: ['run from here'],
    doc: 'Run from here to the end',
    run: ({ notebook, host, user }) =>
      runRange(notebook, host, user, { fromLine: lineAtCursor(notebook), toLine: Infinity, description: 'to the end' }),
  },
  {
    keys: ['A'],
    names: ['run all'],
    doc: 'Run everything',
    run: ({ notebook, host, user }) =>
      runRange(notebook, host, user, { fromLine: 0, toLine: Infinity, description: 'in the whole file' }),
  },
  {
    keys: ['x', 'ctrl+c'],
    names: ['stop run'],
    doc: 'Stop the run; with nothing queued, interrupt the command',
    run: ({ notebook }) => notebook.runs.stop(),
  },
  {
    keys: ['F'],
    names: ['follow shell'],
    doc: "Follow the shell at the target's prompt, so that commands show their results there",
    run({ notebook: { runs }, host }) {
      const target = runs.holdUp?.target ?? runs.targetFor(host.target())
      target.followShell()
    },
  },
  {
    keys: ['W'],
    names: ['save report'],
    doc: 'Save a report of what has been run',
    run: ({ notebook, host, user }) =>
      saveReport(notebook, user, { folder: host.workingFolder() ?? host.target().cwd }),
  },
  {
    keys: ['C'],
    names: ['clear results'],
    doc: 'Clear the results and their record',
    async run({ notebook, user }) {
      if (await user.confirm('Clear the results, and the record of what has been run?')) notebook.clearResults()
    },
  },
  {
    keys: ['M'],
    names: ['move run to a new pane'],
    doc: 'Move the run to a new pane, when a command such as a server holds the shell',
    run: ({ notebook, host, user }) => goOnInNewPane(notebook, host, user),
  },
  {
    keys: ['!'],
    names: ['go to failed pane'],
    doc: 'Go to the pane where this command or the last run failed; again, to the next',
    run: ({ notebook, host }) => goToFailedPane(notebook, host),
  },
  { keys: ['O'], names: ['show output'], doc: "Show this command's output in the terminal", run: showOutput },
  {
    keys: ['P'],
    names: ['forget placeholders'],
    doc: "Forget the placeholders' values, to be asked again",
    run({ notebook, user }) {
      notebook.starter.values.clear()
      user.notify('Placeholders will be asked for again')
    },
  },
]

const MOVING_KEYS: readonly NotebookKey[] = [
  { keys: ['j', 'down'], names: ['cursor down'], doc: 'Down', run: ({ notebook }) => notebook.viewport.moveBy(1) },
  { keys: ['k', 'up'], names: ['cursor up'], doc: 'Up', run: ({ notebook }) => notebook.viewport.moveBy(-1) },
  {
    keys: ['pagedown', 'space', 'ctrl+d'],
    names: ['page down'],
    doc: 'A page down',
    run: ({ notebook }) => notebook.viewport.turnPage(1),
  },
  {
    keys: ['pageup', 'ctrl+u'],
    names: ['page up'],
    doc: 'A page up',
    run: ({ notebook }) => notebook.viewport.turnPage(-1),
  },
  { keys: ['g', 'home'], names: ['go to top'], doc: 'To the top', run: ({ notebook }) => notebook.viewport.jumpTo(0) },
  { keys: ['G', 'end'], names: ['go to end'], doc: 'To the end', run: ({ notebook }) => notebook.viewport.moveToEnd() },
  {
    keys: [']', '['],
    names: ['next block', 'previous block'],
    doc: 'To the next or previous block',
    run: ({ notebook, chord }) => goToNeighbouringBlock(notebook, chord === ']' ? 1 : -1),
  },
  {
    keys: ['o'],
    names: ['outline'],
    doc: 'Outline',
    async run({ notebook: { viewport, page }, user }) {
      const { headings } = page
      if (headings.length === 0) throw new Failure('this file has no headings')
      const items = headings.map(({ title, depth, line }) => ({ label: '  '.repeat(depth - 1) + title, value: line }))
      const selected = Math.max(0, firstIndexFromLine(headings, viewport.item.line + 1) - 1)
      const line = await user.pick({ title: 'Outline', items, selected })
      if (line !== undefined) viewport.showAtTop(viewport.itemAtLine(line))
    },
  },
  {
    keys: ['/'],
    names: ['search'],
    doc: 'Search',
    async run(context) {
      const query = await context.user.ask({ title: 'Search' })
      // With `false`, the query is plain text, and not a regular expression.
      context.view.searchPattern = query ? patternOf(query, false) : undefined
      if (query) goToMatch(context, 1)
    },
  },
  {
    keys: ['n', 'N'],
    names: ['next match', 'previous match'],
    doc: 'To the next or previous match',
    run: (context) => goToMatch(context, context.chord === 'n' ? 1 : -1),
  },
  {
    keys: ['f'],
    names: ['follow link'],
    doc: 'Follow a link to a heading or a file; copy a web address',
    async run(context) {
      const labelsByLink = new Map<string, string>()
      for (const { text, style } of parseAnsi(context.notebook.viewport.item.text)) {
        if (style?.link && !labelsByLink.has(style.link)) labelsByLink.set(style.link, text)
      }
      const choices = [...labelsByLink].map(([value, label]) => ({ label, value }))
      const link = await chooseInItem(context, 'Link', choices)
      if (link) await context.history.followLink(link, context.user)
    },
  },
  { keys: ['backspace'], names: ['back from link'], doc: 'Back from a link', run: ({ history }) => history.goBack() },
]

const OTHER_KEYS: readonly NotebookKey[] = [
  {
    keys: ['v', 'V'],
    names: ['select lines'],
    doc: 'Select lines',
    run({ notebook: { viewport } }) {
      viewport.selectionStart = viewport.selectionStart === undefined ? viewport.cursor.item : undefined
    },
  },
  {
    keys: ['escape'],
    names: ['drop selection'],
    doc: 'Drop the selection and the search',
    run({ notebook, view }) {
      notebook.viewport.selectionStart = undefined
      view.searchPattern = undefined
    },
  },
  { keys: ['i'], names: ['edit line'], doc: 'Edit this line in place', run: ({ view }) => view.startEditing() },
  {
    keys: ['u'],
    names: ['undo edit'],
    doc: 'Undo the last edit in place',
    run: ({ notebook, user }) => notebook.edits.undo(user),
  },
  {
    keys: ['e'],
    names: ['edit file'],
    doc: 'Edit the file in $EDITOR, at this line',
    run: ({ notebook, host }) => host.runEditor(notebook.editablePath, notebook.viewport.sourceLine),
  },
  {
    keys: ['I'],
    names: ['fetch pictures'],
    doc: 'Fetch the remote pictures',
    run: ({ notebook }) => notebook.pictures.fetchRemote(notebook.page),
  },
  {
    keys: ['T'],
    names: ['choose target'],
    doc: 'Choose the target terminal, or several',
    run: ({ host, user }) => host.chooseTarget(user),
  },
  {
    keys: ['?'],
    names: ['list keys'],
    doc: 'These keys',
    run({ user }) {
      const rows = NOTEBOOK_KEYS.map(({ keys, doc }) => [keys.slice(0, 2).join(' '), doc])
      user.show('Notebook keys', formatTable(rows))
    },
  },
  {
    keys: ['q'],
    names: ['close'],
    doc: 'Close',
    async run({ notebook, host, user }) {
      if (!notebook.runs.isBusy || (await user.confirm('A run is under way. Close the notebook?'))) host.close()
    },
  },
]

export const NOTEBOOK_KEYS: readonly NotebookKey[] = [...RUNNING_KEYS, ...MOVING_KEYS, ...OTHER_KEYS]

/** The palette's name for each key that has one: `A` is "run all". */
export const NOTEBOOK_KEY_NAMES: ReadonlyMap<string, string> = new Map(
  NOTEBOOK_KEYS.flatMap(({ keys, names }) => names.map((name, index) => [keys[index]!, name] as const)),
)
