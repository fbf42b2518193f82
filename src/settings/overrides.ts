/** Settings that a command has changed for a session or for the daemon. They are never written to the user's file. */
import { UsageError } from '../base/errors.ts'
import { parseChord } from '../input/key-names.ts'
import type { Command } from './action-catalog.ts'
import { GLOBAL_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import { LocatedJson } from './json.ts'
import { Keymap } from './keymap.ts'
import { membersOf, mergeLayers, readLayer, valuesOf } from './layers.ts'
import type { Profile } from './profile-layers.ts'
import type { Settings } from './settings.ts'

/** This stands for the file's name wherever wtx says where a setting comes from. */
const SOURCE_NAME = 'a command'

export interface BindingOverride {
  readonly keys: string
  /** `null` unbinds the keys. */
  readonly command: Command | null
  /** This and `repeat` mean what they do in `BindingOptions`, in keymap.ts. */
  readonly mode?: 'copy'
  readonly repeat?: boolean
}

/** Global settings, `historySize` and `keybindings`, as a settings file would have them. */
export interface Overrides {
  readonly [name: string]: unknown
  readonly keybindings?: readonly BindingOverride[]
}

/** The results of `withOverrides`, by its two arguments. */
const overriddenSettingsCache = new WeakMap<Overrides, WeakMap<Settings, Settings>>()

/**
 * Adds `changes` to the earlier overrides. A setting that is `null` in `changes` is no longer overridden. Throws a
 * `UsageError` for a bad name or value.
 */
export function mergeOverrides(earlier: Overrides = {}, changes: Overrides): Overrides {
  const { keybindings = [], ...values } = changes
  for (const [name, value] of Object.entries(values)) checkValue(name, value)
  const isRebound = (old: BindingOverride): boolean =>
    keybindings.some(({ keys, mode }) => keys === old.keys && mode === old.mode)
  const unchangedBindings = (earlier.keybindings ?? []).filter((old) => !isRebound(old))
  const merged = Object.entries({ ...earlier, ...values, keybindings: [...unchangedBindings, ...keybindings] })
  return Object.fromEntries(merged.filter(([, value]) => value !== null))
}

function checkValue(name: string, value: unknown): void {
  const definitions = { ...GLOBAL_SETTINGS, historySize: PROFILE_SETTINGS.historySize }
  // These settings are used only while the settings files are read, so a later change would have no effect.
  const isFixed = ['keymap', 'defaultProfile', 'disabledProfileSources', 'hooks'].includes(name)
  if (!Object.hasOwn(definitions, name) || isFixed) throw new UsageError(`"${name}" cannot be overridden`)
  try {
    if (value !== null) definitions[name as keyof typeof definitions].type.parse(value)
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`"${name}": ${error.message}`) : error
  }
}

/** Returns a copy of the keymap `old` that uses `prefix` as its prefix key, with these changes applied. */
function rebind(old: Keymap, prefix: string, changes: readonly BindingOverride[]): Keymap {
  const keymap = new Keymap(parseChord(prefix).chord)
  for (const binding of old.bindings) keymap.bind(binding.keys.split(' '), binding.command, binding.file, binding)
  keymap.unbound.push(...old.unbound)
  for (const chord of old.unboundInCopyMode) keymap.unboundInCopyMode.add(chord)

  for (const { keys, command, mode, repeat } of changes) {
    const chords = keys.split(' ')
    if (command) keymap.bind(chords, command, SOURCE_NAME, { mode, repeat })
    else if (mode) keymap.unbindInCopyMode(chords)
    else keymap.unbind(chords)
  }
  return keymap
}

function applyOverrides(settings: Settings, { keybindings = [], historySize, ...values }: Overrides): Settings {
  // The `[]` collects warnings, and is thrown away, because `mergeOverrides` has already checked each value.
  const json = LocatedJson.fromValue(SOURCE_NAME, values, [])
  const globalLayer = mergeLayers([settings.globalLayer, readLayer(membersOf(json), GLOBAL_SETTINGS, {})])
  const parsed = valuesOf<typeof GLOBAL_SETTINGS>(globalLayer)
  const changed = Object.keys(values).map((name) => [name, parsed[name as keyof typeof parsed]])
  const globals = { ...settings.globals, ...Object.fromEntries(changed) } as Settings['globals']

  const changesKeys = keybindings.length > 0 || globals.prefix !== settings.globals.prefix
  const keymap = changesKeys ? rebind(settings.keymap, globals.prefix, keybindings) : settings.keymap

  const withHistorySize = (profile: Profile): Profile =>
    typeof historySize === 'number' ? { ...profile, historySize } : profile
  return {
    ...settings,
    globals,
    globalLayer,
    keymap,
    profiles: settings.profiles.map(withHistorySize),
    profileDefaults: withHistorySize(settings.profileDefaults),
    defaultProfile: withHistorySize(settings.defaultProfile),
  }
}

/**
 * Returns the settings with the overrides applied. The result is cached, since settings are read at every key and every
 * frame.
 */
export function withOverrides(settings: Settings, overrides: Overrides | undefined): Settings {
  if (!overrides) return settings
  const bySettings = overriddenSettingsCache.get(overrides) ?? new WeakMap<Settings, Settings>()
  overriddenSettingsCache.set(overrides, bySettings)
  if (!bySettings.has(settings)) bySettings.set(settings, applyOverrides(settings, overrides))
  return bySettings.get(settings)!
}
