/**
 * Command lines that go straight to a test's daemon, over its socket. Starting Node is nearly all that a client costs,
 * so this is how tests set things up and look at them. A test of the client itself uses `wtx.run`.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { mayBeLocal, readLeadingOptions } from '../../src/cli/global-flags.ts'
import { Channel } from '../../src/protocol/channel.ts'
import { bundleFolder, VERSION, WTX_ARGV } from '../../src/protocol/installation.ts'
import { PROTOCOL_VERSION } from '../../src/protocol/messages.ts'
import { socketPath } from '../../src/protocol/socket-path.ts'

/** With these options and commands, the client does more than pass the line on. */
const CLIENT_OPTIONS = ['ssh', 'file', 'control']
const CLIENT_COMMANDS = ['kill-server', 'restart-server']

/** Whether a client would only pass this line to the daemon, and print the answer. */
export function isForDaemonAlone(argv) {
  const { values } = readLeadingOptions(argv)
  const hasClientOption = CLIENT_OPTIONS.some((name) => name in values)
  const hasClientCommand = CLIENT_COMMANDS.some((name) => argv.some((word) => word.includes(name)))
  return !mayBeLocal(argv) && !hasClientOption && !hasClientCommand
}

/** Starts a daemon as a client would, and waits until it listens or has given up. */
export async function startDaemon({ home, env }) {
  const [node, launcher] = WTX_ARGV
  const options = { cwd: home, env, detached: true, stdio: ['pipe', 'pipe', 'ignore'] }
  const daemon = spawn(node, [launcher, '--daemon', socketPath(env)], options)
  daemon.stdin.end(bundleFolder())
  await once(daemon.stdout, 'readable')
  daemon.stdout.destroy()
  daemon.unref()
}

/**
 * Sends a line to the daemon, and resolves to `{ code, stdout, stderr }`. There is no `code` if the daemon died before
 * the line had ended. It resolves to nothing if no daemon took the line, and then nothing has run.
 */
export function callDaemon({ home, env }, argv) {
  return new Promise((resolve) => {
    let result
    const receiver = {
      message({ type, text, code, notice }) {
        result ??= { code: undefined, stdout: '', stderr: '' }
        if (type === 'stdout' || type === 'stderr') result[type] += text
        if (type === 'readInput') channel.send({ type: 'inputEnd' })
        if (type !== 'exit') return
        if (notice && code !== 0) result.stderr += `wtx: ${notice}\n`
        result.code = code
        channel.close()
      },
      closed: () => resolve(result),
    }
    const socket = connect(socketPath(env))
    const channel = new Channel(socket, socket, receiver)
    channel.send({
      type: 'hello',
      protocol: PROTOCOL_VERSION,
      version: VERSION,
      installation: { argv: WTX_ARGV },
      sendsInput: true,
      argv,
      cwd: home,
      env,
    })
  })
}

/** Does what `wtx -w 1 ARGS` does, but never starts a daemon. The result has no `code` if none ran the whole line. */
export async function sendCommand(wtx, ...args) {
  const result = await callDaemon(wtx, ['-w', '1', ...args])
  return result ?? { stdout: '', stderr: '' }
}

export async function fetchList(wtx, command) {
  const { stdout } = await sendCommand(wtx, command, '--json')
  return JSON.parse(stdout)
}
