/**
 * Loads the settings in force. They come from the package's `defaults.json` and a keymap file, the generated profiles,
 * other applications' fragments, and last the user's own file, which overrides the rest. A profile says what a terminal
 * pane runs and how it looks. Profiles are generated from `/etc/shells` and the user's ssh config. A fragment is an
 * extra file of settings in a `fragments` folder.
 */
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { causeOf, didYouMean } from '../base/errors.ts'
import { readUserFile } from '../base/user-file.ts'
import type { Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'
import type { ActionCatalog } from './action-catalog.ts'
import { readCommands, type CommandFile } from './commands.ts'
import { chooseDefaultProfile } from './default-profile.ts'
import { GLOBAL_SETTINGS, PROFILE_SETTINGS } from './definitions.ts'
import { sortDiagnostics, type Diagnostic } from './diagnostics.ts'
import { DEFAULTS_FILE, fragmentFiles, MAX_SETTINGS_MEGABYTES, settingsFolder, type WatchedPaths } from './files.ts'
import { generateProfiles } from './generators.ts'
import { readHooks, type Hook } from './hooks.ts'
import { LocatedJson } from './json.ts'
import { JsonError, JsonSource } from './json-source.ts'
import type { Keymap } from './keymap.ts'
import { membersOf, mergeLayers, readLayer, valuesOf, type Layer } from './layers.ts'
import { offerAtTopLevel, readMenu, type MenuEntry } from './menu.ts'
import type { NamedCommand } from './named-commands.ts'
import { NO_EFFECT_GLOBAL_KEYS } from './no-effect.ts'
import { readProfiles, type Fragment } from './profile-layers.ts'
import { findProfile, type ProfileSet } from './profiles.ts'
import { expandPath } from './programs.ts'
import { readSchemes, readThemes, type Scheme, type Theme } from './schemes.ts'
import { namesIn, type ValuesOf } from './value-types.ts'

type Globals = ValuesOf<typeof GLOBAL_SETTINGS>

export interface Settings extends ProfileSet {
  readonly globals: Globals
  /** The global settings, with the place where each was written. */
  readonly globalLayer: Layer
  readonly schemes: ReadonlyMap<string, Scheme>
  readonly themes: ReadonlyMap<string, Theme>
  /** The commands that the palette lists. */
  readonly commands: readonly NamedCommand[]
  readonly keymap: Keymap
  readonly hooks: readonly Hook[]
  /** The new-tab menu. */
  readonly menu: readonly MenuEntry[]
  /** The JSON list that the menu was read from, with its file and position. */
  readonly writtenMenu: LocatedJson
  /** What is wrong in the files, sorted by file and line. */
  readonly diagnostics: readonly Diagnostic[]
  /** The files and folders that the generated profiles depend on. */
  readonly generatedFrom: WatchedPaths
  readonly userFileState: UserFileState
}

/** What became of the user's file. It is `empty` if it holds only white space, as it does in the middle of a save. */
export type UserFileState = 'read' | 'missing' | 'empty' | 'broken'

/** The top-level keys that are not global settings. Old files keep their global settings inside `globals`. */
const SECTION_KEYS = ['profiles', 'schemes', 'themes', 'actions', 'keybindings', 'newTabMenu', 'globals']

/**
 * Loads the settings. A mistake in a user's file never throws: it becomes one of the `diagnostics`.
 * Without `userFile`, the fragments are left out too.
 */
export function loadSettings(userFile: string | undefined, env: Environment, catalog: ActionCatalog): Settings {
  const diagnostics: Diagnostic[] = []
  const builtIn = readPackageFile(DEFAULTS_FILE, diagnostics)
  const { root: user, state: userFileState } = readUserSettings(userFile, diagnostics)

  // The keymap file can set global settings such as `prefix`, so it must be chosen before those are merged.
  const userRoots = [user?.get('globals'), user]
  const keymapFile = readKeymapFile([builtIn, ...userRoots])
  const globalLayer = mergeLayers([builtIn, keymapFile, ...userRoots].map(readGlobalLayer))
  const globals = valuesOf<typeof GLOBAL_SETTINGS>(globalLayer)

  const disabledSources = globals.disabledProfileSources ?? []
  const fragments = userFile === undefined ? [] : readFragments(env, disabledSources, diagnostics)
  const roots = [builtIn, ...fragments.map(({ root }) => root)]
  if (user) roots.push(user)

  const schemes = readSchemes(roots.map((root) => root.get('schemes')))
  const themes = readThemes([builtIn.get('themes'), user?.get('themes')])
  const generated = generateProfiles(env, disabledSources, diagnostics)
  const { profiles: profilesAsWritten, profileDefaults } = readProfiles({
    builtIn,
    fragments: [...generated.fragments, ...fragments],
    user,
    schemes,
    env,
  })
  // The package's own default profile is the one that runs the user's shell.
  const shellProfile = findProfile(profilesAsWritten, String(builtIn.get('defaultProfile')!.value))!
  const choice = chooseDefaultProfile(
    globalLayer.get('defaultProfile')!.writtenAt,
    profilesAsWritten,
    shellProfile,
    env,
  )
  const { profiles, defaultProfile } = choice

  const commandFiles: CommandFile[] = [
    { root: keymapFile, bindsKeys: true, showsInPalette: false },
    ...roots.map((root) => ({ root, bindsKeys: root === user, showsInPalette: true })),
  ]
  // `droppedIds` names the actions that were left out with a warning, so that the menu does not warn of them again.
  const { commands, keymap, droppedIds } = readCommands(commandFiles, globals.prefix, { catalog, schemes, profiles })

  const hooks = readHooks(globalLayer.get('hooks')?.writtenAt, { catalog, schemes, profiles })
  for (const { root } of fragments) root.get('hooks')?.warn('only your own settings file can hold hooks')

  const userMenu = user?.get('newTabMenu')
  const menuList = userMenu && userMenu.type !== 'null' ? userMenu : builtIn.get('newTabMenu')!
  const menu = readMenu(menuList, profiles, commands, droppedIds)
  // The default profile cannot run here and the user's shell stands in for it, so the menu must offer that shell.
  if (choice.isStandIn) offerAtTopLevel(menu, defaultProfile)

  checkGlobals(globalLayer, { themes, catalog, env })

  return {
    globals,
    globalLayer,
    profiles,
    profileDefaults,
    defaultProfile,
    schemes,
    themes,
    commands,
    keymap,
    hooks,
    menu,
    writtenMenu: menuList,
    diagnostics: sortDiagnostics(diagnostics),
    generatedFrom: generated.watched,
    userFileState,
  }
}

/**
 * Whether the user has a settings file that is empty or broken. These settings are then not the ones that the user
 * wants.
 */
export function isUserFileUnusable({ userFileState }: Settings): boolean {
  return userFileState === 'empty' || userFileState === 'broken'
}

/** The full path of the file that `defaultConfiguration` names. A relative path starts in the settings folder. */
export function startupFileOf({ defaultConfiguration }: Globals, env: Environment): string | undefined {
  if (!defaultConfiguration) return undefined
  return resolve(settingsFolder(env), expandPath(defaultConfiguration, env))
}

/** The package's files are read once, so that a running daemon keeps its own when the package is upgraded. */
const packageFileCache = new Map<string, object>()

function readPackageFile(file: string, diagnostics: Diagnostic[]): LocatedJson {
  if (!packageFileCache.has(file)) {
    const source = new JsonSource(file, readFileSync(file, 'utf8'))
    packageFileCache.set(file, source.readObject())
  }
  return LocatedJson.fromValue(file, packageFileCache.get(file), diagnostics)
}

/** A file that cannot be read or parsed adds an error. */
function readUserSettings(
  file: string | undefined,
  diagnostics: Diagnostic[],
): { state: UserFileState; root?: LocatedJson } {
  if (file === undefined || !existsSync(file)) return { state: 'missing' }
  try {
    const { text } = readUserFile(file, MAX_SETTINGS_MEGABYTES)
    return { state: text.trim() === '' ? 'empty' : 'read', root: LocatedJson.parse(file, text, diagnostics) }
  } catch (error) {
    diagnostics.push(diagnosticOfReadError(error, file))
    return { state: 'broken' }
  }
}

/** A fragment that cannot be read or parsed is skipped with a warning. */
function readFragments(env: Environment, disabledSources: readonly string[], diagnostics: Diagnostic[]): Fragment[] {
  const fragments: Fragment[] = []
  for (const { source, file } of fragmentFiles(env)) {
    if (disabledSources.includes(source)) continue
    try {
      fragments.push({ source, root: readJsonFile(file, diagnostics) })
    } catch (error) {
      const diagnostic = diagnosticOfReadError(error, file)
      diagnostics.push({ ...diagnostic, level: 'warning', message: `${diagnostic.message}; the fragment is skipped` })
    }
  }
  return fragments
}

function readJsonFile(file: string, diagnostics: Diagnostic[]): LocatedJson {
  return LocatedJson.parse(file, readUserFile(file, MAX_SETTINGS_MEGABYTES).text, diagnostics)
}

function diagnosticOfReadError(error: unknown, file: string): Diagnostic {
  if (error instanceof JsonError) return error.diagnostic
  // Any other error comes from `readUserFile`, whose messages name the file.
  return { level: 'error', file, message: causeOf(error), messageNamesFile: true }
}

/** Reads the keymap file that is named by the last of these objects to set `keymap`. */
function readKeymapFile(roots: readonly (LocatedJson | undefined)[]): LocatedJson {
  const names = roots.map((root) => root?.get('keymap')?.parseAs(GLOBAL_SETTINGS.keymap.type))
  const name = names.findLast((candidate) => candidate !== undefined)
  // The user cannot change the package's keymaps, so remarks about them are not collected.
  return readPackageFile(packagePath('keymaps', `${name}.json`), [])
}

function readGlobalLayer(root: LocatedJson | undefined): Layer {
  return readLayer(membersOf(root), GLOBAL_SETTINGS, {
    readElsewhere: SECTION_KEYS,
    noEffect: NO_EFFECT_GLOBAL_KEYS,
    profileSettings: PROFILE_SETTINGS,
  })
}

/** Warns about global settings that have the right type, but name a theme, a command or a file that does not exist. */
function checkGlobals(
  globalLayer: Layer,
  { themes, catalog, env }: { themes: Settings['themes']; catalog: ActionCatalog; env: Environment },
): void {
  const globals = valuesOf<typeof GLOBAL_SETTINGS>(globalLayer)
  const jsonOf = (name: keyof Globals): LocatedJson => globalLayer.get(name)!.writtenAt

  for (const name of namesIn(globals.theme)) {
    if (!themes.has(name)) jsonOf('theme').warn(`there is no theme "${name}".${didYouMean(name, [...themes.keys()])}`)
  }

  const { startupActions } = globals
  if (startupActions) {
    jsonOf('startupActions').warnOnUsageError(() => catalog.checkLine(startupActions), '"startupActions": ')
  }

  const startupFile = startupFileOf(globals, env)
  if (startupFile && !existsSync(startupFile)) jsonOf('defaultConfiguration').warn(`there is no file ${startupFile}`)
}
