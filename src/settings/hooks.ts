/** Reads the setting `hooks`. A hook with a mistake gets a warning and is left out, and the others stay. */
import { didYouMean } from '../base/errors.ts'
import { EVENT_TYPES, type EventType } from '../events/definitions.ts'
import type { Command } from './action-catalog.ts'
import type { LocatedJson } from './json.ts'
import { checkCommand, type CommandContext } from './named-commands.ts'
import { oneOf } from './value-types.ts'

/** A command that runs at each event of one type. */
export interface Hook {
  readonly on: EventType
  readonly command: Command
}

const HOOK_KEYS = ['on', 'command']

function readHook(entry: LocatedJson, context: CommandContext): Hook | undefined {
  if (!entry.expectObject('a hook')) return undefined
  // An unknown key, such as "when", may be meant to limit when the hook runs. Ignoring the key would run the hook too
  // often, so the whole hook is left out.
  const unknown = entry.members.find(({ key }) => !HOOK_KEYS.includes(key.toLowerCase()))
  if (unknown) {
    unknown.warn(`a hook has no key "${unknown.key}", so this one is not used.${didYouMean(unknown.key, HOOK_KEYS)}`)
    return undefined
  }
  const [writtenType, writtenCommand] = HOOK_KEYS.map((key) => entry.get(key))
  if (!writtenType?.value || !writtenCommand?.value) {
    entry.warn('a hook needs "on" and "command"')
    return undefined
  }

  const on = writtenType.parseAs(oneOf(EVENT_TYPES))
  const command = writtenCommand.warnOnUsageError(() => context.catalog.parse(writtenCommand.value))
  // `checkCommand` reports a command that has no effect or names something unknown. The hook is kept even so.
  if (command) checkCommand(command, writtenCommand, context)
  return on && command && { on, command }
}

export function readHooks(list: LocatedJson | undefined, context: CommandContext): Hook[] {
  return (list?.items ?? []).flatMap((entry) => readHook(entry, context) ?? [])
}
