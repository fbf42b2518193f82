/**
 * A layer holds the settings that one JSON object sets, such as one profile in one file.
 * The settings in force are several layers merged, and each value still knows where it was written.
 */
import { didYouMean } from '../base/errors.ts'
import type { Definitions, Setting } from './definitions.ts'
import type { LocatedJson } from './json.ts'
import type { Fields, ValuesOf } from './value-types.ts'

export interface LayerEntry {
  /** The parsed value. It is `undefined` where the file has `null` for "none", which hides an inherited value. */
  readonly value: unknown
  /** The value as it was written, with its file and line. */
  readonly writtenAt: LocatedJson
}

/** The entries of a layer, by the current name of each setting. */
export type Layer = ReadonlyMap<string, LayerEntry>

/** A value of a JSON object with its key. Inside a group the key is dotted: `font.size`. */
export type Member = readonly [key: string, json: LocatedJson]

/** What to do with keys that are not among the definitions. A key that no rule covers is an unknown setting. */
interface OtherKeyRules {
  /** The keys that other code reads. They are skipped. */
  readonly readElsewhere?: readonly string[]
  /** Matches the keys of Windows Terminal that have no effect in wtx. They get a note. */
  readonly noEffect?: RegExp
  /** The settings that belong in a profile and not here. They get a warning that says so. */
  readonly profileSettings?: Definitions
}

/** The setting that a key in a file refers to. */
interface KeyMeaning {
  readonly name: string
  readonly setting: Setting
  /** Whether the key is an older name of the setting, which is still accepted. */
  readonly isFormerName: boolean
}

/** Maps each current and former name of a setting, in lower case, to that setting. */
type KeyIndex = ReadonlyMap<string, KeyMeaning>

const keyIndexCache = new WeakMap<Definitions, KeyIndex>()

function keyIndexOf(definitions: Definitions): KeyIndex {
  const cached = keyIndexCache.get(definitions)
  if (cached) return cached

  const index = new Map<string, KeyMeaning>()
  for (const [name, setting] of Object.entries(definitions)) {
    index.set(name.toLowerCase(), { name, setting, isFormerName: false })
    for (const formerName of setting.formerNames ?? [])
      index.set(formerName.toLowerCase(), { name, setting, isFormerName: true })
  }
  keyIndexCache.set(definitions, index)
  return index
}

/** Reads the members of an object as settings. Keys match in any letter case. A wrong value gets a warning. */
export function readLayer(members: readonly Member[], definitions: Definitions, rules: OtherKeyRules = {}): Layer {
  const layer = new Map<string, LayerEntry>()
  const keyIndex = keyIndexOf(definitions)
  for (const [key, json] of members) {
    const meaning = keyIndex.get(key.toLowerCase())
    if (!meaning) {
      reportOtherKey(key, json, definitions, rules)
      continue
    }

    const { name, setting, isFormerName } = meaning
    const value = json.parseAs(setting.type)
    const saysNone = json.type === 'null' && setting.type.nullMeansNone && !setting.required
    // A value that did not parse is left out, so that the one from an earlier layer stays in force.
    if (value === undefined && !saysNone) continue
    // The current name wins over a former one, whichever comes first in the file.
    if (isFormerName && layer.has(name)) continue
    layer.set(name, { value, writtenAt: json })
  }
  return layer
}

function reportOtherKey(key: string, json: LocatedJson, definitions: Definitions, rules: OtherKeyRules): void {
  const { readElsewhere = [], noEffect, profileSettings = {} } = rules
  // Keys such as `$schema` are meant for editors.
  if (key.startsWith('$')) return
  if (readElsewhere.some((otherKey) => otherKey.toLowerCase() === key.toLowerCase())) return

  if (noEffect?.test(key)) {
    json.noteNoEffect(`"${key}" has no effect in wtx`)
  } else if (Object.hasOwn(profileSettings, key)) {
    json.warn(`"${key}" belongs in a profile, or in "profiles": { "defaults": … }`)
  } else {
    const hint =
      suggestDottedKey(key, json, definitions) ?? didYouMean(key, [...Object.keys(definitions), ...readElsewhere])
    json.warn(`unknown setting "${key}".${hint}`)
  }
}

/** A hint for someone who wrote `"restore": { "history": … }` where the setting is `"restore.history"`. */
function suggestDottedKey(key: string, json: LocatedJson, definitions: Definitions): string | undefined {
  const keyIndex = keyIndexOf(definitions)
  const candidates = json.members.map((inner) => `${key}.${inner.key}`)
  const dottedKey = candidates.find((candidate) => keyIndex.has(candidate.toLowerCase()))
  return dottedKey && ` Write "${dottedKey}" as one key.`
}

/**
 * The members of an object. `groups` names, in lower case, the inner objects to flatten:
 * with the group `font`, `"font": { "size": 9 }` gives the member `font.size`.
 */
export function membersOf(object: LocatedJson | undefined, groups: readonly string[] = []): Member[] {
  const members: Member[] = []
  for (const json of object?.members ?? []) {
    const isGroup = groups.includes(json.key.toLowerCase())
    if (!isGroup) {
      members.push([json.key, json])
    } else if (json.type !== 'null' && json.expectObject(`"${json.key}"`)) {
      for (const inner of json.members) members.push([`${json.key}.${inner.key}`, inner])
    }
  }
  return members
}

/** Merges layers into one. Later layers override earlier ones. */
export function mergeLayers(layers: readonly (Layer | undefined)[]): Layer {
  const merged = new Map<string, LayerEntry>()
  for (const layer of layers) layer?.forEach((entry, name) => merged.set(name, entry))
  return merged
}

export function withoutSetting(layer: Layer, name: string): Layer {
  const copy = new Map(layer)
  copy.delete(name)
  return copy
}

/** The layer's values as a plain object. `F` is the type of the definitions that the layer was read with. */
export function valuesOf<F extends Fields>(layer: Layer): ValuesOf<F> {
  const values: Record<string, unknown> = {}
  layer.forEach(({ value }, name) => {
    values[name] = value
  })
  return values as ValuesOf<F>
}

/** The layer as a settings file would have it. The settings of each of the `groups` go into an inner object. */
export function layerToJson(
  layer: Layer,
  definitions: Definitions,
  groups: readonly string[] = [],
): Record<string, unknown> {
  const json: Record<string, unknown> = {}
  for (const [name, setting] of Object.entries(definitions)) {
    const entry = layer.get(name)
    if (!entry) continue
    const value = entryToJson(entry, setting)
    const [group = '', keyInGroup = ''] = name.split('.')
    if (groups.includes(group)) json[group] = { ...(json[group] as object), [keyInGroup]: value }
    else json[name] = value
  }
  return json
}

/** The entry's value as a settings file would have it. "None" is `null`. */
export function entryToJson({ value }: LayerEntry, { type }: Setting): unknown {
  if (value === undefined) return null
  return type.write?.(value) ?? value
}
