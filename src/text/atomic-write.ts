import { chmodSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { causeOf, Failure } from './errors.ts'

/** A reader, or a crash, sees either the whole old file or the whole new one. */
export function writeAtomically(path: string, data: string | Buffer, mode: number): void {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`)
  try {
    writeFileSync(temporary, data, { mode, flush: true })
    chmodSync(temporary, mode)
    renameSync(temporary, path)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}
