/** Holds the daemon's settings, and reloads them when their files change. */
import { EventEmitter } from 'node:events'
import { join } from 'node:path'
import { isHanging, probePaths } from '../base/hanging-paths.ts'
import { stampOf } from '../base/user-file.ts'
import { watchPaths } from '../base/watch.ts'
import type { Environment } from '../base/xdg.ts'
import type { ActionCatalog } from './action-catalog.ts'
import { summarizeProblems } from './diagnostics.ts'
import { fragmentFolders, fragmentRoots, settingsFile, settingsFolder } from './files.ts'
import { withOverrides, type Overrides } from './overrides.ts'
import { isUserFileUnusable, loadSettings, type Settings } from './settings.ts'

const HOW_TO_GET_DEFAULTS = 'write {} in it for the defaults'

interface StoreEvents {
  /** The settings in force have changed, because the files were read again or a command has overridden some. */
  change: []
  /** A reload found something wrong that the user should be told. */
  problem: [message: string]
}

/**
 * Turns `restore.history` off, for use while the user's file is empty or broken. That file may forbid saving the text
 * of panes, so none is saved until wtx can read it.
 */
function withoutSavedText(settings: Settings): Settings {
  return { ...settings, globals: { ...settings.globals, 'restore.history': false } }
}

/** The settings in force. While the user's file is broken, empty or gone, the last good settings stay in force. */
export class SettingsStore extends EventEmitter<StoreEvents> {
  /** One line that says what is wrong with the files as they are now, if anything is. */
  problem: string | undefined
  /** The settings that commands have changed for the whole daemon, in no file. Whoever assigns this emits `change`. */
  overrides: Overrides | undefined
  /** What the files gave, without `overrides`. It is absent until the settings are first needed. */
  private loadedSettings: Settings | undefined
  private defaultSettings: Settings | undefined
  /** The inode, size and time of the user's file when it was last read. They show whether it has changed since. */
  private fileStamp = ''
  private watchStoppers: (() => void)[] = []

  constructor(
    readonly env: Environment,
    private readonly catalog: ActionCatalog,
  ) {
    super()
  }

  /** The settings from the files, with `overrides` laid over them. The first use reads the files. */
  get current(): Settings {
    this.loadedSettings ??= this.loadAndWatch()
    return withOverrides(this.loadedSettings, this.overrides)
  }

  /** The settings without the user's file and other applications' files (fragments), for `--defaultSettings`. */
  get defaults(): Settings {
    this.defaultSettings ??= loadSettings(undefined, this.env, this.catalog)
    return this.defaultSettings
  }

  /** Brings `current` up to date at once. The user's file may have been saved so recently that no watcher has fired. */
  refresh(): void {
    if (!this.loadedSettings) this.loadedSettings = this.loadAndWatch()
    else if (stampOf(settingsFile(this.env)) !== this.fileStamp) this.reload()
  }

  /** Does what `refresh` does, unless the user's file is on a mount that hangs. */
  async refreshUnlessHanging(): Promise<void> {
    const file = join(settingsFolder(this.env), 'settings.json')
    await probePaths([file])
    if (!isHanging(file)) this.refresh()
  }

  dispose(): void {
    this.stopWatching()
  }

  /** Reads the files again, and puts the result in force unless a file has an error, or the user's is empty or gone. */
  private reload(): void {
    const previousStamp = this.fileStamp
    const previousProblem = this.problem
    const settings = this.loadAndWatch()

    const hasError = settings.diagnostics.some(({ level }) => level === 'error')
    // Editors and version control remove a file for a moment while they replace it.
    const hasGone = settings.userFileState === 'missing' && this.loadedSettings?.userFileState === 'read'
    if (hasGone) this.problem = `${settingsFile(this.env)} has gone, so its last settings stay; ${HOW_TO_GET_DEFAULTS}`
    if (!hasError && !hasGone && !isUserFileUnusable(settings)) {
      this.loadedSettings = settings
      this.emit('change')
    }

    // The same problem is reported again only if the user has saved the file again.
    const shouldReport = this.problem !== previousProblem || this.fileStamp !== previousStamp
    if (this.problem && shouldReport) this.emit('problem', this.problem)
  }

  /** Reads the files, and updates `problem`. The watchers are made anew, since the set of files may have changed. */
  private loadAndWatch(): Settings {
    const { env } = this
    const file = settingsFile(env)
    const folders = [settingsFolder(env), ...fragmentRoots(env), ...fragmentFolders(env).map(({ folder }) => folder)]
    this.stopWatching()

    // The files are watched before they are read, so that a save between the two is not missed.
    this.watchStoppers.push(watchPaths({ files: [file], folders }, () => this.reload()))
    this.fileStamp = stampOf(file)
    const settings = loadSettings(file, env, this.catalog)
    // Some profiles are generated from other files, such as `/etc/shells` and `~/.ssh/config`.
    this.watchStoppers.push(watchPaths(settings.generatedFrom, () => this.reload()))

    this.problem = summarizeProblems(settings.diagnostics)
    if (settings.userFileState === 'empty') this.problem = `${file} is empty, so it is not used; ${HOW_TO_GET_DEFAULTS}`
    return isUserFileUnusable(settings) ? withoutSavedText(settings) : settings
  }

  private stopWatching(): void {
    for (const stop of this.watchStoppers) stop()
    this.watchStoppers = []
  }
}
