/**
 * Measures, wraps and cuts styled lines, in cells. A line is a list of spans, each of which is text in one style. A
 * cluster is what a reader sees as one character, such as a letter with its accent, or an emoji.
 */
import type { Line, Span, Style } from './style.ts'
import { clustersOf, isPrintableAscii, widthOf, type Cluster } from './width.ts'

interface StyledCluster extends Cluster {
  readonly style?: Style
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, span) => sum + widthOf(span.text), 0)
}

/**
 * Breaks a line into rows of at most `cols` cells. By `words`, a row ends at a space, which is dropped, or beside a
 * wide character. By `cells`, a row ends wherever it is full, and nothing is dropped.
 */
export function wrap(line: Line, cols: number, by: 'words' | 'cells' = 'words'): Line[] {
  if (lineWidth(line) <= cols) return [line]
  if (by === 'cells' && line.every(({ text }) => isPrintableAscii(text))) return wrapAscii(line, cols)
  const clusters = toClusters(line)
  const rows: Line[] = []
  let start = 0
  while (start < clusters.length) {
    let end = endOfFullRow(clusters, start, cols)
    let nextStart = end
    if (by === 'words' && end < clusters.length) {
      end = lastWordBreak(clusters, start, end)
      nextStart = end
      while (end > start + 1 && clusters[end - 1]!.text === ' ') end--
      while (clusters[nextStart]?.text === ' ') nextStart++
    }
    rows.push(toSpans(clusters.slice(start, end)))
    start = nextStart
  }
  return rows
}

/** Wraps ASCII text by its length alone, since each character takes one cell. Most history takes this quick path. */
function wrapAscii(line: Line, cols: number): Line[] {
  const rows: Span[][] = []
  let colsLeft = 0
  for (const { text, style } of line) {
    let offset = 0
    while (offset < text.length) {
      if (colsLeft === 0) {
        rows.push([])
        colsLeft = Math.max(1, cols)
      }
      const fitting = text.slice(offset, offset + colsLeft)
      rows.at(-1)!.push({ text: fitting, style })
      offset += fitting.length
      colsLeft -= fitting.length
    }
  }
  return rows
}

/** Returns the index after the last cluster that fits in a row from `start`. A row always takes at least one. */
function endOfFullRow(clusters: readonly StyledCluster[], start: number, cols: number): number {
  let usedCols = clusters[start]!.width
  let end = start + 1
  while (end < clusters.length) {
    usedCols += clusters[end]!.width
    if (usedCols > cols) break
    end++
  }
  return end
}

/** Returns the last index up to `end` at which a row may break between words, or `end` if one word fills the row. */
function lastWordBreak(clusters: readonly StyledCluster[], start: number, end: number): number {
  for (let index = end; index > start; index--) {
    if (allowsBreak(clusters[index]!) || allowsBreak(clusters[index - 1]!)) return index
  }
  return end
}

/** Chinese and Japanese put no spaces between words, so a row may also break beside any wide character. */
function allowsBreak({ text, width }: Cluster): boolean {
  return text === ' ' || width === 2
}

/** Replaces each tab with spaces up to the next tab stop. The spaces get `tabStyle`, or else their span's style. */
export function expandTabs(line: Line, tabCols: number, tabStyle?: Style): Line {
  if (!line.some(({ text }) => text.includes('\t'))) return line
  const expanded: Span[] = []
  let column = 0
  for (const span of line) {
    // The group in the pattern keeps each tab as an item of its own.
    for (const text of span.text.split(/(\t)/)) {
      if (text === '\t') {
        const spaceCount = tabCols - (column % tabCols)
        expanded.push({ text: ' '.repeat(spaceCount), style: tabStyle ?? span.style })
        column += spaceCount
      } else if (text !== '') {
        expanded.push({ ...span, text })
        column += widthOf(text)
      }
    }
  }
  return expanded
}

/** Keeps the clusters that start in the columns from `from` up to, but not including, `to`. */
export function sliceLine(line: Line, from: number, to: number): Line {
  const kept: StyledCluster[] = []
  let column = 0
  for (const cluster of toClusters(line)) {
    if (column >= from && column < to) kept.push(cluster)
    column += cluster.width
  }
  return toSpans(kept)
}

export function toClusters(line: Line): StyledCluster[] {
  return line.flatMap(({ text, style }) => clustersOf(text).map(({ text, width }) => ({ text, width, style })))
}

/** Joins neighbouring clusters of one style into a span. */
export function toSpans(clusters: readonly StyledCluster[]): Span[] {
  const spans: { text: string; style?: Style }[] = []
  for (const { text, style } of clusters) {
    const last = spans.at(-1)
    if (last && last.style === style) last.text += text
    else spans.push({ text, style })
  }
  return spans
}
