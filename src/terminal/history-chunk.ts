/**
 * History's packed format, which is what a program would print to make the rows again. It holds text, tabs, styles,
 * links and row markers, with CR LF after each line, and it knows no width. So a flood of output can be stored as it
 * came, and a resize does not have to touch history.
 */
import { foldTiles, unfoldTiles } from '../images/tiles.ts'
import { AnsiReader, stripAnsi, toAnsi } from '../text/ansi.ts'
import { BEL, OSC } from '../text/control-codes.ts'
import { textOf, type Line, type Span, type Style } from '../text/style.ts'
import { clustersOf, isZeroWidth, widthOf } from '../text/width.ts'
import { expandTabs, lineWidth, wrap } from '../text/wrap.ts'
import { compress, decompress } from './compression.ts'
import type { RowMarker, Row } from './rows.ts'

export const LINE_END = '\r\n'
/** The distance between tab stops. */
export const TAB_COLS = 8
/** A row marker is packed before its row's text, as in `ESC ] 133;prompt;0;17 BEL`: its kind, column and command. */
const MARKER_PREFIX = `${OSC}133;`
const BOM = '\ufeff'
/** No UTF-16 unit takes more cells than this. */
const MAX_COLS_PER_UNIT = 2
/** The cells that a tab passes over are not drawn, so they do not take the style in force. */
const TAB_STYLE: Style = {}
const LINE_WITH_TAB = /^.*\t.*$/gm

/** Packs one row. A row of a picture at the end of a line is folded into a single cell: see `foldTiles`. */
export function packRow({ line, wraps, markers }: Row): string {
  const packedMarkers = markers?.map(packMarker).join('') ?? ''
  return `${packedMarkers}${toAnsi(wraps ? line : foldTiles(line))}${wraps ? '' : LINE_END}`
}

function packMarker({ kind, x, command }: RowMarker): string {
  return `${MARKER_PREFIX}${kind};${x};${command}${BEL}`
}

/** A chunk of history: some packed lines, which never change. They are parsed only when someone looks at them. */
export class HistoryChunk {
  /** What `countRows` last worked out, and for which width. */
  private lastCount: { cols: number; rows: number } | undefined
  /**
   * The lines as a byte string, which has one character for each byte. V8 compacts its strings and gives their memory
   * back to the system, whereas buffers that come and go leave holes in the C heap.
   */
  private stored: string
  private isCompressed = false
  /** Whether the last line ends in this chunk, rather than going on in the next chunk or on the screen. */
  readonly endsLine: boolean
  /** How many bytes the lines take when they are not compressed. */
  readonly byteLength: number

  constructor(
    /** The packed lines. A string must be a byte string, as `stored` is. */
    lines: Buffer | string,
    /** How many rows count against history's limit. It is never more than the chunk filled when it was written. */
    readonly rowsTowardLimit: number,
    /** The style in force at the chunk's start. */
    readonly startStyle?: Style,
  ) {
    this.stored = typeof lines === 'string' ? lines : lines.toString('latin1')
    this.endsLine = this.stored.endsWith('\n')
    this.byteLength = this.stored.length
  }

  get byteString(): string {
    return this.isCompressed ? decompress(this.stored, this.byteLength) : this.stored
  }

  get bytes(): Buffer {
    return Buffer.from(this.byteString, 'latin1')
  }

  /** Makes the chunk take less memory, and a little more time to read. Returns false if it was compressed already. */
  compress(): boolean {
    if (this.isCompressed) return false
    this.stored = compress(this.stored)
    this.isCompressed = true
    return true
  }

  get hasMarkers(): boolean {
    return this.byteString.includes(MARKER_PREFIX)
  }

  /** Returns the text without styles, with tabs expanded, and with a line feed after each line. */
  plainText(): string {
    const text = stripAnsi(this.decode()).replaceAll('\r', '')
    if (!text.includes('\t')) return text
    return text.replace(LINE_WITH_TAB, (line) => textOf(expandTabs(dropTrailingTabs([{ text: line }]), TAB_COLS)))
  }

  /** Unpacks the chunk into rows of this width. If its last line has no end, its last row wraps. */
  toRows(cols: number): Row[] {
    const reader = new AnsiReader(this.startStyle)
    const packedLines = this.decode().split(LINE_END)
    const unfinishedLine = packedLines.pop()
    const rows = packedLines.flatMap((packedLine) => unpackLine(packedLine, reader, cols))
    if (unfinishedLine) {
      for (const row of unpackLine(unfinishedLine, reader, cols)) rows.push({ ...row, wraps: true })
    }
    return rows
  }

  /** Gives the same as `toRows(cols).length`, far more quickly. A caller that has the `plainText` may pass it in. */
  countRows(cols: number, plainText?: string): number {
    if (this.lastCount?.cols === cols) return this.lastCount.rows
    const lines = (plainText ?? this.plainText()).split('\n')
    if (this.endsLine) lines.pop()
    const rows = lines.reduce((sum, line) => sum + countRowsOfLine(line, cols), 0)
    this.lastCount = { cols, rows }
    return rows
  }

  private decode(): string {
    // The emulator skips each BOM, so those in a flood that bypassed it must go too.
    return this.bytes.toString().replaceAll(BOM, '')
  }
}

/** Unpacks one line, without its line end, into the rows that it fills. */
function unpackLine(packedLine: string, reader: AnsiReader, cols: number): Row[] {
  const markers: RowMarker[] = []
  const spans = reader.read(packedLine, (payload, spansBefore) => {
    const [, kind, x, command] = payload.split(';')
    // The packed column counts from the start of the marker's old row. This one counts from the start of the line.
    markers.push({ kind: kind as RowMarker['kind'], x: lineWidth(spansBefore) + Number(x), command: Number(command) })
  })
  const line = attachCombiningCharacters(expandTabs(dropTrailingTabs(spans), TAB_COLS, TAB_STYLE))
  const wrapped = wrap(line, cols, 'cells')
  // A picture's row, which `packRow` folded into one cell, gets its cells back after wrapping, so it never wraps.
  wrapped.push(unfoldTiles(wrapped.pop()!, cols))
  const rows = wrapped.map((rowText, index) => ({ line: rowText, wraps: index < wrapped.length - 1 }))
  return markers.length > 0 ? placeMarkers(rows, markers) : rows
}

/** Gives each of a line's markers to the row that its column falls in. The last row takes those beyond the text. */
function placeMarkers(rows: readonly Row[], markers: readonly RowMarker[]): Row[] {
  let remaining = markers
  return rows.map((row) => {
    const width = row.wraps ? lineWidth(row.line) : Infinity
    const onThisRow = remaining.filter(({ x }) => x < width)
    remaining = remaining.filter(({ x }) => x >= width).map((marker) => ({ ...marker, x: marker.x - width }))
    return onThisRow.length > 0 ? { ...row, markers: onThisRow } : row
  })
}

/**
 * Moves the combining characters at the start of each span to the span before it. The emulator does the same with one
 * that follows an escape sequence, and drops one at the start of a line.
 */
function attachCombiningCharacters(line: Line): Line {
  const spans: Span[] = []
  for (const span of line) {
    const leadingLength = leadingZeroWidthLength(span.text)
    if (leadingLength === 0) {
      if (span.text !== '') spans.push(span)
      continue
    }
    const previous = spans.pop()
    if (previous) spans.push({ ...previous, text: previous.text + span.text.slice(0, leadingLength) })
    if (leadingLength < span.text.length) spans.push({ ...span, text: span.text.slice(leadingLength) })
  }
  return spans
}

/** Counts the UTF-16 units of the zero-width characters that a text starts with. */
function leadingZeroWidthLength(text: string): number {
  let length = 0
  for (const char of text) {
    if (!isZeroWidth(char.codePointAt(0)!)) break
    length += char.length
  }
  return length
}

/** Removes the tabs at a line's end, in place, and returns the line. Such tabs only move the cursor. */
function dropTrailingTabs(spans: Span[]): Span[] {
  while (spans.at(-1)?.text.endsWith('\t')) {
    const last = spans.pop()!
    if (last.text.length > 1) spans.push({ ...last, text: last.text.slice(0, -1) })
  }
  return spans
}

/** Counts the rows that a line of plain text fills. The cheapest checks come first. */
function countRowsOfLine(line: string, cols: number): number {
  if (line.length * MAX_COLS_PER_UNIT <= cols) return 1
  const isAscii = Buffer.byteLength(line) === line.length
  if (isAscii) return Math.ceil(line.length / cols)
  if (widthOf(line) <= cols) return 1
  let rows = 1
  let usedCols = 0
  for (const { width } of clustersOf(line)) {
    if (usedCols + width > cols) {
      rows++
      usedCols = 0
    }
    usedCols += width
  }
  return rows
}
