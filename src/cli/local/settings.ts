/** The commands that read and change settings files. */
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { accessOf, writeAtomically } from '../../base/atomic-write.ts'
import { causeOf, didYouMean, Failure, UsageError } from '../../base/errors.ts'
import { PRIVATE_FILE_MODE } from '../../base/file-modes.ts'
import type { Environment } from '../../base/xdg.ts'
import { loadBundle } from '../../protocol/installation.ts'
import { formatDiagnostic, type Diagnostic } from '../../settings/diagnostics.ts'
import { backUp, DEFAULTS_FILE, ensureSettingsFile, settingsFile, settingsFolder } from '../../settings/files.ts'
import { FONT_WRITERS, fontOf } from '../../settings/fonts.ts'
import type { Layer } from '../../settings/layers.ts'
import type { Profile } from '../../settings/profile-layers.ts'
import { findProfile } from '../../settings/profiles.ts'
import { editorArgv } from '../../settings/programs.ts'
import { settingsJson } from '../../settings/report.ts'
import { loadSettings, type Settings } from '../../settings/settings.ts'
import { oneOf } from '../../settings/value-types.ts'
import { formatJson, formatTable, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { defineCommand, type Invocation } from './define.ts'

/** `show-settings` cuts a longer value to this length. */
const MAX_SHOWN_VALUE_LENGTH = 60
const TABLE_INDENT = '  '

/** What each level of diagnostic is called in a report. A `noEffect` one is about a setting that has no effect in wtx. */
const LEVEL_LABELS = { error: 'error', warning: 'warning', noEffect: 'note' }

/** The host terminals for which `export-font` can write. */
const FONT_HOSTS = ['ghostty', 'kitty', 'wezterm'] as const

function isError({ level }: Diagnostic): boolean {
  return level === 'error'
}

function countWarnings(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter(({ level }) => level === 'warning').length
}

/** Loads the settings for a command that needs no daemon. If the user's file is broken, it warns and uses defaults. */
export function settingsFor({ env, catalog, defaultSettings, printError }: Invocation): Settings {
  const settings = loadSettings(defaultSettings ? undefined : settingsFile(env), env, catalog)
  for (const error of settings.diagnostics.filter(isError)) {
    printError(`wtx: ${visible(formatDiagnostic(error))}; the defaults are used\n`)
  }
  return settings
}

/** Gives one line for each diagnostic, in the form `FILE:LINE:COLUMN: warning: MESSAGE`. */
function formatDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const lines = diagnostics.map((diagnostic) => {
    const message = `${LEVEL_LABELS[diagnostic.level]}: ${diagnostic.message}`
    return `${visible(formatDiagnostic({ ...diagnostic, message }))}\n`
  })
  return lines.join('')
}

function diagnosticsOf(file: string, { env, catalog }: Invocation): readonly Diagnostic[] {
  return loadSettings(file, env, catalog).diagnostics
}

/** The full path of a file that the user has named, which must exist. */
function resolveExistingFile(name: string, { cwd = '/' }: Invocation): string {
  const file = resolve(cwd, name)
  if (!existsSync(file)) throw new Failure(`cannot read ${file}: no such file or directory`)
  return file
}

/** The last words of `check-settings` about a file that has no errors. */
function summarizeCheck(file: string, diagnostics: readonly Diagnostic[]): string {
  if (!existsSync(file)) return 'no such file, so the defaults apply'
  const warningCount = countWarnings(diagnostics)
  return warningCount > 0 ? `loads, with ${plural(warningCount, 'warning')}` : 'ok'
}

/** The built-in defaults are deep inside the package, so their path is left out. */
function displayName(file: string): string {
  return file === DEFAULTS_FILE ? 'defaults.json' : file
}

/** Makes a table of a layer, which is a map of settings: each one's name, its value and the file that it comes from. */
function formatLayer(layer: Layer): string {
  const rows = [...layer].sort().map(([name, { writtenAt: source }]) => {
    const value = JSON.stringify(source.value).slice(0, MAX_SHOWN_VALUE_LENGTH)
    return [name, value, displayName(source.file)]
  })
  return formatTable(rows, TABLE_INDENT)
}

/** The names of the files that a layer's values come from. */
function sourceFilesOf(layer: Layer): string {
  const names = [...layer.values()].map(({ writtenAt: source }) => displayName(source.file))
  return [...new Set(names)].join(', ')
}

function formatSettings({ globalLayer, profiles, schemes, keymap }: Settings, { catalog }: Invocation): string {
  const schemeRows = [...schemes.values()].map(({ name, layer }) => [name, sourceFilesOf(layer)])
  const keyRows = keymap.bindings.map(({ keys, command, file }) => [keys, catalog.title(command), file])
  return [
    `Global\n${formatLayer(globalLayer)}`,
    ...profiles.map(({ name, guid, layer }) => `Profile ${visible(name)} ${guid}\n${formatLayer(layer)}`),
    `Colour schemes\n${formatTable(schemeRows, TABLE_INDENT)}`,
    `Keys\n${formatTable(keyRows, TABLE_INDENT)}`,
  ].join('\n')
}

/** The profile that has this name or GUID, or with no name the default profile. */
function profileNamed(name: string | undefined, { profiles, globals, defaultProfile }: Settings): Profile {
  // The profile that the setting names comes first, since `defaultProfile` is a stand-in if that one cannot run here.
  if (name === undefined) return findProfile(profiles, globals.defaultProfile) ?? defaultProfile
  const profile = findProfile(profiles, name)
  if (profile) return profile
  const names = profiles.map((candidate) => candidate.name)
  throw new Failure(`there is no profile "${name}".${didYouMean(name, names)}`)
}

export const settingsCommands = [
  defineCommand({
    names: ['list-profiles'],
    doc: 'List the profiles, one name a line.',
    flags: {
      all: { short: 'A', doc: 'Hidden ones too.' },
      showGuids: { short: 'g', doc: 'With its GUID before each.' },
      json: { doc: 'As JSON.' },
    },
    examples: ['list-profiles -A -g'],
    run(invocation, { all, showGuids, json }) {
      const profiles = settingsFor(invocation).profiles.filter(({ hidden }) => all || !hidden)
      if (json) {
        const records = profiles.map(({ name, guid, hidden, source }) => ({
          name,
          guid,
          hidden,
          source: source ?? null,
        }))
        return invocation.print(formatJson(records))
      }
      const lines = profiles.map(({ name, guid }) => (showGuids ? `${guid} ${visible(name)}\n` : `${visible(name)}\n`))
      invocation.print(lines.join(''))
    },
  }),

  defineCommand({
    names: ['open-settings'],
    doc: 'Open the settings file in your editor.',
    standsAlone: true,
    flags: { defaults: { short: 'd', doc: 'The built-in defaults instead.' } },
    examples: ['open-settings', 'open-settings -d'],
    // A command that `standsAlone` cannot be chained to others with `;`. In a chain, this action runs in its place.
    inChain: ({ defaults }) => ({ action: 'openSettings', target: defaults ? 'defaultsFile' : 'settingsFile' }),
    run({ env, ownsStdio, print }, { defaults }) {
      const file = defaults ? DEFAULTS_FILE : ensureSettingsFile(env)
      // `ownsStdio` is false where the editor could not reach the caller's terminal, as on the far side of `--ssh`.
      const canRunEditor = ownsStdio && (env.VISUAL || env.EDITOR || process.stdout.isTTY)
      if (!canRunEditor) return print(`${file}\n`)

      const [editor, ...args] = editorArgv(env, [file])
      const { status, error } = spawnSync(editor!, args, { env, stdio: 'inherit' })
      if (error) {
        throw new Failure(`cannot start the editor ${editor}: ${causeOf(error)}; set EDITOR, or open ${file} yourself`)
      }
      return status === 0 ? 0 : 1
    },
  }),

  defineCommand({
    names: ['settings-ui'],
    doc: 'Change the settings in a form.',
    standsAlone: true,
    examples: ['settings-ui'],
    inChain: () => ({ action: 'openSettings', target: 'settingsUI' }),
    run({ env, ownsStdio }) {
      if (!ownsStdio || !process.stdout.isTTY || !process.stdin.isTTY) throw new Failure('settings-ui needs a terminal')
      return loadBundle<{ runSettingsUi(env: Environment): Promise<void> }>('settings-ui').runSettingsUi(env)
    },
  }),

  defineCommand({
    names: ['show-settings'],
    doc: 'Show the settings in force, with the file that each value comes from.',
    flags: { json: { doc: 'As one JSON object, fully resolved.' } },
    examples: ['show-settings --json'],
    run(invocation, { json }) {
      const settings = settingsFor(invocation)
      const warningCount = countWarnings(settings.diagnostics)
      if (warningCount > 0) {
        invocation.printError(`wtx: the settings have ${plural(warningCount, 'warning')}; see wtx check-settings\n`)
      }
      if (json) invocation.print(formatJson(settingsJson(settings, invocation.env)))
      else invocation.print(formatSettings(settings, invocation))
    },
  }),

  defineCommand({
    names: ['check-settings'],
    doc: 'Report what is wrong in the settings, and what has no effect here. An error gives exit code 1.',
    operands: '[FILE]',
    completes: 'file',
    examples: ['check-settings', 'check-settings other.json'],
    run(invocation, _flags, [name]) {
      const file = name === undefined ? settingsFile(invocation.env) : resolveExistingFile(name, invocation)
      const diagnostics = diagnosticsOf(file, invocation)
      const errors = diagnostics.filter(isError)
      invocation.print(formatDiagnostics(diagnostics.filter((diagnostic) => !isError(diagnostic))))
      invocation.printError(formatDiagnostics(errors))
      if (errors.length > 0) return 1
      invocation.print(`${visible(file)}: ${summarizeCheck(file, diagnostics)}\n`)
      return 0
    },
  }),

  defineCommand({
    names: ['import-settings'],
    doc: "Make a file, such as Windows Terminal's, your settings. The old one is kept as a backup.",
    operands: 'FILE',
    completes: 'file',
    examples: ['import-settings ~/Downloads/settings.json'],
    run(invocation, _flags, [name]) {
      const source = resolveExistingFile(name!, invocation)
      const error = diagnosticsOf(source, invocation).find(isError)
      if (error) throw new Failure(`${formatDiagnostic(error)}; nothing was imported`)
      if (!invocation.yes && loadSettings(source, invocation.env, invocation.catalog).hooks.length > 0) {
        throw new Failure(`${source} has hooks, which would run commands by themselves. Give --yes to import them too`)
      }

      const folder = settingsFolder(invocation.env)
      const target = join(folder, 'settings.json')
      mkdirSync(folder, { recursive: true })
      const bytes = readFileSync(source)
      if (existsSync(target)) {
        invocation.print(`The old settings are in ${visible(backUp(target))}\n`)
        // The settings file may be a link into a folder of dotfiles, so write through it and keep its permissions.
        writeAtomically(realpathSync(target), bytes, accessOf(target))
      } else {
        writeAtomically(target, bytes, { mode: PRIVATE_FILE_MODE })
      }
      invocation.print(`Imported to ${visible(target)}\n${formatDiagnostics(diagnosticsOf(target, invocation))}`)
    },
  }),

  defineCommand({
    names: ['import-tmux'],
    doc: "Merge a tmux config's keys, bar and options into your settings. It runs nothing, and keeps a backup.",
    operands: '[FILE]',
    completes: 'file',
    standsAlone: true,
    flags: { dryRun: { doc: 'Print what would be imported, and change nothing.' } },
    examples: ['import-tmux --dryRun', 'import-tmux ~/dotfiles/tmux.conf'],
    async run(invocation, { dryRun = false }, [name]) {
      const { importTmux } = await import('./import-tmux/run.ts')
      await importTmux(invocation, name, { dryRun })
    },
  }),

  defineCommand({
    names: ['export-font'],
    doc: "Print a profile's font in a host terminal's own syntax.",
    flags: {
      for: { value: 'HOST', completes: FONT_HOSTS, doc: FONT_HOSTS.join(', ') },
      profile: { short: 'p', value: 'NAME', completes: 'profile', doc: 'The profile. By default the default one.' },
    },
    examples: ['export-font --for ghostty'],
    run(invocation, flags) {
      if (flags.for === undefined) throw new UsageError(`export-font needs --for, with one of ${FONT_HOSTS.join(', ')}`)
      const host = oneOf(FONT_HOSTS).parse(flags.for)
      const profile = profileNamed(flags.profile, settingsFor(invocation))
      const configLines = FONT_WRITERS[host](fontOf(profile))
      invocation.print(`${configLines.join('\n')}\n`)
    },
  }),
]
