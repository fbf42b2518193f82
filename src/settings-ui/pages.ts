/** The Settings UI's pages as plain rows, made from the settings' definitions. Nothing here draws. */
import type { JSONPath } from 'jsonc-parser'
import { UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import {
  APPEARANCE_SETTINGS,
  GLOBAL_SETTINGS,
  PROFILE_SETTINGS,
  type Definitions,
  type Setting,
} from '../settings/definitions.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { DEFAULTS_FILE } from '../settings/files.ts'
import type { Entry } from '../settings/layers.ts'
import { FLAT_FONT_KEYS, olderSpelling, STATES, type Profile } from '../settings/profile-layers.ts'
import { SCHEME_COLORS } from '../settings/schemes.ts'
import type { Settings } from '../settings/settings.ts'
import { nameOrPair } from '../settings/value-types.ts'
import { keysPage } from './keys-page.ts'
import { OWN, sourceOf, type Context, type Page, type Row } from './rows.ts'

/** Text is taken as it is where that is a valid value, and otherwise as JSON. */
function readValue({ type }: Setting, text: string): unknown {
  const asJson = (): unknown => {
    try {
      return JSON.parse(text)
    } catch {
      return text
    }
  }
  const value = type.schema.type === 'string' ? text : asJson()
  type.parse(value)
  return value
}

function choicesOf(
  name: string,
  { type }: Setting,
  { profiles, schemes, themes }: Settings,
): readonly string[] | undefined {
  if (name === 'defaultProfile') return profiles.filter(({ hidden }) => !hidden).map((profile) => profile.name)
  if (type === nameOrPair) return [...(name === 'theme' ? themes : schemes).keys()]
  return type.choices?.map(String)
}

interface Place {
  readonly entry: Entry | undefined
  /** Where it comes from, if the entry's file does not tell. */
  readonly origin?: string
  /** The paths at which the user's file may hold it. The first is where it is written. */
  paths(edit: SettingsEdit): JSONPath[]
}

/** An empty `unfocusedAppearance` would cancel the inherited one, so it goes with its last key. */
function unset(edit: SettingsEdit, path: JSONPath): void {
  edit.set(path, undefined)
  const parent = path.slice(0, -1)
  const inState = STATES.some((state) => [state, olderSpelling(state)].includes(String(parent.at(-1))))
  if (inState && Object.keys(edit.get(parent) ?? {}).length === 0) edit.set(parent, undefined)
}

function settingRow(name: string, setting: Setting, { entry, origin, paths }: Place, context: Context): Row {
  const shown = entry?.value === undefined ? undefined : (setting.type.write?.(entry.value) ?? entry.value)
  const from = origin ?? (entry ? sourceOf(entry.at.file, context) : 'not set')
  const named =
    name === 'defaultProfile'
      ? context.settings.profiles.find(({ guid }) => guid === String(shown).toLowerCase())?.name
      : undefined
  return {
    label: name,
    doc: setting.doc.replaceAll('`', ''),
    origin: from,
    value: named ?? (shown === undefined ? '' : typeof shown === 'string' ? shown : JSON.stringify(shown)),
    choices: choicesOf(name.split(' ').at(-1)!, setting, context.settings),
    set: (edit, text) => edit.set(paths(edit)[0]!, readValue(setting, text)),
    reset: from === OWN ? (edit) => paths(edit).forEach((path) => unset(edit, path)) : undefined,
  }
}

function globalPage(title: string, page: Setting['page']): Page {
  const rows = (context: Context): Row[] =>
    Object.entries<Setting>(GLOBAL_SETTINGS)
      .filter(([, setting]) => setting.page === page)
      .map(([name, setting]) => {
        const paths = (): JSONPath[] => [name, ...(setting.was ?? [])].flatMap((key) => [[key], ['globals', key]])
        return settingRow(name, setting, { entry: context.settings.globalLayer.get(name), paths }, context)
      })
  return { title, rows }
}

/** A `font` object hides the old flat keys beside it, so they move into it first. */
function gatherFlatFontKeys(edit: SettingsEdit, owner: JSONPath): void {
  if (edit.get([...owner, 'font']) !== undefined) return
  for (const key of FLAT_FONT_KEYS) {
    const value = edit.get([...owner, key])
    if (value === undefined) continue
    edit.set([...owner, key], undefined)
    edit.set([...owner, 'font', key.slice(4).toLowerCase()], value)
  }
}

const spellingOf = (state: string, edit: SettingsEdit, owner: JSONPath): string =>
  [state, olderSpelling(state)].find((key) => edit.get([...owner, key]) !== undefined) ?? state

function profilePage(guid: string, title: string): Page {
  return {
    title,
    rows(context) {
      const { profiles, profileDefaults } = context.settings
      const profile: Profile = profiles.find((each) => each.guid === guid) ?? profileDefaults
      const isDefaults = profile === profileDefaults
      const row = (
        label: string,
        setting: Setting,
        entry: Entry | undefined,
        shared: Entry | undefined,
        keys: (edit: SettingsEdit, owner: JSONPath) => JSONPath[],
      ): Row => {
        const origin =
          !isDefaults && entry?.at.file === context.file && entry.at === shared?.at ? 'from Defaults' : undefined
        const paths = (edit: SettingsEdit): JSONPath[] => {
          const owner = edit.profilePath(isDefaults ? 'defaults' : profile)
          return keys(edit, owner).map((key) => [...owner, ...key])
        }
        return settingRow(label, setting, { entry, origin, paths }, context)
      }
      const own = Object.entries<Setting>(PROFILE_SETTINGS)
        .filter(([name]) => !isDefaults || name !== 'commandline')
        .map(([name, setting]) => {
          const keys = (edit: SettingsEdit, owner: JSONPath): JSONPath[] => {
            if (!name.startsWith('font.')) return [name, ...(setting.was ?? [])].map((key) => [key])
            gatherFlatFontKeys(edit, owner)
            return [name.split('.'), [name.replace('.', '')]]
          }
          return row(name, setting, profile.layer.get(name), profileDefaults.layer.get(name), keys)
        })
      const states = STATES.flatMap((state) =>
        Object.entries<Setting>(APPEARANCE_SETTINGS).map(([name, setting]) =>
          row(
            `${state.replace('Appearance', '')} ${name}`,
            setting,
            profile.states[state]?.get(name),
            profileDefaults.states[state]?.get(name),
            (edit, owner) => [[spellingOf(state, edit, owner), name]],
          ),
        ),
      )
      return [...own, ...states]
    },
  }
}

const profilesPage: Page = {
  title: 'Profiles',
  rows: ({ settings: { profiles, profileDefaults, defaultProfile } }) => [
    { label: 'Defaults', doc: 'What every profile inherits.', opens: profilePage(profileDefaults.guid, 'Defaults') },
    ...profiles.map(({ name, guid, source, hidden, commandline }) => ({
      label: name,
      value: commandline,
      doc: guid,
      opens: profilePage(guid, name),
      origin: guid === defaultProfile.guid ? 'the default' : hidden ? 'hidden' : source && `from ${source}`,
    })),
    {
      label: '+ New profile',
      doc: 'Adds a profile to your file.',
      question: 'Its name',
      set(edit, name) {
        if (!name.trim() || profiles.some((profile) => profile.name === name))
          throw new UsageError('a new profile needs a name of its own')
        edit.append(edit.profileListPath(), { name })
      },
    },
  ],
}

function schemePage(name: string): Page {
  const pathIn = (edit: SettingsEdit): JSONPath => {
    const own = (edit.get(['schemes']) ?? []) as unknown[]
    const index = own.findLastIndex((scheme) => isObject(scheme) && scheme.name === name)
    if (index < 0) edit.append(['schemes'], { name })
    return ['schemes', index < 0 ? own.length : index]
  }
  return {
    title: name,
    rows(context) {
      const scheme = context.settings.schemes.get(name)
      const colors = Object.entries(SCHEME_COLORS as Definitions).map(([key, setting]) =>
        settingRow(key, setting, { entry: scheme?.layer.get(key), paths: (edit) => [[...pathIn(edit), key]] }, context),
      )
      const use: Row = {
        label: 'Use for all profiles',
        doc: 'Sets colorScheme in the profile defaults.',
        choices: ['yes'],
        set: (edit) => edit.set([...edit.profilePath('defaults'), 'colorScheme'], name),
      }
      return [use, ...colors].map((row) => ({ ...row, scheme }))
    },
  }
}

const schemesPage: Page = {
  title: 'Colour schemes',
  rows: (context) =>
    [...context.settings.schemes.values()].map((scheme) => ({
      label: scheme.name,
      scheme,
      doc: 'Enter shows its colours, to use or to change.',
      opens: schemePage(scheme.name),
      value: context.settings.profileDefaults.colorScheme === scheme.name ? 'in use' : '',
      origin: sourceOf(
        [...scheme.layer.values()].find(({ at }) => at.file !== DEFAULTS_FILE)?.at.file ?? DEFAULTS_FILE,
        context,
      ),
    })),
}

export const PAGES: readonly Page[] = [
  globalPage('Startup', 'startup'),
  globalPage('Interaction', 'interaction'),
  globalPage('Appearance', 'appearance'),
  profilesPage,
  schemesPage,
  keysPage,
]
