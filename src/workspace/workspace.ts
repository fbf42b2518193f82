import { EventEmitter } from 'node:events'
import { didYouMean, Failure, UsageError } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import type { Renderer } from '../notebook/render/renderer.ts'
import type { SettingsStore } from '../settings/store.ts'
import { visible } from '../text/visible.ts'
import { ExitRecords } from './exit-records.ts'
import type { Pane } from './pane.ts'
import type { PaneContent } from './pane-content.ts'
import { Session, type SessionOptions } from './session.ts'
import type { Tab } from './tab.ts'

interface WorkspaceEvents {
  /** Something that this session shows looks different. With `output`, it is only what a program has printed. */
  redraw: [Session, output?: boolean]
  /** Its tabs, panes, names or focus changed. */
  layout: [Session]
  /** Something else that is saved with it changed. */
  state: [Session]
  hostColors: [Session]
  sessionEnd: [Session]
  /** A pane is about to close; with a signal, because that ended its program. */
  paneClose: [Pane, signal?: number]
  /** A terminal's program changed its directory. */
  cwd: [Pane]
  /** A terminal's shell started or finished a command. */
  command: [Pane]
  output: [Pane]
  bell: [Pane]
  clipboard: [Pane, text: string]
  notification: [Pane, { title: string; body: string }]
  /** Something went wrong that no key or command asked for. */
  fault: [Pane, error: unknown]
}

/** What the workspace needs from the daemon around it. */
export interface Surroundings {
  readonly store: SettingsStore
  readonly renderer: Renderer
  snippets(pane: Pane, cwd: string): PaneContent
  /** Shows a command's output in its pane. */
  showOutput(pane: Pane, mark: number): Promise<void>
  /** A pane's environment, with what leads its programs back to this daemon. */
  paneEnv(env: Environment, pane: Pane): Environment
}

const LONGEST_NAME = 200

/** Whether `-w` means the current session by this. */
export const meansCurrent = (key: string): boolean => key === '0' || key === 'last'
const meansNew = (key: string): boolean => /^(new|-\d+)$/.test(key)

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
  hasSaves: () => boolean = () => false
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

  get(key: string): Session {
    const session = this.find(key)
    if (!session) throw this.missing(key)
    return session
  }

  missing(key: string | undefined): Failure {
    const saved = this.hasSaves() ? ' There are saved ones, which "wtx restore" brings back.' : ''
    if (key === undefined || meansCurrent(key))
      return new Failure(`there is no session${saved ? `.${saved}` : '; start one with wtx'}`)
    const names = this.sessions.map(({ name }) => name)
    return new Failure(`there is no session "${key}".${didYouMean(key, names) || saved}`)
  }

  /** The session that `-w` names, if it exists. */
  resolve(key: string, current: Session | undefined): Session | undefined {
    if (meansCurrent(key)) return current ?? this.sessions[0]
    return meansNew(key) ? undefined : this.find(key)
  }

  /** The id or name that a new session takes from what `-w` named. */
  identityFor(key = 'new'): Pick<SessionOptions, 'id' | 'name'> {
    if (meansCurrent(key) || meansNew(key)) return {}
    return /^[1-9]\d{0,8}$/.test(key) ? { id: Number(key) } : { name: key }
  }

  /** A new session with one tab. If `populate` throws, there is none. */
  open(options: SessionOptions, populate: (tab: Tab) => void): Session {
    const session = this.create(options)
    try {
      session.openTab(populate)
      return session
    } finally {
      if (session.tabs.length === 0) this.remove(session)
    }
  }

  /** The caller gives the session its first tab, or closes it. */
  create(options: SessionOptions): Session {
    if (options.name !== undefined && options.name !== String(options.id)) this.checkName(options.name)
    const id = options.id ?? this.newSessionId()
    const session = new Session(this, { ...options, id })
    this.putFirst(session)
    return session
  }

  rename(session: Session, name: string): void {
    if (name !== session.name && name !== String(session.id)) this.checkName(name)
    session.name = name
    session.changed()
  }

  touch(session: Session): void {
    if (this.sessions[0] !== session && this.sessions.includes(session)) this.putFirst(session)
  }

  /** Forgets a session that has no tabs left. */
  remove(session: Session): void {
    if (!this.sessions.includes(session)) return
    this.sessions = this.sessions.filter((each) => each !== session)
    this.emit('sessionEnd', session)
  }

  private putFirst(session: Session): void {
    session.used = Math.max(Date.now(), (this.sessions[0]?.used ?? 0) + 1)
    this.sessions = [session, ...this.sessions.filter((each) => each !== session)]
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
