/**
 * A terminal's text at one moment, for reading, searching and saving.
 *
 * The screen's top row is 0, and history's rows above it are -1, -2 and so on, so that looking at recent rows never
 * has to count the old ones. History comes in packed chunks, each of which is counted and unpacked only when needed.
 * To count a chunk is to work out how many rows it fills at this width. A turn is one turn of the event loop.
 */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { joinInSlices } from '../base/slices.ts'
import { withTimeLimit } from '../base/time-limit.ts'
import { sgrOf } from '../text/ansi.ts'
import { toAnsiWithoutTiles, withoutPlaceholders } from '../images/tiles.ts'
import { textOf, type Line } from '../text/style.ts'
import { LINE_END, type HistoryChunk } from './history-chunk.ts'
import type { Row } from './rows.ts'

/** The rows of this many chunks are cached. */
const MAX_UNPACKED_CHUNKS = 4
/** A history of more chunks than this counts as long. See `hasLongHistory`. */
const MAX_CHUNKS_PER_TURN = 64
/** A search lets other work run after this long. */
const SEARCH_TURN_MS = 1
/** How far `lineAround` looks in each direction, so that an endless line costs little. */
const MAX_LINE_REACH_ROWS = 200
const PATTERN_TIME_LIMIT_MS = 100
/** A pattern this long gets a time limit, whatever it holds. */
const LONG_PATTERN_LENGTH = 200

/** The numbers of a first and a last row, both included. */
type RowRange = [first: number, last: number]

export interface TextOptions {
  /** Whether to keep styles and links, as escape sequences. */
  readonly ansi?: boolean
  /** Whether to join the rows of a wrapped line. */
  readonly join?: boolean
}

export class Snapshot {
  /** History's chunks, newest first. A chunk index is an index in this array. */
  private readonly chunks: readonly HistoryChunk[]
  /** The number of each chunk's first row, for as many chunks as have been counted. */
  private readonly chunkTops: number[] = []
  /** The rows of the chunks that were used last, by chunk index, with the least recently used first. */
  private readonly unpackedChunks = new Map<number, Row[]>()

  constructor(
    chunksOldestFirst: readonly HistoryChunk[],
    /** The chunks may hold more rows than this, but those do not show. */
    private readonly historyLimit: number,
    /** The screen's rows. */
    readonly screen: readonly Row[],
    readonly cols: number,
  ) {
    this.chunks = chunksOldestFirst.toReversed()
  }

  /** The number of the screen's last row. */
  get lastRow(): number {
    return this.screen.length - 1
  }

  /** The number of the screen's last row that is not blank, or -1. */
  get lastTextRow(): number {
    return this.screen.findLastIndex(({ line }) => trimEnd(line).length > 0)
  }

  /** Whether history is so long that searching all of it at once would hold up other work. */
  get hasLongHistory(): boolean {
    return this.chunks.length > MAX_CHUNKS_PER_TURN
  }

  /** The number of the oldest row that has been counted so far. */
  private get oldestCountedRow(): number {
    return this.chunkTops.at(-1) ?? 0
  }

  /** Returns the number of the nearest row that exists. */
  clampRow(y: number): number {
    if (y >= 0) return Math.min(y, this.lastRow)
    const wanted = Math.max(y, -this.historyLimit)
    this.countChunksBackTo(wanted)
    // A limit of 0 would otherwise give -0.
    return Math.max(wanted, this.oldestCountedRow) || 0
  }

  row(y: number): Row | undefined {
    if (y >= 0) return this.screen[y]
    if (y < -this.historyLimit) return undefined
    const index = this.chunkIndexOf(y)
    if (index < 0) return undefined
    return this.unpackChunk(index)[y - this.chunkTops[index]!] ?? { line: [], wraps: false }
  }

  /** Returns the first and last rows of the wrapped line that row `y` is part of. */
  lineAround(y: number): RowRange {
    let first = y
    while (y - first < MAX_LINE_REACH_ROWS && this.row(first - 1)?.wraps) first--
    let last = y
    while (last - y < MAX_LINE_REACH_ROWS && last < this.lastRow && this.row(last)?.wraps) last++
    return [first, last]
  }

  /**
   * Yields the ranges of rows that are worth searching for a pattern, or with `'marks'` for row markers, from row
   * `from` on. A `step` of -1 goes up, and 1 goes down. The screen is always worth searching, and a chunk is if it
   * holds a match.
   */
  async *rangesMatching(target: RegExp | 'marks', from: number, step: 1 | -1): AsyncGenerator<RowRange> {
    if (step < 0) {
      if (from >= 0) yield [0, from]
      const firstIndex = from < 0 ? this.chunkIndexOf(from) : 0
      for await (const [top, bottom] of this.matchingChunks(target, firstIndex, 1)) yield [top, Math.min(bottom, from)]
    } else {
      if (from < 0) {
        const firstIndex = this.chunkIndexOf(from)
        for await (const [top, bottom] of this.matchingChunks(target, firstIndex, -1))
          yield [Math.max(top, from), bottom]
      }
      yield [Math.max(0, from), this.lastRow]
    }
  }

  /** Finds the number of the oldest row. That means counting them all, so it lets other work run between chunks. */
  async findFirstRow(): Promise<number> {
    while (this.chunkTops.length < this.chunks.length && this.oldestCountedRow > -this.historyLimit) {
      this.countChunksBackTo(this.oldestCountedRow - 1)
      await nextTurn()
    }
    return this.clampRow(-Infinity)
  }

  /**
   * Whether a pattern matches anywhere in the text. Chunks in `searched` are passed over, and the others are added to
   * it, so that a caller who asks again and again reads each chunk once. `textBeforeCursor` is searched too, because
   * it keeps the space at the end of a prompt.
   */
  matches(pattern: RegExp, searched: WeakSet<HistoryChunk>, textBeforeCursor: string): boolean {
    // If the newest chunk's last line goes on in the screen's top row, the two are searched as one text.
    const newest = this.chunks[0]
    const openChunk = newest && !newest.endsLine ? newest : undefined
    const newChunks = this.chunks.filter((chunk) => chunk !== openChunk && !searched.has(chunk))
    for (const chunk of newChunks) searched.add(chunk)

    const screenAsLines = (openChunk?.plainText() ?? '') + this.text(0, this.lastRow, { join: true })
    const screenAsRows = this.screen.map(({ line }) => textOf(line)).join('\n')
    const hasMatch = (text: string): boolean => searchSafely(pattern, () => text.search(pattern)) >= 0
    return (
      [screenAsLines, screenAsRows, textBeforeCursor].some(hasMatch) ||
      newChunks.some((chunk) => hasMatch(chunk.plainText()))
    )
  }

  /** Does the long part of a first call to `matches` in short turns. It resolves to whether history holds a match. */
  async searchHistory(pattern: RegExp, searched: WeakSet<HistoryChunk>): Promise<boolean> {
    // The newest chunk is left to `matches`, since its last line may go on in the screen's top row.
    for (const chunk of this.chunks.slice(1)) {
      if (searchSafely(pattern, () => chunk.plainText().search(pattern)) >= 0) return true
      searched.add(chunk)
      await nextTurn()
    }
    return false
  }

  /** Returns output that shows this text again: the newest chunks, until they reach `historyBytes`, and the screen. */
  replay(historyBytes: number): Buffer {
    const keptChunks: HistoryChunk[] = []
    let keptBytes = 0
    for (const chunk of this.chunks) {
      if (keptBytes >= historyBytes) break
      keptChunks.unshift(chunk)
      keptBytes += chunk.byteLength
    }
    const history = keptChunks.map(({ startStyle = {}, byteString }) => sgrOf(startStyle) + byteString).join('')
    const screenText = this.text(0, this.lastTextRow, { ansi: true, join: true }).replaceAll('\n', LINE_END)
    const resetStyle = sgrOf({})
    // A chunk's `byteString` has one character for each byte of UTF-8, so the screen's text is put in that form too.
    return Buffer.from(history + Buffer.from(resetStyle + screenText).toString('latin1'), 'latin1')
  }

  /** Returns the rows `from` to `to`, both included, as text. Each line is trimmed, and ends in a line feed. */
  text(from: number, to: number, options: TextOptions): string {
    return [...this.rowTexts(from, to, options)].join('')
  }

  /** Gives the text from the oldest row to the row `to`, a slice at a time, and lets other work run in between. */
  async *textFromTop(to: number, options: TextOptions): AsyncGenerator<string> {
    yield* joinInSlices(this.rowTexts(await this.findFirstRow(), to, options))
  }

  /** As `textFromTop`, for the rows `from` to `to`. A number outside the text stands for its first or last row. */
  async *textOfRange(from: number, to: number, options: TextOptions): AsyncGenerator<string> {
    const oldest = from < 0 ? await this.findFirstRow() : 0
    const [first, last] = [from, to].map((y) => Math.min(Math.max(y, oldest), this.lastRow))
    yield* joinInSlices(this.rowTexts(first!, last!, options))
  }

  private *rowTexts(from: number, to: number, { ansi, join }: TextOptions): Generator<string> {
    const format = ansi ? toAnsiWithoutTiles : textOf
    for (let y = this.clampRow(from); y <= to; y++) {
      const { line, wraps } = this.row(y)!
      const joinsNextRow = join && wraps && y < to
      const shown = withoutPlaceholders(line)
      yield joinsNextRow ? format(shown) : `${format(trimEnd(shown))}\n`
    }
  }

  /** Yields the rows of each chunk that holds a match, from the chunk `firstIndex` on. It works in short turns. */
  private async *matchingChunks(
    target: RegExp | 'marks',
    firstIndex: number,
    indexStep: 1 | -1,
  ): AsyncGenerator<RowRange> {
    let index = firstIndex
    const hasChunksLeft = (): boolean => index in this.chunks && this.chunkBottom(index) >= -this.historyLimit
    /** Moves `index` on for one turn. Returns whether it stopped at a match. */
    const advanceToMatch = (): boolean => {
      const deadline = performance.now() + SEARCH_TURN_MS
      while (hasChunksLeft() && performance.now() < deadline) {
        if (this.searchChunk(index, target)) return true
        index += indexStep
      }
      return false
    }
    while (hasChunksLeft()) {
      // Setting a time limit starts a thread, so one limit covers a whole turn rather than each chunk.
      const isAtMatch = target === 'marks' ? advanceToMatch() : searchSafely(target, advanceToMatch)
      if (isAtMatch) {
        yield [Math.max(this.chunkTops[index]!, -this.historyLimit), this.chunkBottom(index)]
        index += indexStep
      }
      await nextTurn()
    }
  }

  /** Returns whether a chunk holds a match. It also counts the chunk's rows, while it has the text at hand. */
  private searchChunk(index: number, target: RegExp | 'marks'): boolean {
    const chunk = this.chunks[index]!
    if (target === 'marks') {
      this.countChunk(index)
      return chunk.hasMarkers
    }
    const text = chunk.plainText()
    this.countChunk(index, text)
    return text.search(target) >= 0
  }

  /** Returns the number of a chunk's last row. All the newer chunks must have been counted. */
  private chunkBottom(index: number): number {
    return (this.chunkTops[index - 1] ?? 0) - 1
  }

  /** Works out a chunk's first row, unless that is known. All the newer chunks must have been counted. */
  private countChunk(index: number, plainText?: string): void {
    this.chunkTops[index] ??= this.chunkBottom(index) + 1 - this.chunks[index]!.countRows(this.cols, plainText)
  }

  private countChunksBackTo(y: number): void {
    while (this.oldestCountedRow > y && this.chunkTops.length < this.chunks.length) {
      this.countChunk(this.chunkTops.length)
    }
  }

  /** Returns the index of the chunk that holds a row of history, or -1. */
  private chunkIndexOf(y: number): number {
    this.countChunksBackTo(y)
    // The tops fall as the index rises. This is a binary search for the first top that is `y` or less.
    let low = 0
    let high = this.chunkTops.length
    while (low < high) {
      const middle = Math.floor((low + high) / 2)
      if (this.chunkTops[middle]! <= y) high = middle
      else low = middle + 1
    }
    return low < this.chunkTops.length ? low : -1
  }

  private unpackChunk(index: number): Row[] {
    const cache = this.unpackedChunks
    const rows = cache.get(index) ?? this.chunks[index]!.toRows(this.cols)
    // A map keeps its order of insertion, so this moves the chunk to the end.
    cache.delete(index)
    cache.set(index, rows)
    if (cache.size > MAX_UNPACKED_CHUNKS) cache.delete(cache.keys().next().value!)
    return rows
  }
}

const REGEX_ESCAPE = /\\./g
const REGEX_REPEAT_OR_GROUP = /[*+?{(]/

/**
 * Runs a search for a user's pattern under a time limit, because a pattern such as `(a+)+$` can take for ever. A short
 * pattern with no repeats or groups cannot, so it is spared the cost of the limit.
 */
export function searchSafely<T>({ source }: RegExp, search: () => T): T {
  const mayBacktrack = REGEX_REPEAT_OR_GROUP.test(source.replace(REGEX_ESCAPE, ''))
  if (!mayBacktrack && source.length < LONG_PATTERN_LENGTH) return search()
  return withTimeLimit(PATTERN_TIME_LIMIT_MS, 'the pattern takes too long to match', search)
}

/** Removes the spaces at the end of a line. */
export function trimEnd(line: Line): Line {
  const lastIndex = line.findLastIndex(({ text }) => /[^ ]/.test(text))
  if (lastIndex < 0) return []
  const { text, style } = line[lastIndex]!
  let end = text.length
  while (text[end - 1] === ' ') end--
  return [...line.slice(0, lastIndex), { text: text.slice(0, end), style }]
}
