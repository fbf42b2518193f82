/**
 * The daemon's entry point. The client that starts the daemon reads one line from its standard output: "ready", "taken"
 * if another daemon has the socket, or what went wrong.
 *
 * A daemon that takes over from another reads the state from its standard input. There are three such modes:
 * - `--after-crash STANDBY_PID`: the daemon died, and its standby (the shell that holds the ptys open) started this.
 * - `--after-restart`: the old daemon has started this process, for `restart-server`.
 * - `--check`: before a restart, this only prints which versions of the state this wtx can read.
 */
import { readFileSync, rmSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { causeOf } from '../base/errors.ts'
import { monotonicMs } from '../base/shared-clock.ts'
import type { Environment } from '../base/xdg.ts'
import type { UnresponsiveDaemonTools } from '../protocol/messages.ts'
import { runtimeFolder } from '../protocol/socket-path.ts'
import { CHECK_SOCKET_SIGNAL, claimSocket, findClaims } from './claim.ts'
import { Daemon } from './daemon.ts'
import { parseHandover, READABLE_VERSIONS, type Handover } from './handover/format.ts'
import type { Lineage } from './handover/services.ts'
import { WORKING_WTX_SCRIPT } from './handover/standby.ts'
import { READY_REPORT } from './handover/successor.ts'
import { countQuickCrashes, crashDelayMs, lineageAfter, resumeWork, takeOver } from './handover/take-over.ts'
import { endByForce, isDaemonOrStandbyRunning, askStandbyToStartThisWtx, removeSocket } from './handover/unanswered.ts'
import { trimMemoryWhenQuiet } from './memory-trimmer.ts'

const STDIN = 0
const STDOUT = 1
/** A standby closes its ptys if the daemon that it started exits with this code. After any other, it starts another. */
const STANDBY_NOT_NEEDED = 0

/** The client loads these from the daemon's bundle, and runs them in its own process. */
export const unresponsiveDaemonTools: UnresponsiveDaemonTools = {
  async killServer(socketPath) {
    await endByForce(socketPath)
    await removeSocket(socketPath)
  },
  isDaemonOrStandbyRunning,
  askStandbyToStartThisWtx,
}

function reportToClient(text: string): void {
  try {
    writeSync(STDOUT, `${text}\n`)
  } catch {
    // The client has found another daemon, or has gone.
  }
}

/** An error that nothing caught is logged and shown, and the panes go on running. */
function surviveUncaughtErrors(daemon: Daemon): void {
  const showError = (error: unknown): void => daemon.showErrorToAll(daemon.explainError('the daemon', error))
  process.on('uncaughtException', showError)
  process.on('unhandledRejection', showError)
}

/**
 * Makes the daemon, once this process has the claim: the sole right to serve the socket. `lineage` records the daemons
 * that served its panes before, and their crashes.
 */
type DaemonFactory = (lineage: Lineage) => Daemon

/** Starts a daemon that takes over from no other. It creates none if another daemon has the socket. */
async function startAfresh(socketPath: string, createDaemon: DaemonFactory): Promise<void> {
  const hasClaim = await claimSocket(runtimeFolder(socketPath))
  if (hasClaim) await createDaemon(lineageAfter(undefined)).listener.listen()
}

/**
 * Takes over the panes, and waits until this daemon has a standby of its own. Until then, the old daemon or the old
 * standby must keep its copies of the ptys open.
 */
async function takeOverWithStandby(daemon: Daemon, handover: Handover, cause: 'crash' | 'restart'): Promise<void> {
  await takeOver(daemon, handover, cause)
  // This resolves when the new standby has been given the present state.
  await daemon.protectChanges()
  if (daemon.workspace.panes.length > 0 && !daemon.standby.isProtecting) throw new Error('its standby does not start')
}

async function startAfterCrash(socketPath: string, standbyPid: number, createDaemon: DaemonFactory): Promise<void> {
  const folder = runtimeFolder(socketPath)
  const handover = parseHandover(readFileSync(STDIN))
  // The state is not whole, so the daemon died while it was still sending it to this new standby. The previous standby
  // is then still running, and does the recovery.
  if (!handover) process.exit(STANDBY_NOT_NEEDED)
  // Daemons that keep crashing soon after they start are started more slowly. This process began at the crash.
  const quickCrashCount = countQuickCrashes(handover.daemon, monotonicMs() - process.uptime() * 1000)
  await sleep(crashDelayMs(quickCrashCount))

  // The callback says whose claims stand in this process's way. A standby's does not.
  if (!(await claimSocket(folder, ({ role }) => role !== 'standby'))) {
    // Another daemon has the socket. Our standby may end only if that daemon serves and has a standby of its own.
    const otherRoles = findClaims(folder).flatMap(({ pid, role }) => (pid === standbyPid ? [] : role))
    process.exit(otherRoles.includes('serves') && otherRoles.includes('standby') ? STANDBY_NOT_NEEDED : 1)
  }
  await takeOverWithStandby(createDaemon(lineageAfter(handover.daemon, quickCrashCount)), handover, 'crash')
  // End the old standby, but only if it is still our parent. If it has died, its id may be another process's by now.
  if (process.ppid === standbyPid) process.kill(standbyPid, 'SIGKILL')
  // `restart-server` leaves this script for the standby to try when no daemon answers. It is no longer needed.
  rmSync(join(folder, WORKING_WTX_SCRIPT), { force: true })
}

async function startAfterRestart(socketPath: string, createDaemon: DaemonFactory): Promise<void> {
  const folder = runtimeFolder(socketPath)
  const handover = parseHandover(readFileSync(STDIN))
  if (!handover) throw new Error('the state is not whole')
  const previousPid = handover.daemon.pids.at(-1)
  if (!(await claimSocket(folder, ({ pid, role }) => role === 'serves' && pid !== previousPid))) return

  const daemon = createDaemon(lineageAfter(handover.daemon))
  await takeOverWithStandby(daemon, handover, 'restart')
  for (const { pid, file } of findClaims(folder)) {
    if (pid === previousPid) rmSync(file, { force: true })
  }
  // No client or shell may hear from this daemon until the old one has been told that it has taken over.
  process.nextTick(() => {
    resumeWork(daemon, handover)
    daemon.endIfIdle()
  })
}

export async function main(socketPath: string, [mode, standbyPid]: readonly string[] = []): Promise<void> {
  if (mode === '--check') return reportToClient(READABLE_VERSIONS.join(' '))
  process.title = 'wtx daemon'
  let daemon: Daemon | undefined
  // Both signals would end the process by default, so their handlers must be there before any other
  // daemon sees this one.
  process.on(CHECK_SOCKET_SIGNAL, () => daemon?.listener.repair())
  process.on('SIGHUP', () => {})
  // This is how tmux's users ask for the socket to be made again.
  process.on('SIGUSR1', () => daemon?.listener.repair())
  // A request to end waits until the daemon has started. If it died sooner, a standby would only start another.
  const endRequested = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve))
  const createDaemon: DaemonFactory = (lineage) => {
    daemon = new Daemon(socketPath, process.env as Environment, lineage)
    return daemon
  }
  try {
    if (mode === '--after-crash') await startAfterCrash(socketPath, Number(standbyPid), createDaemon)
    else if (mode === '--after-restart') await startAfterRestart(socketPath, createDaemon)
    else await startAfresh(socketPath, createDaemon)
    if (!daemon) return reportToClient('taken')

    // Leave the first client's directory, so that the daemon does not keep its file system from being unmounted.
    process.chdir('/')
    surviveUncaughtErrors(daemon)
    trimMemoryWhenQuiet(daemon.workspace)
    daemon.events.start()
    void endRequested.then(() => daemon?.shutDown())
    reportToClient(READY_REPORT)
    // Load the settings now, so that the work overlaps the client's connect.
    process.nextTick(() => daemon?.workspace.store.refresh())
  } catch (error) {
    daemon?.standby.stop()
    if (mode === '--after-crash') daemon?.log.fault('taking over after a crash', error)
    reportToClient(`cannot start the daemon on ${socketPath}: ${causeOf(error)}`)
    process.exit(1)
  }
}
