/** The actions that move the focus to another tab or pane. */
import { UsageError } from '../base/errors.ts'
import { tabSwitcherMode } from '../settings/definitions.ts'
import { boolean, integer } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import { defineAction, DO_NOTHING, numbered, type Action, type JsonArgs } from './define.ts'
import {
  describeDirection,
  directionArg,
  directionFlag,
  DIRECTIONS,
  neighbourWithWrap,
  paneToward,
  perDirection,
  SIDES,
} from './directions.ts'
import { paneArg, paneFlag, tabAt, tabTargetOf, tabTargetType } from './targets.ts'

/** The index that Windows Terminal's "last tab" command uses: the largest unsigned 32-bit number. */
const LAST_TAB_INDEX = 2 ** 32 - 1

function showTab(context: ActionContext, index: number | string): void {
  context.goToPane(tabAt(context.session, index, context.guardNumber).focusedPane)
}

/** Defines the action that goes one tab to the right or to the left. It wraps around at the ends of the tab bar. */
function adjacentTabAction(name: string, direction: 'next' | 'previous'): Action {
  const step = direction === 'next' ? 1 : -1
  return defineAction({
    name,
    doc: `Go to the ${direction} tab, or open the tab switcher at it if \`tabSwitcherMode\` says so.`,
    args: { tabSwitcherMode: { type: tabSwitcherMode, doc: 'Overrides the setting of the same name.' } },
    title: direction === 'next' ? 'Next tab' : 'Previous tab',
    run(context, args) {
      const switcherMode = args.tabSwitcherMode ?? context.settings.globals.tabSwitcherMode ?? 'disabled'
      if (switcherMode !== 'disabled' && context.caller.viewer) {
        // `anchor` lists the modifier keys whose release confirms the choice, as Alt's does in a desktop's Alt+Tab.
        return context.run({ action: 'tabSwitcher', order: switcherMode, step, anchor: ['ctrl', 'alt', 'win'] })
      }
      const { tabs } = context.session
      const adjacentTab = tabs.at((context.tab.index + step) % tabs.length)!
      context.goToPane(adjacentTab.focusedPane)
    },
  })
}

/** Turns the flags and the operand of `focus-tab` into a command. */
function focusTabArgs(
  { target, next, previous }: { target?: string; next?: true; previous?: true },
  [operand]: string[],
): JsonArgs {
  const given = [target, next, previous, operand].filter((value) => value !== undefined)
  if (given.length > 1) throw new UsageError('only one of -t, -n and -p can be given')

  if (next) return { action: 'nextTab', tabSwitcherMode: 'disabled' }
  if (previous) return { action: 'prevTab', tabSwitcherMode: 'disabled' }
  const index = tabTargetOf(target ?? operand)
  return index === undefined ? DO_NOTHING : { index }
}

export const focusActions = [
  defineAction({
    name: 'switchToTab',
    doc: 'Go to a tab.',
    args: {
      index: {
        type: tabTargetType,
        default: 0,
        doc: "The tab's index, counted from 0, or its name. An index that is too large means the last tab.",
      },
    },
    // `numbered` makes `switchToTab0` to `switchToTab8`. `aliases` are other names for the action, and `builtIns` are
    // its ready-made commands, which the palette lists.
    aliases: numbered('switchToTab'),
    builtIns: { ...numbered('SwitchToTab'), SwitchToLastTab: { index: LAST_TAB_INDEX } },
    title: ({ index }) => (index === LAST_TAB_INDEX ? 'Go to the rightmost tab' : `Go to tab ${index}`),
    cli: {
      names: ['focus-tab', 'ft'],
      operands: '[TAB]',
      flags: {
        target: {
          short: 't',
          value: 'TAB',
          doc: "The tab's index, from 0, or its name. Too large an index means the last tab.",
        },
        next: { short: 'n', doc: 'The next tab.' },
        previous: { short: 'p', doc: 'The previous tab.' },
      },
      toArgs: focusTabArgs,
      examples: ['focus-tab -t 0', 'focus-tab --next'],
    },
    run: (context, { index }) =>
      showTab(context, typeof index === 'string' ? index : Math.min(index, context.session.tabs.length - 1)),
  }),

  adjacentTabAction('nextTab', 'next'),
  adjacentTabAction('prevTab', 'previous'),

  defineAction({
    name: 'lastTab',
    doc: 'Go to the tab that was shown before this one.',
    title: 'Last used tab',
    run(context) {
      const [, shownBefore] = context.session.recentTabs
      showTab(context, (shownBefore ?? context.tab).index)
    },
  }),

  defineAction({
    name: 'focusPane',
    doc: 'Go to a pane.',
    args: {
      id: { type: integer({ min: 0 }), default: 0, doc: "The pane's index in the current tab." },
      pane: { ...paneArg, doc: 'Any pane, as N, TAB.N or %ID. It overrides `id`.' },
      keepTab: { type: boolean, doc: "Give the pane its tab's focus, but do not show that tab." },
    },
    // The empty object keeps this action out of the palette.
    builtIns: {},
    title: ({ id, pane }) => `Go to pane ${pane?.written ?? id}`,
    cli: {
      names: ['focus-pane', 'fp'],
      operands: '[PANE]',
      flags: { pane: paneFlag },
      toArgs(flags, [operand]) {
        const pane = operand ?? flags.pane
        return pane === undefined ? DO_NOTHING : { pane }
      },
      examples: ['focus-pane -t 1', 'focus-pane -t %7'],
    },
    run(context, { id, pane, keepTab }) {
      // Windows Terminal calls the argument `id`, but it is an index, and not the `%ID` of wtx.
      const target = pane ?? { written: String(id), index: id }
      const chosen = context.paneAt(target)
      if (!keepTab) return context.goToPane(chosen)
      chosen.tab.focus(chosen)
      context.setCurrentPane(chosen)
    },
  }),

  defineAction({
    name: 'moveFocus',
    doc: 'Go to a neighbouring pane.',
    args: { direction: directionArg, wrap: { type: boolean, doc: "At the tab's edge, go on from the opposite edge." } },
    aliases: perDirection('moveFocus', SIDES),
    builtIns: perDirection('MoveFocus', DIRECTIONS),
    title: ({ direction }) => `Move focus ${describeDirection(direction, 'to')}`,
    cli: {
      names: ['move-focus', 'mf'],
      operands: '[DIRECTION]',
      completes: DIRECTIONS,
      flags: { direction: directionFlag },
      toArgs(flags, [operand]) {
        const direction = operand ?? flags.direction
        return direction === undefined ? DO_NOTHING : { direction }
      },
      examples: ['move-focus left', 'move-focus -d previous'],
    },
    // In a tab with one pane, the key goes to the pane's program instead.
    applies: ({ pane }) => pane.tab.panesByLastFocus.length > 1,
    run: (context, { direction, wrap }) => {
      const { pane } = context
      // Only left, right, up and down can wrap. The other directions, such as `previous`, have no edge.
      const side = wrap ? SIDES.find((each) => each === direction) : undefined
      context.goToPane((side ? neighbourWithWrap(pane, side) : paneToward(pane, direction)) ?? pane)
    },
  }),
]
