/** What handing over needs from the daemon. The daemon supplies it, so this folder never imports the daemon. */
import type { Workspace } from '../../workspace/model.ts'
import type { Listener } from '../listener.ts'
import type { Log } from '../log.ts'
import type { PaneEnvironment } from '../pane-environment.ts'
import type { Saver } from '../saving/saver.ts'
import type { ConnectionServices } from '../serving/connection.ts'
import type { DaemonState } from './format.ts'

/**
 * A daemon's history: the ids of the daemons that have served its panes, its start time, and how many daemons in a row
 * have crashed soon after they started.
 */
export type Lineage = Pick<DaemonState, 'pids' | 'startedAt' | 'quickCrashCount'>

export interface HandoverServices extends ConnectionServices {
  readonly socketPath: string
  readonly workspace: Workspace
  readonly listener: Listener
  readonly saver: Saver
  readonly log: Log
  readonly paneEnvironment: PaneEnvironment
  readonly lineage: Lineage
  showErrorToAll(message: string): void
}
