/** With `--on`, `{{host}}` is each host's name. `<host>` stays an ordinary placeholder, such as a database's address. */
import { UsageError } from '../../../base/errors.ts'
import type { NotebookCommand } from '../../parse/model.ts'

/** The internal name of `{{host}}`, which keeps it apart from `<host>`. No placeholder of a file can have it. */
const HOST_NAME = '{{host}}'

/** The parts of a command that filling in its placeholders needs. */
type Fillable = Pick<NotebookCommand, 'text' | 'placeholders'>

/** Renames each `{{host}}` placeholder of the command to `HOST_NAME`, so that it takes its value from `valuesOn`. */
export function bindHost<Command extends Fillable>(command: Command): Command {
  if (!command.placeholders) return command
  const placeholders = command.placeholders.map((placeholder) => {
    const isHost = placeholder.name === 'host' && command.text.startsWith('{{', placeholder.start)
    return isHost ? { ...placeholder, name: HOST_NAME } : placeholder
  })
  return { ...command, placeholders }
}

/** The command with only the placeholders that need a value from the user. */
export function withoutHost<Command extends Fillable>(command: Command): Command {
  return { ...command, placeholders: bindHost(command).placeholders?.filter(({ name }) => name !== HOST_NAME) }
}

/** Whether the command has `{{host}}`. `<host>` does not count. */
export function usesHost(command: Fillable): boolean {
  return bindHost(command).placeholders?.some(({ name }) => name === HOST_NAME) ?? false
}

/**
 * Refuses `--set host=db1` when the commands have `{{host}}` but no `<host>`. The value would be ignored, and the
 * commands would run with each host's own name, which the user cannot have meant.
 */
export function refuseHostValue(commands: readonly Fillable[], values: ReadonlyMap<string, string>): void {
  const takesValue = (command: Fillable): boolean =>
    !!withoutHost(command).placeholders?.some(({ name }) => name === 'host')
  if (values.has('host') && commands.some(usesHost) && !commands.some(takesValue)) {
    throw new UsageError("with --on, {{host}} is each host's name, so it cannot be set")
  }
}

/** The user's values for placeholders, with this host's name added for `{{host}}`. */
export function valuesOn(host: string, values: ReadonlyMap<string, string>): Map<string, string> {
  return new Map(values).set(HOST_NAME, host)
}
