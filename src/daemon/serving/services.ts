/** What serving a client needs from the daemon. The daemon supplies it, so this folder never imports the daemon. */
import type { Environment } from '../../base/xdg.ts'
import type { Installation } from '../../protocol/messages.ts'
import type { LineServices } from '../line/services.ts'

export interface ServingServices extends LineServices {
  /** `fault` writes an unexpected error to the daemon's log. `activity` says what the daemon was doing. */
  readonly log: { fault(activity: string, error: unknown): void }
  readonly paneEnvironment: {
    /** Points every pane at the ssh agent of this environment, if it has one. */
    followSshAgent(env: Environment): void
    /** The script that panes run as `wtx`. It falls back on a copy of wtx that a client has been noted to run from. */
    readonly launcher: { noteInstallation(installation: Installation): void }
  }
  /** Ends the daemon if it has no session and no connection left. */
  endIfIdle(): void
}
