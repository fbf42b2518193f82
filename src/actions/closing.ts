/** What the actions that close things share. */
import { plural } from '../text/table.ts'
import { describePane, describeTab, revivePane, reviveTab } from '../workspace/records.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import type { Tab } from '../workspace/tab.ts'
import type { ActionContext } from './context.ts'

const KEPT_CLOSED = 20

function whatIsLost(panes: readonly Pane[]): string {
  const jobs = [...new Set(panes.flatMap(({ content }) => content.job ?? []))]
  if (jobs.length > 0) return ` It is running ${jobs.slice(0, 5).join(', ')}.`
  return panes.length > 1 ? ` It has ${plural(panes.length, 'pane')}.` : ''
}

/** From a key or the mouse it may ask first. A command line closes. `close` runs at once if nothing is asked. */
export async function confirmClosing(
  context: ActionContext,
  what: string,
  panes: readonly Pane[],
  close: () => void,
): Promise<void> {
  const policy = context.settings.globals['warning.confirmOnClose']
  if (!context.caller.viewer || policy === 'never' || panes.length === 0) return close()
  const reason = whatIsLost(panes)
  if ((policy === 'automatic' && !reason) || (await context.user.confirm(`Close ${what}?${reason}`))) close()
}

function remember({ reopeners }: Session, reopen: Session['reopeners'][number]): void {
  if (reopeners.push(reopen) > KEPT_CLOSED) reopeners.shift()
}

export function closeTab(tab: Tab): void {
  const { session } = tab
  if (tab.index < 0) return
  const record = describeTab(tab)
  remember(
    session,
    async (origin) => (await reviveTab(session.workspace, session.settings, record, origin))(session).focused,
  )
  tab.close()
}

export function closePane(pane: Pane): void {
  const { session, tab } = pane
  if (pane.closed) return
  if (tab.recent.length === 1) return closeTab(tab)
  const record = describePane(pane)
  remember(session, async (origin) => {
    const create = await revivePane(session.workspace, session.settings, record, origin)
    const { focused: target } = session.activeTab!
    return target.tab.add(create, {
      target,
      direction: target.roomiestSide,
      share: 0.5,
    })
  })
  pane.close()
}
