/** The actions that open something on a client's screen. */
import type { Choice } from '../input/dialogs.ts'
import { VERSION } from '../protocol/installation.ts'
import type { Command } from '../settings/action-catalog.ts'
import { boolean, integer, listOf, oneOf } from '../settings/value-types.ts'
import { quoteWord } from '../text/shell-words.ts'
import { parseHexColor } from '../text/style.ts'
import { formatTable, plural } from '../text/table.ts'
import { COPY_KEYS } from '../ui/copy-keys.ts'
import { showContextMenu, showNewTabMenu } from '../ui/menus.ts'
import { showPalette } from '../ui/palette.ts'
import { paneNumbersOverlay } from '../ui/prompts.ts'
import { snippetChoices } from '../ui/snippets-pane.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'

/** A command line that opens an overlay does not wait for the answer. */
function onScreen(context: ActionContext, show: (viewer: Viewer) => Promise<Command | void>): void {
  const { viewer, pane } = context
  show(viewer)
    .then(
      (command) =>
        command &&
        !viewer.ports.run(command, pane.closed ? undefined : pane) &&
        viewer.notify(`"${viewer.ports.catalog.title(command)}" does not apply now`),
    )
    .catch(viewer.ports.fail)
}

const TAB_COLORS = {
  Red: '#DC143C',
  Orange: '#FF8C00',
  Yellow: '#FFD700',
  Green: '#3CB371',
  Teal: '#20B2AA',
  Blue: '#1E90FF',
  Violet: '#8A2BE2',
  Pink: '#FF69B4',
  Grey: '#A9A9A9',
}
const SUGGESTION_SOURCES = [
  'tasks',
  'snippets',
  'local',
  'commandHistory',
  'directoryHistory',
  'quickFix',
  'all',
] as const

export const overlayActions = [
  defineAction({
    name: 'commandPalette',
    doc: 'Search every command, or type a command line.',
    args: {
      launchMode: {
        type: oneOf(['action', 'commandLine']),
        default: 'action',
        doc: '`commandLine` takes whatever is typed as a command line.',
      },
    },
    builtIns: { ToggleCommandPalette: {} },
    title: ({ launchMode }) => (launchMode === 'action' ? 'Command palette' : 'Type a command line'),
    run: (context, { launchMode }) => onScreen(context, (viewer) => showPalette(viewer, launchMode === 'commandLine')),
  }),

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
    name: 'openNewTabDropdown',
    doc: 'Open the new-tab menu.',
    title: 'New tab menu…',
    run: (context) => onScreen(context, showNewTabMenu),
  }),

  defineAction({
    name: 'showContextMenu',
    doc: 'Open the menu of a right click.',
    args: { for: { type: oneOf(['pane', 'tab']), default: 'pane', doc: 'Whose menu.' } },
    title: 'Context menu…',
    run: (context, args) => onScreen(context, (viewer) => showContextMenu(viewer, args.for)),
  }),

  defineAction({
    name: 'showSuggestions',
    doc: 'Choose a snippet, or an earlier command or directory, to type.',
    args: {
      source: {
        type: listOf(oneOf(SUGGESTION_SOURCES, { recentCommands: 'commandHistory' })),
        default: 'tasks',
        doc: 'What to offer. `quickFix` has no effect here.',
      },
      useCommandline: { type: boolean, doc: 'Start the search with what is typed at the prompt, and replace that.' },
    },
    builtIns: { Suggestions: { source: 'all' } },
    title: 'Snippets and suggestions…',
    run(context, { source, useCommandline }) {
      const { terminal, cwd } = context.terminalAt()
      const wants = (...names: string[]): boolean => source.some((name) => name === 'all' || names.includes(name))
      const commands = [...terminal.shell.commands.values()].reverse()
      const distinct = (texts: (string | undefined)[]): Choice<string>[] =>
        [...new Set(texts)].flatMap((text) => (text ? { label: text, value: text } : []))
      const items = [
        ...(wants('tasks', 'snippets', 'local')
          ? snippetChoices(context.session, cwd, (message) => context.user.notify(message, 'error'))
          : []),
        ...(wants('commandHistory')
          ? distinct(commands.map(({ text }) => (text?.includes('\n') ? undefined : text)))
          : []),
        ...(wants('directoryHistory')
          ? distinct(terminal.visited.map((directory) => `cd ${quoteWord(directory)}`))
          : []),
      ]
      const query = useCommandline && terminal.shell.phase === 'prompt' ? (terminal.screen.typedCommand() ?? '') : ''
      onScreen(context, async (viewer) => {
        const input = await viewer.pick({ title: 'Suggestions', items, query })
        return input === undefined
          ? undefined
          : { action: 'sendInput', input: '\x7f'.repeat([...query].length) + input }
      })
    },
  }),

  defineAction({
    name: 'openTabRenamer',
    doc: 'Ask for a name for the tab.',
    title: 'Rename tab…',
    run(context) {
      const initial = context.tab.name
      onScreen(context, (viewer) =>
        viewer
          .ask({ title: 'Rename tab', initial })
          .then((title) => (title === undefined ? undefined : { action: 'renameTab', title })),
      )
    },
  }),

  defineAction({
    name: 'openWindowRenamer',
    doc: 'Ask for a name for the session.',
    title: 'Rename session…',
    run(context) {
      const { name: old, id } = context.session
      onScreen(context, (viewer) =>
        viewer
          .ask({ title: 'Rename session', initial: old === String(id) ? '' : old })
          .then((name) => (name === undefined ? undefined : { action: 'renameWindow', name })),
      )
    },
  }),

  defineAction({
    name: 'openTabColorPicker',
    doc: 'Choose a colour for the tab.',
    title: 'Colour tab…',
    run(context) {
      const choiceOf = (label: string, color?: string): Choice<Command> => ({
        label: color ? `● ${label}` : label,
        style: { fg: parseHexColor(color ?? '') },
        value: { action: 'setTabColor', color },
      })
      const items = [...Object.entries(TAB_COLORS).map(([name, color]) => choiceOf(name, color)), choiceOf('None')]
      onScreen(context, (viewer) =>
        viewer.pick({
          title: 'Tab colour',
          hint: 'or type #RRGGBB',
          items,
          instead: (query) => (parseHexColor(query) ? [choiceOf(query, query)] : undefined),
        }),
      )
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

  defineAction({
    name: 'showKeys',
    doc: 'List the keys. Choosing one runs it.',
    title: 'Key help',
    run(context) {
      const { keymap } = context.settings
      const bound = keymap.bindings.map((binding) => ({
        label: context.services.catalog.title(binding.command),
        keys: keymap.label(binding),
        value: binding.command,
      }))
      const inCopyMode = COPY_KEYS.map(({ keys, doc }) => ({
        label: `In copy mode: ${doc}`,
        keys: keys.slice(0, 3).join(' '),
        value: { action: 'markMode' },
      }))
      onScreen(context, (viewer) =>
        viewer.pick({
          title: 'Keys',
          hint: 'type to search · enter run · esc close',
          items: [...bound, ...inCopyMode],
        }),
      )
    },
  }),

  defineAction({
    name: 'showMessages',
    doc: 'Read the messages that have been shown.',
    title: 'Show messages',
    run: ({ viewer }) => viewer.show('Messages', viewer.messages.record || 'There have been none.'),
  }),

  defineAction({
    name: 'identifyWindow',
    doc: "Show the session's id and name.",
    title: 'Identify the session',
    run: ({ session, user }) => user.notify(`Session ${session.id}: ${session.name}`),
  }),

  defineAction({
    name: 'identifyWindows',
    doc: "Show each client its session's id and name.",
    title: 'Identify all sessions',
    run: ({ services }) =>
      services.viewers().forEach((viewer) => viewer.notify(`Session ${viewer.session.id}: ${viewer.session.name}`)),
  }),

  defineAction({
    name: 'openAbout',
    doc: 'Show the version.',
    builtIns: { OpenAboutDialog: {} },
    title: 'About wtx',
    run: ({ user }) =>
      user.show(
        'About',
        formatTable([
          ['wtx', VERSION],
          ['Node', process.version],
          ['Daemon', process.pid],
        ]),
      ),
  }),
]
