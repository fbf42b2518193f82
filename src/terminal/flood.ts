/**
 * Lets most of a flood of output bypass the emulator. Simple lines, which hold only text, tabs and styles, go straight
 * to history as they came. The emulator parses only the first of them and the last screenful.
 */
import { applySgr } from '../text/ansi.ts'
import type { Style } from '../text/style.ts'
import { HistoryChunk } from './history-chunk.ts'
import type { Screen } from './screen.ts'
import { SimpleLineScanner, type LineBoundary } from './simple-lines.ts'

/** A bypass is worth its cost only if there are this many lines beyond a screenful. */
const MIN_EXTRA_LINES = 8
const LINE_FEED = 0x0a
const ESC = 0x1b

/** The usual ways to reset the style. The last one starts a sequence that goes on to set a new style. */
const STYLE_RESETS = ['\x1b[0m', '\x1b[m', '\x1b[00m', '\x1b[0;']
/** Matches a style sequence, such as `ESC [ 1;31 m`, and captures its parameters. */
const SGR_SEQUENCE = /\x1b\[([\d;]*)m/g
/** The last reset is usually near the end of a chunk, so this much of the end is searched first. */
const RESET_SEARCH_BYTES = 512

/**
 * Deals with as many as it can of the simple lines that `scanner` has found at the start of `bytes`. Returns how many
 * bytes that took care of. The caller must parse the rest.
 */
export function bypassEmulator(
  bytes: Buffer,
  scanner: SimpleLineScanner,
  screen: Screen,
  parse: (bytes: Buffer) => void,
): number {
  if (scanner.lineCount < screen.rows + MIN_EXTRA_LINES || scanner.cols !== screen.cols) return 0

  // The first line may finish one that is on the screen already, so the emulator has to see it.
  const firstLine = bytes.subarray(0, bytes.indexOf(LINE_FEED) + 1)
  parse(firstLine)
  if (!screen.canBypassEmulator()) return firstLine.length

  const start = measureLines(firstLine, screen.cols)
  const stop = boundaryBeforeLastLines(bytes, scanner, screen.rows)
  const innerBoundaries = scanner.chunkBoundaries.filter(({ end }) => end > start.end && end < stop.end)
  const chunks: HistoryChunk[] = []
  let { pen } = screen.emulator
  let from = start
  for (const to of [...innerBoundaries, stop]) {
    const chunkBytes = bytes.subarray(from.end, to.end)
    // A chunk that the later ones would push out of history at once is not worth copying.
    const laterRows = stop.minRows - to.minRows
    if (laterRows < screen.history.limit) {
      chunks.push(new HistoryChunk(Buffer.from(chunkBytes), to.minRows - from.minRows, pen))
    }
    pen = styleAfter(pen, chunkBytes)
    from = to
  }
  screen.appendFlood(chunks, stop.lineCount - start.lineCount, pen)
  return stop.end
}

/** Returns the totals of some simple lines. */
function measureLines(bytes: Buffer, cols: number): LineBoundary {
  const scanner = new SimpleLineScanner(cols)
  scanner.scan(bytes, bytes.length)
  return scanner
}

/** Finds the boundary before the last `count` of the scanned lines. */
function boundaryBeforeLastLines(bytes: Buffer, scanner: SimpleLineScanner, count: number): LineBoundary {
  let end = scanner.end
  for (let line = 0; line < count; line++) {
    const ownLineFeed = end - 1
    end = bytes.lastIndexOf(LINE_FEED, ownLineFeed - 1) + 1
  }
  const lastLines = measureLines(bytes.subarray(end, scanner.end), scanner.cols)
  return { end, lineCount: scanner.lineCount - lastLines.lineCount, minRows: scanner.minRows - lastLines.minRows }
}

/** Returns the style in force after some simple lines. Only the sequences from the last reset on can affect it. */
function styleAfter(before: Style, bytes: Buffer): Style {
  if (!bytes.includes(ESC)) return before
  let text = bytes.toString('latin1', Math.max(0, bytes.length - RESET_SEARCH_BYTES))
  if (lastResetIndex(text) < 0) text = bytes.toString('latin1')
  const fromLastReset = text.slice(Math.max(0, lastResetIndex(text)))
  let style = before
  for (const [, params] of fromLastReset.matchAll(SGR_SEQUENCE)) style = applySgr(style, params!)
  return style
}

/** Returns the index of the last reset of the style, or -1. */
function lastResetIndex(text: string): number {
  return Math.max(...STYLE_RESETS.map((reset) => text.lastIndexOf(reset)))
}
