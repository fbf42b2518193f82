import type { InputEvent } from '../input/events.ts'
import type { Rect } from '../text/geometry.ts'
import { BOLD, type Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { truncate } from '../text/width.ts'
import type { Tab } from '../workspace/tab.ts'
import { ACCENT, FAINT } from './chrome.ts'

/** Something over the whole screen that takes every key until it closes. */
export interface Overlay {
  draw(screen: Surface): Cursor | undefined
  input(event: InputEvent): void
  /** Closes it as Escape would. */
  dismiss(): void
  /** A tab to show beneath it, in place of the current one. */
  readonly preview?: Tab
  readonly wantsKeyReleases?: boolean
}

/** Draws a box with room for `inner` cells, as far as the screen allows. Returns its inside, and its place. */
export function drawBox(
  screen: Surface,
  inner: { cols: number; rows: number },
  { title, hint = '', at = 'top' }: { title: string; hint?: string; at?: 'top' | 'bottom' },
): { inside: Surface; rect: Rect } {
  const cols = Math.min(screen.cols, inner.cols + 4)
  const rows = Math.min(screen.rows, inner.rows + 2)
  const rect = {
    x: (screen.cols - cols) >> 1,
    y: at === 'top' ? Math.min(1, screen.rows - rows) : screen.rows - rows,
    cols,
    rows,
  }
  const box = screen.sub(rect)
  const edge = '─'.repeat(Math.max(0, cols - 2))
  box.fill()
  for (const x of [0, cols - 1]) box.sub({ x, y: 0, cols: 1, rows }).fill(ACCENT, '│')
  box.write(0, 0, `╭${edge}╮`, ACCENT)
  box.write(0, rows - 1, `╰${edge}╯`, ACCENT)
  box.write(2, 0, ` ${truncate(visible(title), cols - 6)} `, { attrs: BOLD })
  if (hint) box.write(2, rows - 1, ` ${truncate(hint, cols - 6)} `, FAINT)
  return { inside: box.sub({ x: 2, y: 1, cols: cols - 4, rows: rows - 2 }), rect }
}

/** A cursor inside a surface, as the screen counts it. */
export const onScreen = (cursor: Cursor | undefined, { x, y, cols, rows }: Rect): Cursor | undefined =>
  cursor && cursor.x < cols && cursor.y < rows ? { ...cursor, x: cursor.x + x, y: cursor.y + y } : undefined

export const isCancel = (event: InputEvent): boolean =>
  event.type === 'key' && event.action !== 'release' && ['escape', 'ctrl+c', 'ctrl+g'].includes(event.chord)
