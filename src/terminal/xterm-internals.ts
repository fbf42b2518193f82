/**
 * The only way in to the parts of @xterm/headless 6.0.0 that have no public API. The folder `xterm/` is private to
 * this file. The version is pinned, and `test/terminal/` fails if an upgrade changes these parts.
 */
import type { Terminal as Xterm } from '@xterm/headless'
import type { Size } from '../text/geometry.ts'
import { fromChannels } from '../text/palette.ts'
import type { Color, Line, Style } from '../text/style.ts'
import { ERASE_SCREEN, PASS_ON } from './sequences.ts'
import { styleOf, writeCells } from './xterm/cells.ts'
import { createXterm } from './xterm/create.ts'
import { EmulatorGraphics } from './xterm/graphics.ts'
import type { StreamingOscHandler, XtermBuffer, XtermColorRequest, XtermCore, XtermRow } from './xterm/private-types.ts'
import { parseQuickly } from './xterm/quick-parse.ts'

export { drawCells, readCells, usedCols, wrappedCols } from './xterm/cells.ts'
export { createXterm }
export type { StringHandler } from './xterm/graphics.ts'
export type { XtermBuffer, XtermRow }

/**
 * What a program wants done with one colour. An index below 256 is in the palette, and 256 to 258 are the foreground,
 * the background and the cursor. A restore with no index is for the whole palette.
 */
export type ColorRequest =
  | { readonly kind: 'report'; readonly index: number }
  | { readonly kind: 'set'; readonly index: number; readonly color: Color }
  | { readonly kind: 'restore'; readonly index: number | undefined }

/** xterm.js's numbers for the kinds of request. Any other number is a restore. */
const COLOR_REQUEST_TYPE = { report: 0, set: 1 }
/** The parser's state outside any escape sequence. */
const PARSER_GROUND_STATE = 0
/** The numbers that DECSCUSR (`CSI n SP q`) gives the steady cursors. Each blinking one is one less. */
const STEADY_CURSOR_SHAPES = { block: 2, underline: 4, bar: 6 }
const DEFAULT_CURSOR_SHAPE = 0

/** An xterm.js terminal, with a named method for each thing that its public API cannot do. */
export class Emulator {
  /** The public API. */
  readonly xterm: Xterm
  readonly graphics: EmulatorGraphics
  private readonly core: XtermCore

  constructor({ cols, rows }: Size, scrollbackRows = 0) {
    const { xterm, core } = createXterm({ cols, rows }, scrollbackRows)
    this.xterm = xterm
    this.core = core
    this.graphics = new EmulatorGraphics(core)
  }

  /** The screen that shows: the main one or the alternate one. */
  get activeBuffer(): XtermBuffer {
    return this.core._bufferService.buffer
  }

  get mainBuffer(): XtermBuffer {
    return this.core._bufferService.buffers.normal
  }

  /** The style that the next printed character gets. */
  get pen(): Style {
    const { fg, bg, extended } = this.core._inputHandler._curAttrData
    return styleOf(fg, bg, extended)
  }

  get isCursorHidden(): boolean {
    return this.core.coreService.isCursorHidden
  }

  /** The cursor's shape as DECSCUSR numbers it, which is 0 if the program has not chosen one. */
  get cursorShape(): number {
    const { cursorStyle, cursorBlink } = this.core.coreService.decPrivateModes
    if (!cursorStyle) return DEFAULT_CURSOR_SHAPE
    return STEADY_CURSOR_SHAPES[cursorStyle] - (cursorBlink ? 1 : 0)
  }

  /** Whether the output so far ends in the middle of an escape sequence. */
  get isInsideSequence(): boolean {
    // `isWaiting` means that output is queued behind a picture's sequence, whose handler has not finished.
    return this.core._inputHandler._parser.currentState !== PARSER_GROUND_STATE || this.graphics.isWaiting
  }

  /** Whether printed characters are translated by a character set, such as DEC's line drawing one. */
  get translatesCharacters(): boolean {
    return Boolean(this.core._charsetService.charset)
  }

  /** Whether a full row goes on in the next one. This is quicker than the public `modes`, which builds an object. */
  get wrapsForward(): boolean {
    return this.core.coreService.decPrivateModes.wraparound
  }

  /** Whether reverse wraparound, mode 45, is set. */
  get wrapsBack(): boolean {
    return this.core.coreService.decPrivateModes.reverseWraparound
  }

  get usesSgrMouseEncoding(): boolean {
    return this.core.coreMouseService.activeEncoding.startsWith('SGR')
  }

  get isInSynchronizedUpdate(): boolean {
    return this.core.coreService.decPrivateModes.synchronizedOutput
  }

  endSynchronizedUpdate(): void {
    this.core.coreService.decPrivateModes.synchronizedOutput = false
  }

  showCursor(): void {
    this.core.coreService.isCursorHidden = false
  }

  /** Parses a program's output at once, whereas the public `write` waits for a timer. */
  parse(text: string): void {
    // `parseQuickly` takes as much as it can, and xterm.js's own parser, by way of `graphics`, takes the rest. Where a
    // read has cut a sequence in two, the text up to the next ESC is parsed first, so that the rest can still be quick.
    const sequenceEnd = this.isInsideSequence ? Math.max(0, text.indexOf('\x1b')) : 0
    if (sequenceEnd > 0) this.graphics.parse(text.slice(0, sequenceEnd))
    const quickEnd = this.isInsideSequence ? sequenceEnd : parseQuickly(this.core, text, sequenceEnd)
    if (quickEnd < text.length) this.graphics.parse(text.slice(quickEnd))
  }

  /** Erases the screen and moves the cursor to the top left. It is safe to call from a parser handler. */
  eraseScreenAndHome(): void {
    this.core._inputHandler.eraseInDisplay({ length: 1, params: [ERASE_SCREEN] })
    this.core._inputHandler.cursorPosition({ length: 1, params: [1] })
  }

  /** Sets or resets one of the private modes that xterm.js tracks. It is safe to call from a parser handler. */
  changePrivateMode(mode: number, isSet: boolean): void {
    this.core._inputHandler[isSet ? 'setModePrivate' : 'resetModePrivate']({ length: 1, params: [mode] })
  }

  /** Passes the payloads of OSC 4, 10, 11 and 12 through a function before xterm.js reads them. */
  rewriteColorPayloads(rewrite: (payload: string) => string): void {
    const input = this.core._inputHandler
    const readIndexed = input.setOrReportIndexedColor.bind(input)
    const readSpecial = input._setOrReportSpecialColor.bind(input)
    input.setOrReportIndexedColor = (payload) => readIndexed(rewrite(payload))
    input._setOrReportSpecialColor = (payload, offset) => readSpecial(rewrite(payload), offset)
  }

  /** Makes a row for the main screen that holds as much of `line` as fits. */
  createRow(line: Line): XtermRow {
    const row = this.mainBuffer.getBlankLine()
    writeCells(row, line, this.xterm.cols, this.core._inputHandler._curAttrData.extended)
    return row
  }

  /** Calls the listener just before each scroll by one row. `byWrapping` says that a full row caused the scroll. */
  beforeScroll(listener: (byWrapping: boolean) => void): void {
    const service = this.core._bufferService
    const scroll = service.scroll.bind(service)
    service.scroll = (erasePen, isWrapped = false) => {
      listener(isWrapped)
      scroll(erasePen, isWrapped)
    }
  }

  /** Replaces what a control character does. */
  onControlCharacter(character: string, handler: () => void): void {
    this.core._inputHandler._parser.setExecuteHandler(character, handler)
  }

  onColorRequest(listener: (request: ColorRequest) => void): void {
    this.core._inputHandler.onColor((requests) => {
      for (const request of requests) listener(toColorRequest(request))
    })
  }

  /** Handles an OSC sequence as it arrives. The public API would silently drop a very long one. */
  registerStreamingOscHandler(id: number, handler: StreamingOscHandler): void {
    this.core._inputHandler._parser.registerOscHandler(id, handler)
  }

  /** Lowers the first parameter of each CSI sequence with this final character, before xterm.js acts on it. */
  limitFirstParameter(final: string, limit: () => number): void {
    this.core._inputHandler._parser.registerCsiHandler({ final }, ({ params }) => {
      params[0] = Math.min(params[0]!, limit())
      return PASS_ON
    })
  }
}

function toColorRequest({ type, index, color }: XtermColorRequest): ColorRequest {
  if (type === COLOR_REQUEST_TYPE.report) return { kind: 'report', index: index! }
  if (type === COLOR_REQUEST_TYPE.set) return { kind: 'set', index: index!, color: fromChannels(color!) }
  return { kind: 'restore', index }
}
