/**
 * Builds the palette's commands and the keymap from the settings files.
 *
 * Windows Terminal has had three formats, and all are read. The oldest has `keybindings` inside `globals`. The next has
 * `actions`, each with a command and its keys. In the newest, an action has an `id`, and `keybindings` binds
 * keys to that id.
 */
import { didYouMean, UsageError } from '../base/errors.ts'
import { parseChord } from '../input/key-names.ts'
import type { Command } from './action-catalog.ts'
import type { LocatedJson } from './json.ts'
import { Keymap, typesCharacter, type BindingOptions } from './keymap.ts'
import { checkCommand, NamedCommandReader, type CommandContext, type NamedCommand } from './named-commands.ts'
import { boolean, listOf, oneOf, text, valueType } from './value-types.ts'

export interface CommandFile {
  readonly root: LocatedJson
  /** Whether the file's `keys` count. Another application's fragment may define commands, but may not bind keys. */
  readonly bindsKeys: boolean
  readonly showsInPalette: boolean
}

/** An entry that has `keys`. Without a command of its own, it names one by `id`, or it unbinds the keys. */
interface BindingEntry {
  readonly entry: LocatedJson
  readonly command: Command | undefined
}

/** The ids of the actions that were left out with a warning. What refers to one needs no second warning. */
export type DroppedIds = ReadonlySet<unknown>

const MAX_CHORDS_IN_SEQUENCE = 8

/** Ids are long and alike (`Terminal.…`), so one is suggested only if it is within this many edits. */
const MAX_ID_TYPO_DISTANCE = 3

/** The type of a binding's `unless`. While a program that matches it runs in the pane, the key goes to that program. */
const programPattern = valueType({ expected: 'a regular expression', schema: text.schema }, (raw) => {
  try {
    return typeof raw === 'string' && raw !== '' ? new RegExp(raw) : undefined
  } catch {
    return undefined
  }
})

/** The types of `BindingOptions`, as a settings file writes them. */
export const BINDING_OPTION_TYPES = { unless: programPattern, repeat: boolean, mode: oneOf(['copy']) }

/** Later files override earlier ones. `prefix` is the chord that the word "prefix" stands for in `keys`. */
export function readCommands(
  files: readonly CommandFile[],
  prefix: string,
  context: CommandContext,
): { commands: NamedCommand[]; keymap: Keymap; droppedIds: DroppedIds } {
  const { catalog } = context
  const commandsById = new Map<string, NamedCommand>()
  for (const [id, command] of catalog.builtIns) commandsById.set(id, { id, command, name: catalog.title(command) })

  const reader = new NamedCommandReader(context)
  const bindingEntries: BindingEntry[] = []
  const droppedIds = new Set<unknown>()
  for (const { root, bindsKeys, showsInPalette } of files) {
    for (const entry of commandEntriesIn(root)) {
      const namedCommands = reader.read(entry)
      const id = entry.get('id')?.value
      if (namedCommands.length === 0 && entry.get('command') && id) droppedIds.add(id)
      if (showsInPalette) {
        for (const named of namedCommands) commandsById.set(named.id ?? `User.${named.name}`, named)
      }

      const keys = entry.get('keys')
      if (!keys || !bindsKeys) continue
      // `iterateOn` makes one command for each profile or scheme, and `commands` makes a group of them.
      const hasSeveralCommands = entry.get('iterateOn') ?? entry.get('commands')
      if (hasSeveralCommands) keys.noteNoEffect('"keys" has no effect on an entry that stands for several commands')
      else bindingEntries.push({ entry, command: namedCommands[0]?.command })
    }
  }

  // The keys are bound after all commands have been read, since a binding may name an id that is defined further on.
  const keymap = new Keymap(parseChord(prefix).chord)
  for (const { entry, command } of bindingEntries) {
    const boundCommand = entry.get('command') ? command : findCommandById(entry, { commandsById, droppedIds }, context)
    const options = readBindingOptions(entry)
    if (options) bindKeys(keymap, entry.get('keys')!, boundCommand, options)
  }
  return { commands: withoutOverridden(commandsById.values()), keymap, droppedIds }
}

function commandEntriesIn(root: LocatedJson): LocatedJson[] {
  const lists = [root.get('actions'), root.get('keybindings'), root.get('globals')?.get('keybindings')]
  return lists.flatMap((list) => list?.items ?? [])
}

/** The command that a binding names by its `id`. An unknown id gets a warning. */
function findCommandById(
  entry: LocatedJson,
  { commandsById, droppedIds }: { commandsById: ReadonlyMap<string, NamedCommand>; droppedIds: DroppedIds },
  context: CommandContext,
): Command | undefined {
  const id = entry.get('id')?.parseAs(text)
  if (!id) return undefined

  const named = commandsById.get(id)
  if (!named?.command) {
    if (droppedIds.has(id)) return undefined
    const hint = didYouMean(id, [...commandsById.keys()], MAX_ID_TYPO_DISTANCE)
    entry.warn(`there is no action with the id "${id}".${hint}`)
    return undefined
  }
  // A command from a file was checked where it is defined. A built-in one is checked where it is bound.
  if (!named.file) checkCommand(named.command, entry, context)
  return named.command
}

/**
 * Reads a binding's options. If one is wrong, it returns nothing and the whole binding is skipped. A binding that had
 * lost its `unless`, for example, would take the key away from the user's editor.
 */
function readBindingOptions(entry: LocatedJson): BindingOptions | undefined {
  const options: Record<string, unknown> = {}
  for (const [name, type] of Object.entries(BINDING_OPTION_TYPES)) {
    const written = entry.get(name)
    if (!written || written.value === null) continue
    options[name] = written.warnOnUsageError(() => type.parse(written.value))
    if (options[name] === undefined) return undefined
  }
  return options
}

/** Binds one key sequence, written as `"prefix c"` or as `["prefix", "c"]`. With no command, it unbinds it. */
function bindKeys(keymap: Keymap, keys: LocatedJson, command: Command | undefined, options: BindingOptions): void {
  keys.warnOnUsageError(() => {
    const strings = listOf(text).parse(keys.value)
    const chords = strings.flatMap((string) => string.split(/\s+/)).filter(Boolean)
    if (chords.length === 0 || chords.length > MAX_CHORDS_IN_SEQUENCE) {
      throw new UsageError('"keys" should have from one to eight chords')
    }
    if (options.mode && chords.length > 1) throw new UsageError('a binding for copy mode should have one chord')
    if (options.mode && options.unless) keys.noteNoEffect('"unless" has no effect in copy mode')
    if (options.repeat && chords.length === 1) keys.noteNoEffect('"repeat" has no effect on a single chord')
    if (command && !options.mode && typesCharacter(chords[0]!)) {
      keys.warn(`this binding takes every "${chords[0]}" that you type; "prefix ${chords.join(' ')}" would not`)
    }

    if (command) keymap.bind(chords, command, keys.file, options)
    else if (options.mode) keymap.unbindInCopyMode(chords)
    else keymap.unbind(chords)
  })
}

/** A command replaces an earlier one of the same name, such as a built-in one, unless its file gave it an id. */
function withoutOverridden(commands: Iterable<NamedCommand>): NamedCommand[] {
  const byIdentity = new Map<string, NamedCommand>()
  for (const named of commands) {
    const identity = named.file && named.id ? named.id : named.name
    byIdentity.set(identity, named)
  }
  return [...byIdentity.values()]
}
