/** Where the user is in copy mode: the rows in view, the cursor and the selection. */
import type { Snapshot } from '../../terminal/snapshot.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { clamp, type Point } from '../../text/geometry.ts'
import type { Pane } from '../../workspace/model.ts'
import { CellReader } from './cell-reader.ts'
import { findAfterRewrap, type FrozenTerminal } from './rewrap.ts'
import type { Selection, TextRange } from './selection.ts'

/**
 * A view of a frozen copy of a terminal's text. The screen's rows are 0, 1, 2 downwards, and history's are -1, -2
 * upwards.
 */
export class CopyViewport {
  /** Copy mode's own cursor, which starts where the terminal's was. */
  cursor: Point
  /** The row at the top of the pane. It is 0 when the screen shows, and negative when the pane is scrolled back. */
  topRow = 0
  selection: Selection | undefined
  private frozen: FrozenTerminal

  constructor(
    private readonly pane: Pane,
    private readonly terminal: Terminal,
  ) {
    this.frozen = this.freezeTerminal()
    this.cursor = terminal.screen.cursor
  }

  get cells(): CellReader {
    return this.frozen.cells
  }

  get snapshot(): Snapshot {
    return this.cells.snapshot
  }

  /** How many rows are in view. */
  get rows(): number {
    return this.snapshot.screen.length
  }

  get bottomRow(): number {
    return this.topRow + this.rows - 1
  }

  get selectedRange(): TextRange | undefined {
    return this.selection && this.cells.rangeOf(this.selection, this.cursor)
  }

  /** Moves the cursor as near to a cell as the text allows, and scrolls just enough to show it. */
  moveTo({ x, y }: Point): void {
    const row = this.snapshot.clampRow(y)
    this.cursor = this.cells.characterStart({ x: clamp(x, 0, this.snapshot.cols - 1), y: row })
    this.topRow = Math.min(0, clamp(this.topRow, row - this.rows + 1, row))
    this.pane.redraw()
  }

  moveBy(columns: number, rows: number): void {
    this.moveTo({ x: this.cursor.x + columns, y: this.cursor.y + rows })
  }

  moveToColumn(x: number): void {
    this.moveTo({ x, y: this.cursor.y })
  }

  /** Scrolls a row to the top of the pane, as far as the text allows. The cursor stays on its text. */
  scrollTo(topRow: number): void {
    this.topRow = Math.min(0, this.snapshot.clampRow(topRow))
  }

  /** Moves the cursor to a cell. If that was out of view, it ends up `rowsFromTop` down the pane. */
  reveal(point: Point, rowsFromTop = Math.floor(this.rows / 2)): void {
    const isInView = point.y >= this.topRow && point.y <= this.bottomRow
    if (!isInView) this.scrollTo(point.y - rowsFromTop)
    this.moveTo(point)
  }

  /**
   * Starts a selection at the cursor, or changes the unit that it selects by, such as characters or lines. Asking for
   * the unit that it already has ends the selection.
   */
  toggleSelection(unit: Selection['unit']): void {
    if (this.selection?.unit === unit) this.selection = undefined
    else this.selection = { anchor: this.selection?.anchor ?? this.cursor, unit }
    this.pane.redraw()
  }

  /** Selects a range, and leaves the cursor at its start. */
  select({ start, end }: TextRange): void {
    this.moveTo(end)
    this.selection = { anchor: this.cursor, unit: 'character' }
    this.moveTo(start)
  }

  /** Moves the cursor to the other end of the selection. */
  swapSelectionEnds(): void {
    const { selection, cursor } = this
    if (!selection) return
    this.selection = { ...selection, anchor: cursor }
    this.moveTo(selection.anchor)
  }

  /**
   * Freezes the terminal again after a resize, and keeps the cursor and the selection on their text if it can.
   * Returns where the cursor's text is now, if it was found.
   */
  followResize(): Point | undefined {
    const { frozen: before, selection, cursor, topRow } = this
    const cursorRowInPane = Math.min(cursor.y - topRow, this.pane.size.rows - 1)
    this.frozen = this.freezeTerminal()

    const newCursor = findAfterRewrap(cursor, before, this.frozen)
    const newAnchor = selection && findAfterRewrap(selection.anchor, before, this.frozen)
    this.selection = newCursor && newAnchor ? { anchor: newAnchor, unit: selection.unit } : undefined

    const wasScrolledBack = topRow < 0
    this.scrollTo(newCursor && wasScrolledBack ? newCursor.y - cursorRowInPane : topRow)
    this.moveTo(newCursor ?? { x: cursor.x, y: this.topRow + cursorRowInPane })
    return newCursor
  }

  private freezeTerminal(): FrozenTerminal {
    const { terminal } = this
    const cells = new CellReader(terminal.snapshot(), this.pane.session.settings.globals.wordDelimiters)
    return { cells, cursorRow: terminal.screen.cursor.y, lineFeeds: terminal.screen.lineFeedCount }
  }
}
