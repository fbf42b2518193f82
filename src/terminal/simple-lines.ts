/**
 * Gathers the simple lines at the start of some output. A simple line holds only text, tabs and styles, and ends in
 * CR LF, so it is already in history's packed format.
 *
 * Every byte of a flood passes through here. So the bytes are never decoded, and no loop of ours looks at them: they
 * are held as a byte string, with one character for each byte, on which V8's own string operations do the work.
 */
import { CHUNK_BYTES } from './history.ts'
import { TAB_COLS } from './history-chunk.ts'

/** A line that has not ended after this many bytes is left to the emulator. */
const MAX_LINE_BYTES = 16 * 1024
/**
 * The emulator reads at most 32 parameters of an SGR (style) sequence. This many bytes hold no more than that, unless
 * some parameters are empty.
 */
const MAX_SGR_PARAMETER_BYTES = 57

/** Bytes that are no part of a control character. In UTF-8, the controls U+0080 to U+009F start with C2. */
const TEXT = String.raw`[\t -~\x80-\xc1\xc3-\xff]*`
const PRINTABLE_AFTER_C2 = String.raw`\xc2(?=[^\x80-\x9f])`
/** A style, or an erase to the end of the line. That changes no text, and compilers print it with every colour. */
const SEQUENCE = String.raw`\x1b\[(?:[\d;]{0,${MAX_SGR_PARAMETER_BYTES}}m|K)`
/** Matches as much as it can of what simple lines are made of. */
const SIMPLE_OUTPUT = new RegExp(String.raw`${TEXT}(?:(?:\r\n|${SEQUENCE}|${PRINTABLE_AFTER_C2})${TEXT})*`, 'y')
/**
 * Matches the end of a read that stops just after a part of `SIMPLE_OUTPUT`, or inside one: in a CR LF, a character
 * that starts with C2, or an escape sequence.
 */
const CUT_PART = /(?:\r|\xc2|\x1b(?:\[[\d;]*)?)?$/y
const NOT_PLAIN_ASCII = /[^ -~]/
const SEQUENCES = new RegExp(SEQUENCE, 'g')

/**
 * Removing what this matches leaves one byte for each character that surely fills a cell: the first byte of ASCII,
 * Latin, Cyrillic and Chinese ones.
 */
const NOT_A_CELL = /[^ -~\xc3-\xcb\xd0\xd1\xe4-\xe9]+/g
/** Lines that average no more bytes than this for each of the screen's columns are taken to fill one row each. */
const MAX_UNMEASURED_BYTES_PER_COL = 3

/** Some whole simple lines, as a byte string. */
export interface LineBlock {
  text: string
  lineCount: number
}

function countLines(text: string): number {
  let count = 0
  for (let index = text.indexOf('\n'); index >= 0; index = text.indexOf('\n', index + 1)) count++
  return count
}

/**
 * Estimates how many rows a block fills once its lines wrap, and never says too many. The estimate counts against
 * history's limit, so one that is too low only keeps some more history than the limit asks for.
 */
export function countRowsAtLeast({ text, lineCount }: LineBlock, cols: number): number {
  if (text.length <= lineCount * cols * MAX_UNMEASURED_BYTES_PER_COL) return lineCount
  const lines = text.replace(SEQUENCES, '').split('\n', lineCount)
  return lines.reduce((rows, line) => rows + (Math.ceil(line.replace(NOT_A_CELL, '').length / cols) || 1), 0)
}

/** Returns the start of the first line that has a tab and might reach the right margin, where tabs stop early. */
function findLineWithDoubtfulTab(lines: string, cols: number): number | undefined {
  let tab = lines.indexOf('\t')
  while (tab >= 0) {
    const start = lines.lastIndexOf('\n', tab) + 1
    const end = lines.indexOf('\n', tab)
    let maxCols = end - start
    for (; tab >= 0 && tab < end; tab = lines.indexOf('\t', tab + 1)) maxCols += TAB_COLS - 1
    if (maxCols <= cols) continue
    const line = lines.slice(start, end)
    const sequenceBytes = line.length - line.replace(SEQUENCES, '').length
    if (maxCols - sequenceBytes > cols) return start
  }
  return undefined
}

export class SimpleLines {
  /** The simple lines so far, in blocks of about the size of history's chunks. */
  readonly blocks: LineBlock[] = []
  /** What has come after the last whole simple line, as a byte string. */
  rest = ''
  lineCount = 0
  /** How many bytes of plain ASCII the output starts with, counted in whole reads. */
  plainLength = 0
  /** How many bytes have been added in all. */
  byteCount = 0
  /** Whether `rest` has turned out not to start a simple line. Nothing more may then be added. */
  needsEmulator = false

  constructor(readonly cols: number) {}

  /** Whether the output starts with more plain ASCII than a simple line may hold, as minified JSON does. */
  get isEndless(): boolean {
    return this.plainLength > MAX_LINE_BYTES
  }

  add(bytes: Buffer): void {
    const added = bytes.toString('latin1')
    const text = this.rest + added
    const isAllPlain = this.plainLength === this.byteCount && !NOT_PLAIN_ASCII.test(added)
    this.byteCount += bytes.length
    if (isAllPlain) this.plainLength = this.byteCount
    if (isAllPlain || this.isEndless) {
      this.rest = text
      this.needsEmulator = !isAllPlain
      return
    }

    SIMPLE_OUTPUT.lastIndex = 0
    SIMPLE_OUTPUT.test(text)
    const simpleEnd = SIMPLE_OUTPUT.lastIndex
    const wholeLines = text.slice(0, simpleEnd === 0 ? 0 : text.lastIndexOf('\n', simpleEnd - 1) + 1)
    // History knows no width, so a line whose tab might stop early at the margin is left to the emulator.
    const doubtfulStart = findLineWithDoubtfulTab(wholeLines, this.cols)
    const lines = wholeLines.slice(0, doubtfulStart)
    if (lines) this.addLines(lines)

    this.rest = text.slice(lines.length)
    CUT_PART.lastIndex = simpleEnd
    this.needsEmulator = doubtfulStart !== undefined || !CUT_PART.test(text) || this.rest.length > MAX_LINE_BYTES
  }

  /** Removes and returns the first line. */
  takeFirstLine(): string {
    const block = this.blocks[0]!
    const line = block.text.slice(0, block.text.indexOf('\n') + 1)
    block.text = block.text.slice(line.length)
    block.lineCount--
    this.lineCount--
    if (block.lineCount === 0) this.blocks.shift()
    return line
  }

  /** Removes and returns the last `count` lines. There must be that many. */
  takeLastLines(count: number): string {
    let lines = ''
    let missingCount = count
    while (missingCount > 0 && this.blocks.at(-1)!.lineCount <= missingCount) {
      const { text, lineCount } = this.blocks.pop()!
      lines = text + lines
      missingCount -= lineCount
    }
    this.lineCount -= count
    if (missingCount === 0) return lines

    const block = this.blocks.at(-1)!
    let lineFeed = block.text.length - 1
    for (let line = 0; line < missingCount; line++) lineFeed = block.text.lastIndexOf('\n', lineFeed - 1)
    lines = block.text.slice(lineFeed + 1) + lines
    block.text = block.text.slice(0, lineFeed + 1)
    block.lineCount -= missingCount
    return lines
  }

  /** Removes and returns everything, `rest` included. */
  takeAll(): string {
    const text =
      this.blocks
        .splice(0)
        .map((block) => block.text)
        .join('') + this.rest
    this.rest = ''
    this.lineCount = 0
    return text
  }

  private addLines(text: string): void {
    const lineCount = countLines(text)
    this.lineCount += lineCount
    const block = this.blocks.at(-1)
    if (block && block.text.length < CHUNK_BYTES) {
      block.text += text
      block.lineCount += lineCount
    } else {
      this.blocks.push({ text, lineCount })
    }
  }
}
