/** The private file in which one notebook's record outlasts its pane. Several panes and daemons may share it. */
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../base/atomic-write.ts'
import { causeOf, Failure } from '../../base/errors.ts'
import { PRIVATE_FILE_MODE, PRIVATE_FOLDER_MODE } from '../../base/file-modes.ts'
import { pathExists, refuseIfHanging } from '../../base/hanging-paths.ts'
import { digestOf, KEPT_VERSION, parseKeptRecord, type KeptRecord, type KeptStep } from './kept-format.ts'
import { MAX_KEPT_RECORD_BYTES, withinLimit } from './limits.ts'

/** The records of this many notebooks are kept: those that were run most recently. */
const MAX_FILES = 100

/** Identifies a step in the file, by the id of its run and its index there. */
export const idOfStep = ({ run, index }: KeptStep): string => `${run}/${index}`

export class RecordFile {
  readonly path: string

  /** `location` is the notebook's path, or its address without secrets. */
  constructor(
    private readonly folder: string,
    private readonly location: string,
  ) {
    this.path = join(folder, `${digestOf(location)}.json`)
  }

  /**
   * Returns the record in the file, or an empty one if there is no file. A file that cannot be understood is renamed
   * to end in `.aside`, and a `Failure` says so.
   */
  read(): KeptRecord {
    if (!pathExists(this.path)) return { version: KEPT_VERSION, file: this.location, dropped: 0, steps: [] }
    try {
      return parseKeptRecord(readFileSync(this.path, 'utf8'))
    } catch (error) {
      // Only an error from the system has a `code`. The file may then be sound, so it stays where it is.
      if ((error as NodeJS.ErrnoException).code) throw new Failure(`cannot read ${this.path}: ${causeOf(error)}`)
      renameSync(this.path, `${this.path}.aside`)
      throw new Failure(`the kept record of this notebook ${causeOf(error)}; it is set aside as ${this.path}.aside`)
    }
  }

  /**
   * Adds these steps to the file, or replaces their earlier states. Every step, old or new, passes through `censor`,
   * which takes out secrets or all text.
   */
  update(changedSteps: readonly KeptStep[], censor: (step: KeptStep) => KeptStep): void {
    const isNew = !pathExists(this.path)
    const earlier = this.read()
    const stepsById = new Map([...earlier.steps, ...changedSteps].map((step) => [idOfStep(step), step]))
    const all = [...stepsById.values()].sort((first, second) => first.added - second.added)
    const steps = withinLimit(all.map(censor), MAX_KEPT_RECORD_BYTES)
    // `dropped` counts the oldest steps that have been left out to keep the file within its limit.
    const record = { ...earlier, dropped: earlier.dropped + all.length - steps.length, steps }
    mkdirSync(this.folder, { recursive: true, mode: PRIVATE_FOLDER_MODE })
    writeAtomically(this.path, JSON.stringify(record), { mode: PRIVATE_FILE_MODE })
    if (isNew) this.removeOldestFiles()
  }

  remove(): void {
    refuseIfHanging(this.path)
    for (const path of [this.path, `${this.path}.aside`]) rmSync(path, { force: true })
  }

  private removeOldestFiles(): void {
    const files = readdirSync(this.folder).map((name) => {
      const path = join(this.folder, name)
      return { path, changedAt: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }
    })
    files.sort((first, second) => second.changedAt - first.changedAt)
    for (const { path } of files.slice(MAX_FILES)) rmSync(path, { force: true })
  }
}
