import { EventEmitter } from 'node:events'
import { stampOf } from '../base/user-file.ts'
import { watchPaths } from '../base/watch.ts'
import type { Environment } from '../base/xdg.ts'
import type { ActionCatalog } from './action-catalog.ts'
import { fragmentFolders, fragmentRoots, settingsFile, settingsFolder } from './files.ts'
import { describe } from './json.ts'
import { loadSettings, type Settings } from './settings.ts'

/** The settings in force, kept up to date with their files. A file that does not parse leaves the last good ones. */
export class SettingsStore extends EventEmitter<{ change: []; problem: [message: string] }> {
  /** What is wrong with the files as they are now, in one line. */
  problem: string | undefined
  private loaded: Settings | undefined
  private builtIn: Settings | undefined
  private stamp = ''
  private unwatch = (): void => {}

  constructor(
    readonly env: Environment,
    private readonly catalog: ActionCatalog,
  ) {
    super()
  }

  get current(): Settings {
    return (this.loaded ??= this.load())
  }

  /** For `--defaultSettings`. */
  get defaults(): Settings {
    return (this.builtIn ??= loadSettings(undefined, this.env, this.catalog))
  }

  /** Reads the files if they are yet to be read, or were saved just now and the watcher has not spoken. */
  refresh(): void {
    if (!this.loaded) this.loaded = this.load()
    else if (stampOf(settingsFile(this.env)) !== this.stamp) this.reload()
  }

  dispose(): void {
    this.unwatch()
  }

  private readonly reload = (): void => {
    const before = { stamp: this.stamp, problem: this.problem }
    const loaded = this.load()
    if (!loaded.diagnostics.some(({ level }) => level === 'error')) {
      this.loaded = loaded
      this.emit('change')
    }
    if (this.problem && (this.problem !== before.problem || this.stamp !== before.stamp))
      this.emit('problem', this.problem)
  }

  private load(): Settings {
    const { env } = this
    const file = settingsFile(env)
    const folders = [settingsFolder(env), ...fragmentRoots(env), ...fragmentFolders(env).map(({ folder }) => folder)]
    this.unwatch()
    // These are watched before they are read, so that no save falls between the two.
    const unwatchOwn = watchPaths({ files: [file], folders }, this.reload)
    this.stamp = stampOf(file)
    const settings = loadSettings(file, env, this.catalog)
    const unwatchGenerated = watchPaths(settings.generatedFrom, this.reload)
    this.unwatch = () => {
      unwatchOwn()
      unwatchGenerated()
    }
    const faults = settings.diagnostics.filter(({ level }) => level !== 'idle')
    const worst =
      faults.find(({ level }) => level === 'error') ??
      faults.find(({ message }) => message.includes('is the default')) ??
      faults[0]
    this.problem =
      worst && describe(worst) + (faults.length > 1 ? ` (wtx check-settings lists ${faults.length - 1} more)` : '')
    return settings
  }
}
