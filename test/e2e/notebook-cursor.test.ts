/** Where a run leaves the notebook's cursor, and how a notebook is reached from settings and the palette. */
import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { startWtx } from '../support/wtx.ts'

test("an action's notebook may be named with ~", async () => {
  const wtx = startWtx({ files: { 'a.md': '# Found' } })
  await wtx.ok('cat', ';', 'action', JSON.stringify({ action: 'openNotebook', path: '~/a.md' }))
  await expect.poll(() => wtx.text('1')).toContain('Found')
})

test('after B succeeds, Enter sends the next block', async () => {
  const wtx = await open(fence('echo a >> log\necho b >> log') + fence('echo c >> log'))
  await wtx.keys('B')
  await wtx.page(/❯.*echo c/)
  await wtx.keys('Enter')
  await wtx.holds('log', 'a\nb\nc\n')
})

test('after B succeeds on the last block, Enter says that the notebook is at its end', async () => {
  const wtx = await open(fence('echo a >> log'))
  await wtx.keys('B')
  await wtx.page('was the end')
  await wtx.keys('Enter')
  await wtx.page('this is the end')
  expect(wtx.read('log')).toBe('a\n')
})

test('the tour says how to attach when wtx is not installed', async () => {
  const wtx = startWtx({ env: { PATH: '/usr/bin:/bin' } })
  await wtx.ok('tour')
  expect(wtx.read('.local/state/wtx/tour.md')).toContain('/bin/wtx.cjs attach`')
})

test('in the palette, an action comes before a command line that cannot run', async () => {
  const client = await startWtx().attach()
  client.press('prefix', ':')
  client.type('open settings')
  await client.shows(/open settings .*\n.*› Open the settings/)
})

test.each(['Run all', 'Run section'])('"%s" in the palette runs the notebook', async (query) => {
  const wtx = await open(fence('echo a >> log'))
  const client = await wtx.attach(['attach'])
  client.press('prefix', ':')
  client.type(query)
  client.press('enter')
  await client.shows('Run 1 command')
  client.press('y')
  await wtx.holds('log', 'a\n')
})

test('a key from the palette does not answer a question of the notebook', async () => {
  const wtx = await open(fence('echo a >> log'))
  await wtx.keys('A')
  await wtx.page('Run 1 command')
  const { stderr } = await wtx.run('action', JSON.stringify({ action: 'notebookKey', key: 'y' }))
  expect(stderr).toContain('waiting for you')
})

test('a stop keeps the lines after the failed command in view', async () => {
  const wtx = await open(
    `${'Text.\n\n'.repeat(20)}${fence('false\ntrue\ntrue\ntrue')}A hint.\n\n${'More.\n\n'.repeat(40)}`,
  )
  expect(await wtx.runAll()).toBe(1)
  await wtx.page(/false[^]*A hint/)
})

test('a second Enter on the last command says that the notebook is at its end, and a third runs it', async () => {
  const wtx = await open(fence('echo a >> log'))
  await wtx.keys('Enter')
  await wtx.page('✓ echo a')
  await wtx.keys('Enter')
  await wtx.page('this is the end')
  expect(wtx.read('log')).toBe('a\n')
  await wtx.keys('Enter')
  await wtx.holds('log', 'a\na\n')
})

test('Enter tries a last command that failed again at once', async () => {
  const wtx = await open(fence('echo a >> log; false'))
  await wtx.keys('Enter')
  await wtx.page('✗ echo a')
  await wtx.keys('Enter')
  await wtx.holds('log', 'a\na\n')
})

test('a notebook is not at its end once its last block has been started again and stopped', async () => {
  const wtx = await open(fence('echo a >> log; test -e go || cat\ntrue'), { files: { go: '' } })
  await wtx.keys('B')
  await wtx.page('was the end')
  rmSync(wtx.path('go'))
  await wtx.keys('B')
  await wtx.page('Waiting for cat')
  await wtx.keys('x', 'x')
  await wtx.page(/[✗■] echo a/)
  await wtx.keys('Enter')
  await wtx.holds('log', 'a\na\na\n')
})

test("the tour's split leaves the target as it was", async () => {
  const wtx = startWtx()
  await wtx.ok('tour', ';', 'run-block', '7', '--wait')
  expect(await wtx.panes()).toHaveLength(3)
  await wtx.ok('run-block', '1', '--wait')
  expect(await wtx.text('%0', '--history')).toMatch(/^Hello from a notebook$/m)
})

test('from the tour, a new shell starts and W saves where the tour was opened', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['tour'], { cols: 160, rows: 40 })
  await wtx.ok('run-block', '1', '--wait')
  client.type('W')
  await client.shows('Save the report as')
  client.press('ctrl+u')
  client.type('report.md')
  client.press('enter')
  await expect.poll(() => wtx.read('report.md')).toContain('Hello from a notebook')
  client.press('prefix', 'c')
  await expect.poll(wtx.panes).toHaveLength(3)
  expect((await wtx.panes()).at(-1).cwd).toBe(wtx.home)
})
