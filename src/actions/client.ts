/** The actions on a client's own screen and window. */
import { anything, boolean, text } from '../settings/value-types.ts'
import type { Session } from '../workspace/session.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { openPane, type PaneArgs } from './new-pane.ts'

const QUAKE = '_quake'

function setFocusMode(session: Session, on: boolean): void {
  session.focusMode = on
  session.rearrange()
}

async function summon(context: ActionContext, name: string, toggles: boolean): Promise<void> {
  const { viewer, workspace } = context
  if (viewer.dropdown?.session.name === name) return toggles ? viewer.setDropdown(undefined) : undefined
  const session = workspace.find(name)
  if (session) return session === viewer.session ? undefined : viewer.setDropdown(session)
  const size = { cols: viewer.size.cols, rows: Math.max(1, viewer.size.rows >> 1) }
  await openPane(context, { type: 'terminal' } as PaneArgs, (create) => {
    const opened = workspace.open({ name, size }, (tab) => tab.add(create))
    viewer.setDropdown(opened)
    return opened.activeTab!.focused
  })
}

const unused = { type: anything, doc: 'Has no effect here.' } as const

export const clientActions = [
  defineAction({
    name: 'quakeMode',
    doc: 'Slide the `_quake` session over the top half of the screen, or away. It keeps running while hidden.',
    title: 'Drop-down session',
    run: (context) => summon(context, QUAKE, true),
  }),

  defineAction({
    name: 'globalSummon',
    doc: 'The same with any session.',
    args: {
      name: { type: text, default: QUAKE, doc: 'The session. It is created if need be.' },
      toggleVisibility: { type: boolean, default: true, doc: 'Whether a second press hides it.' },
      desktop: unused,
      monitor: unused,
      dropdownDuration: unused,
    },
    builtIns: {},
    title: ({ name }) => `Drop down session ${name}`,
    run: (context, { name, toggleVisibility }) => summon(context, name, toggleVisibility),
  }),

  defineAction({
    name: 'toggleFocusMode',
    doc: 'Hide the tab bar, or show it.',
    title: 'Toggle the tab bar',
    run: ({ session }) => setFocusMode(session, !session.focusMode),
  }),

  defineAction({
    name: 'setFocusMode',
    doc: 'Hide or show the tab bar.',
    args: { isFocusMode: { type: boolean, default: false, doc: 'Whether to hide it.' } },
    builtIns: {},
    title: ({ isFocusMode }) => `${isFocusMode ? 'Hide' : 'Show'} the tab bar`,
    run: ({ session }, { isFocusMode }) => setFocusMode(session, isFocusMode),
  }),

  defineAction({
    name: 'toggleFullscreen',
    doc: 'Ask the host terminal to enter or leave full screen.',
    title: 'Toggle full screen',
    run: ({ viewer }) => viewer.ports.send('\x1b[10;2t'),
  }),

  defineAction({
    name: 'setFullScreen',
    doc: 'Ask the host terminal for full screen, or to leave it.',
    args: { isFullScreen: { type: boolean, default: false, doc: 'Which.' } },
    builtIns: {},
    title: ({ isFullScreen }) => `${isFullScreen ? 'Enter' : 'Leave'} full screen`,
    run: ({ viewer }, { isFullScreen }) => viewer.ports.send(`\x1b[10;${Number(isFullScreen)}t`),
  }),

  defineAction({
    name: 'setMaximized',
    doc: 'Ask the host terminal to maximize its window, or to restore it.',
    args: { isMaximized: { type: boolean, default: false, doc: 'Which.' } },
    builtIns: {},
    title: ({ isMaximized }) => `${isMaximized ? 'Maximize' : 'Restore'} the window`,
    run: ({ viewer }, { isMaximized }) => viewer.ports.send(`\x1b[9;${Number(isMaximized)}t`),
  }),
]
