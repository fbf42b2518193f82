/** The actions on a client's own screen and window: the drop-down session, the tab bar and full screen. */
import { anything, boolean, text } from '../settings/value-types.ts'
import type { Session } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { openPane } from './new-pane.ts'
import { PLAIN_TERMINAL } from './new-pane-args.ts'

/** The default name of the drop-down session. It is the name that Windows Terminal gives its drop-down window. */
const QUAKE_SESSION_NAME = '_quake'

/** xterm's window operations (`CSI … t`), which ask the terminal that the client runs in to change its window. */
const WINDOW_REQUESTS = {
  restore: '\x1b[9;0t',
  maximize: '\x1b[9;1t',
  leaveFullScreen: '\x1b[10;0t',
  enterFullScreen: '\x1b[10;1t',
  toggleFullScreen: '\x1b[10;2t',
}

/** An argument of Windows Terminal's that is accepted so that its settings files load. */
const noEffectArg = { type: anything, doc: 'Has no effect here.' } as const

/** Focus mode is Windows Terminal's name for hiding the tab bar. */
function setFocusMode(session: Session, { isFocusMode }: { isFocusMode: boolean }): void {
  session.focusMode = isFocusMode
  session.rearrange()
}

/** Shows a session over the top half of the client's screen, and creates the session first if need be. */
async function dropDownSession(
  context: ActionContext,
  { name, toggleVisibility }: { name: string; toggleVisibility: boolean },
): Promise<void> {
  const { viewer, workspace } = context
  const isAlreadyDown = viewer.dropdown?.session.name === name
  if (isAlreadyDown) {
    if (toggleVisibility) viewer.setDropdown(undefined)
    return
  }

  const existing = workspace.findSession(name)
  if (existing) {
    // A session cannot drop down over itself.
    if (existing !== viewer.session) viewer.setDropdown(existing)
    return
  }

  const size = { cols: viewer.size.cols, rows: Math.max(1, Math.floor(viewer.size.rows / 2)) }
  await openPane(context, PLAIN_TERMINAL, (createContent) => {
    const session = workspace.openSession({ name, size }, (tab) => tab.addPane(createContent))
    viewer.setDropdown(session)
    return session.activeTab!.focusedPane
  })
}

/** An action with `builtIns: {}` has no ready-made command, so the user must bind it with arguments of their own. */
export const clientActions = [
  defineAction({
    name: 'quakeMode',
    doc: 'Slide the `_quake` session over the top half of the screen, or away. It keeps running while hidden.',
    title: 'Drop-down session',
    run: (context) => dropDownSession(context, { name: QUAKE_SESSION_NAME, toggleVisibility: true }),
  }),

  defineAction({
    name: 'globalSummon',
    doc: 'Slide any session over the top half of the screen, or away.',
    args: {
      name: { type: text, default: QUAKE_SESSION_NAME, doc: 'The session. It is created if need be.' },
      toggleVisibility: { type: boolean, default: true, doc: 'Whether a second press hides it.' },
      desktop: noEffectArg,
      monitor: noEffectArg,
      dropdownDuration: noEffectArg,
    },
    builtIns: {},
    title: ({ name }) => `Drop down session ${name}`,
    run: dropDownSession,
  }),

  defineAction({
    name: 'toggleFocusMode',
    doc: 'Hide the tab bar if it shows, and show it if it is hidden.',
    title: 'Toggle the tab bar',
    run: ({ session }) => setFocusMode(session, { isFocusMode: !session.focusMode }),
  }),

  defineAction({
    name: 'setFocusMode',
    doc: 'Hide or show the tab bar.',
    args: { isFocusMode: { type: boolean, default: false, doc: '`true` hides the tab bar, and `false` shows it.' } },
    builtIns: {},
    title: ({ isFocusMode }) => `${isFocusMode ? 'Hide' : 'Show'} the tab bar`,
    run: ({ session }, args) => setFocusMode(session, args),
  }),

  defineAction({
    name: 'redrawScreen',
    doc: 'Draw the whole screen afresh, as after another program has written over it.',
    title: 'Redraw the screen',
    run: ({ viewer }) => viewer.ports.repaint(),
  }),

  defineAction({
    name: 'toggleFullscreen',
    doc: 'Ask the host terminal to enter or leave full screen.',
    title: 'Toggle full screen',
    run: ({ viewer }) => viewer.ports.send(WINDOW_REQUESTS.toggleFullScreen),
  }),

  defineAction({
    name: 'setFullScreen',
    doc: 'Ask the host terminal for full screen, or to leave it.',
    args: { isFullScreen: { type: boolean, default: false, doc: '`true` enters full screen, and `false` leaves it.' } },
    builtIns: {},
    title: ({ isFullScreen }) => `${isFullScreen ? 'Enter' : 'Leave'} full screen`,
    run: ({ viewer }, { isFullScreen }) =>
      viewer.ports.send(isFullScreen ? WINDOW_REQUESTS.enterFullScreen : WINDOW_REQUESTS.leaveFullScreen),
  }),

  defineAction({
    name: 'setMaximized',
    doc: 'Ask the host terminal to maximize its window, or to restore it.',
    args: {
      isMaximized: { type: boolean, default: false, doc: '`true` maximizes the window, and `false` restores it.' },
    },
    builtIns: {},
    title: ({ isMaximized }) => `${isMaximized ? 'Maximize' : 'Restore'} the window`,
    run: ({ viewer }, { isMaximized }) =>
      viewer.ports.send(isMaximized ? WINDOW_REQUESTS.maximize : WINDOW_REQUESTS.restore),
  }),
]
