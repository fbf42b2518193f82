/** Speeds up erasing to the end of a row, which full-screen programs do for every row that they draw. */
import { ONE_CELL_WIDE, WIDTH_SHIFT, WORDS_PER_CELL } from './cell-layout.ts'
import type { XtermRow } from './private-types.ts'

/** Makes rows copy blank cells in one go, where xterm.js calls a method for each. */
export function useQuickErase(rowPrototype: XtermRow): void {
  const { replaceCells } = rowPrototype
  // This is a row of empty cells to copy from. It grows to fit the widest row so far.
  let blankWords = new Uint32Array(0)
  rowPrototype.replaceCells = function (start, end, fill, respectsProtection) {
    const words = this._data
    const isToEndOfRow = start < end && end * WORDS_PER_CELL === words.length
    // A colour word of 0 is the default colour, with no attributes.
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
