/**
 * Runs one command that needs no daemon. The client normally does this itself. The daemon does it if the same line has
 * a command that does need a daemon, as in `wtx version \; list-sessions`.
 */
import type { Flags, FlagValues } from '../actions/syntax.ts'
import { COMMANDS } from './command-table.ts'
import type { GlobalOptions } from './global-flags.ts'
import { catalog } from './line.ts'
import type { Invocation, LocalCaller } from './local/define.ts'
import type { LocalCall } from './parsed-line.ts'

/** Runs a command that has been parsed, with the line's global `options`. Resolves to the command's exit code. */
export async function runLocalCall(call: LocalCall, caller: LocalCaller, options: GlobalOptions): Promise<number> {
  const invocation: Invocation = {
    ...caller,
    catalog,
    commands: COMMANDS,
    defaultSettings: options.defaultSettings === true,
    yes: options.yes === true,
  }
  const exitCode = await call.local.run(invocation, call.flags as FlagValues<Flags>, call.operands)
  return exitCode ?? 0
}
