/**
 * What an open notebook knows beyond its save, as one daemon describes it to the next. It holds secrets, so it is never
 * written to a file. Another version may read it, so its keys may not be renamed. Terminals go by their panes' ids.
 */
import type { Terminal } from '../../terminal/terminal.ts'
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
  /** Tells whether the file is still the same. An address has none. */
  readonly stamp?: string
  readonly results: readonly ResultState[]
  readonly runs: RunsState
  readonly starter: StarterState
  /** Only a restart hands it on. After a crash it is as last written. */
  readonly record?: RecordState
}
