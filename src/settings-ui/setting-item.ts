/** Makes the item (a row of the form) that shows and changes one setting, from that setting's definition. */
import type { JSONPath } from 'jsonc-parser'
import type { Setting } from '../settings/definitions.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { entryToJson, type LayerEntry } from '../settings/layers.ts'
import { APPEARANCE_STATES, FORMER_STATE_KEYS } from '../settings/profile-entry.ts'
import type { Settings } from '../settings/settings.ts'
import { nameOrPair } from '../settings/value-types.ts'
import { originOf, SET_HERE, type PageContext, type PageItem } from './page.ts'

export interface SettingItemOptions {
  readonly name: string
  /** By default, the item has the setting's own label, and its name as its key. */
  readonly label?: string
  readonly key?: string
  readonly setting: Setting
  /** The value in force, if the setting has one. */
  readonly entry: LayerEntry | undefined
  /** The value comes from the user's profile defaults, and not from the profile whose page this is. */
  readonly isFromProfileDefaults?: boolean
  /**
   * Returns every path at which the user's file may have the setting, and may first add the object that holds it.
   * A new value is written to the first path, and a reset clears them all.
   */
  preparePaths(edit: SettingsEdit): JSONPath[]
}

/** The present and former keys of a profile's objects for a pane's states, such as `unfocusedAppearance`. */
const STATE_KEYS: readonly unknown[] = [...APPEARANCE_STATES, ...Object.values(FORMER_STATE_KEYS)]

export function settingItem(options: SettingItemOptions, context: PageContext): PageItem {
  const { name, setting, label = setting.label, key = name, preparePaths } = options
  const origin = originOfSetting(options, context)
  const reset = (edit: SettingsEdit): void => {
    for (const path of preparePaths(edit)) removeSetting(edit, path)
  }
  return {
    label,
    key,
    doc: setting.doc.replaceAll('`', ''),
    origin,
    value: formatValue(options, context.settings),
    choices: choicesOf(options, context.settings),
    set: (edit, text) => edit.set(preparePaths(edit)[0]!, jsonOfTypedText(text, setting)),
    reset: origin === SET_HERE ? reset : undefined,
  }
}

/** The words that tell the user where the value in force comes from, such as `set here`. */
function originOfSetting({ entry, isFromProfileDefaults }: SettingItemOptions, context: PageContext): string {
  if (!entry) return 'not set'
  return isFromProfileDefaults ? 'from Defaults' : originOf(entry.writtenAt.file, context)
}

function formatValue({ name, setting, entry }: SettingItemOptions, { profiles }: Settings): string {
  if (entry?.value === undefined) return ''
  const json = entryToJson(entry, setting)
  if (typeof json !== 'string') return JSON.stringify(json)
  if (name !== 'defaultProfile') return json

  // A GUID means nothing to a reader, so the profile's name is shown for it.
  return profiles.find(({ guid }) => guid === json.toLowerCase())?.name ?? json
}

function choicesOf({ name, setting }: SettingItemOptions, settings: Settings): readonly string[] | undefined {
  if (name === 'defaultProfile') return settings.profiles.filter(({ hidden }) => !hidden).map((profile) => profile.name)
  if (name === 'theme') return [...settings.themes.keys()]
  // This is the type of `colorScheme`: one scheme's name, or a dark and a light one.
  if (setting.type === nameOrPair) return [...settings.schemes.keys()]
  return setting.type.choices?.map(String)
}

/** The JSON value to save for what the user typed or chose. Throws a `UsageError` if the setting cannot have it. */
function jsonOfTypedText(text: string, { type }: Setting): unknown {
  const json = type.schema.type === 'string' ? text : parseJsonOrKeepText(text)
  type.parse(json)
  return json
}

function parseJsonOrKeepText(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

function removeSetting(edit: SettingsEdit, path: JSONPath): void {
  edit.remove(path)

  // An empty `unfocusedAppearance` would hide the inherited one, so such an object goes with its last key.
  const parentPath = path.slice(0, -1)
  if (!STATE_KEYS.includes(parentPath.at(-1))) return
  const remainingKeys = Object.keys(edit.get(parentPath) ?? {})
  if (remainingKeys.length === 0) edit.remove(parentPath)
}
