/** From files to the settings in force. */
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { causeOf, didYouMean } from '../base/errors.ts'
import { readUserFile } from '../base/user-file.ts'
import type { Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'
import type { ActionCatalog } from './action-catalog.ts'
import { readCommands, type NamedCommand } from './commands.ts'
import { GLOBAL_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import { DEFAULTS_FILE, fragmentFiles, SETTINGS_MEGABYTES, settingsFolder } from './files.ts'
import { generateProfiles, type Inputs } from './generators.ts'
import { Json, JsonError, type Diagnostic } from './json.ts'
import type { Keymap } from './keymap.ts'
import { membersOf, merge, readLayer, valuesOf, type Layer } from './layers.ts'
import { readMenu, type MenuEntry } from './menu.ts'
import { IDLE_GLOBALS } from './no-effect.ts'
import { readProfiles, type Profile } from './profile-layers.ts'
import { findProfile, missingProgram } from './profiles.ts'
import { expandPath } from './programs.ts'
import { namesIn, readSchemes, readThemes, type Scheme, type Theme } from './schemes.ts'
import type { ValuesOf } from './value-types.ts'

export interface Settings {
  readonly globals: ValuesOf<typeof GLOBAL_SETTINGS>
  readonly globalLayer: Layer
  readonly profiles: readonly Profile[]
  readonly profileDefaults: Profile
  /** One that can run on this machine. */
  readonly defaultProfile: Profile
  readonly schemes: ReadonlyMap<string, Scheme>
  readonly themes: ReadonlyMap<string, Theme>
  readonly commands: readonly NamedCommand[]
  readonly keymap: Keymap
  readonly menu: readonly MenuEntry[]
  readonly diagnostics: readonly Diagnostic[]
  readonly generatedFrom: Inputs
}

const SECTIONS = ['profiles', 'schemes', 'themes', 'actions', 'keybindings', 'newTabMenu', 'globals']

/** Read once, so that a daemon keeps its own when the package is upgraded under it. */
const shipped = new Map<string, unknown>()

function readShipped(file: string, diagnostics: Diagnostic[]): Json {
  if (!shipped.has(file)) shipped.set(file, Json.parse(file, readFileSync(file, 'utf8'), []).value)
  return Json.of(file, shipped.get(file), diagnostics)
}

function readFile(file: string, level: 'error' | 'warning', diagnostics: Diagnostic[]): Json | undefined {
  try {
    return Json.parse(file, readUserFile(file, SETTINGS_MEGABYTES).text, diagnostics)
  } catch (error) {
    const { message, ...place } = error instanceof JsonError ? error.diagnostic : { file, message: causeOf(error) }
    diagnostics.push({ ...place, level, message: level === 'error' ? message : `${message}; the fragment is skipped` })
    return undefined
  }
}

/** Never throws for what a user wrote. Without `file`, fragments are left out too. */
export function loadSettings(file: string | undefined, env: Environment, catalog: ActionCatalog): Settings {
  const diagnostics: Diagnostic[] = []
  const builtIn = readShipped(DEFAULTS_FILE, diagnostics)
  const user = file !== undefined && existsSync(file) ? readFile(file, 'error', diagnostics) : undefined
  const readGlobals = (root: Json | undefined): Layer =>
    readLayer(membersOf(root), GLOBAL_SETTINGS, { others: SECTIONS, idle: IDLE_GLOBALS, ofProfiles: PROFILE_SETTINGS })
  const keymapName = merge(
    [builtIn, user?.get('globals'), user].map((root) =>
      readLayer(
        membersOf(root).filter(([key]) => /^keymap$/i.test(key)),
        GLOBAL_SETTINGS,
        {},
      ),
    ),
  )
  const keymapFile = readShipped(packagePath('keymaps', `${String(keymapName.get('keymap')!.value)}.json`), [])
  const globalLayer = merge([builtIn, keymapFile, user?.get('globals'), user].map(readGlobals))
  const globals = valuesOf<typeof GLOBAL_SETTINGS>(globalLayer)

  const disabled = globals.disabledProfileSources ?? []
  const fragments = (file === undefined ? [] : fragmentFiles(env)).flatMap(({ source, file }) => {
    const root = disabled.includes(source) ? undefined : readFile(file, 'warning', diagnostics)
    return root ? { source, root } : []
  })
  const roots = [builtIn, ...fragments.map(({ root }) => root), user]
  const schemes = readSchemes(roots.map((root) => root?.get('schemes')))
  const themes = readThemes([builtIn.get('themes'), user?.get('themes')])
  const generatedFrom: Inputs = { files: [], folders: [] }
  const generated = generateProfiles(env, disabled, diagnostics, generatedFrom)
  const { profiles, defaults } = readProfiles({ builtIn, fragments: [...generated, ...fragments], user, schemes, env })

  const iterables = {
    profiles: profiles
      .filter(({ hidden }) => !hidden)
      .map(({ name, icon = '' }) => ({ 'profile.name': name, 'profile.icon': icon })),
    schemes: [...schemes.keys()].map((name) => ({ 'scheme.name': name })),
  }
  const { commands, keymap } = readCommands(
    [
      { root: keymapFile, bindsKeys: true, listed: false },
      ...roots.flatMap((root) => (root ? { root, bindsKeys: root === user, listed: true } : [])),
    ],
    { catalog, prefix: globals.prefix, schemes, profiles, iterables },
  )
  const ownMenu = user?.get('newTabMenu')
  const menu = readMenu(ownMenu && ownMenu.type !== 'null' ? ownMenu : builtIn.get('newTabMenu')!, profiles, commands)

  const placeOf = (name: keyof typeof GLOBAL_SETTINGS): Json => globalLayer.get(name)!.at
  for (const name of namesIn(globals.theme).filter((each) => !themes.has(each))) {
    placeOf('theme').warn(`there is no theme "${name}".${didYouMean(name, [...themes.keys()])}`)
  }
  if (globals.startupActions)
    placeOf('startupActions').attempt(() => catalog.checkLine(globals.startupActions!), '"startupActions": ')
  const startupFile = startupFileOf(globals, env)
  if (startupFile && !existsSync(startupFile)) placeOf('defaultConfiguration').warn(`there is no file ${startupFile}`)
  const shell = findProfile(profiles, String(builtIn.get('defaultProfile')!.value))!
  const defaultProfile = runnableDefault(profiles, shell, placeOf('defaultProfile'), env)

  const distinct = [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()]
  distinct.sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0))
  return {
    globals,
    globalLayer,
    profiles,
    profileDefaults: defaults,
    defaultProfile,
    schemes,
    themes,
    commands,
    keymap,
    menu,
    diagnostics: distinct,
    generatedFrom,
  }
}

export const startupFileOf = (
  { defaultConfiguration: name }: Settings['globals'],
  env: Environment,
): string | undefined => (name ? resolve(settingsFolder(env), expandPath(name, env)) : undefined)

/** A terminal always opens: a default that cannot run here gives way to the user's shell. */
function runnableDefault(profiles: readonly Profile[], shell: Profile, at: Json, env: Environment): Profile {
  const key = String(at.value)
  const named = findProfile(profiles, key)
  const profile = named ?? profiles[0]!
  const missing = missingProgram(profile, env)
  const runs = !profile.orphaned && missing === undefined
  const instead = `so ${runs ? `"${profile.name}"` : 'your shell'} is the default.`
  const needs = missing ? `runs ${missing}` : `comes from ${profile.source}`
  const names = profiles.map(({ name }) => name)
  if (!named) at.warn(`there is no profile "${key}", ${instead}${didYouMean(key, names)}`)
  else if (!runs) at.warn(`the default profile "${profile.name}" ${needs}, which is not here, ${instead}`)
  return runs ? profile : { ...shell, commandline: undefined }
}
