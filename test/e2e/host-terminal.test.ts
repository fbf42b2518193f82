// What wtx does to the user's own terminal, and what it lets a program do to it.
import { expect, test } from 'vitest'
import { attachToRecorder } from '../support/ui.ts'
import { recorder, startWtx } from '../support/wtx.ts'

const CURSOR_STYLE = /\x1b\[\d q|\x1b\]112|\x1b\]12;#\w+/g
const base64 = (text) => Buffer.from(text).toString('base64')

async function cursorStylesUntilDetached(client) {
  client.press('prefix', 'd')
  await client.exited
  return client.raw.match(CURSOR_STYLE) ?? []
}

test("the cursor's shape and colour are left alone if no program changes them", async () => {
  const { client } = await attachToRecorder()
  expect(await cursorStylesUntilDetached(client)).toEqual([])
})

test("a cursor that a program changed gets the terminal's own shape and colour back", async () => {
  const answers = { '\x1b]12;?': '\x1b]12;rgb:ffff/8080/0000\x1b\\' }
  const { client } = await attachToRecorder({ output: '\x1b[5 q\x1b]12;#102030\x07', clientOptions: { answers } })
  // The test's terminal reports a steady block, which is shape 2.
  expect(await cursorStylesUntilDetached(client)).toEqual([
    '\x1b[5 q',
    '\x1b]12;#102030',
    '\x1b[2 q',
    '\x1b]12;#FF8000',
  ])
})

test("the first program is told the terminal's background", async () => {
  const white = '\x1b]11;rgb:ffff/ffff/ffff\x1b\\'
  const { receives } = await attachToRecorder({
    output: '\x1b]11;?\x07',
    clientOptions: { answers: { '\x1b]11;?': white } },
  })
  await receives(white)
})

/** Copies a secret in one tab, and then prints `output` in a second. Returns what that tab's program is sent. */
async function receivedAfterCopy(output, settings) {
  const wtx = startWtx({ settings })
  const client = wtx.client(recorder(wtx, `\x1b]52;c;${base64('secret')}\x07`, 'first'))
  await expect.poll(client.clipboard).toBe('secret')
  // The status query `CSI 5 n` comes last, so its answer, `CSI 0 n`, shows that all the other answers have come.
  await wtx.ok('-w', '1', 'new-tab', ...recorder(wtx, `${output}\x1b[5n`))
  await expect.poll(() => wtx.read('typed')).toContain('\x1b[0n')
  return { client, received: wtx.read('typed').replace('\x1b[0n', '') }
}

const READ_CLIPBOARD = '\x1b]52;c;?\x07'
const ALLOW_READING = { profiles: { defaults: { 'compatibility.allowOSC52Read': true } } }

test("a program's read of the clipboard is refused, and is not passed to the terminal", async () => {
  const { client, received } = await receivedAfterCopy(READ_CLIPBOARD)
  expect(received).toBe('\x1b]52;c;\x1b\\')
  expect(client.raw).not.toMatch(/\x1b\]52;\w*;\?/)
})

test('a copy to the primary selection goes there, and leaves the clipboard alone', async () => {
  const copyToPrimary = `\x1b]52;p;${base64('word')}\x07`
  const { client, received } = await receivedAfterCopy(copyToPrimary + READ_CLIPBOARD, ALLOW_READING)
  expect(received).toBe(`\x1b]52;c;${base64('secret')}\x1b\\`)
  await expect.poll(() => client.raw).toContain(copyToPrimary)
})

test("variables that name the user's terminal do not reach a pane", async () => {
  const client = startWtx().client(['sh', '-c', 'echo "[$XTERM_VERSION$WINDOWID]"; cat'], {
    env: { XTERM_VERSION: 'XTerm(379)', WINDOWID: '7' },
  })
  await client.shows('[]')
})
