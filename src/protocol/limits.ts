/**
 * A caller's umask and resource limits. They travel in a variable of the hello's environment, so that they reach every
 * pane that gets that environment, also one that is split off or restarted later. No pane's program sees the variable.
 */
import { readFileSync } from 'node:fs'

export const LIMITS_VARIABLE = 'WTX_CALLER_LIMITS'

/** Each figure is a whole number in digits, or `unlimited`. */
export type Limit = readonly [soft: string, hard: string]
/** The limits by the names that `prlimit` has for them. */
export type Limits = Readonly<Record<string, Limit | undefined>>

export interface CallerLimits {
  readonly umask: number
  readonly limits: Limits
}

/** The name of each limit, by its label in `/proc/PID/limits`. */
const LIMIT_NAMES: Readonly<Record<string, string | undefined>> = {
  'cpu time': 'cpu',
  'file size': 'fsize',
  'data size': 'data',
  'stack size': 'stack',
  'core file size': 'core',
  processes: 'nproc',
  'open files': 'nofile',
  'locked memory': 'memlock',
  'address space': 'as',
}
/** A line of `/proc/PID/limits`, such as `Max open files   1024   unlimited   files`. */
const LIMIT_LINE = /^Max (?<label>.+?) +(?<soft>\d+|unlimited) +(?<hard>\d+|unlimited)\b/gm
/** The umask that holds for the instant in which the real one is read. It keeps any new file private. */
const PRIVATE_UMASK = 0o077

/** A process's limits. There are none where the system has no `/proc`. */
export function readLimits(pid: number): Limits {
  try {
    const lines = [...readFileSync(`/proc/${pid}/limits`, 'latin1').matchAll(LIMIT_LINE)].map(({ groups }) => groups!)
    const known = lines.filter(({ label }) => LIMIT_NAMES[label!])
    return Object.fromEntries(known.map(({ label, soft, hard }) => [LIMIT_NAMES[label!], [soft, hard]]))
  } catch {
    return {}
  }
}

/** The umask and the limits of whoever started this process, as the JSON that goes in `LIMITS_VARIABLE`. */
export function describeCallerLimits(): string {
  // The only way to read the umask is to set it, so it is set and put back at once.
  const umask = process.umask(PRIVATE_UMASK)
  process.umask(umask)
  const own = readLimits(process.pid)
  // Node raises its soft limit on open files as it starts, so only its parent still has the caller's.
  const callerOpenFiles = readLimits(process.ppid).nofile?.[0]
  const nofile = own.nofile && ([callerOpenFiles ?? own.nofile[0], own.nofile[1]] as const)
  return JSON.stringify({ umask, limits: { ...own, nofile } } satisfies CallerLimits)
}
