/** Selecting, copying and pasting. */
import { Failure } from '../base/errors.ts'
import { anything, boolean, oneOf } from '../settings/value-types.ts'
import { plural } from '../text/table.ts'
import { CopyMode } from '../ui/copy-mode.ts'
import type { ActionContext } from './context.ts'
import { defineAction, type Action } from './define.ts'

const LARGE_PASTE = 5 * 1024

export const copyModeOf = ({ pane }: ActionContext): CopyMode | undefined =>
  pane.mode instanceof CopyMode ? pane.mode : undefined

const selecting = (context: ActionContext): boolean => copyModeOf(context)?.selection !== undefined

function selectedMode(context: ActionContext): CopyMode {
  if (!selecting(context)) throw new Failure('nothing is selected')
  return copyModeOf(context)!
}

function selectMarked(name: string, kind: 'input' | 'output', noun: string): Action {
  return defineAction({
    name,
    doc: `Select the previous or next ${noun}.`,
    args: {
      direction: { type: oneOf(['prev', 'next'], { previous: 'prev' }), default: 'prev', doc: 'Which way to look.' },
    },
    title: ({ direction }) => `Select the ${direction === 'prev' ? 'previous' : 'next'} ${noun}`,
    run: ({ pane }, { direction }) => CopyMode.open(pane, true).selectMarked(kind, direction === 'prev' ? -1 : 1),
  })
}

export const selectionActions = [
  defineAction({
    name: 'markMode',
    doc: 'Enter copy mode, to move through history, search and select by keys; or leave it.',
    args: { pageUp: { type: boolean, doc: 'Start a page up.' } },
    builtIns: { ToggleMarkMode: {} },
    title: ({ pageUp }) => (pageUp ? 'Copy mode, a page up' : 'Copy mode'),
    run(context, { pageUp }) {
      if (copyModeOf(context)?.byKeys && !pageUp) return copyModeOf(context)!.close()
      const mode = CopyMode.open(context.pane, true)
      if (pageUp) mode.scroll(-mode.rows)
    },
  }),

  defineAction({
    name: 'copy',
    doc: 'Copy the selection. With none, the key goes to the program.',
    args: {
      singleLine: { type: boolean, doc: 'Join its lines with spaces.' },
      dismissSelection: { type: boolean, default: true, doc: 'Drop the selection afterwards.' },
      withControlSequences: { type: boolean, doc: 'Keep its colours, as escape sequences.' },
      trimWhitespace: { type: boolean, doc: 'The old opposite of `singleLine`.' },
      copyFormatting: { type: anything, doc: 'Has no effect here.' },
    },
    aliases: { copyTextWithoutNewlines: { singleLine: true } },
    builtIns: { CopyToClipboard: {} },
    title: ({ singleLine }) => (singleLine ? 'Copy as a single line' : 'Copy'),
    applies: selecting,
    run(context, { trimWhitespace, singleLine = trimWhitespace === false, dismissSelection, withControlSequences }) {
      const mode = selectedMode(context)
      const text = mode.selectedText(withControlSequences)!
      context.user.copy(singleLine ? text.replaceAll('\n', ' ') : text)
      if (dismissSelection) mode.close()
    },
  }),

  defineAction({
    name: 'paste',
    doc: 'Paste what was last copied in wtx. With nothing to paste, the key goes to the program.',
    builtIns: { PasteFromClipboard: {} },
    title: 'Paste',
    applies: ({ workspace }) => !!workspace.buffer,
    async run({ workspace: { buffer }, pane, settings: { globals }, user }) {
      if (!buffer) throw new Failure('nothing has been copied')
      const text = globals.trimPaste && !buffer.trimEnd().includes('\n') ? buffer.trimEnd() : buffer
      const lines = text.trimEnd().split('\n').length
      const policy = globals['warning.multiLinePaste']
      const runs =
        policy === 'always' || (policy === 'automatic' && pane.content.terminal?.inputModes.bracketedPaste === false)
      const large = globals['warning.largePaste'] && text.length > LARGE_PASTE
      if (
        (large || (runs && text.includes('\n'))) &&
        !(await user.confirm(`Paste ${plural(lines, 'line')} (${plural(text.length, 'character')})?`))
      )
        return
      if (pane.mode instanceof CopyMode) pane.mode.close()
      const event = { type: 'paste', text: text.replace(/\r?\n/g, '\r') } as const
      await (pane === pane.tab.focused ? pane.tab.type(event, user) : pane.input(event, user))
    },
  }),

  defineAction({
    name: 'selectAll',
    doc: 'Select the screen and all of its history.',
    title: 'Select all',
    async run({ pane }) {
      const mode = CopyMode.open(pane, true)
      mode.select({ start: { x: 0, y: await mode.snapshot.top() }, end: { x: Infinity, y: mode.snapshot.lastText } })
    },
  }),

  defineAction({
    name: 'toggleBlockSelection',
    doc: 'Make the selection a block, or lines of text again.',
    title: 'Toggle block selection',
    applies: selecting,
    run: (context) =>
      selectedMode(context).toggleSelection(selectedMode(context).selection!.unit === 'block' ? 'character' : 'block'),
  }),

  defineAction({
    name: 'switchSelectionEndpoint',
    doc: "Move the cursor to the selection's other end.",
    title: "Switch the selection's end",
    applies: selecting,
    run: (context) => selectedMode(context).swapEnds(),
  }),

  defineAction({
    name: 'expandSelectionToWord',
    doc: 'Widen the selection to whole words.',
    title: 'Expand the selection to words',
    applies: (context) => copyModeOf(context) !== undefined,
    run({ pane }) {
      const mode = CopyMode.open(pane, true)
      if (mode.selection?.unit !== 'word') mode.toggleSelection('word')
    },
  }),

  selectMarked('selectCommand', 'input', 'command'),
  selectMarked('selectOutput', 'output', "command's output"),

  defineAction({
    name: 'copyLastOutput',
    doc: 'Copy what the last command printed.',
    title: "Copy the last command's output",
    async run({ pane, user }) {
      pane.mode = pane.mode instanceof CopyMode ? undefined : pane.mode
      const mode = CopyMode.open(pane, true)
      await mode.selectMarked('output', -1).finally(() => mode.copyAndClose(user))
    },
  }),
]
