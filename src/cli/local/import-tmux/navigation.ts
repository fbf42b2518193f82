/**
 * Converts the keys that move between vim's splits and tmux's panes alike. Many configs have a "snippet" for this:
 * `bind -n C-h if-shell "$is_vim" "send-keys C-h" "select-pane -L"`. In wtx it becomes a binding with `unless`, which
 * gives the key to the program in the foreground if that program's name matches a pattern.
 */
import type { TmuxCommand } from '../../../tmux/arguments.ts'
import { chordOfTmuxKey } from '../../../tmux/keys.ts'
import type { ImportPlan, JsonCommand } from './plan.ts'

/** Matches the names of vim and its relatives: `vi`, `nvim`, `view`, `vimdiff`, `vim.basic`. */
const VIM_NAMES = String.raw`[gln]?(vim?x?|view)(diff)?(\.\w+)?`

/** wtx's direction for each flag of tmux's `select-pane`. */
const DIRECTION_BY_FLAG: Readonly<Record<string, string>> = { L: 'left', D: 'down', U: 'up', R: 'right', l: 'previous' }
/** The keys that the plugin vim-tmux-navigator binds, each with its flag of `select-pane`. */
const PLUGIN_KEYS = { 'ctrl+h': 'L', 'ctrl+j': 'D', 'ctrl+k': 'U', 'ctrl+l': 'R', 'ctrl+\\': 'l' }

const MAX_SNIPPET_LENGTH = 500
/** The plugin smart-splits.nvim keeps this option set while it runs. */
const VIM_OPTION_TEST = '#{@pane-is-vim}'

/** Matches the older form of the snippet, which is one shell command, and captures its test, its key and its move. */
const SHELL_SNIPPET = /^\((.+) && tmux (send(?:-keys)? \S+)\) \|\| tmux (select-pane -[LDURl])$/
/** Matches `… | grep -iqE 'pattern'`. The flags are those that leave the sense of the test as it is. */
const PIPE_TO_GREP = /^(?<source>[^|]+?) ?\| ?grep(?<flags>(?: -[iqE]+)+) (?<quote>['"]?)(?<pattern>.+)\k<quote>$/
/** Matches a command that prints the name of the pane's program, and nothing else. */
const PRINTS_NAME = /^(echo|tmux display(-message)? -p) (['"]?)#\{pane_current_command\}\3$/
/** Matches a `ps` that lists the names of the pane's programs, perhaps after other columns. */
const LISTS_PROGRAMS = /^ps( -o state=)?( -o comm=)? -t (['"]?)#\{pane_tty\}\3$/
/**
 * These match the start of the config's `grep` pattern, up to the program's name. That is `(^|\/)` where only names are
 * listed, and `^[^TXZ ]+ +(\S+\/)?` where `ps` prints each process's state first.
 */
const START_OF_NAME = /^(\(\^\|\\?\/\)|\^)/
const START_AFTER_STATE = /^\^\[\^TXZ \]\+ \+(\(\\?S\+\\?\/\)\?)?/
/** Matches names with choices and optional parts, which mean the same to `grep -E` and to `unless`. */
const PLAIN_NAMES = /^(?!.*\(\?)([a-z\d_|()?.-]|\\\.)+\$?$/
/** Matches a single name. Without `-E`, grep takes `|`, `(` and `?` for text, so no more than that can be converted. */
const ONE_NAME = /^[a-z\d_-]+\$?$/
/** Matches `send-keys C-h`, and captures the key without its quotes. */
const SENDS_ONE_KEY = /^send(?:-keys)? (['"]?)(\S+)\1$/

export const moveFocus = (flag: string): JsonCommand => ({ action: 'moveFocus', direction: DIRECTION_BY_FLAG[flag] })

const withSingleSpaces = (text: string): string => text.trim().replace(/\s+/g, ' ')

function isValidPattern(pattern: string): boolean {
  try {
    new RegExp(pattern)
    return true
  } catch {
    return false
  }
}

/** Returns the `unless` for a shell test that only looks for some programs in the pane. For any other there is none. */
function programsOfTest(test: string): string | undefined {
  const { source = '', flags = '', quote, pattern = '' } = PIPE_TO_GREP.exec(test)?.groups ?? {}
  if (!PRINTS_NAME.test(source) && !LISTS_PROGRAMS.test(source)) return undefined

  const hasOnlyNames = PRINTS_NAME.test(source) || source.startsWith('ps -o comm=')
  const names = pattern.replace(hasOnlyNames ? START_OF_NAME : START_AFTER_STATE, '')
  const isPlain = (quote && flags.includes('E') ? PLAIN_NAMES : ONE_NAME).test(names)
  if (!isPlain || !isValidPattern(names)) return undefined
  // If the pattern's anchor was cut off above, a plain `^` takes its place.
  return names === pattern ? names : `^${names}`
}

function sendsChord(command: string, chord: string): boolean {
  const [, , key = ''] = SENDS_ONE_KEY.exec(withSingleSpaces(command)) ?? []
  // A backslash is doubled or not, by the version of tmux that the config was written for.
  return chordOfTmuxKey(key.replace(/\\+$/, '\\')) === chord
}

/** Returns the test, the command for when it holds, and the command for when it does not. */
function branchesOf({ name, flags, operands }: TmuxCommand): readonly string[] {
  const [test = ''] = operands
  if ('t' in flags || test.length > MAX_SNIPPET_LENGTH) return []
  if (name === 'run-shell') return SHELL_SNIPPET.exec(withSingleSpaces(test))?.slice(1) ?? []
  return name === 'if-shell' ? operands : []
}

/**
 * Reads a binding that passes its own key on while certain programs run. It returns those programs, and the key's other
 * command. A binding of any other shape gives nothing, since `unless` would change what it does.
 */
export function readVimSnippet(command: TmuxCommand, keys: string): { unless: string; otherwise: string } | undefined {
  const [test = '', inProgram = '', otherwise] = branchesOf(command)
  if (!otherwise || !sendsChord(inProgram, keys)) return undefined
  // With `-F`, the test of `if-shell` is a format, and not a shell command.
  if ('F' in command.flags) return test === VIM_OPTION_TEST ? { unless: `^${VIM_NAMES}$`, otherwise } : undefined
  const unless = programsOfTest(withSingleSpaces(test))
  return unless === undefined ? undefined : { unless, otherwise }
}

/** Turns on `compatibility.tmux`, because vim's plugin calls `tmux select-pane` when a move reaches vim's edge. */
export function letVimCallTmux(plan: ImportPlan): void {
  plan.globals.set('compatibility.tmux', true)
  plan.notes.add(`"compatibility.tmux" is on, so that vim's navigation plugin can move between panes.`)
}

/** Binds the keys of the plugin vim-tmux-navigator. */
export function bindNavigationKeys(plan: ImportPlan): void {
  for (const [keys, flag] of Object.entries(PLUGIN_KEYS))
    plan.bind({ keys, command: moveFocus(flag), unless: `^(${VIM_NAMES}|fzf)$` })
  // Ctrl+L no longer clears the screen, so the plugin sends that key (a form feed) when it follows the prefix.
  plan.bind({ keys: 'prefix ctrl+l', command: { action: 'sendInput', input: '\f' } })
  letVimCallTmux(plan)
}
