/** Recognises a picture file, reads its size from its header, and checks that it is whole. Nothing is decoded here. */
import { Failure } from '../base/errors.ts'
import { checkPixelSize } from './limits.ts'
import type { Picture } from './picture.ts'

/** A PNG file's signature, and the length and type of its first chunk. The width and the height come next. */
const PNG_START = Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1')
const JPEG_START = Buffer.from([0xff, 0xd8, 0xff])
const LITTLE_ENDIAN_TIFF_START = Buffer.from('II*\0')
/** This many bytes from the start of a file are enough to recognise its format. */
export const SIGNATURE_BYTES = PNG_START.length

const startsWith = (bytes: Buffer, start: Buffer): boolean => bytes.subarray(0, start.length).equals(start)

export const isPngOrJpeg = (bytes: Buffer): boolean => startsWith(bytes, PNG_START) || startsWith(bytes, JPEG_START)

function readPng(bytes: Buffer): Picture {
  const width = bytes.readUInt32BE(PNG_START.length)
  const height = bytes.readUInt32BE(PNG_START.length + 4)
  return { format: 'png', bytes, width, height }
}

const cutShort = (): Failure => new Failure('the file is cut short')

const PNG_FIRST_CHUNK_OFFSET = 8
/** A chunk is a length, a type, the data and a checksum. All but the data take this many bytes each. */
export const PNG_FIELD_BYTES = 4
const PNG_PIXELS_CHUNK = Buffer.from('IDAT').readUInt32BE()
const PNG_END_CHUNK = Buffer.from('IEND').readUInt32BE()

/** Follows a PNG file's chunks, each of which must lead to the next, up to the one that ends the file. */
function checkPngChunks(bytes: Buffer): void {
  let hasPixels = false
  let offset = PNG_FIRST_CHUNK_OFFSET
  while (offset + 3 * PNG_FIELD_BYTES <= bytes.length) {
    const type = bytes.readUInt32BE(offset + PNG_FIELD_BYTES)
    if (type === PNG_END_CHUNK) {
      if (!hasPixels) throw new Failure('it is a damaged PNG file')
      return
    }
    hasPixels ||= type === PNG_PIXELS_CHUNK
    offset += 3 * PNG_FIELD_BYTES + bytes.readUInt32BE(offset)
  }
  throw cutShort()
}

/** The marker that starts the compressed pixels. */
const JPEG_SCAN_START = Buffer.from([0xff, 0xda])
const JPEG_END = Buffer.from([0xff, 0xd9])
const JPEG_MARKER_PREFIX = 0xff
/** The markers that start a baseline, an extended and a progressive frame, which is JPEG's word for the picture. */
const JPEG_FRAME_MARKERS = [0xc0, 0xc1, 0xc2]
const MAX_JPEG_SEGMENTS = 10_000

/** A JPEG is a list of segments: a marker in two bytes, and then a length. A frame's segment gives the size. */
function readJpeg(bytes: Buffer): Picture {
  // The first two bytes are the marker that starts the file, which has no length.
  let offset = 2
  for (let count = 0; count < MAX_JPEG_SEGMENTS && bytes[offset] === JPEG_MARKER_PREFIX; count++) {
    const marker = bytes.readUInt8(offset + 1)
    if (JPEG_FRAME_MARKERS.includes(marker)) {
      // The search starts at the frame, since an earlier segment may hold a thumbnail, which is a whole JPEG itself.
      const scanOffset = bytes.indexOf(JPEG_SCAN_START, offset)
      if (scanOffset < 0 || bytes.lastIndexOf(JPEG_END) < scanOffset) throw cutShort()
      // The marker, the length and the sample precision take five bytes. The height and the width follow them.
      return { format: 'jpeg', bytes, height: bytes.readUInt16BE(offset + 5), width: bytes.readUInt16BE(offset + 7) }
    }
    const isPadding = marker === JPEG_MARKER_PREFIX
    offset += isPadding ? 1 : 2 + bytes.readUInt16BE(offset + 2)
  }
  throw new Failure('it is a damaged or unusual JPEG file')
}

const TIFF_TAG = { width: 256, height: 257, compression: 259, stripOffset: 273, channels: 277, stripBytes: 279 }
const TIFF_ENTRY_BYTES = 12
const TIFF_SHORT_TYPE = 3
const TIFF_UNCOMPRESSED = 1

/** Reads the kind of TIFF that the image viewer chafa sends: plain RGB or RGBA pixels, in one unbroken strip. */
function readPlainTiff(bytes: Buffer): Picture {
  // Bytes 4 to 7 give the offset of the directory, which is a two-byte count and then the entries. An entry has a tag
  // (2 bytes), a type (2), a count (4) and a value (4).
  const directory = bytes.readUInt32LE(4)
  const values = new Map<number, number>()
  for (let index = 0; index < bytes.readUInt16LE(directory); index++) {
    const entry = directory + 2 + index * TIFF_ENTRY_BYTES
    const valueBytes = bytes.readUInt16LE(entry + 2) === TIFF_SHORT_TYPE ? 2 : 4
    values.set(bytes.readUInt16LE(entry), bytes.readUIntLE(entry + 8, valueBytes))
  }
  const valueOf = (name: keyof typeof TIFF_TAG): number => values.get(TIFF_TAG[name]) ?? 0
  const width = valueOf('width')
  const height = valueOf('height')
  const channels = valueOf('channels')
  const pixels = bytes.subarray(valueOf('stripOffset')).subarray(0, valueOf('stripBytes'))
  const isPlain =
    (valueOf('compression') || TIFF_UNCOMPRESSED) === TIFF_UNCOMPRESSED &&
    (channels === 3 || channels === 4) &&
    pixels.length === width * height * channels
  if (!isPlain) throw new Failure('only a TIFF file of plain RGB pixels can be shown')
  return { format: channels === 3 ? 'rgb' : 'rgba', bytes: pixels, width, height }
}

function readHeader(bytes: Buffer): Picture {
  if (startsWith(bytes, PNG_START)) return readPng(bytes)
  if (startsWith(bytes, JPEG_START)) return readJpeg(bytes)
  if (startsWith(bytes, LITTLE_ENDIAN_TIFF_START)) return readPlainTiff(bytes)
  throw new Failure('it is not a PNG or JPEG file')
}

/** Does the same as `pictureFromFile`, but needs only the start of a PNG file, and does not check the rest of one. */
export function pictureFromHeader(bytes: Buffer): Picture {
  try {
    const picture = readHeader(bytes)
    checkPixelSize(picture)
    return picture
  } catch (error) {
    throw error instanceof RangeError ? cutShort() : error
  }
}

/** Throws a `Failure` if the bytes are not a whole picture, or if it is over the limits. */
export function pictureFromFile(bytes: Buffer): Picture {
  const picture = pictureFromHeader(bytes)
  if (picture.format === 'png') checkPngChunks(bytes)
  return picture
}
