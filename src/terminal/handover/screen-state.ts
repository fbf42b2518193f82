/**
 * A terminal's text as one daemon hands it to the next. In a restart, the old daemon describes the whole screen and
 * history. A daemon that has crashed cannot, so the next one shows the text that was last saved to disk.
 */
import { LINE_FEED } from '../../base/character-codes.ts'
import { linkSequence, sgrOf } from '../../text/ansi.ts'
import { CSI } from '../../text/control-codes.ts'
import type { Point, Size } from '../../text/geometry.ts'
import type { Style } from '../../text/style.ts'
import { readFullRow, readTrimmedRow } from '../buffer-rows.ts'
import { HistoryChunk } from '../history-chunk.ts'
import type { Row } from '../rows.ts'
import type { Screen } from '../screen.ts'
import type { XtermBuffer } from '../xterm-internals.ts'

/** The main or the alternate screen. */
interface BufferState {
  readonly rows: readonly Row[]
  /** Whether the top row continues a wrapped line whose start is in history. */
  readonly continuesHistory: boolean
  readonly cursor: Point
  /** The position that the program has remembered with DECSC (`ESC 7`). */
  readonly savedCursor: Point
  /** Whether origin mode was on when the cursor was saved. */
  readonly savedOrigin?: boolean
  /** The underline's style and colour when the cursor was saved, as the emulator packs them. */
  readonly savedUnderline?: number
  /** This and `scrollBottom` are the first and last rows of the scroll region. */
  readonly scrollTop: number
  readonly scrollBottom: number
}

/** A `HistoryChunk`, which is a stretch of history's lines, in a form that JSON can hold. */
export interface ChunkState {
  readonly base64: string
  /** How many rows the chunk counts for against history's limit. */
  readonly countedRows: number
  readonly startStyle?: Style
}

export interface ScreenState {
  readonly size: Size
  readonly main: BufferState
  /** This is present only while the alternate screen is shown. */
  readonly alternate?: BufferState
  /** The style that the program's next text will have. */
  readonly pen: Style
  /** Whether the program has chosen DEC's line-drawing character set. */
  readonly drawsLines: boolean
  /** The columns of the tab stops, if the program has changed them. */
  readonly tabStops?: readonly number[]
  /** How many line feeds have been printed so far. It shows whether any has come since the last shell mark. */
  readonly lineFeedCount: number
}

const LINE_DRAWING_CHARACTER_SET = '\x1b(0'
const CLEAR_ALL_TAB_STOPS = `${CSI}3g`
const SET_TAB_STOP_HERE = '\x1bH'

/**
 * Reads a row without the empty cells at its end, which would be restored as spaces. A row that has a background colour
 * is read whole.
 */
function readRow(buffer: XtermBuffer, y: number, size: Size): Row {
  const full = readFullRow(buffer, y, size)
  return full.line.some(({ style }) => style?.bg) ? full : readTrimmedRow(buffer, y, size)
}

function describeBuffer(buffer: XtermBuffer, size: Size): BufferState {
  return {
    rows: Array.from({ length: size.rows }, (_, y) => readRow(buffer, y, size)),
    continuesHistory: buffer.lines.get(0).isWrapped,
    cursor: { x: buffer.x, y: buffer.y },
    savedCursor: { x: buffer.savedX, y: buffer.savedY },
    savedOrigin: buffer.savedOrigin,
    savedUnderline: buffer.savedUnderline,
    scrollTop: buffer.scrollTop,
    scrollBottom: buffer.scrollBottom,
  }
}

export function describeScreen(screen: Screen): ScreenState {
  const { emulator, cols, rows } = screen
  const { tabs } = emulator.activeBuffer
  const columns = Array.from({ length: cols }, (_, x) => x)
  return {
    size: { cols, rows },
    main: describeBuffer(emulator.mainBuffer, screen),
    alternate: screen.isAlternate ? describeBuffer(emulator.activeBuffer, screen) : undefined,
    pen: emulator.pen,
    drawsLines: emulator.translatesCharacters,
    tabStops: screen.hasCustomTabStops ? columns.filter((x) => tabs[x]) : undefined,
    lineFeedCount: screen.lineFeedCount,
  }
}

/** Yields history's chunks, oldest first. They are encoded one at a time, since there may be hundreds of megabytes. */
export function* describeHistory(screen: Screen): Generator<ChunkState> {
  for (const { bytes, rowsTowardLimit, startStyle } of screen.history.snapshot()) {
    yield { base64: bytes.toString('base64'), countedRows: rowsTowardLimit, startStyle }
  }
}

function restoreBuffer(screen: Screen, buffer: XtermBuffer, state: BufferState): void {
  state.rows.forEach(({ line, markers }, y) => {
    const row = screen.emulator.createRow(line)
    row.isWrapped = state.rows[y - 1]?.wraps ?? state.continuesHistory
    row.markers = markers && [...markers]
    buffer.lines.set(y, row)
  })
  buffer.x = state.cursor.x
  buffer.y = state.cursor.y
  buffer.savedX = state.savedCursor.x
  buffer.savedY = state.savedCursor.y
  buffer.savedOrigin = state.savedOrigin
  buffer.savedUnderline = state.savedUnderline
  buffer.scrollTop = state.scrollTop
  buffer.scrollBottom = state.scrollBottom
}

/** Makes a new screen match `state`, in size too. `modes` holds the escape sequences that set the terminal's modes. */
export function restoreScreen(screen: Screen, state: ScreenState, history: readonly ChunkState[], modes: string): void {
  const { emulator } = screen
  screen.resize(state.size)
  screen.history.restore(
    history.map(({ base64, countedRows, startStyle }) => {
      return new HistoryChunk(Buffer.from(base64, 'base64'), countedRows, startStyle)
    }),
  )
  // These sequences move the cursor and clear the alternate screen, so they come before the rows.
  screen.parse(modes)
  if (state.tabStops) {
    screen.parse(CLEAR_ALL_TAB_STOPS + state.tabStops.map((x) => `${CSI}${x + 1}G${SET_TAB_STOP_HERE}`).join(''))
  }
  restoreBuffer(screen, emulator.mainBuffer, state.main)
  if (state.alternate) restoreBuffer(screen, emulator.activeBuffer, state.alternate)

  screen.parse(sgrOf(state.pen))
  if (state.pen.link) screen.parse(linkSequence(state.pen.link))
  if (state.drawsLines) screen.parse(LINE_DRAWING_CHARACTER_SET)
  screen.lineFeedCount = state.lineFeedCount
}

/**
 * Shows a pane's text from disk on a new screen. The text is already in the format that history keeps, so only the last
 * screenful is parsed, and the rest goes straight into history.
 */
export function restoreSavedText(screen: Screen, text: Buffer): void {
  const lineEnds: number[] = []
  for (let end = text.indexOf(LINE_FEED); end >= 0; end = text.indexOf(LINE_FEED, end + 1)) lineEnds.push(end + 1)
  const historyLineCount = Math.max(0, lineEnds.length - screen.rows)
  const screenStart = lineEnds[historyLineCount - 1] ?? 0
  if (screenStart > 0) screen.history.pushChunk(new HistoryChunk(text.subarray(0, screenStart), historyLineCount))
  screen.parse(text.toString('utf8', screenStart))
}
