/** `newTabMenu`, resolved to the tree that the menu shows. */
import { causeOf } from '../base/errors.ts'
import { withTimeLimit } from '../base/time-limit.ts'
import type { Command } from './action-catalog.ts'
import type { NamedCommand } from './commands.ts'
import type { Json } from './json.ts'
import { glyphOf } from './media.ts'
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

export const menuEntryType = oneOf([
  'profile',
  'action',
  'separator',
  'folder',
  'matchProfiles',
  'matchProfile',
  'remainingProfiles',
])
const inlining = oneOf(['never', 'auto', 'always'])
const FIELDS = ['name', 'commandline', 'source'] as const

function matching(entry: Json, all: boolean, profiles: readonly Profile[]): Profile[] {
  const on = entry.get('on')?.as(oneOf(FIELDS))
  const tests = FIELDS.flatMap((field) => {
    const pattern = (field === on ? entry.get('match') : entry.get(field))?.as(text)
    return pattern ? { field, pattern } : []
  })
  try {
    const compiled = tests.map(({ field, pattern }) => ({
      field,
      pattern: new RegExp(`^(?:${pattern.replace(/^\(\?i\)/, '')})$`, pattern.startsWith('(?i)') ? 'i' : ''),
    }))
    const matches = (profile: Profile): boolean =>
      compiled[all ? 'every' : 'some'](({ field, pattern }) => pattern.test(profile[field] ?? ''))
    return tests.length === 0
      ? []
      : withTimeLimit(100, 'the pattern takes too long to match', () => profiles.filter(matches))
  } catch (error) {
    entry.warn(causeOf(error))
    return []
  }
}

export function readMenu(list: Json, profiles: readonly Profile[], commands: readonly NamedCommand[]): MenuEntry[] {
  const shown = profiles.filter(({ hidden }) => !hidden)
  const claimed = new Set<Profile>()
  let hasRemaining = false
  const entryOf = (profile: Profile, icon = profile.icon): MenuEntry => ({
    type: 'profile',
    name: profile.name,
    icon,
    profile,
  })

  // What remains is known only once the whole tree has been read, so each entry is finished in a second step.
  const read = (entry: Json): (() => MenuEntry[]) => {
    const type = entry.expectObject('a menu entry') ? entry.get('type')?.as(menuEntryType) : undefined
    const icon = glyphOf(entry.get('icon')?.value)
    const claim = (found: Profile[]): (() => MenuEntry[]) => {
      for (const profile of found) claimed.add(profile)
      return () => found.map((profile) => entryOf(profile, icon))
    }
    switch (type) {
      case 'separator':
        return () => [{ type }]
      case 'profile': {
        const key = entry.get('profile')?.as(text) ?? ''
        const profile = findProfile(profiles, key)
        if (!profile) entry.warn(`there is no profile "${key}" for the menu`)
        return claim(profile && !profile.hidden ? [profile] : [])
      }
      case 'matchProfile':
      case 'matchProfiles':
        return claim(matching(entry, type === 'matchProfile', shown))
      case 'action': {
        const id = entry.get('id')?.as(text) ?? ''
        const named = commands.find((each) => each.id === id)
        if (!named?.command) entry.warn(`there is no action with the id "${id}" for the menu`)
        return () =>
          named?.command ? [{ type, id, name: named.name, icon: icon ?? named.icon, command: named.command }] : []
      }
      case 'remainingProfiles':
        if (hasRemaining) {
          entry.warn('the menu already has "remainingProfiles", so this one stays empty')
          return () => []
        }
        hasRemaining = true
        return () => shown.filter((profile) => !claimed.has(profile)).map((profile) => entryOf(profile))
      case 'folder': {
        const children = entry.get('entries')?.items.map(read) ?? []
        const inline = (entry.get('inline') ?? entry.get('expand'))?.as(inlining) === 'auto'
        const allowEmpty = entry.get('allowEmpty')?.as(boolean) && !inline
        const name = entry.get('name')?.as(text) ?? ''
        return () => {
          const entries = children.flatMap((finish) => finish())
          return (entries.length === 0 && !allowEmpty) || (entries.length === 1 && inline)
            ? entries
            : [{ type, name, icon, entries }]
        }
      }
      case undefined:
        if (entry.type === 'object' && !entry.get('type')) entry.warn('a menu entry needs a "type"')
        return () => []
    }
  }
  return list.items.map(read).flatMap((finish) => finish())
}
