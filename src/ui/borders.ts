import { BOLD, type Line } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { truncate } from '../text/width.ts'
import { lineWidth } from '../text/wrap.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import { ALARM, NOTICE, type Chrome } from './chrome.ts'

const [UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8]
/** By the directions that a line leaves the cell in. */
const JUNCTIONS = ' │││─┘┐┤─└┌├─┴┬┼'

/** What must not be overlooked about a pane. */
export function badgesOf(pane: Pane): Line {
  const terminal = terminalOf(pane)
  const exit = terminal?.terminal.exit
  return [
    ...(terminal?.elevated && pane.session.settings.globals.showAdminShield ? [{ text: '⛨ ' }] : []),
    ...(pane.readOnly ? [{ text: ' read-only ', style: NOTICE }, { text: ' ' }] : []),
    ...(exit ? [{ text: ` exit ${exit.code} `, style: exit.code ? ALARM : NOTICE }, { text: ' ' }] : []),
  ]
}

/** The lines between a tab's panes, with each pane's title on the line above it. */
export function drawBorders(surface: Surface, tab: Tab, chrome: Chrome): void {
  const { area, dividers, focused } = tab
  const top = { rect: { ...area, y: area.y - 1, rows: area.y > tab.session.area.y ? 1 : 0 }, axis: 'rows' }
  const junctions = new Map<string, { x: number; y: number; directions: number }>()
  const join = (x: number, y: number, directions: number): void => {
    junctions.set(`${x} ${y}`, { x, y, directions: directions | (junctions.get(`${x} ${y}`)?.directions ?? 0) })
  }
  for (const { rect, axis } of [top, ...dividers]) {
    surface.sub(rect).fill(chrome.frame, axis === 'cols' ? '│' : '─')
    if (rect.cols === 0 || rect.rows === 0) continue
    if (axis === 'cols') {
      if (rect.y > tab.session.area.y) join(rect.x, rect.y - 1, LEFT | RIGHT | DOWN)
      if (rect.y + rect.rows < area.y + area.rows) join(rect.x, rect.y + rect.rows, LEFT | RIGHT | UP)
    } else {
      if (rect.x > area.x) join(rect.x - 1, rect.y, UP | DOWN | RIGHT)
      if (rect.x + rect.cols < area.x + area.cols) join(rect.x + rect.cols, rect.y, UP | DOWN | LEFT)
    }
  }

  const { x, y, cols, rows } = focused.rect
  const frame = tab.broadcast ? { fg: ALARM.bg } : chrome.focusedFrame
  const inside = surface.sub({ x: 0, y: 0, cols: area.x + area.cols, rows: area.y + area.rows })
  for (const side of [x - 1, x + cols]) inside.sub({ x: side, y, cols: 1, rows }).fill(frame, '│')
  for (const side of [y - 1, y + rows])
    if (side >= tab.session.area.y) inside.sub({ x, y: side, cols, rows: 1 }).fill(frame, '─')
  for (const junction of junctions.values()) {
    const touches = junction.x >= x - 1 && junction.x <= x + cols && junction.y >= y - 1 && junction.y <= y + rows
    surface.write(junction.x, junction.y, JUNCTIONS[junction.directions]!, touches ? frame : chrome.frame)
  }

  for (const pane of tab.recent.filter(({ rect }) => rect.y > tab.session.area.y && rect.cols > 4 && rect.rows > 0)) {
    const style = pane === focused ? { ...frame, attrs: BOLD } : {}
    const start = [{ text: ` ${pane === focused ? '● ' : ''}${pane.index} `, style }, ...badgesOf(pane)]
    const title = { text: `${truncate(visible(pane.content.title), pane.rect.cols - lineWidth(start) - 3)} `, style }
    surface
      .sub({ x: pane.rect.x + 1, y: pane.rect.y - 1, cols: pane.rect.cols - 2, rows: 1 })
      .writeLine(0, 0, [...start, title])
  }
}
