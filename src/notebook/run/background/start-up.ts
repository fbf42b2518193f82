/**
 * Decides how the step that starts a background block ends: at once, when the block is ready, or when it exits. A
 * background block is one that keeps running, such as a server. It is ready once its output matches its `ready`
 * pattern.
 */
import { OutputRecorder } from '../output-recorder.ts'
import type { StepEnding } from '../step.ts'
import { readyPattern, ReadyWatcher, type Readiness } from './ready-watcher.ts'

export interface StartUpOptions {
  /** The block's `ready` pattern, if it has one. */
  readonly ready: string | undefined
  /** The width at which the output is shown. */
  readonly cols: number
  /** Is called once, with the step's result. */
  readonly ended: (ending: StepEnding) => void
}

export class StartUp {
  /** Whether the step has ended. The block itself may well be running. */
  hasEnded = false
  private readonly recorder = new OutputRecorder()
  private readonly watcher: ReadyWatcher | undefined
  private exitCode: number | undefined

  constructor(private readonly options: StartUpOptions) {
    if (options.ready !== undefined) this.watcher = new ReadyWatcher(readyPattern(options.ready), this.decide)
  }

  readonly noteOutput = (bytes: Buffer): void => {
    if (this.hasEnded) return
    this.recorder.record(bytes)
    this.watcher?.read(bytes)
  }

  /** Without a pattern, nothing says whether the block works, so its step counts as sent and not as ok. */
  noteStarted(): void {
    if (!this.watcher) this.end({ state: 'sent' })
  }

  /** With no pattern, `noteStarted` has ended the step already, unless the block never started. */
  noteExit(exitCode: number | undefined): void {
    this.exitCode ??= exitCode
    if (this.watcher) this.watcher.end()
    else this.end({ state: 'failed', reason: 'the background block did not start' })
  }

  /** Ends the step, unless it has ended. */
  end(ending: StepEnding): void {
    if (this.hasEnded) return
    this.hasEnded = true
    this.watcher?.cancel()
    this.options.ended({ ...ending, output: this.recorder.toOutput(this.options.cols) })
  }

  /**
   * Ends the step by what the watcher found: the pattern matched, matching took too long, or the output ended first.
   */
  private readonly decide = (readiness: Readiness): void => {
    const { exitCode } = this
    if (readiness.kind === 'ready') return this.end({ state: 'ok', exitCode: 0 })
    if (readiness.kind === 'tooSlow') return this.end({ state: 'failed', reason: readiness.reason })
    const how = exitCode === undefined ? 'ended' : `exited with code ${exitCode}`
    // A failed step with an exit code of 0 would read as a success.
    this.end({ state: 'failed', exitCode: exitCode || undefined, reason: `the block ${how} before it was ready` })
  }
}
