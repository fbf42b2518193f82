/** Calls that reach one notebook at the same moment. */
import { appendFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sendCommand } from '../support/direct.ts'
import { fence } from '../support/notebook.ts'
import { startWtx } from '../support/wtx.ts'

async function openNotebook(code) {
  const wtx = startWtx({ files: { 'a.md': fence(code) } })
  await wtx.ok('open', 'a.md')
  // The calls then all wait for the file to be read again, and go on together.
  appendFileSync(`${wtx.home}/a.md`, '\nMore text\n')
  return wtx
}

const VALUES = ['a', 'b', 'c', 'd']

test('each run-block has the values of its own --set', async () => {
  const wtx = await openNotebook('echo {{word}} >> log')
  await Promise.all(VALUES.map((value) => sendCommand(wtx, 'run-block', '1', '--wait', '--set', `word=${value}`)))
  expect(wtx.read('log').trim().split('\n').sort()).toEqual(VALUES)
})

test('each send-line sends another command', async () => {
  const wtx = await openNotebook(VALUES.map((value) => `echo ${value} >> log`).join('\n'))
  await Promise.all(VALUES.map(() => sendCommand(wtx, 'send-line')))
  await expect.poll(() => wtx.read('log')).toMatch(/^(.\n){4}$/)
  expect(wtx.read('log')).toBe('a\nb\nc\nd\n')
})

const WAIT_FOR_GO = 'until [ -e go ]; do sleep 0.05; done'

test('a run that is dropped behind a failed one says why', async () => {
  const wtx = startWtx({ files: { 'a.md': `${fence(`${WAIT_FOR_GO}; (exit 5)`)}\n${fence('echo later')}` } })
  await wtx.ok('open', 'a.md')
  await wtx.ok('run-block', '1')
  const queued = wtx.run('run-block', '2', '--wait')
  await expect.poll(() => wtx.text('1')).toMatch(/·.*echo later/)
  wtx.write('go', '')
  expect(await queued).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('the run before it stopped at line 2: exit code 5'),
  })
})

test('a queued run and its values outlive a crash', async () => {
  const wtx = await openNotebook(`touch began; ${WAIT_FOR_GO}\necho {{v}} >> log`)
  await wtx.ok('run-block', '1', '--set', 'v=old')
  await expect.poll(() => wtx.read('began')).toBe('')
  await wtx.ok('run-block', '1', '--set', 'v=new')
  await wtx.crashDaemon()
  wtx.write('go', '')
  await wtx.ok('run-block', '1', '--wait')
  expect(wtx.read('log')).toBe('new\n')
  const { steps } = JSON.parse(await wtx.ok('report', '--json'))
  expect(steps.filter(({ state }) => state === 'skipped').map(({ command }) => command)).toContain('echo new >> log')
})
