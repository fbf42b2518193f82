/**
 * Builds each profile from all the entries that have its GUID. Each of these overrides the ones before it:
 *
 * 1. the built-in profile defaults;
 * 2. the entry that supplies the profile, in `defaults.json`, a generator or a fragment;
 * 3. the entries in those that name the profile in `updates`;
 * 4. the user's profile defaults;
 * 5. the user's own entry for the profile.
 *
 * A generator makes profiles from `/etc/shells` or the user's ssh config. A fragment is an extra settings file, such as
 * `fragments/APP/x.json`.
 */
import type { PROFILE_SETTINGS } from './definitions.ts'
import { guidOfNamedProfile, guidType } from './guid.ts'
import type { LocatedJson } from './json.ts'
import { mergeLayers, valuesOf, withoutSetting, type Layer } from './layers.ts'
import { glyphOf } from './media.ts'
import {
  APPEARANCE_STATES,
  readProfileEntry,
  type ProfileEntry,
  type ProfileEntryContext,
  type StateLayers,
} from './profile-entry.ts'
import { text, type ValuesOf } from './value-types.ts'

export interface Profile extends ValuesOf<typeof PROFILE_SETTINGS> {
  readonly guid: string
  readonly name: string
  /** The generator or fragment folder that the profile comes from. */
  readonly source?: string
  /** The user's file lists the profile, but its source no longer supplies it. Such a profile is hidden. */
  readonly orphaned: boolean
  /** The profile comes from `defaults.json`, a generator or a fragment, so the user's file cannot remove it. */
  readonly isSupplied: boolean
  /** The profile's settings, with the file and line where each was written. */
  readonly layer: Layer
  /** The settings that override those while a pane runs as root, or has no focus. */
  readonly states: StateLayers
}

/** Settings that an application or a profile generator supplies. `source` is its name. */
export interface Fragment {
  readonly source: string
  readonly root: LocatedJson
}

interface ProfileSources extends ProfileEntryContext {
  /** The contents of `defaults.json`. */
  readonly builtIn: LocatedJson
  readonly fragments: readonly Fragment[]
}

/** An item of a profile list, with the name of the fragment that has it, if one does. */
interface ListItem {
  readonly json: LocatedJson
  readonly fragmentSource?: string
}

/** What tells one profile from another. Without a stated GUID, the name and the source give one. */
interface Identity {
  readonly guid: string
  readonly name?: string
  readonly source?: string
}

/** A profile whose entries are still being collected. */
interface Draft {
  readonly guid: string
  name?: string
  readonly source?: string
  readonly orphaned: boolean
  /** The entry that supplies the profile, and then those that update it. */
  readonly suppliedEntries: ProfileEntry[]
  userEntry?: ProfileEntry
}

/** The profile defaults, which every profile inherits. */
interface Defaults {
  readonly builtIn: ProfileEntry
  readonly user: ProfileEntry
}

const NAME_OF_UNNAMED_PROFILE = 'Default'

/** A profile that has no entries, and so consists of the defaults alone. */
const DEFAULTS_ONLY: Draft = {
  guid: '{00000000-0000-0000-0000-000000000000}',
  name: 'Defaults',
  orphaned: false,
  suppliedEntries: [],
}

/**
 * Returns the profiles that the user lists, in that order, and then the others.
 * `profileDefaults` is the profile of a pane whose command line matches none of them.
 */
export function readProfiles(sources: ProfileSources): { profiles: Profile[]; profileDefaults: Profile } {
  const suppliedItems = [
    ...listItemsIn(sources.builtIn),
    ...sources.fragments.flatMap(({ root, source }) => listItemsIn(root, source)),
  ]
  const suppliedDrafts = draftSuppliedProfiles(suppliedItems, sources)
  const userDrafts = draftUserProfiles(suppliedDrafts, sources)
  // A profile that is in both maps keeps the position that it has in the user's.
  const drafts = new Map([...userDrafts, ...suppliedDrafts])
  applyUpdates(suppliedItems, drafts, sources)

  const defaults = readDefaults(sources)
  return {
    profiles: Array.from(drafts.values(), (draft) => finishProfile(draft, defaults)),
    profileDefaults: finishProfile(DEFAULTS_ONLY, defaults),
  }
}

/** A file's `profiles` is either the list itself, or an object with `defaults` and `list`. */
function listItemsIn(root: LocatedJson | undefined, fragmentSource?: string): ListItem[] {
  const profiles = root?.get('profiles')
  const list = profiles?.type === 'object' ? profiles.get('list') : profiles
  const objects = list?.items.filter((json) => json.expectObject('a profile')) ?? []
  return objects.map((json) => ({ json, fragmentSource }))
}

/** Starts a draft, by GUID, for each profile that `defaults.json`, a generator or a fragment supplies. */
function draftSuppliedProfiles(items: readonly ListItem[], sources: ProfileSources): Map<string, Draft> {
  const drafts = new Map<string, Draft>()
  for (const item of items) {
    if (item.json.get('updates')) continue
    const identity = readNewIdentity(item, drafts)
    if (!identity) continue
    drafts.set(identity.guid, { ...identity, orphaned: false, suppliedEntries: [readProfileEntry(item.json, sources)] })
  }
  return drafts
}

/** Adds each of the user's entries to the supplied draft with its GUID, or to a new one. Returns those drafts. */
function draftUserProfiles(suppliedDrafts: ReadonlyMap<string, Draft>, sources: ProfileSources): Map<string, Draft> {
  const drafts = new Map<string, Draft>()
  for (const item of listItemsIn(sources.user)) {
    const identity = readNewIdentity(item, drafts)
    if (!identity) continue
    const namesSource = identity.source !== undefined
    const draft = suppliedDrafts.get(identity.guid) ?? { ...identity, orphaned: namesSource, suppliedEntries: [] }
    draft.name = identity.name ?? draft.name
    draft.userEntry = readProfileEntry(item.json, sources)
    drafts.set(identity.guid, draft)
  }
  return drafts
}

/**
 * Reads which profile an item describes. It warns and returns nothing if the item has neither a name nor a GUID, or if
 * an earlier item has the same GUID.
 */
function readNewIdentity(
  { json, fragmentSource }: ListItem,
  earlier: ReadonlyMap<string, Draft>,
): Identity | undefined {
  const name = json.get('name')?.parseAs(text)
  const statedSource = json.get('source')?.parseAs(text) || undefined
  const source = fragmentSource ?? statedSource
  const statedGuid = json.get('guid')?.parseAs(guidType)
  const guid = statedGuid ?? (name ? guidOfNamedProfile(name, source) : undefined)

  if (!guid) {
    json.warn('a profile needs a name or a GUID')
    return undefined
  }
  if (earlier.has(guid)) {
    json.warn(`an earlier profile has the GUID ${guid}, so this one is left out`)
    return undefined
  }
  return { guid, name, source }
}

/** Adds each item that has `"updates": GUID` to that profile. It may rename one that the user does not list. */
function applyUpdates(items: readonly ListItem[], drafts: ReadonlyMap<string, Draft>, sources: ProfileSources): void {
  for (const { json } of items) {
    const guid = json.get('updates')?.parseAs(guidType)
    const draft = guid && drafts.get(guid)
    if (!draft) continue
    draft.suppliedEntries.push(readProfileEntry(json, sources))
    if (!draft.userEntry) draft.name = json.get('name')?.parseAs(text) ?? draft.name
  }
}

function readDefaults(sources: ProfileSources): Defaults {
  const builtIn = readProfileEntry(sources.builtIn.get('profiles')?.get('defaults'), sources)
  const user = readProfileEntry(sources.user?.get('profiles')?.get('defaults'), sources)

  // A command line in the user's defaults would replace the program of every generated profile.
  user.layer.get('commandline')?.writtenAt.noteNoEffect('"commandline" has no effect in the profile defaults')
  return { builtIn, user: { ...user, layer: withoutSetting(user.layer, 'commandline') } }
}

function finishProfile(draft: Draft, defaults: Defaults): Profile {
  const { guid, name = NAME_OF_UNNAMED_PROFILE, source, orphaned } = draft
  const entries = [defaults.builtIn, ...draft.suppliedEntries, defaults.user]
  if (draft.userEntry) entries.push(draft.userEntry)

  const layer = mergeLayers(entries.map((entry) => entry.layer))
  const values = valuesOf<typeof PROFILE_SETTINGS>(layer)
  // The values are added to in place, since copying them for each of hundreds of profiles would slow the start.
  return Object.assign(values, {
    guid,
    name,
    source,
    orphaned,
    isSupplied: draft.suppliedEntries.length > 0,
    // `glyphOf` drops an icon that is not one character or emoji, such as the path of a picture.
    icon: glyphOf(values.icon),
    hidden: values.hidden || orphaned,
    layer,
    states: inheritStates(entries, defaults.user),
  })
}

/** An object such as `unfocusedAppearance` is not merged key by key. The last entry that has one gives it whole. */
function inheritStates(entries: readonly ProfileEntry[], userDefaults: ProfileEntry): StateLayers {
  const states: StateLayers = {}
  for (const state of APPEARANCE_STATES) {
    const owner = entries.findLast((entry) => entry.states[state])
    if (!owner) continue
    // An `unfocusedAppearance` in the user's defaults takes what it lacks from those defaults, before the profile.
    const includesDefaults = owner === userDefaults && state === 'unfocusedAppearance'
    states[state] = includesDefaults ? mergeLayers([userDefaults.layer, owner.states[state]]) : owner.states[state]
  }
  return states
}
