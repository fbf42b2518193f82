/**
 * The daemon's entry point. The client that starts the daemon reads one line from its standard output: "ready",
 * "taken" if another daemon has the socket, or what went wrong.
 */
import { writeSync } from 'node:fs'
import { causeOf } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { runtimeFolder } from '../protocol/socket-path.ts'
import { CHECK_SOCKET_SIGNAL, claimSocket } from './claim.ts'
import { Daemon } from './daemon.ts'

const STDOUT = 1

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

export async function main(socketPath: string): Promise<void> {
  process.title = 'wtx daemon'
  let daemon: Daemon | undefined
  // Both signals would end the process by default, so their handlers must be there before any other
  // daemon sees this one.
  process.on(CHECK_SOCKET_SIGNAL, () => daemon?.listener.repair())
  process.on('SIGHUP', () => {})
  // This is how tmux's users ask for the socket to be made again.
  process.on('SIGUSR1', () => daemon?.listener.repair())
  try {
    const hasClaim = await claimSocket(runtimeFolder(socketPath))
    if (!hasClaim) return reportToClient('taken')

    daemon = new Daemon(socketPath, process.env as Environment)
    await daemon.listener.listen()
    // Leave the first client's directory, so that the daemon does not keep its file system from being unmounted.
    process.chdir('/')
    surviveUncaughtErrors(daemon)
    process.on('SIGTERM', () => daemon?.shutDown())
    process.on('SIGINT', () => daemon?.shutDown())
    reportToClient('ready')
    // Load the settings now, so that the work overlaps the client's connect.
    process.nextTick(() => daemon?.workspace.store.refresh())
  } catch (error) {
    reportToClient(`cannot start the daemon on ${socketPath}: ${causeOf(error)}`)
    process.exit(1)
  }
}
