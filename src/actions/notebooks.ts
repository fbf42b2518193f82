/** The actions that open notebooks. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { quoteWord } from '../base/shell-words.ts'
import type { Environment } from '../base/xdg.ts'
import { WTX_ARGV } from '../protocol/installation.ts'
import { findProgram } from '../settings/programs.ts'
import { boolean, text } from '../settings/value-types.ts'
import type { Pane } from '../workspace/model.ts'
import { notebookOf, notebookPaneOf } from '../workspace/notebook-pane.ts'
import { isTour, PACKAGED_TOUR, tourCopyPath } from '../workspace/tour-paths.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { checkNotebook, loadNotebook } from './notebook-loading.ts'
import { notebookReportActions } from './notebook-reports.ts'
import { notebookRunActions } from './notebook-runs.ts'
import { openOnHostsAction } from './open-on-hosts.ts'

/** A notebook opens to the right of the shell, and takes this share of its width. */
const NOTEBOOK_SPLIT = { action: 'splitPane', type: 'notebook', split: 'right', size: 0.4 }

/**
 * Returns the tour's text. If `wtx` is not on PATH outside the panes, as after `npm start`, the advice to run `wtx
 * attach` gets the program's full path.
 */
function withRunnableAttachCommand(tour: string, env: Environment): string {
  if (findProgram('wtx', env)) return tour
  // `WTX_ARGV` is Node's path and then that of bin/wtx.cjs.
  return tour.replace('`wtx attach`', () => `\`${quoteWord(WTX_ARGV[1])} attach\``)
}

/** Returns the path of an unchanged copy of the tour. It must be a copy, because the tour asks the user to edit it. */
function freshTour({ workspace }: ActionContext): string {
  const copy = tourCopyPath(workspace.store.env)
  try {
    const text = withRunnableAttachCommand(readFileSync(PACKAGED_TOUR, 'utf8'), workspace.store.env)
    mkdirSync(dirname(copy), { recursive: true, mode: 0o700 })
    if (!existsSync(copy) || readFileSync(copy, 'utf8') !== text) writeFileSync(copy, text)
    return copy
  } catch {
    // The home is read-only, so the package's own file has to do.
    return PACKAGED_TOUR
  }
}

/** The panes that show the tour, in any session. */
function openTours({ workspace }: ActionContext): Pane[] {
  return workspace.panes.filter((pane) => isTour(notebookOf(pane)?.location ?? '', workspace.store.env))
}

/** The path of the tour to open. A copy that a pane shows is left as it is, since the user may have edited it. */
function tourPath(context: ActionContext): string {
  const [pane] = openTours(context)
  return pane ? notebookOf(pane)!.location : freshTour(context)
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
      opensSession: true,
      // With `--on`, `toArgs` gives this other action instead, which must be able to open a session too.
      openingVariants: [openOnHostsAction.name],
      operands: 'FILE|URL',
      completes: 'file',
      flags: {
        print: { short: 'P', doc: "Print the new pane's id." },
        on: {
          value: 'HOSTS',
          many: true,
          doc: 'Open a tab with an ssh pane for each host, and send to all in step: `web1,web2`, or `@FILE`.',
        },
      },
      toArgs: ({ print, on }, [path]) => ({ path, printId: print, ...(on && { action: 'openOnHosts', on }) }),
      examples: ['open README.md', 'open https://github.com/OWNER/REPO', 'open patch.md --on web1,web2'],
    },
    producesOutput: ({ printId }) => !!printId,
    // These two run before any command of the line does, so that a bad file stops the whole line.
    check: checkNotebook,
    load: loadNotebook,
    run: (context, args) => context.run({ ...NOTEBOOK_SPLIT, ...args }),
  }),

  defineAction({
    name: 'tour',
    doc: 'Open a notebook that teaches wtx by being run, or go to it if it is open.',
    title: 'Take the tour',
    cli: { names: ['tour'], opensSession: true, examples: ['tour'] },
    load: (context) => loadNotebook(context, { path: tourPath(context) }),
    run(context) {
      const openTour = openTours(context).find(({ session }) => session === context.session)
      return openTour ? context.goToPane(openTour) : context.run({ ...NOTEBOOK_SPLIT, path: tourPath(context) })
    },
  }),

  defineAction({
    name: 'toggleNotebook',
    doc: "Go to the tab's notebook, or back from it. If it has none, offer the nearby files.",
    title: 'Notebook',
    run(context) {
      const notebook = notebookPaneOf(context.tab)
      if (!notebook) return context.run(NOTEBOOK_SPLIT)
      const targetOfFocusedNotebook = notebookOf(context.pane)?.target
      // From a notebook, go to the pane that it sends its commands to. From anywhere else, go to the notebook.
      context.goToPane(targetOfFocusedNotebook ?? notebook)
    },
  }),

  openOnHostsAction,
  ...notebookRunActions,
  ...notebookReportActions,
]
