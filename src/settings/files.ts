/** Where settings files are. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { xdgHome, type Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'

export const DEFAULTS_FILE = packagePath('defaults', 'defaults.json')
export const SETTINGS_MEGABYTES = 4

export function settingsFolder(env: Environment): string {
  return resolve(env.WTX_SETTINGS_DIR || join(xdgHome(env, 'CONFIG', '.config'), 'wtx'))
}

/** `settings.json`, unless only the older `profiles.json` is there. It may not exist. */
export function settingsFile(env: Environment): string {
  const [current, old] = ['settings.json', 'profiles.json'].map((name) => join(settingsFolder(env), name)) as [
    string,
    string,
  ]
  return !existsSync(current) && existsSync(old) ? old : current
}

/** Writes the first-run template, unless there is a file. Returns the file's path. */
export function ensureSettingsFile(env: Environment): string {
  const file = settingsFile(env)
  if (existsSync(file)) return file
  const schema = pathToFileURL(packagePath('defaults', 'settings.schema.json')).href
  mkdirSync(settingsFolder(env), { recursive: true })
  writeFileSync(
    file,
    readFileSync(packagePath('defaults', 'template.jsonc'), 'utf8').replace('SCHEMA', () => schema),
    { flag: 'wx' },
  )
  return file
}

/** Sorted, without hidden ones, and none if it cannot be read. */
export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .sort()
  } catch {
    return []
  }
}

/** The folders that hold a folder of fragments for each application, weakest first. */
export function fragmentRoots(env: Environment): string[] {
  const shared = (env.XDG_DATA_DIRS || '/usr/local/share:/usr/share')
    .split(':')
    .filter((folder) => folder.startsWith('/'))
  const data = [...shared.reverse(), xdgHome(env, 'DATA', '.local/share')].map((folder) =>
    join(folder, 'wtx', 'fragments'),
  )
  return [...new Set([...data, join(settingsFolder(env), 'fragments')])]
}

export function fragmentFolders(env: Environment): { source: string; folder: string }[] {
  return fragmentRoots(env).flatMap((root) =>
    listFolder(root).map((source) => ({ source, folder: join(root, source) })),
  )
}

export function fragmentFiles(env: Environment): { source: string; file: string }[] {
  return fragmentFolders(env).flatMap(({ source, folder }) =>
    listFolder(folder)
      .filter((name) => /\.json$/i.test(name))
      .map((name) => ({ source, file: join(folder, name) })),
  )
}
