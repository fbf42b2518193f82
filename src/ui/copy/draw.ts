/**
 * Draws copy mode: the pane's text as it was when copy mode began, and over it the bookmarks, matches, selection,
 * position and search prompt.
 */
import type { Appearance } from '../../settings/appearance.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { ansi, type Cursor, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { widthOf } from '../../text/width.ts'
import { applyAppearance } from '../../workspace/appearance.ts'
import { ALARM, NOTICE, readableOn, SELECTED } from '../chrome.ts'
import { isJumpTarget } from './row-markers.ts'
import type { CopySearch, Search } from './search.ts'
import { columnsInRow, type TextRange } from './selection.ts'
import type { CopyViewport } from './viewport.ts'

const MATCH: Style = NOTICE
const CURRENT_MATCH: Style = { fg: ansi.black, bg: ansi.cyan }

interface CopyScene {
  readonly viewport: CopyViewport
  readonly search: CopySearch
  readonly terminal: Terminal
  /** The pane's colours. */
  readonly appearance: Appearance
  /** Whether keys move copy mode's cursor. If not, the pane is only scrolled back or selected in with the mouse. */
  readonly takesKeys: boolean
}

function writeAtRightEdge(surface: Surface, y: number, text: string, style: Style): void {
  surface.write(surface.cols - widthOf(text), y, text, style)
}

/** Draws a diamond beside each bookmark, and the exit code beside the prompt of each command that failed. */
function drawBookmarksAndFailures(surface: Surface, { viewport, terminal }: CopyScene): void {
  for (let y = 0; y < viewport.rows; y++) {
    const markers = viewport.snapshot.row(viewport.topRow + y)?.markers
    const marker = markers?.findLast((candidate) => isJumpTarget(candidate, terminal))
    if (!marker) continue

    const command = terminal.shell.commands.get(marker.command)
    // After an empty command line, the shell reports the previous command's exit code again, which must not be drawn as
    // a new failure. wtx can recognise an empty line only with its own shell integration, which reports each command's
    // text.
    const wasEmptyLine = terminal.integration && command?.text === undefined
    // A marker of the kind `user` is a bookmark. A marker holds only a command's id, so each bookmark is given a
    // command of its own, which never runs and only keeps the colour that the user chose.
    if (marker.kind === 'user') writeAtRightEdge(surface, y, '◆', { fg: command?.color ?? ansi.cyan })
    else if (command?.exitCode && !wasEmptyLine) writeAtRightEdge(surface, y, ` ✗ ${command.exitCode} `, ALARM)
  }
}

export function highlightRange(surface: Surface, viewport: CopyViewport, range: TextRange, style: Style): void {
  const firstRow = Math.max(range.start.y, viewport.topRow)
  const lastRow = Math.min(range.end.y, viewport.bottomRow)
  for (let y = firstRow; y <= lastRow; y++) {
    const { from, to } = columnsInRow(range, y)
    let end = Math.min(to, viewport.snapshot.cols)
    // A range that ends on a wide character covers both of its cells.
    if (viewport.cells.isWideTail(end, y)) end++
    surface.sub({ x: from, y: y - viewport.topRow, cols: end - from, rows: 1 }).highlight(style)
  }
}

/** Draws the label in the top right corner, such as `copy` or `history ↑120`. */
function drawPosition(surface: Surface, { viewport, takesKeys }: CopyScene): void {
  // `topRow` is 0 when the screen shows, and negative in the history.
  const rowsBack = -viewport.topRow
  const name = takesKeys ? 'copy' : 'history'
  if (rowsBack > 0) writeAtRightEdge(surface, 0, ` ${name} ↑${rowsBack} `, NOTICE)
  else if (takesKeys) writeAtRightEdge(surface, 0, ` ${name} `, NOTICE)
}

/** Draws a search's prompt and problem on the last row. Returns the prompt's cursor while the query is being typed. */
function drawSearchRow(surface: Surface, { editor, problem, direction }: Search): Cursor | undefined {
  const y = surface.rows - 1
  if (editor) surface.sub({ x: 0, y, cols: surface.cols, rows: 1 }).fill()
  if (problem) writeAtRightEdge(surface, y, ` ${problem} `, ALARM)
  if (!editor) return undefined
  const queryColumn = surface.write(0, y, direction > 0 ? 'Search down: ' : 'Search up: ', NOTICE)
  return editor.draw(surface, queryColumn, y)
}

/** Draws the whole pane, and returns the cursor to show, if any. */
export function drawCopyMode(surface: Surface, scene: CopyScene): Cursor | undefined {
  const { viewport, search, appearance, takesKeys } = scene
  const { snapshot, topRow, cursor, selectedRange } = viewport
  for (let y = 0; y < viewport.rows; y++) surface.writeLine(0, y, snapshot.row(topRow + y)?.line ?? [])
  applyAppearance(surface, appearance)
  // This keeps the program's colours from being adjusted for contrast, as those of wtx's own text are.
  surface.markAsProgramOutput()
  drawBookmarksAndFailures(surface, scene)

  for (const match of search.visibleMatches()) highlightRange(surface, viewport, match, MATCH)
  if (search.current?.match) highlightRange(surface, viewport, search.current.match, CURRENT_MATCH)
  if (selectedRange) {
    const color = appearance.palette.selection
    highlightRange(surface, viewport, selectedRange, color === undefined ? SELECTED : readableOn(color))
  }
  drawPosition(surface, scene)

  const promptCursor = search.current && drawSearchRow(surface, search.current)
  if (promptCursor) return promptCursor
  return takesKeys ? { x: cursor.x, y: cursor.y - topRow } : undefined
}
