/** The actions that change panes that are already open. */
import { UsageError } from '../base/errors.ts'
import { nudge } from '../layout/arrange.ts'
import { evenOut, swap, turn } from '../layout/tree.ts'
import { integer, oneOf, text } from '../settings/value-types.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import { checkScheme } from '../workspace/terminal-plan.ts'
import { closePane, confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { capitalised, defineAction, NOTHING, series, type Action } from './define.ts'
import { directionArg, directionBuiltIns, directionFlag, inWords, paneToward, SIDES } from './focus.ts'
import { paneArg, paneFlag } from './targets.ts'

function movePane(context: ActionContext, pane: Pane, session: Session, index: number): void {
  const tab = session.tabs[index]
  if (tab === pane.tab || (!tab && session === pane.session && pane.tab.recent.length === 1)) return
  if (!tab) session.openTab((opened) => opened.add(pane))
  else {
    const { focused: target } = tab
    tab.zoomed = false
    tab.add(pane, { target, direction: target.roomiestSide, share: 0.5 })
  }
  context.reach(pane)
}

function readOnlyAction(name: string, title: string, value: (before: boolean) => boolean): Action {
  return defineAction({
    name,
    title,
    doc: `${title}. A read-only pane takes no input.`,
    args: { pane: paneArg },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      pane.readOnly = value(pane.readOnly)
      pane.session.changed()
    },
  })
}

export const paneActions = [
  defineAction({
    name: 'movePane',
    doc: 'Move a pane to another tab or session.',
    args: {
      index: {
        type: integer({ min: 0 }),
        doc: 'The tab. One past the end makes a new tab. By default the first, or in another session its current one.',
      },
      window: { type: text, doc: 'The session, as `-w` names it.' },
      pane: paneArg,
    },
    builtIns: { ...series(9, (index) => [`MovePaneToTab${index}`, { index }]), MovePaneToNewWindow: { window: 'new' } },
    title: ({ index = 0, window }) =>
      `Move pane to ${window === 'new' ? 'a new session' : window ? `session ${window}` : `tab ${index}`}`,
    cli: {
      names: ['move-pane', 'mp'],
      flags: {
        tab: { short: 't', value: 'N', numeric: true, doc: 'The tab. One past the end makes a new tab.' },
        to: { value: 'SESSION', completes: 'session', doc: 'The session.' },
        pane: { value: 'PANE', doc: paneArg.doc },
      },
      toArgs: ({ tab, to, pane }) =>
        tab === undefined && to === undefined ? NOTHING : { index: tab, window: to, pane },
      examples: ['move-pane -t 1', 'move-pane --to work'],
    },
    run(context, { index, window, pane: target }) {
      const pane = context.paneAt(target)
      if (window === undefined) return movePane(context, pane, pane.session, index ?? 0)
      context.withSession(window, (session) => movePane(context, pane, session, index ?? session.activeTab?.index ?? 0))
    },
  }),

  defineAction({
    name: 'swapPane',
    doc: 'Swap a pane with a neighbour.',
    args: { direction: directionArg, pane: paneArg },
    builtIns: directionBuiltIns('SwapPane'),
    title: ({ direction }) => `Swap pane ${inWords(direction).replace(/^to/, 'with')}`,
    cli: {
      names: ['swap-pane'],
      operands: '[DIRECTION]',
      completes: directionFlag.completes,
      flags: { direction: directionFlag, pane: paneFlag },
      toArgs(flags, [direction = flags.direction]) {
        if (direction === undefined) throw new UsageError(`a direction is needed: ${directionFlag.doc}`)
        return { direction, pane: flags.pane }
      },
      examples: ['swap-pane left'],
    },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      const other = paneToward(pane, args.direction)
      if (other) pane.tab.layout = swap(pane.tab.layout, pane.id, other.id)
    },
  }),

  defineAction({
    name: 'resizePane',
    doc: "Move one of a pane's borders.",
    args: {
      direction: { type: oneOf(SIDES), required: true, doc: 'Which way the border moves.' },
      cells: { type: integer({ min: 1 }), doc: 'How far. By default a twentieth of the split.' },
      pane: paneArg,
    },
    aliases: Object.fromEntries(SIDES.map((direction) => [`resizePane${capitalised(direction)}`, { direction }])),
    builtIns: Object.fromEntries(SIDES.map((direction) => [`ResizePane${capitalised(direction)}`, { direction }])),
    repeats: true,
    title: ({ direction, cells }) => `Resize pane ${direction}${cells ? ` by ${cells}` : ''}`,
    cli: {
      names: ['resize-pane'],
      operands: '[DIRECTION] [CELLS]',
      completes: SIDES,
      flags: { direction: { ...directionFlag, completes: SIDES, doc: SIDES.join(', ') }, pane: paneFlag },
      toArgs({ direction: flag, pane }, operands) {
        const [direction, cells, extra] = flag ? [flag, ...operands] : operands
        if (extra !== undefined || (cells !== undefined && !/^\d+$/.test(cells)))
          throw new UsageError(`expected a number of cells, but found "${extra ?? cells}"`)
        return { direction, pane, cells: cells && Number(cells) }
      },
      examples: ['resize-pane left 10'],
    },
    run(context, { direction, cells, pane }) {
      const { tab, id } = context.paneAt(pane)
      tab.layout = nudge(tab.layout, tab.area, id, direction, cells)
    },
  }),

  defineAction({
    name: 'togglePaneZoom',
    doc: 'Let a pane fill its tab, or give the others their place back.',
    args: { pane: paneArg },
    title: 'Zoom pane',
    cli: { names: ['zoom-pane'], flags: { pane: paneFlag }, examples: ['zoom-pane -t 1'] },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      const zoomed = pane.tab.zoomed && pane.tab.focused === pane
      pane.tab.focus(pane)
      pane.tab.zoomed = !zoomed
    },
  }),

  defineAction({
    name: 'closePane',
    doc: 'Close a pane, and end its programs.',
    args: { pane: paneArg },
    title: 'Close pane',
    cli: { names: ['close-pane'], flags: { pane: paneFlag }, examples: ['close-pane -t 1'] },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      return confirmClosing(context, 'this pane', [pane], () => closePane(pane))
    },
  }),

  defineAction({
    name: 'closeOtherPanes',
    doc: 'Close every other pane of the tab.',
    title: 'Close the other panes',
    run(context) {
      const others = context.tab.recent.filter((pane) => pane !== context.pane)
      return confirmClosing(context, 'the rest of this tab', others, () => others.forEach(closePane))
    },
  }),

  defineAction({
    name: 'breakPane',
    doc: 'Move a pane to a tab of its own.',
    args: { pane: paneArg },
    title: 'Pane to a new tab',
    run: (context, { pane }) => movePane(context, context.paneAt(pane), context.paneAt(pane).session, Infinity),
  }),

  defineAction({
    name: 'toggleSplitOrientation',
    doc: "Turn the pane's split from side by side to stacked, or back.",
    title: 'Turn the split',
    run: ({ tab, pane }) => {
      tab.layout = turn(tab.layout, pane.id)
    },
  }),

  defineAction({
    name: 'evenOutPanes',
    doc: 'Give panes in a row the same width, and panes in a column the same height.',
    title: 'Even out panes',
    run: ({ tab }) => {
      tab.layout = evenOut(tab.layout)
    },
  }),

  defineAction({
    name: 'toggleBroadcastInput',
    doc: 'Send what is typed to every terminal of the tab, or stop.',
    title: 'Toggle broadcast input',
    run({ tab }) {
      tab.broadcast = !tab.broadcast
      tab.session.changed()
    },
  }),

  readOnlyAction('toggleReadOnlyMode', 'Toggle read-only', (before) => !before),
  readOnlyAction('enableReadOnlyMode', 'Make the pane read-only', () => true),
  readOnlyAction('disableReadOnlyMode', 'Make the pane writable', () => false),

  defineAction({
    name: 'restartConnection',
    doc: "End the pane's program, and start it again.",
    title: 'Restart the program',
    async run(context) {
      const terminal = context.terminalAt()
      const { job } = terminal
      if (!job || !context.caller.viewer || (await context.user.confirm(`Restart this pane? It is running ${job}.`)))
        terminal.restart()
    },
  }),

  defineAction({
    name: 'setColorScheme',
    doc: 'Give the pane another colour scheme.',
    args: { colorScheme: { type: text, required: true, doc: "The scheme's name." } },
    title: ({ colorScheme }) => `Set colour scheme to ${colorScheme}`,
    run(context, { colorScheme }) {
      checkScheme(context.settings, colorScheme)
      const terminal = context.terminalAt()
      terminal.colorScheme = colorScheme
      terminal.terminal.colorsChanged()
      context.session.changed()
    },
  }),
]
