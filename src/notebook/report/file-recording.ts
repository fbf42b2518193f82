/** What `wtx run` keeps of its runs, for `--report`. One recording can follow several runs, on any targets. */
import { accessSync, constants, existsSync, mkdirSync, realpathSync, statSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { accessOf, writeAtomically } from '../../base/atomic-write.ts'
import { causeOf, Failure } from '../../base/errors.ts'
import type { Document } from '../parse/model.ts'
import type { Run } from '../run/run.ts'
import type { Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'
import { formatOfFile, formatReport, type ReportFormat } from './formats.ts'
import { observeRun, toRecordedStep, type LiveStep } from './record.ts'

export interface RecordingOptions {
  readonly document: Document
  /** The notebook's name as reports and messages give it. */
  readonly label: string
  /** The notebook's own path, which no report may replace. */
  readonly notebookPath: string
  readonly flags: { readonly report?: readonly string[]; readonly check?: boolean; readonly dryRun?: boolean }
  /** What the names of reports are relative to. */
  readonly cwd: string
  readonly mask: SecretMask
  printError(text: string): void
}

interface ReportFile {
  readonly path: string
  readonly format: ReportFormat
}

/** A report is for sharing, so it gets the mode of any new file. */
const NEW_FILE_MODE = 0o666

const followLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : path)

/** Throws unless a report can be written there, and makes its folder. Nobody should learn that only after a run. */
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

export function writeReportFile(path: string, text: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) writeAtomically(realpathSync(path), text, accessOf(path))
    else writeFileSync(path, text, { mode: NEW_FILE_MODE })
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot write ${path}: ${causeOf(error)}`)
  }
}

export class FileRecording {
  private readonly files: readonly ReportFile[]
  private readonly steps: LiveStep[] = []

  /** Throws a `Failure` if a report could not be written. */
  constructor(private readonly options: RecordingOptions) {
    const { flags, cwd, notebookPath } = options
    const files = (flags.report ?? []).map((name) => ({ path: resolve(cwd, name), format: formatOfFile(name) }))
    this.files = flags.dryRun ? [] : files
    for (const { path } of this.files) prepareReportFile(path, notebookPath)
  }

  /** Whether each step's ending must carry its output. */
  get needsOutput(): boolean {
    return this.files.length > 0 || !!this.options.flags.check
  }

  /** Follows a run, which has not been started yet. */
  attach<T extends Target>(run: Run<T>): void {
    if (this.files.length > 0) observeRun(run, this.options.document, { added: (live) => this.steps.push(live) })
  }

  /** Does the runs, and then writes the reports, whether they failed or not. Resolves to the exit code. */
  async around(doRuns: () => Promise<number>): Promise<number> {
    let exitCode: number
    try {
      exitCode = await doRuns()
    } catch (error) {
      await this.writeReports()
      throw error
    }
    const wereAllWritten = await this.writeReports()
    return exitCode || (wereAllWritten ? 0 : 1)
  }

  private async writeReports(): Promise<boolean> {
    const { label, mask, printError } = this.options
    const steps = []
    for (const live of this.steps) steps.push(await toRecordedStep(live, mask))
    let wereAllWritten = true
    for (const { path, format } of this.files) {
      try {
        writeReportFile(path, formatReport({ file: mask.apply(label), steps }, format))
      } catch (error) {
        printError(`wtx: ${causeOf(error)}\n`)
        wereAllWritten = false
      }
    }
    return wereAllWritten
  }
}
