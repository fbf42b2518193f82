import { mayBeLocal } from '../cli/global-flags.ts'
import type { Shell } from '../cli/local/define.ts'
import type * as Local from '../cli/local/main.ts'
import { loadBundle } from '../protocol/installation.ts'

/** Runs the line here if it needs no daemon, and resolves to its exit code if so. */
export async function tryLocal(argv: readonly string[], shell: Shell): Promise<number | undefined> {
  return mayBeLocal(argv) ? loadBundle<typeof Local>('local').runLocal(argv, shell) : undefined
}
