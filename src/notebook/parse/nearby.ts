/** Finds the files to offer when the user opens a notebook without naming one. */
import { readdirSync, statSync, type Dirent } from 'node:fs'
import { dirname, join } from 'node:path'
import { hasMarkdownName } from './source.ts'

/** Hidden folders, and those that hold other people's code or built files. */
const SKIPPED_FOLDER = /^(\.|node_modules$|vendor$|target$|dist$)/
/** A text file, or a README with no extension. These are offered only from the directory itself. */
const PLAIN_TEXT_NAME = /\.txt$|^readme$/i
const MAX_DEPTH = 2
const MAX_FOLDERS = 60
const MAX_NOTEBOOKS = 1000
/** A folder's own size grows with the number of its entries. A larger one would take too long to list. */
const MAX_FOLDER_BYTES = 512 * 1024

function listFolder(folder: string): Dirent[] {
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

function notebooksInAndBelow(directory: string): string[] {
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

function readmesAbove(directory: string): string[] {
  const parent = dirname(directory)
  if (parent === directory) return []
  const readmes = listFolder(parent).filter(({ name }) => name.toLowerCase() === 'readme.md')
  return [...readmes.map(({ name }) => join(parent, name)), ...readmesAbove(parent)]
}

/** The notebooks in a directory and a little below it, and then the READMEs above it, nearest first. */
export function nearbyNotebooks(directory: string): string[] {
  return [...notebooksInAndBelow(directory), ...readmesAbove(directory)].slice(0, MAX_NOTEBOOKS)
}
