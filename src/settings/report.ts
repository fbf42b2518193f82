/**
 * Writes the settings in force as JSON, for `wtx show-settings --json`. Scripts rely on its keys. A layer is a set of
 * settings by name, each with its value and the file that it was written in.
 */
import type { Environment } from '../base/xdg.ts'
import type { Command } from './action-catalog.ts'
import { APPEARANCE_SETTINGS, GLOBAL_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import type { Binding } from './keymap.ts'
import { layerToJson, type Layer, type LayerEntry } from './layers.ts'
import { mediaPath } from './media.ts'
import type { MenuEntry } from './menu.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile } from './profiles.ts'
import { SCHEME_COLORS, type Scheme } from './schemes.ts'
import type { Settings } from './settings.ts'

export function settingsJson(settings: Settings, env: Environment): object {
  return {
    ...globalsJson(settings),
    profiles: settings.profiles.map((profile) => profileJson(profile, env)),
    schemes: [...settings.schemes.values()].map(schemeJson),
    // The palette's commands that no file defines come from the actions themselves, and are left out.
    actions: settings.commands.filter(({ file }) => file !== undefined),
    keybindings: settings.keymap.bindings.map((binding) => ({ ...bindingJson(binding), file: binding.file })),
    newTabMenu: settings.menu.map(menuEntryJson),
    $origins: filesBySetting(settings.globalLayer),
  }
}

/** A binding as a settings file would have it. The options that it lacks are undefined, which JSON leaves out. */
export function bindingJson({ keys, command, unless, repeat, mode }: Omit<Binding, 'chords' | 'file'>): object {
  return { keys, command: commandJson(command), unless: unless?.source, repeat, mode }
}

/** A command as a key binding would have it. One with no arguments is just the name of its action. */
export function commandJson(command: Command): string | Command {
  const hasArguments = Object.keys(command).length > 1
  return hasArguments ? command : command.action
}

function globalsJson({ globalLayer, globals, profiles, defaultProfile }: Settings): object {
  const json = layerToJson(globalLayer, GLOBAL_SETTINGS)
  // If the profile that the user named is unknown or cannot run here, the report gives the one that is used instead.
  if (findProfile(profiles, globals.defaultProfile) !== defaultProfile) json.defaultProfile = defaultProfile.guid
  return json
}

function profileJson({ name, guid, source, hidden, layer, states }: Profile, env: Environment): object {
  // A state's settings override the profile's while its pane runs as root, or has no focus.
  const stateObjects = Object.entries(states).map(([state, stateLayer]) => [
    state,
    layerToJson(stateLayer, APPEARANCE_SETTINGS),
  ])
  return {
    name,
    guid,
    source: source ?? null,
    // The last argument gathers settings such as `font.size` in an inner object, `font`.
    ...layerToJson(layer, PROFILE_SETTINGS, ['font']),
    hidden,
    icon: iconJson(layer.get('icon'), env),
    ...Object.fromEntries(stateObjects),
    $origins: filesBySetting(layer),
  }
}

/** An icon that is a file becomes its full path, and one that is empty or `none` becomes null. */
function iconJson(entry: LayerEntry | undefined, env: Environment): string | null | undefined {
  if (typeof entry?.value !== 'string') return undefined
  const icon = entry.value
  if (icon === '' || icon.toLowerCase() === 'none') return null
  return mediaPath(icon, entry.writtenAt.file, env) ?? icon
}

function schemeJson({ name, layer }: Scheme): object {
  return { name, ...layerToJson(layer, SCHEME_COLORS), $origins: filesBySetting(layer) }
}

function menuEntryJson(entry: MenuEntry): object {
  if (entry.type === 'folder') return { ...entry, entries: entry.entries.map(menuEntryJson) }
  if (entry.type === 'profile') return { ...entry, profile: entry.name, guid: entry.profile.guid }
  return entry
}

/** The file that each of the layer's settings comes from. */
function filesBySetting(layer: Layer): Record<string, string> {
  return Object.fromEntries([...layer].map(([name, entry]) => [name, entry.writtenAt.file]))
}
