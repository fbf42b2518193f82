/** Parses the commands of one line, one at a time, and gathers the global options and warnings that it meets. */
import type { Catalog } from '../actions/catalog.ts'
import type { Action } from '../actions/define.ts'
import type { Flags, FlagValues, Syntax } from '../actions/syntax.ts'
import { UsageError } from '../base/errors.ts'
import { splitCommands, QuoteError } from '../base/shell-words.ts'
import type { Environment } from '../base/xdg.ts'
import type { Command } from '../settings/action-catalog.ts'
import { findProgram } from '../settings/programs.ts'
import { tmuxHintFor } from '../tmux/hint.ts'
import {
  ACTIONS_BY_COMMAND_NAME,
  DIRECT_TMUX_NAMES,
  isCommandName,
  LOCAL_COMMANDS_BY_NAME,
  syntaxOf,
} from './command-table.ts'
import { checkOperands, parseFlags, UnknownFlagError, type GivenFlags } from './flags.ts'
import { GLOBAL_FLAGS, readLeadingOptions, type GlobalOptions } from './global-flags.ts'
import type { CommandLine, LocalCall, ParsedCommand } from './parsed-line.ts'
import { checkWindowOptions } from './window-options.ts'

const MAX_COMMANDS = 10_000

/** Words that do not begin with a command's name belong to this command, so `wtx htop` is `wtx new-tab htop`. */
const DEFAULT_COMMAND = 'new-tab'
/** This command runs whichever action its operand names. */
const ANY_ACTION_COMMAND = 'action'
/** This command takes tmux's syntax. */
export const TMUX_COMMAND = 'tmux'
/** Windows programs show their help for this word. */
const WINDOWS_HELP_WORD = '/?'

/** These global options must come first on the line. Any other may also stand among a command's own flags. */
const LEADING_ONLY_OPTIONS = ['session', 'file', 'control', 'ssh', 'remoteCommand', 'version']

/** The operand of the `action` command is no valid action. The message names it, so it needs no prefix. */
class InvalidActionError extends UsageError {}

/**
 * The global flags that may be written among a command's own. Where both have the same name, the command's flag wins.
 */
function globalFlagsBeside(ownFlags: Flags): Flags {
  const entries = Object.entries(GLOBAL_FLAGS)
  return Object.fromEntries(entries.filter(([name]) => !LEADING_ONLY_OPTIONS.includes(name) && !(name in ownFlags)))
}

let lastLeadingOptions: { readonly key: string; readonly given: GivenFlags } | undefined

/** Every line of `--control` comes with the same leading options, so the last ones are remembered. */
function parseLeadingOptions(words: readonly string[]): GivenFlags {
  if (words.length === 0) return {}
  const key = JSON.stringify(words)
  if (lastLeadingOptions?.key !== key) lastLeadingOptions = { key, given: parseFlags(words, GLOBAL_FLAGS).given }
  return lastLeadingOptions.given
}

/** Picks out of the given values those that belong to one of these flags. */
function valuesFor(flags: Flags, given: GivenFlags): GivenFlags {
  return Object.fromEntries(Object.entries(given).filter(([name]) => name in flags))
}

/** A call of `help` or `version`. Both are local commands, which the client runs without the daemon. */
export function localCall(name: 'help' | 'version', operands: string[]): LocalCall {
  return { errorPrefix: '', local: LOCAL_COMMANDS_BY_NAME.get(name)!, flags: {}, operands }
}

/** The action that replaces a local command where that cannot run, as `openSettings` does `open-settings`, if any. */
export function actionInPlaceOf({ local, flags }: LocalCall, catalog: Catalog): Command | undefined {
  return local.inChain && catalog.parse(local.inChain(flags as FlagValues<Flags>))
}

export class LineReader {
  private readonly givenOptions: GivenFlags = {}
  private readonly warnings: string[] = []

  /** `env` is the environment of whoever wrote the line. Its PATH says which words are programs. */
  constructor(
    private readonly catalog: Catalog,
    private readonly env = process.env as Environment,
  ) {}

  /** Whether a word begins a command, which may be one of tmux's. */
  readonly startsCommand = (word: string): boolean => isCommandName(word) || this.isTmuxName(word)

  /** The global options that have been read so far, as they were written. */
  get options(): GlobalOptions {
    return this.givenOptions as GlobalOptions
  }

  /** Reads the global options that the words begin with, and returns the remaining words. */
  readOptions(words: readonly string[]): readonly string[] {
    const { wordCount } = readLeadingOptions(words)
    Object.assign(this.givenOptions, parseLeadingOptions(words.slice(0, wordCount)))
    return words.slice(wordCount)
  }

  /** Reads the words of one command. A usage error names the command, after `errorPrefix`. */
  readCommand(words: readonly string[], errorPrefix = ''): ParsedCommand {
    if (words.length === 1 && words[0] === WINDOWS_HELP_WORD) return localCall('help', [])
    if (this.isTmuxName(words[0] ?? '')) return this.readCommand([TMUX_COMMAND, ...words], errorPrefix)
    const name = isCommandName(words[0] ?? '') ? words[0] : undefined
    try {
      const args = name ? words.slice(1) : words
      return { ...this.readCall(name, args), errorPrefix }
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      const namePrefix = name && !(error instanceof InvalidActionError) ? `${name}: ` : ''
      const hint = error instanceof UnknownFlagError ? tmuxHintFor(words) : ''
      throw new UsageError(errorPrefix + namePrefix + error.message + (hint && ` ${hint}`))
    }
  }

  /** Reads a file of commands, which line ends and semicolons divide. */
  readFile(text: string, fileName: string): ParsedCommand[] {
    const withUnixLineEnds = text.replace(/\r\n?/g, '\n')
    try {
      return splitCommands(withUnixLineEnds).map(({ words, line }) => this.readCommand(words, `${fileName}:${line}: `))
    } catch (error) {
      throw error instanceof QuoteError ? new UsageError(`${fileName}:${error.line}: ${error.message}`) : error
    }
  }

  /** Checks the line as a whole, and puts it together. */
  finish(commands: readonly ParsedCommand[]): CommandLine {
    const { options, warnings } = this
    if (commands.length > MAX_COMMANDS) throw new UsageError(`a line has at most ${MAX_COMMANDS} commands`)
    if (options.window === '' || options.session === '') throw new UsageError('-w needs the name or id of a session')
    checkWindowOptions(options)
    return {
      // `--session` is another name for `--window`.
      options: { ...options, window: options.window ?? options.session },
      commands: commands.length > 1 ? commands.map((entry) => this.fitIntoChain(entry)) : commands,
      warnings,
    }
  }

  /** Whether the word is one of tmux's commands, such as `new`. It is not if a program on PATH has the same name. */
  private isTmuxName(word: string): boolean {
    return DIRECT_TMUX_NAMES.includes(word) && !findProgram(word, this.env)
  }

  /**
   * Prepares a command that shares its line with others. The daemon may run such a line, so a local command that needs
   * the caller's terminal is replaced by its action. If it has none, this throws a `UsageError`.
   */
  private fitIntoChain(entry: ParsedCommand): ParsedCommand {
    if (!('local' in entry) || !entry.local.standsAlone) return entry
    const { errorPrefix, local } = entry
    const command = actionInPlaceOf(entry, this.catalog)
    if (!command) throw new UsageError(`${errorPrefix}${local.names[0]} cannot be part of a chain`)
    return { errorPrefix, command, opensSession: true }
  }

  /** `name` is the command's name as it was written. It is absent for the default command. */
  private readCall(name: string | undefined, args: readonly string[]): ParsedCommand {
    const local = LOCAL_COMMANDS_BY_NAME.get(name ?? DEFAULT_COMMAND)
    const action = ACTIONS_BY_COMMAND_NAME.get(name ?? DEFAULT_COMMAND)
    const syntax: Syntax = local ?? syntaxOf(action!)!
    const ownFlags = syntax.flags ?? {}
    const hasFlags = args.some((word) => word.startsWith('-'))
    const globalFlags = hasFlags ? globalFlagsBeside(ownFlags) : {}

    if (syntax.verbatim && args.at(-1) === '--help' && args.length <= 2) return localCall('help', [name!])
    // A `verbatim` command, such as `tmux`, reads its own flags, so all its words are passed on as operands.
    const words = syntax.verbatim ? ['--', ...args] : args
    // With `trailing`, flags end at the first operand, since the rest is a program's arguments or plain text.
    const { given, operands } = parseFlags(words, { ...ownFlags, ...globalFlags }, { trailing: syntax.trailing })
    if (given.help) return localCall('help', name ? [name] : [])
    this.addOptions(valuesFor(globalFlags, given))

    // After `--`, the user has said that the word is a program, so wtx has not guessed that.
    const guessedProgram = name || args.includes('--') ? undefined : operands[0]
    // In `wtx -p Ubuntu -w work split-pane`, the command would otherwise be taken for a program.
    if (given.window && isCommandName(guessedProgram ?? '')) throw new UsageError('-w goes before the first command')
    checkOperands(syntax, operands)

    const flags = valuesFor(ownFlags, given)
    if (local) return { errorPrefix: '', local, flags, operands }
    const command = this.toCommand(action!, flags, operands)
    // A flag can turn a command into another action, as in `restore --list`. That action opens a session only if it is
    // one of the command's `openingVariants`.
    const openers = [action!.name, ...(action!.cli!.openingVariants ?? [])]
    const opensSession = action!.cli!.opensSession === true && openers.includes(command.action)
    return { errorPrefix: '', command, opensSession, guessedProgram }
  }

  /** Adds the global options that stood among a command's flags. Where one is given twice, the first stays. */
  private addOptions(options: GivenFlags): void {
    const earlierWindow = this.givenOptions.window
    if (earlierWindow !== undefined && options.window !== undefined && options.window !== earlierWindow) {
      throw new UsageError('a line acts on one session, but -w names two')
    }
    for (const [name, value] of Object.entries(options)) this.givenOptions[name] ??= value
  }

  /** Turns a command's flags and operands into its action with checked arguments. */
  private toCommand(action: Action, flags: GivenFlags, operands: string[]): Command {
    const warn = (message: string): void => {
      this.warnings.push(message)
    }
    const { names, toArgs } = action.cli!
    let written: Record<string, unknown> = {}
    try {
      const args = toArgs?.(flags as FlagValues<Flags>, operands, warn) ?? flags
      written = { action: action.name, ...args }
      return this.catalog.parse(written)
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      const wrongArgument = this.findWrongArgument(written)
      if (wrongArgument) throw wrongArgument
      throw names.includes(ANY_ACTION_COMMAND) ? new InvalidActionError(error.message) : error
    }
  }

  /**
   * The error for the first argument with a wrong value, if there is one. The catalog's own error for it begins with
   * the action's name, which means nothing to someone who typed a command.
   */
  private findWrongArgument(written: Readonly<Record<string, unknown>>): UsageError | undefined {
    const action = this.catalog.actions.find(({ name }) => name === written.action)
    for (const [name, field] of Object.entries(action?.args ?? {})) {
      const value = written[name]
      if (value === undefined || value === null) continue
      try {
        field.type.parse(value)
      } catch (error) {
        if (error instanceof UsageError) return new UsageError(`${name}: ${error.message}`)
      }
    }
    return undefined
  }
}
