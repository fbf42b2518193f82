/** The definition of a local command: one that needs no session, and so runs without starting a daemon. */
import type { Catalog } from '../../actions/catalog.ts'
import type { Flags, FlagValues, Syntax } from '../../actions/syntax.ts'
import type { Environment } from '../../base/xdg.ts'
import type { Renderer } from '../../notebook/render/renderer.ts'

/** Whoever ran a local command: their directory, their environment, and where their output goes. */
export interface LocalCaller {
  /** This is absent if the caller's directory has been deleted. */
  readonly cwd: string | undefined
  readonly env: Environment
  /**
   * Whether this process's standard input and output are the caller's own, so that a program can inherit them. They are
   * not when the daemon runs the command, as in `wtx version \; ls`, or on the far side of `--ssh`.
   */
  readonly ownsStdio: boolean
  /** The daemon's renderer, if the command runs in the daemon. */
  readonly renderer?: Renderer
  /** If the command runs in the daemon, this aborts when the caller has gone, as after Ctrl+C. */
  readonly signal?: AbortSignal
  print(text: string): void
  printError(text: string): void
}

/** The caller, with everything else that a local command may need. */
export interface Invocation extends LocalCaller {
  /** The definitions of all the actions. */
  readonly catalog: Catalog
  /** Whether the line has `--defaultSettings`, which ignores the user's settings. */
  readonly defaultSettings: boolean
  /** Whether the line has `--yes`. */
  readonly yes: boolean
  /** Every command of wtx, by the heading that `wtx help` lists it under. */
  readonly commands: Readonly<Record<string, readonly Syntax[]>>
}

export interface LocalCommand<F extends Flags = Flags> extends Syntax<F> {
  /**
   * The command takes over the terminal or runs programs, which it could not do inside the daemon. So it cannot be part
   * of a chain, which is a line of several commands joined by `;`.
   */
  readonly standsAlone?: true
  /** For a command that `standsAlone`, this gives the action to run in its place in a chain or in the palette. */
  inChain?(flags: FlagValues<F>): unknown
  /** Returns the exit code, or nothing for 0. A `Failure` that it throws is printed, and gives its own exit code. */
  run(invocation: Invocation, flags: FlagValues<F>, operands: string[]): void | number | Promise<void | number>
}

/** Lets TypeScript work out the types of a command's flag values from its `flags`. */
export function defineCommand<const F extends Flags = Record<never, never>>(command: LocalCommand<F>): LocalCommand {
  return command as LocalCommand
}
