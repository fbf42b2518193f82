/** A pane's text. The emulator holds only the rows that show, and each row that scrolls off goes to history. */
import type { Terminal as Xterm } from '@xterm/headless'
import { sgrOf } from '../text/ansi.ts'
import type { Point, Size } from '../text/geometry.ts'
import { textOf, type Cursor, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { sliceLine } from '../text/wrap.ts'
import { countUsedRows, firstRowOfLine, readFullRow, readTrimmedRow } from './buffer-rows.ts'
import { History } from './history.ts'
import type { HistoryChunk } from './history-chunk.ts'
import { reflow, type ReflowOptions } from './reflow.ts'
import type { RowMarker } from './rows.ts'
import {
  CLEAR_TAB_STOPS,
  ERASE_HISTORY,
  ERASE_IN_DISPLAY,
  ERASE_SCREEN,
  FULL_RESET,
  PASS_ON,
  SET_TAB_STOP,
} from './sequences.ts'
import { Snapshot } from './snapshot.ts'
import { drawCells, Emulator, readCells, type XtermBuffer } from './xterm-internals.ts'

/** Matches a UTF-16 unit of text. It leaves out controls, and the Unicode plane of kitty's placeholder for pictures. */
const TEXT = String.raw`[^\0-\x1f\x7f-\x9f\udbc0-\udbff]`
/** Styles, moves along the row, erasing, inserting and deleting within it, and showing or hiding the cursor. */
const SEQUENCE_WITHIN_ROW = String.raw`\x1b\[(?:[\d;:]*[mCDGKPX@]|\?25[hl])`
/** Matches output that can change only the cursor's row, unless it wraps. A line editor echoes most keys like this. */
const ROW_EDIT = new RegExp(String.raw`^(?:${TEXT}|[\b\r]|${SEQUENCE_WITHIN_ROW})*$`)
const MAX_ROW_EDIT_LENGTH = 256

export class Screen implements Size {
  readonly emulator: Emulator
  /** The emulator's public API. */
  readonly xterm: Xterm
  readonly history: History
  /** How many line feeds have been printed so far. */
  lineFeedCount = 0
  /** How many times output has been parsed. */
  changeCount = 0
  /**
   * This grows whenever output may have changed more than the cursor's row. Until it does, only that row is redrawn.
   */
  multiRowChangeCount = 0
  /** Whether a program has set or cleared a tab stop since the last full reset. */
  hasCustomTabStops = false
  /** Whether the whole screen shows in reverse video, as it does for a moment in a visual bell. */
  isReverseVideo = false
  /** After a flood, this many of the next rows to scroll off are blank, or in history already. */
  private rowsToDiscard = 0

  constructor(size: Size, historySize: number) {
    this.emulator = new Emulator(size)
    this.xterm = this.emulator.xterm
    this.history = new History(historySize)
    this.xterm.onLineFeed(() => this.lineFeedCount++)
    this.emulator.beforeScroll((byWrapping) => this.saveTopRow(byWrapping))
    this.watchTabStops()
    this.watchErasing()
  }

  get cols(): number {
    return this.xterm.cols
  }

  get rows(): number {
    return this.xterm.rows
  }

  /** Whether the alternate screen shows, as it does in full-screen programs. */
  get isAlternate(): boolean {
    return this.active !== this.main
  }

  get cursor(): Point {
    // After a character in the last column, the emulator's cursor waits one column beyond it.
    return { x: Math.min(this.active.x, this.cols - 1), y: this.active.y }
  }

  /** The text of the cursor's row, up to the cursor. */
  get textBeforeCursor(): string {
    const { x, y, lines } = this.active
    return textOf(readCells(lines.get(y), x, 'unstyled'))
  }

  /** The text of the line that ends on the row above the cursor, with the rows that it wraps over joined. */
  get lineAboveCursor(): string {
    const buffer = this.active
    let text = ''
    for (let y = buffer.y - 1; y >= 0; y--) {
      text = textOf(readTrimmedRow(buffer, y, this).line) + text
      if (!buffer.lines.get(y).isWrapped) break
    }
    return text
  }

  private get active(): XtermBuffer {
    return this.emulator.activeBuffer
  }

  private get main(): XtermBuffer {
    return this.emulator.mainBuffer
  }

  /** Runs output through the emulator, and counts whether it may have changed more than the cursor's row. */
  parse(text: string): void {
    const { emulator, active } = this
    const { y } = active
    const { isWrapped } = active.lines.get(y)
    const mayBeRowEdit =
      text.length <= MAX_ROW_EDIT_LENGTH &&
      !emulator.isInsideSequence &&
      !emulator.isInSynchronizedUpdate &&
      ROW_EDIT.test(text)
    this.changeCount++
    if (!mayBeRowEdit) this.multiRowChangeCount++
    emulator.parse(text)
    if (mayBeRowEdit && (active.y !== y || active.lines.get(y).isWrapped !== isWrapped)) this.multiRowChangeCount++
  }

  /**
   * Puts a row marker at the cursor, for the shell command whose id is `command`. It replaces one of the same kind on
   * that row, as when a prompt is drawn again.
   */
  addRowMarker(kind: RowMarker['kind'], command: number): void {
    if (this.isAlternate) return
    const { x, y, lines } = this.main
    const row = lines.get(y)
    const otherKinds = row.markers?.filter((marker) => marker.kind !== kind) ?? []
    row.markers = [...otherKinds, { kind, x, command }]
  }

  /**
   * Returns the text from the last prompt to the cursor's row, without continuation prompts. Returns nothing if that
   * prompt has left the screen, or is not that of the command with this id. The alternate screen has no row markers, so
   * no prompt can be found there.
   */
  typedCommand(commandId?: number): string | undefined {
    if (this.isAlternate) return undefined
    let text = ''
    for (let y = this.main.y; y >= 0; y--) {
      const { line, wraps, markers } = readTrimmedRow(this.main, y, this)
      // An `input` marker stands after the first prompt, and a `more` marker after a continuation prompt.
      const inputStart = markers?.find(({ kind }) => kind === 'input' || kind === 'more')
      const typed = inputStart ? sliceLine(line, inputStart.x, Infinity) : line
      text = textOf(typed) + (wraps ? '' : '\n') + text
      if (inputStart?.kind !== 'input') continue
      return commandId === undefined || inputStart.command === commandId ? text.trim() : undefined
    }
    return undefined
  }

  /** Draws the rows that show, from `firstRow` on. Returns the cursor, unless it is hidden. */
  draw(surface: Surface, firstRow = 0): Cursor | undefined {
    const { lines } = this.active
    const cols = Math.min(this.cols, surface.cols)
    const rows = Math.min(this.rows - firstRow, surface.rows)
    for (let y = 0; y < rows; y++) drawCells(lines.get(firstRow + y), cols, surface.grid, surface.indexOf(0, y))
    for (let y = 1; y < rows; y++) {
      if (cols === this.cols && lines.get(firstRow + y).isWrapped) surface.markWrapped(y)
    }
    if (this.isReverseVideo) surface.invert()
    const { x, y } = this.cursor
    return this.emulator.isCursorHidden ? undefined : { x, y: y - firstRow, shape: this.emulator.cursorShape }
  }

  /**
   * Captures the screen that shows, with history unless it is the alternate one. With `preferMain`, it captures the
   * main screen even while that is hidden.
   */
  snapshot(preferMain = false): Snapshot {
    const buffer = preferMain ? this.main : this.active
    // History's newest line may be waiting for a continuation that has since been erased from the top row.
    if (!this.main.lines.get(0).isWrapped) this.history.endLine()
    const screenRows = Array.from({ length: this.rows }, (_, y) => readFullRow(buffer, y, this))
    const chunks = buffer === this.main ? this.history.snapshot() : []
    return new Snapshot(chunks, this.history.limit, screenRows, this.cols)
  }

  /** Changes the size, and wraps the main screen's lines anew. */
  resize(size: Size, options: ReflowOptions = {}): void {
    reflow(this.emulator, this.history, size, options)
  }

  /** Moves the cursor's line to the top, dropping the rows above it. */
  clearAboveCursor(): void {
    if (this.isAlternate) return
    const { main } = this
    const droppedRows = firstRowOfLine(main, main.y)
    for (let y = 0; y < this.rows; y++) {
      const sourceY = y + droppedRows
      main.lines.set(y, sourceY < this.rows ? main.lines.get(sourceY) : main.getBlankLine())
    }
    main.y -= droppedRows
  }

  /** Whether text printed now would just fill the main screen's rows, and scroll all of them into history. */
  get isInOrdinaryPrintMode(): boolean {
    if (this.isAlternate || this.emulator.isInsideSequence) return false
    const { main, emulator } = this
    const { wraparoundMode, insertMode } = this.xterm.modes
    const scrollsWholeScreen = main.scrollTop === 0 && main.scrollBottom === this.rows - 1
    return scrollsWholeScreen && wraparoundMode && !insertMode && !emulator.translatesCharacters && !emulator.pen.link
  }

  /** Whether the next character will wrap, and so scroll. */
  get isFullToLastCell(): boolean {
    return this.main.x === this.cols && this.main.y === this.rows - 1
  }

  /** Whether plain lines printed now would do nothing but scroll, so that they may bypass the emulator. */
  canBypassEmulator(): boolean {
    if (!this.isInOrdinaryPrintMode || this.hasCustomTabStops) return false
    const { main } = this
    const startsLine = main.x === 0 && !main.lines.get(main.y).isWrapped
    return startsLine && countUsedRows(main, this) <= main.y
  }

  /**
   * Adds whole rows of the cursor's line straight to history, when `isFullToLastCell`. The caller must parse a
   * screenful more of that line next, to scroll the stale rows away.
   */
  appendToEndlessLine(chunks: readonly HistoryChunk[]): void {
    const lastRow = this.rows - 1
    for (let y = 0; y < lastRow; y++) this.saveRow(y)
    this.saveRow(lastRow, true)
    for (const chunk of chunks) this.history.extendLine(chunk)
    this.rowsToDiscard = this.rows
  }

  /**
   * Adds a flood's lines straight to history, when `canBypassEmulator` allows it. `pen` is the style in force after
   * them. The caller must parse at least a screenful of lines next, to scroll the stale rows away.
   */
  appendFlood(chunks: readonly HistoryChunk[], lineCount: number, pen: Style): void {
    const { main } = this
    for (let y = 0; y < main.y; y++) this.saveRow(y)
    for (const chunk of chunks) this.history.pushChunk(chunk)
    this.lineFeedCount += lineCount
    main.y = this.rows - 1
    main.lines.get(main.y).isWrapped = false
    this.rowsToDiscard = this.rows - 1
    this.parse(sgrOf(pen))
  }

  /** History assumes a tab stop at every eighth column, so a flood may bypass the emulator only while that holds. */
  private watchTabStops(): void {
    const { parser } = this.xterm
    const noteCustomStops = (): boolean => {
      this.hasCustomTabStops = true
      return PASS_ON
    }
    parser.registerEscHandler(SET_TAB_STOP, noteCustomStops)
    parser.registerCsiHandler(CLEAR_TAB_STOPS, noteCustomStops)
    parser.registerEscHandler(FULL_RESET, () => {
      this.hasCustomTabStops = false
      return PASS_ON
    })
  }

  private watchErasing(): void {
    this.xterm.parser.registerCsiHandler(ERASE_IN_DISPLAY, ([extent]) => {
      if (this.isAlternate) return PASS_ON
      if (extent === ERASE_HISTORY) this.history.clear()
      if (extent === ERASE_SCREEN) this.saveUsedRows()
      return PASS_ON
    })
    this.xterm.parser.registerEscHandler(FULL_RESET, () => {
      this.saveUsedRows()
      return PASS_ON
    })
  }

  /** Saves the main screen before it is erased, so that the user can still scroll back to what Ctrl+L clears. */
  private saveUsedRows(): void {
    const usedRows = countUsedRows(this.main, this)
    for (let y = 0; y < usedRows; y++) this.saveRow(y)
  }

  /** Saves the main screen's top row to history, if the scroll that is about to happen pushes it off. */
  private saveTopRow(scrollsByWrapping: boolean): void {
    const { main } = this
    this.multiRowChangeCount++
    if (this.isAlternate || main.scrollTop !== 0) return
    if (this.rowsToDiscard > 0) {
      this.rowsToDiscard--
    } else {
      // With only one row, there is no next row yet to say whether the line goes on.
      const isOnlyRow = main.scrollBottom === 0
      this.saveRow(0, isOnlyRow ? scrollsByWrapping : undefined)
    }
    // The emulator reuses this row as the new bottom one.
    main.lines.get(0).markers = undefined
  }

  /**
   * Copies a row of the main screen to history. `knownToWrap` says whether its line goes on in the next row, for when
   * that row cannot tell yet.
   */
  private saveRow(y: number, knownToWrap?: boolean): void {
    if (!this.main.lines.get(y).isWrapped) this.history.endLine()
    this.history.push(readTrimmedRow(this.main, y, this, knownToWrap))
  }
}
