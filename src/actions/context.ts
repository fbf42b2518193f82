/** What an action is given when it runs: the daemon's services, who asked for it, and where it acts. */
import { Failure } from '../base/errors.ts'
import type { WtxEvent } from '../events/definitions.ts'
import type { EndlessOutput } from '../events/event-writer.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { Opened } from '../notebook/render/open-notebook.ts'
import type { Installation } from '../protocol/messages.ts'
import type { ActionCatalog, Command } from '../settings/action-catalog.ts'
import type { Settings } from '../settings/settings.ts'
import type { Size } from '../text/geometry.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Pane, Session, Tab, Workspace } from '../workspace/model.ts'
import type { NumberGuard } from '../workspace/renumbering.ts'
import { requireOpenPane, requireOpenSession } from '../workspace/still-open.ts'
import { terminalOf, type TerminalPane } from '../workspace/terminal-pane.ts'
import type { Origin } from '../workspace/terminal-plan.ts'
import type { EventFeed } from './event-feed.ts'
import { findPane, type PaneTarget } from './targets.ts'

/** The sessions that an earlier daemon left on disk. `warn` is told of each save that could not be read. */
export interface SavedSessions {
  /** Lists the saves. `tabs` is a count, and `saved` is the time of saving in ISO form. */
  list(warn: (message: string) => void): { id: number; name: string; tabs: number; saved: string }[]
  /**
   * Restores the save whose name or id is `key`, or every save if there is no key.
   * Returns the sessions, most recently used first. Throws a `Failure` if there is nothing to restore.
   */
  restore(
    key: string | undefined,
    origin: Origin,
    withHistory: boolean,
    warn: (message: string) => void,
  ): Promise<Session[]>
  /** Deletes the save whose name or id is `key`. */
  forget(key: string): void
}

/** The catalog is the list of all actions. This part of it lets one action run others. */
export interface ActionRunner extends ActionCatalog {
  /** Finds and reads all that the command needs, and changes nothing. Throws a `Failure` if something is missing. */
  prepare(command: Command, context: ActionContext): Promise<void>
  /** Runs the command. Whatever its action does before its first `await` has happened when this returns. */
  run(command: Command, context: ActionContext): Promise<void>
}

/** What actions need from the daemon. */
export interface Services {
  readonly workspace: Workspace
  readonly catalog: ActionRunner
  readonly saves: SavedSessions
  readonly events: EventFeed
  /** Returns the viewer (the on-screen interface) of every attached client. */
  viewers(): readonly Viewer[]
  /** Parses a command line that is one string without `wtx`, as the palette and the settings write it. */
  parseLine(text: string, warn: (message: string) => void): Command[]
  /**
   * Hands everything over to a new daemon, which runs the given copy of wtx, or by default the daemon's own copy. The
   * promise always rejects: either the restart has failed, or the caller's command line continues in the new daemon and
   * must stop in this one.
   */
  restart(installation: Installation | undefined): Promise<never>
  /** Ends the daemon, leaving its sessions saved. Returns a message for each one that could not be saved. */
  shutDown(): string[]
}

/** Who started an action: an attached client (by a key, a click or the palette), or a command line. */
export interface Caller extends Origin {
  /** The attached client's interface. A command line has none. */
  readonly viewer?: Viewer
  /** The pane that the command line was typed in, if it was typed inside wtx. */
  readonly pane?: Pane
  /** The value of the command line's `-w` flag, which names a session (a "window" in Windows Terminal). */
  readonly sessionKey?: string
  /** Whether the command line has `--defaultSettings`, which ignores the user's settings file. */
  readonly defaultSettings?: boolean
  /** The copy of wtx that the client runs. Clients of the first release do not say. */
  readonly installation?: Installation
  /** If a hook started the action, this is the event that triggered the hook. */
  readonly event?: WtxEvent
  /** A command line's standard output, for an action that never ends. A line of `--control` has none. */
  readonly endlessOutput?: EndlessOutput
  /** The way to ask the caller a question, or to tell them something. */
  readonly user: Dialogs
  /** Aborts when nobody is waiting for the result any more. */
  readonly signal: AbortSignal
  /** Prints to a command line's standard output, or into a box on an attached client's screen. */
  print(text: string): void
  /** Reads a command line's standard input to its end. Resolves to nothing if there is more than `maxBytes`. */
  readInput?(maxBytes: number): Promise<Buffer | undefined>
  /**
   * The size of the terminal that the command line runs in, if that terminal is outside wtx, so that the caller could
   * attach in it.
   */
  readonly ownTerminalSize?: Size
  /** Makes a command line attach to the session once it has finished. Throws a `Failure` if it cannot attach. */
  attachTo?(session: Session): void
}

/** How the daemon that takes over at a restart finishes an action that is under way. */
export interface Continuation {
  /**
   * The command that the new daemon runs in the action's place. If there is no command and no `awaitedRun`, the action
   * counts as done.
   */
  readonly command?: Command
  /** The notebook's run that the new daemon keeps waiting for: the id of the notebook's pane, and the id of the run. */
  readonly awaitedRun?: { readonly pane: number; readonly id: string }
  /** When the time for waiting runs out, by `performance.now()`. */
  readonly deadline?: number
}

/**
 * The state shared by all the actions of one key press or one command line.
 *
 * Each action acts where the one before it left off. In `new-tab ; split-pane`, the first command makes its new pane
 * the current pane, so the second splits that pane, even if a user has moved the focus in between.
 */
export class ActionContext {
  /** An action sets this to pass on a program's exit code. Any code but 0 stops the rest of the command line. */
  exitCode = 0
  /** The current pane: the last one that an action created or focused, or else the caller's. It may have closed. */
  currentPane: Pane | undefined
  /** The pane that a question or a menu was about. Even if it has closed, no other pane stands in for it. */
  askedPane: Pane | undefined
  /** After a question, this refuses a tab's or a pane's number that changed hands while the question was open. */
  guardNumber: NumberGuard | undefined
  /** The sessions that the actions have created or restored. */
  readonly createdSessions: Session[] = []
  /** The notebooks that have been read, by path or address, so that each is read only once. */
  readonly loadedNotebooks = new Map<string, Promise<Opened>>()
  /** How many actions are running one inside another. */
  nestingDepth = 0
  /** How many actions have started so far. */
  actionsStarted = 0
  /** Whether a script's action may take the keyboard from a popup. If this is not set, only a focus action may. */
  mayLeavePopup: boolean | undefined
  /** This is present while the action that is under way can be finished by another daemon. */
  continuation: Continuation | undefined

  constructor(
    readonly services: Services,
    readonly caller: Caller,
    /** The session to act on while no open pane is current. A command line may run before any session exists. */
    public fallbackSession: Session | undefined,
  ) {}

  get workspace(): Workspace {
    return this.services.workspace
  }

  get user(): Dialogs {
    return this.caller.user
  }

  /** The session's settings or, if there is no session yet, those that a new one would get. */
  get settings(): Settings {
    if (this.fallbackSession) return this.fallbackSession.settings
    const { store } = this.workspace
    return this.caller.defaultSettings ? store.defaults : store.current
  }

  /** The session to act on. Throws a `Failure` if there is none, or if it has ended. */
  get session(): Session {
    const current = this.currentPane
    const session = current && !current.closed ? current.session : this.fallbackSession
    if (!session) throw this.workspace.noSessionFailure(this.caller.sessionKey)
    return requireOpenSession(session)
  }

  /** The tab to act on: the current pane's, or else the one that the session shows. */
  get tab(): Tab {
    const current = this.currentPane
    if (current) {
      if (current.tab.closed) throw new Failure(`the tab of pane %${current.id} has closed`)
      return current.tab
    }
    const { activeTab, name } = this.session
    if (!activeTab) throw new Failure(`session "${name}" has no tab`)
    return activeTab
  }

  /** The pane to act on: the current pane, or else the focused one. No other pane stands in for one that has closed. */
  get pane(): Pane {
    return this.currentPane ? requireOpenPane(this.currentPane) : this.tab.focusedPane
  }

  /** The viewers of the clients that show the session, most recently used first. */
  get viewers(): Viewer[] {
    const allViewers = this.services.viewers()
    // The session knows each client's viewer only as `user`, which has the narrower type `Dialogs`.
    return this.session.clients.flatMap((client) => allViewers.find((viewer) => viewer === client.user) ?? [])
  }

  /** The viewer in which the key was pressed. For a command line, it is the one that last used the session. */
  get viewer(): Viewer {
    const viewer = this.caller.viewer ?? this.viewers[0]
    if (!viewer) throw new Failure(`no client is attached to session "${this.session.name}"`)
    return viewer
  }

  /** Returns the pane that a `-t` flag or a `pane` argument names. Without a target, it returns `this.pane`. */
  paneAt(target: PaneTarget | undefined): Pane {
    return target ? findPane(target, this) : this.pane
  }

  /** Returns the terminal in the pane that `paneAt` finds. Throws a `Failure` if that pane holds something else. */
  terminalAt(target?: PaneTarget): TerminalPane {
    const pane = this.paneAt(target)
    const terminalPane = terminalOf(pane)
    if (!terminalPane) throw new Failure(`pane %${pane.id} is a ${pane.content.type}, not a terminal`)
    return terminalPane
  }

  /** Focuses a pane, shows its tab, and makes it the current pane for the actions that follow. */
  goToPane(pane: Pane): void {
    pane.session.revealPane(pane)
    this.setCurrentPane(pane)
  }

  /** Makes the actions that follow act on this pane, and leaves the focus where it is. */
  setCurrentPane(pane: Pane): void {
    this.fallbackSession = pane.session
    this.currentPane = pane
  }

  /**
   * Calls `work` with the session that `-w key` would name, creating that session if need be. If an attached client
   * started the action, it then switches to that session. A session that is left with no tab is closed again.
   */
  withSession(key: string, work: (session: Session) => void): void {
    const { workspace, session: current } = this
    const existing = workspace.resolveSessionKey(key, current)
    const session = existing ?? workspace.createSession({ ...workspace.identityFor(key), size: current.size })
    try {
      work(session)
      this.caller.viewer?.switchTo(session)
    } finally {
      if (session.tabs.length === 0) session.close()
    }
  }

  /**
   * Records how a new daemon can finish the running action after a restart. It does nothing for an action that runs
   * inside another, because the rest of the outer action would be lost. `seconds` limits how long it may still wait.
   */
  continueAfterRestart({ seconds, ...rest }: Omit<Continuation, 'deadline'> & { seconds?: number }): void {
    if (this.nestingDepth > 1) return
    this.continuation = { ...rest, deadline: seconds === undefined ? undefined : performance.now() + seconds * 1000 }
  }

  /** Runs another action as part of this one. */
  run(command: Command): Promise<void> {
    return this.services.catalog.run(command, this)
  }
}
