import type { Catalog } from '../../actions/catalog.ts'
import type { Flags, FlagValues, Syntax } from '../../actions/syntax.ts'
import type { Environment } from '../../base/xdg.ts'

/** The caller of a command that needs no session. */
export interface Shell {
  readonly cwd: string | undefined
  readonly env: Environment
  /** Whether this process's own input and output are the caller's, so that programs can be given them. */
  readonly direct: boolean
  print(text: string): void
  printError(text: string): void
}

export interface Invocation extends Shell {
  readonly catalog: Catalog
  readonly defaultSettings: boolean
  readonly yes: boolean
  /** Every command that there is. */
  readonly commands: Readonly<Record<string, readonly Syntax[]>>
}

/** A command that runs in the caller's own process, and starts no daemon. */
export interface LocalCommand<F extends Flags = Flags> extends Syntax<F> {
  /** It takes over the terminal or runs programs, so it cannot be part of a `;` chain, which the daemon runs. */
  readonly standsAlone?: true
  /** What it does in a chain, although it stands alone. */
  inChain?(flags: FlagValues<F>): unknown
  /** Returns the exit code, if not 0. A `Failure` is printed, and gives its own. */
  run(shell: Invocation, flags: FlagValues<F>, operands: string[]): void | number | Promise<void | number>
}

export function defineCommand<const F extends Flags = Record<never, never>>(command: LocalCommand<F>): LocalCommand {
  return command as LocalCommand
}
