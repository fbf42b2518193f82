/** Fills a new daemon with the sessions, programs and clients of the one before it. */
import { monotonicMs } from '../../base/shared-clock.ts'
import { closeSync, readFileSync } from 'node:fs'
import { Socket } from 'node:net'
import { basename } from 'node:path'
import type { HandoverCause, InheritedText, TerminalState } from '../../terminal/handover/terminal-state.ts'
import {
  preparePane,
  restoreNotebook,
  resumePane,
  resumeRuns,
  type RestoreContext,
} from '../../workspace/handover/pane-state.ts'
import { paneIdsOf, restoreWorkspace } from '../../workspace/handover/workspace-state.ts'
import type { ContentFactory, Pane } from '../../workspace/model.ts'
import { rememberClosed } from '../../workspace/saved/closed.ts'
import { dimLine, stoppedPaneHint } from '../../workspace/terminal-pane.ts'
import { keepHistoryFileName } from '../saving/session-files.ts'
import { Connection } from '../serving/connection.ts'
import { restoreCopyModes } from './copy-modes.ts'
import { runningPrograms } from './describer.ts'
import { historyOf, type DaemonState, type Handover } from './format.ts'
import type { HandoverServices, Lineage } from './services.ts'
import { restoreTmuxOptions } from './tmux-options.ts'

const CRASH_RECOVERY_NOTICE = '[wtx recovered from a crash; some output from before it may be missing]'

/** A daemon that crashes sooner than this after it started may be crashing for a reason that will recur. */
const QUICK_CRASH_MS = 1000
/** After this many such crashes in a row, each new daemon waits a little longer before it takes over. */
const MAX_UNDELAYED_CRASHES = 3
const DELAY_PER_CRASH_MS = 100
const MAX_DELAY_MS = 5000

/** How many quick crashes in a row there have been, counting the one that has just happened. */
export function countQuickCrashes({ startedAt, quickCrashCount }: Lineage, crashedAt: number): number {
  return crashedAt - startedAt < QUICK_CRASH_MS ? quickCrashCount + 1 : 0
}

export function crashDelayMs(quickCrashCount: number): number {
  return Math.min(MAX_DELAY_MS, Math.max(0, quickCrashCount - MAX_UNDELAYED_CRASHES) * DELAY_PER_CRASH_MS)
}

/** The `Lineage` of this process. `previous` is the daemon that it takes over from, if there is one. */
export function lineageAfter(previous: DaemonState | undefined, quickCrashCount = 0): Lineage {
  return { pids: [...(previous?.pids ?? []), process.pid], startedAt: monotonicMs(), quickCrashCount }
}

function readSavedText(path: string | undefined): Buffer {
  try {
    return path === undefined ? Buffer.alloc(0) : readFileSync(path)
  } catch {
    // The pane was never saved.
    return Buffer.alloc(0)
  }
}

function textAfterCrash(handover: Handover, pane: Pane, { program, exit }: TerminalState): InheritedText {
  const saved = readSavedText(handover.saves.historyFiles[pane.id])
  const hint = program ? '' : dimLine(stoppedPaneHint(pane, exit))
  return { cause: 'crash', saved: Buffer.concat([saved, Buffer.from(dimLine(CRASH_RECOVERY_NOTICE) + hint)]) }
}

/**
 * Rebuilds the sessions from the state, and takes over their programs and the socket. If this throws, the caller must
 * exit without closing a pane, so that another daemon can try.
 *
 * All the steps that may wait come first. From the moment that the programs are taken until this resolves, the event
 * loop does not turn, so a daemon that fails here has consumed none of their output.
 */
export async function takeOver(daemon: HandoverServices, handover: Handover, cause: HandoverCause): Promise<void> {
  const { workspace } = daemon
  const context: RestoreContext = {
    workspace,
    cause,
    environmentOf: (key) => handover[`env:${key}`]!,
    textOf: (pane, state) =>
      cause === 'crash' ? textAfterCrash(handover, pane, state) : { cause, history: historyOf(handover, pane.id) },
  }

  workspace.secrets.restore(handover.secrets ?? [])
  const factories = new Map<number, ContentFactory>()
  const preparations = handover.workspace.sessions.flatMap((session) => {
    const settings = session.defaultSettings ? workspace.store.defaults : workspace.store.current
    return paneIdsOf(session).map(async (id) => {
      factories.set(id, await preparePane(handover[`pane:${id}`]!, settings, context))
    })
  })
  await Promise.all(preparations)

  restoreWorkspace(workspace, handover.workspace, (id) => factories.get(id)!)
  restoreTmuxOptions(workspace, handover.tmuxOptions)
  workspace.pasteBuffer = handover.pasteBuffer
  // Terminals get their text and programs only once the layout is whole, so that no program sees a false size.
  for (const pane of workspace.panes) resumePane(pane, handover[`pane:${pane.id}`]!, context)
  for (const pane of workspace.panes) restoreNotebook(pane, handover[`pane:${pane.id}`]!)
  for (const session of workspace.sessions) rememberClosed(session, ...(handover.closed?.[session.id] ?? []))
  restoreCopyModes(workspace, handover.copyModes)
  // A modal session had copy mode or a dialog open, which the crash has lost.
  for (const id of handover.modalSessions ?? []) daemon.sessionsWithLostInput.add(id)
  resumeSaving(daemon, handover)

  const takenFds = new Set(runningPrograms(workspace).map(({ fd }) => fd))
  for (const fd of handover.daemon.ptyFds) {
    if (!takenFds.has(fd)) closeSync(fd)
  }
  // Replace the `wtx` script on the panes' PATH, which is still the old daemon's.
  daemon.paneEnvironment.launcher.write()
  daemon.listener.adopt(handover.daemon.listener)
}

function resumeSaving({ workspace, saver, saves }: HandoverServices, handover: Handover): void {
  const { folders, historyFiles } = handover.saves
  for (const session of workspace.sessions) {
    for (const pane of session.panes) {
      const file = historyFiles[pane.id]
      if (file) keepHistoryFileName(pane, basename(file))
    }
    const folder = folders[session.id]
    if (folder) saver.saveIn(session, folder)
    saves.noteSurvivor(session)
  }
}

/** Goes on with the runs of a daemon that has restarted, and with its clients over the connections that they have. */
export function resumeWork(daemon: HandoverServices, handover: Handover): void {
  for (const pane of daemon.workspace.panes) resumeRuns(pane, handover[`pane:${pane.id}`]!)
  for (const state of handover.connections ?? [])
    new Connection(daemon, new Socket({ fd: state.fd })).resumeAfterRestart(state)
}
