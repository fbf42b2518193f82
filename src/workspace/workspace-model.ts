/** The interface of the workspace, which holds every session of one daemon. Its class is in workspace.ts. */
import type { EventEmitter } from 'node:events'
import type { Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import type { Renderer } from '../notebook/render/renderer.ts'
import type { SettingsStore } from '../settings/store.ts'
import type { ExitRecords } from './exit-records.ts'
import type { Pane, Session, SessionOptions, Tab } from './model.ts'
import type { PaneContent } from './pane-content.ts'

export interface WorkspaceEvents {
  /** Something in the session looks different. With `outputOnly`, nothing has changed but what programs printed. */
  redraw: [Session, outputOnly?: boolean]
  /** The session's tabs, panes, names or focus have changed. */
  layout: [Session]
  /** Something else that is saved with the session has changed, such as a notebook's results. */
  state: [Session]
  /** The session has taken on the colours of another host terminal. */
  hostColors: [Session]
  /** The session has ended, and is no longer in `sessions`. */
  sessionEnd: [Session]
  /** The pane is about to close. `signal` is given when that signal has just killed its program. */
  paneClose: [Pane, signal?: number]
  /** A terminal's program has changed its directory. */
  cwd: [Pane]
  /** A terminal's shell has started or finished a command. */
  command: [Pane]
  /** A terminal's program has printed something. */
  output: [Pane]
  bell: [Pane]
  /** A terminal's program asks to put text on the clipboard. */
  clipboard: [Pane, text: string]
  /** A terminal's program asks to show a desktop notification. */
  notification: [Pane, { title: string; body: string }]
  /** Something went wrong in the pane that no key or command had asked for, so there is no caller to tell. */
  fault: [Pane, error: unknown]
}

/** What the workspace needs from the daemon around it. */
export interface Surroundings {
  readonly store: SettingsStore
  /** This parses and highlights notebooks. */
  readonly renderer: Renderer
  /** Makes the content of a pane that lists the snippets for a directory. */
  snippets(pane: Pane, cwd: string): PaneContent
  /** Shows the pane, with the output of one of its shell's commands selected. */
  showOutput(pane: Pane, commandId: number): Promise<void>
  /** Makes the environment of a pane's program, adding the variables that lead `wtx` back to this daemon. */
  paneEnv(env: Environment, pane: Pane): Environment
}

/** What the workspace needs to know of the sessions that are saved on disk and not running. */
export interface SaveIndex {
  hasSaves(): boolean
  hasSaveWithId(id: number): boolean
}

/** Every session of one daemon. A session key is what `-w` takes; session-keys.ts explains the forms. */
export interface Workspace extends EventEmitter<WorkspaceEvents> {
  readonly surroundings: Surroundings
  readonly store: SettingsStore
  /** The exit codes of the panes that have lately closed. */
  readonly exits: ExitRecords
  /** The sessions, most recently used first. */
  readonly sessions: readonly Session[]
  /** The panes of all the sessions. */
  readonly panes: Pane[]
  /** The id that the next pane will get. Ids only ever go up. */
  readonly nextPaneId: number
  /** The text that was last copied, which `paste` types. */
  buffer: string | undefined

  /** Takes the next id for a pane. */
  newPaneId(): number

  /** Returns the session that has this name, or else this id. */
  find(nameOrId: string): Session | undefined
  /** Does the same as `find`, but throws a `Failure` if there is no such session. */
  get(nameOrId: string): Session
  /** Returns the running session that a session key names. `current` is the caller's own session, if it has one. */
  resolve(key: string, current: Session | undefined): Session | undefined
  /** Makes the failure which says that there is no session by this key, or with no key none at all. */
  missing(key: string | undefined): Failure
  /** Returns the id or the name that a new session takes from this session key. */
  identityFor(key?: string): Pick<SessionOptions, 'id' | 'name'>

  /** Creates a session with no tab. The caller must give it one, or close it. */
  create(options: SessionOptions): Session
  /** Creates a session with one tab, which `populate` fills. If that throws, no session is left behind. */
  open(options: SessionOptions, populate: (tab: Tab) => void): Session
  /** Renames a session. It throws if the name is not allowed, or is taken. */
  rename(session: Session, name: string): void
  /** Makes this the most recently used session. */
  touch(session: Session): void
  /** Forgets a session that has no tabs left. */
  remove(session: Session): void
}
