/**
 * Recognises the shell commands with which a tmux config reaches the clipboard. wtx puts every copy there, so those
 * commands need not run. Any other command would do something that a plain copy does not.
 */
import { Failure } from '../base/errors.ts'

const MAX_COMMAND_LENGTH = 200
/** Matches a redirection that only hides what a program prints. */
const DISCARDED_OUTPUT = / ?([12&]?> ?\/dev\/null|2>&1)/g

/** These match each program, with the flags that choose an X selection (primary, say) or make it read its input. */
const CLIPBOARD_PROGRAMS = [
  /xclip( -(i|in|f|filter)| -se\w* [cps]\w*)*/,
  /xsel( -[ibps]+| --(input|clipboard|primary|secondary))*/,
  /wl-copy( -p| --primary)?/,
  /(reattach-to-user-namespace )?pbcopy/,
  /win32yank(\.exe)? -i( --crlf)?/,
  /clip\.exe|putclip|termux-clipboard-set|cat ?> ?\/dev\/clipboard/,
]
const FOLDER = String.raw`(/[\w./-]*/)?`
const CLIPBOARD_COMMAND = new RegExp(`^${FOLDER}(${CLIPBOARD_PROGRAMS.map(({ source }) => source).join('|')})$`)

/** Matches a command that prints tmux's paste buffer, and captures what follows. */
const PRINTS_BUFFER = /^tmux (?:save-?b\w* -|show-?b\w*) ?([|>].*)$/s

/** Whether a shell command does nothing but put its input on the clipboard. A pipeline may fill several selections. */
function onlyFillsClipboard(command: string): boolean {
  if (command.length > MAX_COMMAND_LENGTH) return false
  const stages = command
    .replace(/[ \t]+/g, ' ')
    .replace(DISCARDED_OUTPUT, '')
    .split('|')
  return stages.every((stage) => CLIPBOARD_COMMAND.test(stage.trim()))
}

/** Whether a shell command does nothing but put tmux's paste buffer on the clipboard. */
export function copiesBufferToClipboard(command: string): boolean {
  const [, rest] = PRINTS_BUFFER.exec(command.trim()) ?? []
  if (rest === undefined) return false
  return onlyFillsClipboard(rest.startsWith('|') ? rest.slice(1) : `cat ${rest}`)
}

/**
 * Takes the operands of `send-keys -X`, and returns the argument for wtx's command of the same name. Throws a `Failure`
 * if they pipe the selection to anything but the clipboard.
 */
export function copyModeArgumentOf([name = '', argument]: readonly string[]): string | undefined {
  if (!name.includes('pipe')) return argument
  if (!argument || onlyFillsClipboard(argument)) return undefined
  throw new Failure(`${name}: wtx copies to the clipboard, and not to a program`)
}
