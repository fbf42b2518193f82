/** What the user is told when sessions cannot be saved. */
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

/** A file stands where the state folder should be, so every save fails, as it does on a full disk. */
function startWithUnwritableState() {
  const wtx = startWtx()
  wtx.write('blocker', '')
  wtx.env.XDG_STATE_HOME = wtx.path('blocker')
  return wtx
}

test('a save that failed while nobody was attached is reported at the next attach', async () => {
  const wtx = startWithUnwritableState()
  await wtx.ok('-w', 'work', 'nt')
  const first = wtx.client(['attach'])
  await first.shows('session work cannot be saved')
  await first.close()
  // The failure is not new to this client's daemon, so only the attach can report it.
  const second = wtx.client(['attach'])
  await second.shows('session work cannot be saved')
})

test('kill-server fails, and names the session that it could not save', async () => {
  const wtx = startWithUnwritableState()
  await wtx.ok('-w', 'work', 'cat')
  const { code, stderr } = await wtx.run('kill-server')
  expect(stderr).toContain('the daemon has ended, but session work was not saved: not a directory')
  expect(code).toBe(1)
})
