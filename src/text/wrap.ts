import type { Line, Span, Style } from './style.ts'
import { clustersOf, isPlain, widthOf } from './width.ts'

interface Piece {
  readonly text: string
  readonly width: number
  readonly style?: Style
}

export const lineWidth = (line: Line): number => line.reduce((sum, span) => sum + widthOf(span.text), 0)

/**
 * Breaks a line into rows of at most `cols` cells. By `words`, it breaks at spaces (which it drops
 * there) and around wide characters; by `cells`, wherever a row is full, and nothing is dropped.
 */
export function wrap(line: Line, cols: number, by: 'words' | 'cells' = 'words'): Line[] {
  if (lineWidth(line) <= cols) return [line]
  if (by === 'cells' && line.every(({ text }) => isPlain(text))) return cutPlain(line, cols)
  const pieces = piecesOf(line)
  const rows: Line[] = []
  for (let start = 0; start < pieces.length;) {
    let end = start + 1
    for (let used = pieces[start]!.width; end < pieces.length && (used += pieces[end]!.width) <= cols;) end++
    let next = end
    if (by === 'words' && end < pieces.length) {
      end = next = lastBreak(pieces, start, end)
      while (end > start + 1 && pieces[end - 1]!.text === ' ') end--
      while (pieces[next]?.text === ' ') next++
    }
    rows.push(join(pieces.slice(start, end)))
    start = next
  }
  return rows
}

/** Where each character is one cell, rows are cut by length. Most of history is such text. */
function cutPlain(line: Line, cols: number): Line[] {
  const rows: Span[][] = []
  let room = 0
  for (const { text, style } of line) {
    for (let at = 0; at < text.length;) {
      if (room === 0) rows.push([])
      room ||= Math.max(1, cols)
      const piece = text.slice(at, at + room)
      rows.at(-1)!.push({ text: piece, style })
      at += piece.length
      room -= piece.length
    }
  }
  return rows
}

function lastBreak(pieces: readonly Piece[], start: number, end: number): number {
  const breaks = ({ text, width }: Piece): boolean => text === ' ' || width === 2
  for (let at = end; at > start; at--) if (breaks(pieces[at]!) || breaks(pieces[at - 1]!)) return at
  return end
}

function join(pieces: readonly Piece[]): Span[] {
  const spans: { text: string; style?: Style }[] = []
  for (const { text, style } of pieces) {
    const last = spans.at(-1)
    if (last && last.style === style) last.text += text
    else spans.push({ text, style })
  }
  return spans
}

/** Replaces each tab with spaces up to the next stop. `style` is for those spaces, if not their span's. */
export function expandTabs(line: Line, stop: number, style?: Style): Line {
  if (!line.some(({ text }) => text.includes('\t'))) return line
  let column = 0
  return line.flatMap((span) =>
    span.text.split(/(\t)/).flatMap((text) => {
      const piece =
        text === '\t' ? { text: ' '.repeat(stop - (column % stop)), style: style ?? span.style } : { ...span, text }
      column += widthOf(piece.text)
      return text ? piece : []
    }),
  )
}

/** The clusters that start in the columns from `from` up to `to`. */
export function sliceLine(line: Line, from: number, to: number): Line {
  let column = 0
  return join(piecesOf(line).filter(({ width }) => (column += width) - width >= from && column - width < to))
}

function piecesOf(line: Line): Piece[] {
  return line.flatMap(({ text, style }) => clustersOf(text).map(({ text, width }) => ({ text, width, style })))
}
