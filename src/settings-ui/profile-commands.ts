/** The items of the Settings UI that add, rename, duplicate and delete a profile. */
import { randomUUID } from 'node:crypto'
import type { JSONPath } from 'jsonc-parser'
import { Failure, UsageError } from '../base/errors.ts'
import { APPEARANCE_SETTINGS, PROFILE_SETTINGS } from '../settings/definitions.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { guidOfNamedProfile } from '../settings/guid.ts'
import { layerToJson, type Layer } from '../settings/layers.ts'
import { APPEARANCE_STATES } from '../settings/profile-entry.ts'
import type { Profile } from '../settings/profile-layers.ts'
import { findProfile } from '../settings/profiles.ts'
import type { PageContext, PageItem } from './page.ts'

/** The JSON keys whose value names a profile: the global setting, and the argument of actions and of menu entries. */
const KEYS_THAT_NAME_A_PROFILE = ['defaultProfile', 'profile']

/** Returns the name without the spaces around it. Throws a `UsageError` if it is empty or taken. */
function unusedName(text: string, { settings }: PageContext): string {
  const name = text.trim()
  if (name === '') throw new UsageError('a profile needs a name')
  if (findProfile(settings.profiles, name)) throw new UsageError(`there is a profile "${name}" already`)
  return name
}

/**
 * Returns the keys that identify a new profile. Its GUID is normally derived from its name, and need not be written. If
 * a renamed profile still has that GUID, the new one gets a random GUID.
 */
function identityOfNewProfile(text: string, context: PageContext): { name: string; guid?: string } {
  const name = unusedName(text, context)
  const isGuidTaken = findProfile(context.settings.profiles, guidOfNamedProfile(name)) !== undefined
  return isGuidTaken ? { name, guid: `{${randomUUID()}}` } : { name }
}

/** The paths of the values in the user's file that name this profile. */
function referencesTo(profile: Profile, edit: SettingsEdit, { settings }: PageContext): JSONPath[] {
  const namesProfile = (value: string): boolean => findProfile(settings.profiles, value) === profile
  return edit.findStrings(KEYS_THAT_NAME_A_PROFILE, namesProfile)
}

export function newProfileItem(context: PageContext): PageItem {
  return {
    label: '+ New profile',
    doc: 'Adds a profile to your file.',
    prompt: 'Its name',
    set: (edit, text) => edit.append(edit.profileListPath(), identityOfNewProfile(text, context)),
  }
}

export function renameProfileItem(profile: Profile, context: PageContext): PageItem {
  return {
    label: 'Name',
    key: 'name',
    value: profile.name,
    doc: 'Renames the profile, and updates the default profile, the keys and the menu entries that refer to it.',
    set(edit, text) {
      if (text.trim() === profile.name) return
      const name = unusedName(text, context)
      for (const path of referencesTo(profile, edit, context)) {
        if (edit.get(path) === profile.name) edit.set(path, name)
      }
      // The GUID is written down, since it would otherwise change with the name, and saved sessions rely on it.
      const entryPath = edit.ensureProfileEntry(profile)
      edit.set([...entryPath, 'guid'], profile.guid)
      edit.set([...entryPath, 'name'], name)
    },
  }
}

/** The settings that a profile does not inherit from the profile defaults. */
function withoutInherited(layer: Layer | undefined, defaultsLayer: Layer | undefined): Layer {
  const entries = [...(layer ?? [])]
  // `writtenAt` is the spot in a file that a value comes from, so an inherited value has the same one as the default.
  return new Map(entries.filter(([name, { writtenAt }]) => writtenAt !== defaultsLayer?.get(name)?.writtenAt))
}

/**
 * Returns the settings of a supplied profile, with the user's changes to them. Such a profile does not come from the
 * user's file: it is built in or generated, or an extra settings file (a fragment) adds it.
 */
function suppliedSettingsOf({ layer, states }: Profile, defaults: Profile): object {
  const json = layerToJson(withoutInherited(layer, defaults.layer), PROFILE_SETTINGS, ['font'])
  // A "state" holds the settings that apply only while a pane runs as root, or has no focus.
  for (const state of APPEARANCE_STATES) {
    const stateLayer = withoutInherited(states[state], defaults.states[state])
    if (stateLayer.size > 0) json[state] = layerToJson(stateLayer, APPEARANCE_SETTINGS)
  }
  return json
}

/** A profile from the user's file is copied as it is written, with the keys that have no effect in wtx. */
function settingsToCopy(profile: Profile, edit: SettingsEdit, { settings }: PageContext): object {
  if (profile.isSupplied) return suppliedSettingsOf(profile, settings.profileDefaults)
  const entry = edit.get(edit.ensureProfileEntry(profile)) as Record<string, unknown>
  const { guid, source, name, ...written } = entry
  return written
}

export function duplicateProfileItem(profile: Profile, context: PageContext): PageItem {
  return {
    label: 'Duplicate',
    doc: 'Adds a profile with the same settings to your file.',
    prompt: 'The name of the copy',
    closesPage: true,
    set(edit, text) {
      const copy = { ...identityOfNewProfile(text, context), ...settingsToCopy(profile, edit, context) }
      edit.append(edit.profileListPath(), copy)
    },
  }
}

/**
 * Removes the `defaultProfile` setting and the menu entries that refer to the profile. A key binding that refers to it
 * stays, and gets a warning when the settings reload.
 */
function removeReferences(profile: Profile, edit: SettingsEdit, context: PageContext): void {
  for (const path of referencesTo(profile, edit, context).reverse()) {
    if (path.at(-1) === 'defaultProfile') edit.remove(path)
    else if (path[0] === 'newTabMenu') edit.remove(path.slice(0, -1))
  }
}

/** Whether a command, or one that it holds, has this profile as its `profile`. */
function mentionsProfile(command: unknown, profile: Profile, context: PageContext): boolean {
  if (typeof command !== 'object' || command === null) return false
  return Object.entries(command).some(([key, value]) =>
    key === 'profile' && typeof value === 'string'
      ? findProfile(context.settings.profiles, value) === profile
      : mentionsProfile(value, profile, context),
  )
}

function questionBeforeDeleting(profile: Profile, context: PageContext): string {
  const bindings = context.settings.keymap.bindings.filter(({ command }) => mentionsProfile(command, profile, context))
  const [first] = bindings
  if (!first) return `Delete the profile "${profile.name}"?`
  const subject = bindings.length === 1 ? `The key "${first.keys}" still names` : `${bindings.length} keys still name`
  return `${subject} the profile "${profile.name}". Delete it?`
}

export function deleteProfileItem(profile: Profile, context: PageContext): PageItem {
  return {
    label: 'Delete',
    doc: profile.isSupplied
      ? 'This profile does not come from your file, so deleting it hides it.'
      : 'Takes the profile out of your file.',
    question: questionBeforeDeleting(profile, context),
    closesPage: true,
    set(edit) {
      const others = context.settings.profiles.filter((other) => other !== profile && !other.hidden)
      if (others.length === 0) throw new Failure('this is the only profile that is not hidden')
      removeReferences(profile, edit, context)
      const entryPath = edit.ensureProfileEntry(profile)
      if (!profile.isSupplied) return edit.remove(entryPath)
      edit.set([...entryPath, 'hidden'], true)
      return 'It is hidden.'
    },
  }
}
