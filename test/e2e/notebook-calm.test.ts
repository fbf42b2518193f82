/** What a notebook shows in bold, and what it does not. */
import { expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { startWtx } from '../support/wtx.ts'

async function runAll(commands) {
  const wtx = startWtx({ files: { 'a.md': `Ready\n\n${fence(commands)}` } })
  const client = wtx.client(['open', 'a.md'], { cols: 120, rows: 30 })
  await client.shows('Ready')
  // `A` runs the whole notebook, and `y` confirms that.
  client.press('A', 'y')
  const isBold = (text) => Boolean(client.cell(client.find(text).x, client.find(text).y).isBold())
  return { client, isBold }
}

test('the command under the cursor is bold, and its result is not', async () => {
  const { client, isBold } = await runAll('false')
  await client.shows(/✗ false +exit 1/)
  const { x, y } = client.find('✗ false')
  expect(client.cell(x + 2, y).isBold()).toBeTruthy()
  expect(isBold('exit 1')).toBe(false)
})

test.each([
  ['calm while a step is simply running', 'sleep 60', false],
  ['a warning while a step asks a question', 'read -p "Go on? [y/n] " answer', true],
])('the message that a run is waiting is %s', async (_, command, isWarning) => {
  const { client, isBold } = await runAll(`${command}\ntrue`)
  await client.shows('Waiting for')
  await expect.poll(() => isBold('Waiting for')).toBe(isWarning)
})
