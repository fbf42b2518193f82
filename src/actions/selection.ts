/** The actions that select, copy and paste. Selecting happens in copy mode, a still picture of the terminal. */
import { Failure } from '../base/errors.ts'
import { anything, boolean, oneOf } from '../settings/value-types.ts'
import { plural } from '../text/table.ts'
import type { CopyMode } from '../ui/copy/copy-mode.ts'
import { requireOpenPane } from '../workspace/still-open.ts'
import type { ActionContext } from './context.ts'
import { copyModeActions } from './copy-mode.ts'
import { copyModeOf, DOWNWARD, enterCopyMode, isInCopyMode, leaveCopyMode, UPWARD } from './copy-mode-access.ts'
import { defineAction, type Action } from './define.ts'

/** The `warning.largePaste` setting asks before a paste of more characters than this. */
const LARGE_PASTE_LENGTH = 5 * 1024

function hasSelection(context: ActionContext): boolean {
  return copyModeOf(context)?.selection !== undefined
}

/** Returns the pane's copy mode. Throws a `Failure` unless it has a selection. */
function requireSelection(context: ActionContext): CopyMode {
  const mode = copyModeOf(context)
  if (!mode?.selection) throw new Failure('nothing is selected')
  return mode
}

/** Defines an action that selects a command line (`input`) or what it printed (`output`), by the shell's marks. */
function selectByShellMarksAction(name: string, kind: 'input' | 'output', noun: string): Action {
  return defineAction({
    name,
    doc: `Select the previous or next ${noun}.`,
    args: {
      direction: { type: oneOf(['prev', 'next'], { previous: 'prev' }), default: 'prev', doc: 'Which way to look.' },
    },
    title: ({ direction }) => `Select the ${direction === 'prev' ? 'previous' : 'next'} ${noun}`,
    run: ({ pane }, { direction }) =>
      enterCopyMode(pane).selectCommandText(kind, direction === 'prev' ? UPWARD : DOWNWARD),
  })
}

/** Returns what was last copied. The `trimPaste` setting drops the white space at the end of a single line. */
function textToPaste({ workspace, settings }: ActionContext): string {
  const copied = workspace.pasteBuffer
  if (!copied) throw new Failure('nothing has been copied')
  const trimmed = copied.trimEnd()
  const isSingleLine = !trimmed.includes('\n')
  return settings.globals.trimPaste && isSingleLine ? trimmed : copied
}

/** Whether the settings want a question before this text is pasted, because it is large or has several lines. */
function pasteNeedsConfirmation({ pane, settings }: ActionContext, text: string): boolean {
  if (settings.globals['warning.largePaste'] && text.length > LARGE_PASTE_LENGTH) return true
  if (!text.includes('\n')) return false

  const policy = settings.globals['warning.multiLinePaste']
  // A program that has not turned on bracketed paste takes each line break for Enter, and so runs each line.
  const wouldRunLines = pane.content.terminal?.inputModes.bracketedPaste === false
  return policy === 'always' || (policy === 'automatic' && wouldRunLines)
}

async function paste(context: ActionContext): Promise<void> {
  const { pane, user } = context
  const text = textToPaste(context)
  if (pasteNeedsConfirmation(context, text)) {
    const lineCount = text.trimEnd().split('\n').length
    const question = `Paste ${plural(lineCount, 'line')} (${plural(text.length, 'character')})?`
    if (!(await user.confirm(question))) return
    requireOpenPane(pane)
  }

  leaveCopyMode(pane)
  // Terminals paste a line break as a carriage return, which is what the Enter key sends.
  const event = { type: 'paste', text: text.replace(/\r?\n/g, '\r') } as const
  // A paste into the focused pane goes through the tab, which broadcasts it as it does typing.
  if (pane === pane.tab.focusedPane) await pane.tab.sendUserInput(event, user)
  else await pane.input(event, user)
}

export const selectionActions = [
  ...copyModeActions,

  defineAction({
    name: 'markMode',
    doc: 'Enter or leave copy mode, in which keys move through the history, search and select.',
    args: { pageUp: { type: boolean, doc: 'Also scroll up by a page. With this, the action never leaves copy mode.' } },
    builtIns: { ToggleMarkMode: {} },
    title: ({ pageUp }) => (pageUp ? 'Copy mode, a page up' : 'Copy mode'),
    run(context, { pageUp }) {
      // A pane that has only been scrolled has a copy mode too, but one that does not take the keys.
      const takesKeys = copyModeOf(context)?.takesKeys
      if (takesKeys && !pageUp) return leaveCopyMode(context.pane)
      const mode = enterCopyMode(context.pane)
      if (pageUp) mode.scroll(-mode.rows)
    },
  }),

  defineAction({
    name: 'copy',
    doc: 'Copy the selection. If nothing is selected, the key goes to the program.',
    args: {
      singleLine: { type: boolean, doc: 'Join the lines with spaces.' },
      dismissSelection: { type: boolean, default: true, doc: 'Drop the selection afterwards.' },
      withControlSequences: { type: boolean, doc: 'Keep the colours, as escape sequences.' },
      trimWhitespace: { type: boolean, doc: 'An older argument: `false` means the same as `singleLine`.' },
      copyFormatting: { type: anything, doc: 'Has no effect here.' },
    },
    aliases: { copyTextWithoutNewlines: { singleLine: true } },
    builtIns: { CopyToClipboard: {} },
    title: ({ singleLine }) => (singleLine ? 'Copy as a single line' : 'Copy'),
    applies: hasSelection,
    async run(context, args) {
      const mode = requireSelection(context)
      // A long selection takes a while to read, so this is a promise. It is asked for before copy mode closes.
      const reading = mode.selectedText(args.withControlSequences)
      if (args.dismissSelection) mode.close()
      const text = (await reading)!
      const joinsLines = args.singleLine ?? args.trimWhitespace === false
      context.user.copy(joinsLines ? text.replaceAll('\n', ' ') : text)
    },
  }),

  defineAction({
    name: 'paste',
    doc: 'Paste what was last copied in wtx. With nothing to paste, the key goes to the program.',
    builtIns: { PasteFromClipboard: {} },
    title: 'Paste',
    applies: ({ workspace }) => Boolean(workspace.pasteBuffer),
    run: paste,
  }),

  defineAction({
    name: 'selectAll',
    doc: 'Select the screen and all of its history.',
    title: 'Select all',
    async run({ pane }) {
      const mode = enterCopyMode(pane)
      const start = { x: 0, y: await mode.snapshot.findFirstRow() }
      const end = { x: Infinity, y: mode.snapshot.lastTextRow }
      mode.select({ start, end })
    },
  }),

  defineAction({
    name: 'toggleBlockSelection',
    doc: 'Switch the selection between a rectangle and running text.',
    title: 'Toggle block selection',
    applies: hasSelection,
    run(context) {
      const mode = requireSelection(context)
      // Given another unit than the selection has, `toggleSelection` changes the unit. The same one would end it.
      mode.toggleSelection(mode.selection?.unit === 'block' ? 'character' : 'block')
    },
  }),

  defineAction({
    name: 'switchSelectionEndpoint',
    doc: "Move the cursor to the selection's other end.",
    title: "Switch the selection's end",
    applies: hasSelection,
    run: (context) => requireSelection(context).swapSelectionEnds(),
  }),

  defineAction({
    name: 'expandSelectionToWord',
    doc: 'Widen the selection to whole words.',
    title: 'Expand the selection to words',
    applies: isInCopyMode,
    run({ pane }) {
      const mode = enterCopyMode(pane)
      if (mode.selection?.unit !== 'word') mode.toggleSelection('word')
    },
  }),

  selectByShellMarksAction('selectCommand', 'input', 'command'),
  selectByShellMarksAction('selectOutput', 'output', "command's output"),

  defineAction({
    name: 'copyLastOutput',
    doc: 'Copy what the last command printed.',
    title: "Copy the last command's output",
    async run({ pane, user }) {
      // A copy mode that is open already shows an older picture, which may lack the last command.
      leaveCopyMode(pane)
      const mode = enterCopyMode(pane)
      await mode.selectCommandText('output', UPWARD).finally(() => mode.copyAndClose(user))
    },
  }),
]
