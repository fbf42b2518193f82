/** Turns `bind-key` and `unbind-key` into entries of the `keybindings` setting. */
import { UsageError } from '../base/errors.ts'
import { splitAtSemicolons, type TmuxCommand } from './arguments.ts'
import { chordOfTmuxKey, isMouseKey } from './keys.ts'
import { readScript } from './script.ts'
import { parseSupportedCommand } from './support.ts'

/** tmux commands as the action `tmux` takes them: a line of a config file, or the arguments of the `tmux` program. */
export type TmuxCommandLine = string | readonly string[]

export interface KeyBindingEntry {
  readonly keys: string
  readonly mode?: 'copy'
  readonly repeat?: true
  /** `null` unbinds the keys. */
  readonly command: { readonly action: 'tmux'; readonly commandline: TmuxCommandLine } | null
}

const COPY_MODE_TABLES = ['copy-mode', 'copy-mode-vi']

/** Returns the words of each command. If the line is a string, each `$NAME` in it is filled in from `env`. */
export function commandWordsOf(line: TmuxCommandLine, env: Readonly<Record<string, string>>): (readonly string[])[] {
  if (typeof line !== 'string') return splitAtSemicolons(line)
  return Array.from(
    readScript(line, (name) => env[name]),
    ({ words }) => words,
  )
}

function keysOf({ flags, operands: [key] }: TmuxCommand): Pick<KeyBindingEntry, 'keys' | 'mode'> {
  if (key === undefined) throw new UsageError('missing key')
  if (isMouseKey(key)) throw new UsageError(`wtx cannot bind the mouse event ${key}`)
  const chord = chordOfTmuxKey(key)
  if (!chord) throw new UsageError(`unknown key: ${key}`)

  // A key table is tmux's set of bindings for one state. Keys in `root`, which `-n` also chooses, need no prefix.
  const table = flags.T ?? ('n' in flags ? 'root' : 'prefix')
  if (table === 'prefix') return { keys: `prefix ${chord}` }
  if (table === 'root') return { keys: chord }
  if (COPY_MODE_TABLES.includes(table)) return { keys: chord, mode: 'copy' }
  throw new UsageError(`wtx does not have the key table ${table}`)
}

/**
 * Returns the entry for a `bind-key` or an `unbind-key`. Throws a `UsageError` if wtx does not have the key, the key
 * table or the bound command.
 */
export function keyBindingOf(command: TmuxCommand): KeyBindingEntry {
  const keys = keysOf(command)
  if (command.name === 'unbind-key') return { ...keys, command: null }

  const words = command.operands.slice(1)
  if (words.length === 0) throw new UsageError('missing command')
  // A single word came from quotes or from a `{ … }` block, so it is a whole command line that still has to be split.
  const commandline = words.length === 1 ? words[0]! : words
  // The commands are parsed only to throw now for one that wtx does not have.
  for (const boundWords of commandWordsOf(commandline, {})) parseSupportedCommand(boundWords)
  return { ...keys, ...('r' in command.flags && { repeat: true }), command: { action: 'tmux', commandline } }
}
