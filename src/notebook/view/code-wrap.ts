/** Wraps a line of code between its words. */
import type { Line } from '../../text/style.ts'
import type { Cluster } from '../../text/width.ts'
import { lineWidth, toClusters, toSpans } from '../../text/wrap.ts'

/** The rows after the first are indented by this much more than the line itself. */
const EXTRA_INDENT_COLS = 2
/** The indent of those later rows takes at most this share of the width. */
const MAX_INDENT_SHARE = 1 / 3
/** A word that is longer than a row, such as an address, is broken after one of these if it has any. */
const BREAKS_AFTER = '/,;&|=:?'

/**
 * Returns how many clusters (characters as the user sees them), from `start` on, go on a row of `cols` cells. The row
 * breaks before a word that fits on the next row, which has `nextCols` cells. A longer word is broken after one of
 * `BREAKS_AFTER` if it can be.
 */
function countForRow(clusters: readonly Cluster[], start: number, cols: number, nextCols: number): number {
  const endWithin = (from: number, room: number): number => {
    let end = from
    for (let used = 0; end < clusters.length && used + clusters[end]!.width <= room; end++) used += clusters[end]!.width
    return end
  }
  const isSpace = (index: number): boolean => clusters[index]!.text === ' '
  // The row ends here if it is filled to its edge. It takes at least one cluster, so that wrapping always advances.
  const fullEnd = Math.max(start + 1, endWithin(start, cols))
  if (fullEnd >= clusters.length || isSpace(fullEnd)) return fullEnd - start

  let textStart = start
  while (textStart < fullEnd && isSpace(textStart)) textStart++
  let wordStart = fullEnd
  while (wordStart > textStart && !isSpace(wordStart - 1)) wordStart--
  const restEnd = endWithin(wordStart, nextCols)
  const fitsOnNextRow =
    restEnd === clusters.length || clusters.slice(wordStart, restEnd + 1).some(({ text }) => text === ' ')
  if (wordStart > textStart && fitsOnNextRow) return wordStart - start

  for (let end = fullEnd; end > wordStart + 1; end--) {
    if (BREAKS_AFTER.includes(clusters[end - 1]!.text)) return end - start
  }
  return (wordStart > textStart ? wordStart : fullEnd) - start
}

/** Returns rows of at most `cols` cells, in which nothing but the spaces at a break is left out. */
export function wrapCode(line: Line, cols: number): Line[] {
  if (lineWidth(line) <= cols) return [line]
  const clusters = toClusters(line)
  const ownIndent = Math.max(
    0,
    clusters.findIndex(({ text }) => text !== ' '),
  )
  const indent = Math.min(ownIndent + EXTRA_INDENT_COLS, Math.floor(cols * MAX_INDENT_SHARE))

  const rows: Line[] = []
  for (let start = 0; start < clusters.length;) {
    const rowIndent = rows.length === 0 ? 0 : indent
    let end = start + countForRow(clusters, start, cols - rowIndent, cols - indent)
    let textEnd = end
    while (textEnd > start && clusters[textEnd - 1]!.text === ' ') textEnd--
    while (clusters[end]?.text === ' ') end++
    rows.push([{ text: ' '.repeat(rowIndent) }, ...toSpans(clusters.slice(start, textEnd))])
    start = end
  }
  return rows
}
