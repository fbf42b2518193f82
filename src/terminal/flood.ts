/**
 * Lets most of a flood of output bypass the emulator. Simple lines, which hold only text, tabs and styles, go straight
 * to history as they came. The emulator parses only the first of them and the last screenful. An endless line is a
 * very long stretch of plain ASCII with no line end, such as minified JSON.
 */
import { applySgr } from '../text/ansi.ts'
import type { Style } from '../text/style.ts'
import { MAX_CHUNK_BYTES } from './history.ts'
import { HistoryChunk } from './history-chunk.ts'
import type { Screen } from './screen.ts'
import { countRowsAtLeast, type LineBlock, type SimpleLines } from './simple-lines.ts'

/** A bypass is worth its cost only if there are this many lines beyond a screenful. */
const MIN_EXTRA_LINES = 8
/** The emulator parses up to one screenful of an endless line before the bypass, and one after it. */
const MIN_ENDLESS_SCREENFULS = 3

/** The usual ways to reset the style. The last one starts a sequence that goes on to set a new style. */
const STYLE_RESETS = ['\x1b[0m', '\x1b[m', '\x1b[00m', '\x1b[0;']
/** Matches a style sequence, such as `ESC [ 1;31 m`, and captures its parameters. */
const SGR_SEQUENCE = /\x1b\[([\d;]*)m/g
/** The last reset is usually near the end of a block, so this much of the end is searched first. */
const RESET_SEARCH_BYTES = 512

/**
 * Takes as many of the lines as it can, and puts them on the screen. Returns whether any bypassed the emulator.
 * The caller must parse what is left in `lines`. `parse` is given strings with one character for each byte.
 */
export function bypassEmulator(lines: SimpleLines, screen: Screen, parse: (text: string) => void): boolean {
  if (lines.isEndless) return bypassWithEndlessLine(lines, screen, parse)
  if (lines.lineCount < screen.rows + MIN_EXTRA_LINES || lines.cols !== screen.cols) return false

  // The first line may finish one that is on the screen already, so the emulator has to see it.
  parse(lines.takeFirstLine())
  if (!screen.canBypassEmulator()) return false

  const lastScreenful = lines.takeLastLines(screen.rows)
  const blocks = lines.blocks.splice(0)
  // `pens` has the style in force at the start of each block of lines, and then the style after the last block.
  const pens = [screen.emulator.pen]
  for (const { text } of blocks) pens.push(styleAfter(pens.at(-1)!, text))
  screen.appendFlood(chunksToKeep(blocks, pens, screen), lines.lineCount, pens.at(-1)!)
  // The screen still shows its rows from before the flood. The last screenful is parsed here, and not left for the
  // caller, which may wait for a later turn and so let a frame be drawn with those old rows.
  parse(lastScreenful)
  return true
}

/** Sends the middle of an endless line straight to history. Each byte fills one cell, so rows are cut by length. */
function bypassWithEndlessLine(lines: SimpleLines, screen: Screen, parse: (text: string) => void): boolean {
  const { cols, rows, history } = screen
  const screenful = cols * rows
  if (lines.plainLength < MIN_ENDLESS_SCREENFULS * screenful || !screen.isInOrdinaryPrintMode) return false

  // These characters take the cursor to the end of the last row.
  const { x, y } = screen.emulator.activeBuffer
  const start = screenful - (y * cols + x)
  // `rest` is what follows the last whole line, which here is the endless line itself.
  const text = lines.rest
  parse(text.slice(0, start))
  lines.rest = text.slice(start)
  if (!screen.isFullToLastCell) return false

  const rowCount = Math.floor((lines.plainLength - start) / cols) - rows
  const rowsPerChunk = Math.ceil(MAX_CHUNK_BYTES / cols)
  const chunks: HistoryChunk[] = []
  for (let row = Math.max(0, rowCount - history.limit); row < rowCount; row += rowsPerChunk) {
    const count = Math.min(rowsPerChunk, rowCount - row)
    chunks.push(
      new HistoryChunk(text.slice(start + row * cols, start + (row + count) * cols), count, screen.emulator.pen),
    )
  }
  screen.appendToEndlessLine(chunks)
  const tailStart = start + rowCount * cols
  parse(text.slice(tailStart, tailStart + screenful))
  lines.rest = text.slice(tailStart + screenful)
  return true
}

/** Makes chunks of the newest blocks. The others would be pushed out of history at once. */
function chunksToKeep(blocks: readonly LineBlock[], pens: readonly Style[], { cols, history }: Screen): HistoryChunk[] {
  const chunks: HistoryChunk[] = []
  let rowCount = 0
  for (let index = blocks.length - 1; index >= 0 && rowCount < history.limit; index--) {
    const block = blocks[index]!
    const chunk = new HistoryChunk(block.text, countRowsAtLeast(block, cols), pens[index])
    chunks.push(chunk)
    rowCount += chunk.rowsTowardLimit
  }
  return chunks.reverse()
}

/** Returns the style in force after some simple lines. Only the sequences from the last reset on can affect it. */
function styleAfter(before: Style, lines: string): Style {
  if (!lines.includes('\x1b')) return before
  let text = lines.slice(-RESET_SEARCH_BYTES)
  if (lastResetIndex(text) < 0) text = lines
  const fromLastReset = text.slice(Math.max(0, lastResetIndex(text)))
  let style = before
  for (const [, params] of fromLastReset.matchAll(SGR_SEQUENCE)) style = applySgr(style, params!)
  return style
}

/** Returns the index of the last reset of the style, or -1. */
function lastResetIndex(text: string): number {
  return Math.max(...STYLE_RESETS.map((reset) => text.lastIndexOf(reset)))
}
