/** The actions with which a script, or a key binding, types into a pane and reads its text. */
import { Failure, UsageError } from '../base/errors.ts'
import { collectSlices } from '../base/slices.ts'
import type { InputEvent } from '../input/events.ts'
import { keyEvent } from '../input/key-events.ts'
import { parseChord, parseKeyWord } from '../input/key-names.ts'
import { characterKey } from '../input/sequences.ts'
import { boolean, integer, listOf, text } from '../settings/value-types.ts'
import { visible } from '../text/visible.ts'
import { truncate } from '../text/width.ts'
import type { Pane } from '../workspace/model.ts'
import { lastUsedTerminal, notebookOf, sendableTerminal } from '../workspace/notebook-pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { runShellAction } from './run-shell.ts'
import { paneArg, paneFlag } from './targets.ts'

/** A command's title, as the palette lists it, shows this many columns of the text that `sendInput` sends. */
const TITLE_INPUT_COLS = 60
/** Only this many characters of that text are looked at, so that a title is quick to make however long the text is. */
const TITLE_INPUT_LENGTH = 200

const sendKeysArgs = {
  keys: {
    type: listOf(text),
    required: true,
    doc: "tmux's key names (`Enter`, `C-c`) and chords (`ctrl+c`). Any other word is text.",
  },
  literal: { type: boolean, doc: 'Take every word as text, even the name of a key.' },
  pane: paneArg,
} as const

const capturePaneArgs = {
  history: { type: boolean, doc: "Include a terminal's history." },
  ansi: { type: boolean, doc: 'Keep colours and attributes, as escape sequences.' },
  join: { type: boolean, doc: 'Join the rows of a line that the terminal wrapped.' },
  firstRow: {
    type: integer({}),
    doc: "The first row. 0 is the screen's top row, and history's rows are negative.",
  },
  lastRow: { type: integer({}), doc: "The last row. 0 is the screen's top row, and history's rows are negative." },
  toPasteBuffer: { type: boolean, doc: 'Put the text in the paste buffer, and print nothing.' },
  pane: paneArg,
} as const

/** Throws a `Failure` if the pane takes no input. A mode, such as copy mode, takes keys even in a read-only pane. */
function checkTakesInput(pane: Pane): void {
  if (pane.closed) throw new Failure(`pane %${pane.id} has closed`)
  if (pane.readOnly && !pane.mode) throw new Failure(`pane %${pane.id} is read-only`)
}

async function pressKey(context: ActionContext, pane: Pane, key: InputEvent): Promise<void> {
  checkTakesInput(pane)
  // If the key opens a menu, that belongs on the screen of whoever is looking at the pane.
  const watcher = context.services.viewers().find((viewer) => viewer.shows(pane.session))
  await pane.input(key, watcher ?? context.user)
}

/** A running program gets the text in one write. Anything else, such as a notebook, gets a key for each character. */
async function typeText(context: ActionContext, pane: Pane, typed: string): Promise<void> {
  checkTakesInput(pane)
  // The pane's `view` is the mode that covers it, such as copy mode, or else its `content`.
  const { terminal } = pane.view
  if (terminal?.pid !== undefined) return terminal.write(typed)
  for (const character of typed) {
    await pressKey(context, pane, character === '\n' ? keyEvent('enter') : characterKey(character))
  }
}

/**
 * Returns the terminal pane that input at this pane should go to. That is the pane itself if it is a terminal, its
 * target (the terminal that its commands go to) if it is a notebook, and otherwise the tab's last focused terminal.
 */
function terminalPaneFor(pane: Pane): Pane | undefined {
  if (pane.content.terminal) return pane
  return notebookOf(pane)?.target ?? lastUsedTerminal(pane.tab)
}

/** Prints a long text that is made in pieces, so that making it does not hold up the daemon. */
async function printSlices({ caller }: ActionContext, slices: AsyncGenerator<string>): Promise<void> {
  // An attached client shows each text that is printed in a box of its own, so it needs the whole at once.
  if (caller.viewer) return caller.print((await collectSlices(slices)).join(''))
  for await (const slice of slices) {
    if (caller.signal.aborted) return
    caller.print(slice)
  }
}

/** Reads the number of a row from a flag. A dash means the very first or last row, and gives no number. */
export function rowOf(word: string | undefined, flag: string): number | undefined {
  if (word === undefined || word === '-') return undefined
  if (!/^-?\d{1,9}$/.test(word)) throw new UsageError(`${flag} takes a row's number or a dash, not "${word}"`)
  return Number(word)
}

export const scriptingActions = [
  defineAction({
    name: 'sendKeys',
    doc: 'Type keys and text into a pane.',
    args: sendKeysArgs,
    title: ({ keys }) => `Send keys: ${keys.join(' ')}`,
    cli: {
      names: ['send-keys'],
      operands: 'KEY...',
      trailing: true,
      flags: { pane: paneFlag, literal: { short: 'l', doc: sendKeysArgs.literal.doc } },
      toArgs: (flags, keys) => ({ ...flags, keys }),
      examples: ["send-keys -t 1 'make test' Enter", 'send-keys C-c'],
    },
    async run(context, { keys, literal, pane: target }) {
      const pane = context.paneAt(target)
      for (const word of keys) {
        const isSingleCharacter = [...word].length === 1
        const key = literal || isSingleCharacter ? undefined : parseKeyWord(word)
        if (key) await pressKey(context, pane, key)
        else await typeText(context, pane, word)
      }
    },
  }),

  defineAction({
    name: 'sendInput',
    doc: 'Send text to the terminal, exactly as it is.',
    args: { input: { type: text, required: true, doc: 'The text. `\\r` is Enter.' } },
    title({ input }) {
      const start = visible(input.slice(0, TITLE_INPUT_LENGTH))
      return `Send input: ${truncate(start, TITLE_INPUT_COLS)}`
    },
    run({ pane, tab, caller }, { input }) {
      const target = terminalPaneFor(pane)
      // `sendableTerminal` throws a `Failure` if there is no terminal, or if its pane is read-only.
      sendableTerminal(target).write(input)
      if (!tab.broadcast || target?.floating) return
      // A key is like typing, which skips the panes that a zoom hides. Scripts rely on reaching every pane.
      const panes = caller.viewer ? tab.visiblePanes : tab.panes
      const otherReceivers = panes.filter((other) => other !== target && !other.floating && !other.readOnly)
      for (const other of otherReceivers) other.content.terminal?.write(input)
    },
  }),

  defineAction({
    name: 'sendPrefix',
    doc: 'Send the prefix key to the program.',
    title: 'Send the prefix',
    run: ({ tab, settings, user }) => tab.sendUserInput(parseChord(settings.globals.prefix), user),
  }),

  defineAction({
    name: 'capturePane',
    doc: "Print a pane's text.",
    args: capturePaneArgs,
    // The empty object keeps this action out of the built-in commands.
    builtIns: {},
    title: 'Capture the pane',
    cli: {
      names: ['capture-pane'],
      flags: {
        pane: paneFlag,
        history: { doc: capturePaneArgs.history.doc },
        ansi: { short: 'e', doc: capturePaneArgs.ansi.doc },
        join: { short: 'J', doc: capturePaneArgs.join.doc },
        start: { short: 'S', value: 'ROW', doc: `${capturePaneArgs.firstRow.doc} A dash means the oldest row.` },
        end: { short: 'E', value: 'ROW', doc: capturePaneArgs.lastRow.doc },
        print: { short: 'p', rare: true, doc: 'Accepted for tmux users. wtx prints the text with or without it.' },
      },
      toArgs: ({ pane, history, ansi, join, start, end }) => ({
        pane,
        ansi,
        join,
        history: start === '-' || history,
        firstRow: rowOf(start, '-S'),
        lastRow: rowOf(end, '-E'),
      }),
      examples: ['capture-pane -t 1 --history --join'],
    },
    producesOutput: () => true,
    async run(context, { pane, history, firstRow, lastRow, toPasteBuffer, ...options }) {
      const { content } = context.paneAt(pane)
      const isRange = history || (firstRow ?? lastRow) !== undefined
      const snapshot = isRange ? content.terminal?.snapshot() : undefined
      const slices = snapshot?.textOfRange(firstRow ?? (history ? -Infinity : 0), lastRow ?? Infinity, options)
      if (toPasteBuffer) {
        context.workspace.pasteBuffer = slices ? (await collectSlices(slices)).join('') : content.capture(options)
      } else if (slices) {
        await printSlices(context, slices)
      } else {
        context.caller.print(content.capture(options))
      }
    },
  }),

  runShellAction,
]
