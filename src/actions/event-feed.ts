/** What actions and hooks need from the daemon's events. */
import type { Causes, HookIds } from '../events/causes.ts'
import type { WtxEvent } from '../events/definitions.ts'
import type { Pane, Session } from '../workspace/model.ts'

/** An event, with what it happened to. */
export interface Occurrence {
  readonly event: WtxEvent
  readonly session: Session
  /** For an event of a session or a tab, this is the pane that has or had its focus. It may have closed. */
  readonly pane: Pane
  /** The hooks that have led to the event. */
  readonly hookIds: HookIds
}

export interface EventFeed {
  readonly causes: Causes
  /** Calls the listener with the events of each change, once that is complete. Returns a function that stops that. */
  subscribe(listener: (occurrences: readonly Occurrence[]) => void): () => void
  /** The hooks that have led to whatever this pane's program does now. */
  hookIdsOf(pane: Pane | undefined): HookIds
}
