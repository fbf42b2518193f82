/** The one kind of picture that every protocol and file becomes, and how a picture is laid over cells. */
import type { Size } from '../text/geometry.ts'

export interface PixelSize {
  readonly width: number
  readonly height: number
}

export interface PixelRect extends PixelSize {
  readonly x: number
  readonly y: number
}

/** A cell is taken to have this size until a host terminal reports its own. */
export const DEFAULT_CELL_SIZE: PixelSize = { width: 10, height: 20 }

/**
 * A picture, still in the encoding in which it arrived. It is decoded on another thread, and only when a client has to
 * show it.
 */
export interface Picture extends PixelSize {
  readonly format: 'png' | 'jpeg' | 'sixel' | 'rgb' | 'rgba'
  readonly bytes: Uint8Array
  /** Whether `bytes` must be inflated first. */
  readonly isDeflated?: boolean
}

/**
 * How a picture is laid over a rectangle of cells. It does not depend on the size of a cell, so it suits any host
 * terminal.
 */
export interface Layout extends Size {
  /** The part of the picture that shows, in its pixels. */
  readonly crop: PixelRect
  /** Where that part is drawn, in cells and fractions of a cell, from the rectangle's top left corner. */
  readonly box: PixelRect
}

/** The size of a picture when it is drawn, and how far it stands from its first cell's corner, in pixels. */
type DrawnRect = PixelSize & Partial<PixelRect>

/** Rounding must not give a picture another row or column for a sliver of a pixel. */
const ROUNDING_TOLERANCE = 1e-6

/** Returns the rectangle that covers a whole picture, for use as a crop that leaves nothing out. */
export function wholeOf({ width, height }: PixelSize): PixelRect {
  return { x: 0, y: 0, width, height }
}

/** Converts the rectangle in which a crop is drawn from pixels to cells, and counts the cells that it touches. */
export function layOut(crop: PixelRect, { x = 0, y = 0, width, height }: DrawnRect, cell: PixelSize): Layout {
  const box = { x: x / cell.width, y: y / cell.height, width: width / cell.width, height: height / cell.height }
  const wholeCells = (cells: number): number => Math.max(1, Math.ceil(cells - ROUNDING_TOLERANCE))
  return { crop, box, cols: wholeCells(box.x + box.width), rows: wholeCells(box.y + box.height) }
}

/** The largest size with the picture's proportions that fits the room. One side of the room may be infinite. */
export function fitInside(picture: PixelSize, room: PixelSize): PixelSize {
  const scale = Math.min(room.width / picture.width, room.height / picture.height)
  return { width: picture.width * scale, height: picture.height * scale }
}

/** As `fitInside`, but it never enlarges. */
export function shrinkToFit(picture: PixelSize, room: PixelSize): PixelSize {
  const width = Math.min(room.width, picture.width)
  return fitInside(picture, { width, height: room.height })
}

export function isSameSize(first: PixelSize | undefined, second: PixelSize | undefined): boolean {
  return first?.width === second?.width && first?.height === second?.height
}

/** Joins the parts in shared memory, which the thread that decodes pictures can read without a copy. */
export function sharedBytes(parts: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.from(new SharedArrayBuffer(parts.reduce((total, part) => total + part.length, 0)))
  let offset = 0
  for (const part of parts) {
    bytes.set(part, offset)
    offset += part.length
  }
  return bytes
}
