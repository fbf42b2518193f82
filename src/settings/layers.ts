/** A layer is the settings that one object of one file sets. Merging remembers where each value came from. */
import { didYouMean } from '../base/errors.ts'
import type { Definitions, Setting } from './definitions.ts'
import type { Json } from './json.ts'
import { color, type Fields, type ValuesOf } from './value-types.ts'

export interface Entry {
  /** Absent where `null` says "none", which stops inheritance. */
  readonly value: unknown
  readonly at: Json
}

export type Layer = ReadonlyMap<string, Entry>

interface Rules {
  /** Keys that someone else reads. */
  readonly others?: readonly string[]
  readonly idle?: RegExp
  /** Keys that belong in a profile instead. */
  readonly ofProfiles?: Definitions
}

interface Known {
  readonly name: string
  readonly setting: Setting
  readonly old: boolean
}

const indexes = new WeakMap<Definitions, Map<string, Known>>()

function indexOf(definitions: Definitions): Map<string, Known> {
  if (indexes.has(definitions)) return indexes.get(definitions)!
  const index = new Map<string, Known>()
  for (const [name, setting] of Object.entries(definitions))
    for (const spelling of [name, ...(setting.was ?? [])])
      index.set(spelling.toLowerCase(), { name, setting, old: spelling !== name })
  indexes.set(definitions, index)
  return index
}

/** `members` are an object's values, each with the full name that it stands under. */
export function readLayer(
  members: readonly (readonly [string, Json])[],
  definitions: Definitions,
  { others = [], idle, ofProfiles = {} }: Rules,
): Layer {
  const layer = new Map<string, Entry>()
  const index = indexOf(definitions)
  for (const [key, at] of members) {
    const known = index.get(key.toLowerCase())
    if (known) {
      const { name, setting, old } = known
      const value = at.as(setting.type)
      // Null means "none" for a colour or a text, and "not set" for anything else.
      const none =
        at.type === 'null' &&
        !setting.required &&
        (setting.type === color || /^a (string|name)/.test(setting.type.expected))
      if ((value !== undefined || none) && !(old && layer.has(name))) layer.set(name, { value, at })
    } else if (key.startsWith('$') || others.some((other) => other.toLowerCase() === key.toLowerCase())) continue
    else if (idle?.test(key)) at.warn(`"${key}" has no effect in wtx`, 'idle')
    else if (Object.hasOwn(ofProfiles, key))
      at.warn(`"${key}" belongs in a profile, or in "profiles": { "defaults": … }`)
    else {
      const dotted = at.entries.map((inner) => `${key}.${inner.key}`).find((name) => index.has(name.toLowerCase()))
      const hint = dotted ? ` Write "${dotted}" as one key.` : didYouMean(key, [...Object.keys(definitions), ...others])
      at.warn(`unknown setting "${key}".${hint}`)
    }
  }
  return layer
}

/** An object's members by name. Those of the objects named in `groups` come as `group.key`. */
export function membersOf(object: Json | undefined, groups: readonly string[] = []): [string, Json][] {
  const members: [string, Json][] = []
  for (const member of object?.entries ?? []) {
    if (!groups.includes(member.key.toLowerCase())) members.push([member.key, member])
    else if (member.type !== 'null' && member.expectObject(`"${member.key}"`))
      for (const inner of member.entries) members.push([`${member.key}.${inner.key}`, inner])
  }
  return members
}

/** Weakest first. */
export function merge(layers: readonly (Layer | undefined)[]): Layer {
  const merged = new Map<string, Entry>()
  for (const layer of layers) layer?.forEach((entry, name) => merged.set(name, entry))
  return merged
}

export function valuesOf<F extends Fields>(layer: Layer): ValuesOf<F> {
  const values: Record<string, unknown> = {}
  layer.forEach(({ value }, name) => (values[name] = value))
  return values as ValuesOf<F>
}

/** As a settings file would hold them. */
export function toJson(
  layer: Layer,
  definitions: Definitions,
  groups: readonly string[] = [],
): Record<string, unknown> {
  const json: Record<string, unknown> = {}
  for (const [name, { type }] of Object.entries(definitions)) {
    if (!layer.has(name)) continue
    const { value } = layer.get(name)!
    const written = value === undefined ? null : (type.write?.(value) ?? value)
    const [group = '', key = ''] = name.split('.')
    if (groups.includes(group)) json[group] = { ...(json[group] as object), [key]: written }
    else json[name] = written
  }
  return json
}
