/**
 * The shapes of the private objects in @xterm/headless 6.0.0, as far as wtx uses them. Only `xterm-internals.ts` and
 * this folder may touch a member that starts with an underscore.
 */
import type { RowMarker } from '../rows.ts'

/** The attributes that do not fit in the three 32-bit numbers that make up a cell. */
export interface ExtendedAttributes {
  /** The underline's style and colour. */
  _ext: number
  /** xterm.js keeps a link's id here. wtx stores the address itself, which then lives exactly as long as its cells. */
  _urlId: string | 0
  clone(): ExtendedAttributes
}

/** The style that the next printed character gets. `fg` and `bg` pack colours and flags as a cell's do. */
export interface XtermPen {
  fg: number
  bg: number
  extended: ExtendedAttributes
  /** Sets the flag that says whether `extended` holds anything. */
  updateExtended(): void
}

interface XtermCell {
  /** The code point and the width, packed into one number. */
  content: number
  fg: number
  bg: number
}

/** One row of cells, which xterm.js calls a `BufferLine`. */
export interface XtermRow {
  /** The cells, laid out as `cell-layout.ts` describes. */
  _data: Uint32Array
  /** The text of each cell that holds several code points, by column. */
  _combined: Record<number, string>
  _extendedAttrs: Record<number, ExtendedAttributes | undefined>
  /** Whether this row continues the line of the row above it. */
  isWrapped: boolean
  /** wtx adds this member, so that row markers move with their row. */
  markers?: RowMarker[] | undefined
  replaceCells: (this: XtermRow, start: number, end: number, fill: XtermCell, respectsProtection?: boolean) => void
  addCodepointToCell(column: number, codePoint: number, width: number): void
}

/** The main or the alternate screen, with its cursor and its scroll region. */
export interface XtermBuffer {
  x: number
  y: number
  /** How many rows of scrollback come before the screen in `lines`. A pane's emulator has none. */
  ybase: number
  savedX: number
  savedY: number
  /** wtx adds these two, which are saved with the cursor (DECSC): origin mode, and the pen's `_ext`. */
  savedOrigin?: boolean
  savedUnderline?: number
  /** The first and last rows of the scroll region. */
  scrollTop: number
  scrollBottom: number
  /** Whether there is a tab stop, by column. */
  tabs: Record<number, boolean | undefined>
  lines: { get(y: number): XtermRow; set(y: number, row: XtermRow): void }
  getBlankLine(erasePen?: XtermPen): XtermRow
  clearMarkers(y: number): void
}

/** Receives an OSC sequence's payload as it arrives, rather than whole. */
export interface StreamingOscHandler {
  start(): void
  put(codePoints: Uint32Array, start: number, end: number): void
  /** `completed` is false if the sequence was cancelled. Returns whether the sequence has been dealt with. */
  end(completed: boolean): boolean
}

/** What a program wants done with one colour, by OSC 4, 10, 11 or 12, or by their resets. */
export interface XtermColorRequest {
  /** 0 asks for the colour, 1 sets it, and 2 restores it. */
  type: 0 | 1 | 2
  /** The colour's index in the palette. 256, 257 and 258 stand for the foreground, the background and the cursor. */
  index?: number
  color?: [red: number, green: number, blue: number]
}

interface XtermParser {
  currentState: number
  /** The packed properties of the last character printed, by which the next may join its cluster. */
  precedingJoinState: number
  /** The state machine's table, which gives the action and the next state for each state and character. */
  _transitions: { table: Uint8Array }
  setExecuteHandler(control: string, handler: () => void): void
  setPrintHandler(handler: (codePoints: Uint32Array, start: number, end: number) => void): void
  registerCsiHandler(id: { final: string }, handler: (params: { params: Int32Array }) => boolean): void
  registerOscHandler(id: number, handler: StreamingOscHandler): void
}

/** A control sequence's parameters. */
export interface XtermParams {
  params: ArrayLike<number>
  length: number
}

interface XtermSgrParams extends XtermParams {
  hasSubParams(index: number): boolean
  /** Returns the values after a parameter's colons. An empty one is -1. */
  getSubParams?(index: number): Int32Array | null
}

type SequenceMethod = (this: XtermInput, params: XtermParams) => boolean
type PlainMethod = (this: XtermInput) => boolean

/** The object that acts on each sequence, which xterm.js calls the `InputHandler`. */
export interface XtermInput {
  _parser: XtermParser
  _curAttrData: XtermPen
  _activeBuffer: XtermBuffer
  _bufferService: XtermCore['_bufferService']
  _coreService: XtermCore['coreService']
  parse(text: string): void
  print(codePoints: Uint32Array, start: number, end: number): void
  onColor(listener: (requests: XtermColorRequest[]) => void): void
  /** Returns the pen that erased cells get. */
  _eraseAttrData(): XtermPen
  /** Brings the cursor within the screen, or within the scroll region in origin mode. */
  _restrictCursor(): void
  /** Places the cursor. In origin mode, `y` counts from the top margin. */
  _setCursor(x: number, y: number): void
  _moveCursor: (this: XtermInput, cols: number, rows: number) => void
  /** Reads the colour of the SGR parameter at `index`. Returns how many further parameters that took. */
  _extractColor: (this: XtermInput, params: XtermSgrParams, index: number, pen: XtermPen) => number
  setOrReportIndexedColor(payload: string): boolean
  _setOrReportSpecialColor(payload: string, offset: number): boolean
  charAttributes: SequenceMethod
  charPosAbsolute: SequenceMethod
  cursorCharAbsolute: SequenceMethod
  cursorPosition: SequenceMethod
  deviceStatus: SequenceMethod
  deviceStatusPrivate: SequenceMethod
  eraseInDisplay: SequenceMethod
  eraseInLine: SequenceMethod
  resetModePrivate: SequenceMethod
  scrollDown: SequenceMethod
  scrollUp: SequenceMethod
  setModePrivate: SequenceMethod
  lineFeed: PlainMethod
  restoreCursor: PlainMethod
  saveCursor: PlainMethod
  screenAlignmentPattern: PlainMethod
  softReset: PlainMethod
}

/** The emulator's private `_core`, which holds its services. */
export interface XtermCore {
  _bufferService: {
    cols: number
    rows: number
    buffer: XtermBuffer
    buffers: { normal: XtermBuffer }
    scroll(erasePen: XtermPen, isWrapped?: boolean): void
  }
  _charsetService: { charset?: object }
  _oscLinkService: { registerLink(link: { id?: string; uri: string }): string | 0; addLineToLink(): void }
  _inputHandler: XtermInput
  coreMouseService: { activeEncoding: string }
  coreService: {
    isCursorHidden: boolean
    modes: { insertMode: boolean }
    decPrivateModes: {
      cursorStyle?: 'block' | 'underline' | 'bar'
      cursorBlink?: boolean
      synchronizedOutput: boolean
      origin: boolean
      wraparound: boolean
      reverseWraparound: boolean
      bracketedPasteMode: boolean
      sendFocus: boolean
    }
    /** Sends the program a reply. */
    triggerDataEvent(text: string): void
  }
}
