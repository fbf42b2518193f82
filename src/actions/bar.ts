/** The actions that use what the tab bar shows: the tabs' numbers, the alerts on panes, and tmux's formats. */
import { Failure } from '../base/errors.ts'
import { expandToLine } from '../format/expand.ts'
import { parseFormat } from '../format/parse.ts'
import { format } from '../settings/setting-types.ts'
import { integer, oneOf, text } from '../settings/value-types.ts'
import { textOf } from '../text/style.ts'
import { formatScope } from '../workspace/formats/variables.ts'
import type { Pane } from '../workspace/model.ts'
import { giveTabNumber, tabNumber } from '../workspace/numbering.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { showOverlay } from './on-screen.ts'

const numberArg = {
  type: integer({ min: 0 }),
  doc: 'The number that the tab bar shows, which `firstIndex` sets. Without it, wtx asks.',
} as const

/** Asks for a tab's number, and runs the action again with it. */
function askForNumber(context: ActionContext, title: string, action: string): void {
  showOverlay(context, async (viewer) => {
    const answer = (await viewer.ask({ title }))?.trim()
    if (!answer) return undefined
    if (!/^\d+$/.test(answer)) throw new Failure(`"${answer}" is not a tab's number`)
    return { action, number: Number(answer) }
  })
}

/**
 * Lists all panes in the order in which `goToAttention` tries them. This session's come first, starting after the
 * current pane and wrapping around. Those of the other sessions follow.
 */
function panesInSearchOrder({ pane, session, workspace }: ActionContext, direction: 'next' | 'previous'): Pane[] {
  const ownPanes = direction === 'next' ? session.panes : session.panes.toReversed()
  const start = ownPanes.indexOf(pane) + 1
  const otherPanes = workspace.sessions.flatMap((other) => (other === session ? [] : other.panes))
  return [...ownPanes.slice(start), ...ownPanes.slice(0, start), ...otherPanes]
}

export const barActions = [
  defineAction({
    name: 'selectTab',
    doc: 'Go to the tab that has this number in the tab bar. If there is no such tab, wtx says so.',
    args: { number: numberArg },
    title: ({ number }) => (number === undefined ? 'Go to a tab by number…' : `Go to tab ${number}`),
    run(context, { number }) {
      if (number === undefined) return askForNumber(context, 'Go to tab', 'selectTab')
      const { session } = context
      context.guardNumber?.(session, { counting: 'number', number })
      const tab = session.tabs.find((candidate) => tabNumber(candidate) === number)
      // For a key, a missing tab is only worth a notice. A command line has no viewer, and must fail.
      if (tab) context.goToPane(tab.focusedPane)
      else if (context.caller.viewer) context.user.notify(`There is no tab ${number}`)
      else throw new Failure(`there is no tab numbered ${number} in session "${session.name}"`)
    },
  }),

  defineAction({
    name: 'renumberTab',
    doc: 'Move the tab to this number in the tab bar. If another tab has that number, it moves aside.',
    args: { number: numberArg },
    title: ({ number }) => (number === undefined ? 'Move tab to a number…' : `Move tab to ${number}`),
    run(context, { number }) {
      if (number === undefined) return askForNumber(context, 'Move tab to', 'renumberTab')
      giveTabNumber(context.tab, number)
    },
  }),

  defineAction({
    name: 'goToAttention',
    doc: 'Go to a pane that is marked for a bell, a notification, or the end of a long command or a run.',
    args: {
      direction: {
        type: oneOf(['next', 'previous']),
        default: 'next',
        doc: 'Which way to look along the tab bar. Other sessions come after this one.',
      },
    },
    title: ({ direction }) => `Go to the ${direction} alert`,
    run(context, { direction }) {
      const pane = panesInSearchOrder(context, direction).find(({ attention }) => attention)
      if (!pane) return context.user.notify('No pane wants attention')
      context.goToPane(pane)
      const { viewer } = context.caller
      if (viewer && viewer.activeSession !== pane.session) viewer.switchTo(pane.session)
    },
  }),

  defineAction({
    name: 'showMessage',
    doc: 'Show a brief message.',
    args: {
      text: {
        type: format,
        required: true,
        doc: "The message, in the tab bar's format language. A `#(…)` in it does not run.",
      },
      title: { type: text, doc: "The command's title in key help." },
    },
    title: (args) => args.title ?? `Show "${args.text}"`,
    run({ pane, user }, args) {
      user.notify(textOf(expandToLine(parseFormat(args.text), formatScope(pane), {}, { now: new Date() })))
    },
  }),
]
