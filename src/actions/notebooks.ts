/** Opening notebooks, and running them from outside their pane. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Failure, UsageError } from '../base/errors.ts'
import { stateFolder } from '../base/xdg.ts'
import { readValues } from '../notebook/parse/placeholder-values.ts'
import { select } from '../notebook/parse/selection.ts'
import { packagePath } from '../protocol/installation.ts'
import { boolean, either, integer, listOf, text } from '../settings/value-types.ts'
import { notebookOf, notebookPaneOf, sendableTerminal, type NotebookPane } from '../workspace/notebook-pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { checkNotebook, loadNotebook } from './new-pane.ts'
import { paneArg, paneFlag } from './targets.ts'
import { timeoutArg, timeoutFlag, waitUntil } from './wait.ts'

const NOTEBOOK_SPLIT = { action: 'splitPane', type: 'notebook', split: 'right', size: 0.4 }
const TOUR = packagePath('defaults', 'tour.md')

/** The tour asks for an edit, so it is taken on a copy. */
function freshTour({ workspace }: ActionContext): string {
  const copy = join(stateFolder(workspace.store.env), 'tour.md')
  try {
    const text = readFileSync(TOUR, 'utf8')
    mkdirSync(dirname(copy), { recursive: true, mode: 0o700 })
    if (!existsSync(copy) || readFileSync(copy, 'utf8') !== text) writeFileSync(copy, text)
    return copy
  } catch {
    // In a read-only home.
    return TOUR
  }
}

const runArgs = {
  terminal: { ...paneArg, doc: "The terminal to send to. By default the notebook's target." },
  set: { type: listOf(text), doc: 'Values for placeholders, each as `name=value`.' },
} as const

const runFlags = {
  terminal: { ...paneFlag, doc: runArgs.terminal.doc },
  set: { value: 'NAME=VALUE', many: true, doc: 'A value for a placeholder.' },
} as const

function notebookIn(context: ActionContext, set: readonly string[] = []): NotebookPane {
  const pane =
    context.reached && notebookOf(context.reached) && !context.reached.closed
      ? context.reached
      : notebookPaneOf(context.tab)
  if (!pane)
    throw new Failure(
      `this tab has no notebook; open one with ${context.caller.viewer ? (context.settings.keymap.keysFor({ action: 'toggleNotebook' }) ?? 'the palette') : 'wtx open FILE'}`,
    )
  const notebook = notebookOf(pane)!
  for (const [name, value] of readValues(set)) notebook.view.runs.values.set(name, value)
  return notebook
}

export const notebookActions = [
  defineAction({
    name: 'openNotebook',
    doc: 'Open a file or address as a notebook, beside the shell.',
    args: {
      path: { type: text, doc: 'A file, a folder with a README, or an address. Without it, nearby files are offered.' },
      printId: { type: boolean, doc: "Print the new pane's id." },
    },
    title: ({ path }) => (path ? `Open notebook ${path}` : 'Open a notebook…'),
    cli: {
      names: ['open'],
      opens: true,
      operands: 'FILE|URL',
      completes: 'file',
      flags: { print: { short: 'P', doc: "Print the new pane's id." } },
      toArgs: ({ print }, [path]) => ({ path, printId: print }),
      examples: ['open README.md', 'open https://github.com/OWNER/REPO'],
    },
    answers: ({ printId }) => !!printId,
    check: checkNotebook,
    load: loadNotebook,
    run: (context, args) => context.run({ ...NOTEBOOK_SPLIT, ...args }),
  }),

  defineAction({
    name: 'tour',
    doc: 'Open a notebook that teaches wtx by being run.',
    title: 'Take the tour',
    cli: { names: ['tour'], opens: true, examples: ['tour'] },
    load: (context) => loadNotebook(context, { path: freshTour(context) }),
    run: (context) => context.run({ ...NOTEBOOK_SPLIT, path: freshTour(context) }),
  }),

  defineAction({
    name: 'toggleNotebook',
    doc: "Go to the tab's notebook, or back from it. If it has none, offer the nearby files.",
    title: 'Notebook',
    run(context) {
      const notebook = notebookPaneOf(context.tab)
      if (!notebook) return context.run(NOTEBOOK_SPLIT)
      context.reach(notebookOf(context.pane) ? (notebookOf(context.pane)!.target ?? notebook) : notebook)
    },
  }),

  defineAction({
    name: 'sendLine',
    doc: "Send the notebook's current command or selection, and advance.",
    args: runArgs,
    title: 'Send notebook command',
    cli: { names: ['send-line'], flags: runFlags, examples: ['send-line', 'send-line -t 2 --set region=eu-west-1'] },
    async run(context, { terminal, set }) {
      const { view } = notebookIn(context, set)
      const { user, caller } = context
      if (!caller.viewer) await view.notebook.refresh()
      await view.sendLine(user, caller.viewer !== undefined, terminal && sendableTerminal(context.paneAt(terminal)))
    },
  }),

  defineAction({
    name: 'runBlock',
    doc: "Run blocks of the tab's notebook in its terminal.",
    args: {
      id: {
        type: listOf(either(integer({ min: 1 }), text)),
        doc: 'A block, or several, by id or name. With nothing else, the one under the cursor.',
      },
      name: { type: text, doc: 'A block by name.' },
      section: { type: text, doc: 'The blocks under this heading.' },
      from: { type: either(integer({ min: 1 }), text), doc: 'The blocks from this one on.' },
      all: { type: boolean, doc: 'Every block.' },
      wait: { type: boolean, doc: 'Wait for the run to end, and take its exit code.' },
      timeout: timeoutArg,
      ...runArgs,
    },
    title({ id = [], name, section, from, all }) {
      if (all) return 'Run the whole notebook'
      if (section) return `Run section "${section}"`
      if (from) return `Run from block ${from}`
      return id.length > 0 || name ? `Run block ${[...id, name ?? []].flat().join(', ')}` : 'Run the current block'
    },
    cli: {
      names: ['run-block'],
      operands: '[ID|NAME...]',
      completes: 'block',
      flags: {
        section: { value: 'TITLE', completes: 'section', doc: 'The blocks under this heading.' },
        from: { value: 'ID', completes: 'block', doc: 'The blocks from this one on.' },
        all: { doc: 'Every block.' },
        wait: { doc: 'Wait for the run to end, and exit with its code.' },
        timeout: timeoutFlag,
        ...runFlags,
      },
      toArgs(flags, id) {
        if ([id.length > 0, flags.section ?? flags.from, flags.all].filter(Boolean).length !== 1)
          throw new UsageError('give blocks, or one of --section, --from and --all')
        return { ...flags, id }
      },
      examples: ['run-block 2 build --wait', 'run-block --section Install'],
    },
    answers: ({ wait }) => !!wait,
    async run(context, { id = [], name, section, from, all, wait, timeout, terminal, set }) {
      const { view } = notebookIn(context, set)
      await view.notebook.refresh()
      const { page, viewport } = view.notebook
      const given = [...id, ...(name === undefined ? [] : [name])]
      const blocks =
        given.length > 0 || all || section !== undefined || from !== undefined ? given : [viewport.item.block]
      if (blocks.includes(undefined!)) throw new Failure("the notebook's cursor is not in a block")
      const commands = select(page, { blocks: blocks.map(String), section, from: from?.toString() })
      const run = await view.runs.start(commands, context.user, {
        terminal: terminal && sendableTerminal(context.paneAt(terminal)),
      })
      if (!wait || !run) return
      context.exitCode = await waitUntil<number>(context, timeout, 'the run to end', (done) => {
        void run.finished.then(done)
        return () => {}
      })
      const failed = commands.find(({ key }) => view.notebook.results.get(key)?.state === 'failed')
      if (context.exitCode)
        context.user.notify(
          failed ? `${view.notebook.title}:${failed.line}: exit code ${context.exitCode}` : 'the run was stopped',
          'error',
        )
    },
  }),

  defineAction({
    name: 'stopRun',
    doc: "Stop the notebook's run.",
    title: "Stop the notebook's run",
    run: (context) => notebookIn(context).view.runs.stop(),
  }),
]
