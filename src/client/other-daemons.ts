/**
 * What the client does about a daemon that is of another build, too old to restart, or not answering. A build is one
 * exact state of wtx's code, so two builds can have the same version number.
 */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readLeadingOptions } from '../cli/global-flags.ts'
import { buildId } from '../protocol/build.ts'
import { loadBundle } from '../protocol/installation.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { Accepted, Hello, UnresponsiveDaemonTools } from '../protocol/messages.ts'
import { runtimeFolder } from '../protocol/socket-path.ts'
import { STDERR } from './stdio.ts'

const OLD_DAEMON_ADVICE =
  'when its programs can be ended, run "wtx kill-server" and then "wtx restore", which brings back layouts and text'

/** Whether the line's first command is this one. */
export function startsWithCommand({ argv }: Hello, name: 'kill-server' | 'restart-server'): boolean {
  return argv[readLeadingOptions(argv).wordCount] === name
}

/** Throws for `restart-server` if the daemon is of a release that has no such command. */
export function refuseRestartOfOldDaemon(hello: Hello, { build, version }: Accepted): void {
  // Only a daemon of the first release reports no build.
  if (build !== undefined || !startsWithCommand(hello, 'restart-server')) return
  throw new LinkError(
    `the running daemon (wtx ${version}) is too old to hand over its programs. ` +
      `This wtx goes on working with it; ${OLD_DAEMON_ADVICE}`,
  )
}

/** Returns true only the first time that a client of this build meets this daemon. A marker file records that. */
function isFirstMeeting(socketPath: string, daemonPid: number, ownBuild: string): boolean {
  try {
    // The flag `wx` makes the write fail if the file exists.
    writeFileSync(join(runtimeFolder(socketPath), `told.${daemonPid}.${ownBuild}`), '', { flag: 'wx' })
    return true
  } catch {
    return false
  }
}

/** What to tell a user at a terminal, once, if the daemon is of another build. Scripts are told nothing. */
export function otherBuildNotice(hello: Hello, socketPath: string, daemon: Accepted): string | undefined {
  // A hello with `resume` comes from a client that is only connecting again after it lost its link.
  if (!hello.terminal || hello.resume) return undefined
  if (!hello.remote && !process.getBuiltinModule('node:tty').isatty(STDERR)) return undefined
  if (startsWithCommand(hello, 'restart-server') || startsWithCommand(hello, 'kill-server')) return undefined
  const ownBuild = buildId()
  if (daemon.build === ownBuild || !isFirstMeeting(socketPath, daemon.pid, ownBuild)) return undefined
  return daemon.build === undefined
    ? 'the daemon is of an older wtx; "wtx restart-server" explains how to change over'
    : 'the daemon is of another build; "wtx restart-server" changes to this one'
}

/** The code that deals with a daemon that does not answer. It is in the daemon's bundle, to keep the client small. */
export function loadUnresponsiveDaemonTools(): UnresponsiveDaemonTools {
  return loadBundle<{ unresponsiveDaemonTools: UnresponsiveDaemonTools }>('daemon').unresponsiveDaemonTools
}
