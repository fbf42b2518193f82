/**
 * Where a user's files belong, by the XDG Base Directory specification.
 * Every call of `wtx` loads this file, so it must import nothing that is slow to load.
 */
import { join } from 'node:path'

/** A process's environment variables. */
export type Environment = Readonly<Record<string, string>>

export function homeOf(env: Environment): string {
  return env.HOME || process.getBuiltinModule('node:os').homedir()
}

/**
 * Returns an XDG base directory. `xdgHome(env, 'STATE', '.local/state')` is `$XDG_STATE_HOME`, or else
 * `~/.local/state`. The specification says to ignore a variable that is not an absolute path.
 */
export function xdgHome(env: Environment, kind: string, defaultUnderHome: string): string {
  const configured = env[`XDG_${kind}_HOME`]
  return configured?.startsWith('/') ? configured : join(homeOf(env), defaultUnderHome)
}

/** Returns the folder of wtx's saved sessions and its log. */
export function stateFolder(env: Environment): string {
  return join(xdgHome(env, 'STATE', '.local/state'), 'wtx')
}
