/** A notebook's keys. Its help and the reference page come from this table. */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { parseAnsi, stripAnsi } from '../../text/ansi.ts'
import { patternOf } from '../../text/search.ts'
import { textOf } from '../../text/style.ts'
import { formatTable } from '../../text/table.ts'
import { indexAtLine } from '../parse/model.ts'
import { commandsBetween, commandsOfBlock, findBlock } from '../parse/selection.ts'
import type { NotebookView } from './view.ts'

interface NotebookKey {
  readonly keys: readonly string[]
  readonly doc: string
  run(view: NotebookView, user: Dialogs, chord: string): unknown
}

/** Of the things in the cursor's item: the only one, else the only one on the cursor's row, else the user's choice. */
async function choose(
  view: NotebookView,
  user: Dialogs,
  title: string,
  all: readonly { label: string; value: string }[],
): Promise<string | undefined> {
  const row = textOf(view.viewport.lineAt(view.viewport.cursor))
  const onRow = all.filter(({ label }) => row.includes(label))
  if (all.length === 0) throw new Failure(`there is no ${title.toLowerCase()} here`)
  return all.length === 1 ? all[0]!.value : onRow.length === 1 ? onRow[0]!.value : user.pick({ title, items: all })
}

function codeSpan(view: NotebookView, user: Dialogs): Promise<string | undefined> {
  const { codeSpans = [], kind, line } = view.viewport.item
  const spans =
    kind === 'code'
      ? [
          view.notebook.source.text
            .split(/\r\n?|\n/, line)
            .at(-1)!
            .trim(),
        ]
      : [...new Set(codeSpans)]
  return choose(
    view,
    user,
    'Code',
    spans.map((value) => ({ label: value, value })),
  )
}

function stepBlock({ viewport }: NotebookView, step: 1 | -1): void {
  const {
    page: { blocks, commands },
    item,
  } = viewport
  const block =
    item.block === undefined
      ? blocks[indexAtLine(blocks, item.line) + Math.min(0, step)]
      : blocks[item.block - 1 + step]
  const first = block && commands[indexAtLine(commands, block.line)]
  if (block) viewport.jumpTo(viewport.itemAtLine(first?.block === block.id ? first.line : block.line))
}

const here = (view: NotebookView): number => view.notebook.commandAtCursor?.line ?? view.viewport.item.line

export const NOTEBOOK_KEYS: readonly NotebookKey[] = [
  {
    keys: ['enter'],
    doc: 'Send the command or selection, and go to the next',
    run: (view, user) => view.sendLine(user, true),
  },
  {
    keys: ['t'],
    doc: 'Type it, or a code span, without Enter',
    async run(view, user) {
      const command = view.notebook.commandAtCursor ?? { text: await codeSpan(view, user), line: here(view) }
      if (command.text !== undefined) await view.runs.type({ ...command, text: command.text }, user)
    },
  },
  {
    keys: ['y'],
    doc: 'Copy it, or a code span',
    async run(view, user) {
      const { page, cursor } = view.viewport
      const [from, to] = [view.anchor ?? cursor.item, cursor.item].sort((a, b) => a - b)
      const lines =
        view.chosen.length > 0 ? view.chosen : view.anchor === undefined ? undefined : page.items.slice(from, to! + 1)
      const text = lines ? lines.map(({ text }) => stripAnsi(text)).join('\n') : await codeSpan(view, user)
      view.anchor = undefined
      if (text !== undefined) user.copy(text)
    },
  },
  {
    keys: ['B'],
    doc: 'Run this block, or after a number the block with that id; on a heading, its section',
    run(view, user) {
      const { page, item } = view.viewport
      if (!view.count && item.kind === 'heading') return view.runSection(item.line, user)
      if (!view.count && item.block === undefined) throw new Failure('the cursor is not in a block')
      return view.runs.start(commandsOfBlock(page, findBlock(page, view.count || String(item.block))), user)
    },
  },
  {
    keys: ['S'],
    doc: 'Run from here to the next heading',
    run(view, user) {
      const { page } = view.notebook
      const next = page.headings[indexAtLine(page.headings, here(view) + 1)]
      return view.runSeveral(commandsBetween(page, here(view), next?.line), 'to the next heading', user)
    },
  },
  {
    keys: ['R'],
    doc: 'Run from here to the end',
    run: (view, user) => view.runSeveral(commandsBetween(view.notebook.page, here(view)), 'to the end', user),
  },
  {
    keys: ['A'],
    doc: 'Run everything',
    run: (view, user) => view.runSeveral(commandsBetween(view.notebook.page, 0), 'in the whole file', user),
  },
  {
    keys: ['x', 'ctrl+c'],
    doc: 'Stop the run; with nothing queued, interrupt the command',
    run: (view) => view.runs.stop(),
  },
  { keys: ['O'], doc: "Show this command's output in the terminal", run: (view) => view.runs.showOutput() },
  {
    keys: ['P'],
    doc: "Forget the placeholders' values, to be asked again",
    run(view, user) {
      view.runs.values.clear()
      user.notify('Placeholders will be asked for again')
    },
  },
  { keys: ['j', 'down'], doc: 'Down', run: (view) => view.viewport.move(1) },
  { keys: ['k', 'up'], doc: 'Up', run: (view) => view.viewport.move(-1) },
  { keys: ['pagedown', 'space', 'ctrl+d'], doc: 'A page down', run: ({ viewport }) => turnPage(viewport, 1) },
  { keys: ['pageup', 'ctrl+u'], doc: 'A page up', run: ({ viewport }) => turnPage(viewport, -1) },
  { keys: ['g', 'home'], doc: 'To the top', run: (view) => view.viewport.jumpTo(0) },
  { keys: ['G', 'end'], doc: 'To the end', run: (view) => view.viewport.moveToEnd() },
  {
    keys: [']', '['],
    doc: 'To the next or previous block',
    run: (view, _, chord) => stepBlock(view, chord === ']' ? 1 : -1),
  },
  {
    keys: ['o'],
    doc: 'Outline',
    async run({ viewport }, user) {
      const { headings } = viewport.page
      if (headings.length === 0) throw new Failure('this file has no headings')
      const items = headings.map(({ title, depth, line }) => ({ label: '  '.repeat(depth - 1) + title, value: line }))
      const line = await user.pick({
        title: 'Outline',
        items,
        selected: Math.max(0, indexAtLine(headings, viewport.item.line + 1) - 1),
      })
      if (line !== undefined) viewport.jumpTo(viewport.itemAtLine(line), true)
    },
  },
  {
    keys: ['/'],
    doc: 'Search',
    async run(view, user) {
      const query = await user.ask({ title: 'Search' })
      view.pattern = query ? patternOf(query, false) : undefined
      if (query) view.findNext(1)
    },
  },
  {
    keys: ['n', 'N'],
    doc: 'To the next or previous match',
    run: (view, _, chord) => view.findNext(chord === 'n' ? 1 : -1),
  },
  {
    keys: ['f'],
    doc: 'Follow a link to a heading or a file; copy a web address',
    async run(view, user) {
      const links = new Map<string, string>()
      for (const { text, style } of parseAnsi(view.viewport.item.text))
        if (style?.link) links.set(style.link, links.get(style.link) ?? text)
      const link = await choose(
        view,
        user,
        'Link',
        [...links].map(([value, label]) => ({ label, value })),
      )
      if (link) await view.follow(link, user)
    },
  },
  { keys: ['backspace'], doc: 'Back from a link', run: (view) => view.goBack() },
  {
    keys: ['v', 'V'],
    doc: 'Select lines',
    run: (view) => (view.anchor = view.anchor === undefined ? view.viewport.cursor.item : undefined),
  },
  {
    keys: ['escape'],
    doc: 'Drop the selection and the search',
    run: (view) => (view.anchor = view.pattern = undefined),
  },
  { keys: ['i'], doc: 'Edit this line in place', run: (view) => view.editLine() },
  {
    keys: ['e'],
    doc: 'Edit the file in $EDITOR, at this line',
    run({ notebook, viewport, host }) {
      if (!notebook.source.file) throw new Failure('a notebook from an address cannot be edited')
      host.runEditor(notebook.source.name, viewport.sourceLine)
    },
  },
  { keys: ['T'], doc: 'Choose the target terminal', run: (view, user) => view.host.chooseTarget(user) },
  {
    keys: ['?'],
    doc: 'These keys',
    run: (_, user) =>
      user.show('Notebook keys', formatTable(NOTEBOOK_KEYS.map(({ keys, doc }) => [keys.slice(0, 2).join(' '), doc]))),
  },
  {
    keys: ['q'],
    doc: 'Close',
    async run(view, user) {
      if (!view.runs.busy || (await user.confirm('A run is under way. Close the notebook?'))) view.host.close()
    },
  },
]

function turnPage(viewport: NotebookView['viewport'], direction: 1 | -1): void {
  const rows = direction * Math.max(1, viewport.rows - 1)
  const cursor = viewport.step(viewport.cursor, rows)
  viewport.scroll(rows)
  viewport.moveTo(cursor, 0)
}
