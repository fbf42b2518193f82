/**
 * The actions that open something over a client's screen: the palette, menus, questions and notices.
 * `showOverlay` returns at once. If its callback resolves to a command, it then runs that command.
 */
import type { Choice } from '../input/dialogs.ts'
import { VERSION } from '../protocol/installation.ts'
import type { Command } from '../settings/action-catalog.ts'
import { oneOf } from '../settings/value-types.ts'
import { parseHexColor } from '../text/style.ts'
import { formatTable } from '../text/table.ts'
import { COPY_KEYS } from '../ui/copy/keys.ts'
import { showContextMenu, showNewTabMenu } from '../ui/overlays/menus.ts'
import { showPalette } from '../ui/overlays/palette.ts'
import type { Session } from '../workspace/model.ts'
import { defineAction } from './define.ts'
import { showOverlay } from './on-screen.ts'

/** Key help shows at most this many of the keys that do one thing in copy mode. */
const MAX_COPY_MODE_KEYS_SHOWN = 3

/** The colours that the picker offers for a tab. */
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

/** Makes an entry of the colour picker. The entry that has no colour resets the tab's colour. */
function tabColorChoice(label: string, color?: string): Choice<Command> {
  return {
    label: color ? `● ${label}` : label,
    style: { fg: parseHexColor(color ?? '') },
    value: { action: 'setTabColor', color },
  }
}

const describeSession = ({ id, name }: Session): string => `Session ${id}: ${name}`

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
    run(context, { launchMode }) {
      const takesCommandLine = launchMode === 'commandLine'
      showOverlay(context, (viewer) => showPalette(viewer, takesCommandLine))
    },
  }),

  defineAction({
    name: 'openNewTabDropdown',
    doc: 'Open the new-tab menu.',
    title: 'New tab menu…',
    run: (context) => showOverlay(context, showNewTabMenu),
  }),

  defineAction({
    name: 'showContextMenu',
    doc: 'Open the menu that a right click opens.',
    args: {
      for: { type: oneOf(['pane', 'tab']), default: 'pane', doc: "Whether to open the pane's menu or the tab's." },
    },
    title: 'Context menu…',
    run: (context, args) => showOverlay(context, (viewer) => showContextMenu(viewer, args.for)),
  }),

  defineAction({
    name: 'openTabRenamer',
    doc: 'Ask for a name for the tab.',
    title: 'Rename tab…',
    run(context) {
      const initial = context.tab.name
      showOverlay(context, async (viewer) => {
        const title = await viewer.ask({ title: 'Rename tab', initial })
        return title === undefined ? undefined : { action: 'renameTab', title }
      })
    },
  }),

  defineAction({
    // The names of actions are Windows Terminal's, which calls a session a window.
    name: 'openWindowRenamer',
    doc: 'Ask for a name for the session.',
    title: 'Rename session…',
    run(context) {
      const { session } = context
      // A session that has never been named has its id as its name.
      const initial = session.name === String(session.id) ? '' : session.name
      showOverlay(context, async (viewer) => {
        const name = await viewer.ask({ title: 'Rename session', initial })
        return name === undefined ? undefined : { action: 'renameWindow', name }
      })
    },
  }),

  defineAction({
    name: 'openTabColorPicker',
    doc: 'Choose a colour for the tab.',
    title: 'Colour tab…',
    run(context) {
      const namedColors = Object.entries(TAB_COLORS).map(([name, color]) => tabColorChoice(name, color))
      const items = [...namedColors, tabColorChoice('None')]
      showOverlay(context, (viewer) =>
        viewer.pick({
          title: 'Tab colour',
          hint: 'or type #RRGGBB',
          items,
          // A colour that is typed out replaces the list.
          itemsForQuery: (query) => (parseHexColor(query) ? [tabColorChoice(query, query)] : undefined),
        }),
      )
    },
  }),

  defineAction({
    name: 'showKeys',
    doc: 'List the keys. Choosing one runs it.',
    title: 'Key help',
    run(context) {
      const { keymap } = context.settings
      const boundKeys = keymap.bindings.map((binding) => ({
        label: context.services.catalog.title(binding.command),
        keys: keymap.labelOf(binding),
        detail: binding.mode && 'in copy mode',
        value: binding.command,
      }))
      // Copy mode's keys are not actions, so choosing one of them only enters copy mode.
      const isRebound = (key: string): boolean =>
        keymap.unboundInCopyMode.has(key) || keymap.findInCopyMode(key) !== undefined
      const copyModeKeys = COPY_KEYS.map(({ keys, doc }) => ({
        label: `In copy mode: ${doc}`,
        keys: keys
          .filter((key) => !isRebound(key))
          .slice(0, MAX_COPY_MODE_KEYS_SHOWN)
          .join(' '),
        // `markMode` is Windows Terminal's name for copy mode.
        value: { action: 'markMode' },
      })).filter(({ keys }) => keys !== '')
      showOverlay(context, (viewer) =>
        viewer.pick({
          title: 'Keys',
          hint: 'type to search · enter run · esc close',
          items: [...boundKeys, ...copyModeKeys],
        }),
      )
    },
  }),

  defineAction({
    name: 'showMessages',
    doc: 'Read the messages that have been shown.',
    title: 'Show messages',
    run: ({ viewer }) => viewer.show('Messages', viewer.messages.recentText || 'There have been none.'),
  }),

  defineAction({
    name: 'identifyWindow',
    doc: "Show the session's id and name.",
    title: 'Identify the session',
    run: ({ session, user }) => user.notify(describeSession(session)),
  }),

  defineAction({
    name: 'identifyWindows',
    doc: "Show each client its session's id and name.",
    title: 'Identify all sessions',
    run({ services }) {
      for (const viewer of services.viewers()) viewer.notify(describeSession(viewer.session))
    },
  }),

  defineAction({
    name: 'openAbout',
    doc: 'Show the version.',
    builtIns: { OpenAboutDialog: {} },
    title: 'About wtx',
    run({ user }) {
      const facts = [
        ['wtx', VERSION],
        ['Node', process.version],
        ['Daemon', process.pid],
      ]
      user.show('About', formatTable(facts))
    },
  }),
]
