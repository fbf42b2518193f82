/** The limits on pictures, which docs/images.md states. Each is checked before anything is decoded. */
import { Failure } from '../base/errors.ts'
import { BYTES_PER_MB } from '../base/units.ts'
import type { Layout, PixelSize } from './picture.ts'

const PIXELS_PER_MEGAPIXEL = 1_000_000

export const MAX_MEGAPIXELS = 25
export const MAX_PIXELS = MAX_MEGAPIXELS * PIXELS_PER_MEGAPIXEL
const MAX_SIDE_PIXELS = 10_000
export const MAX_PICTURE_MB = 48
export const MAX_PICTURE_BYTES = MAX_PICTURE_MB * BYTES_PER_MB
const MAX_LAYOUT_COLS = 1000
const MAX_LAYOUT_ROWS = 500

/** A pane whose pictures pass either of these two limits forgets the oldest ones. */
export const MAX_PANE_BYTES = 128 * BYTES_PER_MB
export const MAX_PANE_PICTURES = 2000

export function tooMuchData(): Failure {
  return new Failure(`it is too large: the limit is ${MAX_PICTURE_MB} MB`)
}

export function checkPixelSize({ width, height }: PixelSize): void {
  if (!(width > 0 && height > 0)) throw new Failure('it has no width or no height')
  const refusal = (limit: string): Failure => new Failure(`it is ${width} by ${height} pixels: the limit is ${limit}`)
  if (width * height > MAX_PIXELS) throw refusal(`${MAX_MEGAPIXELS} megapixels`)
  if (Math.max(width, height) > MAX_SIDE_PIXELS) throw refusal(`${MAX_SIDE_PIXELS} pixels on a side`)
}

/** Throws a `Failure` if a picture would cover too much of a pane. `cell` is the size of one cell in pixels. */
export function checkLayout({ cols, rows }: Layout, cell: PixelSize): void {
  const covers = `it would cover ${cols} by ${rows} cells`
  // These comparisons are negated so that a size which is not a number is refused too.
  if (!(cols <= MAX_LAYOUT_COLS)) throw new Failure(`${covers}: the limit is ${MAX_LAYOUT_COLS} columns`)
  if (!(rows <= MAX_LAYOUT_ROWS)) throw new Failure(`${covers}: the limit is ${MAX_LAYOUT_ROWS} rows`)
  const width = cols * cell.width
  const height = rows * cell.height
  if (width * height <= MAX_PIXELS) return
  throw new Failure(`${covers}, which is ${width} by ${height} pixels: the limit is ${MAX_MEGAPIXELS} megapixels`)
}
