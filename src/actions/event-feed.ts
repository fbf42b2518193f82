/** What actions and hooks need from the daemon's events. */
import type { Causes, HookIds } from '../events/causes.ts'
import type { WtxEvent } from '../events/definitions.ts'
import type { Pane, Session } from '../workspace/model.ts'

/** An event, with the session and the pane in which it happened. */
export interface Occurrence {
  readonly event: WtxEvent
  readonly session: Session
  /** For an event of a session or a tab, this is the pane that has or had its focus. It may have closed. */
  readonly pane: Pane
  /** The hooks that have led to the event. */
  readonly hookIds: HookIds
}

export interface EventFeed {
  /** This tracks which hooks have led to the code that is running now, so that no hook sets itself off again. */
  readonly causes: Causes
  /**
   * Calls the listener after each change to the workspace, with all the events of that change. Returns a function that
   * unsubscribes.
   */
  subscribe(listener: (occurrences: readonly Occurrence[]) => void): () => void
  /** The hooks that have led to whatever this pane's program does now. */
  hookIdsOf(pane: Pane | undefined): HookIds
}
