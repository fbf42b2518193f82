/** Where a user's files belong, by the XDG Base Directory specification. The thin client imports this file. */
import { join } from 'node:path'

export type Environment = Readonly<Record<string, string>>

export function homeOf(env: Environment): string {
  return env.HOME || process.getBuiltinModule('node:os').homedir()
}

/** An XDG base directory, such as `xdgHome(env, 'STATE', '.local/state')`. */
export function xdgHome(env: Environment, kind: string, fallback: string): string {
  const named = env[`XDG_${kind}_HOME`]
  return named?.startsWith('/') ? named : join(homeOf(env), fallback)
}

/** The folder of wtx's saved sessions and its log. */
export function stateFolder(env: Environment): string {
  return join(xdgHome(env, 'STATE', '.local/state'), 'wtx')
}
