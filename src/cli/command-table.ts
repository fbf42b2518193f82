/**
 * Every command of the command line, by name and by family. A family is a heading in `wtx help`, such as "Panes".
 *
 * There are two kinds of command: the command-line form of an action, which the daemon runs, and a local command, which
 * needs no daemon.
 */
import type { Action } from '../actions/define.ts'
import { ACTIONS, FAMILIES } from '../actions/index.ts'
import type { Syntax } from '../actions/syntax.ts'
import { TMUX_COMMANDS } from '../tmux/command-table.ts'
import type { LocalCommand } from './local/define.ts'
import { LOCAL_FAMILIES } from './local/index.ts'

/** How an action is written on the command line. It is absent for an action that has no command of its own. */
export function syntaxOf({ cli, doc }: Action): Syntax | undefined {
  return cli && { doc, ...cli }
}

function groupByFamily(): Record<string, readonly Syntax[]> {
  const commandsByFamily: Record<string, readonly Syntax[]> = {}
  for (const family of new Set([...Object.keys(FAMILIES), ...Object.keys(LOCAL_FAMILIES)])) {
    const actionCommands = (FAMILIES[family] ?? []).flatMap((action) => syntaxOf(action) ?? [])
    const commands = [...actionCommands, ...(LOCAL_FAMILIES[family] ?? [])]
    if (commands.length > 0) commandsByFamily[family] = commands
  }
  return commandsByFamily
}

function indexByName<T>(items: readonly T[], namesOf: (item: T) => readonly string[]): ReadonlyMap<string, T> {
  const itemsByName = new Map<string, T>()
  for (const item of items) {
    for (const name of namesOf(item)) itemsByName.set(name, item)
  }
  return itemsByName
}

/** The commands of each family, such as "Panes" or "Settings", in the order in which help lists them. */
export const COMMANDS: Readonly<Record<string, readonly Syntax[]>> = groupByFamily()

export const ACTIONS_BY_COMMAND_NAME = indexByName<Action>(ACTIONS, (action) => action.cli?.names ?? [])

export const LOCAL_COMMANDS_BY_NAME = indexByName<LocalCommand>(
  Object.values(LOCAL_FAMILIES).flat(),
  (command) => command.names,
)

/** Every command's name, and every alias. */
export const COMMAND_NAMES = [...ACTIONS_BY_COMMAND_NAME.keys(), ...LOCAL_COMMANDS_BY_NAME.keys()]

/** Whether a word is the name or an alias of one of wtx's own commands. tmux's commands do not count. */
export function isCommandName(word: string): boolean {
  return ACTIONS_BY_COMMAND_NAME.has(word) || LOCAL_COMMANDS_BY_NAME.has(word)
}

/** tmux's commands that work without `tmux` before them: `new`, and the hyphenated names that are not wtx's own. */
export const DIRECT_TMUX_NAMES: readonly string[] = [
  'new',
  ...TMUX_COMMANDS.map(({ name }) => name).filter((name) => name.includes('-') && !isCommandName(name)),
]
