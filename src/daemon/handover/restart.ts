/** The old daemon's side of `restart-server`. */
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { causeOf, Failure } from '../../base/errors.ts'
import type { NotebookRecord } from '../../notebook/report/notebook-record.ts'
import type { Installation } from '../../protocol/messages.ts'
import { runtimeFolder } from '../../protocol/socket-path.ts'
import { identifyProcess } from '../../terminal/handover/inherited-program.ts'
import { describeHistory } from '../../terminal/handover/screen-state.ts'
import { obstacleIn, terminalIn } from '../../workspace/handover/pane-state.ts'
import type { Workspace } from '../../workspace/model.ts'
import { notebookOf } from '../../workspace/notebook-pane.ts'
import { closedIn } from '../../workspace/saved/closed.ts'
import type { Connection } from '../serving/connection.ts'
import { describeCopyModes } from './copy-modes.ts'
import { describeDaemon, describeLayout, describePanes, runningPrograms } from './describer.ts'
import { InheritedDescriptors } from './descriptors.ts'
import { encodeEntries, type Entries } from './format.ts'
import type { HandoverServices } from './services.ts'
import { checkSuccessor, Successor } from './successor.ts'
import { describeUnfinishedInput } from './unfinished-input.ts'

/** How long command lines, pastes and frames that are under way get to finish. */
const SETTLE_TIMEOUT_MS = 3000
const SETTLE_POLL_MS = 5
/** How long hooks get to deal with the events that are queued for them. */
const HOOKS_TIMEOUT_SECONDS = 30

interface RestartSteps {
  /** Whether the daemon has begun to shut down. */
  isEnding(): boolean
  hasHooksToRun(): boolean
  /** Called, before anything else can happen, once the successor has the panes and these connections. */
  handedOver(connections: ReadonlySet<Connection>): void
}

/** Hands everything to a new daemon of this installation. If it throws a `Failure`, this daemon has lost nothing. */
export async function restart(
  daemon: HandoverServices,
  installation: Installation,
  steps: RestartSteps,
): Promise<void> {
  try {
    await checkSuccessor(installation, daemon.socketPath)
    await waitForHooksAndSettle(daemon, steps)
    if (steps.isEnding()) throw new Failure('the daemon is ending')
    handOver(daemon, installation, steps)
  } catch (error) {
    throw new Failure(`the daemon was not restarted, and goes on as it was: ${causeOf(error)}`)
  }
}

/** The notebooks' records of what they have run, which go to the new daemon. */
function recordsIn({ panes }: Workspace): NotebookRecord[] {
  return panes.flatMap((pane) => notebookOf(pane)?.notebook.record ?? [])
}

/** A hook's queue cannot be handed over, so this waits until no hook has work and `waitUntilSettled` is done. */
async function waitForHooksAndSettle(daemon: HandoverServices, steps: RestartSteps): Promise<void> {
  const deadline = performance.now() + HOOKS_TIMEOUT_SECONDS * 1000
  do {
    while (steps.hasHooksToRun()) {
      if (performance.now() > deadline) {
        throw new Failure(`hooks still have events to deal with after ${HOOKS_TIMEOUT_SECONDS} seconds; try again`)
      }
      await sleep(SETTLE_POLL_MS)
    }
    await waitUntilSettled(daemon)
    // Output that has yet to be parsed can hold events too. They reach the hooks in a microtask.
    for (const pane of daemon.workspace.panes) terminalIn(pane)?.settle()
    await Promise.resolve()
  } while (steps.hasHooksToRun())
}

/** Waits a while for the work that cannot be handed over to end. It throws only for a paste that is still arriving. */
async function waitUntilSettled(daemon: HandoverServices): Promise<void> {
  const { workspace, connections } = daemon
  const deadline = performance.now() + SETTLE_TIMEOUT_MS
  // A connection is settled if a restart would cost its client nothing, and a record if no step's output is pending.
  const isSettled = (): boolean =>
    !findObstacle(daemon) && [...connections, ...recordsIn(workspace)].every(({ isSettled }) => isSettled)
  while (!isSettled() && performance.now() < deadline) await sleep(SETTLE_POLL_MS)

  if ([...connections].some(({ isReceivingInput }) => isReceivingInput)) {
    throw new Failure('a client is in the middle of a paste; try again')
  }
}

/** Says what could not be handed over now, and what to do about it. */
function findObstacle(daemon: HandoverServices): string | undefined {
  return describeUnfinishedInput(daemon) ?? daemon.workspace.panes.map(obstacleIn).find(Boolean)
}

function handOver(daemon: HandoverServices, installation: Installation, steps: RestartSteps): void {
  const { workspace, socketPath } = daemon
  // Parsing the last output can end a program and close its pane, so it comes before anything is described.
  for (const pane of workspace.panes) terminalIn(pane)?.settle()
  const obstacle = findObstacle(daemon)
  if (obstacle) throw new Failure(obstacle)

  // This process stays as the reaper: it writes each program's exit code into a folder, for the new daemon to read.
  const reaper = { ...identifyProcess(process.pid), exitFolder: join(runtimeFolder(socketPath), 'exits') }
  mkdirSync(reaper.exitFolder, { recursive: true })
  for (const pane of workspace.panes) terminalIn(pane)?.nameReaper(reaper)

  const descriptors = new InheritedDescriptors(runningPrograms(workspace).map(({ fd }) => fd))
  const daemonState = describeDaemon(daemon, descriptors)
  const passed = [...daemon.connections].flatMap((connection) => {
    const state = connection.describe()
    return state ? [{ connection, state: { ...state, fd: descriptors.addSocket(connection.descriptor) } }] : []
  })

  let successor: Successor | undefined
  try {
    successor = new Successor(installation, socketPath, descriptors)
    for (const pane of workspace.panes) {
      successor.send(encodeEntries(describePanes(workspace, [pane], 'restart')))
      const screen = terminalIn(pane)?.screen
      let index = 0
      for (const chunk of screen ? describeHistory(screen) : []) {
        const entries: Entries = {}
        entries[`history:${pane.id}:${index}`] = chunk
        successor.send(encodeEntries(entries))
        index++
      }
    }
    // The entries that make the state whole come last, so that a successor never takes half of it for all.
    const connections = passed.map(({ state }) => state)
    const { pasteBuffer } = workspace
    // `closedIn` gives the closed panes and tabs that the user can still reopen.
    const closed = Object.fromEntries(workspace.sessions.map((session) => [session.id, closedIn(session)]))
    successor.send(encodeEntries({ closed, copyModes: describeCopyModes(workspace) }))
    successor.send(encodeEntries({ daemon: daemonState, ...describeLayout(daemon), connections, pasteBuffer }))
    successor.waitUntilReady()
  } catch (error) {
    successor?.kill()
    for (const pane of workspace.panes) terminalIn(pane)?.nameReaper(undefined)
    // The successor may already have replaced the script that runs wtx in panes, or the socket's files.
    daemon.paneEnvironment.launcher.write()
    daemon.listener.repair()
    throw error
  }
  // `release` stops this daemon from writing a record's file, which is now the successor's.
  for (const record of recordsIn(workspace)) record.release()
  steps.handedOver(new Set(passed.map(({ connection }) => connection)))
}
