import { realpathSync, watch, type FSWatcher } from 'node:fs'
import { basename, dirname } from 'node:path'

/** An editor's save is several events, and the file is whole only after the last. */
const SETTLE_MS = 40

/**
 * Calls `changed` after any of these files, or anything directly in these folders, is written, replaced or
 * removed. It watches each file's folder, since a save by rename leaves the old file untouched. Returns how to stop.
 */
export function watchPaths(
  paths: { files: readonly string[]; folders?: readonly string[] },
  changed: () => void,
): () => void {
  const watchers: FSWatcher[] = []
  let timer: NodeJS.Timeout | undefined
  const observe = (folder: string, only?: string): void => {
    const onEvent = (_: string, name: string | null): void => {
      if (only !== undefined && name !== null && name !== only) return
      clearTimeout(timer)
      timer = setTimeout(changed, SETTLE_MS)
    }
    try {
      watchers.push(watch(folder, { persistent: false }, onEvent).on('error', () => {}))
    } catch (error) {
      // If the system has no watches left, callers still compare stamps before they rely on a file.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') observe(dirname(folder), basename(folder))
    }
  }
  for (const file of new Set(paths.files.flatMap((path) => [path, targetOf(path)])))
    observe(dirname(file), basename(file))
  for (const folder of paths.folders ?? []) observe(folder)
  return () => {
    clearTimeout(timer)
    for (const watcher of watchers) watcher.close()
  }
}

function targetOf(path: string): string {
  try {
    return realpathSync(path)
  } catch {
    return path
  }
}
