/** The limits on pictures, which docs/images.md states. Each is checked before anything is decoded. */
import { Failure } from '../base/errors.ts'
import type { Layout, PixelSize } from './picture.ts'

const BYTES_PER_MB = 2 ** 20
const PIXELS_PER_MEGAPIXEL = 1_000_000

export const MAX_MEGAPIXELS = 25
export const MAX_PIXELS = MAX_MEGAPIXELS * PIXELS_PER_MEGAPIXEL
const MAX_SIDE_PIXELS = 10_000
export const MAX_PICTURE_MB = 48
export const MAX_PICTURE_BYTES = MAX_PICTURE_MB * BYTES_PER_MB
const MAX_LAYOUT_COLS = 1000
const MAX_LAYOUT_ROWS = 500

/** A pane that has more than this forgets its oldest pictures. */
export const MAX_PANE_BYTES = 128 * BYTES_PER_MB
export const MAX_PANE_PICTURES = 2000

export function tooMuchData(): Failure {
  return new Failure(`it is too large: the limit is ${MAX_PICTURE_MB} MB`)
}

export function checkPixelSize({ width, height }: PixelSize): void {
  if (!(width > 0 && height > 0)) throw new Failure('it has no width or no height')
  if (width <= MAX_SIDE_PIXELS && height <= MAX_SIDE_PIXELS && width * height <= MAX_PIXELS) return
  const limit = `${MAX_MEGAPIXELS} megapixels, and ${MAX_SIDE_PIXELS} pixels on a side`
  throw new Failure(`it is ${width} by ${height} pixels: the limit is ${limit}`)
}

export function checkLayout({ cols, rows }: Layout, cell: PixelSize): void {
  const pixels = cols * cell.width * rows * cell.height
  if (cols <= MAX_LAYOUT_COLS && rows <= MAX_LAYOUT_ROWS && pixels <= MAX_PIXELS) return
  const limit = `${MAX_LAYOUT_COLS} by ${MAX_LAYOUT_ROWS}, and ${MAX_MEGAPIXELS} megapixels`
  throw new Failure(`it would cover ${cols} by ${rows} cells: the limit is ${limit}`)
}
