/** Named commands and key bindings, from `actions` and `keybindings` in any of their three generations. */
import { didYouMean, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { parseChord } from '../input/keys.ts'
import type { ActionCatalog, Command } from './action-catalog.ts'
import { DEFAULTS_FILE } from './files.ts'
import type { Json } from './json.ts'
import { Keymap } from './keymap.ts'
import { glyphOf } from './media.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile } from './profiles.ts'
import { listOf, text } from './value-types.ts'

/** What the palette lists: a command, or a folder of more. */
export interface NamedCommand {
  readonly id?: string
  readonly name: string
  readonly icon?: string
  readonly description?: string
  readonly command?: Command
  readonly children?: readonly NamedCommand[]
  /** The file that defines it, unless it is built in. */
  readonly file?: string
}

export interface CommandFile {
  readonly root: Json
  /** A fragment may define commands, but not take the user's keys. */
  readonly bindsKeys: boolean
  /** Whether its commands belong in the palette. */
  readonly listed: boolean
}

/** What stands for each `${name}`. */
type Words = Readonly<Record<string, string>>

interface Context {
  readonly catalog: ActionCatalog
  readonly prefix: string
  readonly schemes: ReadonlyMap<string, unknown>
  readonly profiles: readonly Profile[]
  /** For `iterateOn`: what each repetition replaces. */
  readonly iterables: Readonly<Record<string, readonly Words[]>>
}

const MOST_COMMANDS = 100_000

function substitute(value: unknown, words: Words): unknown {
  if (typeof value === 'string')
    return value.includes('${')
      ? value.replace(/\$\{(\w+\.\w+)\}/g, (whole, name: string) => words[name] ?? whole)
      : value
  if (Array.isArray(value)) return value.map((item) => substitute(item, words))
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, substitute(item, words)]))
    : value
}

/** Absent for an entry that unbinds, or that is wrong. */
function commandIn(entry: Json, words: Words, context: Context): Command | undefined {
  const at = entry.get('command')
  const raw = substitute(at?.value ?? null, words)
  if (!at || raw === null || raw === 'unbound' || (isObject(raw) && raw.action === 'unbound')) return undefined
  const command = at.attempt(() => context.catalog.parse(raw, (message) => at.warn(message)))
  if (command) pointOutFaults(command, at, context)
  return command
}

/** What parses, but would not do what it says. */
function pointOutFaults(command: Command, at: Json, context: Context): void {
  const { catalog, schemes, profiles } = context
  const { action, colorScheme, profile } = command
  const { noEffect, args, nests } = catalog.actionOf(command)
  if (noEffect) at.warn(`the action "${action}" has no effect in wtx`, 'idle')
  for (const [name, { idle }] of Object.entries(args))
    if (idle?.includes(command[name])) at.warn(`"${name}": "${String(command[name])}" has no effect in wtx`, 'idle')
  if (typeof colorScheme === 'string' && !schemes.has(colorScheme))
    at.warn(`there is no colour scheme "${colorScheme}".${didYouMean(colorScheme, [...schemes.keys()])}`)
  if (typeof profile === 'string' && !findProfile(profiles, profile)) {
    const names = profiles.map(({ name }) => name)
    at.warn(`there is no profile "${profile}".${didYouMean(profile, names)}`)
  }
  if (nests) for (const inner of command[nests] as Command[]) pointOutFaults(inner, at, context)
}

/** Reads entries as what the palette lists. It counts them, since repetitions inside repetitions multiply. */
class EntryReader {
  private count = 0

  constructor(private readonly context: Context) {}

  read(entry: Json, words: Words = {}): NamedCommand[] {
    if (!entry.expectObject('an action')) return []
    const { iterables } = this.context
    const over = entry.get('iterateOn')?.as(text)
    if (over === undefined) return this.readOnce(entry, words)
    if (!Object.hasOwn(iterables, over)) entry.warn(`"iterateOn" should be "profiles" or "schemes", not "${over}"`)
    else if (this.count < MOST_COMMANDS)
      return iterables[over]!.flatMap((each) => this.readOnce(entry, { ...words, ...each }))
    return this.readOnce(entry, words)
  }

  private readOnce(entry: Json, words: Words): NamedCommand[] {
    if (++this.count > MOST_COMMANDS) return []
    if (this.count === MOST_COMMANDS)
      entry.warn(`there are more than ${MOST_COMMANDS} commands, so the rest are left out`)
    const [name, icon, description, id] = ['name', 'icon', 'description', 'id'].map((key) => {
      const value = substitute(entry.get(key)?.value, words)
      return typeof value === 'string' ? value : undefined
    })
    const about = { id, icon: glyphOf(icon), description, file: entry.file }
    const nested = entry.get('commands')
    if (nested) return [this.folder({ ...about, name: name ?? 'More…' }, nested, words)]
    const command = commandIn(entry, words, this.context)
    return command ? [{ ...about, command, name: name ?? this.context.catalog.title(command) }] : []
  }

  private folder(about: NamedCommand, list: Json, words: Words): NamedCommand {
    if (list.type === 'array' && list.items.length === 0) list.warn('"commands" is empty')
    const readChildren = (): NamedCommand[] => list.items.flatMap((child) => this.read(child, words))
    // A user's are read now, for their warnings. The built-in ones repeat for every profile, so they wait until shown.
    let children = list.file === DEFAULTS_FILE ? undefined : readChildren()
    return {
      ...about,
      get children() {
        return (children ??= readChildren())
      },
    }
  }
}

function bind(keymap: Keymap, keys: Json, command: Command | undefined): void {
  keys.attempt(() => {
    const written = listOf(text)
      .parse(keys.value)
      .flatMap((each) => each.trim().split(/\s+/))
      .filter(Boolean)
    if (written.length === 0 || written.length > 8) throw new UsageError('"keys" should have from one to eight chords')
    keymap.bind(written, command, keys.file)
  })
}

export function readCommands(
  files: readonly CommandFile[],
  context: Context,
): { commands: NamedCommand[]; keymap: Keymap } {
  const { catalog } = context
  const reader = new EntryReader(context)
  const byId = new Map<string, NamedCommand>(
    [...catalog.builtIns].map(([id, command]) => [id, { id, command, name: catalog.title(command) }]),
  )
  const withKeys: { entry: Json; command?: Command }[] = []
  for (const { root, bindsKeys, listed } of files) {
    const lists = [root.get('actions'), root.get('keybindings'), root.get('globals')?.get('keybindings')]
    for (const entry of lists.flatMap((list) => list?.items ?? [])) {
      const named = reader.read(entry)
      if (listed) for (const each of named) byId.set(each.id ?? `User.${each.name}`, each)
      const keys = bindsKeys ? entry.get('keys') : undefined
      if (keys && (entry.get('iterateOn') ?? entry.get('commands')))
        keys.warn('"keys" has no effect on an entry that stands for several commands', 'idle')
      else if (keys) withKeys.push({ entry, command: named[0]?.command })
    }
  }

  // Keys come second, since one may name an id that is defined further on.
  const keymap = new Keymap(parseChord(context.prefix).chord)
  for (const { entry, command } of withKeys) {
    const id = entry.get('command') ? undefined : entry.get('id')?.as(text)
    const bound = command ?? byId.get(id ?? '')?.command
    if (id && !bound) entry.warn(`there is no action with the id "${id}".${didYouMean(id, [...byId.keys()], 3)}`)
    if (id && bound && !byId.get(id)!.file) pointOutFaults(bound, entry, context)
    bind(keymap, entry.get('keys')!, bound)
  }
  // A user's command takes the place of a built-in one of the same name.
  const distinct = new Map([...byId.values()].map((each) => [each.file && each.id ? each.id : each.name, each]))
  return { commands: [...distinct.values()], keymap }
}
