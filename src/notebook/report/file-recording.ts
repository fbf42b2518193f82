/** What `wtx run` keeps of its runs, for `--report` and `--check`. One recording can follow several runs, on any targets. */
import { resolve } from 'node:path'
import { causeOf } from '../../base/errors.ts'
import type { Document } from '../parse/model.ts'
import type { Run } from '../run/run.ts'
import type { TrapFailure } from '../run/script/exit-trap.ts'
import type { Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'
import { checkOutput, isCheckable } from './check.ts'
import { formatOfFile, formatReport, type ReportFormat } from './formats.ts'
import { describeLiveStep, headingsAbove, maskStep, observeRun, outputOf, type LiveStep } from './record.ts'
import { prepareReportFile, writeReportFile } from './report-file.ts'

export interface RecordingOptions {
  readonly document: Document
  /** The notebook's name as reports and messages give it. */
  readonly label: string
  /** The notebook's own path, which no report may replace. */
  readonly notebookPath: string
  readonly flags: { readonly report?: readonly string[]; readonly check?: boolean; readonly dryRun?: boolean }
  /** The blocks, and parts of blocks, that the run does not take, each with its reason. */
  readonly leftOut: readonly string[]
  /** What the names of reports are relative to. */
  readonly cwd: string
  /** Hides the values of secrets in the reports. */
  readonly mask: SecretMask
  printError(text: string): void
}

interface ReportFile {
  readonly path: string
  readonly format: ReportFormat
}

export class FileRecording {
  private readonly files: readonly ReportFile[]
  /** The steps that have been sent or skipped so far. Each is "live": its result is updated as the run goes on. */
  private readonly steps: LiveStep[] = []
  /** Whether the document shows any step's output, for `--check` to compare with. */
  private hasCheckableStep = false
  private hasFoundMismatch = false

  /** Throws a `Failure` if a report's file cannot be written, so that the user learns of it before anything runs. */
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
    if (!this.options.flags.check) return
    this.hasCheckableStep ||= run.steps.some(isCheckable)
    const check = checkOutput(this.options)
    // The run calls `review` for each step that succeeds, and waits for its verdict before it sends the next.
    run.review = async (steps, ending, target) => {
      const checked = await check(steps, ending, target)
      this.hasFoundMismatch ||= checked.state === 'failed'
      return checked
    }
  }

  /** Adds a failed EXIT trap as a step of its own. `host` is null for this machine. */
  addTrapFailure({ step, result }: TrapFailure, host: string | null): void {
    const headings = headingsAbove(this.options.document, step.command.line)
    this.steps.push({ step, result, host, headings, laterSteps: [] })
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
    const { flags, label, printError } = this.options
    if (flags.check && !this.hasCheckableStep) printError(`wtx: ${label}: --check found no output to compare with\n`)
    return exitCode || (wereAllWritten && !this.hasFoundMismatch ? 0 : 1)
  }

  /** Writes each report, and prints an error for any that fails. Resolves to whether all were written. */
  private async writeReports(): Promise<boolean> {
    const { label, mask, printError } = this.options
    const steps = []
    for (const live of this.steps)
      steps.push(maskStep({ ...describeLiveStep(live), output: await outputOf(live) }, mask))
    const leftOut = this.options.leftOut.map((each) => mask.apply(each))
    let wereAllWritten = true
    for (const { path, format } of this.files) {
      try {
        writeReportFile(path, formatReport({ file: mask.apply(label), steps, leftOut }, format))
      } catch (error) {
        printError(`wtx: ${causeOf(error)}\n`)
        wereAllWritten = false
      }
    }
    return wereAllWritten
  }
}
