/**
 * Parses the few things that nearly all of a full-screen redraw or a progress bar is made of: ASCII, line ends,
 * styles, cursor positions and erases within a row. xterm.js first copies output into an array of code points, and then
 * looks each one up in a state table. This reads the string once, and calls the same methods for the sequences.
 * A handler registered for `CSI m`, `CSI H` or `CSI K` would be passed over. `test/terminal/quick-parse.test.ts`
 * checks that the result is the same as xterm.js's own.
 */
import {
  CARRIAGE_RETURN,
  DELETE,
  DIGIT_NINE,
  DIGIT_ZERO,
  ESC_BYTE,
  LINE_FEED,
  SPACE,
} from '../../base/character-codes.ts'
import { BG_HAS_EXTENDED, BG_WORD, FG_WORD, ONE_CELL_WIDE, WIDTH_SHIFT, WORDS_PER_CELL } from './cell-layout.ts'
import type { XtermCore, XtermInput } from './private-types.ts'
import { charProperties } from './width-rule.ts'

const SEMICOLON = 0x3b
const LEFT_BRACKET = 0x5b
/** These are the final characters `H`, `K` and `m`. */
const CSI_FINAL = { CURSOR_POSITION: 0x48, ERASE_IN_LINE: 0x4b, STYLE: 0x6d }

/** xterm.js has rules of its own for more parameters, and for larger ones. */
const MAX_PARAMETERS = 32
const MAX_PARAMETER_VALUE = 0xffff

/** The parameters of the sequence in hand, in the form that xterm.js's methods take. */
const parameters = { params: new Int32Array(MAX_PARAMETERS), length: 0, hasSubParams: () => false }

const oneCharacter = new Uint32Array(1)

/** Has xterm.js print the character at `index`, because it wraps or meets a wide cluster. Returns the next index. */
function printThroughXterm(input: XtermInput, text: string, index: number): number {
  oneCharacter[0] = text.charCodeAt(index)
  input.print(oneCharacter, 0, 1)
  return index + 1
}

/** Prints ASCII from `start` up to the row's end. Returns the next index, or `start` to leave it to xterm.js. */
function printText(core: XtermCore, text: string, start: number): number {
  const { buffer, cols } = core._bufferService
  const { fg, bg } = core._inputHandler._curAttrData
  const words = buffer.lines.get(buffer.ybase + buffer.y)._data
  let offset = buffer.x * WORDS_PER_CELL
  const followsWideCluster = buffer.x > 0 && words[offset - WORDS_PER_CELL]! >>> WIDTH_SHIFT === 2
  // Leaving all of it to xterm.js is quicker than handing it a link or an underline one character at a time.
  if (bg & BG_HAS_EXTENDED) return start
  if (followsWideCluster) return printThroughXterm(core._inputHandler, text, start)

  const limit = Math.min(text.length, start + cols - buffer.x)
  let index = start
  for (; index < limit; index++) {
    const code = text.charCodeAt(index)
    if (code < SPACE || code >= DELETE || words[offset]! >>> WIDTH_SHIFT !== 1) break
    words[offset] = code | ONE_CELL_WIDE
    words[offset + FG_WORD] = fg
    words[offset + BG_WORD] = bg
    offset += WORDS_PER_CELL
  }
  buffer.x += index - start
  return index > start ? index : printThroughXterm(core._inputHandler, text, start)
}

/** Acts on the sequence at `start`, and returns the index after it. It returns `start` to leave it to xterm.js. */
function runSequence(input: XtermInput, text: string, start: number): number {
  if (start + 1 === text.length || text.charCodeAt(start + 1) !== LEFT_BRACKET) return start
  let count = 0
  let value = 0
  for (let index = start + 2; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code >= DIGIT_ZERO && code <= DIGIT_NINE) {
      value = value * 10 + code - DIGIT_ZERO
      continue
    }
    if (count === MAX_PARAMETERS || value > MAX_PARAMETER_VALUE) return start
    parameters.params[count++] = value
    value = 0
    if (code === SEMICOLON) continue

    parameters.length = count
    if (code === CSI_FINAL.STYLE) input.charAttributes(parameters)
    else if (code === CSI_FINAL.CURSOR_POSITION) input.cursorPosition(parameters)
    else if (code === CSI_FINAL.ERASE_IN_LINE) input.eraseInLine(parameters)
    else return start
    return index + 1
  }
  return start
}

/** Parses as far as it can from `start`, and returns where it stopped. The parser must be outside any sequence. */
export function parseQuickly(core: XtermCore, text: string, start: number): number {
  const input = core._inputHandler
  // Another character set, such as line drawing, or insert mode changes what printing does.
  if (core._charsetService.charset || core.coreService.modes.insertMode) return start
  let index = start
  let endsInText = false
  while (index < text.length) {
    const code = text.charCodeAt(index)
    let next = index + 1
    if (code === CARRIAGE_RETURN) core._bufferService.buffer.x = 0
    else if (code === LINE_FEED) input.lineFeed()
    else if (code === ESC_BYTE) next = runSequence(input, text, index)
    else if (code >= SPACE && code < DELETE) next = printText(core, text, index)
    else break
    if (next === index) break
    endsInText = code >= SPACE
    index = next
  }
  // xterm.js reads this to join a combining character to the one before it. 0 says that there is none to join.
  if (index > start) input._parser.precedingJoinState = endsInText ? charProperties(text.charCodeAt(index - 1), 0) : 0
  return index
}
