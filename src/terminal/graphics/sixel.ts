/** Takes in sixel pictures, `DCS q data ST`. It only measures them, since the cursor must move at once. */
import { checkPixelSize, MAX_PICTURE_BYTES, tooMuchData } from '../../images/limits.ts'
import { layOut, sharedBytes, wholeOf, type Picture } from '../../images/picture.ts'
import { ByteCollector } from './byte-collector.ts'
import type { Canvas, DrawOptions } from './canvas.ts'

const codeOf = (character: string): number => character.charCodeAt(0)
const ZERO = codeOf('0')
const NINE = codeOf('9')
const SEPARATOR = codeOf(';')
const REPEAT = codeOf('!')
const RASTER_ATTRIBUTES = codeOf('"')
const COLOR = codeOf('#')
const GRAPHICS_CARRIAGE_RETURN = codeOf('$')
const NEXT_BAND = codeOf('-')
/** A character from the first of these to the second is a column of six pixels, with the top one in its lowest bit. */
const EMPTY_SIXEL = codeOf('?')
const FULL_SIXEL = codeOf('~')
/** A picture is drawn in bands, which are strips of this many pixels in height. */
const BAND_HEIGHT = 6
const NO_COMMAND = 0
/** The raster attributes are the two terms of the pixels' proportions, the width and the height. */
const MAX_PARAMETERS = 4

/** Works out a sixel picture's width and height in pixels, as its data arrives. */
export class SixelRuler {
  width = 0
  height = 0
  private x = 0
  private bandTop = 0
  /** The character of the sixel command, such as `REPEAT`, that the next digits are parameters of. */
  private command = NO_COMMAND
  private parameters = [0]

  read(codes: ArrayLike<number>, start: number, end: number): void {
    for (let index = start; index < end; index++) {
      const code = codes[index]!
      if (code >= EMPTY_SIXEL && code <= FULL_SIXEL) this.advance(code - EMPTY_SIXEL)
      else if ((code >= ZERO && code <= NINE) || code === SEPARATOR) this.readParameter(code)
      else this.readCommand(code)
    }
  }

  /** Moves past one column of six pixels, or past several if a repeat count came before it. */
  private advance(bits: number): void {
    // In sixel, a repeat count of 0 means 1.
    this.x += this.command === REPEAT ? Math.max(1, this.parameters[0]!) : 1
    this.command = NO_COMMAND
    this.width = Math.max(this.width, this.x)
    // The highest bit that is set is the lowest pixel that is drawn, and `32 - clz32` is its position from 1.
    if (bits) this.height = Math.max(this.height, this.bandTop + 32 - Math.clz32(bits))
  }

  private readParameter(code: number): void {
    const { command, parameters } = this
    if ((command !== REPEAT && command !== RASTER_ATTRIBUTES) || parameters.length > MAX_PARAMETERS) return
    if (code === SEPARATOR) parameters.push(0)
    else parameters.push(parameters.pop()! * 10 + code - ZERO)
    if (command !== RASTER_ATTRIBUTES) return
    const [, , width = 0, height = 0] = parameters
    this.width = Math.max(this.width, width)
    this.height = Math.max(this.height, height)
  }

  private readCommand(code: number): void {
    if (code === REPEAT || code === RASTER_ATTRIBUTES) this.parameters = [0]
    else if (code === GRAPHICS_CARRIAGE_RETURN || code === NEXT_BAND) this.x = 0
    else if (code !== COLOR) return
    if (code === NEXT_BAND) this.bandTop += BAND_HEIGHT
    this.command = code
  }
}

/** Collects one sixel sequence at a time, and puts its picture on the screen when the sequence ends. */
export class SixelReader {
  /** Mode 80: pictures go to the top left corner, and nothing scrolls. */
  drawsAtCorner = false
  /** Mode 8452: the cursor is left to the right of a picture. */
  leavesCursorAfter = false
  private readonly data = new ByteCollector(MAX_PICTURE_BYTES)
  private ruler = new SixelRuler()

  constructor(private readonly canvas: Canvas) {}

  start(): void {
    this.data.clear()
    this.ruler = new SixelRuler()
  }

  put(codePoints: Uint32Array, start: number, end: number): void {
    this.data.add(codePoints, start, end)
    if (!this.data.isOverLimit) this.ruler.read(codePoints, start, end)
  }

  /** Throws a `Failure` if the picture is refused. */
  finish(): void {
    const { width, height } = this.ruler
    if (this.data.isOverLimit) throw tooMuchData()
    if (width === 0 || height === 0) return
    checkPixelSize({ width, height })
    const picture: Picture = { format: 'sixel', bytes: sharedBytes([this.data.bytes]), width, height }
    this.canvas.draw(picture, layOut(wholeOf(picture), picture, this.canvas.cellSize), this.drawOptions())
  }

  /** Says where the picture and the cursor go. A sixel picture always erases the text that it covers. */
  private drawOptions(): DrawOptions {
    if (this.drawsAtCorner) return { text: 'erased', cursor: 'unmoved', at: { x: 0, y: 0 } }
    if (this.leavesCursorAfter) return { text: 'erased', cursor: 'after' }
    // On the alternate screen the cursor stays on the picture's last row, so that a picture at the bottom does not
    // scroll the screen. On the main screen it goes below the picture, so that the shell's next prompt does not cover
    // that row.
    return { text: 'erased', cursor: this.canvas.screen.isAlternate ? 'lastRow' : 'below' }
  }
}
