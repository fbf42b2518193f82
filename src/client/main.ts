/**
 * The client's entry point.
 * Starting Node is most of what a scripted call costs, so the usual path loads very little.
 */
import { resolve } from 'node:path'
import type { Environment } from '../base/xdg.ts'
import { mayBeLocal, readLeadingOptions } from '../cli/global-flags.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { Hello } from '../protocol/messages.ts'
import { connectToDaemon, EndedByForce, LINE_CUT_OFF_MESSAGE, STREAM_CUT_OFF_MESSAGE } from './connect.ts'
import { followDaemon, type Ending } from './conversation.ts'
import { Display } from './display.ts'
import { createHello, currentDirectory, describeHost } from './hello.ts'
import { tryRunLocally } from './local.ts'
import { exitLeavingTerminalModes, STDERR, STDOUT, writeAll } from './stdio.ts'

/** An error's message may quote a file name, and these characters in one would act on the terminal. */
const CONTROL_CHARACTERS = /[\x00-\x1f\x7f-\x9f]/g

/** Connects, sends the hello, and obeys the daemon until it says to exit or the link (the connection) closes. */
function converse(hello: Hello, display: Display): Promise<Ending> {
  return new Promise((onEnd, reject) => {
    connectToDaemon(hello, (link) => followDaemon(link, hello, display, onEnd)).catch(reject)
  })
}

/**
 * Runs the line in the daemon, and resolves to its exit code. If the daemon dies while a session is shown, this
 * connects again: the standby keeps the socket open, and the next daemon answers there.
 */
async function runInDaemon(hello: Hello, display: Display): Promise<number> {
  const firstEnding = await converse(hello, display)
  if (firstEnding.wasStreaming) throw new LinkError(STREAM_CUT_OFF_MESSAGE)
  let { exitCode, resume } = firstEnding
  while (exitCode === undefined) {
    // `resume` says how to get back to the session that was shown. A line that showed none cannot be taken up again.
    if (!resume) throw new LinkError(LINE_CUT_OFF_MESSAGE)
    display.link = undefined
    const ending = await converse({ ...hello, resume, terminal: describeHost() }, display)
    exitCode = ending.exitCode
    resume = ending.resume ?? resume
  }
  return exitCode
}

/** Runs the line on another host, in this process or in the daemon, and resolves to its exit code. */
async function runLine(argv: readonly string[], display: Display): Promise<number> {
  const { ssh: host, remoteCommand, file, control } = readLeadingOptions(argv).values
  const remote = host ? { host, command: remoteCommand || 'wtx' } : undefined
  // `mayBeLocal` is true of a line that might need no daemon, such as `--control --help`.
  if (control !== undefined && !mayBeLocal(argv)) {
    const { runControl } = await import('./control/control.ts')
    return runControl(argv, remote, display)
  }
  if (remote) {
    const { runOverSsh } = await import('./ssh.ts')
    return runOverSsh(remote, createHello(argv, file), display)
  }

  const cwd = currentDirectory()
  const env = { ...process.env } as Environment
  const localExitCode = await tryRunLocally(argv, {
    cwd,
    env,
    ownsStdio: true,
    print: (text) => writeAll(STDOUT, text),
    printError: (text) => writeAll(STDERR, text),
  })
  return localExitCode ?? runInDaemon({ ...createHello(argv, file), cwd, env }, display)
}

export async function main(argv: readonly string[]): Promise<void> {
  // The daemon and the panes run in other directories, where a relative path would mean something else.
  if (process.env.WTX_SETTINGS_DIR) process.env.WTX_SETTINGS_DIR = resolve(process.env.WTX_SETTINGS_DIR)
  if (argv[0] === '--relay') {
    const { runRelay } = await import('./relay.ts')
    return runRelay()
  }

  const display = new Display()
  try {
    // An ordinary exit makes Node reset the terminal's modes, which would undo fzf's raw mode in `wtx ls | fzf`.
    exitLeavingTerminalModes(await runLine(argv, display))
  } catch (error) {
    display.release()
    writeAll(STDERR, `wtx: ${(error as Error).message.replace(CONTROL_CHARACTERS, '?')}\n`)
    // `EndedByForce` means that `kill-server` has killed a daemon that did not answer, which is a success.
    exitLeavingTerminalModes(error instanceof EndedByForce ? 0 : 1)
  }
}
