/** Keys and calls go to the same place after the daemon is replaced as they would have before. */
import { describe, expect, onTestFinished, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { REPLACEMENTS } from '../support/survival.ts'
import { PREFIX, startWtx } from '../support/wtx.ts'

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

/** A client in copy mode, over a shell that has printed three lines and has a half-typed one. */
async function openCopyMode() {
  const wtx = startWtx()
  await wtx.ok('new-tab')
  const client = await wtx.attach(['attach'])
  await wtx.type('seq 101 103')
  client.type('echo half')
  await client.shows('echo half')
  client.type(`${PREFIX}[`)
  await expect.poll(() => wtx.ok('tmux', 'display-message', '-p', '#{pane_in_mode}')).toBe('1\n')
  return { wtx, client }
}

test('copy mode, its cursor and its selection outlast a restart', async () => {
  const { wtx, client } = await openCopyMode()
  client.type('kV')
  await wtx.ok('restart-server')
  client.type('kkjy')
  await client.shows('Copied')
  expect((await wtx.ok('tmux', 'show-buffer')).trim()).toBe('102\n103')
})

/** A client that has typed half of a password at a notebook's question. */
async function openQuestion() {
  const wtx = startWtx({ files: { 'a.md': fence('touch first\necho <password> > answer') } })
  await wtx.ok('new-tab ; wait --prompt ; open a.md')
  const client = await wtx.attach(['attach'])
  await wtx.ok('focus-pane -t %1')
  client.type('Bhalf')
  await expect.poll(() => wtx.text('%1')).toMatch(/> \S{4}/)
  return { wtx, client }
}

test("a restart is refused while a notebook's question is open, and the answer is whole", async () => {
  const { wtx, client } = await openQuestion()
  expect(await wtx.run('restart-server')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('pane %1 has a question open'),
  })
  client.type('way\r')
  await expect.poll(() => wtx.read('answer')).toBe('halfway\n')
})

test.each([
  ['copy mode', openCopyMode],
  ['a question', openQuestion],
])('after a crash in %s, keys are dropped until the user pauses', async (_name, openModal) => {
  const { wtx, client } = await openModal()
  const typist = setInterval(() => client.type('k'), 20)
  onTestFinished(() => clearInterval(typist))
  await wtx.crashDaemon()
  await client.shows('Your keys are not being sent')
  client.type('\r')
  clearInterval(typist)

  await wtx.ok('focus-pane -t %0')
  await expect.poll(() => client.screen()).not.toContain('Your keys are not being sent')
  client.type(' echo $((6 * 7))\r')
  await client.shows('42')
  expect(await wtx.text('%0')).not.toContain('halfk')
  expect(wtx.read('first')).toBeUndefined()
})

test('a tab that was closed before a restart can be reopened after it', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab ; new-tab ; rename-tab closed ; action closeTab')
  await wtx.ok('restart-server')
  await wtx.ok('action restoreLastClosed')
  expect(await wtx.ok('list-tabs')).toContain('closed')
})
