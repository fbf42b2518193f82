/** Keys and calls go to the same place after the daemon is replaced as they would have before. */
import { describe, expect, test } from 'vitest'
import { REPLACEMENTS } from '../support/survival.ts'
import { startWtx } from '../support/wtx.ts'

describe.each(REPLACEMENTS)('after %s', (_name, replaceDaemon) => {
  test('a client that comes back does not make its session the current one', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab')
    const client = await wtx.attach(['attach'])
    await wtx.ok('-w', 'job', '--detached', 'bash')
    await replaceDaemon(wtx)
    await client.shows('the daemon')
    await wtx.ok('send-keys', 'echo $WTX_PANE > where', 'Enter')
    await expect.poll(() => wtx.read('where')).toBe('%1\n')
  })

  test('the session that was typed in last is still the current one', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab')
    const client = await wtx.attach(['attach'])
    await wtx.ok('-w', 'job', '--detached', 'bash')
    client.type('echo $((6 * 7))\r')
    await client.shows('42')
    await replaceDaemon(wtx)
    await wtx.ok('send-keys', 'echo $WTX_PANE > where', 'Enter')
    await expect.poll(() => wtx.read('where')).toBe('%0\n')
  })
})
