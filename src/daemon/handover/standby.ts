/**
 * The standby: a small shell that holds a copy of every pty and of the listening socket, so that none closes when the
 * daemon dies. It keeps what the daemon writes to it in memory. When that pipe closes, it starts a new daemon as its
 * child and gives it the state. It holds on, and tries again, until a daemon that has a standby of its own kills it.
 */
import { spawn, type ChildProcess } from 'node:child_process'
import { rmSync } from 'node:fs'
import { bundleFolder, WTX_ARGV } from '../../protocol/installation.ts'
import { runtimeFolder } from '../../protocol/socket-path.ts'
import type { ProcessIdentity } from '../../terminal/handover/inherited-program.ts'
import { writeStandbyClaim } from '../claim.ts'
import { paneLauncherPath } from '../pane-launcher.ts'
import type { InheritedDescriptors } from './descriptors.ts'

/** A script in the runtime folder that runs a working wtx. `restart-server` writes it when no daemon answers. */
export const WORKING_WTX_SCRIPT = 'rescue'

/**
 * The standby's script. Its arguments are:
 * - $1: the socket.
 * - $2 and $3: Node and bin/wtx.cjs, which together run the daemon's own copy of wtx.
 * - $4: the folder of that copy's bundles. Only the first try uses it, in case those bundles are the fault.
 * - $5: `WORKING_WTX_SCRIPT`, which is tried if it exists.
 * - $6: the `wtx` script of the panes, which finds another copy. It is tried if $2 or $3 has gone.
 *
 * `cat` reads the state until the daemon dies. A status from 126 up means that `cat` was killed or could not run, and
 * not that the daemon has gone. `wtx_pause` is the seconds between tries. It starts below zero, so that the first few
 * tries come at once, and grows to five.
 */
const SCRIPT = `
unset wtx_state
wtx_state=$(command -p cat)
[ $? -lt 126 ] || exit
wtx_socket=$1 wtx_bundles=$4 wtx_pause=-2
start() { printf '%s\\n' "$wtx_state" | "$@" --daemon "$wtx_socket" --after-crash $$ "$wtx_bundles"; }
until start "$2" "$3"; do
  wtx_bundles=
  [ -x "$5" ] && start "$5" && exit
  [ -e "$2" ] && [ -e "$3" ] || { start "$6" && exit; }
  [ $wtx_pause -gt 0 ] && command -p sleep $wtx_pause
  [ $wtx_pause -ge 5 ] || wtx_pause=$((wtx_pause + 1))
done`

export class Standby {
  /** How much the standby has been sent, all of which it keeps. */
  sentLength = 0
  private readonly child: ChildProcess
  private claimFile: string | undefined
  private isDismissed = false

  /** `lost` is called if the standby cannot start, or ends without having been dismissed. */
  constructor(
    private readonly socketPath: string,
    descriptors: InheritedDescriptors,
    private readonly programs: readonly ProcessIdentity[],
    lost: (error: unknown) => void,
  ) {
    const workingWtxScript = `${runtimeFolder(socketPath)}/${WORKING_WTX_SCRIPT}`
    const fallbacks = [workingWtxScript, paneLauncherPath(socketPath)]
    const args = ['-c', SCRIPT, 'wtx-standby', socketPath, ...WTX_ARGV, bundleFolder(), ...fallbacks]
    // With a session of its own, the standby is out of reach of whatever ends the daemon's process group.
    this.child = spawn('/bin/sh', args, {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore', ...descriptors.stdio],
    })
    const onEnd = (error?: unknown): void => {
      if (this.isDismissed) return
      this.dismiss()
      lost(error)
    }
    this.child.on('error', onEnd).on('exit', () => onEnd())
    this.child.stdin?.on('error', () => {})
    this.writeClaim()
  }

  get hasStarted(): boolean {
    return this.child.pid !== undefined
  }

  /** Whether all that was sent has left this process, so that it would survive a crash. */
  get isUpToDate(): boolean {
    return this.child.stdin?.writableLength === 0
  }

  send(text: string, sent?: () => void): void {
    this.sentLength += text.length
    this.child.stdin?.write(text, sent)
  }

  /** Writes the file that tells a starting daemon to leave the socket to this standby. See claim.ts. */
  writeClaim(): void {
    if (this.child.pid === undefined) return
    try {
      this.claimFile = writeStandbyClaim(runtimeFolder(this.socketPath), this.child.pid, this.programs)
    } catch {
      // The standby does its work without a claim, as on a full disk.
    }
  }

  /** Ends the standby without its starting a daemon. */
  dismiss(): void {
    if (this.isDismissed) return
    this.isDismissed = true
    try {
      // The negative id stands for the shell and its `cat`.
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL')
    } catch {
      // Both have ended already.
    }
    this.child.stdin?.destroy()
    if (this.claimFile) rmSync(this.claimFile, { force: true })
  }
}
