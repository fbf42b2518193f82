import { existsSync } from 'node:fs'
import { join } from 'node:path'

const folders = [...(process.env.PATH ?? '').split(':'), '/usr/sbin']

export const programPath = (name) => folders.map((folder) => join(folder, name)).find((path) => existsSync(path))

/** For `test.skipIf(missing('zsh'))`. It says what is skipped, and in CI, which allows no skip, it throws. */
export function missing(...names) {
  const absent = names.filter((name) => !programPath(name))
  if (absent.length === 0) return false
  if (process.env.CI) throw new Error(`CI needs ${absent.join(' and ')}`)
  console.warn(`Skipping the tests that need ${absent.join(' and ')}: not installed.`)
  return true
}
