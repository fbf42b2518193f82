import type { Flags, FlagValues, Syntax } from '../../actions/syntax.ts'

/** The caller of a command that needs no session. */
export interface Shell {
  readonly cwd: string
  readonly env: Readonly<Record<string, string>>
  print(text: string): void
  printError(text: string): void
}

/** A command that runs in the caller's own process, and starts no daemon. */
export interface LocalCommand<F extends Flags = Flags> extends Syntax<F> {
  /** It takes over the terminal or runs programs, so it cannot be part of a `;` chain, which the daemon runs. */
  readonly standsAlone?: true
  /** Returns the exit code, if not 0. A `Failure` is printed, and gives its own. */
  run(shell: Shell, flags: FlagValues<F>, operands: string[]): void | number | Promise<void | number>
}

export function defineCommand<const F extends Flags = Record<never, never>>(command: LocalCommand<F>): LocalCommand {
  return command as LocalCommand
}
