/** Decodes and encodes sixel pictures, in which a pixel is either transparent or one of a few opaque colours. */
import { Decoder, PALETTE_ANSI_256, PALETTE_VT340_COLOR, sixelEncode } from 'sixel'
import { reduce } from 'sixel/lib/Quantizer.js'
import { MAX_PIXELS } from '../limits.ts'
import { OPAQUE, PIXEL_BYTES } from '../pixel-format.ts'
import { ALPHA, type Bitmap } from './bitmap.ts'

const TRANSPARENT = 0
/** The decoder grows its memory in steps, and so needs a little more than the largest picture. */
const MAX_DECODER_BYTES = 1.1 * MAX_PIXELS * PIXEL_BYTES

/** The colours that a picture has without defining them: the VT340's, and then xterm's. */
const DEFAULT_PALETTE = PALETTE_ANSI_256.map((color, index) => PALETTE_VT340_COLOR[index] ?? color)

/** Views a bitmap as one 32-bit number for each pixel. The bitmap's data must fill its whole `ArrayBuffer`. */
const wordsOf = ({ data }: Bitmap): Uint32Array => new Uint32Array(data.buffer)

/** Decodes what follows the `q` of a sixel sequence. The pixels that it does not draw are transparent. */
export function decodeSixel(body: Uint8Array): Bitmap {
  const decoder = new Decoder({
    fillColor: TRANSPARENT,
    palette: DEFAULT_PALETTE,
    memoryLimit: MAX_DECODER_BYTES,
    truncate: false,
  })
  decoder.init()
  decoder.decode(body)
  const { width, height, data32 } = decoder
  return { width, height, data: new Uint8Array(data32.buffer, data32.byteOffset, data32.byteLength) }
}

/** The opaque colours of a bitmap. It stops looking once it has found more than `limit`. */
function colorsOf(bitmap: Bitmap, limit = Infinity): number[] {
  const colors = new Set<number>()
  let previous = TRANSPARENT
  for (const color of wordsOf(bitmap)) {
    if (color === previous || color === TRANSPARENT) continue
    previous = color
    if (colors.add(color).size > limit) break
  }
  return [...colors]
}

/** Makes each pixel that shows at all opaque, by mixing it with a background of `0xRRGGBB`. */
function flatten({ data }: Bitmap, background: number): void {
  const backgroundChannels = [background >> 16, (background >> 8) & 0xff, background & 0xff]
  for (let offset = 0; offset < data.length; offset += PIXEL_BYTES) {
    const opacity = data[offset + ALPHA]! / OPAQUE
    if (opacity === 0 || opacity === 1) continue
    backgroundChannels.forEach((behind, channel) => {
      data[offset + channel] = Math.round(data[offset + channel]! * opacity + behind * (1 - opacity))
    })
    data[offset + ALPHA] = OPAQUE
  }
}

/**
 * Changes a bitmap in place to at most `colorCount` opaque colours. It is done before a picture is cut into pieces for
 * sending, so that they share one palette and show no seams.
 */
export function reduceForSixel(bitmap: Bitmap, colorCount: number, background: number): void {
  flatten(bitmap, background)
  if (colorsOf(bitmap, colorCount).length <= colorCount) return
  const words = wordsOf(bitmap)
  // The quantizer ignores transparency. Each transparent pixel is given the colour of an opaque neighbour, so that it
  // takes up no entry of the palette.
  let neighbour = words.find((word) => word !== TRANSPARENT)!
  const opaqueWords = words.map((word) => {
    if (word !== TRANSPARENT) neighbour = word
    return neighbour
  })
  const { indices, palette } = reduce(new Uint8Array(opaqueWords.buffer), bitmap.width, colorCount)
  for (let pixel = 0; pixel < words.length; pixel++) {
    if (words[pixel] === TRANSPARENT) continue
    words[pixel] = palette[indices[pixel]!]!
    bitmap.data[pixel * PIXEL_BYTES + ALPHA] = OPAQUE
  }
}

/** Returns what follows the `q` of a sixel sequence, or `''` for a bitmap that is all transparent. */
export function encodeSixel(bitmap: Bitmap): string {
  const colors = colorsOf(bitmap)
  if (colors.length === 0) return ''
  // The encoder puts a line feed after each band of six pixel rows, which some terminals would obey.
  return sixelEncode(bitmap.data, bitmap.width, bitmap.height, colors).replaceAll('\n', '')
}
