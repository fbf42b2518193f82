/** The actions that change tabs that are already open. */
import { UsageError } from '../base/errors.ts'
import { color, integer, oneOf, text } from '../settings/value-types.ts'
import { hexOf } from '../text/style.ts'
import type { Tab } from '../workspace/tab.ts'
import { closeTab, confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { tabAt } from './targets.ts'

const indexArg = { type: integer({ min: 0 }), doc: 'The tab, from 0. By default the current one.' } as const
const tabFlag = { short: 't', aliases: ['target', 'tab'], value: 'N', numeric: true, doc: indexArg.doc } as const

const chosen = (context: ActionContext, index: number | undefined): Tab =>
  index === undefined ? context.tab : tabAt(context.session, index)

function closeTabs(context: ActionContext, what: string, tabs: readonly Tab[]): Promise<void> {
  return confirmClosing(
    context,
    what,
    tabs.flatMap(({ recent }) => recent),
    () => tabs.forEach(closeTab),
  )
}

export const tabActions = [
  defineAction({
    name: 'closeTab',
    doc: 'Close a tab, and end its programs.',
    args: { index: indexArg },
    title: ({ index }) => (index === undefined ? 'Close tab' : `Close tab ${index}`),
    cli: { names: ['close-tab'], flags: { index: tabFlag }, examples: ['close-tab -t 2'] },
    run: (context, { index }) => closeTabs(context, 'this tab', [chosen(context, index)]),
  }),

  defineAction({
    name: 'closeOtherTabs',
    doc: 'Close every tab but one.',
    args: { index: indexArg },
    title: 'Close the other tabs',
    run: (context, { index }) =>
      closeTabs(
        context,
        'the rest of this session',
        context.session.tabs.filter((tab) => tab !== chosen(context, index)),
      ),
  }),

  defineAction({
    name: 'closeTabsAfter',
    doc: 'Close the tabs to the right of one.',
    args: { index: indexArg },
    title: 'Close the tabs to the right',
    run: (context, { index }) =>
      closeTabs(context, 'all that is to the right', context.session.tabs.slice(chosen(context, index).index + 1)),
  }),

  defineAction({
    name: 'renameTab',
    doc: 'Name a tab.',
    args: { title: { type: text, doc: "Without one, the tab goes back to its pane's title." }, index: indexArg },
    title: ({ title }) => (title ? `Rename tab to "${title}"` : "Reset the tab's name"),
    cli: {
      names: ['rename-tab'],
      operands: 'NAME',
      flags: { index: tabFlag },
      toArgs: ({ index }, [title]) => ({ title, index }),
      examples: ['rename-tab logs'],
    },
    run(context, { title, index }) {
      chosen(context, index).name = title?.slice(0, 256) || undefined
      context.session.changed()
    },
  }),

  defineAction({
    name: 'setTabColor',
    doc: 'Colour a tab.',
    args: { color: { type: color, doc: "Without one, the tab goes back to its profile's." } },
    title: (args) => (args.color === undefined ? "Reset the tab's colour" : `Set tab colour to ${hexOf(args.color)}`),
    run({ tab }, args) {
      tab.ownColor = args.color
      tab.session.changed()
    },
  }),

  defineAction({
    name: 'moveTab',
    doc: 'Move a tab along the bar, or to another session.',
    args: {
      direction: { type: oneOf(['forward', 'backward']), doc: 'Along the bar.' },
      window: { type: text, doc: 'The session, as `-w` names it.' },
    },
    builtIns: {
      MoveTabForward: { direction: 'forward' },
      MoveTabBackward: { direction: 'backward' },
      MoveTabToNewWindow: { window: 'new' },
    },
    repeats: true,
    title: ({ direction, window }) =>
      `Move tab ${window === 'new' ? 'to a new session' : window ? `to session ${window}` : direction}`,
    validate({ direction, window }) {
      if (!direction && !window) throw new UsageError('moveTab needs "direction" or "window"')
    },
    run(context, { direction, window }) {
      const { tab } = context
      if (!window) return tab.session.moveTab(tab, tab.index + (direction === 'forward' ? 1 : -1))
      context.withSession(window, (session) => {
        if (session !== tab.session) session.adoptTab(tab)
        context.reach(tab.focused)
      })
    },
  }),
]
