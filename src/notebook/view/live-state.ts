/**
 * The state of an open notebook that a saved session does not keep, as one daemon describes it to the next. It holds
 * secrets, so it is never written to a file. Another version of wtx may read it, so its keys must not be renamed. A
 * terminal is given as the id of its pane.
 */
import type { Terminal } from '../../terminal/terminal.ts'
import type { CrashRecord } from '../report/crash-record.ts'
import type { RecordState } from '../report/notebook-record.ts'
import type { TargetState } from '../run/pane/pane-target.ts'
import type { DescribedRun, DescribedSteps } from '../run/run-state.ts'
import type { ResultState } from './results.ts'

export interface PaneIds {
  /** A terminal whose pane has closed has none. */
  idOf(terminal: Terminal): number | undefined
  terminalWithId(id: number): Terminal | undefined
}

export interface RunState extends DescribedRun {
  /** The run's id in the notebook's record. */
  readonly id: string
  readonly targets: readonly (DescribedSteps & { readonly pane: number })[]
}

export interface RunsState {
  readonly targets: readonly (TargetState & { readonly pane: number })[]
  readonly failedPanes: readonly number[]
  readonly stopMessage?: string
  readonly isBusy: boolean
  /** The runs, oldest first. Only a restart hands them on. */
  readonly runs?: readonly RunState[]
}

export interface StarterState {
  readonly values: readonly (readonly [string, string])[]
  readonly declinedVariables: readonly string[]
  readonly lastBlock?: number
  readonly lastDefaultPanes: readonly number[]
}

export interface LiveNotebookState {
  /** A stamp of the file, by which the next daemon sees whether it has changed. A notebook from an address has none. */
  readonly stamp?: string
  readonly results: readonly ResultState[]
  readonly runs: RunsState
  readonly starter: StarterState
  /** The record is handed on only at a restart. After a crash, the next daemon reads it from its file. */
  readonly record?: RecordState
  /** This completes the written record after a crash. */
  readonly crashRecord?: CrashRecord
}
