/** Lists, restores and forgets the sessions that an earlier daemon saved. */
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { SavedSessions } from '../../actions/context.ts'
import { causeOf, didYouMean, Failure } from '../../base/errors.ts'
import { restoreUnvisited } from '../../workspace/last-visited.ts'
import type { Session, Workspace } from '../../workspace/model.ts'
import { reviveTab } from '../../workspace/saved/describe-and-revive.ts'
import type { Origin } from '../../workspace/terminal-plan.ts'
import type { SaveFolders } from './save-folders.ts'
import { parseSave, SESSION_FILE, type SessionRecord } from './save-format.ts'
import type { Saver } from './saver.ts'

type Warn = (message: string) => void
/** Gives the saved text of a pane by its file's name, or nothing if the pane is to start empty. */
type HistoryReader = (fileName: string) => string | undefined

interface Save {
  readonly folder: string
  /** The contents of the folder's session file. */
  readonly record: SessionRecord
}

/** How much of a name is kept before a suffix such as `-2`, so that the whole stays within the limit for names. */
const MAX_NAME_STEM_LENGTH = 190

const SET_ASIDE_README = 'wtx could not read this save. To try again, remove ".aside" from the name of this folder.\n'

/** Renames the folder of a save that cannot be parsed, so that it is kept but not read again. Returns the new path. */
function setAside(folder: string): string {
  const asideFolder = `${folder}.aside`
  renameSync(folder, asideFolder)
  writeFileSync(join(asideFolder, 'README'), SET_ASIDE_README)
  return asideFolder
}

function readSave(folder: string, warn: Warn): Save | undefined {
  const file = join(folder, SESSION_FILE)
  try {
    return { folder, record: parseSave(readFileSync(file, 'utf8')) }
  } catch (error) {
    const { code: systemCode } = error as NodeJS.ErrnoException
    if (systemCode === 'ENOENT') {
      // The daemon died after it made the folder, and before it wrote the session file.
      rmSync(folder, { recursive: true, force: true })
    } else if (systemCode) {
      warn(`cannot read ${file}: ${causeOf(error)}`)
    } else {
      const asideFolder = setAside(folder)
      warn(`the saved session ${file} ${causeOf(error)}; it is set aside in ${asideFolder}`)
    }
    return undefined
  }
}

function readHistoryFile(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    // The pane is still restored, with no earlier text.
    return undefined
  }
}

function lastUsedMs({ record }: Save): number {
  // A save that does not say when its session was last used counts as used when it was written.
  return record.used ?? Date.parse(record.saved)
}

/** The save that has this name, or else this id. */
function findSave(nameOrId: string, saves: readonly Save[]): Save {
  const save =
    saves.find(({ record }) => record.name === nameOrId) ?? saves.find(({ record }) => String(record.id) === nameOrId)
  if (save) return save
  const names = saves.map(({ record }) => record.name)
  throw new Failure(`there is no saved session "${nameOrId}".${didYouMean(nameOrId, names)}`)
}

export class Saves implements SavedSessions {
  /** The sessions that were taken over from an earlier daemon, with their programs running. */
  private readonly survivors = new WeakSet<Session>()

  constructor(
    private readonly workspace: Workspace,
    private readonly folders: SaveFolders,
    private readonly saver: Saver,
  ) {}

  /** How many saves there are to restore. Counting them reads none of their files. */
  get count(): number {
    return this.folders.restorable().length
  }

  list(warn: Warn): ReturnType<SavedSessions['list']> {
    return this.readAll(warn).map(({ record }) => ({
      id: record.id,
      name: record.name,
      tabs: record.tabs.length,
      saved: record.saved,
    }))
  }

  /**
   * Restores the save with this name or id, or every save if none is named. The sessions come most recently used first.
   * `origin` is the directory and environment of whoever asked, and `withHistory` brings the panes' text back too.
   */
  async restore(nameOrId: string | undefined, origin: Origin, withHistory: boolean, warn: Warn): Promise<Session[]> {
    const all = this.readAll(warn)
    const survivors = this.survivorsInsteadOf(nameOrId, all)
    if (survivors.length > 0) return survivors
    const chosen = nameOrId === undefined ? all : [findSave(nameOrId, all)]
    if (chosen.length === 0) throw new Failure('there is nothing to restore')

    // Holding the folders keeps another command line from restoring the same saves meanwhile.
    for (const { folder } of chosen) this.folders.hold(folder)
    try {
      const sessions: Session[] = []
      // Each new session becomes the current one, so the most recently used is restored last.
      for (const save of chosen.toReversed()) {
        const readHistory: HistoryReader = (name) =>
          withHistory ? readHistoryFile(join(save.folder, name)) : undefined
        sessions.unshift(await this.restoreOne(save, origin, readHistory))
      }
      return sessions
    } finally {
      for (const { folder } of chosen) this.folders.release(folder)
    }
  }

  /** Records that this session was taken over from an earlier daemon, with its programs running. */
  noteSurvivor(session: Session): void {
    this.survivors.add(session)
  }

  /** Deletes one save. */
  forget(nameOrId: string): void {
    const all = this.readAll(() => {})
    const idsWithName = all.filter(({ record }) => record.name === nameOrId).map(({ record }) => record.id)
    if (idsWithName.length > 1) {
      throw new Failure(`${idsWithName.length} saves are named "${nameOrId}"; give one's id: ${idsWithName.join(', ')}`)
    }
    rmSync(findSave(nameOrId, all).folder, { recursive: true, force: true })
  }

  /**
   * The running sessions that `restore` answers with when no save matches. After a crash, a user may well ask to
   * restore a session that has in fact survived, and that should succeed.
   */
  private survivorsInsteadOf(nameOrId: string | undefined, saves: readonly Save[]): Session[] {
    const isAskedFor = ({ id, name }: { id: number; name: string }): boolean =>
      nameOrId === undefined || nameOrId === name || nameOrId === String(id)
    if (saves.some(({ record }) => isAskedFor(record))) return []
    return this.workspace.sessions.filter((session) => this.survivors.has(session) && isAskedFor(session))
  }

  /** The saves that can be read, most recently used first. */
  private readAll(warn: Warn): Save[] {
    const saves = this.folders.restorable().flatMap((folder) => readSave(folder, warn) ?? [])
    return saves.sort((a, b) => lastUsedMs(b) - lastUsedMs(a))
  }

  private async restoreOne({ folder, record }: Save, origin: Origin, readHistory: HistoryReader): Promise<Session> {
    const { workspace } = this
    const { size, defaultSettings } = record
    const settings = defaultSettings ? workspace.store.defaults : workspace.store.current

    // All the reading comes first, so that no client ever sees a session with only some of its tabs.
    const tabOpeners = []
    for (const tab of record.tabs) tabOpeners.push(await reviveTab(workspace, settings, tab, origin, readHistory))

    const isIdTaken = workspace.findSession(String(record.id)) !== undefined
    const id = isIdTaken ? undefined : record.id
    const session = workspace.createSession({ id, name: this.unusedName(record), size, defaultSettings })
    session.focusMode = record.focusMode ?? false
    try {
      const tabs = tabOpeners.map((openTab) => openTab(session))
      for (const index of record.recentTabs.toReversed()) session.showTab(tabs[index]!)
      restoreUnvisited(tabs, record.tabs)
    } catch (error) {
      session.close()
      throw error
    }
    // From now on the session is saved in the folder that it came from.
    this.saver.saveIn(session, folder)
    return session
  }

  /**
   * The saved name, with `-2`, `-3` and so on if a running session has it.
   * It is absent if the name was just the id.
   */
  private unusedName(record: SessionRecord): string | undefined {
    if (record.name === String(record.id)) return undefined
    let name = record.name
    for (let suffix = 2; this.workspace.findSession(name); suffix++) {
      name = `${record.name.slice(0, MAX_NAME_STEM_LENGTH)}-${suffix}`
    }
    return name
  }
}
