/**
 * The shapes of the private objects in @xterm/headless 6.0.0, as far as wtx uses them. Only `xterm-internals.ts` and
 * this folder may touch a member that starts with an underscore.
 */
import type { RowMarker } from '../rows.ts'

/** The attributes that do not fit in a cell's own words. */
export interface ExtendedAttributes {
  /** The underline's style and colour. */
  _ext: number
  /** xterm.js keeps a link's id here. wtx stores the address itself, which then lives exactly as long as its cells. */
  _urlId: string | 0
  clone(): ExtendedAttributes
}

/** The style that the next printed character gets. Its two words are laid out as a cell's are. */
export interface XtermPen {
  fg: number
  bg: number
  extended: ExtendedAttributes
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
  addCodepointToCell(column: number, codePoint: number, width: number): void
}

/** The main or the alternate screen, with its cursor and its scroll region. */
export interface XtermBuffer {
  x: number
  y: number
  savedX: number
  savedY: number
  scrollTop: number
  scrollBottom: number
  /** Whether there is a tab stop, by column. */
  tabs: Record<number, boolean | undefined>
  lines: { get(y: number): XtermRow; set(y: number, row: XtermRow): void }
  getBlankLine(): XtermRow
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
  index?: number
  color?: [red: number, green: number, blue: number]
}

interface XtermParser {
  currentState: number
  setExecuteHandler(control: string, handler: () => void): void
  setPrintHandler(handler: (codePoints: Uint32Array, start: number, end: number) => void): void
  registerCsiHandler(id: { final: string }, handler: (params: { params: Int32Array }) => boolean): void
  registerOscHandler(id: number, handler: StreamingOscHandler): void
}

export interface XtermCore {
  _bufferService: {
    buffer: XtermBuffer
    buffers: { normal: XtermBuffer }
    scroll(erasePen: XtermPen, isWrapped?: boolean): void
  }
  _charsetService: { charset?: object }
  _oscLinkService: { registerLink(link: { uri: string }): string | 0; addLineToLink(): void }
  _inputHandler: {
    _parser: XtermParser
    _curAttrData: XtermPen
    parse(text: string): void
    print(codePoints: Uint32Array, start: number, end: number): void
    eraseInDisplay(params: { params: number[] }): void
    cursorPosition(params: { length: number; params: number[] }): void
    onColor(listener: (requests: XtermColorRequest[]) => void): void
  }
  coreMouseService: { activeEncoding: string }
  coreService: {
    isCursorHidden: boolean
    decPrivateModes: { cursorStyle?: 'block' | 'underline' | 'bar'; cursorBlink?: boolean; synchronizedOutput: boolean }
  }
}
