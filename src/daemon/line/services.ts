/**
 * What running a command line needs from the daemon.
 * The daemon supplies it, so this folder never imports the daemon.
 */
import type { Catalog } from '../../actions/catalog.ts'
import type { Services } from '../../actions/context.ts'
import type { Saves } from '../saving/saves.ts'
import type { StartupLoopGuard } from './startup-loop-guard.ts'

export interface LineServices extends Services {
  readonly catalog: Catalog
  readonly saves: Saves
  /** The process id of every daemon that has served these panes, this one included. */
  readonly lineage: { readonly pids: readonly number[] }
  /** Stops a shell's start-up file that runs `wtx` from opening panes without end. */
  readonly loopGuard: StartupLoopGuard
  /**
   * Gives the message to show for an error, and logs the error if it is a fault in wtx itself. `activity` names what
   * was going on, such as "a command line".
   */
  explainError(activity: string, error: unknown): string
}
