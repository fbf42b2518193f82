/**
 * Corrects the sequences on which xterm.js 6.0.0 departs from xterm. Each correction replaces a method of its input
 * handler, which all terminals share. `test/terminal/conformance.test.ts` has a case for each.
 *
 * The "pen" is the style that the next text will have. In origin mode, rows count from the top of the scroll region.
 */
import type { XtermCore, XtermInput, XtermParams } from './private-types.ts'

const RGB_COLOR_MODE = 2
/** `38:2:R:G:B` has this many subparameters. The standard form has one more, for a colour space. */
const SHORT_RGB_LENGTH = 4
const RGB_CHANNEL_MASK = 0xff

const REPORT_CURSOR_POSITION = 6

// The parser's table has an entry for each state and character. All characters from U+00A0 on share one entry.
const IGNORED_STRING_STATE = 7
const STATE_SHIFT = 8
const NON_ASCII_CHARACTER = 0xa0

/** Returns the count in a sequence's first parameter, where 0 means 1. */
const countOf = ({ params }: XtermParams): number => params[0] || 1

/** Returns the row from which origin mode counts. */
function originRow({ _coreService, _activeBuffer }: XtermInput): number {
  return _coreService.decPrivateModes.origin ? _activeBuffer.scrollTop : 0
}

/** In origin mode, xterm.js adds the top margin to the cursor's row again with every move. */
function correctOriginMode(input: XtermInput): void {
  input._moveCursor = function (cols, rows) {
    this._restrictCursor()
    this._setCursor(this._activeBuffer.x + cols, this._activeBuffer.y - originRow(this) + rows)
  }
  input.cursorCharAbsolute = function (params) {
    this._setCursor(countOf(params) - 1, this._activeBuffer.y - originRow(this))
    return true
  }
  input.charPosAbsolute = input.cursorCharAbsolute
}

/** The cursor's report counts from the origin, and never names the column past the last. */
function correctCursorReports(input: XtermInput): void {
  for (const [method, prefix] of [
    ['deviceStatus', ''],
    ['deviceStatusPrivate', '?'],
  ] as const) {
    const reportStatus = input[method]
    input[method] = function (params) {
      if (params.params[0] !== REPORT_CURSOR_POSITION) return reportStatus.call(this, params)
      const { x, y } = this._activeBuffer
      const column = Math.min(x + 1, this._bufferService.cols)
      this._coreService.triggerDataEvent(`\x1b[${prefix}${y - originRow(this) + 1};${column}R`)
      return true
    }
  }
}

/** Saving the cursor (DECSC) also saves origin mode, the underline's style and colour, and a pending line wrap. */
function correctSavedCursor(input: XtermInput): void {
  const { saveCursor, restoreCursor } = input
  input.saveCursor = function () {
    this._activeBuffer.savedOrigin = this._coreService.decPrivateModes.origin
    this._activeBuffer.savedUnderline = this._curAttrData.extended._ext
    return saveCursor.call(this)
  }
  input.restoreCursor = function () {
    const buffer = this._activeBuffer
    const pen = this._curAttrData
    this._coreService.decPrivateModes.origin = buffer.savedOrigin ?? false
    restoreCursor.call(this)
    // A column past the last means that a wrap is pending, and xterm.js has just moved it back onto the screen.
    if (buffer.savedX === this._bufferService.cols) buffer.x = buffer.savedX
    pen.extended = pen.extended.clone()
    pen.extended._ext = buffer.savedUnderline ?? 0
    pen.updateExtended()
    return true
  }
}

/** A soft reset leaves alone the modes that a shell sets once and then counts on. */
function correctSoftReset(input: XtermInput): void {
  const { softReset } = input
  input.softReset = function () {
    const { bracketedPasteMode, sendFocus } = this._coreService.decPrivateModes
    softReset.call(this)
    Object.assign(this._coreService.decPrivateModes, { bracketedPasteMode, sendFocus })
    this._activeBuffer.savedOrigin = false
    this._activeBuffer.savedUnderline = 0
    return true
  }
}

function correctScrolling(input: XtermInput): void {
  // SU (scroll up) scrolls as line feeds do, so that the rows reach history.
  input.scrollUp = function (params) {
    const { scrollTop, scrollBottom } = this._activeBuffer
    const count = Math.min(countOf(params), scrollBottom - scrollTop + 1)
    for (let row = 0; row < count; row++) this._bufferService.scroll(this._eraseAttrData())
    return true
  }
  // SD (scroll down) fills the new rows with the pen's background, as every other scroll does.
  const { scrollDown } = input
  input.scrollDown = function (params) {
    scrollDown.call(this, params)
    const buffer = this._activeBuffer
    const end = Math.min(buffer.scrollTop + countOf(params), buffer.scrollBottom + 1)
    for (let y = buffer.scrollTop; y < end; y++) buffer.lines.set(y, buffer.getBlankLine(this._eraseAttrData()))
    return true
  }
}

/** DECALN, which fills the screen with `E`s, also resets the scroll region. */
function correctAlignmentPattern(input: XtermInput): void {
  const { screenAlignmentPattern } = input
  input.screenAlignmentPattern = function () {
    this._activeBuffer.scrollTop = 0
    this._activeBuffer.scrollBottom = this._bufferService.rows - 1
    return screenAlignmentPattern.call(this)
  }
}

/** xterm.js takes the red of `38:2:R:G:B`, which Neovim sends, for a colour space. */
function correctShortRgbColors(input: XtermInput): void {
  const { _extractColor: extractColor } = input
  input._extractColor = function (params, index, pen) {
    const values = params.getSubParams?.(index)
    if (values?.length !== SHORT_RGB_LENGTH || values[0] !== RGB_COLOR_MODE) {
      return extractColor.call(this, params, index, pen)
    }
    const channels = Array.from(values.subarray(1), (value) => Math.max(0, value) & RGB_CHANNEL_MASK)
    const withSemicolons = [params.params[index]!, RGB_COLOR_MODE, ...channels]
    extractColor.call(
      this,
      { params: withSemicolons, length: withSemicolons.length, hasSubParams: () => false },
      0,
      pen,
    )
    // No further parameter belongs to the colour.
    return 0
  }
}

/** An APC, PM or SOS string goes on past a character that is not ASCII. xterm.js would print the rest of it. */
function correctIgnoredStrings({ _parser: parser }: XtermInput): void {
  parser._transitions.table[(IGNORED_STRING_STATE << STATE_SHIFT) | NON_ASCII_CHARACTER] = IGNORED_STRING_STATE
}

/** Applies the corrections to every terminal, by changing the prototype and parser table that this one shares. */
export function correctInputHandler({ _inputHandler: input }: XtermCore): void {
  const prototype = Object.getPrototypeOf(input) as XtermInput
  correctOriginMode(prototype)
  correctCursorReports(prototype)
  correctSavedCursor(prototype)
  correctSoftReset(prototype)
  correctScrolling(prototype)
  correctAlignmentPattern(prototype)
  correctShortRgbColors(prototype)
  correctIgnoredStrings(input)
}
