/**
 * The actions that scroll, search, bookmark, clear and export a terminal's history.
 *
 * Scrolling and searching happen in copy mode, a still picture of the terminal that covers the pane. `enterCopyMode`
 * gives it the keyboard. `openScrollback` only shows it, so that typing still goes to the program.
 *
 * The names of these actions come from Windows Terminal, where a "mark" is a shell's prompt or a user's bookmark.
 */
import { writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { causeOf, Failure } from '../base/errors.ts'
import { collectSlices } from '../base/slices.ts'
import type { Dialogs } from '../input/dialogs.ts'
import { expandPath } from '../settings/programs.ts'
import { color, integer, oneOf, text } from '../settings/value-types.ts'
import type { Snapshot } from '../terminal/snapshot.ts'
import type { CopyMode } from '../ui/copy/copy-mode.ts'
import type { ActionContext } from './context.ts'
import {
  copyModeOf,
  DOWNWARD,
  enterCopyMode,
  isInCopyMode,
  leaveCopyMode,
  openScrollback,
  UPWARD,
} from './copy-mode-access.ts'
import { defineAction, type Action } from './define.ts'

/** History may hold secrets, so only the user may read an export. */
const EXPORT_FILE_MODE = 0o600

const CLEAR_TITLES = { all: 'Clear the screen and history', screen: 'Clear the screen', scrollback: 'Clear history' }

/** Whether the pane shows a terminal's main screen. On the alternate one, the program gets the scrolling keys. */
function hasHistory({ pane }: ActionContext): boolean {
  return pane.content.terminal?.screen.isAlternate === false
}

/** Defines an action that scrolls by the number of rows in its `rowsToScroll` argument. */
function scrollByRowsAction(name: string, title: string, direction: typeof UPWARD | typeof DOWNWARD): Action {
  return defineAction({
    name,
    title,
    doc: `${title}.`,
    args: { rowsToScroll: { type: integer({ min: 1 }), default: 3, doc: 'How many rows to scroll.' } },
    applies: hasHistory,
    run: ({ pane }, { rowsToScroll }) => openScrollback(pane).scroll(direction * rowsToScroll),
  })
}

/** Defines an action that scrolls as many rows as `distance` returns. A negative distance scrolls up. */
function scrollAction(name: string, title: string, distance: (mode: CopyMode) => number | Promise<number>): Action {
  return defineAction({
    name,
    title,
    doc: `${title}.`,
    applies: hasHistory,
    async run({ pane }) {
      const mode = openScrollback(pane)
      mode.scroll(await distance(mode))
    },
  })
}

/** Scrolls to a prompt or a bookmark. The first and the last are found by searching inwards from that end. */
async function scrollToMark(mode: CopyMode, which: 'previous' | 'next' | 'first' | 'last'): Promise<void> {
  switch (which) {
    case 'previous':
      return mode.jumpToPromptOrBookmark(UPWARD)
    case 'next':
      return mode.jumpToPromptOrBookmark(DOWNWARD)
    case 'first':
      return mode.jumpToPromptOrBookmark(DOWNWARD, await mode.snapshot.findFirstRow())
    case 'last':
      return mode.jumpToPromptOrBookmark(UPWARD, mode.snapshot.lastRow)
  }
}

/** Returns the history and the screen as consecutive strings, with one line feed for the blank rows at the end. */
async function textToExport(snapshot: Snapshot): Promise<string[]> {
  const slices = await collectSlices(snapshot.textFromTop(snapshot.lastRow, { join: true }))
  const lastWithText = slices.findLastIndex((slice) => slice.trimEnd() !== '')
  const ending = slices[lastWithText]?.trimEnd() ?? ''
  return [...slices.slice(0, Math.max(0, lastWithText)), `${ending}\n`]
}

/** Writes a file, but asks the user before it replaces one. Any error is thrown as a `Failure`. */
async function writeExport(path: string, contents: readonly string[], user: Dialogs): Promise<void> {
  try {
    if (await writeNewFile(path, contents)) return
    const mayReplace = await user.confirm(`${path} exists. Replace it?`)
    if (!mayReplace) throw new Failure('nothing was written')
    await writeFile(path, contents, { mode: EXPORT_FILE_MODE })
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}

/** Returns false, having written nothing, if the file exists already. */
async function writeNewFile(path: string, contents: readonly string[]): Promise<boolean> {
  try {
    await writeFile(path, contents, { flag: 'wx', mode: EXPORT_FILE_MODE })
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}

export const historyActions = [
  scrollByRowsAction('scrollUp', 'Scroll up', UPWARD),
  scrollByRowsAction('scrollDown', 'Scroll down', DOWNWARD),
  scrollAction('scrollUpPage', 'Scroll up a page', (mode) => -mode.rows),
  scrollAction('scrollDownPage', 'Scroll down a page', (mode) => mode.rows),
  // The history's rows have negative numbers, so the top row's number is a distance that always reaches it.
  scrollAction('scrollToTop', 'Scroll to the top of history', (mode) => mode.snapshot.findFirstRow()),
  scrollAction('scrollToBottom', 'Scroll to the bottom', () => Infinity),

  defineAction({
    name: 'find',
    doc: 'Search the screen and its history.',
    builtIns: { FindText: {} },
    title: 'Search history',
    run: ({ pane }) => enterCopyMode(pane).startSearch(UPWARD),
  }),

  defineAction({
    name: 'findMatch',
    doc: 'Go to another match of the search.',
    args: {
      direction: {
        type: oneOf(['next', 'prev'], { previous: 'prev' }),
        required: true,
        doc: '`next` goes on in the direction of the search, and `prev` goes against it.',
      },
    },
    builtIns: { FindNextMatch: { direction: 'next' }, FindPrevMatch: { direction: 'prev' } },
    title: ({ direction }) => `Find the ${direction === 'next' ? 'next' : 'previous'} match`,
    applies: isInCopyMode,
    run(context, { direction }) {
      // The step is relative to the search: 1 goes on in its direction, whether that is up or down.
      const step = direction === 'next' ? 1 : -1
      return copyModeOf(context)?.searchAgain(step)
    },
  }),

  defineAction({
    name: 'scrollToMark',
    doc: 'Scroll to a prompt or a bookmark.',
    args: {
      direction: {
        type: oneOf(['previous', 'next', 'first', 'last']),
        default: 'previous',
        doc: 'Which prompt or bookmark to scroll to.',
      },
    },
    builtIns: { ScrollToPreviousMark: {}, ScrollToNextMark: { direction: 'next' } },
    title: ({ direction }) => `Scroll to the ${direction} prompt`,
    applies: hasHistory,
    async run({ pane }, { direction }) {
      const mode = openScrollback(pane)
      try {
        await scrollToMark(mode, direction)
      } finally {
        // Scrolling by nothing closes copy mode again if it is still at the bottom.
        mode.scroll(0)
      }
    },
  }),

  defineAction({
    name: 'addMark',
    doc: "Bookmark the row of the terminal's cursor, so that `scrollToMark` stops there.",
    args: { color: { type: color, doc: "The bookmark's colour in copy mode." } },
    title: 'Add a mark',
    run(context, args) {
      const { terminal } = context.terminalAt()
      terminal.shell.addRowMarker('user', args.color)
    },
  }),

  defineAction({
    name: 'clearMark',
    doc: "Forget the bookmark or prompt on the cursor's row, so that `scrollToMark` passes it.",
    title: 'Clear the mark',
    run(context) {
      const { terminal } = context.terminalAt()
      // In copy mode, the row that is meant is that of copy mode's own cursor.
      const mode = copyModeOf(context)
      const snapshot = mode?.snapshot ?? terminal.snapshot()
      const cursor = mode?.cursor ?? terminal.screen.cursor
      const rowMarkers = snapshot.row(cursor.y)?.markers ?? []
      // A marker's `command` is a numeric id. The marker stays on its row, but no longer counts once its id is cleared.
      for (const marker of rowMarkers) terminal.shell.clearedIds.add(marker.command)
      context.pane.redraw()
    },
  }),

  defineAction({
    name: 'clearAllMarks',
    doc: 'Forget every bookmark and earlier prompt, so that `scrollToMark` passes them.',
    title: 'Clear all marks',
    run: (context) => context.terminalAt().terminal.shell.clearRowMarkers(),
  }),

  defineAction({
    name: 'clearBuffer',
    doc: 'Clear the history, the screen above the prompt, or both.',
    args: { clear: { type: oneOf(['all', 'screen', 'scrollback']), default: 'all', doc: 'What to clear.' } },
    builtIns: { ClearBuffer: {}, ClearScrollback: { clear: 'scrollback' } },
    title: ({ clear }) => CLEAR_TITLES[clear],
    run(context, { clear }) {
      const { screen } = context.terminalAt().terminal
      leaveCopyMode(context.pane)
      if (clear !== 'screen') screen.history.clear()
      if (clear !== 'scrollback') screen.clearAboveCursor()
      // Listeners that track the pane's text, such as the one that saves sessions, must hear that it has changed.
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
      const snapshot = context.terminalAt().terminal.snapshot()
      const name = args.path ?? (await user.ask({ title: 'Export to', initial: 'history.txt', flag: '"path"' }))
      if (!name) return

      // A relative name is taken from the directory that the command line was typed in or, after a key, the pane's.
      const commandLineDirectory = caller.viewer ? undefined : caller.cwd
      const path = resolve(commandLineDirectory ?? pane.content.cwd, expandPath(name, caller.env))
      await writeExport(path, await textToExport(snapshot), user)
      if (caller.viewer) user.notify(`Wrote ${path}`)
    },
  }),
]
