/** Holds every session of one daemon. The `Workspace` interface explains each public member. */
import { EventEmitter } from 'node:events'
import { didYouMean, Failure } from '../base/errors.ts'
import { SecretMask } from '../notebook/secrets/mask.ts'
import type { SettingsStore } from '../settings/store.ts'
import { ExitRecords } from './exit-records.ts'
import type {
  IdCounters,
  Pane,
  SaveIndex,
  Session,
  SessionOptions,
  Surroundings,
  Tab,
  Workspace,
  WorkspaceEvents,
} from './model.ts'
import { SessionImpl } from './session.ts'
import { checkSessionName, identityFromKey, meansCurrent, meansNew } from './session-keys.ts'

const UNLIMITED_LISTENERS = 0

const NO_SAVES: SaveIndex = { hasSaves: () => false, hasSaveWithId: () => false }

export class WorkspaceImpl extends EventEmitter<WorkspaceEvents> implements Workspace {
  readonly store: SettingsStore
  readonly exitRecords = new ExitRecords()
  readonly secrets = new SecretMask()
  sessions: readonly Session[] = []
  nextPaneId = 0
  pasteBuffer: string | undefined
  private lastSessionId = 0

  constructor(
    readonly surroundings: Surroundings,
    private readonly saves: SaveIndex = NO_SAVES,
  ) {
    super()
    this.store = surroundings.store
    // Each pane and each client listens to both the workspace and the settings store, and there may be hundreds.
    this.setMaxListeners(UNLIMITED_LISTENERS)
    this.store.setMaxListeners(UNLIMITED_LISTENERS)
    // A change of settings can show or hide the tab bar and the panes' titles.
    this.store.on('change', () => {
      for (const session of this.sessions) session.rearrange()
    })
  }

  get panes(): Pane[] {
    return this.sessions.flatMap((session) => session.panes)
  }

  get idCounters(): IdCounters {
    return { nextPaneId: this.nextPaneId, lastSessionId: this.lastSessionId }
  }

  set idCounters({ nextPaneId, lastSessionId }: IdCounters) {
    this.nextPaneId = nextPaneId
    this.lastSessionId = lastSessionId
  }

  newPaneId(): number {
    const id = this.nextPaneId
    this.nextPaneId++
    return id
  }

  findSession(nameOrId: string): Session | undefined {
    const named = this.sessions.find(({ name }) => name === nameOrId)
    return named ?? this.sessions.find(({ id }) => String(id) === nameOrId)
  }

  requireSession(nameOrId: string): Session {
    const session = this.findSession(nameOrId)
    if (!session) throw this.noSessionFailure(nameOrId)
    return session
  }

  resolveSessionKey(key: string, current: Session | undefined): Session | undefined {
    if (meansCurrent(key)) return current ?? this.sessions[0]
    return meansNew(key) ? undefined : this.findSession(key)
  }

  noSessionFailure(key: string | undefined): Failure {
    const savesHint = this.saves.hasSaves() ? ' There are saved ones, which "wtx restore" brings back.' : ''
    if (key === undefined || meansCurrent(key)) {
      return new Failure(savesHint ? `there is no session.${savesHint}` : 'there is no session; start one with wtx')
    }
    const names = this.sessions.map(({ name }) => name)
    return new Failure(`there is no session "${key}".${didYouMean(key, names) || savesHint}`)
  }

  identityFor(key = 'new'): Pick<SessionOptions, 'id' | 'name'> {
    return identityFromKey(key)
  }

  createSession(options: SessionOptions): Session {
    // A name that is a number is refused, unless it is the session's own id.
    if (options.name !== undefined && options.name !== String(options.id)) this.checkNewName(options.name)
    const id = options.id ?? this.newSessionId()
    const session = new SessionImpl(this, { ...options, id })
    this.putFirst(session)
    return session
  }

  openSession(options: SessionOptions, populate: (tab: Tab) => void): Session {
    const session = this.createSession(options)
    try {
      session.openTab(populate)
      return session
    } finally {
      if (session.tabs.length === 0) this.removeSession(session)
    }
  }

  rename(session: Session, name: string): void {
    if (name !== session.name && name !== String(session.id)) this.checkNewName(name)
    session.name = name
    session.notifyChanged()
  }

  makeMostRecent(session: Session): void {
    if (this.sessions[0] === session || !this.sessions.includes(session)) return
    this.putFirst(session)
    this.emit('sessionUsed', session)
  }

  removeSession(session: Session): void {
    if (!this.sessions.includes(session)) return
    this.sessions = this.sessions.filter((other) => other !== session)
    this.emit('sessionEnd', session)
  }

  /** Moves a session to the front of `sessions`, which is ordered from the most to the least recently used. */
  private putFirst(session: Session): void {
    // `wtx restore` sorts by this time, so it must go up even within one millisecond, or if the clock goes back.
    const latestUse = this.sessions[0]?.lastUsedAt ?? 0
    session.lastUsedAt = Math.max(Date.now(), latestUse + 1)
    this.sessions = [session, ...this.sessions.filter((other) => other !== session)]
  }

  /** A new session skips the ids of saved ones, so that those can be restored with the ids that they had. */
  private newSessionId(): number {
    let id = this.lastSessionId + 1
    while (this.saves.hasSaveWithId(id) || this.findSession(String(id))) id++
    this.lastSessionId = id
    return id
  }

  private checkNewName(name: string): void {
    checkSessionName(name)
    if (this.findSession(name)) throw new Failure(`there is already a session named "${name}"`)
  }
}
