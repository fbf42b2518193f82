/** Reads a picture from the disk, without ever waiting on the daemon's thread. */
import { constants } from 'node:fs'
import { open, stat } from 'node:fs/promises'
import { Failure } from '../base/errors.ts'
import { probePaths, refuseIfHanging } from '../base/hanging-paths.ts'
import { isPngOrJpeg, pictureFromFile, SIGNATURE_BYTES } from './file-formats.ts'
import { MAX_PICTURE_BYTES, tooMuchData } from './limits.ts'
import type { Picture } from './picture.ts'

/** Reads only a regular file that starts as a PNG or JPEG file does. */
export async function readPictureFile(path: string): Promise<Picture> {
  // Try the path in the background first, so that one on a mount that does not answer is refused.
  await probePaths([path])
  refuseIfHanging(path)
  // Check the file before opening it, since merely opening a device can have effects. The files in /proc look like
  // regular ones, but their size is 0, so the check of the size refuses them.
  const status = await stat(path)
  if (!status.isFile()) throw new Failure('it is not a regular file')
  if (status.size < SIGNATURE_BYTES) throw new Failure('it is not a PNG or JPEG file')
  if (status.size > MAX_PICTURE_BYTES) throw tooMuchData()

  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY)
  try {
    const { ino, dev } = await file.stat()
    if (ino !== status.ino || dev !== status.dev) throw new Failure('it was replaced while it was being opened')
    const { buffer: signature } = await file.read(Buffer.alloc(SIGNATURE_BYTES), 0, SIGNATURE_BYTES, 0)
    if (!isPngOrJpeg(signature)) throw new Failure('it is not a PNG or JPEG file')
    // The thread that decodes pictures can read shared memory without a copy.
    const bytes = Buffer.from(new SharedArrayBuffer(status.size))
    const { bytesRead } = await file.read(bytes, 0, bytes.length, 0)
    return pictureFromFile(bytes.subarray(0, bytesRead))
  } finally {
    await file.close()
  }
}
