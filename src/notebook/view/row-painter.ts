/**
 * Draws one row of a page, with its background colour, the cursor's highlight, the selection and the search's matches.
 */
import { isTileLink } from '../../images/tiles.ts'
import { BLACK, WHITE } from '../../text/contrast.ts'
import type { Rect } from '../../text/geometry.ts'
import { matchColumns } from '../../text/search.ts'
import { ansi, BOLD, DIM, INVERSE, textOf, type Color, type Line, type Span, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { lineWidth } from '../../text/wrap.ts'
import type { Item } from '../parse/model.ts'
import type { Notebook } from './notebook.ts'
import { mostUrgent } from './results.ts'
import { FRAME_STYLE, isTitle, marginOf, NOTE_GAP_STYLE, RUN_BUTTON } from './rows.ts'
import type { Shades } from './shades.ts'
import { spaces } from './table-rows.ts'
import type { PageRow } from './viewport.ts'

/** What one drawing of a notebook's page is made from. */
export interface PageScene {
  readonly notebook: Notebook
  /** Where the page lies in the pane. */
  readonly area: Rect
  /** The background colours of blocks and of the cursor's row. Without them, lines and symbols mark those instead. */
  readonly shades: Shades | undefined
  readonly focused: boolean
  readonly searchPattern: RegExp | undefined
}

/** Only web and mail links are passed on to the host terminal, which could not open a heading or a relative path. */
const WEB_LINK = /^(https?|mailto):/i
/** A block's background reaches this far into the margins, so that its text does not touch the edge. */
const BLOCK_PADDING_COLS = 1
const CURSOR_STYLE: Style = { fg: ansi.cyan, attrs: BOLD }
const MATCH_STYLE: Style = { fg: ansi.black, bg: ansi.yellow }

/** Drops a link that the host could not open. In a picture's cell, `link` names a part of the picture, and stays. */
function withoutLocalLink(span: Span): Span {
  const link = span.style?.link
  return link && !WEB_LINK.test(link) && !isTileLink(link)
    ? { ...span, style: { ...span.style, link: undefined } }
    : span
}

/** Blanks the lines around a code block, which are not needed where a background colour shows the block. */
const withoutFrame = (span: Span): Span => (span.style === FRAME_STYLE ? spaces(lineWidth([span])) : span)

/** The width of a row without the note on a command's result, such as `exit 3`. */
function colsBeforeNote(line: Line): number {
  const gapIndex = line.findIndex(({ style }) => style === NOTE_GAP_STYLE)
  return lineWidth(gapIndex < 0 ? line : line.slice(0, gapIndex))
}

/** Chooses a row's background. `isCurrent` says that the cursor is on the row, or elsewhere in the same command. */
function backgroundOf(
  item: Item,
  { notebook, focused }: PageScene,
  shades: Shades,
  isCurrent: boolean,
): Color | undefined {
  const command = item.command === undefined ? undefined : notebook.page.commands[item.command]
  const result = command && mostUrgent(notebook.results.of(command.key))
  // A result from before this notebook was opened has `keptSince`, and does not colour its row.
  const state = result?.keptSince === undefined ? result?.state : undefined
  if (state === 'failed') return isCurrent && focused ? shades.currentFailed : shades.failed
  if (state === 'running') return shades.running
  // `bar` is the shade of a block's first row and of the footer. It also marks the cursor in an unfocused pane.
  if (isCurrent) return focused ? shades.current : shades.bar
  if (item.kind === 'blockHead') return shades.bar
  // In a script or a list of commands the whole page is code, and has no block to set apart.
  return item.kind === 'code' && notebook.page.kind === 'prose' ? shades.code : undefined
}

/** The cells of a row that its block covers. That is all but the margins and whatever a list or a quote puts before it. */
function blockCells(row: Surface, item: Item, area: Rect): Surface {
  const x = area.x + lineWidth(marginOf(item.hang, area.cols)) - BLOCK_PADDING_COLS
  return row.sub({ x, y: 0, cols: area.x + area.cols + BLOCK_PADDING_COLS - x, rows: 1 })
}

/** Draws a top-level heading again, as a label on a background of its own. */
function drawTitle(row: Surface, line: Line, area: Rect, shades: Shades): void {
  const words = textOf(line.filter(({ style }) => style !== RUN_BUTTON.style)).trimEnd()
  const padding = ' '.repeat(BLOCK_PADDING_COLS)
  const style = { fg: WHITE, bg: shades.title, attrs: BOLD }
  // In a narrow pane, the cursor's symbol is where the padding would be.
  if (area.x > BLOCK_PADDING_COLS) row.write(area.x - BLOCK_PADDING_COLS, 0, padding, style)
  if (words) row.write(area.x, 0, words + padding, style)
}

/**
 * Shows in the right margin which part of a long page is in view. It counts items rather than rows, since only the
 * items in view are laid out.
 */
export function drawScrollBar(surface: Surface, { notebook: { viewport, page }, area, shades }: PageScene): void {
  const { shownRows } = viewport
  const shownCount = shownRows.at(-1)!.item - shownRows[0]!.item + 1
  const hiddenCount = page.items.length - shownCount
  if (!shades || hiddenCount === 0 || area.x + area.cols === surface.cols) return
  const rows = Math.max(1, Math.floor((area.rows * shownCount) / page.items.length))
  const y = area.y + Math.round(((area.rows - rows) * shownRows[0]!.item) / hiddenCount)
  surface.sub({ x: area.x + area.cols + BLOCK_PADDING_COLS, y, cols: 1, rows }).fill({ fg: shades.scrollBar }, '▐')
}

/** Draws the cursor's symbol in the left margin, dimmed if the pane lacks the focus. `surface` is the whole row. */
export function drawCursorSymbol(surface: Surface, symbol: string, { focused }: PageScene): void {
  surface.write(0, 0, symbol, focused ? CURSOR_STYLE : { attrs: DIM })
}

/** Draws one row of the page. `surface` is the pane's whole row, with its margins. */
export function drawPageRow(surface: Surface, row: PageRow, scene: PageScene): void {
  const { notebook, area, shades, searchPattern } = scene
  const { viewport, page } = notebook
  const item = page.items[row.item]!
  const isCursorRow = row.item === viewport.cursor.item && row.row === viewport.cursor.row
  const isInCursorCommand = item.command !== undefined && item.command === viewport.item.command
  const isCurrent = isCursorRow || isInCursorCommand

  const line = viewport.lineAt(row).map(withoutLocalLink)
  const text = surface.sub({ ...area, y: 0, rows: 1 })
  text.writeLine(0, 0, shades ? line.map(withoutFrame) : line)
  if (isInCursorCommand) text.sub({ x: 0, y: 0, cols: colsBeforeNote(line), rows: 1 }).highlight({ attrs: BOLD })
  if (isCursorRow) drawCursorSymbol(surface, '❯', scene)
  else if (isInCursorCommand && !shades) drawCursorSymbol(surface, '┃', scene)

  const background = shades && backgroundOf(item, scene, shades, isCurrent)
  if (background !== undefined) (isCurrent ? surface : blockCells(surface, item, area)).highlight({ bg: background })
  // An item has a `hang`, or hanging indent, inside a list or a quote. A heading there is not drawn as a label.
  if (shades && item.hang === undefined && isTitle(item, page)) drawTitle(surface, line, area, shades)

  const { first, last } = viewport.selectedRange
  const isSelected = viewport.selectionStart !== undefined && first <= row.item && row.item <= last
  if (isSelected) text.highlight({ attrs: INVERSE })
  for (const [x, end] of searchPattern ? matchColumns(line, searchPattern) : []) {
    text.sub({ x, y: 0, cols: end - x, rows: 1 }).highlight(shades ? { fg: BLACK, bg: shades.attention } : MATCH_STYLE)
  }
}
