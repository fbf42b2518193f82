/**
 * The rows that have scrolled off the screen, packed as text. New rows are collected one by one, and then sealed into
 * a chunk. Chunks are dropped whole, so a little more than the limit is stored, and readers hide the excess.
 */
import { HistoryChunk, LINE_END, packRow } from './history-chunk.ts'
import type { Row } from './rows.ts'

/** A chunk ends at the first line end after this size. */
export const CHUNK_BYTES = 32 * 1024
/** Each chunk is wrapped on its own, so a line is cut between two only if it seems endless, at this size. */
export const MAX_CHUNK_BYTES = 4 * CHUNK_BYTES
/** Chunks are compressed once none has been added for this long, so that a flood never pays for it. */
const COMPRESSION_DELAY_MS = 2000
/** One chunk is compressed at a time, with this pause after it, so that no key has to wait. */
const COMPRESSION_PAUSE_MS = 4
/** This many of the newest chunks stay as they are, because scrolling back and resizing read them first. */
const UNCOMPRESSED_CHUNKS = 1

export class History {
  /** The sealed chunks, oldest first. */
  private chunks: HistoryChunk[] = []
  /** How many rows the sealed chunks count against the limit. */
  private rowsInChunks = 0
  /** The newest rows, each packed, which are not in a chunk yet. */
  private pendingRows: string[] = []
  /** The total length of `pendingRows`, which stands in for their size in bytes. */
  private pendingLength = 0
  /** Whether the newest line goes on in the screen's top row. */
  private isLineOpen = false
  private compressionTimer: NodeJS.Timeout | undefined
  /** When the newest chunk was added, by `performance.now()`. */
  private lastStoredAt = 0

  /** `limit` is how many rows to keep. Each row of a wrapped line counts. */
  constructor(public limit: number) {}

  /** Adds a row. If the row before it wraps, this one continues that line, unless `endLine` was called between them. */
  push(row: Row): void {
    const packed = packRow(row)
    this.pendingRows.push(packed)
    this.pendingLength += packed.length
    this.isLineOpen = row.wraps
    if (this.pendingLength > (row.wraps ? MAX_CHUNK_BYTES : CHUNK_BYTES)) this.sealPendingRows()
  }

  /** Adds lines that are packed already. Unlike `extendLine`, it first ends the newest line. */
  pushChunk(chunk: HistoryChunk): void {
    this.endLine()
    this.sealPendingRows()
    this.storeChunk(chunk)
  }

  /** Adds packed rows that continue the newest line, and leave it open. */
  extendLine(chunk: HistoryChunk): void {
    this.sealPendingRows()
    this.storeChunk(chunk)
  }

  /** Ends the newest line if it is still open, as when the row that continued it has been erased. */
  endLine(): void {
    if (!this.isLineOpen) return
    this.isLineOpen = false
    if (this.pendingRows.length > 0) {
      this.pendingRows[this.pendingRows.length - 1] += LINE_END
      return
    }
    const newest = this.chunks.pop()
    if (!newest) return
    const bytes = Buffer.concat([newest.bytes, Buffer.from(LINE_END)])
    this.chunks.push(new HistoryChunk(bytes, newest.rowsTowardLimit, newest.startStyle))
  }

  /** Removes the newest lines, and returns them as at least `count` rows of this width, if there are that many. */
  takeNewest(count: number, cols: number): Row[] {
    let rows: Row[] = []
    while (rows.length < count && this.pendingRows.length > 0) {
      const taken = this.takePendingLines(count - rows.length)
      rows = [...chunkOf(taken).toRows(cols), ...rows]
    }
    this.pendingLength = this.pendingRows.reduce((sum, row) => sum + row.length, 0)
    while (rows.length < count && this.chunks.length > 0) {
      const chunk = this.chunks.pop()!
      this.rowsInChunks -= chunk.rowsTowardLimit
      rows = [...chunk.toRows(cols), ...rows]
    }
    this.isLineOpen = false
    return rows
  }

  /** Returns all of history as chunks, oldest first. Each call puts the pending rows in a new last chunk. */
  snapshot(): HistoryChunk[] {
    return this.pendingRows.length > 0 ? [...this.chunks, chunkOf(this.pendingRows)] : [...this.chunks]
  }

  /** Replaces all of history with what `snapshot` gave. */
  restore(chunks: readonly HistoryChunk[]): void {
    this.clear()
    for (const chunk of chunks) this.storeChunk(chunk)
    this.isLineOpen = this.chunks.at(-1)?.endsLine === false
  }

  clear(): void {
    this.chunks = []
    this.rowsInChunks = 0
    this.pendingRows = []
    this.pendingLength = 0
    this.isLineOpen = false
  }

  /** Removes and returns the newest `rowCount` pending rows, and as many before them as it takes to start a line. */
  private takePendingLines(rowCount: number): string[] {
    let start = Math.max(0, this.pendingRows.length - rowCount)
    while (start > 0 && !this.pendingRows[start - 1]!.endsWith(LINE_END)) start--
    return this.pendingRows.splice(start)
  }

  /** Turns the pending rows into a chunk, to which no more rows are added. */
  private sealPendingRows(): void {
    if (this.pendingRows.length === 0) return
    const chunk = chunkOf(this.pendingRows)
    this.pendingRows = []
    this.pendingLength = 0
    this.storeChunk(chunk)
  }

  /** Adds a chunk, and drops the oldest ones for as long as the rest still reach the limit. */
  private storeChunk(chunk: HistoryChunk): void {
    this.chunks.push(chunk)
    this.rowsInChunks += chunk.rowsTowardLimit
    while (this.chunks[0] && this.rowsInChunks - this.chunks[0].rowsTowardLimit >= this.limit) {
      const dropped = this.chunks.shift()!
      this.rowsInChunks -= dropped.rowsTowardLimit
    }
    this.lastStoredAt = performance.now()
    if (!this.compressionTimer) this.compressAfter(COMPRESSION_DELAY_MS)
  }

  private compressAfter(delayMs: number): void {
    this.compressionTimer = setTimeout(() => this.compressOneChunk(), delayMs).unref()
  }

  private compressOneChunk(): void {
    this.compressionTimer = undefined
    const waitMs = this.lastStoredAt + COMPRESSION_DELAY_MS - performance.now()
    if (waitMs > 0) return this.compressAfter(waitMs)
    // `compress` returns false for a chunk that is compressed already, so this stops after the first that was not.
    const hasCompressed = this.chunks.slice(0, -UNCOMPRESSED_CHUNKS).some((chunk) => chunk.compress())
    if (hasCompressed) this.compressAfter(COMPRESSION_PAUSE_MS)
  }
}

function chunkOf(packedRows: readonly string[]): HistoryChunk {
  return new HistoryChunk(Buffer.from(packedRows.join('')), packedRows.length)
}
