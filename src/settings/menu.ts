/** Reads the `newTabMenu` setting as the tree of profiles, actions and folders that the menu shows. */
import { causeOf } from '../base/errors.ts'
import { withTimeLimit } from '../base/time-limit.ts'
import type { Command } from './action-catalog.ts'
import type { DroppedIds } from './commands.ts'
import type { LocatedJson } from './json.ts'
import { glyphOf } from './media.ts'
import type { NamedCommand } from './named-commands.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile } from './profiles.ts'
import { boolean, oneOf, text } from './value-types.ts'

export type MenuEntry =
  | { readonly type: 'separator' }
  | { readonly type: 'profile'; readonly name: string; readonly icon?: string; readonly profile: Profile }
  | {
      readonly type: 'action'
      readonly name: string
      readonly icon?: string
      readonly id: string
      readonly command: Command
    }
  | { readonly type: 'folder'; readonly name: string; readonly icon?: string; readonly entries: readonly MenuEntry[] }

/** The values that `type` can have in an entry of the setting. */
export const menuEntryType = oneOf([
  'profile',
  'action',
  'separator',
  'folder',
  'matchProfiles',
  'matchProfile',
  'remainingProfiles',
])

const inlineMode = oneOf(['never', 'auto', 'always'])

/** The fields of a profile that an entry can match with a regular expression. */
const MATCHABLE_FIELDS = ['name', 'commandline', 'source'] as const

/** A user's regular expression can take any time, and must not stall the daemon. */
const MATCH_TIME_LIMIT_MS = 100

/** A pattern that starts with this ignores letter case. JavaScript's patterns lack that syntax, so it is cut off. */
const IGNORE_CASE_PREFIX = '(?i)'

/**
 * Gives the menu's entries for one entry of the setting. It is called after the whole setting has been read, because
 * only then is it known which profiles are left for `remainingProfiles`, and so which folders are empty.
 */
type DeferredEntries = () => MenuEntry[]

const NO_ENTRIES: DeferredEntries = () => []

/** `droppedIds` name the actions that were left out with a warning. An entry for one gets no second warning. */
export function readMenu(
  list: LocatedJson,
  profiles: readonly Profile[],
  commands: readonly NamedCommand[],
  droppedIds: DroppedIds,
): MenuEntry[] {
  return new MenuReader(profiles, commands, droppedIds).readList(list)()
}

/** Puts a profile at the start of the menu, unless the menu's top level has it already. */
export function offerAtTopLevel(menu: MenuEntry[], profile: Profile): void {
  const isOffered = menu.some((entry) => entry.type === 'profile' && entry.profile === profile)
  if (!isOffered) menu.unshift(entryForProfile(profile))
}

class MenuReader {
  private readonly visibleProfiles: readonly Profile[]
  /** The profiles that some entry names or matches. `remainingProfiles` stands for the others. */
  private readonly placedProfiles = new Set<Profile>()
  private hasRemainingProfilesEntry = false

  constructor(
    private readonly profiles: readonly Profile[],
    private readonly commands: readonly NamedCommand[],
    private readonly droppedIds: DroppedIds,
  ) {
    this.visibleProfiles = profiles.filter(({ hidden }) => !hidden)
  }

  readList(list: LocatedJson | undefined): DeferredEntries {
    const deferred = list?.items.map((entry) => this.readEntry(entry)) ?? []
    return () => deferred.flatMap((getEntries) => getEntries())
  }

  private readEntry(entry: LocatedJson): DeferredEntries {
    if (!entry.expectObject('a menu entry')) return NO_ENTRIES
    const typeJson = entry.get('type')
    if (!typeJson) entry.warn('a menu entry needs a "type"')

    switch (typeJson?.parseAs(menuEntryType)) {
      case 'separator':
        return () => [{ type: 'separator' }]
      case 'profile':
        return this.readProfile(entry)
      case 'matchProfile':
        return this.placeProfiles(entry, findMatchingProfiles(entry, this.visibleProfiles, 'allFields'))
      case 'matchProfiles':
        return this.placeProfiles(entry, findMatchingProfiles(entry, this.visibleProfiles, 'anyField'))
      case 'remainingProfiles':
        return this.readRemainingProfiles(entry)
      case 'action':
        return this.readAction(entry)
      case 'folder':
        return this.readFolder(entry)
      case undefined:
        return NO_ENTRIES
    }
  }

  private readProfile(entry: LocatedJson): DeferredEntries {
    const nameOrGuid = entry.get('profile')?.parseAs(text) ?? ''
    const profile = findProfile(this.profiles, nameOrGuid)
    if (!profile) entry.warn(`there is no profile "${nameOrGuid}" for the menu`)
    if (!profile || profile.hidden) return NO_ENTRIES
    return this.placeProfiles(entry, [profile])
  }

  /** Gives these profiles entries at this point of the menu, which keeps them out of `remainingProfiles`. */
  private placeProfiles(entry: LocatedJson, profiles: readonly Profile[]): DeferredEntries {
    for (const profile of profiles) this.placedProfiles.add(profile)
    const icon = iconOf(entry)
    return () => profiles.map((profile) => entryForProfile(profile, icon))
  }

  private readRemainingProfiles(entry: LocatedJson): DeferredEntries {
    if (this.hasRemainingProfilesEntry) {
      entry.warn('the menu already has "remainingProfiles", so this one stays empty')
      return NO_ENTRIES
    }
    this.hasRemainingProfilesEntry = true
    return () => {
      const remaining = this.visibleProfiles.filter((profile) => !this.placedProfiles.has(profile))
      return remaining.map((profile) => entryForProfile(profile))
    }
  }

  private readAction(entry: LocatedJson): DeferredEntries {
    const id = entry.get('id')?.parseAs(text) ?? ''
    const named = this.commands.find((candidate) => candidate.id === id)
    if (!named?.command) {
      if (!this.droppedIds.has(id)) entry.warn(`there is no action with the id "${id}" for the menu`)
      return NO_ENTRIES
    }
    const { name, command } = named
    return () => [{ type: 'action', id, name, icon: iconOf(entry) ?? named.icon, command }]
  }

  private readFolder(entry: LocatedJson): DeferredEntries {
    const getEntries = this.readList(entry.get('entries'))
    // `expand` is accepted as another name for `inline`.
    const inlineJson = entry.get('inline') ?? entry.get('expand')
    // With `auto`, a folder that has at most one entry is replaced by its contents.
    const inlinesWhenSmall = inlineJson?.parseAs(inlineMode) === 'auto'
    if (inlineJson?.parseAs(inlineMode) === 'always') inlineJson.noteNoEffect('"always" has no effect on a folder')
    const allowsEmpty = entry.get('allowEmpty')?.parseAs(boolean)
    const name = entry.get('name')?.parseAs(text) ?? ''
    return () => {
      const entries = getEntries()
      if (inlinesWhenSmall && entries.length <= 1) return entries
      if (entries.length === 0 && !allowsEmpty) return []
      return [{ type: 'folder', name, icon: iconOf(entry), entries }]
    }
  }
}

function iconOf(entry: LocatedJson): string | undefined {
  return glyphOf(entry.get('icon')?.value)
}

function entryForProfile(profile: Profile, icon = profile.icon): MenuEntry {
  return { type: 'profile', name: profile.name, icon, profile }
}

/**
 * The profiles that match an entry's patterns, written as `"name": "SSH.*"` or as `"on": "name", "match": "SSH.*"`.
 * A pattern that is wrong or too slow gets a warning, and then nothing matches.
 */
function findMatchingProfiles(
  entry: LocatedJson,
  profiles: readonly Profile[],
  mustMatch: 'allFields' | 'anyField',
): Profile[] {
  const fieldOfMatchKey = entry.get('on')?.parseAs(oneOf(MATCHABLE_FIELDS))
  const conditions = MATCHABLE_FIELDS.flatMap((field) => {
    const pattern = entry.get(field === fieldOfMatchKey ? 'match' : field)?.parseAs(text)
    return pattern ? [{ field, pattern }] : []
  })
  if (conditions.length === 0) return []

  try {
    const tests = conditions.map(({ field, pattern }) => {
      const regExp = compileWholeTextPattern(pattern)
      return (profile: Profile): boolean => regExp.test(profile[field] ?? '')
    })
    const matches = (profile: Profile): boolean =>
      mustMatch === 'allFields' ? tests.every((test) => test(profile)) : tests.some((test) => test(profile))
    return withTimeLimit(MATCH_TIME_LIMIT_MS, 'the pattern takes too long to match', () => profiles.filter(matches))
  } catch (error) {
    entry.warn(causeOf(error))
    return []
  }
}

function compileWholeTextPattern(pattern: string): RegExp {
  const ignoresCase = pattern.startsWith(IGNORE_CASE_PREFIX)
  const source = ignoresCase ? pattern.slice(IGNORE_CASE_PREFIX.length) : pattern
  return new RegExp(`^(?:${source})$`, ignoresCase ? 'i' : '')
}
