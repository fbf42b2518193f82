/** Runs a command line that needs no daemon, such as `wtx help`, in the client's own process. */
import { mayBeLocal } from '../cli/global-flags.ts'
import type { LocalCaller } from '../cli/local/define.ts'
import type * as LocalBundle from '../cli/local/main.ts'
import { loadBundle } from '../protocol/installation.ts'

/** Resolves to the line's exit code, or to nothing if the line needs the daemon. */
export async function tryRunLocally(argv: readonly string[], caller: LocalCaller): Promise<number | undefined> {
  // The parser is slow to load, so it is loaded only if a quick look at the words suggests a local command.
  if (!mayBeLocal(argv)) return undefined
  return loadBundle<typeof LocalBundle>('local').runLocal(argv, caller)
}
