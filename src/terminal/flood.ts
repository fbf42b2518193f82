/** Finds the lines of a flood that hold only text, tabs and colours: those can go straight to history. */
import { applySgr } from '../text/ansi.ts'
import type { Style } from '../text/style.ts'
import { BLOCK_BYTES } from './history.ts'
import { Block } from './packed.ts'
import type { Screen } from './screen.ts'

const LONGEST_LINE = 16 * 1024
/** The emulator reads 32 parameters at most. */
const LONGEST_SGR = 60

/** The fewest cells that a character starting with this byte takes, or SPECIAL. */
const SPECIAL = 2
const LEAST_CELLS = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte < 32 || byte === 127 || byte === 0xc2) return SPECIAL
  return byte < 127 || (byte > 0xc2 && byte < 0xcc) || byte === 0xd0 || byte === 0xd1 || (byte > 0xe3 && byte < 0xea)
    ? 1
    : 0
})

interface Cut {
  readonly end: number
  /** Totals from the start of the run. `rows` is a lower bound. */
  readonly lines: number
  readonly rows: number
}

/** The simple lines at the start of a buffer that keeps growing. */
export class SimpleRun implements Cut {
  end = 0
  lines = 0
  rows = 0
  /** Something that needs the emulator follows `end`. */
  blocked = false
  private readonly cuts: Cut[] = []

  constructor(private readonly cols: number) {}

  /** Reads on, up to `length`. */
  scan(bytes: Buffer, length: number): void {
    const { cols } = this
    let cells = 0
    let tabs = 0
    let escaped = 0
    for (let at = this.end; at < length; at++) {
      const byte = bytes[at]!
      const least = LEAST_CELLS[byte]!
      if (least !== SPECIAL) cells += least
      else if (byte === 27) {
        const start = at
        if (++at < length && bytes[at] !== 91) return this.block()
        for (at++; at < length && ((bytes[at]! >= 48 && bytes[at]! < 58) || bytes[at] === 59);) at++
        // Erasing to the end of a fresh line changes no text, and compilers and grep print it with every colour.
        const known = bytes[at] === 109 ? at - start < LONGEST_SGR : bytes[at] === 75 && at - start === 2
        if (at < length && !known) return this.block()
        escaped += at - start + 1
      } else if (byte === 13) {
        if (++at === length) break
        const size = at + 1 - this.end
        // Where a tab stops depends on the width only in a line that might reach the margin.
        if (bytes[at] !== 10 || size > LONGEST_LINE || (tabs > 0 && size - escaped + tabs * 7 > cols))
          return this.block()
        this.rows += cells <= cols ? 1 : Math.ceil(cells / cols)
        this.lines++
        this.end = at + 1
        cells = tabs = escaped = 0
        if (at >= (this.cuts.length + 1) * BLOCK_BYTES)
          this.cuts.push({ end: this.end, lines: this.lines, rows: this.rows })
      } else if (byte === 9) tabs++
      else if (byte !== 0xc2 || (at + 1 < length && bytes[at + 1]! < 0xa0)) return this.block()
    }
    if (length - this.end > LONGEST_LINE) this.block()
  }

  /**
   * Gives the screen the first line, and then, if it is in a state to, all but the last screenful as history.
   * Returns how many bytes that took care of.
   */
  bypass(bytes: Buffer, screen: Screen, parse: (bytes: Buffer) => void): number {
    if (this.lines < screen.rows + 8 || screen.cols !== this.cols) return 0
    const second = bytes.indexOf(10) + 1
    parse(bytes.subarray(0, second))
    if (!screen.canBypassEmulator()) return second
    let { pen } = screen.emulator

    let tail = this.end
    for (let count = 0; count < screen.rows; count++) tail = bytes.lastIndexOf(10, tail - 2) + 1
    const [head, rest] = [this.measure(bytes.subarray(0, second)), this.measure(bytes.subarray(tail, this.end))]
    const last = { end: tail, lines: this.lines - rest.lines, rows: this.rows - rest.rows }
    const cuts = [head, ...this.cuts.filter(({ end }) => end > second && end < tail), last]
    const blocks: Block[] = []
    for (let index = 1; index < cuts.length; index++) {
      const [from, to] = [cuts[index - 1]!, cuts[index]!]
      const part = bytes.subarray(from.end, to.end)
      // A block that the ones after it would push out at once is not worth a copy.
      if (last.rows - to.rows < screen.history.limit)
        blocks.push(new Block(Buffer.from(part), to.rows - from.rows, pen))
      pen = penAfter(pen, part)
    }
    screen.appendFlood(blocks, last.lines - 1, pen)
    return tail
  }

  private measure(bytes: Buffer): Cut {
    const run = new SimpleRun(this.cols)
    run.scan(bytes, bytes.length)
    return run
  }

  private block(): void {
    this.blocked = true
  }
}

/** Only what follows the last reset matters, and mostly that is near the end. */
function penAfter(pen: Style, bytes: Buffer): Style {
  if (!bytes.includes(27)) return pen
  const lastReset = (text: string): number =>
    Math.max(...['\x1b[0m', '\x1b[m', '\x1b[00m', '\x1b[0;'].map((reset) => text.lastIndexOf(reset)))
  let text = bytes.toString('latin1', Math.max(0, bytes.length - 512))
  if (lastReset(text) < 0) text = bytes.toString('latin1')
  for (const [, params] of text.slice(Math.max(0, lastReset(text))).matchAll(/\x1b\[([\d;]*)m/g))
    pen = applySgr(pen, params!)
  return pen
}
