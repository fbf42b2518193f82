/** Draws the border around a floating pane, with its title in the top row. */
import { frameOf, type Floating } from '../layout/floating.ts'
import type { Surface } from '../text/surface.ts'
import type { Pane } from '../workspace/model.ts'
import { drawTitle } from './borders.ts'
import type { Chrome } from './chrome.ts'

/**
 * Draws a floating pane's border and title. It also blanks the cells inside, since a pane's content expects a blank
 * surface. "Frame" here is the pane's rectangle with its border, and `chrome` has the theme's styles.
 */
export function drawFloatingFrame(screen: Surface, pane: Pane, floating: Floating, chrome: Chrome): void {
  const frame = frameOf(floating, pane.session.area)
  screen.sub(frame).fill()
  if (floating.borderless || frame.cols < 2 || frame.rows < 2) return

  const style = pane === pane.tab.focusedPane ? chrome.focusedBorder : chrome.border
  const { x, y, cols, rows } = frame
  const line = '─'.repeat(cols - 2)
  for (const column of [x, x + cols - 1]) screen.sub({ x: column, y, cols: 1, rows }).fill(style, '│')
  screen.write(x, y, `╭${line}╮`, style)
  screen.write(x, y + rows - 1, `╰${line}╯`, style)
  drawTitle(screen, pane, style)
}
