/** The settings in force, as `show-settings --json` gives them. */
import type { Environment } from '../base/xdg.ts'
import type { Command } from './action-catalog.ts'
import { APPEARANCE_SETTINGS, GLOBAL_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import { toJson, type Layer } from './layers.ts'
import { mediaPath } from './media.ts'
import type { MenuEntry } from './menu.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile } from './profiles.ts'
import { SCHEME_COLORS } from './schemes.ts'
import type { Settings } from './settings.ts'

/** As a binding would write it: a bare name if it has no arguments. */
export const commandJson = (command: Command): string | Command =>
  Object.keys(command).length === 1 ? command.action : command

const originsOf = (layer: Layer): Record<string, string> =>
  Object.fromEntries([...layer].map(([name, { at }]) => [name, at.file]))

function profileJson({ name, guid, source, hidden, layer, states }: Profile, env: Environment): object {
  const icon = layer.get('icon')
  return {
    name,
    guid,
    source: source ?? null,
    ...toJson(layer, PROFILE_SETTINGS, ['font']),
    hidden,
    icon:
      typeof icon?.value === 'string'
        ? (mediaPath(icon.value, icon.at.file, env) ?? (/^(none|)$/i.test(icon.value) ? null : icon.value))
        : undefined,
    ...Object.fromEntries(Object.entries(states).map(([state, own]) => [state, toJson(own, APPEARANCE_SETTINGS)])),
    $origins: originsOf(layer),
  }
}

function menuJson(entry: MenuEntry): object {
  if (entry.type === 'folder') return { ...entry, entries: entry.entries.map(menuJson) }
  return entry.type === 'profile' ? { ...entry, profile: entry.name, guid: entry.profile.guid } : entry
}

export function settingsJson(settings: Settings, env: Environment): object {
  const named = findProfile(settings.profiles, settings.globals.defaultProfile)
  return {
    ...toJson(settings.globalLayer, GLOBAL_SETTINGS),
    ...(named === settings.defaultProfile ? {} : { defaultProfile: settings.defaultProfile.guid }),
    profiles: settings.profiles.map((profile) => profileJson(profile, env)),
    schemes: [...settings.schemes.values()].map(({ name, layer }) => ({
      name,
      ...toJson(layer, SCHEME_COLORS),
      $origins: originsOf(layer),
    })),
    actions: settings.commands.filter(({ file }) => file),
    keybindings: settings.keymap.bindings.map(({ keys, command, file }) => ({
      keys,
      command: commandJson(command),
      file,
    })),
    newTabMenu: settings.menu.map(menuJson),
    $origins: originsOf(settings.globalLayer),
  }
}
