/**
 * History's format: what a program would print to make the rows again. It holds text, tabs, SGR, links and
 * marks, with CR LF after each line, and knows no width. So a flood is stored as it came, and resizing is free.
 */
import { AnsiReader, stripAnsi, toAnsi } from '../text/ansi.ts'
import { textOf, type Line, type Span, type Style } from '../text/style.ts'
import { clustersOf, nextClusterState, widthOf } from '../text/width.ts'
import { expandTabs, lineWidth, wrap } from '../text/wrap.ts'
import type { Mark, Row } from './rows.ts'

export function packRow({ line, wraps, marks }: Row): string {
  const before = marks?.map(({ kind, x, command }) => `\x1b]133;${kind};${x};${command}\x07`).join('') ?? ''
  return `${before}${toAnsi(line)}${wraps ? '' : '\r\n'}`
}

/** The emulator skips U+FEFF, and gives a mark that follows an escape sequence to the cell before it. */
const decode = (bytes: Buffer): string => bytes.toString().replaceAll('\ufeff', '')

function joinMarks(spans: Line): Line {
  const joined: Span[] = []
  for (const span of spans) {
    let start = 0
    for (const char of span.text) {
      if (nextClusterState(0, char.codePointAt(0)!) !== 0) break
      start += char.length
    }
    const last = joined.at(-1)
    if (start > 0 && last) joined[joined.length - 1] = { ...last, text: last.text + span.text.slice(0, start) }
    if (start < span.text.length) joined.push(start > 0 ? { ...span, text: span.text.slice(start) } : span)
  }
  return joined
}

/** `pen` is the style in force at the start. If the last line has no end, its last row wraps. */
function unpack(text: string, cols: number, pen?: Style): Row[] {
  const reader = new AnsiReader(pen)
  const lines = text.split('\r\n')
  const open = lines.at(-1) !== ''
  if (!open) lines.pop()
  return lines.flatMap((packed, index) => {
    let marks: Mark[] = []
    const spans = reader.read(packed, (payload, before) => {
      const [, kind, x, command] = payload.split(';')
      marks.push({ kind: kind as Mark['kind'], x: lineWidth(before) + Number(x), command: Number(command) })
    })
    return wrap(joinMarks(expandTabs(spans.length > 0 ? withoutTrailingTabs(spans) : spans, 8, {})), cols, 'cells').map(
      (line, at, rows): Row => {
        const last = at === rows.length - 1
        const row = { line, wraps: !last || (open && index === lines.length - 1) }
        if (marks.length === 0) return row
        const width = last ? Infinity : lineWidth(line)
        const own = marks.filter(({ x }) => x < width)
        marks = marks.filter(({ x }) => x >= width).map((mark) => ({ ...mark, x: mark.x - width }))
        return own.length > 0 ? { ...row, marks: own } : row
      },
    )
  })
}

/** A tab only moves the cursor, so those at the end of a line leave nothing. */
function withoutTrailingTabs(spans: Span[]): Span[] {
  while (spans.at(-1)?.text.endsWith('\t')) {
    const last = spans.pop()!
    if (last.text.length > 1) spans.push({ ...last, text: last.text.slice(0, -1) })
  }
  return spans
}

/** Some lines of history, which never change. They are parsed only when someone looks. */
export class Block {
  private counted: { cols: number; rows: number } | undefined

  /** `weight` is at most the number of rows that it filled when it was written, and is what counts against the limit. */
  constructor(
    readonly bytes: Buffer,
    readonly weight: number,
    readonly pen?: Style,
  ) {}

  /** Without styles, and with a line feed after each line. */
  text(): string {
    const text = stripAnsi(decode(this.bytes)).replaceAll('\r', '')
    return text.includes('\t')
      ? text.replace(/^.*\t.*$/gm, (line) => textOf(expandTabs(withoutTrailingTabs([{ text: line }]), 8)))
      : text
  }

  rows(cols: number): Row[] {
    return unpack(decode(this.bytes), cols, this.pen)
  }

  /** As `rows(cols).length`, and far quicker. */
  count(cols: number, text?: string): number {
    if (this.counted?.cols === cols) return this.counted.rows
    const lines = (text ?? this.text()).split('\n')
    if (this.bytes.at(-1) === 10) lines.pop()
    const rows = lines.reduce((sum, line) => sum + (line.length * 2 <= cols ? 1 : rowsOf(line, cols)), 0)
    this.counted = { cols, rows }
    return rows
  }
}

function rowsOf(line: string, cols: number): number {
  if (Buffer.byteLength(line) === line.length) return Math.ceil(line.length / cols)
  if (widthOf(line) <= cols) return 1
  let [rows, used] = [1, 0]
  for (const { width } of clustersOf(line)) if ((used += width) > cols) [rows, used] = [rows + 1, width]
  return rows
}
