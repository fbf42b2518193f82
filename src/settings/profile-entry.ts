/** Reads the settings in one JSON object that describes a profile, or the profile defaults. */
import { didYouMean } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { APPEARANCE_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import type { LocatedJson } from './json.ts'
import { membersOf, readLayer, withoutSetting, type Layer, type Member } from './layers.ts'
import { noteMissingMedia } from './media.ts'
import { NO_EFFECT_PROFILE_KEYS } from './no-effect.ts'
import { namesIn, type NameOrPair } from './value-types.ts'

/** The keys of the objects in a profile that change a pane's look while it runs as root, or has no focus. */
export const APPEARANCE_STATES = ['elevatedAppearance', 'unfocusedAppearance'] as const
export type AppearanceState = (typeof APPEARANCE_STATES)[number]

/** Older files have these keys for the same objects. */
export const FORMER_STATE_KEYS = { elevatedAppearance: 'elevatedState', unfocusedAppearance: 'unfocusedState' }

/** Older files have these keys in the profile itself. Each maps to the key that `font` now has for it. */
export const FORMER_FONT_KEYS = { fontFace: 'face', fontSize: 'size', fontWeight: 'weight' }

export type StateLayers = Partial<Record<AppearanceState, Layer>>

/** What one JSON object sets for a profile. */
export interface ProfileEntry {
  /** The settings that the object sets directly, each with where it was written. */
  readonly layer: Layer
  /** The settings in its `elevatedAppearance` and `unfocusedAppearance`. */
  readonly states: StateLayers
}

export interface ProfileEntryContext {
  /** The colour schemes by name. */
  readonly schemes: ReadonlyMap<string, unknown>
  /** The user's settings file, if there is one. Only its icons, images and sounds are checked. */
  readonly user: LocatedJson | undefined
  readonly env: Environment
}

const MEDIA_KEYS = ['icon', 'backgroundImage', 'bellSound']

/** These keys of a profile are valid, but are not in `PROFILE_SETTINGS`. */
const KEYS_READ_ELSEWHERE = [
  'name',
  'guid',
  'source',
  'updates',
  'font',
  ...Object.values(FORMER_STATE_KEYS),
  ...APPEARANCE_STATES,
  ...Object.keys(FORMER_FONT_KEYS),
]

export function readProfileEntry(json: LocatedJson | undefined, context: ProfileEntryContext): ProfileEntry {
  if (!json) return { layer: new Map(), states: {} }
  const { schemes, user, env } = context

  const members = [...formerFontMembersOf(json), ...membersOf(json, ['font'])]
  const layer = readLayer(members, PROFILE_SETTINGS, {
    readElsewhere: KEYS_READ_ELSEWHERE,
    noEffect: NO_EFFECT_PROFILE_KEYS,
  })

  if (json.file === user?.file) {
    for (const key of MEDIA_KEYS) {
      const media = json.get(key)
      if (media) noteMissingMedia(media, env)
    }
  }

  const states: StateLayers = {}
  for (const state of APPEARANCE_STATES) {
    const object = json.get(state) ?? json.get(FORMER_STATE_KEYS[state])
    if (!object || object.type === 'null' || !object.expectObject(`"${object.key}"`)) continue
    const stateLayer = readLayer(membersOf(object), APPEARANCE_SETTINGS, { noEffect: NO_EFFECT_PROFILE_KEYS })
    states[state] = dropUnknownScheme(stateLayer, schemes)
  }
  return { layer: dropUnknownScheme(layer, schemes), states }
}

/** Reads `fontSize` as `font.size`, and so on. A profile that has `font` ignores the former keys. */
function formerFontMembersOf(profile: LocatedJson): Member[] {
  if (profile.get('font')) return []
  const members: Member[] = []
  for (const [formerKey, keyInFont] of Object.entries(FORMER_FONT_KEYS)) {
    const json = profile.get(formerKey)
    if (json) members.push([`font.${keyInFont}`, json])
  }
  return members
}

/** If the layer names a colour scheme that does not exist, this warns and drops it, so the inherited one applies. */
function dropUnknownScheme(layer: Layer, schemes: ReadonlyMap<string, unknown>): Layer {
  const entry = layer.get('colorScheme')
  if (!entry) return layer
  const unknownName = namesIn(entry.value as NameOrPair | undefined).find((name) => !schemes.has(name))
  if (unknownName === undefined) return layer

  entry.writtenAt.warn(`there is no colour scheme "${unknownName}".${didYouMean(unknownName, [...schemes.keys()])}`)
  return withoutSetting(layer, 'colorScheme')
}
