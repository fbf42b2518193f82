/** Describes a daemon in the entries of `format.ts`. */
import { createHash } from 'node:crypto'
import { join } from 'node:path'
import type { Environment } from '../../base/xdg.ts'
import type { ProgramState } from '../../terminal/handover/inherited-program.ts'
import type { HandoverCause } from '../../terminal/handover/terminal-state.ts'
import { describePaneState, terminalIn } from '../../workspace/handover/pane-state.ts'
import { describeWorkspace } from '../../workspace/handover/workspace-state.ts'
import type { Pane, Workspace } from '../../workspace/model.ts'
import { historyFileName } from '../saving/session-files.ts'
import type { InheritedDescriptors } from './descriptors.ts'
import { HANDOVER_VERSION, type DaemonState, type Entries, type SavesState } from './format.ts'
import type { HandoverServices } from './services.ts'
import { describeTmuxOptions } from './tmux-options.ts'

const ENVIRONMENT_KEY_LENGTH = 16
const environmentKeys = new WeakMap<Environment, string>()

/** Returns a hash of an environment. Panes name theirs by this key, so one that they share is handed on once. */
function environmentKey(env: Environment): string {
  let key = environmentKeys.get(env)
  if (key === undefined) {
    key = createHash('sha256').update(JSON.stringify(env)).digest('hex').slice(0, ENVIRONMENT_KEY_LENGTH)
    environmentKeys.set(env, key)
  }
  return key
}

export function runningPrograms(workspace: Workspace): ProgramState[] {
  return workspace.panes.flatMap((pane) => terminalIn(pane)?.program ?? [])
}

/** Describes the daemon itself, and adds its listening socket to the descriptors that go with the state. */
export function describeDaemon(
  { lineage, listener }: HandoverServices,
  descriptors: InheritedDescriptors,
): DaemonState {
  const { socket } = listener
  return {
    version: HANDOVER_VERSION,
    // The lineage tells of the daemons that have served these panes, through restarts and crashes.
    ...lineage,
    listener: socket && { fd: descriptors.addSocket(socket.fd), inode: socket.inode },
    ptyFds: descriptors.ptyFds,
  }
}

function describeSaves({ workspace, saver }: HandoverServices): SavesState {
  const folders: Record<number, string | undefined> = {}
  const historyFiles: Record<number, string | undefined> = {}
  for (const session of workspace.sessions) {
    const folder = saver.folderOf(session)
    folders[session.id] = folder
    for (const pane of session.panes) {
      const name = historyFileName(pane)
      if (folder && name) historyFiles[pane.id] = join(folder, name)
    }
  }
  return { folders, historyFiles }
}

/** Describes the sessions and their tabs, where their saves are, and tmux's options. `describePanes` has the panes. */
export function describeLayout(daemon: HandoverServices): Entries {
  const { workspace } = daemon
  return {
    workspace: describeWorkspace(workspace),
    saves: describeSaves(daemon),
    tmuxOptions: describeTmuxOptions(workspace),
  }
}

/** Describes these panes, with the environments that they name and the secrets that they may show. */
export function describePanes(workspace: Workspace, panes: Iterable<Pane>, cause: HandoverCause): Entries {
  const entries: Entries = { secrets: workspace.secrets.describe() }
  const keyOf = (env: Environment): string => {
    const key = environmentKey(env)
    entries[`env:${key}`] = env
    return key
  }
  for (const pane of panes) entries[`pane:${pane.id}`] = describePaneState(pane, { cause, keyOf })
  return entries
}
