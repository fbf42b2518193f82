/** Where saved sessions are on disk, and which of them are free to be restored. */
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { refuseIfHanging } from '../../base/hanging-paths.ts'
import { stateFolder, type Environment } from '../../base/xdg.ts'
import type { SaveIndex, Session } from '../../workspace/model.ts'

const SOCKET_HASH_LENGTH = 16

/** A session's id and its random token, as in `3-9f86d081884c`. The token keeps two sessions with one id apart. */
const SAVE_FOLDER_NAME = /^\d+-\w+$/

/** The saves of one socket. Each session has a folder, under a root that is named after the socket's path. */
export class SaveFolders implements SaveIndex {
  private readonly root: string
  /** How many holds each folder has. A running session holds its folder, and so does a restore that is under way. */
  private readonly holdCounts = new Map<string, number>()

  constructor(socketPath: string, env: Environment) {
    const socketHash = createHash('sha256').update(socketPath).digest('hex').slice(0, SOCKET_HASH_LENGTH)
    this.root = join(stateFolder(env), 'sessions', socketHash)
  }

  /** The path of the folder for a session that has never been saved. */
  newFolderFor({ id, token }: Session): string {
    return join(this.root, `${id}-${token}`)
  }

  /** Keeps a folder out of `restorable` until it is released. */
  hold(folder: string): void {
    this.holdCounts.set(folder, (this.holdCounts.get(folder) ?? 0) + 1)
  }

  /** Undoes one `hold`. */
  release(folder: string): void {
    const remaining = (this.holdCounts.get(folder) ?? 0) - 1
    if (remaining > 0) this.holdCounts.set(folder, remaining)
    else this.holdCounts.delete(folder)
  }

  /** The paths of the folders that nothing holds. */
  restorable(): string[] {
    try {
      refuseIfHanging(this.root)
      return readdirSync(this.root)
        .filter((name) => SAVE_FOLDER_NAME.test(name))
        .map((name) => join(this.root, name))
        .filter((folder) => !this.holdCounts.has(folder))
    } catch {
      // The root does not exist until the first session is saved.
      return []
    }
  }

  /** Whether any saved session can be restored. The save of a running session does not count. */
  hasSaves(): boolean {
    return this.restorable().length > 0
  }

  hasSaveWithId(id: number): boolean {
    return this.restorable().some((folder) => basename(folder).startsWith(`${id}-`))
  }
}
