/** The far end of `--ssh`: it gives the line this login's directory and environment, and passes the rest along. */
import type { Environment } from '../base/xdg.ts'
import { Channel } from '../protocol/channel.ts'
import type { ClientMessage, DaemonMessage, Hello } from '../protocol/messages.ts'
import { LinkError } from '../protocol/places.ts'
import { currentDirectory } from './hello.ts'
import { tryLocal } from './local.ts'
import { DAEMON_GONE, reachDaemon, type Link } from './reach.ts'

/** Whatever a login prints before this is not the protocol. */
export const RELAY_GREETING = '\0wtx relay\0'

export function relay(): void {
  let daemon: Link | undefined
  process.stdout.write(RELAY_GREETING)
  const client: Channel<ClientMessage, DaemonMessage> = new Channel(process.stdin, process.stdout, {
    message(message) {
      if (message.type === 'hello') void serve(message)
      else if (daemon) daemon.send(message)
      else if (message.type === 'ping') client.send({ type: 'pong' })
    },
    bytes: (bytes) => daemon?.sendBytes(bytes),
    closed: () => process.exit(0),
  })

  async function serve(hello: Hello): Promise<void> {
    const [cwd, env] = [currentDirectory(), process.env as Environment]
    const printer =
      (type: 'stdout' | 'stderr') =>
      (text: string): void => {
        for (const part of text.match(/[^]{1,500000}/gu) ?? []) client.send({ type, text: part })
      }
    let code: number | undefined
    try {
      code = hello.resume
        ? undefined
        : await tryLocal(hello.argv, {
            cwd,
            env,
            direct: false,
            print: printer('stdout'),
            printError: printer('stderr'),
          })
      if (code !== undefined) return client.send({ type: 'exit', code })
      await reachDaemon(
        { ...hello, cwd, env, remote: true, terminal: hello.terminal && { ...hello.terminal, tty: undefined } },
        env,
        (link) => {
          daemon = link
          let exited = false
          return {
            message(message) {
              exited ||= message.type === 'exit'
              client.send(message)
            },
            bytes: (bytes) => client.sendBytes(bytes),
            closed() {
              if (!exited) client.send({ type: 'exit', code: 1, notice: DAEMON_GONE })
            },
          }
        },
      )
    } catch (error) {
      if (!(error instanceof LinkError)) throw error
      client.send({ type: 'exit', code: 1, notice: error.message })
    }
  }
}
