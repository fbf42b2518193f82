/** The ways in to the command-line parser: from a shell's arguments, and from text in settings or the palette. */
import { Catalog } from '../actions/catalog.ts'
import { ACTIONS } from '../actions/index.ts'
import { didYouMean, UsageError } from '../base/errors.ts'
import { splitCommands } from '../base/shell-words.ts'
import type { Environment } from '../base/xdg.ts'
import type { Command } from '../settings/action-catalog.ts'
import { normalizeWindowsPaths } from '../settings/programs.ts'
import { meansCurrent } from '../workspace/session-keys.ts'
import { tmuxHintFor } from '../tmux/hint.ts'
import { isSupportedName } from '../tmux/support.ts'
import { COMMAND_NAMES, DIRECT_TMUX_NAMES, isCommandName } from './command-table.ts'
import { readLeadingOptions } from './global-flags.ts'
import { actionInPlaceOf, LineReader, localCall, TMUX_COMMAND } from './line-reader.ts'
import type { CommandLine, ParsedCommand } from './parsed-line.ts'
import { splitArguments } from './semicolons.ts'

/** An alias such as `nt` is close to every short word, so a name must be this long to be suggested. */
const MIN_SUGGESTED_NAME_LENGTH = 3

/** These options apply to the whole input of `--control`, so a single line of that input cannot give them. */
const WHOLE_STREAM_OPTIONS = ['file', 'ssh', 'remoteCommand', 'control']

/** A command whose name starts with one of these is suggested only with care. See `isSafeToSuggest`. */
const DESTRUCTIVE_VERBS = ['kill', 'close', 'clear']

type Warn = (message: string) => void

/** Every action. The `wt` action has a command line as its argument, so the catalog needs this parser to check it. */
export const catalog: Catalog = new Catalog(ACTIONS, (text) => {
  parseActions(text)
})

/**
 * Parses the arguments after `wtx`. `readFile` gives the text of the file that `-f` names, whose
 * commands come first.
 */
export function parseArguments(
  argv: readonly string[],
  readFile: (name: string) => string,
  env?: Environment,
): CommandLine {
  const reader = new LineReader(catalog, env)
  const args = reader.readOptions(argv)
  const { help, version, file, control } = reader.options
  if (help) {
    const topic = args.find(isCommandName)
    return reader.finish([localCall('help', topic ? [topic] : [])])
  }
  if (version) return reader.finish([localCall('version', [])])
  if (control) {
    if (args.length > 0 || file !== undefined) throw new UsageError('--control takes its commands from standard input')
    // The client sends a line of `--control` as it would a file's text, so `readFile` gives it under any name.
    return readControlLine(reader, readFile('the line'))
  }

  const fileCommands = file === undefined ? [] : reader.readFile(readFile(file), file)
  // In `wtx tmux …`, all the words go to the `tmux` command, which divides them at semicolons by tmux's own rules.
  const wordsOfEach = args[0] === TMUX_COMMAND ? [args] : splitArguments(args, reader.startsCommand)
  const ownCommands = wordsOfEach.map((words) => reader.readCommand(words))
  return reader.finish([...fileCommands, ...ownCommands])
}

/** Reads one line of `--control`. Its own options, such as `-w`, win over those given beside `--control`. */
function readControlLine(reader: LineReader, text: string): CommandLine {
  if (text.includes('\0')) throw new UsageError('a line cannot hold a NUL character')
  const commands = splitCommands(text.replace(/\r\n/g, '\n')).flatMap(({ words }, index) => {
    const { values } = readLeadingOptions(words)
    const refused = WHOLE_STREAM_OPTIONS.find((name) => name in values)
    if (refused) throw new UsageError(`--${refused} cannot be given on a line of --control`)
    if ('help' in values || 'version' in values) return localCall('help' in values ? 'help' : 'version', [])
    const commandWords = index === 0 ? reader.readOptions(words) : words
    if (words.length > 0 && commandWords.length === 0) return []
    const entry = reader.readCommand(commandWords)
    // Refuse an unknown first word, instead of starting it as a program. `--control` goes on after a failed line, so if
    // a script sends text with a stray line break, the second half of that text arrives here as a line.
    if ('command' in entry && entry.guessedProgram !== undefined && !commandWords[0]!.startsWith('-')) {
      const word = entry.guessedProgram
      const hint = didYouMean(word, COMMAND_NAMES) || ' To start a program, put new-tab before it.'
      throw new UsageError(`"${word}" is not a command.${hint}`)
    }
    return entry
  })
  return reader.finish(commands)
}

/** Reads a line as settings and the palette write it, which may be with Windows' backslashes in its paths. */
function readTextLine(reader: LineReader, text: string): ParsedCommand[] {
  return splitCommands(normalizeWindowsPaths(text)).map(({ words }, index) => {
    const commandWords = index === 0 ? reader.readOptions(words) : words
    return reader.readCommand(commandWords)
  })
}

/**
 * Parses a line from settings or the palette, or with `fileName` a file of commands.
 * These run in a session that is already chosen, so a global option only gets a warning.
 */
export function parseText(text: string, warn: Warn, fileName?: string): readonly ParsedCommand[] {
  const reader = new LineReader(catalog)
  const commands = fileName === undefined ? readTextLine(reader, text) : reader.readFile(text, fileName)
  const line = reader.finish(commands)
  for (const [name, value] of Object.entries(reader.options)) {
    const namesCurrentSession = name === 'window' && meansCurrent(String(value))
    if (!namesCurrentSession) warn(`--${name} has no effect here; give it to wtx in a shell`)
  }
  for (const warning of line.warnings) warn(warning)
  return line.commands
}

/** Parses a line for a key or the palette, which can only run actions. */
export function parseActions(text: string, warn: Warn = () => {}): Command[] {
  return parseText(text, warn).map((entry) => {
    // Any other entry is a local command, which the client runs without the daemon. Some have an action as a stand-in.
    if ('command' in entry) return entry.command
    const command = actionInPlaceOf(entry, catalog)
    if (command) return command
    const [name] = entry.local.names
    throw new UsageError(`${name} runs in a shell only: type "wtx ${name}" there`)
  })
}

/**
 * Whether the command `name` may be suggested for the unknown `word`. One that destroys something is suggested only if
 * the word starts with a typo of its verb, such as `kil` or `clsoe`. Such a typo has no letter that the verb lacks, so
 * `close-tab` is not suggested for `clone-tab`.
 */
function isSafeToSuggest(name: string, word: string): boolean {
  const verb = DESTRUCTIVE_VERBS.find((each) => name.startsWith(`${each}-`))
  if (!verb) return true
  const [written = ''] = word.toLowerCase().split(/[-_]/)
  const start = written.slice(0, verb.length)
  return start.length >= verb.length - 1 && start[0] === verb[0] && [...start].every((letter) => verb.includes(letter))
}

/** The message for a first word that is neither a command nor a program. It suggests the nearest command. */
export function unknownCommandMessage(word: string): string {
  const problem = `"${word}" is neither a command nor a program on PATH.`
  const tmuxHint = tmuxHintFor([word])
  if (tmuxHint) return `${problem} ${tmuxHint}`

  const supportedTmuxNames = DIRECT_TMUX_NAMES.filter(isSupportedName)
  const names = [...COMMAND_NAMES, ...supportedTmuxNames].filter(
    (name) => name.length >= MIN_SUGGESTED_NAME_LENGTH && isSafeToSuggest(name, word),
  )
  const isPath = word.includes('/')
  const anyNumberOfEdits = Infinity
  const suggestion = isPath ? '' : didYouMean(word, names, anyNumberOfEdits)
  return problem + suggestion
}
