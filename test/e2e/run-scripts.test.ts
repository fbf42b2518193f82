/** `wtx run` gives a shell script the meaning that its own shell would. None of these tests starts a daemon. */
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

async function runScript(text, ...flags) {
  const wtx = startWtx({ files: { 's.sh': text } })
  return { wtx, ...(await wtx.run('run', 's.sh', ...flags)) }
}

const FINDS_ITSELF = 'cd "$(dirname "${BASH_SOURCE[0]}")"\ntouch made\n'

test.each([
  ['CRLF line ends', FINDS_ITSELF.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\ufeff${FINDS_ITSELF}`],
  ['utf16le', Buffer.from(FINDS_ITSELF, 'utf16le')],
])('a script that bash must read for itself is refused for %s', async (cause, text) => {
  const { code, stderr } = await runScript(text)
  expect(code).toBe(1)
  expect(stderr).toMatch(new RegExp(`must run as it stands, but .*${cause}`))
})
