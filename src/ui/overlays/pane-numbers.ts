/** The overlay that shows each pane's number on top of it. Typing a number, or clicking a pane, chooses that pane. */
import { contains } from '../../text/geometry.ts'
import { BOLD, mergeStyles } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import type { Tab, Pane } from '../../workspace/model.ts'
import { paneNumber } from '../../workspace/numbering.ts'
import { NOTICE, SELECTED } from '../chrome.ts'
import type { Overlay } from './overlay.ts'

const BADGE_COLS = 16
const BADGE_ROWS = 4

/** Returns the offset that centres something of this length in the room that there is. */
function centredOffset(length: number, room: number): number {
  return Math.max(0, Math.floor((room - length) / 2))
}

/** Draws a pane's number, id and size in its middle, with a blank row above and below. */
function drawBadge(screen: Surface, pane: Pane): void {
  const { rect } = pane
  const lines = [String(paneNumber(pane)), `%${pane.id} ${rect.cols}×${rect.rows}`, '']
  // A short pane does without the upper blank row, so that its number shows.
  if (rect.rows >= BADGE_ROWS) lines.unshift('')

  const badge = screen.sub(rect).sub({
    x: centredOffset(BADGE_COLS, rect.cols),
    y: centredOffset(BADGE_ROWS, rect.rows),
    cols: BADGE_COLS,
    rows: lines.length,
  })
  const style = pane === pane.tab.focusedPane ? NOTICE : SELECTED
  const textStyle = mergeStyles(style, { attrs: BOLD })
  badge.fill(style)
  for (const [y, text] of lines.entries()) badge.write(centredOffset(text.length, badge.cols), y, text, textStyle)
}

/** The overlay closes with the chosen pane, or with `undefined` after a key or a click that names none. */
export function paneNumbersOverlay(tab: Tab, close: (pane: Pane | undefined) => void): Overlay {
  let typed = ''

  return {
    draw(screen) {
      for (const pane of tab.visiblePanes) drawBadge(screen, pane)
      // `draw` returns the cursor to show, and this overlay has none.
      return undefined
    },

    input(event) {
      if (event.type === 'mouse' && event.action === 'press') {
        close(tab.visiblePanes.findLast(({ rect }) => contains(rect, event)))
      }
      if (event.type !== 'key' || event.action !== 'press') return

      const isEnter = event.chord === 'enter'
      if (!isEnter) typed += event.chord
      // With panes 1 and 12, a typed 1 could mean either, so the overlay waits for another digit or for Enter.
      const candidates = tab.panesByLastFocus.filter((pane) => String(paneNumber(pane)).startsWith(typed))
      if (isEnter || candidates.length <= 1) close(candidates.find((pane) => String(paneNumber(pane)) === typed))
    },

    dismiss: () => close(undefined),
  }
}
