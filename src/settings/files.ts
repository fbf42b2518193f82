/**
 * Where the settings files are. Besides the user's own file there are fragments: JSON files in which other
 * applications add profiles, colour schemes and actions, at `…/fragments/APPLICATION/NAME.json`.
 */
import { constants, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { xdgHome, type Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'

export const DEFAULTS_FILE = packagePath('defaults', 'defaults.json')

/** A larger settings file, fragment or ssh configuration is refused. */
export const MAX_SETTINGS_MEGABYTES = 4

const DEFAULT_XDG_DATA_DIRS = '/usr/local/share:/usr/share'

/** Files and folders that were read, so that a change to one of them can reload the settings. */
export interface WatchedPaths {
  readonly files: string[]
  readonly folders: string[]
}

export function settingsFolder(env: Environment): string {
  return resolve(env.WTX_SETTINGS_DIR || join(xdgHome(env, 'CONFIG', '.config'), 'wtx'))
}

/** The path of the user's `settings.json`, which may not exist. If only the older `profiles.json` does, it is that. */
export function settingsFile(env: Environment): string {
  const folder = settingsFolder(env)
  const currentFile = join(folder, 'settings.json')
  const olderFile = join(folder, 'profiles.json')
  return !existsSync(currentFile) && existsSync(olderFile) ? olderFile : currentFile
}

/** Returns the path of the user's settings file. If there is no such file, it first writes one from the template. */
export function ensureSettingsFile(env: Environment): string {
  const file = settingsFile(env)
  if (existsSync(file)) return file

  const template = readFileSync(packagePath('defaults', 'template.jsonc'), 'utf8')
  const schemaUrl = pathToFileURL(packagePath('defaults', 'settings.schema.json')).href
  // The replacement is a function so that a `$` in the URL has no special meaning.
  const text = template.replace('SCHEMA', () => schemaUrl)
  mkdirSync(settingsFolder(env), { recursive: true })
  // The flag `wx` refuses to overwrite a file that has appeared in the meantime.
  writeFileSync(file, text, { flag: 'wx' })
  return file
}

/** Copies a file to `FILE.bak`, or if that exists to `FILE.2.bak` and so on. It returns the copy's path. */
export function backUp(file: string): string {
  let backup = `${file}.bak`
  for (let number = 2; existsSync(backup); number++) backup = `${file}.${number}.bak`
  copyFileSync(file, backup, constants.COPYFILE_EXCL)
  return backup
}

/** The sorted names in a folder, without the hidden ones. A folder that cannot be read has none. */
export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .sort()
  } catch {
    return []
  }
}

/** The `fragments` folders. Later ones override earlier ones, so the system's come first and the user's last. */
export function fragmentRoots(env: Environment): string[] {
  // XDG_DATA_DIRS has the most important folder first, and its relative paths are to be ignored.
  const systemDataFolders = (env.XDG_DATA_DIRS || DEFAULT_XDG_DATA_DIRS)
    .split(':')
    .filter((folder) => folder.startsWith('/'))
    .reverse()
  const dataFolders = [...systemDataFolders, xdgHome(env, 'DATA', '.local/share')]
  const roots = dataFolders.map((folder) => join(folder, 'wtx', 'fragments'))
  roots.push(join(settingsFolder(env), 'fragments'))
  return [...new Set(roots)]
}

/** Each application's folder of fragments. The folder's name is the `source` of the profiles in it. */
export function fragmentFolders(env: Environment): { source: string; folder: string }[] {
  return fragmentRoots(env).flatMap((root) =>
    listFolder(root).map((source) => ({ source, folder: join(root, source) })),
  )
}

/** Every fragment, weakest first. `source` is the name of the application's folder. */
export function fragmentFiles(env: Environment): { source: string; file: string }[] {
  return fragmentFolders(env).flatMap(({ source, folder }) =>
    listFolder(folder)
      .filter((name) => /\.json$/i.test(name))
      .map((name) => ({ source, file: join(folder, name) })),
  )
}
