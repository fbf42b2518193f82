/** Draws everything that one client sees into a grid of cells. Drawing changes nothing in the workspace. */
import { causeOf } from '../base/errors.ts'
import { Grid } from '../text/grid.ts'
import { INVERSE, type Cursor } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import { drawTabBar } from '../ui/bar/segments.ts'
import { drawBorders } from '../ui/borders.ts'
import { ALARM, FAINT } from '../ui/chrome.ts'
import { paneUnder } from '../ui/floating-drag.ts'
import { drawFloatingFrame } from '../ui/floating-frame.ts'
import { cursorOnScreen } from '../ui/overlays/overlay.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Pane, Tab, Session } from '../workspace/model.ts'
import { colorRangeOf, makeLegible } from './legibility.ts'

/** How long the drop-down takes to slide in. It is a second session, which `quakeMode` shows over the screen's top. */
const DROPDOWN_SLIDE_MS = 120

/** The tab bar of each session, as it was last drawn. The caller empties this when a bar may have changed. */
type TabBarCache = Map<Session, Grid>

interface DrawContext {
  readonly viewer: Viewer
  readonly tabBars: TabBarCache
  /** Whether keys go to the session that is being drawn. They do not when a drop-down covers it. */
  readonly hasKeyboard: boolean
}

/** Draws panes, each over the ones before it, and returns the cursor if one of them has the focus. */
function drawPanes(screen: Surface, panes: readonly Pane[], { viewer, hasKeyboard }: DrawContext): Cursor | undefined {
  let cursor: Cursor | undefined
  for (const pane of panes) {
    // `viewer.chrome` gives the styles of a session's borders and tab bar on this client.
    if (pane.floating) drawFloatingFrame(screen, pane, pane.floating, viewer.chrome(pane.session))
    const surface = screen.sub(pane.rect)
    const isFocused = hasKeyboard && pane === pane.tab.focusedPane
    try {
      const { host } = viewer.ports
      // `host` is the user's own terminal. `colorRange` says how many colours it can show.
      const look = { focused: isFocused && viewer.focused, host: host.colors, colorRange: colorRangeOf(host) }
      const paneCursor = pane.view.draw(surface, look)
      if (isFocused) cursor = cursorOnScreen(paneCursor, surface)
    } catch (error) {
      // A pane that cannot be drawn shows why, and the other panes are still drawn.
      surface.write(0, 0, causeOf(error), ALARM)
    }
    if (pane === viewer.bell.flashingPane) surface.highlight({ attrs: INVERSE })
  }
  return cursor
}

/**
 * Fills the cells outside the session with dots. There are such cells when another client, with a smaller screen, has
 * set the session's size.
 */
function fillUnusedCells(screen: Surface, session: Session): void {
  const { cols, rows } = session.size
  screen.sub({ x: cols, y: 0, cols: screen.cols, rows: screen.rows }).fill(FAINT, '·')
  screen.sub({ x: 0, y: rows, cols: screen.cols, rows: screen.rows }).fill(FAINT, '·')
}

function cachedTabBar(session: Session, cols: number, { viewer, tabBars }: DrawContext): Grid {
  const cached = tabBars.get(session)
  if (cached) return cached
  const bar = new Grid({ cols, rows: 1 })
  drawTabBar(new Surface(bar), viewer.tabBar(session))
  tabBars.set(session, bar)
  return bar
}

/** Draws a tab with its borders and its session's tab bar, and returns the cursor. */
function drawTab(screen: Surface, tab: Tab, context: DrawContext): Cursor | undefined {
  const { session } = tab
  const { visiblePanes } = tab
  const tiledCursor = drawPanes(
    screen,
    visiblePanes.filter(({ floating }) => !floating),
    context,
  )
  // Titles are drawn in the borders, which a tab has only when it is split and not zoomed.
  if (tab.showsPaneTitles) drawBorders(screen, tab, context.viewer.chrome(session))
  const floatingCursor = drawPanes(
    screen,
    visiblePanes.filter(({ floating }) => floating),
    context,
  )
  fillUnusedCells(screen, session)
  if (session.tabBarRow !== undefined) {
    // A client with a shorter screen than the session's still shows a bar that is at the bottom.
    screen.copy(cachedTabBar(session, screen.cols, context), Math.min(session.tabBarRow, screen.rows - 1))
  }
  // The cursor of a tiled pane must not show through a pane that floats over it.
  const isCovered = tiledCursor && paneUnder(tab, tiledCursor)?.floating
  return isCovered ? undefined : (tiledCursor ?? floatingCursor)
}

/** Returns the tab that an open switcher is previewing, unless that tab has since closed. */
function previewedTab({ overlay }: Viewer): Tab | undefined {
  const tab = overlay?.preview
  const hasClosed = tab?.index === -1
  return hasClosed ? undefined : tab
}

/** Draws the drop-down session over the top of the screen. `slideProgress` goes from 0 to 1 as it slides in. */
function drawDropdown(
  screen: Surface,
  session: Session,
  slideProgress: number,
  context: DrawContext,
): Cursor | undefined {
  const { viewer } = context
  const { cols } = screen
  const { rows } = session.size
  // The drop-down is first drawn on a sheet of its own, which has an extra row for the line along its lower edge.
  const sheet = new Surface(new Grid({ cols, rows: rows + 1 }))
  const tab = previewedTab(viewer) ?? session.activeTab!
  const cursor = drawTab(sheet.sub({ x: 0, y: 0, cols, rows }), tab, context)
  sheet.sub({ x: 0, y: rows, cols, rows: 1 }).fill(viewer.chrome(session).focusedBorder, '━')

  const sheetTop = Math.round((slideProgress - 1) * rows)
  screen.copy(sheet.grid, sheetTop)
  return cursor
}

/**
 * Fills a blank grid with what the viewer shows, and returns the cursor.
 * `isSliding` is true while the drop-down slides, when the caller should draw another frame soon although nothing has
 * changed.
 */
export function composeFrame(
  viewer: Viewer,
  grid: Grid,
  tabBars: TabBarCache,
): { cursor: Cursor | undefined; isSliding: boolean } {
  const screen = new Surface(grid)
  const { session, dropdown, overlay } = viewer
  let cursor: Cursor | undefined
  let isSliding = false

  if (dropdown) {
    const slideProgress = Math.min(1, (performance.now() - dropdown.openedAt) / DROPDOWN_SLIDE_MS)
    isSliding = slideProgress < 1
    drawTab(screen, session.activeTab!, { viewer, tabBars, hasKeyboard: false })
    cursor = drawDropdown(screen, dropdown.session, slideProgress, { viewer, tabBars, hasKeyboard: true })
  } else {
    cursor = drawTab(screen, previewedTab(viewer) ?? session.activeTab!, { viewer, tabBars, hasKeyboard: true })
  }

  // The key guide and the messages are at the foot of the screen, and must not cover a tab bar that is there.
  const hasBarAtFoot = (session.tabBarRow ?? 0) > 0
  const aboveBar = hasBarAtFoot ? screen.sub({ x: 0, y: 0, cols: screen.cols, rows: screen.rows - 1 }) : screen
  // The key guide lists the keys that can follow an unfinished key sequence.
  viewer.keys.drawGuide(aboveBar, viewer.activeSession.settings.keymap)
  if (overlay) cursor = overlay.draw(screen)
  viewer.messages.draw(aboveBar)
  // This recolours wtx's own cells for contrast with the host terminal, and leaves those of programs alone.
  makeLegible(grid, viewer.ports.host)
  return { cursor: isSliding ? undefined : cursorOnScreen(cursor, screen), isSliding }
}
