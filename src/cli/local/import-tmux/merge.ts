/** Writes an import's plan into a settings file. What is already there as the plan has it is left alone. */
import { isDeepStrictEqual } from 'node:util'
import type { JSONPath } from 'jsonc-parser'
import { Failure } from '../../../base/errors.ts'
import { isObject } from '../../../base/is-object.ts'
import { parseChord } from '../../../input/key-names.ts'
import type { SettingsEdit } from '../../../settings/edit.ts'
import type { Profile } from '../../../settings/profile-layers.ts'
import { bindingId, type ImportPlan } from './plan.ts'

const KEYBINDINGS = ['keybindings']

/** Returns the value as a file would give it back: with plain objects, and without the keys that are undefined. */
const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null))

/** Returns the same text for two entries of `keybindings` that bind the same keys, however those are spelt. */
function identityOf(entry: unknown): string | undefined {
  if (!isObject(entry)) return undefined
  const written = [entry.keys].flat().join(' ').trim().split(/\s+/)
  try {
    const chords = written.map((chord) => (chord.toLowerCase() === 'prefix' ? 'prefix' : parseChord(chord).chord))
    return bindingId({ keys: chords.join(' '), mode: entry.mode ? 'copy' : undefined })
  } catch (error) {
    if (error instanceof Failure) return undefined
    throw error
  }
}

/** `shellProfile` is the built-in profile that runs the user's shell. Returns whether anything has changed. */
export function mergePlan(plan: ImportPlan, edit: SettingsEdit, shellProfile: Profile): boolean {
  let hasChanged = false
  function set(path: JSONPath, value: unknown): void {
    if (isDeepStrictEqual(asJson(edit.get(path)), asJson(value))) return
    edit.set(path, value)
    hasChanged = true
  }

  const presentEntries = edit.getList(KEYBINDINGS).map(identityOf)
  for (const { entry } of plan.bindings.values()) {
    const index = presentEntries.lastIndexOf(identityOf(entry))
    if (index >= 0) {
      set([...KEYBINDINGS, index], entry)
    } else {
      edit.append(KEYBINDINGS, entry)
      hasChanged = true
    }
  }

  for (const [name, value] of plan.profileDefaults) set([...edit.ensureProfileDefaults(), name], value)
  for (const [name, value] of plan.environment) set([...edit.ensureProfileDefaults(), 'environment', name], value)
  if (plan.shell) set([...edit.ensureProfileEntry(shellProfile), 'commandline'], plan.shell)

  // A new key goes to the top of the file, so these are written from the last to the first.
  for (const [name, value] of plan.impliedGlobals) {
    if (!plan.globals.has(name) && edit.get([name]) === undefined) set([name], value)
  }
  for (const [name, value] of [...plan.globals].toReversed()) set([name], value)
  return hasChanged
}
