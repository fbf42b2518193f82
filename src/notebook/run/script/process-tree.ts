/** Finds and signals a process and all its descendants. They share wtx's process group, so no group can be signalled. */
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'

/** How long processes get to end after a signal, before they are killed. */
const KILL_AFTER_MS = 5000
const KILL_POLL_MS = 20

/** The fields of `/proc/PID/stat` after the program's name, which may itself hold spaces and brackets. */
function statFields(pid: number | string): string[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1')
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  } catch {
    return []
  }
}

/** The indexes of some fields in what `statFields` returns. */
const STAT_FIELD = { state: 0, parent: 1, group: 2, foregroundGroup: 5 }

const ps = (...args: string[]): string => execFileSync('ps', args, { encoding: 'utf8' }).trim()

/** The parent of each process, by its id. On Linux it leaves out zombies (state `Z`), which have already ended. */
function readParents(): Map<number, number> {
  if (process.platform !== 'linux') {
    const rows = ps('-A', '-o', 'pid=,ppid=').split('\n')
    return new Map(rows.map((row) => row.trim().split(/\s+/).map(Number) as [number, number]))
  }
  const parents = new Map<number, number>()
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    const fields = statFields(pid)
    const isLive = fields.length > 0 && fields[STAT_FIELD.state] !== 'Z'
    if (isLive) parents.set(Number(pid), Number(fields[STAT_FIELD.parent]))
  }
  return parents
}

/** Those of these processes that still live, and all their descendants. */
export function withDescendants(roots: readonly number[]): number[] {
  const parents = readParents()
  const found = new Set(roots.filter((pid) => parents.has(pid)))
  // A set's iterator also visits what is added on the way.
  for (const pid of found) {
    for (const [child, parent] of parents) if (parent === pid) found.add(child)
  }
  return [...found]
}

export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal)
    } catch {
      // It has just ended, or it runs as another user.
    }
  }
}

/** Signals these processes and their descendants, and kills whatever has not ended after a while. */
export async function terminateAll(roots: readonly number[], signal: NodeJS.Signals): Promise<void> {
  let pids = withDescendants(roots)
  signalAll(pids, signal)
  const deadline = performance.now() + KILL_AFTER_MS
  while (pids.length > 0 && performance.now() < deadline) {
    await delay(KILL_POLL_MS)
    pids = withDescendants(pids)
  }
  signalAll(pids, 'SIGKILL')
}

/**
 * The processes that were started with this value in their environment. Only Linux makes that known, so elsewhere the
 * list is empty.
 */
export function processesWithVariable(name: string, value: string): number[] {
  if (process.platform !== 'linux') return []
  return [...readParents().keys()].filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(`${name}=${value}\0`)
    } catch {
      // It has just ended, or it runs as another user.
      return false
    }
  })
}

/** Whether this process is in its terminal's foreground job. If so, Ctrl+C reaches its children by itself. */
export function isInForegroundJob(): boolean {
  if (process.platform !== 'linux') {
    const [group, foregroundGroup] = ps('-o', 'pgid=,tpgid=', '-p', String(process.pid)).split(/\s+/)
    return group === foregroundGroup
  }
  const fields = statFields(process.pid)
  return fields[STAT_FIELD.group] === fields[STAT_FIELD.foregroundGroup]
}
