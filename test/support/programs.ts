/** Finding the outside programs that some tests need. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'

/** sshd is in /usr/sbin, which an ordinary user's `PATH` may lack. */
const PROGRAM_FOLDERS = [...(process.env.PATH ?? '').split(':'), '/usr/sbin']

/** The full path of a program, or undefined if it is not installed. */
export function programPath(name) {
  return PROGRAM_FOLDERS.map((folder) => join(folder, name)).find((path) => existsSync(path))
}

/**
 * Whether any of these programs is not installed, for `test.skipIf(missing('zsh'))`.
 * It warns about what will be skipped. CI allows no skips, so there it throws instead.
 */
export function missing(...names) {
  const absent = names.filter((name) => !programPath(name))
  if (absent.length === 0) return false
  if (process.env.CI) throw new Error(`CI needs ${absent.join(' and ')}`)
  console.warn(`Skipping the tests that need ${absent.join(' and ')}: not installed.`)
  return true
}
