/** Commands that go straight to a test's daemon. */
import { connect } from 'node:net'
import { Channel } from '../../src/protocol/channel.ts'

/**
 * Does what `wtx -w 1 ARGS` does, but speaks to the daemon directly, which saves a start of Node each time.
 * The result has no `code` if the daemon died before it had answered.
 */
export function sendCommand(wtx, ...args) {
  return new Promise((resolve) => {
    const result = { stdout: '', stderr: '' }
    const receiver = {
      message({ type, text, code }) {
        if (type === 'stdout' || type === 'stderr') result[type] += text
        else if (type === 'exit') result.code = code
      },
      closed: () => resolve(result),
    }
    const socket = connect(wtx.socket)
    const channel = new Channel(socket, socket, receiver)
    channel.send({ type: 'hello', protocol: 1, argv: ['-w', '1', ...args], cwd: wtx.home, env: wtx.env })
  })
}

export async function fetchList(wtx, command) {
  const { stdout } = await sendCommand(wtx, command, '--json')
  return JSON.parse(stdout)
}
