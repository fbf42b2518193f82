/** Replaces a file in one step, so that a reader, or a crash, sees either the whole old file or the whole new one. */
import { chmodSync, chownSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { causeOf, Failure } from './errors.ts'

/** The bits of a file's mode that are permissions. The others say what kind of file it is. */
const PERMISSION_BITS = 0o7777
/** Given to `chown` as a user or a group, this leaves that one as it is. */
const UNCHANGED_ID = -1

interface Owner {
  readonly uid: number
  readonly gid: number
}

interface WriteOptions {
  readonly mode: number
  /** The new file gets this owner and group, as far as the present user may give them. */
  readonly owner?: Owner
  /** This is called between the write and the rename. It may throw a `Failure` to leave the file as it is. */
  lastCheck?(): void
}

/** Returns a file's permissions and owner, as the options that make its replacement keep them. */
export function accessOf(path: string): WriteOptions {
  const { mode, uid, gid } = statSync(path)
  return { mode: mode & PERMISSION_BITS, owner: { uid, gid } }
}

function tryToSetOwner(path: string, { uid, gid }: Owner): void {
  try {
    // The group goes first, because any member of a group may set it.
    chownSync(path, UNCHANGED_ID, gid)
    chownSync(path, uid, UNCHANGED_ID)
  } catch {
    // Only root may give a file to another user.
  }
}

/** Writes a temporary file beside `path`, and renames it to `path`. Throws a `Failure` if that cannot be done. */
export function writeAtomically(path: string, data: string | Buffer, { mode, owner, lastCheck }: WriteOptions): void {
  const temporaryPath = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`)
  try {
    writeFileSync(temporaryPath, data, { mode, flush: true })
    if (owner) tryToSetOwner(temporaryPath, owner)
    // The umask, and a change of owner, can each remove bits from the mode.
    chmodSync(temporaryPath, mode)
    lastCheck?.()
    renameSync(temporaryPath, path)
  } catch (error) {
    rmSync(temporaryPath, { force: true })
    throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}
