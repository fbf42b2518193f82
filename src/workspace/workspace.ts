import { EventEmitter } from 'node:events'
import type { SettingsStore } from '../settings/settings.ts'
import { Failure, UsageError } from '../text/errors.ts'
import { visible } from '../text/visible.ts'
import { ExitRecords } from './exit-records.ts'
import type { Pane } from './pane.ts'
import { Session, type SessionOptions } from './session.ts'

interface WorkspaceEvents {
  /** Something that this session shows looks different. */
  redraw: [Session]
  /** Its tabs, panes, names or focus changed. */
  layout: [Session]
  hostColors: [Session]
  sessionEnd: [Session]
  paneOpen: [Pane]
  paneClose: [Pane]
  /** A terminal's program changed its directory. */
  cwd: [Pane]
  bell: [Pane]
  clipboard: [Pane, text: string]
  notification: [Pane, { title: string; body: string }]
  /** Something went wrong that no key or command asked for. */
  fault: [Pane, error: unknown]
}

type Environment = Readonly<Record<string, string>>

/** What the workspace needs from the daemon around it. */
export interface Surroundings {
  readonly store: SettingsStore
  /** The daemon's own, for panes that have no caller to take one from. */
  readonly env: Environment
  /** A pane's environment, with what leads its programs back to this daemon. */
  paneEnv(env: Environment, pane: Pane): Environment
}

const LONGEST_NAME = 200

/** Every session of one daemon. */
export class Workspace extends EventEmitter<WorkspaceEvents> {
  readonly store: SettingsStore
  readonly exits = new ExitRecords()
  /** Most recently used first. */
  sessions: readonly Session[] = []
  /** What was last copied. */
  buffer: string | undefined
  /** Whether a saved session has this id, which a new one then skips. */
  isSavedId: (id: number) => boolean = () => false
  private lastSessionId = 0
  private lastPaneId = -1

  constructor(readonly surroundings: Surroundings) {
    super()
    // Each pane and client listens, and there may be hundreds.
    this.setMaxListeners(0)
    this.store = surroundings.store
    this.store.setMaxListeners(0)
    this.store.on('change', () => this.sessions.forEach((session) => session.rearrange()))
  }

  get panes(): Pane[] {
    return this.sessions.flatMap((session) => session.panes)
  }

  newPaneId(): number {
    return ++this.lastPaneId
  }

  /** By name or id. */
  find(key: string): Session | undefined {
    return this.sessions.find(({ name }) => name === key) ?? this.sessions.find(({ id }) => String(id) === key)
  }

  /** The caller gives the session its first tab, or closes it. */
  create(options: SessionOptions): Session {
    const id = options.id ?? this.newSessionId()
    if (options.name !== undefined && options.name !== String(id)) this.checkName(options.name)
    const session = new Session(this, { ...options, id })
    this.sessions = [session, ...this.sessions]
    return session
  }

  rename(session: Session, name: string): void {
    if (name !== session.name && name !== String(session.id)) this.checkName(name)
    session.name = name
    session.changed()
  }

  touch(session: Session): void {
    if (this.sessions[0] === session || !this.sessions.includes(session)) return
    this.sessions = [session, ...this.sessions.filter((each) => each !== session)]
  }

  /** Forgets a session that has no tabs left. */
  remove(session: Session): void {
    if (!this.sessions.includes(session)) return
    this.sessions = this.sessions.filter((each) => each !== session)
    this.emit('sessionEnd', session)
  }

  private newSessionId(): number {
    do this.lastSessionId++
    while (this.isSavedId(this.lastSessionId) || this.find(String(this.lastSessionId)))
    return this.lastSessionId
  }

  private checkName(name: string): void {
    if (/^(-?\d+|new|last|)$/.test(name)) {
      throw new UsageError(`"${name}" cannot be a session's name, since -w gives it another meaning`)
    }
    if (name !== visible(name) || name.length > LONGEST_NAME) {
      throw new UsageError(`a session's name is at most ${LONGEST_NAME} characters, none of them a control character`)
    }
    if (this.find(name)) throw new Failure(`there is already a session named "${name}"`)
  }
}
