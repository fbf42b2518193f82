/** Starts a program with the umask and the resource limits (`ulimit`) of whoever asked for it, not the daemon's. */
import { existsSync } from 'node:fs'
import { LIMITS_VARIABLE, readLimits, type CallerLimits, type Limit, type Limits } from '../protocol/limits.ts'
import type { Launch } from './launch.ts'

/** Node cannot set a child's limits. This program sets its own, and then becomes the child. */
const PRLIMIT_PATHS = ['/usr/bin/prlimit', '/bin/prlimit']
/** A limit is a pair of such figures: the soft one, and then the hard one. */
const FIGURE = /^(\d+|unlimited)$/
const ALL_PERMISSIONS = 0o777

/** Reads the JSON that a client puts in `LIMITS_VARIABLE`. Returns nothing if that is missing or malformed. */
function parseCallerLimits(text: string | undefined): CallerLimits | undefined {
  try {
    const { umask, limits } = JSON.parse(text ?? '') as CallerLimits
    const hasFigures = (limit: Limit | undefined): boolean =>
      limit!.length === 2 && limit!.every((each) => FIGURE.test(each))
    return Number.isInteger(umask) && Object.values(limits).every(hasFigures) ? { umask, limits } : undefined
  } catch {
    // A client of the first release sends none.
    return undefined
  }
}

function lowerOf(first: string, second: string): string {
  const amountOf = (figure: string): number => (figure === 'unlimited' ? Infinity : Number(figure))
  return amountOf(first) <= amountOf(second) ? first : second
}

/** The wanted limits that differ from the daemon's. No process may go above its own hard limit. */
function limitsToSet(wanted: Limits): Map<string, Limit> {
  const changes = new Map<string, Limit>()
  for (const [name, own] of Object.entries(readLimits(process.pid))) {
    const [wantedSoft, wantedHard] = wanted[name] ?? own!
    const hard = lowerOf(wantedHard, own![1])
    const limit = [lowerOf(wantedSoft, hard), hard] as const
    if (String(limit) !== String(own)) changes.set(name, limit)
  }
  return changes
}

/** The words that go before a program's own, to give it these limits. */
function commandPrefixFor(limits: Map<string, Limit>): string[] {
  if (limits.size === 0) return []
  const prlimit = PRLIMIT_PATHS.find((path) => existsSync(path))
  if (prlimit) return [prlimit, ...[...limits].map(([name, limit]) => `--${name}=${limit.join(':')}`), '--']
  // Without prlimit, only the limit on open files is set, since shells differ in their flags and units for the rest.
  const openFiles = limits.get('nofile')?.[0]
  return openFiles ? ['/bin/sh', '-c', `ulimit -S -n ${openFiles}; exec "$@"`, 'sh'] : []
}

/** Calls `fork` with a launch that sets the caller's limits, while this process has the caller's umask. */
export function withCallerLimits<Child>(launch: Launch, fork: (launch: Launch) => Child): Child {
  const { [LIMITS_VARIABLE]: text, ...env } = launch.env
  const caller = parseCallerLimits(text)
  if (!caller) return fork({ ...launch, env })
  const argv = [...commandPrefixFor(limitsToSet(caller.limits)), ...launch.argv]
  const ownUmask = process.umask(caller.umask & ALL_PERMISSIONS)
  try {
    return fork({ ...launch, argv, env })
  } finally {
    process.umask(ownUmask)
  }
}
