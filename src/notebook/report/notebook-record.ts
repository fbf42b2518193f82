/**
 * The record of an open notebook, which is the steps that it has run, with their output. It holds what earlier panes
 * left on disk, and every run since. A `KeptStep` is a step in the form in which it is stored. A `LiveStep` is a step
 * of a run in this daemon, whose result may still change.
 */
import { randomUUID } from 'node:crypto'
import { causeOf } from '../../base/errors.ts'
import { probePaths } from '../../base/hanging-paths.ts'
import type { Document } from '../parse/model.ts'
import type { Run } from '../run/run.ts'
import type { Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'
import { isUnended, skippedSteps, stoppedByCrash, type CrashRecord } from './crash-record.ts'
import { digestOf, type KeptStep } from './kept-format.ts'
import { MAX_OPEN_RECORD_BYTES, withinLimit } from './limits.ts'
import { describeLiveStep, maskStep, observeRun, outputOf, type LiveStep, type Report } from './record.ts'
import { idOfStep, RecordFile } from './record-file.ts'

/** What a record needs from the pane around its notebook. */
export interface RecordHost {
  /** The folder in which the records of all notebooks are stored. */
  readonly recordFolder: string
  /** The secrets that the daemon knows of. */
  readonly secrets: SecretMask
  /** Whether commands and their output may be written to disk, which the setting `restore.history` decides. */
  keepsText(): boolean
  /** Tells the user that the record could not be read or written. */
  warn(message: string): void
}

/** A record as one daemon describes it to the next. Its secrets are not masked yet. */
export interface RecordState {
  readonly steps: readonly KeptStep[]
  /** The ids of the steps that have changed since the file was last written. */
  readonly unwrittenIds: readonly string[]
  /** How many of the oldest steps have been dropped to keep the record within its size limit. */
  readonly droppedCount: number
}

/** Steps that end in quick succession are written together. */
const WRITE_DELAY_MS = 300

/** What is left of a step when no command text or output may be written to disk. */
function withoutText(step: KeptStep): KeptStep {
  return { ...step, command: '', output: '', reason: undefined, variables: undefined }
}

export class NotebookRecord {
  private readonly file: RecordFile
  /** Every step by its id, oldest first. */
  private steps = new Map<string, KeptStep>()
  private droppedCount = 0
  private readonly unwrittenIds = new Set<string>()
  /** Settles when the outputs of the steps that have ended are all in `steps`. */
  private pendingOutputs: Promise<void> = Promise.resolve()
  private writeTimer: NodeJS.Timeout | undefined
  private lastFailure: string | undefined
  private pendingOutputCount = 0
  private isClosed = false
  /** Whether another daemon has taken the record over, so that this one must write no more. */
  private isReleased = false

  constructor(
    private readonly host: RecordHost,
    private readonly location: string,
  ) {
    this.file = new RecordFile(host.recordFolder, this.location)
    this.attempt(() => {
      const { steps, dropped } = this.file.read()
      this.steps = new Map(steps.map((step) => [idOfStep(step), step]))
      this.droppedCount = dropped
    })
  }

  /**
   * For each command, its steps in the last run that sent it: one for each target. The map's keys are the digests of
   * the commands' keys.
   */
  latestSteps(): Map<string, KeptStep[]> {
    const latest = new Map<string, KeptStep[]>()
    for (const step of this.steps.values()) {
      for (const key of step.state === 'skipped' ? [] : step.keys) {
        latest.set(key, [...(latest.get(key) ?? []).filter(({ run }) => run === step.run), step])
      }
    }
    return latest
  }

  /**
   * Records a run that has not been started yet, and returns its id. A command's key can change when its file is
   * edited, so `keyWhenReopened` gives the key that it would have if the file were opened now. A run that an earlier
   * daemon began goes on under the id that it had.
   */
  follow<T extends Target>(
    run: Run<T>,
    document: Document,
    keyWhenReopened: (key: string) => string,
    runId: string = randomUUID(),
  ): string {
    const earlierSteps = [...this.steps.values()].filter((step) => step.run === runId)
    const unendedSteps = earlierSteps.filter(isUnended)
    const firstIndex = this.nextIndexIn(runId)
    const positionsInRun = new Map<LiveStep, Pick<KeptStep, 'run' | 'index' | 'added'>>()
    const describe = (live: LiveStep): KeptStep => {
      const { step, laterSteps, result } = live
      // The `cd` step for a block's `cwd` carries the block's first command. It counts as that command's result only if
      // it fails.
      const isOwnResult = step.directory === undefined || result.state === 'failed'
      // `laterSteps` are the statements of a script that were sent in one text with `step`, and so share its result.
      const keys = isOwnResult ? [step, ...laterSteps].map(({ command }) => digestOf(keyWhenReopened(command.key))) : []
      return { ...describeLiveStep(live), ...positionsInRun.get(live)!, keys }
    }
    observeRun(run, document, {
      added: (live) => {
        const { started, host, pane } = describeLiveStep(live)
        // A step that was running under the earlier daemon is in the record already, and keeps its entry.
        const position = unendedSteps.findIndex(
          (step) => step.started === started && step.host === host && step.pane === pane,
        )
        const [earlier] = position < 0 ? [] : unendedSteps.splice(position, 1)
        const { index, added } = earlier ?? { index: firstIndex + positionsInRun.size, added: Date.now() }
        positionsInRun.set(live, { run: runId, index, added })
        this.put(describe(live))
      },
      ended: (live) => {
        const step = describe(live)
        this.put(step)
        if (!live.result.output) return
        this.pendingOutputCount++
        this.pendingOutputs = this.pendingOutputs.then(() => this.addOutput(step, live))
      },
    })
    return runId
  }

  /** Whether the output of every step that has ended is in the record. */
  get isSettled(): boolean {
    return this.pendingOutputCount === 0
  }

  /** Returns the record for a hand-over, after which the new daemon passes it to `restore`. */
  describe(): RecordState {
    return { steps: [...this.steps.values()], unwrittenIds: [...this.unwrittenIds], droppedCount: this.droppedCount }
  }

  restore({ steps, unwrittenIds, droppedCount }: RecordState): void {
    this.steps = new Map(steps.map((step) => [idOfStep(step), step]))
    this.droppedCount = droppedCount
    for (const step of unwrittenIds.flatMap((id) => this.steps.get(id) ?? [])) this.put(step)
  }

  /** The steps that the file would not have right after a crash. `liveRuns` are the ids of this daemon's runs. */
  stepsAtRisk(liveRuns: readonly string[]): KeptStep[] {
    return [...this.steps]
      .filter(([id, step]) => this.unwrittenIds.has(id) || (isUnended(step) && liveRuns.includes(step.run)))
      .map(([, step]) => ({ ...step, output: '' }))
  }

  /** Ends the runs that a crash has cut short: what was running has stopped, and the rest is skipped. */
  recover({ steps, unsent }: CrashRecord, document: Document): void {
    for (const step of steps) {
      const written = this.steps.get(idOfStep(step))
      if (!written || isUnended(written)) this.put(stoppedByCrash(step))
    }
    for (const each of unsent) {
      for (const step of skippedSteps(each, this.nextIndexIn(each.run), document)) this.put(step)
    }
  }

  /** Stops writing the file, because another daemon has taken the record over. */
  release(): void {
    this.isReleased = true
  }

  async report(): Promise<Report> {
    await this.pendingOutputs
    const { secrets } = this.host
    const steps = [...this.steps.values()].map((step) => maskStep(step, secrets))
    return { file: this.location, steps, droppedCount: this.droppedCount }
  }

  /** Forgets every step, here and on disk. A step that is still running comes back when it ends. */
  clear(): void {
    this.steps.clear()
    this.unwrittenIds.clear()
    this.droppedCount = 0
    this.file.remove()
  }

  dispose(): void {
    this.isClosed = true
    this.write()
    void this.pendingOutputs.then(() => this.write())
  }

  private nextIndexIn(runId: string): number {
    return [...this.steps.values()].reduce(
      (next, { run, index }) => (run === runId ? Math.max(next, index + 1) : next),
      0,
    )
  }

  /** Adds a step, or replaces its earlier state, and schedules a write. */
  private put(step: KeptStep): void {
    this.steps.set(idOfStep(step), step)
    this.unwrittenIds.add(idOfStep(step))
    if (this.isClosed) return
    this.writeTimer ??= setTimeout(() => {
      void this.probeAndWrite()
    }, WRITE_DELAY_MS)
  }

  /**
   * Writes the record, after checking that its folder still answers. The user's home may be on a network mount, where a
   * write could block the daemon.
   */
  private async probeAndWrite(): Promise<void> {
    await probePaths([this.host.recordFolder])
    this.write()
  }

  private async addOutput(step: KeptStep, live: LiveStep): Promise<void> {
    const output = await outputOf(live).catch((error: unknown) => `[… output lost: ${causeOf(error)} …]\n`)
    this.pendingOutputCount--
    const wasCleared = !this.steps.has(idOfStep(step))
    if (!wasCleared) this.put({ ...step, output })
  }

  private write(): void {
    clearTimeout(this.writeTimer)
    this.writeTimer = undefined
    const changed = [...this.unwrittenIds].flatMap((id) => this.steps.get(id) ?? [])
    if (changed.length === 0 || this.isReleased) return
    const { host } = this
    const censor = host.keepsText() ? (step: KeptStep) => maskStep(step, host.secrets) : withoutText
    this.attempt(() => {
      this.file.update(changed, censor)
      this.unwrittenIds.clear()
    })

    const kept = withinLimit([...this.steps.values()], MAX_OPEN_RECORD_BYTES)
    this.droppedCount += this.steps.size - kept.length
    this.steps = new Map(kept.map((step) => [idOfStep(step), step]))
  }

  /**
   * Reads or writes the record's file. A failure must not stop a run, so it only gives a warning, and the same warning
   * is not repeated.
   */
  private attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      const failure = `Results are not kept: ${causeOf(error)}`
      if (failure !== this.lastFailure) this.host.warn(failure)
      this.lastFailure = failure
    }
  }
}
