/** From two frames to the bytes that turn the first into the second. It does no I/O. */
import { colorParams, linkSequence, sgrOf } from '../text/ansi.ts'
import { ATTRS, BG, CELL_WORDS, CODE_MASK, FG, HAS_EXTRA, WIDE, WIDE_TAIL, type Grid } from '../text/grid.ts'
import { hexOf, UNDERLINE, UNDERLINE_MASK, type Cursor } from '../text/style.ts'
import { reduceColor, toAscii } from './downgrade.ts'
import type { Host } from './host.ts'

export interface Frame {
  readonly grid: Grid
  readonly cursor: Cursor | undefined
}

type Abilities = Pick<Host, 'depth' | 'unicode' | 'plain'>

/** A frame larger than this is sent as one synchronized update, with the cursor hidden. */
const SMALL_UPDATE = 100

/** Whether every terminal gives this code point the same width as wtx: Latin to Armenian, box drawing, and CJK. */
const hasAgreedWidth = (code: number): boolean =>
  (code < 0x590 && code !== 0xad) ||
  (code >= 0x2500 && code < 0x25a0) ||
  (code >= 0x3041 && code < 0x3097) ||
  (code >= 0x30a1 && code < 0x3100) ||
  (code >= 0x4e00 && code < 0x9fa6) ||
  (code >= 0xac00 && code < 0xd7a4)

/** Tracks where the host's cursor and pen are while bytes are made. Between frames the pen is plain. */
class Writer {
  out = ''
  private fg = 0
  private bg = 0
  private attrs = 0
  private underlineColor = 0
  private link: string | undefined

  constructor(
    private readonly host: Abilities,
    /** -1 where it is not known. */
    public x: number,
    public y: number,
  ) {}

  moveTo(x: number, y: number): void {
    if (x === this.x && y === this.y) return
    this.out += y === this.y ? (x === 0 ? '\r' : `\x1b[${x + 1}G`) : `\x1b[${y + 1};${x + 1}H`
    this.x = x
    this.y = y
  }

  setPen(fg: number, bg: number, attrs: number, underlineColor = 0, link?: string): void {
    const { depth, plain } = this.host
    if (attrs !== this.attrs || underlineColor !== this.underlineColor) {
      const simple = depth === 16 && attrs & UNDERLINE_MASK ? (attrs & ~UNDERLINE_MASK) | UNDERLINE : attrs
      this.out += sgrOf({
        fg: reduceColor(fg, depth),
        bg: reduceColor(bg, depth),
        attrs: simple,
        underlineColor: depth === 16 ? 0 : reduceColor(underlineColor, depth),
      })
    } else {
      if (fg !== this.fg) this.out += `\x1b[${colorParams(reduceColor(fg, depth), 30)}m`
      if (bg !== this.bg) this.out += `\x1b[${colorParams(reduceColor(bg, depth), 40)}m`
    }
    if (link !== this.link && !plain) this.out += linkSequence(link)
    this.fg = fg
    this.bg = bg
    this.attrs = attrs
    this.underlineColor = underlineColor
    this.link = link
  }
}

function sameCell(old: Grid, next: Grid, index: number): boolean {
  const [a, b] = [old.cells, next.cells]
  const at = index * CELL_WORDS
  if (a[at] !== b[at] || a[at + FG] !== b[at + FG] || a[at + BG] !== b[at + BG] || a[at + ATTRS] !== b[at + ATTRS])
    return false
  if (!(b[at]! & HAS_EXTRA)) return true
  const [before, after] = [old.extras.get(index), next.extras.get(index)]
  return (
    before?.text === after?.text && before?.link === after?.link && before?.underlineColor === after?.underlineColor
  )
}

function isBlank({ cells }: Grid, index: number): boolean {
  const at = index * CELL_WORDS
  return ((cells[at]! & ~32) | cells[at + BG]! | cells[at + ATTRS]!) === 0
}

function writeRow(writer: Writer, old: Grid | undefined, grid: Grid, y: number, host: Abilities): void {
  const { cols, cells } = grid
  const start = y * cols
  let used = cols
  while (used > 0 && isBlank(grid, start + used - 1)) used--
  const changed = (x: number): boolean => !old || !sameCell(old, grid, start + x)
  /** The host may have spilt a cluster over the cells before this column. */
  let spilt = 0

  for (let x = 0; x < used; x++) {
    const at = (start + x) * CELL_WORDS
    const glyph = cells[at]!
    const width = glyph & WIDE ? 2 : 1
    // A short gap between two changes costs less to write again than to jump over.
    const bridges =
      writer.x === x && writer.y === y && ((x + 1 < used && changed(x + 1)) || (x + 2 < used && changed(x + 2)))
    if (glyph & WIDE_TAIL || !(x < spilt || changed(x) || (width === 2 && changed(x + 1)) || bridges)) continue
    const extra = glyph & HAS_EXTRA ? grid.extras.get(start + x) : undefined
    const code = glyph & CODE_MASK || 32
    const text = extra?.text ?? String.fromCodePoint(code)
    writer.moveTo(x, y)
    writer.setPen(cells[at + FG]!, cells[at + BG]!, cells[at + ATTRS]!, extra?.underlineColor, extra?.link)
    writer.x = x + width < cols ? x + width : -1
    if (!host.unicode) writer.out += toAscii(text, width)
    else if (!extra?.text && hasAgreedWidth(code)) writer.out += text
    else {
      // The host may draw it narrower or wider than wtx thinks. So its cells are cleared first, and what follows is placed afresh.
      writer.out += `\x1b[${width}X${text}`
      writer.x = -1
      spilt = Math.max(spilt, x + 2 * [...text].length)
    }
  }

  let stale = used < spilt
  for (let x = used; old && x < cols && !stale; x++) stale = !isBlank(old, start + x)
  if (!stale || used === cols) return
  writer.moveTo(used, y)
  writer.setPen(0, 0, 0)
  writer.out += '\x1b[K'
}

function cursorLook({ shape = 0, color }: Cursor, known: Cursor | undefined): string {
  const setShape = `\x1b[${shape} q`
  const setColor = color ? `\x1b]12;${hexOf(color)}\x07` : '\x1b]112\x07'
  if (!known) return setShape + setColor
  return ((known.shape ?? 0) === shape ? '' : setShape) + (known.color === color ? '' : setColor)
}

const bytesOf = ({ cells }: Grid): Buffer => Buffer.from(cells.buffer)

/** With no previous frame, or one of another size, it starts by clearing the screen. */
export function diff(previous: Frame | undefined, { grid, cursor }: Frame, host: Abilities): string {
  const before = previous?.grid.cols === grid.cols && previous.grid.rows === grid.rows ? previous : undefined
  const writer = new Writer(host, before?.cursor?.x ?? -1, before?.cursor?.y ?? -1)
  if (!before) writer.out = '\x1b[0m\x1b[H\x1b[2J'
  const [oldBytes, newBytes] = [before && bytesOf(before.grid), bytesOf(grid)]
  const rowBytes = grid.cols * CELL_WORDS * 4
  const rowsWithExtras = new Set(Array.from(grid.extras.keys(), (index) => Math.floor(index / grid.cols)))
  for (let y = 0, from = 0; y < grid.rows; y++, from += rowBytes) {
    const same =
      oldBytes?.compare(newBytes, from, from + rowBytes, from, from + rowBytes) === 0 && !rowsWithExtras.has(y)
    if (!same) writeRow(writer, before?.grid, grid, y, host)
  }
  writer.setPen(0, 0, 0)

  const large = writer.out.length > SMALL_UPDATE
  const wasShown = !before || before.cursor !== undefined
  if (cursor) writer.moveTo(cursor.x, cursor.y)
  if (cursor && !host.plain) writer.out += cursorLook(cursor, before?.cursor)
  const hides = wasShown && (large || !cursor)
  const body = `${hides ? '\x1b[?25l' : ''}${writer.out}${cursor && (hides || !before?.cursor) ? '\x1b[?25h' : ''}`
  return large ? `\x1b[?2026h${body}\x1b[?2026l` : body
}
