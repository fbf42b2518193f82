/** What a command line is once it has been parsed: its global options, and the commands to run in order. */
import type { Command } from '../settings/action-catalog.ts'
import type { GivenFlags } from './flags.ts'
import type { GlobalOptions } from './global-flags.ts'
import type { LocalCommand } from './local/define.ts'

/** What both kinds of parsed command have. */
interface Call {
  /** What goes before this command's error messages. It is `FILE:LINE: ` for a command from a file, and else empty. */
  readonly errorPrefix: string
  /** Whether the line goes on, with a notice, if this command fails. The commands that settings give are optional. */
  readonly isOptional?: boolean
}

/** A command that runs an action in the daemon. */
export interface ActionCall extends Call {
  readonly command: Command
  /** Whether a line that begins with this command opens a session if there is none, and attaches. */
  readonly opensSession: boolean
  /** The command's first word, if that is no command's name and was therefore taken for a program, as in `wtx htop`. */
  readonly guessedProgram?: string
}

/** A command that needs no daemon, such as `help`. */
export interface LocalCall extends Call {
  readonly local: LocalCommand
  readonly flags: GivenFlags
  /** The command's words that are not flags. */
  readonly operands: string[]
}

/** One command of a line. `wtx new-tab \; version` has two: an `ActionCall` and a `LocalCall`. */
export type ParsedCommand = ActionCall | LocalCall

export interface CommandLine {
  readonly options: GlobalOptions
  readonly commands: readonly ParsedCommand[]
  /** Messages about what was accepted, but will not do all that it says. */
  readonly warnings: readonly string[]
}
