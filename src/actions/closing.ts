/** Closes panes and tabs for the actions: it asks first where the settings say so, and remembers how to reopen them. */
import { Failure } from '../base/errors.ts'
import { plural } from '../text/table.ts'
import type { Pane, Tab } from '../workspace/model.ts'
import { rememberClosed } from '../workspace/saved/closed.ts'
import { describePane, describeTab } from '../workspace/saved/describe-and-revive.ts'
import type { ActionContext } from './context.ts'

/** How many running programs the question names. */
const MAX_JOBS_NAMED = 5

/**
 * Calls `close`, after asking "Close {subject}?" if the `warning.confirmOnClose` setting calls for that. A command line
 * is never asked. When there is no question, `close` has been called by the time this returns.
 */
export async function confirmClosing(
  context: ActionContext,
  subject: string,
  panes: readonly Pane[],
  close: () => void,
): Promise<void> {
  const policy = context.settings.globals['warning.confirmOnClose']
  const isCommandLine = !context.caller.viewer
  if (isCommandLine || policy === 'never' || panes.length === 0) return close()

  const loss = describeWhatWouldClose(panes)
  // `automatic` asks only if a running program, or more than one pane, would be lost.
  if (policy === 'automatic' && !loss) return close()

  const question = loss ? `Close ${subject}? ${loss}` : `Close ${subject}?`
  if (!(await context.user.confirm(question))) return
  if (panes.every(({ closed }) => closed)) throw new Failure(`${subject} has closed already`)
  close()
}

/**
 * Returns a sentence about the running programs, or else the number of panes, that would be closed. Returns nothing for
 * a single idle pane.
 */
function describeWhatWouldClose(panes: readonly Pane[]): string | undefined {
  const programs = [...new Set(panes.flatMap((pane) => pane.content.job ?? []))]
  if (programs.length > 0) return `It is running ${programs.slice(0, MAX_JOBS_NAMED).join(', ')}.`
  if (panes.length > 1) return `It has ${plural(panes.length, 'pane')}.`
  return undefined
}

/** Closes a tab so that `restoreLastClosed` can reopen it. */
export function closeTab(tab: Tab): void {
  if (tab.closed) return
  rememberClosed(tab.session, { tab: describeTab(tab) })
  tab.close()
}

/** Closes a pane so that `restoreLastClosed` can reopen it, beside whichever pane has the focus by then. */
export function closePane(pane: Pane): void {
  if (pane.closed) return
  const { session, tab } = pane
  // A tab's last pane takes the tab with it, so it is the tab that is remembered.
  if (tab.panesByLastFocus.length === 1) return closeTab(tab)

  rememberClosed(session, { pane: describePane(pane) })
  pane.close()
}
