/** The actions that move the focus. */
import { Failure, UsageError } from '../base/errors.ts'
import { tabSwitcherMode } from '../settings/definitions.ts'
import { integer, oneOf } from '../settings/value-types.ts'
import type { Pane } from '../workspace/pane.ts'
import type { ActionContext } from './context.ts'
import { capitalised, defineAction, NOTHING, series } from './define.ts'
import { paneArg, paneFlag, tabAt } from './targets.ts'

export const SIDES = ['left', 'right', 'up', 'down'] as const
const DIRECTIONS = [...SIDES, 'previous', 'nextInOrder', 'previousInOrder', 'first'] as const

export const directionArg = {
  type: oneOf([...DIRECTIONS, 'parent', 'child']),
  required: true,
  idle: ['parent', 'child'],
  doc: '`previous` is the pane last used. `parent` and `child` have no effect here.',
} as const
export const directionFlag = {
  short: 'd',
  value: 'DIRECTION',
  completes: DIRECTIONS,
  doc: DIRECTIONS.join(', '),
} as const
export const directionBuiltIns = (name: string): Record<string, { direction: string }> =>
  Object.fromEntries(DIRECTIONS.map((direction) => [name + capitalised(direction), { direction }]))

const WORDS: Readonly<Record<string, string>> = {
  previous: 'to last used',
  nextInOrder: 'to next',
  previousInOrder: 'to previous',
  first: 'to first',
}
export const inWords = (direction: string): string => WORDS[direction] ?? direction

export function paneToward(from: Pane, direction: ReturnType<typeof directionArg.type.parse>): Pane | undefined {
  const { panes, recent } = from.tab
  switch (direction) {
    case 'previous':
      return recent.find((pane) => pane !== from)
    case 'first':
      return panes[0]
    case 'nextInOrder':
      return panes[(panes.indexOf(from) + 1) % panes.length]
    case 'previousInOrder':
      return panes.at(panes.indexOf(from) - 1)
    case 'parent':
    case 'child':
      throw new Failure(`the direction "${direction}" has no effect here, since only a pane can have the focus`)
    default:
      return from.tab.neighbour(from, direction)
  }
}

function stepTab(name: string, step: 1 | -1): ReturnType<typeof defineAction> {
  return defineAction({
    name,
    doc: `Go to the ${step > 0 ? 'next' : 'previous'} tab, or open the switcher there.`,
    args: { tabSwitcherMode: { type: tabSwitcherMode, doc: 'Over the setting of that name.' } },
    title: step > 0 ? 'Next tab' : 'Previous tab',
    run(context, { tabSwitcherMode: mode = context.settings.globals.tabSwitcherMode ?? 'disabled' }) {
      if (mode !== 'disabled' && context.caller.viewer)
        return context.run({ action: 'tabSwitcher', order: mode, step, anchor: ['ctrl', 'alt', 'win'] })
      const { tabs } = context.session
      context.reach(tabs.at((context.tab.index + step) % tabs.length)!.focused)
    },
  })
}

const LAST_TAB = 4294967295

const showTab = (context: ActionContext, index: number): void => context.reach(tabAt(context.session, index).focused)

export const focusActions = [
  defineAction({
    name: 'switchToTab',
    doc: 'Go to a tab.',
    args: { index: { type: integer({ min: 0 }), default: 0, doc: 'From 0. Too large means the last.' } },
    aliases: series(9, (index) => [`switchToTab${index}`, { index }]),
    builtIns: { ...series(9, (index) => [`SwitchToTab${index}`, { index }]), SwitchToLastTab: { index: LAST_TAB } },
    title: ({ index }) => (index === LAST_TAB ? 'Go to the rightmost tab' : `Go to tab ${index}`),
    cli: {
      names: ['focus-tab', 'ft'],
      operands: '[N]',
      flags: {
        target: { short: 't', value: 'N', numeric: true, doc: 'This tab, from 0. Too large means the last.' },
        next: { short: 'n', doc: 'The next tab.' },
        previous: { short: 'p', doc: 'The previous tab.' },
      },
      toArgs({ target, next, previous }, [operand]) {
        if ([target, next, previous, operand].filter((given) => given !== undefined).length > 1)
          throw new UsageError('only one of -t, -n and -p can be given')
        if (next || previous) return { action: next ? 'nextTab' : 'prevTab', tabSwitcherMode: 'disabled' }
        return (target ?? operand) === undefined
          ? NOTHING
          : { index: target ?? (/^\d+$/.test(operand!) ? Number(operand) : operand) }
      },
      examples: ['focus-tab -t 0', 'focus-tab --next'],
    },
    run: (context, { index }) => showTab(context, Math.min(index, context.session.tabs.length - 1)),
  }),
  stepTab('nextTab', 1),
  stepTab('prevTab', -1),
  defineAction({
    name: 'lastTab',
    doc: 'Go to the tab that was shown before this one.',
    title: 'Last used tab',
    run: (context) => showTab(context, (context.session.recentTabs[1] ?? context.tab).index),
  }),

  defineAction({
    name: 'focusPane',
    doc: 'Go to a pane.',
    args: {
      id: { type: integer({ min: 0 }), default: 0, doc: 'Its index in the tab.' },
      pane: { ...paneArg, doc: 'Or any pane: N, TAB.N or %ID.' },
    },
    builtIns: {},
    title: ({ id, pane }) => `Go to pane ${pane?.written ?? id}`,
    cli: {
      names: ['focus-pane', 'fp'],
      operands: '[PANE]',
      flags: { pane: paneFlag },
      toArgs: (flags, [pane = flags.pane]) => (pane === undefined ? NOTHING : { pane }),
      examples: ['focus-pane -t 1', 'focus-pane -t %7'],
    },
    run: (context, { id, pane }) => context.reach(context.paneAt(pane ?? { written: String(id), index: id })),
  }),

  defineAction({
    name: 'moveFocus',
    doc: 'Go to a neighbouring pane.',
    args: { direction: directionArg },
    aliases: Object.fromEntries(SIDES.map((direction) => [`moveFocus${capitalised(direction)}`, { direction }])),
    builtIns: directionBuiltIns('MoveFocus'),
    title: ({ direction }) => `Move focus ${inWords(direction)}`,
    cli: {
      names: ['move-focus', 'mf'],
      operands: '[DIRECTION]',
      completes: DIRECTIONS,
      flags: { direction: directionFlag },
      toArgs: (flags, [direction = flags.direction]) => (direction === undefined ? NOTHING : { direction }),
      examples: ['move-focus left', 'move-focus -d previous'],
    },
    applies: ({ pane }) => pane.tab.recent.length > 1,
    run: (context, { direction }) => context.reach(paneToward(context.pane, direction) ?? context.pane),
  }),
]
