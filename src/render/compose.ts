/** From what a viewer shows to a grid of cells. It changes nothing in the workspace. */
import { causeOf } from '../base/errors.ts'
import { Grid } from '../text/grid.ts'
import { INVERSE, type Cursor } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import { drawBorders } from '../ui/borders.ts'
import { ALARM, FAINT } from '../ui/chrome.ts'
import { onScreen } from '../ui/overlay.ts'
import { drawTabBar } from '../ui/tab-bar.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Session } from '../workspace/session.ts'
import type { Tab } from '../workspace/tab.ts'

const SLIDE_MS = 120

function drawTab(
  screen: Surface,
  tab: Tab,
  viewer: Viewer,
  hasKeys: boolean,
  tabBars: Map<Session, Grid>,
): Cursor | undefined {
  const { session } = tab
  let cursor: Cursor | undefined
  for (const pane of tab.visiblePanes) {
    const surface = screen.sub(pane.rect)
    const focused = hasKeys && pane === tab.focused
    try {
      const own = pane.view.draw(surface, { focused: focused && viewer.focused, host: viewer.ports.host.colors })
      if (focused) cursor = onScreen(own, surface)
    } catch (error) {
      // A pane that cannot be drawn fails alone.
      surface.write(0, 0, causeOf(error), ALARM)
    }
    if (pane === viewer.flashing) surface.highlight({ attrs: INVERSE })
  }
  if (tab.titled) drawBorders(screen, tab, viewer.chrome(session))
  // Another client, with a smaller screen, has set the session's size.
  const { cols, rows } = session.size
  screen.sub({ x: cols, y: 0, cols: screen.cols, rows: screen.rows }).fill(FAINT, '·')
  screen.sub({ x: 0, y: rows, cols: screen.cols, rows: screen.rows }).fill(FAINT, '·')
  if (!session.showsTabBar) return cursor
  if (!tabBars.has(session))
    drawTabBar(
      new Surface(tabBars.set(session, new Grid({ cols: screen.cols, rows: 1 })).get(session)!),
      viewer.tabBar(session),
    )
  screen.copy(tabBars.get(session)!)
  return cursor
}

/**
 * Fills a blank grid. `moving` says that the same state will look different in a moment.
 * `tabBars` keeps the bars that have been drawn, until the caller knows of a change and empties it.
 */
export function compose(
  viewer: Viewer,
  grid: Grid,
  tabBars: Map<Session, Grid>,
): { cursor: Cursor | undefined; moving: boolean } {
  const screen = new Surface(grid)
  const { session, dropdown, overlay } = viewer
  const preview = overlay?.preview?.index === -1 ? undefined : overlay?.preview
  let cursor = drawTab(screen, (dropdown ? undefined : preview) ?? session.activeTab!, viewer, !dropdown, tabBars)

  const slid = dropdown ? Math.min(1, (performance.now() - dropdown.since) / SLIDE_MS) : 1
  if (dropdown) {
    const { rows } = dropdown.session.size
    const sheet = new Surface(new Grid({ cols: grid.cols, rows: rows + 1 }))
    cursor = drawTab(
      sheet.sub({ x: 0, y: 0, cols: grid.cols, rows }),
      preview ?? dropdown.session.activeTab!,
      viewer,
      true,
      tabBars,
    )
    sheet.sub({ x: 0, y: rows, cols: grid.cols, rows: 1 }).fill(viewer.chrome(dropdown.session).focusedFrame, '━')
    screen.copy(sheet.grid, Math.round((slid - 1) * rows))
  }

  viewer.keys.drawGuide(screen, viewer.active.settings.keymap)
  if (overlay) cursor = overlay.draw(screen)
  viewer.messages.draw(screen)
  return { cursor: slid < 1 ? undefined : onScreen(cursor, screen), moving: slid < 1 }
}

/** The modes that the host must be in for what has the keys now. */
export function hostModes(viewer: Viewer): string[] {
  const {
    settings: { globals },
    activeTab,
  } = viewer.active
  const modes = viewer.overlay ? undefined : activeTab?.focused.view.terminal?.inputModes
  const follows = globals.focusFollowMouse || modes?.mouseTracking === 'any' || viewer.overlay !== undefined
  const wanted = viewer.overlay?.wantsKeyReleases ? 31 : (modes?.kittyFlags ?? 0)
  // Always unambiguous keys with their shifted forms; and with every key reported, its text too.
  const flags = 5 | wanted | (wanted & 8 ? 16 : 0)
  return [
    !globals.mouse
      ? '\x1b[?1003l\x1b[?1002l\x1b[?1000l'
      : `\x1b[?1003l\x1b[?1000h\x1b[?1002h${follows ? '\x1b[?1003h' : ''}\x1b[?1006h`,
    modes?.applicationKeypad ? '\x1b=' : '\x1b>',
    viewer.ports.host.kittyKeys ? `\x1b[=${flags}u` : '',
    viewer.ports.host.title(globals.showTerminalTitleInTitlebar && activeTab ? activeTab.title : 'wtx'),
  ]
}
