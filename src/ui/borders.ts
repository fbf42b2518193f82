/** Draws the lines between a tab's panes, with each pane's title on the line above it. */
import type { Divider } from '../layout/arrange.ts'
import { contains, type Point, type Rect } from '../text/geometry.ts'
import { BOLD, type Line, type Span, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { truncate } from '../text/width.ts'
import { lineWidth } from '../text/wrap.ts'
import type { Tab, Pane } from '../workspace/model.ts'
import { paneNumber } from '../workspace/numbering.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import { ALARM, NOTICE, type Chrome } from './chrome.ts'

// Each bit is a direction in which a line leaves a cell.
const UP = 1
const DOWN = 2
const LEFT = 4
const RIGHT = 8
/** The box-drawing character for each sum of those bits. For example, `UP | DOWN | RIGHT` is the index of `├`. */
const JUNCTION_CHARACTERS = ' │││─┘┐┤─└┌├─┴┬┼'

/** A narrower pane has no room for a title. */
const MIN_TITLED_PANE_COLS = 5

/** A straight stretch of border. The axis is that of its split, so `cols` is a vertical line. */
type BorderLine = Pick<Divider, 'rect' | 'axis'>

/** A cell in which one line ends against another. */
interface Junction extends Point {
  readonly directions: number
}

/** Returns the labels of the states that the user must not overlook in a pane: running as root, read-only, exited. */
export function badgesOf(pane: Pane): Line {
  const badges: Span[] = []
  if (terminalOf(pane)?.elevated && pane.session.settings.globals.showAdminShield)
    badges.push({ text: '# ', style: { attrs: BOLD } })
  if (pane.readOnly) badges.push({ text: ' read-only ', style: NOTICE }, { text: ' ' })
  const exit = pane.content.terminal?.exit
  if (exit)
    badges.push(
      { text: ` exit ${exit.isUnknown ? '?' : exit.code} `, style: exit.code ? ALARM : NOTICE },
      { text: ' ' },
    )
  return badges
}

/** The first row of the session's area, and so of any border. Above it is the tab bar, or the screen's edge. */
function firstBorderRow(tab: Tab): number {
  return tab.session.area.y
}

/** Returns the tab's dividers, and the line that holds the titles of its top panes if there is room for one. */
function borderLinesOf(tab: Tab): readonly BorderLine[] {
  const { area, dividers } = tab
  // The panes' area starts below the session's only when a row has been left for the top panes' titles.
  if (area.y <= firstBorderRow(tab)) return dividers
  return [{ rect: { ...area, y: area.y - 1, rows: 1 }, axis: 'rows' }, ...dividers]
}

function findJunctions(tab: Tab, lines: readonly BorderLine[]): Iterable<Junction> {
  const { area } = tab
  const junctions = new Map<string, Junction>()
  function addJunction(x: number, y: number, directions: number): void {
    const key = `${x},${y}`
    const earlierDirections = junctions.get(key)?.directions ?? 0
    junctions.set(key, { x, y, directions: directions | earlierDirections })
  }

  // Each end of a line meets a line that runs across it, unless it is at the edge of the tab.
  for (const { rect, axis } of lines) {
    if (rect.cols === 0 || rect.rows === 0) continue
    if (axis === 'cols') {
      const rowBelow = rect.y + rect.rows
      if (rect.y > firstBorderRow(tab)) addJunction(rect.x, rect.y - 1, LEFT | RIGHT | DOWN)
      if (rowBelow < area.y + area.rows) addJunction(rect.x, rowBelow, LEFT | RIGHT | UP)
    } else {
      const columnAfter = rect.x + rect.cols
      if (rect.x > area.x) addJunction(rect.x - 1, rect.y, UP | DOWN | RIGHT)
      if (columnAfter < area.x + area.cols) addJunction(columnAfter, rect.y, UP | DOWN | LEFT)
    }
  }
  return junctions.values()
}

/** Draws the four sides of the focused pane again in their own style, as far as they lie inside the tab. */
function drawFocusedSides(surface: Surface, tab: Tab, style: Style): void {
  const { area } = tab
  const { x, y, cols, rows } = tab.focusedPane.rect
  const withinTab = surface.sub({ x: 0, y: 0, cols: area.x + area.cols, rows: area.y + area.rows })
  for (const column of [x - 1, x + cols]) withinTab.sub({ x: column, y, cols: 1, rows }).fill(style, '│')
  for (const row of [y - 1, y + rows]) {
    if (row >= firstBorderRow(tab)) withinTab.sub({ x, y: row, cols, rows: 1 }).fill(style, '─')
  }
}

/** Returns a pane's cells together with the border around them. */
function withBorder({ x, y, cols, rows }: Rect): Rect {
  return { x: x - 1, y: y - 1, cols: cols + 2, rows: rows + 2 }
}

/** Draws a title such as ` ● 2 bash ` on the line above a pane. The dot marks the focused pane. */
export function drawTitle(surface: Surface, pane: Pane, focusedStyle: Style): void {
  const { rect, tab } = pane
  const hasRoom = rect.y > firstBorderRow(tab) && rect.cols >= MIN_TITLED_PANE_COLS && rect.rows > 0
  if (!hasRoom) return

  const isFocused = pane === tab.focusedPane
  const style = isFocused ? { ...focusedStyle, attrs: BOLD } : {}
  const label = [{ text: isFocused ? ` ● ${paneNumber(pane)} ` : ` ${paneNumber(pane)} `, style }, ...badgesOf(pane)]
  // One cell of the line stays visible at each end, and a space follows the title.
  const strip = { x: rect.x + 1, y: rect.y - 1, cols: rect.cols - 2, rows: 1 }
  const title = truncate(visible(pane.content.title), strip.cols - lineWidth(label) - 1)
  surface.sub(strip).writeLine(0, 0, [...label, { text: `${title} `, style }])
}

/** Draws the borders and titles of a tab's tiled panes. `chrome` holds the theme's styles. */
export function drawBorders(surface: Surface, tab: Tab, chrome: Chrome): void {
  const lines = borderLinesOf(tab)
  for (const { rect, axis } of lines) surface.sub(rect).fill(chrome.border, axis === 'cols' ? '│' : '─')

  // The focused pane's border turns red while its keys go to every pane of the tab.
  const focusedStyle = tab.broadcast ? { fg: ALARM.bg } : chrome.focusedBorder
  const isFocusOnTiledPane = !tab.focusedPane.floating
  if (isFocusOnTiledPane) drawFocusedSides(surface, tab, focusedStyle)

  const focusedArea = withBorder(tab.focusedPane.rect)
  for (const junction of findJunctions(tab, lines)) {
    const style = isFocusOnTiledPane && contains(focusedArea, junction) ? focusedStyle : chrome.border
    surface.write(junction.x, junction.y, JUNCTION_CHARACTERS[junction.directions]!, style)
  }
  for (const pane of tab.tiledPanes) drawTitle(surface, pane, focusedStyle)
}
