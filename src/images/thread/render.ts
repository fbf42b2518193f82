/** The picture thread's jobs: it decodes a picture, scales it to a host terminal's cells, and encodes it in pieces. */
import { constants } from 'node:zlib'
import { PNG } from 'pngjs'
import { clamp, type Rect } from '../../text/geometry.ts'
import type { Jobs, Piece } from '../jobs.ts'
import type { Layout, PixelSize } from '../picture.ts'
import { cropBitmap, drawScaled, isOpaque, transparentBitmap, type Bitmap } from './bitmap.ts'
import { decodePicture } from './decode.ts'
import { decodeSixel, encodeSixel, reduceForSixel } from './sixel.ts'

/** Drawn with the character `▀`, a cell shows two pixels, one above the other. */
const HALF_BLOCK_CELL: PixelSize = { width: 1, height: 2 }
/** The most bytes in one piece. A connection of one megabit a second carries them in a fifth of a second. */
const MAX_PIECE_LENGTH = 24_000
/** A piece that is too long is cut into parts of about this length, so that few of those need cutting again. */
const TARGET_PIECE_LENGTH = 0.7 * MAX_PIECE_LENGTH
/** xterm cuts off a sixel picture that is wider or taller than this. */
const MAX_PIECE_SIDE_PIXELS = 1000

const PNG_COLOR_TYPE = { rgb: 2, rgba: 6 } as const
const PNG_PAETH_FILTER = 4
const PNG_DEFLATE_LEVEL = 3

/** Draws the `crop` part of a picture into `box`, which is measured in cells, on a bitmap of `cols` by `rows` cells. */
function drawOnCells(source: Bitmap, { crop, box, cols, rows }: Layout, cell: PixelSize): Bitmap {
  const target = transparentBitmap({ width: cols * cell.width, height: rows * cell.height })
  const x = Math.min(Math.round(box.x * cell.width), target.width - 1)
  const y = Math.min(Math.round(box.y * cell.height), target.height - 1)
  const width = clamp(Math.round(box.width * cell.width), 1, target.width - x)
  const height = clamp(Math.round(box.height * cell.height), 1, target.height - y)
  drawScaled(source, crop, target, { x, y, width, height })
  return target
}

function encodePng(bitmap: Bitmap): string {
  const { width, height, data } = bitmap
  const file = PNG.sync.write({ width, height, data: Buffer.from(data.buffer) } as PNG, {
    colorType: isOpaque(bitmap) ? PNG_COLOR_TYPE.rgb : PNG_COLOR_TYPE.rgba,
    filterType: PNG_PAETH_FILTER,
    deflateLevel: PNG_DEFLATE_LEVEL,
    deflateStrategy: constants.Z_DEFAULT_STRATEGY,
  })
  return file.toString('base64')
}

/** Cuts a rectangle into parts of at most this many columns and rows, in reading order. */
function cutRect(rect: Rect, maxCols: number, maxRows: number): Rect[] {
  const parts: Rect[] = []
  for (let y = 0; y < rect.rows; y += maxRows) {
    for (let x = 0; x < rect.cols; x += maxCols) {
      const cols = Math.min(maxCols, rect.cols - x)
      const rows = Math.min(maxRows, rect.rows - y)
      parts.push({ x: rect.x + x, y: rect.y + y, cols, rows })
    }
  }
  return parts
}

/** Cuts a rectangle into about this many parts. Rows are kept whole if they can be, since pictures scroll by rows. */
function divideRect(rect: Rect, partCount: number): Rect[] {
  if (partCount <= rect.rows) return cutRect(rect, rect.cols, Math.floor(rect.rows / partCount))
  return cutRect(rect, Math.ceil(rect.cols / Math.ceil(partCount / rect.rows)), 1)
}

/** Encodes a bitmap as rectangles of whole cells, and cuts up again any whose encoding is too long. */
function encodeInPieces(bitmap: Bitmap, cell: PixelSize, encode: (part: Bitmap) => string): Piece[] {
  const piecesOf = (rect: Rect): Piece[] => {
    const x = rect.x * cell.width
    const y = rect.y * cell.height
    const part = cropBitmap(bitmap, { x, y, width: rect.cols * cell.width, height: rect.rows * cell.height })
    const data = encode(part)
    if (data.length <= MAX_PIECE_LENGTH || rect.cols * rect.rows === 1) {
      return [{ ...rect, data, isOpaque: isOpaque(part) }]
    }
    return divideRect(rect, Math.ceil(data.length / TARGET_PIECE_LENGTH)).flatMap(piecesOf)
  }
  const whole = { x: 0, y: 0, cols: bitmap.width / cell.width, rows: bitmap.height / cell.height }
  const maxCols = Math.floor(MAX_PIECE_SIDE_PIXELS / cell.width)
  const maxRows = Math.floor(MAX_PIECE_SIDE_PIXELS / cell.height)
  return cutRect(whole, maxCols, maxRows).flatMap(piecesOf)
}

export const JOBS: Jobs = {
  render({ picture, layout, output }) {
    const source = decodePicture(picture)
    const halfBlocks = drawOnCells(source, layout, HALF_BLOCK_CELL).data
    if (output.protocol === 'blocks') return { halfBlocks, pieces: [] }

    const bitmap = drawOnCells(source, layout, output.cell)
    // The colours are reduced before the picture is cut up, so that its pieces share one palette and show no seams.
    if (output.protocol === 'sixel') reduceForSixel(bitmap, output.colorCount, output.background)
    const encode = output.protocol === 'sixel' ? encodeSixel : encodePng
    return { halfBlocks, pieces: encodeInPieces(bitmap, output.cell, encode) }
  },

  cropSixel: ({ data, part }) => encodeSixel(cropBitmap(decodeSixel(Buffer.from(data, 'latin1')), part)),
}
