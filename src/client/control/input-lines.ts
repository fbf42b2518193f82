/** Divides the input of `--control` into command lines. They stay bytes, since the daemon decodes them as it does a file. */
import { LineEnding } from './line-ending.ts'

const MAX_LINE_BYTES = 2 ** 20
const LINE_FEED = 0x0a

export interface InputLine {
  /** The number of the line on which it starts, counted from 1. */
  readonly number: number
  /** This is absent if the line was too long to keep. */
  readonly bytes: Buffer | undefined
}

/** Takes input as it arrives. As in a file of commands, a backslash at the end of a line joins the next one to it. */
export class LineSplitter {
  private pieces: Buffer[] = []
  private length = 0
  private ending = new LineEnding()
  private startLineNumber = 1
  private currentLineNumber = 1

  /** Returns the lines that this chunk completes. */
  push(chunk: Buffer): InputLine[] {
    const lines: InputLine[] = []
    let start = 0
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index]!
      if (byte === LINE_FEED) this.currentLineNumber++
      if (byte === LINE_FEED && !this.ending.isContinued) {
        this.keep(chunk.subarray(start, index))
        lines.push(this.takeLine())
        start = index + 1
      } else {
        this.ending.note(byte)
      }
    }
    this.keep(chunk.subarray(start))
    return lines
  }

  /** Returns the last line, if the input has ended without a line feed. */
  end(): InputLine[] {
    return this.length > 0 ? [this.takeLine()] : []
  }

  private keep(piece: Buffer): void {
    this.length += piece.length
    if (this.length <= MAX_LINE_BYTES) this.pieces.push(piece)
  }

  private takeLine(): InputLine {
    const bytes = this.length <= MAX_LINE_BYTES ? Buffer.concat(this.pieces) : undefined
    const number = this.startLineNumber
    this.pieces = []
    this.length = 0
    this.ending = new LineEnding()
    this.startLineNumber = this.currentLineNumber
    return { number, bytes }
  }
}
