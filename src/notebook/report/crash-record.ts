/**
 * What a notebook's record needs in order to be true after a crash, when its file may lack the latest steps and its
 * runs are gone. A `KeptStep` is a step in the form that the record's file stores.
 */
import type { Document } from '../parse/model.ts'
import type { Run } from '../run/run.ts'
import type { Target } from '../run/step.ts'
import type { KeptStep } from './kept-format.ts'
import { headingsAbove, paneToName, type RecordedStep } from './record.ts'

/** The steps that a run has not sent. */
export interface UnsentSteps {
  /** The run's id. */
  readonly run: string
  readonly steps: readonly Pick<RecordedStep, 'block' | 'line' | 'command'>[]
  /** Each target has not been sent the last `unsentCount` of the steps. */
  readonly targets: readonly (Pick<RecordedStep, 'host' | 'pane'> & { readonly unsentCount: number })[]
}

/** Another version of wtx may read this, so its keys may not be renamed. Its secrets are not masked yet. */
export interface CrashRecord {
  /** The steps that have not ended or have not been written to the record's file, without their output. */
  readonly steps: readonly KeptStep[]
  readonly unsent: readonly UnsentSteps[]
}

const CRASH_REASON = 'the daemon crashed, so its result is not known'

/** Whether a step has started and has no duration yet. */
export const isUnended = ({ started, milliseconds }: KeptStep): boolean => started !== null && milliseconds === null

/** Marks a step that was still running as stopped by the crash. Any other step is returned as it is. */
export function stoppedByCrash(step: KeptStep): KeptStep {
  return isUnended(step) ? { ...step, state: 'stopped', reason: CRASH_REASON } : step
}

/** Lists the steps that a run has yet to send, so that they can be recorded as skipped after a crash. */
export function describeUnsent<T extends Target>(run: Run<T>, id: string): UnsentSteps {
  const targets = run.targets.map((target) => {
    const results = run.resultsOn(target)
    const sentCount = results.findLastIndex(({ started }) => started !== undefined) + 1
    const host = target.host ?? results[sentCount - 1]?.where?.host ?? null
    // `paneToName` gives the pane's id only if a report needs it to tell the run's targets apart.
    return { host, pane: paneToName(run, target), unsentCount: results.length - sentCount }
  })
  const firstUnsent = run.steps.length - Math.max(...targets.map(({ unsentCount }) => unsentCount))
  const steps = run.steps
    .slice(firstUnsent)
    .map(({ block, command, text }) => ({ block: block.id, line: command.line, command: text }))
  return { run: id, steps, targets }
}

/** Makes a skipped step for each unsent one on each target, numbered from `firstIndex`. */
export function skippedSteps({ run, steps, targets }: UnsentSteps, firstIndex: number, document: Document): KeptStep[] {
  const skipped = { state: 'skipped', exitCode: null, started: null, milliseconds: null, output: '' } as const
  const added = Date.now()
  return (
    steps
      .flatMap((step, position) =>
        targets
          .filter(({ unsentCount }) => position >= steps.length - unsentCount)
          .map(({ host, pane }) => ({ ...step, ...skipped, host, pane, headings: headingsAbove(document, step.line) })),
      )
      // `keys` names the commands whose result a step is. It is left empty, so the step is the result of none.
      .map((step, offset) => ({ ...step, run, index: firstIndex + offset, added, keys: [] }))
  )
}
