/** The actions that change tabs that are already open. */
import { UsageError } from '../base/errors.ts'
import { color, integer, oneOf, text } from '../settings/value-types.ts'
import { hexOf } from '../text/style.ts'
import type { Tab } from '../workspace/model.ts'
import { giveTabNumber } from '../workspace/numbering.ts'
import { closeTab, confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { tabAt, tabTargetOf, tabTargetType } from './targets.ts'

/** A longer name is cut to this many characters. */
const MAX_TAB_NAME_LENGTH = 256

const MAX_TAB_NUMBER = 999_999

const indexArg = { type: tabTargetType, doc: 'The tab, from 0 or by its name. By default the current one.' } as const
const tabFlag = { short: 't', aliases: ['target', 'tab'], value: 'TAB', doc: indexArg.doc } as const

/** Returns the tab with the index or name that an action was given or, without one, the current tab. */
function chosenTab(context: ActionContext, index: number | string | undefined): Tab {
  return index === undefined ? context.tab : tabAt(context.session, index, context.guardNumber)
}

/** Closes tabs, perhaps after asking "Close {subject}?". */
function closeTabs(context: ActionContext, subject: string, tabs: readonly Tab[]): Promise<void> {
  // `panesByLastFocus` holds all of a tab's panes, in the order of their last focus.
  const panes = tabs.flatMap((tab) => tab.panesByLastFocus)
  return confirmClosing(context, subject, panes, () => tabs.forEach(closeTab))
}

/** Swaps two tabs of a session: their positions in the bar, and any numbers that tmux's commands gave them. */
function swapTabs(one: Tab, other: Tab): void {
  const { session } = one
  const [oneBefore, otherBefore] = [one, other].map(({ index, fixedNumber }) => ({ index, fixedNumber }))
  session.moveTab(one, otherBefore!.index)
  session.moveTab(other, oneBefore!.index)
  one.fixedNumber = otherBefore!.fixedNumber
  other.fixedNumber = oneBefore!.fixedNumber
  session.notifyChanged()
}

export const tabActions = [
  defineAction({
    name: 'closeTab',
    doc: 'Close a tab, and end its programs.',
    args: { index: indexArg },
    title: ({ index }) => (index === undefined ? 'Close tab' : `Close tab ${index}`),
    cli: {
      names: ['close-tab'],
      flags: { index: tabFlag },
      toArgs: ({ index }) => ({ index: tabTargetOf(index) }),
      examples: ['close-tab -t 2'],
    },
    run: (context, { index }) => closeTabs(context, 'this tab', [chosenTab(context, index)]),
  }),

  defineAction({
    name: 'closeOtherTabs',
    doc: 'Close every tab but one.',
    args: { index: indexArg },
    title: 'Close the other tabs',
    run(context, { index }) {
      const keptTab = chosenTab(context, index)
      const otherTabs = context.session.tabs.filter((tab) => tab !== keptTab)
      return closeTabs(context, 'the rest of this session', otherTabs)
    },
  }),

  defineAction({
    name: 'closeTabsAfter',
    doc: 'Close every tab to the right of the given one.',
    args: { index: indexArg },
    title: 'Close the tabs to the right',
    run(context, { index }) {
      const tabsToTheRight = context.session.tabs.slice(chosenTab(context, index).index + 1)
      return closeTabs(context, 'all that is to the right', tabsToTheRight)
    },
  }),

  defineAction({
    name: 'renameTab',
    doc: 'Name a tab.',
    args: {
      title: { type: text, doc: 'The name. Without one, wtx names the tab automatically again.' },
      index: indexArg,
    },
    title: ({ title }) => (title ? `Rename tab to "${title}"` : "Reset the tab's name"),
    cli: {
      names: ['rename-tab'],
      operands: 'NAME',
      flags: { index: tabFlag },
      toArgs: ({ index }, [title]) => ({ title, index: tabTargetOf(index) }),
      examples: ['rename-tab logs'],
    },
    run(context, { title, index }) {
      chosenTab(context, index).name = title?.slice(0, MAX_TAB_NAME_LENGTH) || undefined
      context.session.notifyChanged()
    },
  }),

  defineAction({
    name: 'setTabColor',
    doc: 'Colour a tab.',
    args: { color: { type: color, doc: "The colour. Without one, the tab takes its profile's colour again." } },
    title: (args) => (args.color === undefined ? "Reset the tab's colour" : `Set tab colour to ${hexOf(args.color)}`),
    run({ tab }, args) {
      tab.userColor = args.color
      tab.session.notifyChanged()
    },
  }),

  defineAction({
    name: 'moveTab',
    doc: 'Move a tab along the bar, or to another session.',
    args: {
      direction: { type: oneOf(['forward', 'backward']), doc: 'Which way to move along the tab bar.' },
      number: {
        type: integer({ min: 0, max: MAX_TAB_NUMBER }),
        doc: 'The number that the tab is to have in the bar. It may be higher than the next free number.',
      },
      swapWith: { type: tabTargetType, doc: 'The tab, from 0 or by its name, with which it changes places.' },
      window: { type: text, doc: 'The session to move to, as `-w` would name it.' },
    },
    builtIns: {
      MoveTabForward: { direction: 'forward' },
      MoveTabBackward: { direction: 'backward' },
      MoveTabToNewWindow: { window: 'new' },
    },
    repeats: true,
    title({ direction, window, number, swapWith }) {
      if (number !== undefined) return `Move tab to number ${number}`
      if (swapWith !== undefined) return `Swap tab with tab ${swapWith}`
      if (window === 'new') return 'Move tab to a new session'
      return window ? `Move tab to session ${window}` : `Move tab ${direction}`
    },
    validate({ direction, window, number, swapWith }) {
      if (!direction && !window && (number ?? swapWith) === undefined)
        throw new UsageError('moveTab needs "direction", "number", "swapWith" or "window"')
    },
    run(context, { direction, window, number, swapWith }) {
      const { tab } = context
      if (number !== undefined) return giveTabNumber(tab, number)
      if (swapWith !== undefined) return swapTabs(tab, tabAt(tab.session, swapWith, context.guardNumber))
      if (!window) {
        const step = direction === 'forward' ? 1 : -1
        return tab.session.moveTab(tab, tab.index + step)
      }
      // Windows Terminal calls a session a window.
      context.withSession(window, (session) => {
        if (session !== tab.session) session.adoptTab(tab)
        context.goToPane(tab.focusedPane)
      })
    },
  }),
]
