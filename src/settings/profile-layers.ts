/** Joins what every source says about each profile, by GUID. */
import { didYouMean } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { APPEARANCE_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import { guid as guidType, writtenGuid } from './guid.ts'
import type { Json } from './json.ts'
import { membersOf, merge, readLayer, valuesOf, type Layer } from './layers.ts'
import { checkMedia, glyphOf } from './media.ts'
import { IDLE_PROFILE_SETTINGS } from './no-effect.ts'
import { namesIn, type Scheme } from './schemes.ts'
import { text, type ValuesOf } from './value-types.ts'

export const STATES = ['elevatedAppearance', 'unfocusedAppearance'] as const
type State = (typeof STATES)[number]

export const olderSpelling = (state: string): string => state.replace('Appearance', 'State')

export interface Profile extends ValuesOf<typeof PROFILE_SETTINGS> {
  readonly guid: string
  readonly name: string
  /** The generator or fragment folder that it comes from. */
  readonly source?: string
  /** Its source no longer supplies it. */
  readonly orphaned: boolean
  readonly layer: Layer
  /** What changes in each state. */
  readonly states: Partial<Record<State, Layer>>
}

/** One object of one file. */
interface Part {
  readonly layer: Layer
  readonly states: Partial<Record<State, Layer>>
}

interface Draft {
  readonly guid: string
  name: string
  readonly source?: string
  readonly orphaned: boolean
  /** Weakest first: where it comes from, then fragments' updates. */
  readonly parts: Part[]
  own?: Part
}

interface Sources {
  readonly builtIn: Json
  readonly fragments: readonly { source: string; root: Json }[]
  readonly user: Json | undefined
  readonly schemes: ReadonlyMap<string, Scheme>
  readonly env: Environment
}

export const FLAT_FONT_KEYS = ['fontFace', 'fontSize', 'fontWeight']
const OTHER_KEYS = [
  'name',
  'guid',
  'source',
  'updates',
  'font',
  ...STATES.map(olderSpelling),
  ...STATES,
  ...FLAT_FONT_KEYS,
]

/** `profiles` is a list, or an object with `defaults` and `list`. */
function profilesIn(root: Json | undefined): { defaults?: Json; list: Json[] } {
  const profiles = root?.get('profiles')
  const list = (profiles?.type === 'object' ? profiles.get('list') : profiles)?.items ?? []
  return { defaults: profiles?.get('defaults'), list: list.filter((entry) => entry.expectObject('a profile')) }
}

function readPart(entry: Json | undefined, { schemes, env, user }: Sources): Part {
  const checked = (layer: Layer): Layer => {
    const { value, at } = layer.get('colorScheme') ?? {}
    const unknown = namesIn(value).find((name) => !schemes.has(name))
    if (unknown === undefined) return layer
    at!.warn(`there is no colour scheme "${unknown}".${didYouMean(unknown, [...schemes.keys()])}`)
    return new Map([...layer].filter(([name]) => name !== 'colorScheme'))
  }
  const flatFont = entry?.get('font')
    ? []
    : FLAT_FONT_KEYS.flatMap((key) => (entry?.get(key) ? [[`font.${key.slice(4)}`, entry.get(key)!] as const] : []))
  const layer = readLayer([...flatFont, ...membersOf(entry, ['font'])], PROFILE_SETTINGS, {
    others: OTHER_KEYS,
    idle: IDLE_PROFILE_SETTINGS,
  })
  if (entry && entry.file === user?.file)
    for (const key of ['icon', 'backgroundImage', 'bellSound']) checkMedia(entry.get(key), env)

  const states: Part['states'] = {}
  for (const state of STATES) {
    const object = entry?.get(state) ?? entry?.get(olderSpelling(state))
    if (!object || object.type === 'null' || !object.expectObject(`"${object.key}"`)) continue
    states[state] = checked(readLayer(membersOf(object), APPEARANCE_SETTINGS, { idle: IDLE_PROFILE_SETTINGS }))
  }
  return { layer: checked(layer), states }
}

interface Identity {
  readonly guid: string
  readonly name?: string
  readonly source?: string
}

function identify(entry: Json, fragment?: string): Identity | undefined {
  const [name, written] = ['name', 'source'].map((key) => entry.get(key)?.as(text))
  const source = fragment ?? (written || undefined)
  const guid = entry.get('guid')?.as(guidType) ?? (name ? writtenGuid(name, source) : undefined)
  if (!guid) entry.warn('a profile needs a name or a GUID')
  return guid === undefined ? undefined : { guid, name, source }
}

/** A draft for each entry that has an identity of its own. */
function draftsOf(
  entries: readonly { entry: Json; source?: string }[],
  draft: (identity: Identity, entry: Json) => Draft,
): Map<string, Draft> {
  const drafts = new Map<string, Draft>()
  for (const { entry, source } of entries) {
    const identity = identify(entry, source)
    if (!identity) continue
    if (drafts.has(identity.guid))
      entry.warn(`an earlier profile has the GUID ${identity.guid}, so this one is left out`)
    else drafts.set(identity.guid, draft(identity, entry))
  }
  return drafts
}

/** `base` has the built-in defaults, and `shared` the user's. */
function resolve({ parts, own, ...identity }: Draft, base: Part, shared: Part): Profile {
  const all = [base, ...parts, shared, ...(own ? [own] : [])]
  const layer = merge(all.map((part) => part.layer))
  const values = valuesOf<typeof PROFILE_SETTINGS>(layer)
  const states: Part['states'] = {}
  for (const state of STATES) {
    // The object is inherited whole. One from the defaults takes what it lacks from them, and not from the profile.
    const from = all.findLast((part) => part.states[state])
    const withDefaults = from === shared && state === 'unfocusedAppearance'
    if (from) states[state] = withDefaults ? merge([shared.layer, from.states[state]]) : from.states[state]
  }
  return Object.assign(values, identity, {
    icon: glyphOf(values.icon),
    hidden: values.hidden || identity.orphaned,
    layer,
    states,
  })
}

const DEFAULTS: Draft = { guid: '{00000000-0000-0000-0000-000000000000}', name: 'Defaults', orphaned: false, parts: [] }

/** In the user's order, then the others. `defaults` is for a pane that runs a command line of no profile's. */
export function readProfiles(sources: Sources): { profiles: Profile[]; defaults: Profile } {
  const supplied = [{ source: undefined, root: sources.builtIn }, ...sources.fragments].flatMap(({ source, root }) =>
    profilesIn(root).list.map((entry) => ({ entry, source })),
  )
  const known = draftsOf(
    supplied.filter(({ entry }) => !entry.get('updates')),
    (identity, entry) => ({
      ...identity,
      name: identity.name ?? 'Default',
      orphaned: false,
      parts: [readPart(entry, sources)],
    }),
  )
  const user = profilesIn(sources.user)
  const listed = draftsOf(
    user.list.map((entry) => ({ entry })),
    (identity, entry) => {
      const draft = known.get(identity.guid) ?? {
        ...identity,
        name: 'Default',
        orphaned: identity.source !== undefined,
        parts: [],
      }
      return Object.assign(draft, { name: identity.name ?? draft.name, own: readPart(entry, sources) })
    },
  )
  const drafts = new Map([...listed, ...known])
  for (const { entry } of supplied) {
    const draft = drafts.get(entry.get('updates')?.as(guidType) ?? '')
    draft?.parts.push(readPart(entry, sources))
    if (draft && !listed.has(draft.guid)) draft.name = entry.get('name')?.as(text) ?? draft.name
  }

  const base = readPart(profilesIn(sources.builtIn).defaults, sources)
  const { layer, states } = readPart(user.defaults, sources)
  layer.get('commandline')?.at.warn('"commandline" has no effect in the profile defaults', 'idle')
  const shared: Part = { layer: new Map([...layer].filter(([name]) => name !== 'commandline')), states }
  return {
    profiles: Array.from(drafts.values(), (draft) => resolve(draft, base, shared)),
    defaults: resolve(DEFAULTS, base, shared),
  }
}
