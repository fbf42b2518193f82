/** The actions on floating panes, which lie over a tab's other panes. A "frame" here is such a pane with its border. */
import { constants } from 'node:os'
import { Failure } from '../base/errors.ts'
import { SIGNAL_EXIT_CODE_BASE } from '../base/exit-codes.ts'
import { MAX_LENGTH_CELLS, type Length } from '../layout/length.ts'
import { borderCellsOf, DEFAULT_FLOATING, moveEdges, moveFrame, type Floating } from '../layout/floating.ts'
import { axisOf, isForward, type Direction } from '../layout/tree.ts'
import { boolean, integer, oneOf, type ValuesOf } from '../settings/value-types.ts'
import type { Point, Size } from '../text/geometry.ts'
import type { Pane } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'
import { defineAction, type JsonArgs } from './define.ts'
import { perDirection, SIDES } from './directions.ts'
import { length, splitPair } from './lengths.ts'
import { checkNewPane, openPane } from './new-pane.ts'
import { newPaneArgs, newPaneArgsFromFlags, newPaneFlags, PLAIN_TERMINAL, titleWithDetails } from './new-pane-args.ts'
import { loadNotebook } from './notebook-loading.ts'
import { paneArg, paneFlag } from './targets.ts'
import { waitUntil } from './waiting.ts'

/** Unless the user says how far, this many steps take a floating pane, or its edge, right across the tab. */
const STEPS_PER_TAB = 20

const HUNG_UP_EXIT_CODE = SIGNAL_EXIT_CODE_BASE + constants.signals.SIGHUP

const frameArgs = {
  width: {
    type: length,
    default: DEFAULT_FLOATING.width,
    doc: 'The width with the border, in cells or as a percentage of the tab.',
  },
  height: {
    type: length,
    default: DEFAULT_FLOATING.height,
    doc: 'The height with the border, in cells or as a percentage of the tab.',
  },
  left: { type: length, doc: "The distance from the tab's left edge. By default the pane is centred." },
  top: { type: length, doc: "The distance from the tab's top edge. By default the pane is centred." },
  borderless: { type: boolean, doc: 'Draw no border and no title.' },
} as const

const frameFlags = {
  size: { value: 'W,H', doc: 'The size with the border, in cells or percent. By default 80%,60%.' },
  position: { value: 'X,Y', doc: 'The top left corner, in cells or percent. By default centred.' },
  borderless: { doc: frameArgs.borderless.doc },
} as const

function frameArgsFromFlags(flags: { size?: string; position?: string; borderless?: true }): JsonArgs {
  const [width, height] = splitPair('--size', flags.size)
  const [left, top] = splitPair('--position', flags.position)
  return { width, height, left, top, borderless: flags.borderless }
}

/** Picks the frame's size and position out of an action's arguments, which may hold others too. */
function floatingFrom({ width, height, left, top, borderless }: ValuesOf<typeof frameArgs>): Floating {
  return { width, height, left, top, borderless }
}

/** Returns a move of `cells` in a direction, or of one step if the user has not said how far. */
function offsetToward(direction: Direction, cells: number | undefined, area: Size): Point {
  const axis = axisOf(direction)
  const distance = cells ?? Math.max(1, Math.round(area[axis] / STEPS_PER_TAB))
  const signedDistance = isForward(direction) ? distance : -distance
  return axis === 'cols' ? { x: signedDistance, y: 0 } : { x: 0, y: signedDistance }
}

/** Moves a floating pane's right or lower edge, so that right and down make it larger. */
export function resizeFloatingPane(pane: Pane, floating: Floating, direction: Direction, cells?: number): void {
  const { area } = pane.session
  const offset = offsetToward(direction, cells, area)
  pane.tab.floatPane(pane, moveEdges(floating, area, ['right', 'bottom'], offset))
}

/** Gives the inside of a floating pane a size in cells. A percentage is the frame's share of the tab. */
export function sizeFloatingPane(pane: Pane, floating: Floating, size: { width?: Length; height?: Length }): void {
  const withBorder = (length?: Length): Length | undefined =>
    typeof length === 'number' ? Math.min(length + 2 * borderCellsOf(floating), MAX_LENGTH_CELLS) : length
  const width = withBorder(size.width) ?? floating.width
  const height = withBorder(size.height) ?? floating.height
  pane.tab.floatPane(pane, { ...floating, width, height, zoomed: false })
}

/**
 * Returns the exit code of a popup that is closing. If its program is still running, it is about to get SIGHUP, so the
 * code is the one for that signal.
 */
function exitCodeOf({ content: { terminal } }: Pane): number {
  if (terminal?.exit?.isUnknown) throw new Failure("the popup's program has ended, but its exit code is not known")
  return terminal ? (terminal.exit?.code ?? HUNG_UP_EXIT_CODE) : 0
}

/** Resolves to the exit code of the pane's program, when the pane closes. */
function waitForClose(context: ActionContext, pane: Pane): Promise<number> {
  const waitForExit = { action: 'wait', pane: `%${pane.id}`, exit: true }
  // If the daemon is restarted meanwhile, the new one goes on waiting by running this command.
  if (pane.content.terminal) context.continueAfterRestart({ command: waitForExit })
  // The wait has no time limit, hence the `undefined`.
  return waitUntil(context, undefined, 'the popup', (done, fail) => {
    const onClose = (closing: Pane): void => {
      try {
        if (closing === pane) done(exitCodeOf(pane))
      } catch (error) {
        fail(error)
      }
    }
    context.workspace.on('paneClose', onClose)
    return () => context.workspace.off('paneClose', onClose)
  })
}

/** Shows the scratch shell over the current tab, wherever it was. If it has the focus, this hides it instead. */
function toggleScratch(context: ActionContext, scratch: Pane, floating: Floating): void {
  const { tab } = context
  if (scratch !== tab.focusedPane) {
    if (scratch.tab !== tab) tab.addFloatingPane(scratch, floating)
    return context.goToPane(scratch)
  }
  if (tab.panesByLastFocus.length === 1)
    throw new Failure("the scratch shell is this tab's only pane, so it cannot hide")
  tab.floatPane(scratch, { ...floating, hidden: true })
  context.currentPane = tab.focusedPane
}

export const floatingActions = [
  defineAction({
    name: 'popup',
    doc: 'Open a floating pane over the tab. It closes when its program ends.',
    args: {
      ...newPaneArgs,
      ...frameArgs,
      wait: { type: boolean, doc: "Wait until the pane closes. Then exit with its program's exit code." },
    },
    title: (args) => titleWithDetails('Popup', args),
    cli: {
      names: ['popup'],
      doc: "Open a floating pane, wait, and exit with its program's code.",
      trailing: true,
      operands: '[PROGRAM...]',
      flags: { ...frameFlags, noWait: { doc: 'Return at once.' }, ...newPaneFlags },
      toArgs: (flags, programWords, warn) => ({
        ...newPaneArgsFromFlags(flags, programWords, warn),
        ...frameArgsFromFlags(flags),
        wait: !flags.noWait,
      }),
      examples: ['popup -d /var/log --size 80%,60% less syslog'],
    },
    producesOutput: ({ printId, wait }) => printId === true || wait === true,
    check: (context, args) => checkNewPane(context, args),
    load: (context, args) => loadNotebook(context, args),
    async run(context, { width, height, left, top, borderless, wait, ...contentArgs }) {
      // `popup` keeps the pane out of the lists and numbering of `wtx tmux`, since tmux does not count popups as panes.
      const floating = { width, height, left, top, borderless, popup: true }
      const paneBefore = context.currentPane
      let closing: Promise<number> | undefined
      await openPane(context, { ...contentArgs, closeOnExit: contentArgs.closeOnExit ?? 'always' }, (createContent) => {
        const pane = context.tab.addFloatingPane(createContent, floating, contentArgs)
        if (wait) closing = waitForClose(context, pane)
        return pane
      })
      if (!closing) return
      // The commands that follow act where they would have without the popup.
      context.currentPane = paneBefore
      context.exitCode = await closing
    },
  }),

  defineAction({
    name: 'toggleScratchShell',
    doc: "Show the session's scratch shell in a floating pane, or hide it. It keeps running while hidden.",
    args: frameArgs,
    title: 'Scratch shell',
    async run(context, args) {
      const scratch = context.session.panes.find(({ floating }) => floating?.scratch)
      if (scratch) return toggleScratch(context, scratch, scratch.floating!)
      const floating = { ...floatingFrom(args), scratch: true }
      const shell = { ...PLAIN_TERMINAL, closeOnExit: 'always' } as const
      await openPane(context, shell, (createContent) => context.tab.addFloatingPane(createContent, floating))
    },
  }),

  defineAction({
    name: 'togglePaneFloating',
    doc: 'Let a pane float over the others, or put a floating pane back among them.',
    args: { pane: paneArg, ...frameArgs },
    title: 'Float pane, or put it back',
    cli: {
      names: ['float-pane'],
      flags: { pane: paneFlag, ...frameFlags },
      toArgs: (flags) => ({ pane: flags.pane, ...frameArgsFromFlags(flags) }),
      examples: ['float-pane -t 1 --size 60,20'],
    },
    run(context, args) {
      const pane = context.paneAt(args.pane)
      if (pane.floating) pane.tab.tilePane(pane)
      else pane.tab.floatPane(pane, floatingFrom(args))
      pane.tab.focus(pane)
    },
  }),

  defineAction({
    name: 'moveFloatingPane',
    doc: 'Move a floating pane over its tab.',
    args: {
      direction: { type: oneOf(SIDES), required: true, doc: 'Which way the pane moves.' },
      cells: { type: integer({ min: 1 }), doc: 'How many cells it moves. By default a twentieth of the tab.' },
      pane: paneArg,
    },
    builtIns: perDirection('MoveFloatingPane', SIDES),
    repeats: true,
    title: ({ direction }) => `Move floating pane ${direction}`,
    run(context, { direction, cells, pane: target }) {
      const pane = context.paneAt(target)
      if (!pane.floating) throw new Failure(`pane %${pane.id} does not float`)
      const { area } = pane.session
      pane.tab.floatPane(pane, moveFrame(pane.floating, area, offsetToward(direction, cells, area)))
    },
  }),
]
