/** What becomes of a run when the caller of `run-block --wait` gives up. */
import { spawn } from 'node:child_process'
import { expect, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { LAUNCHER } from '../support/wtx.ts'

const WAIT_FOR_GO = 'touch begun; until test -e go; do sleep 0.01; done'

async function openBesideBusyShell() {
  const wtx = await open(fence('echo ran >> log'))
  await wtx.ok('send-keys', '-t', '0', WAIT_FOR_GO, 'Enter')
  await expect.poll(() => wtx.read('begun')).toBe('')
  return wtx
}

async function expectRetryToRunOnce(wtx) {
  wtx.write('go', '')
  await wtx.ok('run-block --all --wait')
  expect(wtx.read('log')).toBe('ran\n')
}

test('a run that has sent nothing is dropped at the timeout', async () => {
  const wtx = await openBesideBusyShell()
  const result = await wtx.run('run-block --all --wait --timeout 0.1')
  expect(result).toMatchObject({ code: 124, stderr: expect.stringContaining('the run was dropped') })
  await expectRetryToRunOnce(wtx)
})

test('a run that has sent nothing is dropped when its caller is killed', async () => {
  const wtx = await openBesideBusyShell()
  const options = { cwd: wtx.home, env: wtx.env, stdio: 'ignore' }
  const caller = spawn(process.execPath, [LAUNCHER, 'run-block', '--all', '--wait'], options)
  await wtx.page(/Waiting for/)
  caller.kill('SIGKILL')
  await wtx.page(/was dropped/)
  await expectRetryToRunOnce(wtx)
})

test('a run that has begun goes on, and the message says how to stop it', async () => {
  const wtx = await open(fence(`${WAIT_FOR_GO}\necho ran >> log`))
  const result = await wtx.run('run-block --all --wait --timeout 2')
  expect(result).toMatchObject({ code: 124, stderr: expect.stringMatching(/goes on.*wtx action stopRun/) })
  wtx.write('go', '')
  await expect.poll(() => wtx.read('log')).toBe('ran\n')
})
