import type { Exit } from '../exit.ts'
import type { GraphicsState } from '../graphics/graphics-state.ts'
import type { IntegratedShell } from '../integration.ts'
import type { Progress } from '../requests.ts'
import type { ShellStackState } from '../shell/shell-state.ts'
import type { ProgramState } from './inherited-program.ts'
import type { ChunkState, ScreenState } from './screen-state.ts'

/** A terminal as one daemon describes it to the next. Another version may read it, so its keys may not be renamed. */
export interface TerminalState {
  readonly program?: ProgramState
  readonly exit?: Exit
  readonly title: string
  /** The progress that the program has reported for its task. */
  readonly progress?: Progress
  /** The shell whose integration script is loaded, if any. */
  readonly integration?: IntegratedShell
  readonly reportedCwd: string
  /** The directories that the shell has been in, most recent first. */
  readonly visitedDirectories: readonly string[]
  /** The text that stood before the cursor when the user began the line that is now half typed. */
  readonly promptBeforeTyping?: string
  /** Whether the user has pressed any key since the last one that ended a line. */
  readonly hasUnenteredKeys: boolean
  /** The escape sequences that set the terminal's modes. */
  readonly modes: string
  /** The pane's own shell, and the inner shells that are open in it. */
  readonly shells: ShellStackState
  // The three fields below are handed on after a restart, but not after a crash.
  readonly graphics?: GraphicsState
  readonly screen?: ScreenState
  /** The input that the program has yet to take, in base64. */
  readonly unreadInput?: string
}

/** The text that a terminal is restored with. */
export type InheritedText =
  | { readonly cause: 'restart'; readonly history: readonly ChunkState[] }
  /** `saved` is the text of the last save, which ends with a line that tells the user that output may be missing. */
  | { readonly cause: 'crash'; readonly saved: Buffer }

/**
 * Why a `TerminalState` is being made. The one that is kept in case of a crash is written at every change, so it leaves
 * out whatever is large.
 */
export type HandoverCause = InheritedText['cause']
