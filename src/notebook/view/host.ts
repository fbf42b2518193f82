import type { Dialogs } from '../../input/dialogs.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { Renderer } from '../render/renderer.ts'
import type { RecordHost } from '../report/notebook-record.ts'
import type { PaneRequest } from '../run/background/pane-request.ts'
import type { FollowShells } from '../run/pane/shell-follower.ts'
import type { PictureHost } from './pictures.ts'
import type { NewRun } from './new-run.ts'

/** What a notebook needs from the pane around it. "Host" in this name means that pane. */
export interface NotebookHost extends PictureHost, RecordHost {
  readonly renderer: Renderer
  /** Returns the terminal that commands go to. Throws a `Failure` if there is none, or if it is read-only. */
  target(): Terminal
  /**
   * Returns all the terminals that commands go to, of which `target()` is the first. It throws in the same cases as
   * `target()`.
   */
  targets(): readonly Terminal[]
  /** The name of the machine that this terminal is logged in to, if `wtx open --on` opened it. */
  hostNameOf(terminal: Terminal): string | undefined
  /** The id of this terminal's pane, such as `%2`. */
  paneIdOf(terminal: Terminal): string
  /** What to call this terminal among several: its machine, or `pane 2`. It has no name once its pane has closed. */
  nameOf(terminal: Terminal): string | undefined
  /** Opens a pane beside this terminal's. */
  openBeside(terminal: Terminal, request: PaneRequest): Terminal
  /** Focuses this terminal's pane. */
  goToTerminal(terminal: Terminal): void
  /** Lets the user choose which terminals commands go to. */
  chooseTarget(user: Dialogs): Promise<void>
  /** Selects, in that terminal's pane, the output whose row markers carry this id. */
  showOutput(terminal: Terminal, markerId: number): Promise<void>
  /** Covers the notebook with the user's editor until that ends. */
  runEditor(path: string, line: number): void
  /** Returns the folder in which a report is saved. A notebook from an address has none. */
  workingFolder(): string | undefined
  /** Returns the setting `notebook.followShells`, which says whether wtx may set up inner shells to report results. */
  followShells(): FollowShells
  /** Asks a question in the notebook's own pane. A run can outlast the key or command line that started it. */
  confirm(question: string): Promise<boolean>
  /** Tells the workspace of a new run before it starts, so that scripts and hooks get its events. */
  announceRun(run: NewRun): void
  /** A run has ended. It has succeeded only if every one of its commands is known to have. */
  runEnded(outcome: 'succeeded' | 'failed' | 'unknown'): void
  redraw(): void
  /** Reports a change to something that is saved with the session. `redraw` is for a change to the look alone. */
  changed(): void
  close(): void
}
