/** What serving a client needs from the daemon. The daemon supplies it, so this folder never imports the daemon. */
import type { Environment } from '../../base/xdg.ts'
import type { Installation } from '../../protocol/messages.ts'
import type { LineServices } from '../line/services.ts'

export interface ServingServices extends LineServices {
  readonly log: { fault(activity: string, error: unknown): void }
  readonly paneEnvironment: {
    followSshAgent(env: Environment): void
    readonly launcher: { noteInstallation(installation: Installation): void }
  }
  /** Ends the daemon if it has no session and no connection left. */
  endIfIdle(): void
}
