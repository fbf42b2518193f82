/** Turns a picture of any format into pixels. No input may take more memory than the largest allowed picture. */
import { inflateSync } from 'node:zlib'
import jpeg from 'jpeg-js'
import { PNG } from 'pngjs'
import { PNG_FIELD_BYTES } from '../file-formats.ts'
import { MAX_MEGAPIXELS, MAX_PICTURE_BYTES } from '../limits.ts'
import { wholeOf, type Picture, type PixelSize } from '../picture.ts'
import { OPAQUE, PIXEL_BYTES } from '../pixel-format.ts'
import { ALPHA, cropBitmap, transparentBitmap, type Bitmap } from './bitmap.ts'
import { decodeSixel } from './sixel.ts'

const MAX_JPEG_MEMORY_MB = 768

const PNG_SIGNATURE_BYTES = 8
/** The byte at this offset in a PNG file is 1 if the file is interlaced. */
const PNG_INTERLACE_OFFSET = 28
/** A PNG's largest pixel has four channels of 16 bits. */
const MAX_PNG_PIXEL_BYTES = 8

/**
 * Refuses a PNG file that could get round the size limits. pngjs lets a second header replace the size that wtx has
 * checked, and it inflates an interlaced file without any limit. Returns the file without the bytes that follow its
 * last chunk, because pngjs refuses a file that has any.
 */
function checkPng(bytes: Buffer, { width, height }: PixelSize): Buffer {
  const compressed: Buffer[] = []
  let offset = PNG_SIGNATURE_BYTES
  let type = ''
  while (type !== 'IEND') {
    const dataStart = offset + 2 * PNG_FIELD_BYTES
    if (dataStart > bytes.length) throw new Error('the file is cut short')
    const dataEnd = dataStart + bytes.readUInt32BE(offset)
    type = bytes.toString('latin1', offset + PNG_FIELD_BYTES, dataStart)
    if (type === 'IHDR' && offset > PNG_SIGNATURE_BYTES) throw new Error('the file has two headers')
    if (type === 'IDAT') compressed.push(bytes.subarray(dataStart, dataEnd))
    offset = dataEnd + PNG_FIELD_BYTES
  }
  if (bytes[PNG_INTERLACE_OFFSET]) {
    // This throws if the data inflates to more than the picture needs. The extra pixel in each row leaves room for the
    // row's filter byte.
    inflateSync(Buffer.concat(compressed), { maxOutputLength: (width + 1) * height * MAX_PNG_PIXEL_BYTES })
  }
  return bytes.subarray(0, offset)
}

/** Reads uncompressed pixels of `channels` bytes each: 3 for RGB, or 4 for RGBA. */
function decodePlainPixels(bytes: Buffer, size: PixelSize, channels: number): Bitmap {
  const pixelCount = size.width * size.height
  if (bytes.length < pixelCount * channels) throw new Error('it has too few pixels for its size')
  if (channels === PIXEL_BYTES) return { width: size.width, height: size.height, data: bytes }
  const bitmap = transparentBitmap(size)
  for (let pixel = 0; pixel < pixelCount; pixel++) {
    for (let channel = 0; channel < channels; channel++) {
      bitmap.data[pixel * PIXEL_BYTES + channel] = bytes[pixel * channels + channel]!
    }
    bitmap.data[pixel * PIXEL_BYTES + ALPHA] = OPAQUE
  }
  return bitmap
}

function decodeBytes(bytes: Buffer, picture: Picture): Bitmap {
  switch (picture.format) {
    case 'png':
      return PNG.sync.read(checkPng(bytes, picture))
    case 'jpeg':
      return jpeg.decode(bytes, {
        useTArray: true,
        maxResolutionInMP: MAX_MEGAPIXELS,
        maxMemoryUsageInMB: MAX_JPEG_MEMORY_MB,
      })
    case 'sixel':
      return decodeSixel(bytes)
    case 'rgb':
      return decodePlainPixels(bytes, picture, 3)
    case 'rgba':
      return decodePlainPixels(bytes, picture, PIXEL_BYTES)
  }
}

/** Decodes a picture. The bitmap is cut or padded to the picture's stated size, if the data has another size. */
export function decodePicture(picture: Picture): Bitmap {
  const { bytes, width, height } = picture
  const stored = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  const maxOutputLength = picture.format === 'png' ? MAX_PICTURE_BYTES : width * height * PIXEL_BYTES
  const bitmap = decodeBytes(picture.isDeflated ? inflateSync(stored, { maxOutputLength }) : stored, picture)
  return bitmap.width === width && bitmap.height === height ? bitmap : cropBitmap(bitmap, wholeOf(picture))
}
