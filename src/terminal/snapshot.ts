import { setImmediate as nextTurn } from 'node:timers/promises'
import { withTimeLimit } from '../base/time-limit.ts'
import { sgrOf, toAnsi } from '../text/ansi.ts'
import { textOf, type Line } from '../text/style.ts'
import type { Block } from './packed.ts'
import type { Row } from './rows.ts'

const CACHED_BLOCKS = 4
const SLICE_MS = 1

/**
 * A terminal's text at one moment. The screen's rows count from 0, and history's from -1 upwards,
 * so that looking at recent rows never has to count the old ones.
 */
export class Snapshot {
  /** The first row of each block, newest first, as far as they have been counted. */
  private readonly tops: number[] = []
  private readonly cache = new Map<number, Row[]>()
  private readonly blocks: readonly Block[]

  constructor(
    blocks: readonly Block[],
    private readonly limit: number,
    readonly screen: readonly Row[],
    readonly cols: number,
  ) {
    this.blocks = blocks.toReversed()
  }

  get last(): number {
    return this.screen.length - 1
  }

  /** The screen's last row that is not blank, or -1. */
  get lastText(): number {
    return this.screen.findLastIndex(({ line }) => trimEnd(line).length > 0)
  }

  /** The nearest row that exists. */
  clamp(y: number): number {
    if (y >= 0) return Math.min(y, this.last)
    const wanted = Math.max(y, -this.limit)
    this.blockAt(wanted)
    return Math.max(wanted, this.tops.at(-1) ?? 0) || 0
  }

  row(y: number): Row | undefined {
    if (y >= 0) return this.screen[y]
    const index = y < -this.limit ? -1 : this.blockAt(y)
    if (index < 0) return undefined
    const rows = this.cache.get(index) ?? this.blocks[index]!.rows(this.cols)
    this.cache.delete(index)
    this.cache.set(index, rows)
    if (this.cache.size > CACHED_BLOCKS) this.cache.delete(this.cache.keys().next().value!)
    return rows[y - this.tops[index]!] ?? { line: [], wraps: false }
  }

  /** The first and last rows of the line that this row is part of, looking no further than `reach` each way. */
  lineAround(y: number, reach = 200): [first: number, last: number] {
    let [first, last] = [y, y]
    while (y - first < reach && this.row(first - 1)?.wraps) first--
    while (last - y < reach && last < this.last && this.row(last)?.wraps) last++
    return [first, last]
  }

  /**
   * The rows from `from` on, upwards or downwards, as ranges of first and last row. It leaves out each block whose
   * text `pattern` does not match, and lets other work run between blocks.
   */
  async *rangesMatching(pattern: RegExp | 'marks', from: number, step: 1 | -1): AsyncGenerator<[number, number]> {
    if (from >= 0 && step < 0) yield [0, from]
    let index = from < 0 ? this.blockAt(from) : step < 0 ? 0 : -1
    const bottomOf = (at: number): number => (this.tops[at - 1] ?? 0) - 1
    const more = (): boolean => index in this.blocks && bottomOf(index) >= -this.limit
    const holdsMatch = (block: Block): boolean => {
      const text = pattern === 'marks' ? undefined : block.text()
      this.tops[index] ??= bottomOf(index) + 1 - block.count(this.cols, text)
      return pattern === 'marks' ? block.bytes.includes('\x1b]133;') : text!.search(pattern) >= 0
    }
    // A time limit costs a thread, so each one covers a whole slice.
    const searchSlice = (): boolean => {
      for (const end = performance.now() + SLICE_MS; more() && performance.now() < end; index -= step)
        if (holdsMatch(this.blocks[index]!)) return true
      return false
    }
    for (; more(); await nextTurn()) {
      if (!(pattern === 'marks' ? searchSlice() : searchSafely(pattern, searchSlice))) continue
      const [top, bottom] = [this.tops[index]!, bottomOf(index)]
      yield [Math.max(top, -this.limit, step > 0 ? from : top), step < 0 ? Math.min(bottom, from) : bottom]
      index -= step
    }
    if (step > 0) yield [Math.max(0, from), this.last]
  }

  /** The oldest row. Finding it counts them all, so it lets other work run meanwhile. */
  async top(): Promise<number> {
    while (this.tops.length < this.blocks.length && (this.tops.at(-1) ?? 0) > -this.limit) {
      this.blockAt((this.tops.at(-1) ?? 0) - 1)
      await nextTurn()
    }
    return this.clamp(-Infinity)
  }

  /**
   * Whether its text matches anywhere. A prompt's last space counts through `beforeCursor`.
   * Blocks in `seen` are passed over, and those that it reads are added.
   */
  matches(pattern: RegExp, seen: WeakSet<Block>, beforeCursor: string): boolean {
    const [newest, ...older] = this.blocks
    const goesOn = newest && newest.bytes.at(-1) !== 10
    const unread = (goesOn ? older : this.blocks).filter((block) => !seen.has(block) && seen.add(block))
    const found = (text: string): boolean => searchSafely(pattern, () => text.search(pattern)) >= 0
    const rows = this.screen.map(({ line }) => textOf(line))
    const screens = [
      (goesOn ? newest.text() : '') + this.text(0, this.last, { join: true }),
      rows.join('\n'),
      beforeCursor,
    ]
    return screens.some(found) || unread.some((block) => found(block.text()))
  }

  /** What to print to show the end of it again: at least this many bytes of history, if there are, and the screen. */
  replay(bytes: number): Buffer {
    let size = 0
    const kept = this.blocks.filter((block) => (size += block.bytes.length) - block.bytes.length < bytes).reverse()
    const screen = this.text(0, this.lastText, { ansi: true, join: true }).replaceAll('\n', '\r\n')
    return Buffer.concat([
      ...kept.flatMap(({ pen = {}, bytes }) => [Buffer.from(sgrOf(pen)), bytes]),
      Buffer.from(`\x1b[0m${screen}`),
    ])
  }

  /** Rows as text, each line ending in a line feed. */
  text(from: number, to: number, { ansi, join }: { ansi?: boolean; join?: boolean }): string {
    let text = ''
    for (let y = this.clamp(from); y <= to; y++) {
      const row = this.row(y)!
      const joined = join && row.wraps && y < to
      const line = joined ? row.line : trimEnd(row.line)
      text += (ansi ? toAnsi(line) : textOf(line)) + (joined ? '' : '\n')
    }
    return text
  }

  private blockAt(y: number): number {
    while ((this.tops.at(-1) ?? 0) > y && this.tops.length < this.blocks.length) {
      this.tops.push((this.tops.at(-1) ?? 0) - this.blocks[this.tops.length]!.count(this.cols))
    }
    return this.tops.findIndex((top) => top <= y)
  }
}

/** A user's pattern can take for ever on some text, but not if it repeats and groups nothing. */
export function searchSafely<T>({ source }: RegExp, search: () => T): T {
  const simple = source.length < 200 && !/[*+?{(]/.test(source.replace(/\\./g, ''))
  return simple ? search() : withTimeLimit(100, 'the pattern takes too long to match', search)
}

export function trimEnd(line: Line): Line {
  const last = line.findLastIndex(({ text }) => /[^ ]/.test(text))
  if (last < 0) return []
  const { text, style } = line[last]!
  let end = text.length
  while (text[end - 1] === ' ') end--
  return [...line.slice(0, last), { text: text.slice(0, end), style }]
}
