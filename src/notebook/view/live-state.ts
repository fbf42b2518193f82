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
import type { Fingerprint } from './changed-commands.ts'
import type { ResultState } from './results.ts'

/** Converts between terminals and the ids of their panes. */
export interface PaneIds {
  /** A terminal whose pane has closed has none. */
  idOf(terminal: Terminal): number | undefined
  terminalWithId(id: number): Terminal | undefined
}

export interface RunState extends DescribedRun {
  /** The run's id in the notebook's record. */
  readonly id: string
  /** The run's steps for each terminal that it sends to. */
  readonly targets: readonly (DescribedSteps & { readonly pane: number })[]
}

/** The state that all of a notebook's runs share. `RunState` is one run. */
export interface RunsState {
  readonly targets: readonly (TargetState & { readonly pane: number })[]
  /** The panes in which the last run failed. */
  readonly failedPanes: readonly number[]
  /** Why the last run was cut short, where no command's result says so. */
  readonly stopMessage?: string
  /** Whether a run or a step was unfinished. After a crash, the next daemon then says that it was cut short. */
  readonly isBusy: boolean
  /** The runs, oldest first. Only a restart hands them on. */
  readonly runs?: readonly RunState[]
}

/** What `RunStarter`, which asks the user its questions before a run, remembers from one run to the next. */
export interface StarterState {
  /** The values that the user has given for placeholders and variables, each after its name. */
  readonly values: readonly (readonly [string, string])[]
  /** The variables that the user has chosen to leave unset. */
  readonly declinedVariables: readonly string[]
  /** The id of the block of the last command that was started. */
  readonly lastBlock?: number
  readonly hasSettledEarlierLogin?: boolean
  /** The panes of the last run that named no terminals of its own. They are kept to notice that one has closed. */
  readonly lastDefaultPanes: readonly number[]
}

export interface LiveNotebookState {
  /** A stamp of the file, by which the next daemon sees whether it has changed. A notebook from an address has none. */
  readonly stamp?: string
  /** The file's commands, by which the next daemon sees what has changed. Only a restart during a run has them. */
  readonly fingerprints?: readonly Fingerprint[]
  readonly results: readonly ResultState[]
  readonly runs: RunsState
  readonly starter: StarterState
  /** The record is handed on only at a restart. After a crash, the next daemon reads it from its file. */
  readonly record?: RecordState
  /** The steps that the record's file would lack after a crash. The next daemon adds them to it. */
  readonly crashRecord?: CrashRecord
}
