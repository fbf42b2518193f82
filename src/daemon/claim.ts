/**
 * Makes sure that a socket has one daemon, however many start at once, and whatever has become of the socket's file.
 *
 * Each daemon leaves an empty claim file in the socket's runtime folder, and goes ahead only when it sees no live
 * daemon's claim but its own. Among daemons that see each other, the lowest process id waits and the rest give up.
 */
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ensurePrivateFolder } from '../protocol/socket-path.ts'
import type { ProcessIdentity } from '../terminal/handover/inherited-program.ts'
import { processStartTime } from '../terminal/processes.ts'

/**
 * This signal makes the serving daemon check its socket file, and make it again if it has been deleted. A second daemon
 * sends it before giving up, since a missing file is the likely reason why a client started that second one.
 */
export const CHECK_SOCKET_SIGNAL = 'SIGUSR2'

const MAX_ATTEMPTS = 500
const RETRY_DELAY_MS = 10

/**
 * A daemon `wants` the socket while it starts, and `serves` it once it has won. A `standby` is the process that holds
 * the socket and the ptys open, so that it can start the next daemon if this one dies.
 */
type Role = 'wants' | 'serves' | 'standby'

/** A claim's name, as in `serves.4242.98765`. The start time tells the process from a later one with the same id. */
const CLAIM_FILE_NAME = /^(?<role>wants|serves|standby)\.(?<pid>\d+)\.(?<startTime>\w+)$/

export interface Claim {
  readonly file: string
  readonly pid: number
  readonly role: Role
}

function ownClaimFile(folder: string, role: Role): string {
  return join(folder, `${role}.${process.pid}.${processStartTime(process.pid)}`)
}

/** The claims of other live processes in the folder. Those of dead ones are deleted. */
export function findClaims(folder: string): Claim[] {
  const rivals: Claim[] = []
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const claim = CLAIM_FILE_NAME.exec(name)?.groups
    if (!claim) continue
    const pid = Number(claim.pid)
    if (pid === process.pid) continue
    const isAlive = processStartTime(pid) === claim.startTime
    if (isAlive) rivals.push({ file: join(folder, name), pid, role: claim.role as Role })
    else rmSync(join(folder, name), { force: true })
  }
  return rivals
}

/** Writes the claim which says that this process serves the socket. */
export function writeServingClaim(folder: string): void {
  ensurePrivateFolder(folder)
  writeFileSync(ownClaimFile(folder, 'serves'), '')
}

/**
 * Writes a standby's claim, and returns its path. The claim lists the panes' programs, so that `kill-server` can end
 * them even if no daemon answers.
 */
export function writeStandbyClaim(folder: string, pid: number, programs: readonly ProcessIdentity[]): string {
  const file = join(folder, `standby.${pid}.${processStartTime(pid)}`)
  writeFileSync(file, JSON.stringify(programs.map(({ pid, startTime }) => ({ pid, startTime }))))
  return file
}

/** The panes' programs that a standby's claim lists. Any other claim lists none. */
export function programsHeldBy({ file, role }: Claim): ProcessIdentity[] {
  try {
    return role === 'standby' ? (JSON.parse(readFileSync(file, 'utf8')) as ProcessIdentity[]) : []
  } catch {
    // The standby has just been replaced.
    return []
  }
}

/**
 * Resolves to true if this process is to serve the socket whose runtime folder this is. Claims for which `isRival` is
 * false are ignored: a daemon that takes over uses that for the old daemon and its standby.
 */
export async function claimSocket(folder: string, isRival: (claim: Claim) => boolean = () => true): Promise<boolean> {
  ensurePrivateFolder(folder)
  writeFileSync(ownClaimFile(folder, 'wants'), '')
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const rivals = findClaims(folder).filter(isRival)
    if (rivals.length === 0) {
      writeServingClaim(folder)
      return true
    }
    const server = rivals.find(({ role }) => role === 'serves')
    if (server) {
      process.kill(server.pid, CHECK_SOCKET_SIGNAL)
      break
    }
    // A standby will start a daemon itself, and a lower process id wins. Otherwise the rivals are about to give up.
    if (rivals.some(({ pid, role }) => role === 'standby' || pid < process.pid)) break
    await sleep(RETRY_DELAY_MS)
  }
  rmSync(ownClaimFile(folder, 'wants'), { force: true })
  return false
}
