/**
 * Finds the simple lines at the start of some output. A simple line holds only text, tabs and styles, and ends in
 * CR LF, so it is already in history's packed format. This looks at every byte of a flood, so it does not decode them.
 */
import { CHUNK_BYTES } from './history.ts'
import { TAB_COLS } from './history-chunk.ts'

const MAX_LINE_BYTES = 16 * 1024
/** The emulator reads at most 32 parameters, and an SGR (style) sequence below this length cannot have more. */
const MAX_SGR_BYTES = 60

const TAB = 0x09
const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d
const ESC = 0x1b
const SPACE = 0x20
const DIGIT_ZERO = 0x30
const DIGIT_NINE = 0x39
const SEMICOLON = 0x3b
const LEFT_BRACKET = 0x5b
const DELETE = 0x7f
/** The `K` of `ESC [ K`. */
const ERASE_IN_LINE_FINAL = 0x4b
/** The `m` of `ESC [ 31 m`. */
const SGR_FINAL = 0x6d
/** In UTF-8, the control characters U+0080 to U+009F start with this byte, as do the printable ones up to U+00BF. */
const C1_LEAD_BYTE = 0xc2
/** After `C1_LEAD_BYTE`, a byte below this one makes a control character. */
const FIRST_PRINTABLE_AFTER_C1 = 0xa0

/** The ranges of first bytes, in UTF-8, of characters that are taken to fill at least one cell. */
const VISIBLE_LEAD_BYTES = [
  { first: SPACE, last: DELETE - 1 }, // ASCII
  { first: 0xc3, last: 0xcb }, // Accented Latin letters
  { first: 0xd0, last: 0xd1 }, // Cyrillic
  { first: 0xe4, last: 0xe9 }, // Chinese characters
]

/** In `MIN_CELLS_BY_BYTE`, this stands for a byte that may start a control character. */
const MAYBE_CONTROL = 2
/** For each byte, the fewest cells that it adds to its line, which is 0 or 1, or else `MAYBE_CONTROL`. */
const MIN_CELLS_BY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte < SPACE || byte === DELETE || byte === C1_LEAD_BYTE) return MAYBE_CONTROL
  return VISIBLE_LEAD_BYTES.some(({ first, last }) => byte >= first && byte <= last) ? 1 : 0
})

/** A place just after a line's end, with the totals from the start of the output up to there. */
export interface LineBoundary {
  /** The offset in bytes. */
  readonly end: number
  readonly lineCount: number
  /** The lines fill at least this many rows. */
  readonly minRows: number
}

/** Scans a buffer that keeps growing. Its own totals are those of the boundary after the last simple line so far. */
export class SimpleLineScanner implements LineBoundary {
  end = 0
  lineCount = 0
  minRows = 0
  /** Whether the line after `end` has turned out not to be simple. */
  needsEmulator = false
  /** A boundary about every `CHUNK_BYTES`, at which the lines can be cut into chunks for history. */
  readonly chunkBoundaries: LineBoundary[] = []

  constructor(readonly cols: number) {}

  /** Scans on, up to `length`. A line that is not complete yet is scanned again by the next call. */
  scan(bytes: Buffer, length: number): void {
    // These three count within the current line.
    let minCells = 0
    let tabCount = 0
    let sequenceBytes = 0
    for (let offset = this.end; offset < length; offset++) {
      const byte = bytes[offset]!
      const cells = MIN_CELLS_BY_BYTE[byte]!
      if (cells !== MAYBE_CONTROL) {
        minCells += cells
      } else if (byte === ESC) {
        const finalOffset = findEndOfSimpleSequence(bytes, offset, length)
        if (finalOffset < 0) return this.stop()
        sequenceBytes += finalOffset - offset + 1
        offset = finalOffset
      } else if (byte === CARRIAGE_RETURN) {
        offset++
        if (offset === length) break
        const lineBytes = offset + 1 - this.end
        if (bytes[offset] !== LINE_FEED || lineBytes > MAX_LINE_BYTES) return this.stop()
        // Where a tab stops depends on the pane's width, if the line might reach the right margin.
        if (tabCount > 0 && lineBytes - sequenceBytes + tabCount * (TAB_COLS - 1) > this.cols) return this.stop()
        this.addLine(offset, minCells)
        minCells = 0
        tabCount = 0
        sequenceBytes = 0
      } else if (byte === TAB) {
        tabCount++
      } else if (isControlCharacter(bytes, offset, length)) {
        return this.stop()
      }
    }
    if (length - this.end > MAX_LINE_BYTES) this.stop()
  }

  private addLine(lineFeedOffset: number, minCells: number): void {
    this.end = lineFeedOffset + 1
    this.lineCount++
    this.minRows += minCells <= this.cols ? 1 : Math.ceil(minCells / this.cols)
    if (lineFeedOffset >= (this.chunkBoundaries.length + 1) * CHUNK_BYTES) {
      this.chunkBoundaries.push({ end: this.end, lineCount: this.lineCount, minRows: this.minRows })
    }
  }

  private stop(): void {
    this.needsEmulator = true
  }
}

/**
 * Returns the offset of the final byte of the escape sequence at `start`, or -1 if a simple line may not hold it.
 * If the output ends before the sequence does, it returns `length`.
 */
function findEndOfSimpleSequence(bytes: Buffer, start: number, length: number): number {
  if (start + 1 < length && bytes[start + 1] !== LEFT_BRACKET) return -1
  const paramsStart = start + 2
  for (let offset = paramsStart; offset < length; offset++) {
    const byte = bytes[offset]!
    if ((byte >= DIGIT_ZERO && byte <= DIGIT_NINE) || byte === SEMICOLON) continue
    const isStyle = byte === SGR_FINAL && offset - start < MAX_SGR_BYTES
    // Erasing to the end of a fresh line changes no text, and compilers and grep print it with every colour.
    const isEraseToEnd = byte === ERASE_IN_LINE_FINAL && offset === paramsStart
    return isStyle || isEraseToEnd ? offset : -1
  }
  return length
}

/** Whether a byte that is `MAYBE_CONTROL` is known to start a control character. */
function isControlCharacter(bytes: Buffer, offset: number, length: number): boolean {
  if (bytes[offset] !== C1_LEAD_BYTE) return true
  return offset + 1 < length && bytes[offset + 1]! < FIRST_PRINTABLE_AFTER_C1
}
