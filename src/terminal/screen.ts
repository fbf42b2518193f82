import type { Terminal as Xterm } from '@xterm/headless'
import { sgrOf } from '../text/ansi.ts'
import type { Point, Size } from '../text/geometry.ts'
import { textOf, type Cursor, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { sliceLine } from '../text/wrap.ts'
import { drawLine, readLine, styleOf, usedCols, wrappedCols, writeLine } from './cells.ts'
import { History } from './history.ts'
import type { Block } from './packed.ts'
import type { Mark, Row } from './rows.ts'
import { Snapshot } from './snapshot.ts'
import { createXterm, type Core, type XBuffer } from './xterm-internals.ts'

const CURSOR_SHAPES = { block: 2, underline: 4, bar: 6 }

/** The emulator, which holds only the rows that show, and the history that the others go to. */
export class Screen implements Size {
  readonly xterm: Xterm
  readonly core: Core
  readonly history: History
  lineFeeds = 0
  /** This many rows that scroll off next are already in history, or blank. */
  private discard = 0
  private ownTabStops = false

  constructor(size: Size, historySize: number) {
    ;({ xterm: this.xterm, core: this.core } = createXterm({ cols: size.cols, rows: size.rows }, 0))
    this.history = new History(historySize)
    this.xterm.onLineFeed(() => this.lineFeeds++)

    const service = this.core._bufferService
    const scroll = service.scroll.bind(service)
    service.scroll = (eraseAttr, wrapping = false) => {
      const { buffer } = service
      if (buffer.scrollTop === 0 && !this.alternate) {
        if (this.discard > 0) this.discard--
        else this.archive(0, buffer.scrollBottom === 0 ? wrapping : undefined)
        buffer.lines.get(0).marks = undefined
      }
      scroll(eraseAttr, wrapping)
    }

    const { parser } = this.xterm
    const noteTabStops = (own: boolean) => (): boolean => {
      this.ownTabStops = own
      return false
    }
    parser.registerEscHandler({ final: 'H' }, noteTabStops(true))
    parser.registerCsiHandler({ final: 'g' }, noteTabStops(true))
    parser.registerEscHandler({ final: 'c' }, noteTabStops(false))
    parser.registerCsiHandler({ final: 'J' }, ([mode]) => {
      if (mode === 3 && !this.alternate) this.history.clear()
      // What Ctrl+L clears can still be scrolled back to.
      if (mode === 2 && !this.alternate) for (let y = 0, end = this.usedRows(); y < end; y++) this.archive(y)
      return false
    })
  }

  get cols(): number {
    return this.xterm.cols
  }

  get rows(): number {
    return this.xterm.rows
  }

  get alternate(): boolean {
    return this.buffer !== this.main
  }

  get cursor(): Point {
    return { x: Math.min(this.buffer.x, this.cols - 1), y: this.buffer.y }
  }

  /** As DECSCUSR numbers them; 0 is the user's own. */
  get cursorShape(): number {
    const { cursorStyle, cursorBlink } = this.core.coreService.decPrivateModes
    return cursorStyle ? CURSOR_SHAPES[cursorStyle] - (cursorBlink ? 1 : 0) : 0
  }

  /** `skip` has been called, and the screenful that must follow has not yet been parsed. */
  get skipping(): boolean {
    return this.discard > 0
  }

  /** The text of the cursor's row, up to the cursor. */
  get textBeforeCursor(): string {
    const { x, y, lines } = this.buffer
    return textOf(readLine(lines.get(y), x, false))
  }

  private get buffer(): XBuffer {
    return this.core._bufferService.buffer
  }

  private get main(): XBuffer {
    return this.core._bufferService.buffers.normal
  }

  parse(text: string): void {
    this.core._inputHandler.parse(text)
  }

  /** Marks the cursor's place. A mark of the same kind on its row gives way, as when a prompt is drawn again. */
  mark(kind: Mark['kind'], command: number): void {
    if (this.alternate) return
    const { x, y, lines } = this.main
    const line = lines.get(y)
    line.marks = [...(line.marks?.filter((mark) => mark.kind !== kind) ?? []), { kind, x, command }]
  }

  /** What stands between the last prompt and the cursor, without second prompts, if that prompt is still on the screen. */
  typedCommand(): string | undefined {
    let text = ''
    for (let y = this.main.y; y >= 0; y--) {
      const { line, wraps, marks } = this.rowAt(this.main, y, false)
      const start = marks?.find(({ kind }) => kind === 'input' || kind === 'more')
      text = textOf(start ? sliceLine(line, start.x, Infinity) : line) + (wraps ? '' : '\n') + text
      if (start?.kind === 'input') return text.trim()
    }
    return undefined
  }

  draw(surface: Surface): Cursor | undefined {
    const { lines } = this.buffer
    const cols = Math.min(this.cols, surface.cols)
    for (let row = 0; row < Math.min(this.rows, surface.rows); row++)
      drawLine(lines.get(row), cols, surface.grid, surface.indexOf(0, row))
    return this.core.coreService.isCursorHidden ? undefined : { ...this.cursor, shape: this.cursorShape }
  }

  /** The alternate screen has no history. With `main`, it is the main screen even while that is hidden. */
  snapshot(main = false): Snapshot {
    const buffer = main ? this.main : this.buffer
    if (!this.main.lines.get(0).isWrapped) this.history.endLine()
    const screen = Array.from({ length: this.rows }, (_, y) => this.rowAt(buffer, y, true))
    return new Snapshot(buffer === this.main ? this.history.snapshot() : [], this.history.limit, screen, this.cols)
  }

  /**
   * Wraps the main screen anew, by packing it into history and taking back what now fits.
   * `atPrompt` keeps the rows of the line being typed, since the shell is about to draw over that many.
   */
  resize({ cols, rows }: Size, atPrompt: boolean): void {
    const { main, history } = this
    const cursor = this.alternate
      ? { x: main.savedX, y: Math.min(main.savedY, this.rows - 1) }
      : { x: main.x, y: main.y }
    const end = Math.max(this.usedRows(), cursor.y + 1)
    let typedFrom = atPrompt ? cursor.y : end
    while (atPrompt && typedFrom > 0 && main.lines.get(typedFrom).isWrapped) typedFrom--
    const wasFull = end === this.rows
    const firstLine: Mark = { kind: 'cursor', x: 0, command: 1 }
    for (let y = 0; y < end; y++) {
      const line = main.lines.get(y)
      const row = this.rowAt(main, y, false)
      const marks = [...(row.marks ?? []), ...(y === 0 ? [firstLine] : [])]
      if (y === cursor.y)
        marks.push({ kind: 'cursor', x: y < typedFrom ? cursor.x : Math.min(cursor.x, cols), command: 0 })
      if (y < typedFrom) history.push({ ...row, marks }, line.isWrapped)
      else
        history.push(
          { line: readLine(line, Math.min(usedCols(line, this.cols), cols), false), wraps: false, marks },
          false,
        )
    }

    for (let y = 0; y < this.rows; y++) main.lines.set(y, main.getBlankLine())
    main.y = 0
    this.xterm.resize(cols, rows)

    const rowOf = (taken: Row[], command: number): number =>
      taken.findIndex(({ marks }) => marks?.some((mark) => mark.kind === 'cursor' && mark.command === command))
    let taken = history.takeNewest(rows, cols)
    while (rowOf(taken, 0) < 0) {
      const older = history.takeNewest(rows, cols)
      taken = [...older, ...taken]
      if (older.length === 0) break
    }
    const cursorRow = Math.max(0, rowOf(taken, 0))
    // A screen with room to spare, as after `clear`, does not draw history back down.
    const top = Math.min(cursorRow, Math.max(taken.length - rows, wasFull ? 0 : rowOf(taken, 1), 0))
    const cursorX = taken[cursorRow]?.marks?.find(({ kind, command }) => kind === 'cursor' && command === 0)?.x ?? 0
    taken.slice(0, top + rows).forEach(({ line, wraps, marks: all }, at) => {
      const continues = taken[at - 1]?.wraps ?? false
      const marks = all?.filter(({ kind }) => kind !== 'cursor')
      if (at < top) return history.push({ line, wraps, marks }, continues)
      const target = Object.assign(main.getBlankLine(), {
        isWrapped: continues,
        marks: marks?.length ? marks : undefined,
      })
      writeLine(target, line, cols, this.core._inputHandler._curAttrData)
      main.lines.set(at - top, target)
    })
    main.x = Math.min(cursorX, cols)
    main.y = cursorRow - top
    if (this.alternate) [main.savedX, main.savedY] = [main.x, main.y]
  }

  /** Moves the cursor's row to the top, dropping the rows above it. */
  clearAboveCursor(): void {
    const { main } = this
    if (this.alternate) return
    let from = main.y
    while (from > 0 && main.lines.get(from).isWrapped) from--
    for (let y = 0; y < this.rows; y++)
      main.lines.set(y, y + from < this.rows ? main.lines.get(y + from) : main.getBlankLine())
    main.y -= from
  }

  /** The pen, if plain lines printed now would do nothing but scroll, so that they may skip the emulator. */
  penForFlood(): Style | undefined {
    const { main, core, xterm } = this
    const { fg, bg, extended } = core._inputHandler._curAttrData
    const plain =
      !this.alternate &&
      core._inputHandler._parser.currentState === 0 &&
      main.x === 0 &&
      main.scrollTop === 0 &&
      main.scrollBottom === this.rows - 1 &&
      !core._charsetService.charset &&
      !this.ownTabStops &&
      !extended._urlId &&
      xterm.modes.wraparoundMode &&
      !xterm.modes.insertMode &&
      this.usedRows() <= main.y &&
      !main.lines.get(main.y).isWrapped
    return plain ? styleOf(fg, bg, extended) : undefined
  }

  /** Takes lines that `penForFlood` allowed to skip the emulator. At least a screenful more must be parsed next. */
  skip(blocks: readonly Block[], lines: number, pen: Style): void {
    const { main } = this
    for (let y = 0; y < main.y; y++) this.archive(y)
    for (const block of blocks) this.history.pushBlock(block)
    this.lineFeeds += lines
    this.discard = main.y = this.rows - 1
    main.lines.get(main.y).isWrapped = false
    this.parse(sgrOf(pen))
  }

  /** The main screen's row after the last one that holds anything. */
  private usedRows(): number {
    let y = this.rows
    for (; y > 0; y--) {
      const line = this.main.lines.get(y - 1)
      if (line.marks || usedCols(line, this.cols) > 0) break
    }
    return y
  }

  private archive(y: number, wraps?: boolean): void {
    this.history.push(this.rowAt(this.main, y, false, wraps), this.main.lines.get(y).isWrapped)
  }

  private rowAt({ lines }: XBuffer, y: number, fills: boolean, knownToWrap?: boolean): Row {
    const { cols } = this
    const line = lines.get(y)
    const next = y + 1 < this.rows ? lines.get(y + 1) : undefined
    const wraps = knownToWrap ?? next?.isWrapped ?? false
    const end = wraps ? wrappedCols(line, next, cols) : fills ? cols : Math.min(cols, usedCols(line, cols))
    return { line: readLine(line, end, fills), wraps, marks: line.marks }
  }
}
