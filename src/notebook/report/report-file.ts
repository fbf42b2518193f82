/** Writes a report to the file that the user has named. */
import { accessSync, constants, existsSync, mkdirSync, realpathSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { accessOf, writeAtomically } from '../../base/atomic-write.ts'
import { causeOf, Failure } from '../../base/errors.ts'

/** A report is for sharing, so it gets the mode of any new file. */
const NEW_FILE_MODE = 0o666

const followLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : path)

/**
 * Makes the report's folder, and throws unless the report can be written. This is done before a run, so that the user
 * does not find out only afterwards.
 */
export function prepareReportFile(path: string, notebookPath: string): void {
  if (followLinks(path) === followLinks(notebookPath)) throw new Failure(`${path} is the notebook itself`)
  try {
    mkdirSync(dirname(path), { recursive: true })
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder')
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK)
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}

/**
 * An existing file is replaced atomically, and keeps its permissions. Anything else, such as a pipe, is written
 * directly.
 */
export function writeReportFile(path: string, text: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) writeAtomically(realpathSync(path), text, accessOf(path))
    else writeFileSync(path, text, { mode: NEW_FILE_MODE })
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}
