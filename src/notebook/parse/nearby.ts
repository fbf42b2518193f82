/** Finds the files to offer when the user opens a notebook without naming one. */
import { readdirSync, statSync, type Dirent } from 'node:fs'
import { dirname, join } from 'node:path'
import { isHanging, probePaths } from '../../base/hanging-paths.ts'
import { hasMarkdownName } from './source.ts'

/** Hidden folders, and those that hold other people's code or built files. */
const SKIPPED_FOLDER = /^(\.|node_modules$|vendor$|target$|dist$)/
/** A text file, or a README with no extension. These are offered from the starting directory, but not from below it. */
const PLAIN_TEXT_NAME = /\.txt$|^readme$/i
/** The search goes this many levels of folders below the starting directory. */
const MAX_DEPTH = 2
const MAX_FOLDERS = 60
const MAX_NOTEBOOKS = 1000
/** A folder's own size grows with the number of its entries. A larger one would take too long to list. */
const MAX_FOLDER_BYTES = 512 * 1024

type FolderLister = (folder: string) => Dirent[]

/** Lists a folder. It gives nothing if the folder is unreadable, huge, or on a mount that does not respond. */
function listUnlessHanging(folder: string): Dirent[] {
  if (isHanging(folder)) return []
  try {
    return statSync(folder).size > MAX_FOLDER_BYTES ? [] : readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}

function readmesFirst(entries: readonly Dirent[]): Dirent[] {
  const isReadme = ({ name }: Dirent): boolean => /^readme/i.test(name)
  return [...entries.filter(isReadme), ...entries.filter((entry) => !isReadme(entry))]
}

function notebooksInAndBelow(directory: string, listFolder: FolderLister): string[] {
  const found: string[] = []
  // The loop also visits the folders that it adds to this list, so it goes through the tree level by level.
  const folders = [{ path: directory, depth: 0 }]
  for (const { path, depth } of folders) {
    for (const entry of readmesFirst(listFolder(path))) {
      const entryPath = join(path, entry.name)
      if (entry.isDirectory()) {
        const isSearched = depth < MAX_DEPTH && folders.length < MAX_FOLDERS && !SKIPPED_FOLDER.test(entry.name)
        if (isSearched) folders.push({ path: entryPath, depth: depth + 1 })
      } else if (hasMarkdownName(entry.name) || (depth === 0 && PLAIN_TEXT_NAME.test(entry.name))) {
        found.push(entryPath)
      }
    }
  }
  return found
}

function readmesAbove(directory: string, listFolder: FolderLister): string[] {
  const parent = dirname(directory)
  if (parent === directory) return []
  const readmes = listFolder(parent).filter(({ name }) => name.toLowerCase() === 'readme.md')
  return [...readmes.map(({ name }) => join(parent, name)), ...readmesAbove(parent, listFolder)]
}

/** The notebooks in a directory and a little below it, and then the READMEs above it, nearest first. */
export function nearbyNotebooks(directory: string, listFolder = listUnlessHanging): string[] {
  return [...notebooksInAndBelow(directory, listFolder), ...readmesAbove(directory, listFolder)].slice(0, MAX_NOTEBOOKS)
}

/**
 * Finds out which of the folders that `nearbyNotebooks` would list are on a mount that does not respond, so that it can
 * pass over them. A folder's subfolders are known only once it has been listed, so this goes one level at a time.
 */
export async function probeNearbyFolders(directory: string): Promise<void> {
  const probed = new Set<string>()
  for (let depth = 0; depth <= MAX_DEPTH; depth++) {
    const unprobed: string[] = []
    nearbyNotebooks(directory, (folder) => {
      if (probed.has(folder)) return listUnlessHanging(folder)
      unprobed.push(folder)
      return []
    })
    await probePaths(unprobed)
    for (const folder of unprobed) probed.add(folder)
  }
}
