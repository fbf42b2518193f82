import { expect, test, vi } from 'vitest'
import { checkDaemon } from '../../src/cli/local/doctor.ts'
import { startWtx } from '../support/wtx.ts'

// The doctor takes itself for a later version than the real daemon that it asks.
vi.mock('../../src/protocol/installation.ts', async (importOriginal) => ({
  ...(await importOriginal()),
  VERSION: '99.0.0',
}))

test('the remedy for a daemon of another version is a restart', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab', 'cat')
  expect(checkDaemon(wtx.env)).toMatchObject({ status: 'warning', remedy: 'To move to 99.0.0: wtx restart-server.' })
})
