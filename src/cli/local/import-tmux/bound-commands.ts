/**
 * Converts the commands of a binding. A command that is exactly one of wtx's actions becomes that action, so that key
 * help can name it. Any other stays in tmux's syntax, for the action `tmux`.
 */
import { Failure } from '../../../base/errors.ts'
import { parseFormat } from '../../../format/parse.ts'
import { joinWithSemicolons, parseCommand, type TmuxCommand } from '../../../tmux/arguments.ts'
import { commandWordsOf } from '../../../tmux/bindings.ts'
import { copyModeArgumentOf } from '../../../tmux/clipboard.ts'
import { findOption } from '../../../tmux/options.ts'
import { parseSupportedCommand } from '../../../tmux/support.ts'
import { COPY_COMMANDS } from '../../../ui/copy/commands.ts'
import type { JsonCommand } from './plan.ts'

const MAX_NESTING = 8
/** Matches `-t`, or a word that only stands for what the user types at a prompt: `%%`, `%%%`, `:%%` or `%1`. */
const TARGET_FLAG_OR_ANSWER = /^(-t|:?%%%?|%1)$/
/** Captures the number in a target such as `3`, `:3` or `:=3`. */
const WINDOW_NUMBER_TARGET = /^:?=?(\d+)$/

/** The action for each of these commands. A command must have just the flags that are written here, in this order. */
const ACTION_BY_COMMAND = new Map<string, JsonCommand>([
  ['break-pane', 'breakPane'],
  ['choose-client', 'chooseClientToDetach'],
  ['choose-tree', 'sessionTree'],
  ['choose-tree -w', 'sessionTree'],
  ['choose-tree -s', 'sessionSwitcher'],
  ['clock-mode', { action: 'showMessage', title: 'Show the time', text: '%H:%M:%S' }],
  ['command-prompt', { action: 'commandPalette', launchMode: 'commandLine' }],
  ['detach-client', 'detach'],
  ['display-panes', 'displayPanes'],
  ['last-window', 'lastTab'],
  ['list-buffers', 'printPasteBuffer'],
  ['list-keys', 'showKeys'],
  ['new-window', 'newTab'],
  ['next-window', { action: 'nextTab', tabSwitcherMode: 'disabled' }],
  ['next-window -a', 'goToAttention'],
  ['previous-window', { action: 'prevTab', tabSwitcherMode: 'disabled' }],
  ['previous-window -a', { action: 'goToAttention', direction: 'previous' }],
  ['refresh-client', 'redrawScreen'],
  ['resize-pane -Z', 'togglePaneZoom'],
  ['rotate-window', 'rotatePanes'],
  ['rotate-window -U', 'rotatePanes'],
  ['rotate-window -D', { action: 'rotatePanes', direction: 'down' }],
  ['send-prefix', 'sendPrefix'],
  ['show-messages', 'showMessages'],
  ['split-window', { action: 'splitPane', split: 'down' }],
  ['split-window -v', { action: 'splitPane', split: 'down' }],
  ['split-window -h', { action: 'splitPane', split: 'right' }],
])

/**
 * The actions that replace a `command-prompt`, by the command that its answer goes to. For example, `command-prompt
 * "rename-window %%"` becomes `openTabRenamer`.
 */
const ACTION_BY_PROMPTED_COMMAND = new Map([
  ['find-window', 'paneSwitcher'],
  ['move-window', 'renumberTab'],
  ['rename-session', 'openWindowRenamer'],
  ['rename-window', 'openTabRenamer'],
  ['select-pane', 'displayPanes'],
  ['select-window', 'selectTab'],
  ['switch-client', 'sessionSwitcher'],
])

/** The operands of these commands are a shell command. */
const COMMANDS_THAT_RUN = ['display-popup', 'new-session', 'new-window', 'run-shell', 'split-window']

/** The command's name and flags, such as `split-window -h`. Flags that ask for what wtx does anyway are left out. */
function signatureOf({ name, flags }: TmuxCommand): string {
  const isImplied = (letter: string): boolean =>
    (letter === 'c' && flags.c === '#{pane_current_path}') || (letter === 'Z' && name.startsWith('choose-'))
  const letters = Object.keys(flags).filter((letter) => !isImplied(letter))
  return [name, ...letters.map((letter) => `-${letter}`)].join(' ')
}

function copyModeAction(operands: readonly string[]): JsonCommand {
  const [name = ''] = operands
  if (!Object.hasOwn(COPY_COMMANDS, name)) throw new Failure(`wtx's copy mode does not have the command ${name}`)
  return { action: 'copyModeCommand', name, argument: copyModeArgumentOf(operands) }
}

/** The action for a `command-prompt`, if one fits. `template` is the command that the user's answer is put into. */
function promptAction(template: string): JsonCommand | undefined {
  const [words = [], ...others] = commandWordsOf(template, {})
  // A template with text of its own, such as `rename-window "x-%%"`, asks for something else than the action does.
  const onlyTakesAnswer = words.slice(1).every((word) => TARGET_FLAG_OR_ANSWER.test(word))
  return others.length === 0 && onlyTakesAnswer ? ACTION_BY_PROMPTED_COMMAND.get(parseCommand(words).name) : undefined
}

/** The wtx action that does the same as this tmux command, if there is one. */
function nativeAction(command: TmuxCommand): JsonCommand | undefined {
  const { name, flags, operands } = command
  const signature = signatureOf(command)
  // `-X` sends a command to copy mode.
  if (signature === 'send-keys -X') return copyModeAction(operands)
  if (name === 'command-prompt' && operands[0] !== undefined) return promptAction(operands[0])
  const number = WINDOW_NUMBER_TARGET.exec(flags.t ?? '')?.[1]
  if (signature === 'select-window -t' && number) return { action: 'selectTab', number: Number(number) }
  return operands.length === 0 ? ACTION_BY_COMMAND.get(signature) : undefined
}

/** Checks a command that stays in tmux's syntax, with those inside it. Returns what they would give to a shell. */
function checkTmuxCommand(words: readonly string[], nesting = 0): string[] {
  if (nesting > MAX_NESTING) throw new Failure(`its commands are nested more than ${MAX_NESTING} deep`)
  const { name, flags, operands } = parseSupportedCommand(words)
  const [first = '', ...others] = operands
  const checkLines = (lines: readonly string[]): string[] =>
    lines.flatMap((line) => commandWordsOf(line, {})).flatMap((inner) => checkTmuxCommand(inner, nesting + 1))

  if (name.startsWith('set-') && name.endsWith('-option') && !findOption(first)) {
    throw new Failure(`wtx has nothing like the option ${first}`)
  }
  // The next two calls are only checks: they throw for what wtx cannot run.
  if (name === 'send-keys' && 'X' in flags) copyModeAction(operands)
  if (name === 'run-shell' || name === 'if-shell') parseFormat(first)
  // With `-F`, the condition is a format, and no shell runs it.
  if (name === 'if-shell') return [...('F' in flags ? [] : [first]), ...checkLines(others)]
  if (name === 'confirm-before' || name === 'command-prompt') return checkLines(operands)
  if (name === 'bind-key') return others.length > 1 ? checkTmuxCommand(others, nesting + 1) : checkLines(others)
  if (name === 'source-file') return operands.map((file) => `(whatever ${file} runs)`)
  return COMMANDS_THAT_RUN.includes(name) && first ? [operands.join(' ')] : []
}

/**
 * Converts a binding's chain of commands, each a list of words. `shellCommands` lists what they would give to a shell.
 * Throws a `Failure` that names the first command that wtx cannot run. A chain always stays whole, in tmux's syntax: it
 * must stop where tmux fails, and wtx's own actions, such as `selectTab`, pass over a tab that is not there.
 */
export function convertBoundCommands(chain: readonly (readonly string[])[]): {
  command: JsonCommand
  shellCommands: string[]
} {
  const action = chain.length === 1 ? nativeAction(parseCommand(chain[0]!)) : undefined
  if (action) return { command: action, shellCommands: [] }
  const shellCommands = chain.flatMap((words) => checkTmuxCommand(words))
  return { command: { action: 'tmux', commandline: joinWithSemicolons(chain) }, shellCommands }
}
