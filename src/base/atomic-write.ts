import { chmodSync, chownSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { causeOf, Failure } from './errors.ts'

interface WriteOptions {
  readonly mode: number
  /** Kept as far as this user may. */
  readonly owner?: { readonly uid: number; readonly gid: number }
  /** Called just before the file is replaced. It may throw a `Failure` to leave the file as it is. */
  lastCheck?(): void
}

/** What a file's replacement keeps of it. */
export function accessOf(path: string): WriteOptions {
  const { mode, uid, gid } = statSync(path)
  return { mode: mode & 0o7777, owner: { uid, gid } }
}

function handOver(path: string, { uid, gid }: NonNullable<WriteOptions['owner']>): void {
  try {
    chownSync(path, -1, gid)
    chownSync(path, uid, -1)
  } catch {
    // Only root may give a file away.
  }
}

/** A reader, or a crash, sees either the whole old file or the whole new one. */
export function writeAtomically(path: string, data: string | Buffer, { mode, owner, lastCheck }: WriteOptions): void {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`)
  try {
    writeFileSync(temporary, data, { mode, flush: true })
    if (owner) handOver(temporary, owner)
    chmodSync(temporary, mode)
    lastCheck?.()
    renameSync(temporary, path)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}
