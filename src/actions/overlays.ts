/** The actions that open something on a client's screen. */
import type { Choice } from '../input/dialogs.ts'
import { VERSION } from '../protocol/installation.ts'
import type { Command } from '../settings/action-catalog.ts'
import { oneOf } from '../settings/value-types.ts'
import { parseHexColor } from '../text/style.ts'
import { formatTable } from '../text/table.ts'
import { COPY_KEYS } from '../ui/copy-keys.ts'
import { showContextMenu, showNewTabMenu } from '../ui/menus.ts'
import { showPalette } from '../ui/palette.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'

/** A command line that opens an overlay does not wait for the answer. */
export function onScreen(context: ActionContext, show: (viewer: Viewer) => Promise<Command | void>): void {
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
