/**
 * Prints ASCII, and erases cells, straight in a row's words. xterm.js looks up each character's properties and calls a method for each
 * cell, which takes several times as long. `test/terminal/quick-print.test.ts` holds this to its result.
 */
import { BG_HAS_EXTENDED, BG_WORD, FG_WORD, WIDTH_SHIFT, WORDS_PER_CELL } from './cell-layout.ts'
import type { XtermCore, XtermRow } from './private-types.ts'

const DELETE = 0x7f
const ONE_CELL_WIDE = 1 << WIDTH_SHIFT

/**
 * Prints the ASCII at the start of some printable characters, as far as it fits the cursor's row and needs no special
 * care. Returns the index of the first character that it leaves for xterm.js.
 */
export function printAscii(core: XtermCore, codePoints: Uint32Array, start: number, end: number): number {
  const { buffer, cols } = core._bufferService
  const { fg, bg } = core._inputHandler._curAttrData
  if (bg & BG_HAS_EXTENDED || core._charsetService.charset || core.coreService.modes.insertMode) return start

  const words = buffer.lines.get(buffer.ybase + buffer.y)._data
  const limit = Math.min(end, start + cols - buffer.x)
  let offset = buffer.x * WORDS_PER_CELL
  if (buffer.x > 0 && words[offset - WORDS_PER_CELL]! >>> WIDTH_SHIFT === 2) return start
  let index = start
  // A cell of another width is half of a wide cluster, whose other half would have to be erased.
  while (index < limit && codePoints[index]! < DELETE && words[offset]! >>> WIDTH_SHIFT === 1) {
    words[offset] = codePoints[index]! | ONE_CELL_WIDE
    words[offset + FG_WORD] = fg
    words[offset + BG_WORD] = bg
    offset += WORDS_PER_CELL
    index++
  }
  buffer.x += index - start
  return index
}

/** Speeds up erasing to the end of a row, which full-screen programs do for every row that they draw. */
export function useQuickErase(rowPrototype: XtermRow): void {
  const { replaceCells } = rowPrototype
  let blankWords = new Uint32Array(0)
  rowPrototype.replaceCells = function (start, end, fill, respectsProtection) {
    const words = this._data
    const isToEndOfRow = start < end && end * WORDS_PER_CELL === words.length
    const isPlain = fill.content === ONE_CELL_WIDE && fill.fg === 0 && fill.bg === 0 && !respectsProtection
    const cutsWideCluster = start > 0 && words[(start - 1) * WORDS_PER_CELL]! >>> WIDTH_SHIFT === 2
    if (!isToEndOfRow || !isPlain || cutsWideCluster)
      return replaceCells.call(this, start, end, fill, respectsProtection)

    if (blankWords.length < words.length) {
      blankWords = words.map((_, index) => (index % WORDS_PER_CELL === 0 ? ONE_CELL_WIDE : 0))
    }
    words.set(blankWords.subarray(0, (end - start) * WORDS_PER_CELL), start * WORDS_PER_CELL)
  }
}
