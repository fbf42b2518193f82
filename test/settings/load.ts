// Loads settings from files that a test writes into a home folder of its own.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { catalog } from '../../src/cli/line.ts'
import { settingsFile } from '../../src/settings/files.ts'
import { loadSettings } from '../../src/settings/settings.ts'
import { scratch } from '../support/wtx.ts'

/** The text of a settings file in the form that Windows Terminal writes. */
export const WINDOWS_TERMINAL_FILE = readFileSync('test/fixtures/windows-terminal.jsonc', 'utf8')

/** Writes files by their paths inside `home`, which is also the settings folder. Returns the environment to use. */
export function writeHome(files, home = scratch()) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(home, name)
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content)
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, isRaw ? content : JSON.stringify(content, null, 1))
  }
  return { HOME: home, WTX_SETTINGS_DIR: home, XDG_DATA_DIRS: join(home, 'shared'), PATH: process.env.PATH }
}

/** Loads the settings from these files, and adds some shortcuts for assertions. */
export function loadFiles(files, home) {
  const env = writeHome(files, home)
  const settings = loadSettings(settingsFile(env), env, catalog)
  const messagesAt = (level) =>
    settings.diagnostics
      .filter((diagnostic) => diagnostic.level === level)
      .map(({ line, message }) => `${line}: ${message}`)
  return {
    ...settings,
    env,
    /** Each of these is `line: message`. */
    warnings: messagesAt('warning'),
    noEffectNotes: messagesAt('noEffect'),
    profileNamed: (name) => settings.profiles.find((profile) => profile.name === name),
    commandBoundTo: (...chords) => settings.keymap.find(chords)?.command,
  }
}

/** Loads a user's settings file, given as an object, as text or as bytes. */
export function load(userSettings, home) {
  return loadFiles({ 'settings.json': userSettings }, home)
}
