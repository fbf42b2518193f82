/** Notices when files change on disk. */
import { realpathSync, watch, type FSWatcher } from 'node:fs'
import { basename, dirname } from 'node:path'
import { isHanging } from './hanging-paths.ts'

/**
 * A change is reported once there has been no event for this long. An editor's save causes several events, and the file
 * is whole only after the last.
 */
const QUIET_PERIOD_MS = 40

interface WatchedPaths {
  readonly files: readonly string[]
  /** Everything that is directly in one of these folders is watched. */
  readonly folders?: readonly string[]
}

/** Returns the path that symbolic links lead to, or the path itself if nothing is there. */
function followLinks(path: string): string {
  try {
    return realpathSync(path)
  } catch {
    return path
  }
}

/** Calls `onChange` after any of the paths is written, replaced or removed. Returns a function that stops watching. */
export function watchPaths({ files, folders = [] }: WatchedPaths, onChange: () => void): () => void {
  const watchers: FSWatcher[] = []
  let quietTimer: NodeJS.Timeout | undefined

  /** Watches one entry of a folder or, if no name is given, all of them. */
  const watchFolder = (folder: string, entryName?: string): void => {
    const onEvent = (_eventType: string, changedName: string | null): void => {
      // Some systems do not say which entry has changed.
      const isOtherEntry = entryName !== undefined && changedName !== null && changedName !== entryName
      if (isOtherEntry) return
      clearTimeout(quietTimer)
      quietTimer = setTimeout(onChange, QUIET_PERIOD_MS)
    }
    try {
      const watcher = watch(folder, { persistent: false }, onEvent)
      watcher.on('error', () => {})
      watchers.push(watcher)
    } catch (error) {
      // For a folder that does not exist yet, its creation is the change to wait for.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') watchFolder(dirname(folder), basename(folder))
      // Other errors, such as the system having no watches left, are ignored: callers check a file again before use.
    }
  }

  // A path on a mount that has stopped responding is not watched, since any call on it would block the daemon.
  const reachableFiles = files.filter((file) => !isHanging(file))
  const reachableFolders = folders.filter((folder) => !isHanging(folder))
  const filesAndLinkTargets = new Set([...reachableFiles, ...reachableFiles.map(followLinks)])
  // Many editors save by renaming a new file over the old one, which only a watch on the folder can see.
  for (const file of filesAndLinkTargets) watchFolder(dirname(file), basename(file))
  for (const folder of reachableFolders) watchFolder(folder)

  return () => {
    clearTimeout(quietTimer)
    for (const watcher of watchers) watcher.close()
  }
}
