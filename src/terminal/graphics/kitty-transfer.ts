/** Makes a picture from what a program sends by the kitty graphics protocol: its data, or the name of a file. */
import { realpath, unlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { pictureFromFile, pictureFromHeader } from '../../images/file-formats.ts'
import { checkPixelSize } from '../../images/limits.ts'
import { sharedBytes, type Picture } from '../../images/picture.ts'
import { readPictureFile } from '../../images/read-file.ts'
import { KittyError, type KittyCommand } from './kitty-command.ts'

/** The values of a command's `f=` key. A command without that key has the format 0, which means RGBA. */
const FORMAT = { rgb: 24, rgba: 32, png: 100 }
/** This much deflated data holds a PNG file's header, and cannot inflate to more than a megabyte. */
const DEFLATED_HEADER_BYTES = 1024
/**
 * A program sends `t=t` to have its file deleted after reading. The protocol allows that only if the path holds this
 * text, and is in a temporary folder.
 */
const TEMPORARY_FILE_MARK = 'tty-graphics-protocol'

/** The pane's output waits while a file is read, but no longer than this. */
const FILE_TIMEOUT_MS = 5000

/** Resolves to nothing if the work fails or takes too long. */
function resultInTime<T>(work: Promise<T>): Promise<T | undefined> {
  return Promise.race([work.catch(() => undefined), delay(FILE_TIMEOUT_MS, undefined, { ref: false })])
}

function pngFromData(bytes: Buffer, isDeflated: boolean): Picture {
  if (!isDeflated) return pictureFromFile(bytes)
  const zlib = process.getBuiltinModule('node:zlib')
  let header: Buffer
  try {
    header = zlib.inflateSync(bytes.subarray(0, DEFLATED_HEADER_BYTES), { finishFlush: zlib.constants.Z_SYNC_FLUSH })
  } catch {
    throw new KittyError('EINVAL', 'its data is not compressed as it claims')
  }
  const picture = pictureFromHeader(header)
  if (picture.format !== 'png') throw new KittyError('EINVAL', 'it is not a PNG file')
  return { ...picture, bytes, isDeflated }
}

export function pictureFromData({ format, width, height, isDeflated }: KittyCommand, chunks: Buffer[]): Picture {
  if (format === FORMAT.png) return pngFromData(sharedBytes(chunks), isDeflated)
  const isRgb = format === FORMAT.rgb
  if (!isRgb && format !== FORMAT.rgba && format !== 0) throw new KittyError('EINVAL', `there is no format ${format}`)
  checkPixelSize({ width, height })
  const bytes = sharedBytes(chunks)
  if (!isDeflated && bytes.length < width * height * (isRgb ? 3 : 4)) {
    throw new KittyError('ENODATA', 'it has too few pixels for its size')
  }
  return { format: isRgb ? 'rgb' : 'rgba', bytes, width, height, isDeflated }
}

async function deleteIfTemporary(path: string): Promise<void> {
  // The last part of the path is not followed, so if that is a symbolic link, only the link is deleted.
  const realPath = join(await realpath(dirname(path)), basename(path))
  const folders = await Promise.all([tmpdir(), '/tmp', '/dev/shm'].map((folder) => realpath(folder).catch(() => '')))
  const isTemporary = folders.some((folder) => folder !== '' && realPath.startsWith(`${folder}/`))
  if (isTemporary && realPath.includes(TEMPORARY_FILE_MARK)) await unlink(realPath)
}

/**
 * Reads the PNG or JPEG file whose path a program has sent. It refuses raw pixels in a file or in shared memory, since
 * any file would pass for those. Programs first ask whether that works, and send the pixels directly when it does not.
 * Every failure to read has the same message, so that a program learns nothing about the file.
 */
export async function pictureFromNamedFile({ medium, format }: KittyCommand, path: string): Promise<Picture> {
  // The medium `f` is a file, and `t` a temporary file.
  if ((medium !== 'f' && medium !== 't') || format !== FORMAT.png) {
    throw new KittyError('ENOTSUP', 'only a PNG or JPEG file can be sent by name')
  }
  const picture = isAbsolute(path) ? await resultInTime(readPictureFile(path)) : undefined
  if (!picture) throw new KittyError('EBADF', 'the file cannot be read, or is not a PNG or JPEG within the limits')
  // The picture is shown even if its temporary file cannot be deleted.
  if (medium === 't') await resultInTime(deleteIfTemporary(path))
  return picture
}
