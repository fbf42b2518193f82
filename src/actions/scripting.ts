/** Typing into panes, and reading them. */
import { Failure } from '../base/errors.ts'
import type { InputEvent } from '../input/events.ts'
import { keyEvent, parseChord, parseKeyWord } from '../input/keys.ts'
import { characterKey } from '../input/sequences.ts'
import { boolean, listOf, text } from '../settings/value-types.ts'
import { visible } from '../text/visible.ts'
import { truncate } from '../text/width.ts'
import { notebookOf, sendableTerminal } from '../workspace/notebook-pane.ts'
import type { Pane } from '../workspace/pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { paneArg, paneFlag } from './targets.ts'

async function typeInto(context: ActionContext, pane: Pane, word: string | InputEvent): Promise<void> {
  if (pane.closed) throw new Failure(`pane %${pane.id} has closed`)
  if (pane.readOnly && !pane.mode) throw new Failure(`pane %${pane.id} is read-only`)
  // A menu that a key opens belongs on the screen of whoever is looking.
  const user = context.services.viewers().find((viewer) => viewer.shows(pane.session)) ?? context.user
  const { terminal } = pane.view
  if (typeof word !== 'string') return pane.input(word, user)
  if (terminal?.pid !== undefined) return terminal.write(word)
  for (const char of word) await typeInto(context, pane, char === '\n' ? keyEvent('enter') : characterKey(char))
}

export const scriptingActions = [
  defineAction({
    name: 'sendKeys',
    doc: 'Type keys and text into a pane.',
    args: {
      keys: {
        type: listOf(text),
        required: true,
        doc: "tmux's key names (`Enter`, `C-c`) and chords (`ctrl+c`). Any other word is text.",
      },
      literal: { type: boolean, doc: 'Every word is text.' },
      pane: paneArg,
    },
    title: ({ keys }) => `Send keys: ${keys.join(' ')}`,
    cli: {
      names: ['send-keys'],
      operands: 'KEY...',
      trailing: true,
      flags: { pane: paneFlag, literal: { short: 'l', doc: 'Every word is text.' } },
      toArgs: (flags, keys) => ({ ...flags, keys }),
      examples: ["send-keys -t 1 'make test' Enter", 'send-keys C-c'],
    },
    async run(context, { keys, literal, pane: target }) {
      const pane = context.paneAt(target)
      for (const word of keys)
        await typeInto(context, pane, (literal || [...word].length === 1 ? undefined : parseKeyWord(word)) ?? word)
    },
  }),

  defineAction({
    name: 'sendInput',
    doc: 'Send text to the terminal, exactly as it is.',
    args: { input: { type: text, required: true, doc: 'The text. `\\r` is Enter.' } },
    title: ({ input }) => `Send input: ${truncate(visible(input.slice(0, 200)), 60)}`,
    run({ pane, tab }, { input }) {
      const target = pane.content.terminal
        ? pane
        : (notebookOf(pane)?.target ?? tab.recent.find(({ content }) => content.terminal))
      sendableTerminal(target).write(input)
      for (const other of tab.broadcast ? tab.recent : [])
        if (other !== target && !other.readOnly) other.content.terminal?.write(input)
    },
  }),

  defineAction({
    name: 'sendPrefix',
    doc: 'Send the prefix key to the program.',
    title: 'Send the prefix',
    run: ({ tab, settings, user }) => tab.type(parseChord(settings.globals.prefix), user),
  }),

  defineAction({
    name: 'capturePane',
    doc: "Print a pane's text.",
    args: {
      history: { type: boolean, doc: "With a terminal's history." },
      ansi: { type: boolean, doc: 'With colours and attributes.' },
      join: { type: boolean, doc: "Undo a terminal's soft wraps." },
      pane: paneArg,
    },
    builtIns: {},
    title: 'Capture the pane',
    cli: {
      names: ['capture-pane'],
      flags: {
        pane: paneFlag,
        history: { doc: "With a terminal's history." },
        ansi: { short: 'e', doc: 'With colours and attributes.' },
        join: { short: 'J', doc: "Undo a terminal's soft wraps." },
      },
      examples: ['capture-pane -t 1 --history --join'],
    },
    answers: () => true,
    run: (context, { pane, ...options }) => context.caller.print(context.paneAt(pane).content.capture(options)),
  }),
]
