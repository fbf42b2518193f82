/** The actions that choose a tab, pane or session on the screen. */
import type { Choice } from '../input/dialogs.ts'
import { integer, listOf, oneOf } from '../settings/value-types.ts'
import { plural } from '../text/table.ts'
import { paneNumbersOverlay } from '../ui/prompts.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { defineAction } from './define.ts'
import { onScreen } from './overlays.ts'

export const switcherActions = [
  defineAction({
    name: 'tabSwitcher',
    doc: 'Choose a tab from a list, with a preview.',
    args: {
      order: {
        type: oneOf(['mru', 'inOrder']),
        doc: 'Most recently used first, unless this or `tabSwitcherMode` says otherwise.',
      },
      anchor: {
        type: listOf(oneOf(['ctrl', 'alt', 'shift', 'win'])),
        doc: 'A modifier whose release confirms, where the host reports that.',
      },
      step: {
        type: integer(),
        doc: 'How far from the current tab the highlight starts. By default 1 with an anchor, else 0.',
      },
    },
    aliases: { tabSearch: {}, openTabSwitcher: {} },
    builtIns: { TabSearch: {} },
    title: 'Switch tab…',
    run(context, { order = context.settings.globals.tabSwitcherMode, anchor, step = anchor ? 1 : 0 }) {
      const { session } = context
      const tabs = order === 'inOrder' ? session.tabs : session.recentTabs
      const items = tabs.map((tab): Choice<Tab> => ({
        label: tab.title,
        icon: tab.focused.content.icon,
        keys: `tab ${tab.index}`,
        detail: tab.recent.length > 1 ? plural(tab.recent.length, 'pane') : undefined,
        value: tab,
      }))
      const selected = (((tabs.indexOf(session.activeTab!) + step) % tabs.length) + tabs.length) % tabs.length
      onScreen(context, async (viewer) => {
        const tab = await viewer.pick({
          title: 'Tabs',
          items,
          selected,
          digits: true,
          anchors: viewer.ports.host.kittyKeys ? anchor : undefined,
          previewOf: (each) => each,
        })
        if (tab && tab.index >= 0) tab.session.showTab(tab)
      })
    },
  }),

  defineAction({
    name: 'paneSwitcher',
    doc: "Choose one of the session's panes from a list.",
    title: 'Find pane…',
    run(context) {
      const panes = context.session.recentTabs.flatMap(({ recent }) => recent)
      const items = panes.map((pane): Choice<Pane> => ({
        label: pane.content.title,
        detail: pane.content.cwd,
        keys: `${pane.tab.index}.${pane.index}`,
        value: pane,
      }))
      onScreen(context, async (viewer) => {
        const pane = await viewer.pick({ title: 'Panes', items, digits: true, previewOf: ({ tab }) => tab })
        if (pane && !pane.closed) pane.session.reveal(pane)
      })
    },
  }),

  defineAction({
    name: 'sessionSwitcher',
    doc: 'Choose a session from a list.',
    title: 'Switch session…',
    run(context) {
      const { workspace } = context
      const items = workspace.sessions.map((value) => ({
        label: value.name,
        detail: plural(value.tabs.length, 'tab') + (value.clients.length > 0 ? ', attached' : ''),
        value,
      }))
      onScreen(context, async (viewer) => {
        const session = await viewer.pick({
          title: 'Sessions',
          items,
          digits: true,
          previewOf: ({ activeTab }) => activeTab,
        })
        if (session && workspace.sessions.includes(session)) viewer.switchTo(session)
      })
    },
  }),

  defineAction({
    name: 'displayPanes',
    doc: "Show each pane's number. Typing one goes to that pane.",
    title: 'Pane numbers',
    run(context) {
      const { tab } = context
      onScreen(context, async (viewer) => {
        const pane = await viewer.open<Pane | undefined>((close) => paneNumbersOverlay(tab, close))
        if (pane && !pane.closed) pane.session.reveal(pane)
      })
    },
  }),
]
