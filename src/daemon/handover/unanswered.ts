/**
 * What `kill-server` and `restart-server` do in the client's own process, when no daemon answers. The processes are
 * found by their claims: files that each name a process and its role, such as `serves` (the daemon) or `standby`.
 */
import { rmSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { PRIVATE_SCRIPT_MODE } from '../../base/file-modes.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { WTX_ARGV } from '../../protocol/installation.ts'
import { runtimeFolder } from '../../protocol/socket-path.ts'
import { isRunning, type ProcessIdentity } from '../../terminal/handover/inherited-program.ts'
import { foregroundProcessOf } from '../../terminal/processes.ts'
import { findClaims, programsHeldBy } from '../claim.ts'
import { WORKING_WTX_SCRIPT } from './standby.ts'

const POLL_MS = 10
/** A program that outlives a hang-up by this long is killed, as when its pane closes. */
const KILL_AFTER_MS = 2000
/** A process that is stuck in the kernel may not end even when it is killed. */
const GIVE_UP_AFTER_MS = 5000

/** Returns whether any process got the signal. A negative id stands for a process group. */
function signal(id: number, name: NodeJS.Signals): boolean {
  try {
    return process.kill(id, name)
  } catch {
    return false
  }
}

/**
 * Kills the daemon and its standby, and returns the programs that they held. Each replaces the other when that dies, so
 * both are stopped first, and this repeats until neither is left.
 */
async function killDaemonAndStandby(folder: string): Promise<ProcessIdentity[]> {
  const programs: ProcessIdentity[] = []
  const deadline = performance.now() + GIVE_UP_AFTER_MS
  for (let claims = findClaims(folder); claims.length > 0; claims = findClaims(folder)) {
    if (performance.now() > deadline) throw new Error(`process ${claims[0]!.pid} does not end, even when it is killed`)
    const standbys = claims.filter(({ role }) => role === 'standby')
    programs.push(...standbys.flatMap(programsHeldBy))
    for (const { pid } of claims) signal(pid, 'SIGSTOP')
    // A standby's group holds any daemon that it is just starting.
    for (const { pid } of standbys) signal(-pid, 'SIGKILL')
    for (const { pid } of claims) signal(pid, 'SIGKILL')
    await sleep(POLL_MS)
  }
  return programs
}

/** The process groups of the programs that are still running, and of their foreground jobs. */
function groupsOf(programs: readonly ProcessIdentity[]): number[] {
  return programs.filter(isRunning).flatMap(({ pid }) => [pid, foregroundProcessOf(pid)?.pid ?? pid])
}

/** Ends the daemon, its standby and every pane's program. The sessions stay as they were last saved. */
export async function endByForce(socketPath: string): Promise<void> {
  const folder = runtimeFolder(socketPath)
  // A foreground job can only be found while its terminal is open.
  const groupsBefore = groupsOf(findClaims(folder).flatMap(programsHeldBy))
  const groups = [...new Set([...groupsBefore, ...groupsOf(await killDaemonAndStandby(folder))])]
  for (const group of groups) signal(-group, 'SIGHUP')

  const deadline = performance.now() + KILL_AFTER_MS
  // A stopped job acts on SIGHUP only once it is continued. Sending SIGCONT also shows whether any group is left.
  const continueAll = (): boolean => groups.filter((group) => signal(-group, 'SIGCONT')).length > 0
  while (continueAll() && performance.now() < deadline) await sleep(POLL_MS)
  if (performance.now() >= deadline) for (const group of groups) signal(-group, 'SIGKILL')
}

/** Whether a daemon or a standby is running for this socket. */
export const isDaemonOrStandbyRunning = (socketPath: string): boolean =>
  findClaims(runtimeFolder(socketPath)).length > 0

/** Whether nothing listens on the socket any more. */
function isStale(socketPath: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(socketPath, () => {
      socket.destroy()
      resolve(false)
    })
    socket.once('error', ({ code }: NodeJS.ErrnoException) => resolve(code === 'ECONNREFUSED'))
  })
}

/** Removes what a killed daemon has left. A socket that is still live is another program's, and stays. */
export async function removeSocket(socketPath: string): Promise<void> {
  if (await isStale(socketPath)) rmSync(socketPath, { force: true })
  rmSync(runtimeFolder(socketPath), { recursive: true, force: true })
}

/**
 * Writes a script that runs this copy of wtx. A standby whose own copy no longer starts runs that script at its next
 * try. Returns false if there is a daemon, or no standby.
 */
export function askStandbyToStartThisWtx(socketPath: string): boolean {
  const folder = runtimeFolder(socketPath)
  const roles = findClaims(folder).map(({ role }) => role)
  if (roles.includes('serves') || !roles.includes('standby')) return false
  const script = `#!/bin/sh\nexec ${WTX_ARGV.map(quoteWord).join(' ')} "$@"\n`
  writeFileSync(join(folder, WORKING_WTX_SCRIPT), script, { mode: PRIVATE_SCRIPT_MODE })
  return true
}
