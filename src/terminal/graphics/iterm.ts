/** Takes in iTerm2's inline images: `OSC 1337 ; File=inline=1;width=40 : base64 BEL`, or the same in several parts. */
import { pictureFromFile } from '../../images/file-formats.ts'
import { MAX_PICTURE_BYTES, tooMuchData } from '../../images/limits.ts'
import { fitInside, layOut, sharedBytes, shrinkToFit, wholeOf, type PixelSize } from '../../images/picture.ts'
import { OSC, ST } from '../../text/control-codes.ts'
import { base64SequenceLength, ByteCollector } from './byte-collector.ts'
import type { Canvas } from './canvas.ts'

export const OSC_ITERM = 1337

/** A length is in cells (`40`), in pixels (`400px`), or a share of the pane (`50%`). Anything else means `auto`. */
const LENGTH = /^([1-9]\d{0,5})(px|%)?$/

type Arguments = ReadonlyMap<string, string>

/** Splits text at the first separator. Without one, the second part is empty. */
function splitOnce(text: string, separator: string): [string, string] {
  const index = text.indexOf(separator)
  return index < 0 ? [text, ''] : [text.slice(0, index), text.slice(index + 1)]
}

function parseArguments(text: string): Arguments {
  const maxArguments = 32
  return new Map(text.split(';', maxArguments).map((argument) => splitOnce(argument, '=')))
}

/** Converts a `width` or `height` argument to pixels. It returns nothing for `auto`. */
function pixelsIn(length: string | undefined, cellPixels: number, panePixels: number): number | undefined {
  const [, number, unit] = LENGTH.exec(length ?? '') ?? []
  if (!number) return undefined
  if (unit === 'px') return Number(number)
  return Number(number) * (unit === '%' ? panePixels / 100 : cellPixels)
}

/** For each OSC 1337 sequence, the parser calls `start`, then `put` with each part of its text, and then `finish`. */
export class ItermReader {
  private readonly sequence = new ByteCollector(base64SequenceLength(MAX_PICTURE_BYTES))
  /** A file that is coming in parts. `base64` becomes undefined once the file is over the limit. */
  private multipart: { args: Arguments; base64: string | undefined } | undefined

  constructor(
    private readonly canvas: Canvas,
    private readonly reply: (text: string) => void,
  ) {}

  start(): void {
    this.sequence.clear()
  }

  put(codePoints: Uint32Array, start: number, end: number): void {
    this.sequence.add(codePoints, start, end)
  }

  /** Throws a `Failure` if a picture is refused. */
  finish(): void {
    if (this.sequence.isOverLimit) throw tooMuchData()
    const [name, value] = splitOnce(this.sequence.bytes.toString('latin1'), '=')
    const { multipart } = this
    if (name === 'File') {
      const [args, base64] = splitOnce(value, ':')
      this.show(parseArguments(args), base64)
    } else if (name === 'MultipartFile') {
      this.multipart = { args: parseArguments(value), base64: '' }
    } else if (name === 'FilePart' && multipart?.base64 !== undefined) {
      multipart.base64 += value
      if (multipart.base64.length > base64SequenceLength(MAX_PICTURE_BYTES)) multipart.base64 = undefined
    } else if (name === 'FileEnd' && multipart) {
      this.multipart = undefined
      if (multipart.base64 === undefined) throw tooMuchData()
      this.show(multipart.args, multipart.base64)
    } else if (name === 'ReportCellSize') {
      const { width, height } = this.canvas.cellSize
      this.reply(`${OSC}${OSC_ITERM};ReportCellSize=${height};${width};1${ST}`)
    }
  }

  private show(args: Arguments, base64: string): void {
    // Without `inline`, the program wants the file saved on the user's machine, which wtx never does.
    if (args.get('inline') !== '1') return
    // `sharedBytes` puts the file in memory that the decoding thread can read without a copy.
    const picture = pictureFromFile(sharedBytes([Buffer.from(base64, 'base64')]))
    const layout = layOut(wholeOf(picture), this.drawnSize(picture, args), this.canvas.cellSize)
    // `after` leaves the cursor to the right of the picture, on its last row.
    const cursor = args.get('doNotMoveCursor') === '1' ? 'unmoved' : 'after'
    // The picture erases the text in the cells that it covers.
    this.canvas.draw(picture, layout, { cursor, text: 'erased' })
  }

  /** With no `width` or `height`, a picture keeps its size, unless it must shrink to fit to the right of the cursor. */
  private drawnSize(picture: PixelSize, args: Arguments): PixelSize {
    const { cellSize, pixelSize, screen } = this.canvas
    const width = pixelsIn(args.get('width'), cellSize.width, pixelSize.width)
    const height = pixelsIn(args.get('height'), cellSize.height, pixelSize.height)
    if (width === undefined && height === undefined) {
      return shrinkToFit(picture, { width: pixelSize.width - screen.cursor.x * cellSize.width, height: Infinity })
    }
    if (args.get('preserveAspectRatio') === '0')
      return { width: width ?? picture.width, height: height ?? picture.height }
    return fitInside(picture, { width: width ?? Infinity, height: height ?? Infinity })
  }
}
