/** Decoded pixels, and the ways to cut and scale them. */
import type { PixelRect, PixelSize } from '../picture.ts'
import { OPAQUE, PIXEL_BYTES } from '../pixel-format.ts'

/** The offset of the alpha byte within a pixel. */
export const ALPHA = 3

export interface Bitmap extends PixelSize {
  readonly data: Uint8Array
}

export function transparentBitmap({ width, height }: PixelSize): Bitmap {
  return { width, height, data: new Uint8Array(width * height * PIXEL_BYTES) }
}

/** Copies a rectangle out of a bitmap. Any part of the rectangle that lies outside the bitmap is transparent. */
export function cropBitmap(source: Bitmap, rect: PixelRect): Bitmap {
  const target = transparentBitmap(rect)
  const rowBytes = Math.max(0, Math.min(rect.width, source.width - rect.x)) * PIXEL_BYTES
  for (let y = 0; y < Math.min(rect.height, source.height - rect.y); y++) {
    const start = ((rect.y + y) * source.width + rect.x) * PIXEL_BYTES
    target.data.set(source.data.subarray(start, start + rowBytes), y * rect.width * PIXEL_BYTES)
  }
  return target
}

export function isOpaque({ data }: Bitmap): boolean {
  for (let offset = ALPHA; offset < data.length; offset += PIXEL_BYTES) {
    if (data[offset] !== OPAQUE) return false
  }
  return true
}

/** For each of `count` pixels along one side, the first source pixel that it covers, and the one after its last. */
function sourceRanges(start: number, length: number, count: number): { first: number; end: number }[] {
  return Array.from({ length: count }, (_, index) => {
    const first = Math.floor((index * length) / count)
    const end = Math.max(first + 1, Math.floor(((index + 1) * length) / count))
    return { first: start + first, end: start + end }
  })
}

/** Draws the part `from` of a bitmap on the part `to` of another. Each pixel is the mean of those that it covers. */
export function drawScaled(source: Bitmap, from: PixelRect, target: Bitmap, to: PixelRect): void {
  const columns = sourceRanges(from.x, from.width, to.width)
  const input = source.data
  const output = target.data
  sourceRanges(from.y, from.height, to.height).forEach((rows, y) => {
    let outputOffset = ((to.y + y) * target.width + to.x) * PIXEL_BYTES
    for (const { first, end } of columns) {
      let red = 0
      let green = 0
      let blue = 0
      let alpha = 0
      for (let row = rows.first; row < rows.end; row++) {
        const rowEnd = (row * source.width + end) * PIXEL_BYTES
        for (let read = (row * source.width + first) * PIXEL_BYTES; read < rowEnd; read += PIXEL_BYTES) {
          // Each pixel is weighted by its opacity. Otherwise the colour of transparent pixels would tint the picture's
          // edges.
          const weight = input[read + ALPHA]!
          red += input[read]! * weight
          green += input[read + 1]! * weight
          blue += input[read + 2]! * weight
          alpha += weight
        }
      }
      if (alpha > 0) {
        output[outputOffset] = Math.round(red / alpha)
        output[outputOffset + 1] = Math.round(green / alpha)
        output[outputOffset + 2] = Math.round(blue / alpha)
        output[outputOffset + ALPHA] = Math.round(alpha / ((end - first) * (rows.end - rows.first)))
      }
      outputOffset += PIXEL_BYTES
    }
  })
}
