/** The action that runs tmux's commands. The translator itself is loaded when the first one runs. */
import { Failure, UsageError } from '../../base/errors.ts'
import { either, listOf, text } from '../../settings/value-types.ts'
import { readGlobalFlags } from '../../tmux/arguments.ts'
import { commandWordsOf, type TmuxCommandLine } from '../../tmux/bindings.ts'
import { parseSupportedCommand } from '../../tmux/support.ts'
import { defineAction } from '../define.ts'
import type { TmuxLine } from './run.ts'

/**
 * The letters of the options that wtx accepts before the first command. `-L`, `-S` and `-V` work. `-2`, `-f`, `-q`,
 * `-T` and `-u` have no effect.
 */
const ACCEPTED_OPTIONS = '2fLqSTuV'

/**
 * Turns a `UsageError` into an ordinary `Failure`. A usage error's exit code promises that nothing ran, and that is no
 * longer true once the first command of the line has started.
 */
function asTmuxFailure(error: unknown): unknown {
  return error instanceof UsageError ? new Failure(error.message) : error
}

/**
 * Parses commands that are one string, as in a config, or the `tmux` program's arguments, which may start with options.
 */
function parseLine(line: TmuxCommandLine, env: Readonly<Record<string, string>>): TmuxLine {
  const { flags: options, words } = typeof line === 'string' ? { flags: {}, words: line } : readGlobalFlags(line)
  const refused = Object.keys(options).find((letter) => !ACCEPTED_OPTIONS.includes(letter))
  if (refused) throw new UsageError(`wtx does not have tmux's option -${refused}`)
  // A bare `tmux` opens a session.
  const commandWords = words.length === 0 && typeof words !== 'string' ? [['new-session']] : commandWordsOf(words, env)
  return { options, commands: commandWords.map(parseSupportedCommand) }
}

export const tmuxAction = defineAction({
  name: 'tmux',
  doc: "Run commands in tmux's own syntax.",
  args: {
    commandline: {
      type: either(text, listOf(text)),
      required: true,
      doc: "The commands: a string as tmux's config file would have it, or a list of the `tmux` program's arguments.",
    },
  },
  sessionless: true,
  title: ({ commandline }) => `tmux ${[commandline].flat().join(' ').trim()}`,
  validate({ commandline }) {
    // No caller's environment is at hand yet, so the check goes without variables.
    parseLine(commandline, {})
  },
  cli: {
    names: ['tmux'],
    operands: '[COMMAND...]',
    // wtx reads no flags here, and passes every word on as an operand.
    verbatim: true,
    toArgs: (_flags, words) => ({ commandline: words }),
    examples: ['tmux new -ds work', 'tmux splitw -h -t work:0 top'],
  },
  async run(context, { commandline }) {
    const line = parseLine(commandline, context.caller.env)
    const { runTmuxLine } = await import('./run.ts')
    await runTmuxLine(context, line).catch((error: unknown) => {
      throw asTmuxFailure(error)
    })
  },
})
