/** Finds the user's tmux config, and remembers whether wtx has already told the user about `wtx import-tmux`. */
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { realPathOf } from '../base/hanging-paths.ts'
import { homeOf, stateFolder, xdgHome, type Environment } from '../base/xdg.ts'

/** The places that tmux looks in, in its order. */
export function configPaths(env: Environment): string[] {
  const home = homeOf(env)
  const paths = [
    join(home, '.tmux.conf'),
    join(xdgHome(env, 'CONFIG', '.config'), 'tmux', 'tmux.conf'),
    join(home, '.config', 'tmux', 'tmux.conf'),
  ]
  return [...new Set(paths)]
}

/**
 * Creates the file that records that the user knows about `wtx import-tmux`. Resolves to false if the file already
 * exists, or cannot be written.
 */
export async function noteImportIsKnown(env: Environment): Promise<boolean> {
  try {
    await mkdir(stateFolder(env), { recursive: true, mode: 0o700 })
    await writeFile(join(stateFolder(env), 'import-tmux-mentioned'), '', { flag: 'wx' })
    return true
  } catch {
    return false
  }
}

/** Resolves to a message about `wtx import-tmux` the first time that the user is found to have a config. */
export async function importHintOnce(env: Environment): Promise<string | undefined> {
  for (const path of configPaths(env)) {
    if ((await realPathOf(path)) === undefined) continue
    const isFirstTime = await noteImportIsKnown(env)
    return isFirstTime ? `You have a tmux config. "wtx import-tmux" brings its keys and its bar to wtx.` : undefined
  }
  return undefined
}
