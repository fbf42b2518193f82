import { Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { Opened } from '../notebook/view/notebook.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { Settings } from '../settings/settings.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import type { Tab } from '../workspace/tab.ts'
import { terminalOf, type TerminalPane } from '../workspace/terminal-pane.ts'
import type { Origin } from '../workspace/terminal-plan.ts'
import type { Workspace } from '../workspace/workspace.ts'
import type { Catalog } from './catalog.ts'
import { findPane, type PaneTarget } from './targets.ts'

/** The sessions that an earlier daemon left. `warn` is told of each save that had to be set aside. */
export interface SavedSessions {
  list(warn: (message: string) => void): { id: number; name: string; tabs: number; saved: string }[]
  /** Most recently used first, and never none. */
  restore(
    key: string | undefined,
    origin: Origin,
    withHistory: boolean,
    warn: (message: string) => void,
  ): Promise<Session[]>
  forget(key: string): void
}

/** What actions need from the daemon. */
export interface Services {
  readonly workspace: Workspace
  readonly catalog: Catalog
  readonly saves: SavedSessions
  /** Every attached client. */
  viewers(): readonly Viewer[]
  /** Reads a command line as the palette and settings write it. */
  parseLine(text: string, warn: (message: string) => void): Command[]
  /** Ends the daemon, leaving its sessions saved. */
  shutDown(): void
}

/** Who set an action going: a key, click or palette entry (which has a `viewer`), or a command line. */
export interface Caller extends Origin {
  readonly viewer?: Viewer
  /** The pane that a command line was typed in. */
  readonly pane?: Pane
  /** What `-w` named. */
  readonly sessionKey?: string
  /** Whether the line has `--defaultSettings`. */
  readonly defaultSettings?: boolean
  readonly user: Dialogs
  /** Fires when nobody is waiting for the result any more. */
  readonly signal: AbortSignal
  /** To standard output, or for a key to the screen. */
  print(text: string): void
  /** Has a command line attach when it is done. Throws a `Failure` if it cannot. */
  attachTo?(session: Session): void
}

/** One key press or one command line: its caller, and the pane that it has reached so far. */
export class ActionContext {
  /** Set it to end a command line with a program's own code. Anything but 0 stops the line. */
  exitCode = 0
  /** The last pane that it created or focused, else the caller's. It may since have closed. */
  reached: Pane | undefined
  /** The sessions that it has created or restored. */
  readonly created: Session[] = []
  /** The notebooks that it has read, by location. */
  readonly notebooks = new Map<string, Promise<Opened>>()
  /** How many actions are running one inside another. */
  depth = 0

  constructor(
    readonly services: Services,
    readonly caller: Caller,
    public foundSession: Session | undefined,
  ) {}

  get workspace(): Workspace {
    return this.services.workspace
  }

  get user(): Dialogs {
    return this.caller.user
  }

  get settings(): Settings {
    const { store } = this.workspace
    return this.foundSession?.settings ?? (this.caller.defaultSettings ? store.defaults : store.current)
  }

  get session(): Session {
    const session = this.reached && !this.reached.closed ? this.reached.session : this.foundSession
    if (!session) throw this.workspace.missing(this.caller.sessionKey)
    if (!this.workspace.sessions.includes(session)) throw new Failure(`session "${session.name}" has ended`)
    return session
  }

  get tab(): Tab {
    if (this.reached && this.reached.tab.index < 0) throw new Failure(`the tab of pane %${this.reached.id} has closed`)
    if (this.reached) return this.reached.tab
    const { activeTab, name } = this.session
    if (!activeTab) throw new Failure(`session "${name}" has no tab`)
    return activeTab
  }

  get pane(): Pane {
    if (this.reached?.closed) throw new Failure(`pane %${this.reached.id} has closed`)
    return this.reached ?? this.tab.focused
  }

  /** The clients that show the session, most recently used first. */
  get viewers(): Viewer[] {
    const viewers = this.services.viewers()
    return this.session.clients.flatMap(({ user }) => viewers.find((viewer) => viewer === user) ?? [])
  }

  /** The client whose key it was; for a command line, the one that last used the session. */
  get viewer(): Viewer {
    const viewer = this.caller.viewer ?? this.viewers[0]
    if (!viewer) throw new Failure(`no client is attached to session "${this.session.name}"`)
    return viewer
  }

  /** The pane that `-t` names, or else the one reached. */
  paneAt(target: PaneTarget | undefined): Pane {
    return target ? findPane(target, this) : this.pane
  }

  terminalAt(target?: PaneTarget): TerminalPane {
    const pane = this.paneAt(target)
    const terminal = terminalOf(pane)
    if (!terminal) throw new Failure(`pane %${pane.id} is a ${pane.content.type}, not a terminal`)
    return terminal
  }

  /** Focuses a pane, shows its tab, and goes on from there. */
  reach(pane: Pane): void {
    pane.session.reveal(pane)
    this.foundSession = pane.session
    this.reached = pane
  }

  /** Does something in the session that `-w` would name, creating it if need be. A key's client follows it there. */
  inSession(key: string, work: (session: Session) => void): void {
    const { workspace, session: current } = this
    const found = workspace.resolve(key, current)
    const session = found ?? workspace.create({ ...workspace.identityFor(key), size: current.size })
    const { viewer } = this.caller
    try {
      work(session)
      viewer?.switchTo(session)
    } finally {
      if (session.tabs.length === 0) session.close()
    }
  }

  /** Runs another action as part of this one. */
  run(command: Command): Promise<void> {
    return this.services.catalog.run(command, this)
  }
}
