/** The actions that change panes that are already open. */
import { Failure, UsageError } from '../base/errors.ts'
import { resizePane, setPaneLength } from '../layout/arrange.ts'
import { cellsOf, type Length } from '../layout/length.ts'
import { evenOut, mapLeaves, swapLeaves, toggleSplitAxis, type Axis } from '../layout/tree.ts'
import { boolean, integer, oneOf, text } from '../settings/value-types.ts'
import type { OpenOptions, Pane, Session } from '../workspace/model.ts'
import { requireOpenPane } from '../workspace/still-open.ts'
import { checkScheme } from '../workspace/terminal-plan.ts'
import { closePane, confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { defineAction, DO_NOTHING, numbered, type Action } from './define.ts'
import {
  describeDirection,
  directionArg,
  directionFlag,
  DIRECTIONS,
  paneToward,
  perDirection,
  SIDES,
} from './directions.ts'
import { selectLayoutAction } from './layouts.ts'
import { resizeFloatingPane, sizeFloatingPane } from './floating.ts'
import { length, splitPair } from './lengths.ts'
import { paneArg, paneFlag, tabAt, tabTargetOf, tabTargetType } from './targets.ts'

/** Moves a pane into the session's tab with this index or name. A number that no tab has makes a new tab. */
function movePane(context: ActionContext, pane: Pane, session: Session, tabIndex: number | string): void {
  const tab = typeof tabIndex === 'string' ? tabAt(session, tabIndex) : session.tabs[tabIndex]
  if (!tab) return movePaneToNewTab(context, pane, session)
  if (tab === pane.tab) return

  const target = tab.focusedPane
  // The zoom ends first, so that the side is chosen by the target's real shape.
  tab.zoomed = false
  tab.addPane(pane, { target, direction: target.roomiestSide, share: 0.5 })
  context.goToPane(pane)
}

function movePaneToNewTab(context: ActionContext, pane: Pane, session: Session, options: OpenOptions = {}): void {
  const alreadyHasOwnTab = session === pane.session && pane.tab.panesByLastFocus.length === 1
  if (alreadyHasOwnTab) return
  session.openTab((tab) => tab.addPane(pane), options)
  if (!options.noFocus) context.goToPane(pane)
}

/** Puts each of two panes in the other's place. They may be in different tabs. */
function swapPanes(one: Pane, other: Pane): void {
  const floatingPane = [one, other].find(({ floating }) => floating)
  if (floatingPane) throw new Failure(`pane %${floatingPane.id} floats, so it has no place to swap`)
  const { tab } = one
  const otherTab = other.tab
  if (tab === otherTab) {
    tab.layout = swapLeaves(tab.layout, one.id, other.id)
    return
  }
  tab.replacePane(one, other)
  otherTab.replacePane(other, one)
  tab.rearrange()
  otherTab.rearrange()
}

/** Sets a tiled pane's width (`cols`) or height (`rows`), in cells or as a percentage of the tab. */
function setLength({ tab, id }: Pane, axis: Axis, wanted: Length): void {
  tab.layout = setPaneLength(tab.layout, tab.area, id, axis, cellsOf(wanted, tab.area[axis]))
}

/** Defines an action that sets a pane's read-only flag to whatever `newValue` makes of the old one. */
function readOnlyAction(name: string, title: string, newValue: (wasReadOnly: boolean) => boolean): Action {
  return defineAction({
    name,
    title,
    doc: `${title}. A read-only pane takes no input.`,
    args: { pane: paneArg },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      pane.readOnly = newValue(pane.readOnly)
      pane.session.notifyChanged()
    },
  })
}

export const paneActions = [
  defineAction({
    name: 'movePane',
    doc: 'Move a pane to another tab or session.',
    args: {
      index: {
        type: tabTargetType,
        doc: 'The tab, from 0 or by its name. A number past the last tab makes a new one. By default it is tab 0 or, with `window`, the active tab of that session.',
      },
      window: { type: text, doc: 'The session to move to, as `-w` would name it.' },
      pane: paneArg,
    },
    builtIns: { ...numbered('MovePaneToTab'), MovePaneToNewWindow: { window: 'new' } },
    title({ index = 0, window }) {
      if (window === 'new') return 'Move pane to a new session'
      return window ? `Move pane to session ${window}` : `Move pane to tab ${index}`
    },
    cli: {
      names: ['move-pane', 'mp'],
      flags: {
        tab: { short: 't', value: 'TAB', doc: 'The tab, from 0 or by its name. One past the end makes a new tab.' },
        to: { value: 'SESSION', completes: 'session', doc: 'The session to move to.' },
        pane: { value: 'PANE', doc: paneArg.doc },
      },
      toArgs({ tab, to, pane }) {
        const hasDestination = tab !== undefined || to !== undefined
        return hasDestination ? { index: tabTargetOf(tab), window: to, pane } : DO_NOTHING
      },
      examples: ['move-pane -t 1', 'move-pane --to work'],
    },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      // Windows Terminal calls a session a window.
      if (args.window === undefined) return movePane(context, pane, pane.session, args.index ?? 0)
      context.withSession(args.window, (session) => {
        if (typeof args.index === 'number') context.guardNumber?.(session, { counting: 'index', number: args.index })
        const tabIndex = args.index ?? session.activeTab?.index ?? 0
        movePane(context, pane, session, tabIndex)
      })
    },
  }),

  defineAction({
    name: 'joinPane',
    doc: 'Move a pane to one side of another pane, which may be in any tab.',
    args: {
      beside: { ...paneArg, required: true, doc: 'The pane that gives up half of its space.' },
      split: { type: oneOf(SIDES), default: 'down', doc: 'Which side of it the moved pane takes.' },
      noFocus: { type: boolean, doc: 'Leave the focus where it is.' },
      pane: paneArg,
    },
    title: ({ beside }) => `Move pane beside pane ${beside.written}`,
    run(context, { beside, split, noFocus, pane: moved }) {
      const pane = context.paneAt(moved)
      const target = context.paneAt(beside)
      if (pane === target) throw new Failure(`pane %${pane.id} cannot move beside itself`)
      if (pane.tab === target.tab && target.floating)
        throw new Failure(`pane %${target.id} floats, so it cannot be split`)
      target.tab.addPane(pane, { target, direction: split, share: 0.5 }, { noFocus })
      if (!noFocus) context.goToPane(pane)
    },
  }),

  defineAction({
    name: 'swapPane',
    doc: 'Swap a pane with a neighbour.',
    args: {
      direction: { type: directionArg.type, noEffectValues: directionArg.noEffectValues, doc: directionArg.doc },
      with: { ...paneArg, doc: 'The other pane, which may be in any tab. It overrides `direction`.' },
      pane: paneArg,
    },
    builtIns: perDirection('SwapPane', DIRECTIONS),
    title: (args) =>
      `Swap pane ${args.with ? `with ${args.with.written}` : describeDirection(args.direction!, 'with')}`,
    validate(args) {
      if (!args.direction && !args.with)
        throw new UsageError(`swapPane needs "direction": ${directionArg.type.expected}`)
    },
    cli: {
      names: ['swap-pane'],
      operands: '[DIRECTION]',
      completes: DIRECTIONS,
      flags: { direction: directionFlag, pane: paneFlag },
      toArgs(flags, [operand]) {
        const direction = operand ?? flags.direction
        if (direction === undefined) throw new UsageError(`a direction is needed: ${directionFlag.doc}`)
        return { direction, pane: flags.pane }
      },
      examples: ['swap-pane left'],
    },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      const other = args.with ? context.paneAt(args.with) : paneToward(pane, args.direction!, pane.tab.tiledPanes)
      if (other) swapPanes(pane, other)
    },
  }),

  defineAction({
    name: 'rotatePanes',
    doc: 'Move every pane of the tab to the place of the one before or after it. The focus stays in the same place.',
    args: {
      direction: { type: oneOf(['up', 'down']), default: 'up', doc: 'With `up`, the first pane becomes the last.' },
    },
    title: ({ direction }) => `Rotate panes ${direction}`,
    run(context, { direction }) {
      const { tab } = context
      const panes = tab.tiledPanes
      const step = direction === 'up' ? 1 : -1
      // This gives the pane that moves into the position of the pane with this id.
      const successorOf = (id: number): Pane =>
        panes.at((panes.findIndex((pane) => pane.id === id) + step) % panes.length)!
      tab.layout = mapLeaves(tab.layout, (id) => successorOf(id).id)
      if (!tab.focusedPane.floating) context.goToPane(successorOf(tab.focusedPane.id))
    },
  }),

  defineAction({
    name: 'resizePane',
    doc: "Move one of a pane's borders, or give the pane a size.",
    args: {
      direction: { type: oneOf(SIDES), doc: 'Which way the border moves.' },
      cells: {
        type: integer({ min: 1 }),
        doc: 'How many cells the border moves. By default a twentieth of the split.',
      },
      width: { type: length, doc: "The pane's new width: cells, or a percentage of the tab." },
      height: { type: length, doc: "The pane's new height: cells, or a percentage of the tab." },
      pane: paneArg,
    },
    aliases: perDirection('resizePane', SIDES),
    builtIns: perDirection('ResizePane', SIDES),
    repeats: true,
    title({ direction, cells, width, height }) {
      if (!direction) return `Resize pane to ${width ?? 'its width'} × ${height ?? 'its height'}`
      return cells ? `Resize pane ${direction} by ${cells}` : `Resize pane ${direction}`
    },
    validate({ direction, width, height }) {
      if ((direction ?? width ?? height) !== undefined) return
      throw new UsageError(`resizePane needs "direction": ${oneOf(SIDES).expected}, or a size`)
    },
    cli: {
      names: ['resize-pane'],
      operands: '[DIRECTION] [CELLS]',
      completes: SIDES,
      flags: {
        direction: { ...directionFlag, completes: SIDES, doc: SIDES.join(', ') },
        size: { value: 'W,H', doc: 'The new width and height, in cells or percent. Either may be left out.' },
        pane: paneFlag,
      },
      toArgs(flags, operands) {
        // If `-d` gives the direction, the first operand is the number of cells.
        const [direction, cells, extra] = flags.direction ? [flags.direction, ...operands] : operands
        const isCellsValid = cells === undefined || /^\d+$/.test(cells)
        if (extra !== undefined || !isCellsValid) {
          throw new UsageError(`expected a number of cells, but found "${extra ?? cells}"`)
        }
        const [width, height] = splitPair('--size', flags.size)
        return { direction, width, height, pane: flags.pane, cells: cells === undefined ? undefined : Number(cells) }
      },
      examples: ['resize-pane left 10', 'resize-pane --size 80,', 'resize-pane --size ,30%'],
    },
    run(context, { direction, cells, width, height, pane: target }) {
      const pane = context.paneAt(target)
      const { tab } = pane
      if (pane.floating) {
        if ((width ?? height) !== undefined) sizeFloatingPane(pane, pane.floating, { width, height })
        if (direction) resizeFloatingPane(pane, pane.floating, direction, cells)
        return
      }
      if (width !== undefined) setLength(pane, 'cols', width)
      if (height !== undefined) setLength(pane, 'rows', height)
      if (direction) tab.layout = resizePane(tab.layout, tab.area, pane.id, direction, cells)
    },
  }),

  defineAction({
    name: 'togglePaneZoom',
    doc: 'Let a pane fill its tab, or bring the other panes back.',
    args: { pane: paneArg },
    title: 'Zoom pane',
    cli: { names: ['zoom-pane'], flags: { pane: paneFlag }, examples: ['zoom-pane -t 1'] },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      const wasZoomed = pane.tab.zoomed && pane.tab.visiblePanes[0] === pane
      pane.tab.focus(pane)
      if (pane.floating) pane.tab.floatPane(pane, { ...pane.floating, zoomed: !pane.floating.zoomed })
      else pane.tab.zoomed = !wasZoomed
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
    args: { keepPopups: { type: boolean, doc: 'Leave popups and a hidden scratch shell open.' } },
    title: 'Close the other panes',
    run(context, { keepPopups }) {
      const isKept = ({ floating }: Pane): boolean => Boolean(keepPopups && (floating?.popup || floating?.hidden))
      const others = context.tab.panesByLastFocus.filter((pane) => pane !== context.pane && !isKept(pane))
      return confirmClosing(context, 'the rest of this tab', others, () => others.forEach(closePane))
    },
  }),

  defineAction({
    name: 'breakPane',
    doc: 'Move a pane to a tab of its own.',
    args: { pane: paneArg, noFocus: { type: boolean, doc: 'Do not show the new tab.' } },
    title: 'Pane to a new tab',
    run(context, args) {
      const pane = context.paneAt(args.pane)
      movePaneToNewTab(context, pane, pane.session, args)
    },
  }),

  defineAction({
    name: 'toggleSplitOrientation',
    doc: "Turn the pane's split from side by side to stacked, or back.",
    title: 'Turn the split',
    run({ tab, pane }) {
      if (!pane.floating) tab.layout = toggleSplitAxis(tab.layout, pane.id)
    },
  }),

  selectLayoutAction,

  defineAction({
    name: 'evenOutPanes',
    doc: 'Give panes in a row the same width, and panes in a column the same height.',
    title: 'Even out panes',
    run({ tab }) {
      tab.layout = evenOut(tab.layout)
    },
  }),

  defineAction({
    name: 'toggleBroadcastInput',
    doc: 'Send what is typed to every terminal of the tab, or stop.',
    args: {
      enabled: {
        type: boolean,
        doc: '`true` turns broadcasting on, and `false` turns it off. Without it, the action toggles.',
      },
    },
    title: 'Toggle broadcast input',
    run({ tab }, { enabled }) {
      tab.broadcast = enabled ?? !tab.broadcast
      tab.session.notifyChanged()
    },
  }),

  readOnlyAction('toggleReadOnlyMode', 'Toggle read-only', (wasReadOnly) => !wasReadOnly),
  readOnlyAction('enableReadOnlyMode', 'Make the pane read-only', () => true),
  readOnlyAction('disableReadOnlyMode', 'Make the pane writable', () => false),

  defineAction({
    name: 'restartConnection',
    doc: "End the pane's program, and start it again.",
    title: 'Restart the program',
    async run(context) {
      const { pane } = context
      const terminalPane = context.terminalAt()
      // `job` is the foreground program's name. A shell that is only waiting at its prompt has none.
      const { job } = terminalPane
      // A key asks before it interrupts a running program. A command line is never asked.
      if (job && context.caller.viewer) {
        const isConfirmed = await context.user.confirm(`Restart this pane? It is running ${job}.`)
        if (!isConfirmed) return
        requireOpenPane(pane)
      }
      terminalPane.restart()
    },
  }),

  defineAction({
    name: 'setColorScheme',
    doc: 'Give the pane another colour scheme.',
    args: { colorScheme: { type: text, required: true, doc: "The scheme's name." } },
    title: ({ colorScheme }) => `Set colour scheme to ${colorScheme}`,
    run(context, { colorScheme }) {
      checkScheme(context.settings, colorScheme)
      const terminalPane = context.terminalAt()
      terminalPane.colorScheme = colorScheme
      // A program that has asked to be told of a change between dark and light is told now.
      terminalPane.terminal.colorsChanged()
      context.session.notifyChanged()
    },
  }),
]
