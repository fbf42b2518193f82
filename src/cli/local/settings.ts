/** The commands that read and change settings files. */
import { spawnSync } from 'node:child_process'
import { constants, copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { accessOf, writeAtomically } from '../../base/atomic-write.ts'
import { causeOf, didYouMean, Failure, UsageError } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'
import { loadBundle } from '../../protocol/installation.ts'
import { DEFAULTS_FILE, ensureSettingsFile, settingsFile, settingsFolder } from '../../settings/files.ts'
import { FONT_WRITERS, fontOf } from '../../settings/fonts.ts'
import { describe, type Diagnostic } from '../../settings/json.ts'
import type { Layer } from '../../settings/layers.ts'
import { findProfile } from '../../settings/profiles.ts'
import { editorArgv } from '../../settings/programs.ts'
import { settingsJson } from '../../settings/report.ts'
import { loadSettings, type Settings } from '../../settings/settings.ts'
import { oneOf } from '../../settings/value-types.ts'
import { formatJson, formatTable, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { defineCommand, type Invocation } from './define.ts'

/** A file that does not parse is said to be so, and the defaults stand in for it. */
export function settingsFor({ env, catalog, defaultSettings, printError }: Invocation): Settings {
  const settings = loadSettings(defaultSettings ? undefined : settingsFile(env), env, catalog)
  for (const error of settings.diagnostics.filter(({ level }) => level === 'error'))
    printError(`wtx: ${visible(describe(error))}; the defaults are used\n`)
  return settings
}

const LEVELS = { error: 'error', warning: 'warning', idle: 'note' }
const report = (diagnostics: readonly Diagnostic[]): string =>
  diagnostics
    .map((each) => `${visible(describe({ ...each, message: `${LEVELS[each.level]}: ${each.message}` }))}\n`)
    .join('')

function loadNamed(
  { cwd = '/', env, catalog }: Invocation,
  name: string,
): { file: string; diagnostics: readonly Diagnostic[]; broken: boolean } {
  const file = resolve(cwd, name)
  if (!existsSync(file)) throw new Failure(`cannot read ${file}: no such file or directory`)
  const { diagnostics } = loadSettings(file, env, catalog)
  return { file, diagnostics, broken: diagnostics.some(({ level }) => level === 'error') }
}

const shortName = (file: string): string => (file === DEFAULTS_FILE ? 'defaults.json' : file)

const layerTable = (layer: Layer): string =>
  formatTable(
    [...layer].sort().map(([name, { at }]) => [name, JSON.stringify(at.value).slice(0, 60), shortName(at.file)]),
    '  ',
  )

function settingsText({ globalLayer, profiles, schemes, keymap }: Settings, { catalog }: Invocation): string {
  const filesOf = (layer: Layer): string =>
    [...new Set([...layer.values()].map(({ at }) => shortName(at.file)))].join(', ')
  const schemeRows = [...schemes.values()].map(({ name, layer }) => [name, filesOf(layer)])
  const keyRows = keymap.bindings.map(({ keys, command, file }) => [keys, catalog.title(command), file])
  return [
    `Global\n${layerTable(globalLayer)}`,
    ...profiles.map(({ name, guid, layer }) => `Profile ${visible(name)} ${guid}\n${layerTable(layer)}`),
    `Colour schemes\n${formatTable(schemeRows, '  ')}`,
    `Keys\n${formatTable(keyRows, '  ')}`,
  ].join('\n')
}

const HOSTS = ['ghostty', 'kitty', 'wezterm'] as const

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
    run(shell, { all, showGuids, json }) {
      const profiles = settingsFor(shell).profiles.filter(({ hidden }) => all || !hidden)
      if (json)
        return shell.print(
          formatJson(
            profiles.map(({ name, guid, hidden, source }) => ({ name, guid, hidden, source: source ?? null })),
          ),
        )
      shell.print(profiles.map(({ name, guid }) => `${showGuids ? `${guid} ` : ''}${visible(name)}\n`).join(''))
    },
  }),

  defineCommand({
    names: ['open-settings'],
    doc: 'Open the settings file in your editor.',
    standsAlone: true,
    flags: { defaults: { short: 'd', doc: 'The built-in defaults instead.' } },
    examples: ['open-settings', 'open-settings -d'],
    inChain: ({ defaults }) => ({ action: 'openSettings', target: defaults ? 'defaultsFile' : 'settingsFile' }),
    run({ env, direct, print }, { defaults }) {
      const file = defaults ? DEFAULTS_FILE : ensureSettingsFile(env)
      if (!direct || !(env.VISUAL || env.EDITOR || process.stdout.isTTY)) return print(`${file}\n`)
      const [program, ...args] = editorArgv(env, [file])
      const { status, error } = spawnSync(program!, args, { env, stdio: 'inherit' })
      if (error)
        throw new Failure(`cannot start the editor ${program}: ${causeOf(error)}; set EDITOR, or open ${file} yourself`)
      return status === 0 ? 0 : 1
    },
  }),

  defineCommand({
    names: ['settings-ui'],
    doc: 'Change the settings in a form.',
    standsAlone: true,
    examples: ['settings-ui'],
    inChain: () => ({ action: 'openSettings', target: 'settingsUI' }),
    run({ env, direct }) {
      if (!direct || !process.stdout.isTTY || !process.stdin.isTTY) throw new Failure('settings-ui needs a terminal')
      return loadBundle<{ runSettingsUi(env: Environment): Promise<void> }>('settings-ui').runSettingsUi(env)
    },
  }),

  defineCommand({
    names: ['show-settings'],
    doc: 'Show the settings in force, with the file that each value comes from.',
    flags: { json: { doc: 'As one JSON object, fully resolved.' } },
    examples: ['show-settings --json'],
    run(shell, { json }) {
      const settings = settingsFor(shell)
      shell.print(json ? formatJson(settingsJson(settings, shell.env)) : settingsText(settings, shell))
    },
  }),

  defineCommand({
    names: ['check-settings'],
    doc: 'Report what is wrong in the settings, and what has no effect here. An error gives exit code 1.',
    operands: '[FILE]',
    completes: 'file',
    examples: ['check-settings', 'check-settings other.json'],
    run(shell, _, [name]) {
      const own = settingsFile(shell.env)
      const { file, diagnostics } =
        name === undefined ? { file: own, ...loadSettings(own, shell.env, shell.catalog) } : loadNamed(shell, name)
      const count = (level: string): number => diagnostics.filter((each) => each.level === level).length
      const errors = diagnostics.filter(({ level }) => level === 'error')
      shell.print(report(diagnostics.filter((each) => !errors.includes(each))))
      shell.printError(report(errors))
      if (errors.length === 0)
        shell.print(
          `${visible(file)}: ${!existsSync(file) ? 'no such file, so the defaults apply' : count('warning') > 0 ? `loads, with ${plural(count('warning'), 'warning')}` : 'ok'}\n`,
        )
      return errors.length > 0 ? 1 : 0
    },
  }),

  defineCommand({
    names: ['import-settings'],
    doc: "Make a file, such as Windows Terminal's, your settings. The old one is kept as a backup.",
    operands: 'FILE',
    completes: 'file',
    examples: ['import-settings ~/Downloads/settings.json'],
    run(shell, _, [name]) {
      const { file, diagnostics, broken } = loadNamed(shell, name!)
      if (broken)
        throw new Failure(`${describe(diagnostics.find(({ level }) => level === 'error')!)}; nothing was imported`)
      const target = join(settingsFolder(shell.env), 'settings.json')
      mkdirSync(settingsFolder(shell.env), { recursive: true })
      const bytes = readFileSync(file)
      const exists = existsSync(target)
      if (exists) {
        let backup = `${target}.bak`
        for (let count = 2; existsSync(backup); count++) backup = `${target}.${count}.bak`
        copyFileSync(target, backup, constants.COPYFILE_EXCL)
        shell.print(`The old settings are in ${visible(backup)}\n`)
      }
      if (exists) writeAtomically(realpathSync(target), bytes, accessOf(target))
      else writeAtomically(target, bytes, { mode: 0o600 })
      shell.print(`Imported to ${visible(target)}\n${report(loadNamed(shell, target).diagnostics)}`)
    },
  }),

  defineCommand({
    names: ['export-font'],
    doc: "Print a profile's font in a host terminal's own syntax.",
    flags: {
      for: { value: 'HOST', completes: HOSTS, doc: HOSTS.join(', ') },
      profile: { short: 'p', value: 'NAME', completes: 'profile', doc: 'The profile. By default the default one.' },
    },
    examples: ['export-font --for ghostty'],
    run(shell, flags) {
      if (flags.for === undefined) throw new UsageError(`export-font needs --for, with one of ${HOSTS.join(', ')}`)
      const write = FONT_WRITERS[oneOf(HOSTS).parse(flags.for)]
      const { profiles, globals, defaultProfile } = settingsFor(shell)
      const profile =
        findProfile(profiles, flags.profile ?? globals.defaultProfile) ??
        (flags.profile === undefined ? defaultProfile : undefined)
      if (!profile)
        throw new Failure(
          `there is no profile "${flags.profile}".${didYouMean(
            flags.profile!,
            profiles.map(({ name }) => name),
          )}`,
        )
      shell.print(`${write(fontOf(profile)).join('\n')}\n`)
    },
  }),
]
