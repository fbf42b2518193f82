/** Named commands and key bindings, from `actions` and `keybindings` in any of their three generations. */
import { parseChord } from '../input/keys.ts'
import { didYouMean, UsageError } from '../text/errors.ts'
import type { ActionCatalog, Command } from './action-catalog.ts'
import { DEFAULTS_FILE } from './files.ts'
import type { Json } from './json.ts'
import { Keymap } from './keymap.ts'
import { glyphOf } from './media.ts'
import { isObject, listOf, text } from './value-types.ts'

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

interface Context {
  readonly catalog: ActionCatalog
  readonly prefix: string
  readonly schemes: ReadonlyMap<string, unknown>
  /** For `iterateOn`: what each repetition replaces. */
  readonly iterables: Readonly<Record<string, readonly Readonly<Record<string, string>>[]>>
}

const MOST_COMMANDS = 100_000

function substitute(value: unknown, words: Readonly<Record<string, string>>): unknown {
  if (typeof value === 'string')
    return value.includes('${')
      ? value.replace(/\$\{(\w+\.\w+)\}/g, (whole, name: string) => words[name] ?? whole)
      : value
  if (Array.isArray(value)) return value.map((item) => substitute(item, words))
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, substitute(item, words)]))
    : value
}

export function readCommands(
  files: readonly CommandFile[],
  context: Context,
): { commands: NamedCommand[]; keymap: Keymap } {
  const { catalog } = context
  const byId = new Map<string, NamedCommand>(
    [...catalog.builtIns].map(([id, command]) => [id, { id, command, name: catalog.title(command) }]),
  )
  const pending: { entry: Json; command?: Command }[] = []
  let count = 0

  const read = (entry: Json, words: Readonly<Record<string, string>>, repeats = true): NamedCommand[] => {
    if (!entry.expectObject('an action') || ++count > MOST_COMMANDS) return []
    if (count === MOST_COMMANDS) entry.warn(`there are more than ${MOST_COMMANDS} commands, so the rest are left out`)
    const over = repeats ? entry.get('iterateOn')?.as(text) : undefined
    if (over !== undefined) {
      if (!Object.hasOwn(context.iterables, over))
        entry.warn(`"iterateOn" should be "profiles" or "schemes", not "${over}"`)
      else return context.iterables[over]!.flatMap((each) => read(entry, { ...words, ...each }, false))
    }
    const [name, icon, description, id] = ['name', 'icon', 'description', 'id'].map((key) => {
      const value = substitute(entry.get(key)?.value, words)
      return typeof value === 'string' ? value : undefined
    })
    const about = { id, icon: glyphOf(icon), description, file: entry.file }
    const nested = entry.get('commands')
    if (nested?.type === 'array' && nested.items.length === 0) nested.warn('"commands" is empty')
    if (nested) {
      const readChildren = (): NamedCommand[] => nested.items.flatMap((child) => read(child, words))
      // A user's are read now, for their warnings. The built-in ones repeat for every profile, so they wait until shown.
      let children = entry.file === DEFAULTS_FILE ? undefined : readChildren()
      return [
        {
          ...about,
          name: name ?? 'More…',
          get children() {
            return (children ??= readChildren())
          },
        },
      ]
    }
    const at = entry.get('command')
    const raw = substitute(at?.value ?? null, words)
    if (!at || raw === null || raw === 'unbound' || (isObject(raw) && raw.action === 'unbound')) return []
    const command = at.attempt(() => catalog.parse(raw, (message) => at.warn(message)))
    if (command && catalog.actions.some(({ name, noEffect }) => noEffect && name === command.action))
      at.warn(`the action "${command.action}" has no effect in wtx`, 'idle')
    const scheme = command?.colorScheme
    if (typeof scheme === 'string' && !context.schemes.has(scheme))
      at.warn(`there is no colour scheme "${scheme}".${didYouMean(scheme, [...context.schemes.keys()])}`)
    return command ? [{ ...about, command, name: name ?? catalog.title(command) }] : []
  }

  for (const { root, bindsKeys, listed } of files) {
    const lists = [root.get('actions'), root.get('keybindings'), root.get('globals')?.get('keybindings')]
    for (const entry of lists.flatMap((list) => list?.items ?? [])) {
      const named = read(entry, {})
      if (listed) for (const each of named) byId.set(each.id ?? `User.${each.name}`, each)
      if (bindsKeys && entry.get('keys') && !entry.get('iterateOn')) pending.push({ entry, command: named[0]?.command })
    }
  }

  const keymap = new Keymap(parseChord(context.prefix).chord)
  for (const { entry, command } of pending) {
    const id = entry.get('command') ? undefined : entry.get('id')?.as(text)
    const bound = command ?? byId.get(id ?? '')?.command
    if (id && !bound) entry.warn(`there is no action with the id "${id}".${didYouMean(id, [...byId.keys()], 3)}`)
    const at = entry.get('keys')!
    at.attempt(() => {
      const written = listOf(text)
        .parse(at.value)
        .flatMap((keys) => keys.trim().split(/\s+/))
        .filter(Boolean)
      if (written.length === 0 || written.length > 8)
        throw new UsageError('"keys" should have from one to eight chords')
      keymap.bind(written, bound, entry.file)
    })
  }
  // A user's command takes the place of a built-in one of the same name.
  return {
    commands: [
      ...new Map([...byId.values()].map((each) => [each.file && each.id ? each.id : each.name, each])).values(),
    ],
    keymap,
  }
}
