/** What is in force while the settings file is empty, gone or broken. */
import { readdirSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const SETTINGS = { 'restore.history': false, profiles: { defaults: { historySize: 50_000 } } }
const PRINT_30000_ROWS = 'send-keys "seq 30000" Enter; wait --prompt'

async function expectWholeHistoryAndNoTextOnDisk(wtx) {
  expect(await wtx.text('0', '--history')).toContain('seq 30000\n1\n2\n')
  await wtx.ok('kill-server')
  const saved = readdirSync(wtx.path('.local/state'), { recursive: true }).join('\n')
  expect(saved).toContain('session.json')
  expect(saved).not.toContain('.history')
}

test.each([
  ['emptied', (wtx) => wtx.settings('')],
  ['removed', (wtx) => rmSync(wtx.path('.config/wtx/settings.json'))],
])('the last good settings stay when the file is %s', async (_how, spoil) => {
  const wtx = startWtx({ settings: SETTINGS })
  await wtx.ok('nt; wait --prompt')
  spoil(wtx)
  await wtx.ok(PRINT_30000_ROWS)
  await expectWholeHistoryAndNoTextOnDisk(wtx)
})

test.each([' ', '{ "restore.history": fal'])('a daemon that starts with %j trims and saves no text', async (text) => {
  const wtx = startWtx({ settings: text })
  expect((await wtx.run(`nt; wait --prompt; ${PRINT_30000_ROWS}`)).stderr).toContain('settings.json')
  await expectWholeHistoryAndNoTextOnDisk(wtx)
})
