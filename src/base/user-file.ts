/** Reads a user's text file in whatever encoding it has, and saves changes to it in the same one. */
import { closeSync, constants, fstatSync, openSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { accessOf, writeAtomically } from './atomic-write.ts'
import { decodeText, encodeText, type DecodedText } from './encoding.ts'
import { causeOf, Failure } from './errors.ts'
import { isHanging, refuseIfHanging } from './hanging-paths.ts'
import { BYTES_PER_MB } from './units.ts'

/** The bits of a file's mode that let its owner, its group or others write to it. */
const WRITE_PERMISSION_BITS = 0o222

export interface UserFile extends DecodedText {
  readonly path: string
  /** The file's inode, size and times when it was read. A save compares it, to notice another's edit. */
  readonly stamp: string
}

/** Returns a text that changes whenever the file is written or replaced. It is empty for a missing or hanging path. */
export function stampOf(path: string): string {
  if (isHanging(path)) return ''
  try {
    // A program can put the modification time back, as `cp -p` does, but not the change time.
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true })
    return `${ino}:${size}:${mtimeNs}:${ctimeNs}`
  } catch {
    return ''
  }
}

function readRegularFile(path: string, maxMegabytes: number): Buffer {
  // Without O_NONBLOCK, opening a named pipe would wait for its writer.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
  try {
    const status = fstatSync(descriptor)
    if (status.isDirectory()) throw new Failure(`${path} is a folder`)
    if (!status.isFile()) throw new Failure(`${path} is not a regular file`)
    if (status.size > maxMegabytes * BYTES_PER_MB) {
      throw new Failure(`${path} is too large: the limit is ${maxMegabytes} MB`)
    }
    return readFileSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

/** Throws a `Failure` that names the file if it cannot be read, is too large, or is not text. */
export function readUserFile(path: string, maxMegabytes: number): UserFile {
  refuseIfHanging(path)
  // The stamp is taken first, so that a write during the read counts as a later change.
  const stamp = stampOf(path)
  try {
    return { path, stamp, ...decodeText(readRegularFile(path, maxMegabytes), path) }
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot read ${path}: ${causeOf(error)}`)
  }
}

function holdsBytes(path: string, bytes: Buffer): boolean {
  try {
    return readRegularFile(path, bytes.length / BYTES_PER_MB).equals(bytes)
  } catch {
    return false
  }
}

/**
 * Replaces the file's text, and keeps its encoding, its mode, its owner and any symbolic link to it.
 * Throws a `Failure` if the file has changed since it was read, or if a byte that was not edited would change.
 */
export function saveUserFile(file: UserFile, newText: string): void {
  const { path, stamp, encoding } = file
  refuseIfHanging(path)
  const oldBytes = encodeText(file.text, file)
  const refuseIfChanged = (): void => {
    // The stamp also changes with the file's mode or owner, which is no reason to lose an edit.
    const isUnchanged = stampOf(path) === stamp || (oldBytes && holdsBytes(path, oldBytes))
    if (!isUnchanged) throw new Failure(`${path} changed on disk, so the edit was not saved`)
  }
  refuseIfChanged()

  if (!oldBytes?.equals(readFileSync(path))) {
    throw new Failure(`${path} has bytes that are not ${encoding}, which a save would change`)
  }
  const newBytes = encodeText(newText, file)
  if (!newBytes) throw new Failure(`${path} is in ${encoding}, which cannot hold this text`)
  const access = accessOf(path)
  if ((access.mode & WRITE_PERMISSION_BITS) === 0) throw new Failure(`${path} is read-only`)

  // Flushing the new file takes long enough for another program to save meanwhile, so the check is made again.
  writeAtomically(realpathSync(path), newBytes, { ...access, lastCheck: refuseIfChanged })
}
