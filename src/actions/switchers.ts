/**
 * The actions that let the user choose a tab, pane or session on the screen. Programs go on running while a list is
 * open, so each action checks that what was chosen is still there.
 */
import type { Choice } from '../input/dialogs.ts'
import { integer, listOf, oneOf } from '../settings/value-types.ts'
import { BOLD } from '../text/style.ts'
import { plural } from '../text/table.ts'
import { paneNumbersOverlay } from '../ui/overlays/pane-numbers.ts'
import { ATTENTION_MARKS, attentionOfSession, attentionOfTab } from '../workspace/attention.ts'
import type { Attention, Pane, Session, Tab } from '../workspace/model.ts'
import { paneNumber, tabNumber } from '../workspace/numbering.ts'
import { requireOpenPane, requireOpenSession, requireOpenTab } from '../workspace/still-open.ts'
import { tabName } from '../workspace/tab-names.ts'
import { defineAction } from './define.ts'
import { showOverlay } from './on-screen.ts'
import { paneSearch } from './pane-search.ts'

/** The highest tab number that a single key can choose. */
const MAX_DIGIT = 9

/** Adds the symbol that says why something wants attention, such as a bell or a failed command. */
function withAttentionSymbol(name: string, attention: Attention | undefined): string {
  return attention ? `${name} ${ATTENTION_MARKS[attention]}` : name
}

/** A choice's `keys` is only text for the right edge of its row. Here it gives the tab's number. */
function tabChoice(tab: Tab): Choice<Tab> {
  const paneCount = tab.panesByLastFocus.length
  return {
    label: withAttentionSymbol(tabName(tab), attentionOfTab(tab)),
    icon: tab.focusedPane.content.icon,
    keys: `tab ${tabNumber(tab)}`,
    detail: paneCount > 1 ? plural(paneCount, 'pane') : undefined,
    value: tab,
  }
}

function paneChoice(pane: Pane): Choice<Pane> {
  return {
    label: withAttentionSymbol(pane.content.title, pane.attention),
    detail: pane.content.cwd,
    keys: `${tabNumber(pane.tab)}.${paneNumber(pane)}`,
    value: pane,
  }
}

function sessionChoice(session: Session): Choice<Session> {
  const tabCount = plural(session.tabs.length, 'tab')
  const isAttached = session.clients.length > 0
  return {
    label: withAttentionSymbol(session.name, attentionOfSession(session)),
    detail: isAttached ? `${tabCount}, attached` : tabCount,
    value: session,
  }
}

/**
 * Returns the entries for a session and its tabs. A digit key can choose a tab only in the session that is shown, where
 * it is the tab's number in the bar.
 */
function treeChoices(session: Session, { isShown }: { isShown: boolean }): Choice<Tab>[] {
  // Choosing the session's own row goes to the tab that the session shows.
  const heading = { ...sessionChoice(session), style: { attrs: BOLD }, value: session.activeTab! }
  const tabs = session.tabs.map((tab) => {
    const choice = tabChoice(tab)
    const number = tabNumber(tab)
    const digit = isShown && number <= MAX_DIGIT ? String(number) : undefined
    return { ...choice, label: `  ${choice.label}`, keys: `${session.name}:${number}`, digit }
  })
  return [heading, ...tabs]
}

/** Wraps an index that is past either end of a list around to the other end. */
function wrapIndex(index: number, length: number): number {
  return ((index % length) + length) % length
}

export const switcherActions = [
  defineAction({
    name: 'tabSwitcher',
    doc: 'Choose a tab from a list, with a preview.',
    args: {
      order: {
        type: oneOf(['mru', 'inOrder']),
        doc: '`mru` lists the most recently used tab first, and `inOrder` follows the tab bar. By default `tabSwitcherMode` decides, or else it is `mru`.',
      },
      anchor: {
        type: listOf(oneOf(['ctrl', 'alt', 'shift', 'win'])),
        doc: 'Releasing one of these modifier keys confirms the choice, if your terminal reports key releases.',
      },
      step: {
        type: integer(),
        doc: 'How far from the current tab the highlight starts. By default 1 with an anchor, else 0.',
      },
    },
    aliases: { tabSearch: {}, openTabSwitcher: {} },
    builtIns: { TabSearch: {} },
    title: 'Switch tab…',
    run(context, args) {
      const { session, settings } = context
      const order = args.order ?? settings.globals.tabSwitcherMode
      const tabs = order === 'inOrder' ? session.tabs : session.recentTabs
      const items = tabs.map(tabChoice)
      // With an anchor key, one press and release should already switch tabs, as Alt+Tab does on a desktop.
      const step = args.step ?? (args.anchor ? 1 : 0)
      const selected = wrapIndex(tabs.indexOf(session.activeTab!) + step, tabs.length)

      showOverlay(context, async (viewer) => {
        // Only a terminal that has the kitty keyboard protocol reports that a key has been released.
        const anchors = viewer.ports.host.kittyKeys ? args.anchor : undefined
        const chosen = await viewer.pick({
          title: 'Tabs',
          items,
          selected,
          digits: true,
          chooseOnReleaseOf: anchors,
          previewOf: (tab) => tab,
        })
        if (chosen) chosen.session.showTab(requireOpenTab(chosen))
      })
    },
  }),

  defineAction({
    name: 'sessionTree',
    doc: 'Choose from all sessions and their tabs, in order. A digit chooses the tab that has that number in the bar.',
    title: 'Sessions and tabs…',
    run(context) {
      const sessions = context.workspace.sessions.filter(({ activeTab }) => activeTab).sort((a, b) => a.id - b.id)
      const items = sessions.flatMap((session) => treeChoices(session, { isShown: session === context.session }))
      // A session's row has its active tab as its value too, so the last match is the tab's own row.
      const selected = items.findLastIndex(({ value }) => value === context.session.activeTab)
      showOverlay(context, async (viewer) => {
        const title = 'Sessions and tabs'
        // With `own`, a digit key chooses the item that has it as its `digit`, and not the item at that position.
        const tab = await viewer.pick({ title, items, selected, digits: 'own', previewOf: (value) => value })
        if (!tab) return
        tab.session.showTab(requireOpenTab(tab))
        if (tab.session !== viewer.activeSession) viewer.switchTo(tab.session)
      })
    },
  }),

  defineAction({
    name: 'chooseClientToDetach',
    doc: 'Choose one of the attached clients from a list, and detach it.',
    title: 'Detach a client…',
    run(context) {
      const items = context.services.viewers().map((client) => ({
        label: `${client.session.name}, ${client.size.cols}×${client.size.rows}`,
        detail: client === context.viewer ? 'this client' : client.ports.origin.env.TERM,
        value: client,
      }))
      showOverlay(context, async (viewer) => {
        const client = await viewer.pick({ title: 'Detach a client', items, digits: true })
        client?.ports.detach(`detached from session ${client.session.name}`)
      })
    },
  }),

  defineAction({
    name: 'paneSwitcher',
    doc: "Choose one of the session's panes from a list. Typing searches their titles, directories and text.",
    title: 'Find pane…',
    run(context) {
      const items = context.session.recentTabs.flatMap((tab) => tab.panesByLastFocus).map(paneChoice)
      showOverlay(context, async (viewer) => {
        const pane = await viewer.pick({
          title: 'Panes',
          items,
          digits: true,
          itemsForQuery: paneSearch(items),
          previewOf: ({ tab }) => tab,
        })
        if (pane) pane.session.revealPane(requireOpenPane(pane))
      })
    },
  }),

  defineAction({
    name: 'sessionSwitcher',
    doc: 'Choose a session from a list.',
    title: 'Switch session…',
    run(context) {
      const { workspace } = context
      const items = workspace.sessions.map(sessionChoice)
      showOverlay(context, async (viewer) => {
        const session = await viewer.pick({
          title: 'Sessions',
          items,
          digits: true,
          previewOf: ({ activeTab }) => activeTab,
        })
        if (session) viewer.switchTo(requireOpenSession(session))
      })
    },
  }),

  defineAction({
    name: 'displayPanes',
    doc: "Show each pane's number. Typing one goes to that pane.",
    title: 'Pane numbers',
    run(context) {
      const { tab } = context
      showOverlay(context, async (viewer) => {
        const pane = await viewer.openOverlay<Pane | undefined>((close) => paneNumbersOverlay(tab, close))
        if (pane) pane.session.revealPane(requireOpenPane(pane))
      })
    },
  }),
]
