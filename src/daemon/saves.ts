import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { SavedSessions } from '../actions/context.ts'
import { causeOf, didYouMean, Failure } from '../base/errors.ts'
import { stateFolder, type Environment } from '../base/xdg.ts'
import { reviveTab } from '../workspace/records.ts'
import type { Session } from '../workspace/session.ts'
import type { Origin } from '../workspace/terminal-plan.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { parseSave, type SessionRecord } from './save-format.ts'
import { Saver, SESSION_FILE } from './saver.ts'

type Warn = (message: string) => void

interface Save {
  readonly folder: string
  readonly record: SessionRecord
}

/** The saved sessions of one socket: a folder each, named `ID-TOKEN`, so that a new session never takes an old one's. */
export class Saves implements SavedSessions {
  readonly saver: Saver
  private readonly root: string
  private readonly restoring = new Set<string>()

  constructor(
    private readonly workspace: Workspace,
    socket: string,
    env: Environment,
    failed: (session: Session, message: string) => void,
  ) {
    this.root = join(stateFolder(env), 'sessions', createHash('sha256').update(socket).digest('hex').slice(0, 16))
    this.saver = new Saver(workspace, this.root, failed)
    workspace.hasSaves = () => this.count > 0
    workspace.isSavedId = (id) => this.folders().some((folder) => folder.startsWith(join(this.root, `${id}-`)))
  }

  get count(): number {
    return this.folders().length
  }

  list(warn: Warn): ReturnType<SavedSessions['list']> {
    return this.read(warn).map(({ record: { id, name, tabs, saved } }) => ({ id, name, tabs: tabs.length, saved }))
  }

  async restore(key: string | undefined, origin: Origin, withHistory: boolean, warn: Warn): Promise<Session[]> {
    const saves = this.select(key, this.read(warn))
    const sessions: Session[] = []
    for (const { folder } of saves) this.restoring.add(folder)
    try {
      for (const save of saves.toReversed()) sessions.unshift(await this.revive(save, origin, withHistory))
    } finally {
      for (const { folder } of saves) this.restoring.delete(folder)
    }
    return sessions
  }

  forget(key: string): void {
    const all = this.read(() => {})
    const ids = all.flatMap(({ record }) => (record.name === key ? record.id : []))
    if (ids.length > 1) throw new Failure(`${ids.length} saves are named "${key}"; give one's id: ${ids.join(', ')}`)
    for (const { folder } of this.select(key, all)) rmSync(folder, { recursive: true, force: true })
  }

  /** Those that no running session has. */
  private folders(): string[] {
    try {
      const all = readdirSync(this.root)
        .filter((name) => /^\d+-\w+$/.test(name))
        .map((name) => join(this.root, name))
      return all.filter((folder) => !this.saver.owns(folder) && !this.restoring.has(folder))
    } catch {
      return []
    }
  }

  /** Most recently used first. */
  private read(warn: Warn): Save[] {
    const saves = this.folders().flatMap((folder) => {
      const file = join(folder, SESSION_FILE)
      try {
        return { folder, record: parseSave(readFileSync(file, 'utf8')) }
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException
        // The daemon died before it had written anything.
        if (code === 'ENOENT') rmSync(folder, { recursive: true, force: true })
        else if (code) warn(`cannot read ${file}: ${causeOf(error)}`)
        else {
          renameSync(folder, `${folder}.aside`)
          writeFileSync(
            join(`${folder}.aside`, 'README'),
            'wtx could not read this save. To try again, remove ".aside" from the name of this folder.\n',
          )
          warn(`the saved session ${file} ${causeOf(error)}; it is set aside in ${folder}.aside`)
        }
        return []
      }
    })
    const lastUse = ({ record }: Save): number => record.used ?? Date.parse(record.saved)
    return saves.sort((a, b) => lastUse(b) - lastUse(a))
  }

  private select(key: string | undefined, all: Save[]): Save[] {
    const one = all.find(({ record }) => record.name === key) ?? all.find(({ record }) => String(record.id) === key)
    if (key === undefined && all.length === 0) throw new Failure('there is nothing to restore')
    if (key !== undefined && !one)
      throw new Failure(
        `there is no saved session "${key}".${didYouMean(
          key,
          all.map(({ record }) => record.name),
        )}`,
      )
    return one ? [one] : all
  }

  private async revive({ folder, record }: Save, origin: Origin, withHistory: boolean): Promise<Session> {
    const { workspace } = this
    const { size, defaultSettings } = record
    const settings = defaultSettings ? workspace.store.defaults : workspace.store.current
    const readHistory = (name: string): string | undefined => {
      try {
        return withHistory ? readFileSync(join(folder, name), 'utf8') : undefined
      } catch {
        return undefined
      }
    }
    const openers = []
    for (const tab of record.tabs) openers.push(await reviveTab(workspace, settings, tab, origin, readHistory))

    let name = record.name === String(record.id) ? undefined : record.name
    for (let count = 2; name !== undefined && workspace.find(name); count++)
      name = `${record.name.slice(0, 190)}-${count}`
    const session = workspace.create({
      id: workspace.find(String(record.id)) ? undefined : record.id,
      name,
      size,
      defaultSettings,
    })
    session.focusMode = record.focusMode ?? false
    try {
      const tabs = openers.map((open) => open(session))
      for (const index of record.recentTabs.toReversed()) session.showTab(tabs[index]!)
    } catch (error) {
      session.close()
      throw error
    }
    this.saver.adopt(session, folder)
    return session
  }
}
