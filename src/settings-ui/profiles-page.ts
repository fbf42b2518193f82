/** The page of the Settings UI that lists the profiles, and the page of each profile's settings. */
import type { JSONPath } from 'jsonc-parser'
import { APPEARANCE_SETTINGS, PROFILE_SETTINGS, type Setting } from '../settings/definitions.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import type { LayerEntry } from '../settings/layers.ts'
import {
  APPEARANCE_STATES,
  FORMER_FONT_KEYS,
  FORMER_STATE_KEYS,
  type AppearanceState,
} from '../settings/profile-entry.ts'
import type { Profile } from '../settings/profile-layers.ts'
import type { Page, PageContext, PageItem } from './page.ts'
import { deleteProfileItem, duplicateProfileItem, newProfileItem, renameProfileItem } from './profile-commands.ts'
import { settingItem } from './setting-item.ts'

/** A pane's state can override its appearance. Its name goes before a setting's label: "Unfocused: text colour". */
const STATE_LABELS = { elevatedAppearance: 'As root', unfocusedAppearance: 'Unfocused' }

export const profilesPage: Page = {
  title: 'Profiles',
  items(context) {
    const { profiles, profileDefaults, defaultProfile } = context.settings
    return [
      { label: 'Defaults', doc: 'What every profile inherits.', subpage: profilePage(profileDefaults) },
      ...profiles.map((profile) => ({
        label: profile.name,
        id: profile.guid,
        value: profile.commandline,
        doc: profile.guid,
        subpage: profilePage(profile),
        origin: statusOf(profile, defaultProfile),
      })),
      newProfileItem(context),
    ]
  },
}

/** The remark beside a profile in the list. `source` names the generator or the fragment that supplies it. */
function statusOf({ guid, hidden, source }: Profile, defaultProfile: Profile): string | undefined {
  if (guid === defaultProfile.guid) return 'the default'
  if (hidden) return 'hidden'
  return source && `from ${source}`
}

/** The page of one profile, or of the profile defaults. */
export function profilePage({ guid, name }: Profile): Page {
  let title = name
  return {
    get title() {
      return title
    },
    hasLostSubject(before, after) {
      const isIn = ({ settings }: PageContext): boolean => settings.profiles.some((profile) => profile.guid === guid)
      return isIn(before) && !isIn(after)
    },
    items(context) {
      // The settings are reloaded while the page is open, so the profile is looked up each time.
      const { profiles, profileDefaults } = context.settings
      const profile = profiles.find((candidate) => candidate.guid === guid) ?? profileDefaults
      title = profile.name
      const settingItems = [
        ...profileSettingItems(profile, context),
        ...APPEARANCE_STATES.flatMap((state) => stateSettingItems(profile, state, context)),
      ]
      if (profile === profileDefaults) return settingItems
      const commandItems = [renameProfileItem, duplicateProfileItem, deleteProfileItem]
      return [...commandItems.map((itemFor) => itemFor(profile, context)), ...settingItems]
    },
  }
}

function profileSettingItems(profile: Profile, context: PageContext): PageItem[] {
  const { profileDefaults } = context.settings
  const isDefaults = profile === profileDefaults
  // A command line has no effect in the profile defaults.
  const offered = Object.entries<Setting>(PROFILE_SETTINGS).filter(([name]) => !(isDefaults && name === 'commandline'))

  return offered.map(([name, setting]) => {
    // An entry is a setting's value, with the file and line where it was written.
    const entry = profile.layer.get(name)
    const isFromProfileDefaults = !isDefaults && isUsersDefault(entry, profileDefaults.layer.get(name), context)
    // A new value is written to the first of these paths, and a reset clears them all.
    const preparePaths = (edit: SettingsEdit): JSONPath[] => {
      const profilePath = ensureProfilePath(edit, profile, context)
      if (name.startsWith('font.')) return prepareFontPaths(edit, profilePath, name)
      return [name, ...(setting.formerNames ?? [])].map((key) => [...profilePath, key])
    }
    return settingItem({ name, setting, entry, isFromProfileDefaults, preparePaths }, context)
  })
}

/** The items for the settings inside a profile's `elevatedAppearance` or `unfocusedAppearance`. */
function stateSettingItems(profile: Profile, state: AppearanceState, context: PageContext): PageItem[] {
  const { profileDefaults } = context.settings
  const isDefaults = profile === profileDefaults

  return Object.entries<Setting>(APPEARANCE_SETTINGS).map(([name, setting]) => {
    const label = `${STATE_LABELS[state]}: ${setting.label.toLowerCase()}`
    const entry = profile.states[state]?.get(name)
    const defaultsEntry = profileDefaults.states[state]?.get(name)
    const isFromProfileDefaults = !isDefaults && isUsersDefault(entry, defaultsEntry, context)
    const preparePaths = (edit: SettingsEdit): JSONPath[] => {
      const profilePath = ensureProfilePath(edit, profile, context)
      return [[...profilePath, stateKeyInFile(edit, profilePath, state), name]]
    }
    return settingItem(
      { name, label, key: `${state}.${name}`, setting, entry, isFromProfileDefaults, preparePaths },
      context,
    )
  })
}

/** Whether a profile's entry is the very one that the user wrote in the profile defaults. */
function isUsersDefault(
  entry: LayerEntry | undefined,
  defaultsEntry: LayerEntry | undefined,
  { userFile }: PageContext,
): boolean {
  return entry?.writtenAt.file === userFile && entry.writtenAt === defaultsEntry?.writtenAt
}

/** Returns the path of the profile's object in the user's file, and first adds that object if it is missing. */
function ensureProfilePath(edit: SettingsEdit, profile: Profile, { settings }: PageContext): JSONPath {
  return profile === settings.profileDefaults ? edit.ensureProfileDefaults() : edit.ensureProfileEntry(profile)
}

/** The key of the state's object in this profile. If the file uses the key's older name, that one stays. */
function stateKeyInFile(edit: SettingsEdit, profilePath: JSONPath, state: AppearanceState): string {
  const keys = [state, FORMER_STATE_KEYS[state]]
  return keys.find((key) => edit.get([...profilePath, key]) !== undefined) ?? state
}

/** For `font.size`, returns the paths of `size` inside `font`, and of the former key `fontSize`. */
function prepareFontPaths(edit: SettingsEdit, profilePath: JSONPath, name: string): JSONPath[] {
  moveFormerKeysIntoFont(edit, profilePath)
  // An edit matches keys in any letter case, so the `fontsize` below finds `fontSize`.
  const keyInFont = name.slice('font.'.length)
  return [
    [...profilePath, 'font', keyInFont],
    [...profilePath, `font${keyInFont}`],
  ]
}

/** A new `font` object would hide `fontFace` and the other former keys beside it, so they move into it first. */
function moveFormerKeysIntoFont(edit: SettingsEdit, profilePath: JSONPath): void {
  if (edit.get([...profilePath, 'font']) !== undefined) return
  for (const [formerKey, keyInFont] of Object.entries(FORMER_FONT_KEYS)) {
    const value = edit.get([...profilePath, formerKey])
    if (value === undefined) continue
    edit.remove([...profilePath, formerKey])
    edit.set([...profilePath, 'font', keyInFont], value)
  }
}
