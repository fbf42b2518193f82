import { expect, test } from 'vitest'
import { checkDaemon } from '../../src/cli/local/doctor.ts'
import { startWtx } from '../support/wtx.ts'

test('the remedy for a daemon of another version is a restart', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab', 'cat')
  expect(checkDaemon(wtx.env, '99.0.0')).toMatchObject({
    status: 'warning',
    remedy: 'To move to 99.0.0: wtx restart-server.',
  })
})
