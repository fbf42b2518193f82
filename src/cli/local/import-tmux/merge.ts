/**
 * Writes an import's plan, which is the settings and bindings that a tmux config converts to, into a settings file.
 * A value that the file already has is not written again.
 */
import { isDeepStrictEqual } from 'node:util'
import type { JSONPath } from 'jsonc-parser'
import { Failure } from '../../../base/errors.ts'
import { isObject } from '../../../base/is-object.ts'
import { parseChord } from '../../../input/key-names.ts'
import type { ActionCatalog } from '../../../settings/action-catalog.ts'
import { BINDING_OPTION_TYPES } from '../../../settings/commands.ts'
import type { SettingsEdit } from '../../../settings/edit.ts'
import type { Profile } from '../../../settings/profile-layers.ts'
import type { Binding } from '../../../settings/keymap.ts'
import { bindingId, type ImportPlan } from './plan.ts'

const KEYBINDINGS = ['keybindings']
/** The older place for bindings. It is read last, so an entry there would win over an imported one. */
const OLD_KEYBINDINGS = ['globals', 'keybindings']

/** Returns the value as a file would give it back: with plain objects, and without the keys that are undefined. */
const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null))

/** Returns the same text for two entries of `keybindings` that bind the same keys, however those are spelt. */
function identityOf(entry: unknown, prefix: string): string | undefined {
  if (!isObject(entry)) return undefined
  const written = [entry.keys].flat().join(' ').trim().split(/\s+/)
  try {
    const chords = written.map((chord) => (chord.toLowerCase() === 'prefix' ? prefix : parseChord(chord).chord))
    return bindingId({ keys: chords.join(' '), mode: entry.mode ? 'copy' : undefined })
  } catch (error) {
    if (error instanceof Failure) return undefined
    throw error
  }
}

/** Whether an entry only ties keys to a command. Any other also defines something, such as a name in the palette. */
function onlyBindsKeys(entry: unknown): boolean {
  if (!isObject(entry)) return false
  const bindingKeys = ['keys', 'command', ...Object.keys(BINDING_OPTION_TYPES)]
  // Beside a command, an id gives it a name. Alone, it stands for a command that is defined elsewhere.
  if (!entry.command) bindingKeys.push('id')
  return Object.keys(entry).every((key) => bindingKeys.includes(key))
}

/** Adds a note for each of the user's own bindings whose keys the import gives to something else. */
export function noteReplacedBindings(
  plan: ImportPlan,
  prefix: string,
  usersOwn: readonly Binding[],
  catalog: ActionCatalog,
): void {
  const entries = [...plan.bindings.values()].map(({ entry }) => entry)
  const entryByIdentity = new Map(entries.map((entry) => [identityOf(entry, prefix), entry]))
  for (const binding of usersOwn) {
    const entry = entryByIdentity.get(identityOf(binding, prefix))
    if (!entry) continue
    const command = entry.command && catalog.parse(entry.command)
    if (isDeepStrictEqual(asJson(command), asJson(binding.command))) continue
    plan.notes.add(
      `Your config replaces your binding of "${binding.keys}", which was: ${catalog.title(binding.command)}.`,
    )
  }
}

/** `shellProfile` is the built-in profile that runs the user's shell. Returns whether anything has changed. */
export function mergePlan(plan: ImportPlan, prefix: string, edit: SettingsEdit, shellProfile: Profile): boolean {
  let hasChanged = false
  function set(path: JSONPath, value: unknown): void {
    if (isDeepStrictEqual(asJson(edit.get(path)), asJson(value))) return
    edit.set(path, value)
    hasChanged = true
  }

  const identitiesIn = (list: JSONPath): (string | undefined)[] =>
    edit.getList(list).map((entry) => identityOf(entry, prefix))
  const presentIdentities = identitiesIn(KEYBINDINGS)
  const oldIdentities = identitiesIn(OLD_KEYBINDINGS)
  for (const { entry } of plan.bindings.values()) {
    const identity = identityOf(entry, prefix)
    for (const [index, oldIdentity] of oldIdentities.entries()) {
      if (oldIdentity !== identity) continue
      edit.remove([...OLD_KEYBINDINGS, index, 'keys'])
      hasChanged = true
    }

    const index = presentIdentities.lastIndexOf(identity)
    const path = [...KEYBINDINGS, index]
    if (index >= 0 && onlyBindsKeys(edit.get(path))) {
      set(path, entry)
      continue
    }
    // An entry that also defines something stays, and only loses its keys.
    if (index >= 0) edit.remove([...path, 'keys'])
    edit.append(KEYBINDINGS, entry)
    hasChanged = true
  }

  for (const [name, value] of plan.profileDefaults) set([...edit.ensureProfileDefaults(), name], value)
  for (const [name, value] of plan.environment) set([...edit.ensureProfileDefaults(), 'environment', name], value)
  if (plan.shell) set([...edit.ensureProfileEntry(shellProfile), 'commandline'], plan.shell)

  // A config that designs the bar implies tmux's default of a bar at the bottom. Such a setting never replaces one that
  // the user has written.
  for (const [name, value] of plan.impliedGlobals) {
    if (!plan.globals.has(name) && edit.get([name]) === undefined) set([name], value)
  }
  // A new setting goes to the top of the file, so these are written from the last to the first.
  for (const [name, value] of [...plan.globals].toReversed()) set([name], value)
  return hasChanged
}
