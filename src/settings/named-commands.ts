/** Reads one entry of `actions` or `keybindings` as the commands that the palette lists for it. */
import { didYouMean } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { ActionCatalog, Command } from './action-catalog.ts'
import { DEFAULTS_FILE } from './files.ts'
import type { LocatedJson } from './json.ts'
import { glyphOf } from './media.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile, suggestProfile } from './profiles.ts'
import { text } from './value-types.ts'

/** An item of the palette. It has either a command or, if it is a folder, children. */
export interface NamedCommand {
  /** The name by which key bindings and menu entries refer to it. */
  readonly id?: string
  readonly name: string
  readonly icon?: string
  readonly description?: string
  readonly command?: Command
  readonly children?: readonly NamedCommand[]
  /** The file that defines it. A command that an action itself adds to the palette has none. */
  readonly file?: string
}

/** The things that a command can name. */
export interface CommandContext {
  readonly catalog: ActionCatalog
  /** The colour schemes, by name. */
  readonly schemes: ReadonlyMap<string, unknown>
  readonly profiles: readonly Profile[]
}

/** The text that replaces each placeholder: `{ 'profile.name': 'bash' }`. */
type Substitutions = Readonly<Record<string, string>>

/** Matches a placeholder such as `${profile.name}`, and captures its name. */
const PLACEHOLDER = /\$\{(\w+\.\w+)\}/g

/** One `iterateOn` inside another multiplies the commands, so a small file could otherwise make millions. */
const MAX_COMMANDS = 100_000

/** Reads the entries of all files in one load of the settings, and counts the commands against the limit. */
export class NamedCommandReader {
  private commandCount = 0
  /** `iterateOn` repeats an entry for each profile or colour scheme. These are the substitutions of each repetition. */
  private readonly repetitionsByListName: ReadonlyMap<string, readonly Substitutions[]>

  constructor(private readonly context: CommandContext) {
    const forProfiles = context.profiles
      .filter(({ hidden }) => !hidden)
      .map(({ name, icon = '' }) => ({ 'profile.name': name, 'profile.icon': icon }))
    const forSchemes = [...context.schemes.keys()].map((name) => ({ 'scheme.name': name }))
    this.repetitionsByListName = new Map<string, Substitutions[]>([
      ['profiles', forProfiles],
      ['schemes', forSchemes],
    ])
  }

  /** An entry with `iterateOn` is read once for each profile or scheme. Any other entry gives one item at most. */
  read(entry: LocatedJson, substitutions: Substitutions = {}): NamedCommand[] {
    if (!entry.expectObject('an action')) return []
    const listName = entry.get('iterateOn')?.parseAs(text)
    if (listName === undefined) return this.readOnce(entry, substitutions)

    const repetitions = this.repetitionsByListName.get(listName)
    if (!repetitions) entry.warn(`"iterateOn" should be "profiles" or "schemes", not "${listName}"`)
    if (!repetitions || this.commandCount >= MAX_COMMANDS) return this.readOnce(entry, substitutions)
    return repetitions.flatMap((repetition) => this.readOnce(entry, { ...substitutions, ...repetition }))
  }

  private readOnce(entry: LocatedJson, substitutions: Substitutions): NamedCommand[] {
    this.commandCount++
    if (this.commandCount > MAX_COMMANDS) return []
    if (this.commandCount === MAX_COMMANDS) {
      entry.warn(`there are more than ${MAX_COMMANDS} commands, so the rest are left out`)
    }

    const readText = (key: string): string | undefined => {
      const value = substitute(entry.get(key)?.value, substitutions)
      return typeof value === 'string' ? value : undefined
    }
    const name = readText('name')
    const details = {
      id: readText('id'),
      icon: glyphOf(readText('icon')),
      description: readText('description'),
      file: entry.file,
    }

    const childList = entry.get('commands')
    if (childList) return [this.readFolder({ ...details, name: name ?? 'More…' }, childList, substitutions)]

    const command = this.readCommand(entry, substitutions)
    if (!command) return []
    return [{ ...details, command, name: name ?? this.context.catalog.title(command) }]
  }

  private readFolder(details: NamedCommand, childList: LocatedJson, substitutions: Substitutions): NamedCommand {
    if (childList.type === 'array' && childList.items.length === 0) childList.warn('"commands" is empty')
    const readChildren = (): NamedCommand[] => childList.items.flatMap((child) => this.read(child, substitutions))

    // A user's folders are read now, so that their warnings are reported. The built-in folders repeat for every
    // profile and scheme, which takes time, so they are read when they are first shown.
    let children = childList.file === DEFAULTS_FILE ? undefined : readChildren()
    return {
      ...details,
      get children() {
        children ??= readChildren()
        return children
      },
    }
  }

  /** Returns `undefined` if the entry has no command, has a wrong one, or unbinds its keys. */
  private readCommand(entry: LocatedJson, substitutions: Substitutions): Command | undefined {
    const json = entry.get('command')
    if (!json) return undefined
    const raw = substitute(json.value, substitutions)
    if (meansUnbound(raw)) return undefined

    const command = json.warnOnUsageError(() => this.context.catalog.parse(raw, (message) => json.warn(message)))
    if (command) checkCommand(command, json, this.context)
    return command
  }
}

/** Windows Terminal has three ways to write a command that unbinds keys. */
function meansUnbound(raw: unknown): boolean {
  return raw === null || raw === 'unbound' || (isObject(raw) && raw.action === 'unbound')
}

/** Copies a JSON value, and replaces the placeholders in its strings. An unknown placeholder stays as it is. */
function substitute(value: unknown, substitutions: Substitutions): unknown {
  if (typeof value === 'string') {
    // Few strings have a placeholder, and this test is quicker than the regular expression.
    if (!value.includes('${')) return value
    return value.replace(PLACEHOLDER, (placeholder, name: string) => substitutions[name] ?? placeholder)
  }
  if (Array.isArray(value)) return value.map((item) => substitute(item, substitutions))
  if (!isObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, substitute(item, substitutions)]))
}

/** Reports a command that parses but would not do what it says: it has no effect, or names something unknown. */
export function checkCommand(command: Command, writtenAt: LocatedJson, context: CommandContext): void {
  const { catalog, schemes, profiles } = context
  const action = catalog.actionOf(command)

  if (action.noEffect) writtenAt.noteNoEffect(`the action "${command.action}" has no effect in wtx`)
  for (const [name, argument] of Object.entries(action.args)) {
    const value = command[name]
    if (argument.noEffectValues?.includes(value))
      writtenAt.noteNoEffect(`"${name}": "${String(value)}" has no effect in wtx`)
  }

  const { colorScheme, profile } = command
  if (typeof colorScheme === 'string' && !schemes.has(colorScheme)) {
    writtenAt.warn(`there is no colour scheme "${colorScheme}".${didYouMean(colorScheme, [...schemes.keys()])}`)
  }
  if (typeof profile === 'string' && !findProfile(profiles, profile)) {
    writtenAt.warn(`there is no profile "${profile}".${suggestProfile(profiles, profile)}`)
  }

  const nestedCommands = action.nestedCommandsArgument ? (command[action.nestedCommandsArgument] as Command[]) : []
  for (const nested of nestedCommands) checkCommand(nested, writtenAt, context)
}
