/** The daemon's entry. The client that starts it reads its standard output, which says "ready", "taken" or what went wrong. */
import { writeSync } from 'node:fs'
import { causeOf } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { runtimeFolder } from '../protocol/places.ts'
import { claim } from './claim.ts'
import { Daemon } from './daemon.ts'

function report(text: string): void {
  try {
    writeSync(1, `${text}\n`)
  } catch {
    // That client has found another daemon, or has gone.
  }
}

export async function main(socket: string): Promise<void> {
  process.title = 'wtx daemon'
  let daemon: Daemon | undefined
  process.on('SIGUSR2', () => daemon?.listener.repair()).on('SIGHUP', () => {})
  try {
    if (!(await claim(runtimeFolder(socket)))) return report('taken')
    const started = (daemon = new Daemon(socket, process.env as Environment))
    await started.listener.listen()
    process.chdir('/')
    const survive = (error: unknown): void => {
      const message = started.explain('the daemon', error)
      for (const viewer of started.viewers()) viewer.notify(message, 'error')
    }
    process.on('uncaughtException', survive).on('unhandledRejection', survive)
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => started.shutDown())
    report('ready')
    // While the client connects.
    process.nextTick(() => started.workspace.store.refresh())
  } catch (error) {
    report(`cannot start the daemon on ${socket}: ${causeOf(error)}`)
    process.exit(1)
  }
}
