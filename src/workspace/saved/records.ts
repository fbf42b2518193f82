/**
 * Panes and tabs as plain data. Records are used to save sessions, to reopen what the user closed, and for
 * `export-layout`. They are written to disk as JSON, so their keys may not be renamed.
 */
import type { Floating } from '../../layout/floating.ts'
import type { Layout } from '../../layout/tree.ts'
import type { NotebookState } from '../../notebook/view/notebook.ts'
import type { Settings } from '../../settings/settings.ts'
import type { Color } from '../../text/style.ts'
import type { ContentFactory, Workspace } from '../model.ts'
import type { PaneContent } from '../pane-content.ts'
import type { Origin, TerminalRequest } from '../terminal-plan.ts'

/** The part of a pane's record that depends on the pane's type. */
export interface ContentRecord {
  /** How a terminal was opened. */
  readonly request?: TerminalRequest
  /** The command that a terminal's shell was running. */
  readonly running?: string
  /** The name of the file that holds a terminal's text. */
  readonly history?: string
  /** The path or address of a notebook's file. */
  readonly location?: string
  /** A notebook's cursor and scroll position, and the results of its commands. */
  readonly notebook?: NotebookState
}

export interface PaneRecord extends ContentRecord {
  /** The pane's number in its tab. */
  readonly index: number
  /** The name of the pane's type, such as `terminal` or `notebook`. */
  readonly type: string
  readonly cwd: string
  readonly readOnly?: boolean
  readonly unvisited?: boolean
  readonly floating?: Floating
}

export interface TabRecord {
  readonly name?: string
  /** The number that a tmux command gave the tab, if that leaves a gap before it. */
  readonly fixedNumber?: number
  readonly color?: Color
  readonly zoomed?: boolean
  readonly unvisited?: boolean
  /**
   * The split tree, with the panes' indexes as its leaves. A floating pane has a leaf too, which is taken out when the
   * tab opens. A release that has no floating panes therefore reads the record, and shows them side by side.
   */
  readonly layout: Layout
  /** The panes, most recently focused first. */
  readonly panes: readonly PaneRecord[]
}

/** What is needed, besides its record, to revive a pane: to open a new one that is like it. */
export interface ReviveContext {
  readonly workspace: Workspace
  /** The settings of the session that the pane will open in, which may not exist yet. */
  readonly settings: Settings
  /** The directory and environment of whoever asked for the pane to be revived. */
  readonly origin: Origin
  /** Reads the file that a record's `history` names. Without this, terminals come back empty. */
  readonly readHistory?: (fileName: string) => string | undefined
}

/** How one type of pane is saved and revived. */
export interface PaneType<Content extends PaneContent = PaneContent> {
  /** Returns whatever `revive` will need, beyond the fields that every record has. */
  describe(content: Content): ContentRecord
  /** Reads any files that the pane needs, and returns a factory that opens it without waiting. */
  revive(record: PaneRecord, context: ReviveContext): ContentFactory | Promise<ContentFactory>
}
