/** Scrolling, searching, marking, clearing and saving a terminal's history. */
import { writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { causeOf, Failure } from '../base/errors.ts'
import { expandPath } from '../settings/programs.ts'
import { color, integer, oneOf, text } from '../settings/value-types.ts'
import { CopyMode } from '../ui/copy-mode.ts'
import type { ActionContext } from './context.ts'
import { defineAction, type Action } from './define.ts'
import { copyModeOf } from './selection.ts'

/** A full-screen program has no history, and may want the key itself. */
const hasHistory = ({ pane }: ActionContext): boolean => pane.content.terminal?.screen.alternate === false

function scrollAction(
  name: string,
  title: string,
  rows: (mode: CopyMode, given: number) => number | Promise<number>,
  counted = false,
): Action {
  return defineAction({
    name,
    title,
    doc: `${title}.`,
    args: (counted ? { rowsToScroll: { type: integer({ min: 1 }), default: 3, doc: 'How many rows.' } } : {}) as {
      rowsToScroll: { type: ReturnType<typeof integer>; default: 3; doc: string }
    },
    applies: hasHistory,
    async run({ pane }, { rowsToScroll }) {
      const mode = CopyMode.open(pane, false)
      mode.scroll(await rows(mode, rowsToScroll))
    },
  })
}

export const historyActions = [
  scrollAction('scrollUp', 'Scroll up', (_, rows) => -rows, true),
  scrollAction('scrollDown', 'Scroll down', (_, rows) => rows, true),
  scrollAction('scrollUpPage', 'Scroll up a page', ({ rows }) => -rows),
  scrollAction('scrollDownPage', 'Scroll down a page', ({ rows }) => rows),
  scrollAction('scrollToTop', 'Scroll to the top of history', ({ snapshot }) => snapshot.top()),
  scrollAction('scrollToBottom', 'Scroll to the bottom', () => Infinity),

  defineAction({
    name: 'find',
    doc: 'Search the screen and its history.',
    builtIns: { FindText: {} },
    title: 'Search history',
    run: ({ pane }) => CopyMode.open(pane, true).startSearch(-1),
  }),

  defineAction({
    name: 'findMatch',
    doc: 'Go to another match of the search.',
    args: {
      direction: {
        type: oneOf(['next', 'prev'], { previous: 'prev' }),
        required: true,
        doc: '`next` goes on the way that the search went.',
      },
    },
    builtIns: { FindNextMatch: { direction: 'next' }, FindPrevMatch: { direction: 'prev' } },
    title: ({ direction }) => `Find the ${direction === 'next' ? 'next' : 'previous'} match`,
    applies: (context) => copyModeOf(context) !== undefined,
    run: (context, { direction }) => copyModeOf(context)?.searchAgain(direction === 'next' ? 1 : -1),
  }),

  defineAction({
    name: 'scrollToMark',
    doc: 'Go to a prompt or a mark.',
    args: { direction: { type: oneOf(['previous', 'next', 'first', 'last']), default: 'previous', doc: 'Which one.' } },
    builtIns: { ScrollToPreviousMark: {}, ScrollToNextMark: { direction: 'next' } },
    title: ({ direction }) => `Scroll to the ${direction} prompt`,
    applies: hasHistory,
    async run({ pane }, { direction }) {
      const mode = CopyMode.open(pane, false)
      const from =
        direction === 'first' ? await mode.snapshot.top() : direction === 'last' ? mode.snapshot.last : undefined
      await mode.jumpToMark(direction === 'next' || direction === 'first' ? 1 : -1, from).finally(() => mode.scroll(0))
    },
  }),

  defineAction({
    name: 'addMark',
    doc: "Mark the row of the terminal's cursor, to come back to.",
    args: { color: { type: color, doc: 'Its colour in copy mode.' } },
    title: 'Add a mark',
    run: (context, args) => context.terminalAt().terminal.shell.addMark('user', args.color),
  }),

  defineAction({
    name: 'clearMark',
    doc: "Remove the marks on the cursor's row.",
    title: 'Clear the mark',
    run(context) {
      const { terminal } = context.terminalAt()
      const { snapshot, cursor } = copyModeOf(context) ?? {
        snapshot: terminal.snapshot(),
        cursor: terminal.screen.cursor,
      }
      for (const { command } of snapshot.row(cursor.y)?.marks ?? []) terminal.shell.clearedMarks.add(command)
      context.pane.redraw()
    },
  }),

  defineAction({
    name: 'clearAllMarks',
    doc: 'Remove every mark.',
    title: 'Clear all marks',
    run: (context) => context.terminalAt().terminal.shell.clearMarks(),
  }),

  defineAction({
    name: 'clearBuffer',
    doc: 'Clear history, or the screen above the prompt.',
    args: { clear: { type: oneOf(['all', 'screen', 'scrollback']), default: 'all', doc: 'What to clear.' } },
    builtIns: { ClearBuffer: {}, ClearScrollback: { clear: 'scrollback' } },
    title: ({ clear }) =>
      ({ all: 'Clear the screen and history', screen: 'Clear the screen', scrollback: 'Clear history' })[clear],
    run(context, { clear }) {
      const { screen } = context.terminalAt().terminal
      copyModeOf(context)?.close()
      if (clear !== 'screen') screen.history.clear()
      if (clear !== 'scrollback') screen.clearAboveCursor()
      context.workspace.emit('output', context.pane)
      context.pane.redraw()
    },
  }),

  defineAction({
    name: 'exportBuffer',
    doc: 'Write the screen and its history to a file.',
    args: { path: { type: text, doc: 'The file. Without it, wtx asks.' } },
    title: 'Export history to a file',
    async run(context, args) {
      const { pane, user, caller } = context
      const text = `${context.terminalAt().capture({ history: true, join: true }).trimEnd()}\n`
      const name = args.path ?? (await user.ask({ title: 'Export to', initial: 'history.txt', flag: '"path"' }))
      if (!name) return
      const path = resolve((caller.viewer ? undefined : caller.cwd) ?? pane.content.cwd, expandPath(name, caller.env))
      const write = (flag: string): Promise<void> => writeFile(path, text, { flag, mode: 0o600 })
      try {
        await write('wx').catch(async (error: NodeJS.ErrnoException) => {
          if (error.code !== 'EEXIST') throw error
          if (!(await user.confirm(`${path} exists. Replace it?`))) throw new Failure('nothing was written')
          await write('w')
        })
      } catch (error) {
        throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
      }
      if (caller.viewer) user.notify(`Wrote ${path}`)
    },
  }),
]
