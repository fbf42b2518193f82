/** What all overlays share: their interface, the box that they are drawn in, and the keys that cancel them. */
import { isKeyDown, type InputEvent } from '../../input/events.ts'
import type { Rect, Size } from '../../text/geometry.ts'
import { BOLD, type Cursor, type Line } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { visible } from '../../text/visible.ts'
import { truncate } from '../../text/width.ts'
import { wrap } from '../../text/wrap.ts'
import type { Tab } from '../../workspace/model.ts'
import { ACCENT, FAINT } from '../chrome.ts'

/** Something that is drawn over the panes, such as a menu or a question. It takes all input until it closes. */
export interface Overlay {
  /** Draws on the whole screen's surface, and returns the cursor to show, if any. */
  draw(screen: Surface): Cursor | undefined
  input(event: InputEvent): void
  /** Closes the overlay as Escape would. */
  dismiss(): void
  /** A tab to show beneath the overlay in place of the active tab, so that a list can preview its selected entry. */
  readonly preview?: Tab
  /** Whether the user's terminal should be asked to report the release of keys, modifiers included. */
  readonly wantsKeyReleases?: boolean
}

/** A box's contents start after its border and one blank column. */
const INSET_COLS = 2
const INSET_ROWS = 1
/** How much larger a box is than its contents. */
export const BOX_OVERHEAD: Size = { cols: 2 * INSET_COLS, rows: 2 * INSET_ROWS }
/** A box at the top starts on this row, to leave the tab bar showing. */
const TOP_BOX_ROW = 1

interface BoxOptions {
  /** Text for the top border. */
  readonly title: string
  /** Text for the bottom border. */
  readonly hint?: string
  readonly position?: 'top' | 'bottom'
}

/** A box that has been drawn. */
export interface Box {
  /** The whole box on the screen, with its border. */
  readonly rect: Rect
  /** The surface for its contents. */
  readonly inside: Surface
}

/** Draws an empty box, centred from left to right, with room for contents of this size as far as the screen allows. */
export function drawBox(screen: Surface, contents: Size, { title, hint = '', position = 'top' }: BoxOptions): Box {
  const cols = Math.min(screen.cols, contents.cols + BOX_OVERHEAD.cols)
  const rows = Math.min(screen.rows, contents.rows + BOX_OVERHEAD.rows)
  const spareRows = screen.rows - rows
  const x = Math.floor((screen.cols - cols) / 2)
  const y = position === 'top' ? Math.min(TOP_BOX_ROW, spareRows) : spareRows
  const rect = { x, y, cols, rows }

  const box = screen.sub(rect)
  box.fill()
  for (const side of [0, cols - 1]) box.sub({ x: side, y: 0, cols: 1, rows }).fill(ACCENT, '│')
  const edge = '─'.repeat(Math.max(0, cols - 2))
  box.write(0, 0, `╭${edge}╮`, ACCENT)
  box.write(0, rows - 1, `╰${edge}╯`, ACCENT)

  const inside = { x: INSET_COLS, y: INSET_ROWS, cols: cols - BOX_OVERHEAD.cols, rows: rows - BOX_OVERHEAD.rows }
  // A label on the border has a space on each side.
  const labelCols = inside.cols - 2
  box.write(INSET_COLS, 0, ` ${truncate(visible(title), labelCols)} `, { attrs: BOLD })
  if (hint) box.write(INSET_COLS, rows - 1, ` ${truncate(hint, labelCols)} `, FAINT)
  return { rect, inside: box.sub(inside) }
}

/** Breaks text into lines of at most `cols` columns, with its control characters made visible. */
export function wrapText(text: string, cols: number): Line[] {
  const paragraphs = text.trimEnd().split('\n')
  return paragraphs.flatMap((paragraph) => wrap([{ text: visible(paragraph) }], Math.max(1, cols)))
}

/** Converts a cursor from the coordinates of an area to those of the screen. One outside the area is hidden. */
export function cursorOnScreen(cursor: Cursor | undefined, area: Rect): Cursor | undefined {
  if (!cursor || cursor.x >= area.cols || cursor.y >= area.rows) return undefined
  return { ...cursor, x: area.x + cursor.x, y: area.y + cursor.y }
}

const CANCEL_CHORDS = ['escape', 'ctrl+c', 'ctrl+g']

export function isCancelKey(event: InputEvent): boolean {
  return isKeyDown(event) && CANCEL_CHORDS.includes(event.chord)
}
