/** What becomes of a notebook's results, targets and runs when the daemon is replaced. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { allTextUnder, REPLACEMENTS } from '../support/survival.ts'
import { startWtx } from '../support/wtx.ts'

const WAIT_FOR_GO = 'echo before; echo once >> log; until test -e go; do sleep 0.01; done; echo after'

const notebookOf = (...blocks) => blocks.map((text) => `\`\`\`sh\n${text}\n\`\`\`\n`).join('\n')

/** Opens a shell as pane %0 and the notebook as %1. */
async function open(text, options) {
  const wtx = startWtx({ files: { 'a.md': text }, ...options })
  await wtx.ok('-w', '1', '--size', '240,40', String.raw`new-tab ; wait --text '^\$' ; open a.md`)
  return wtx
}

const hasBegun = (wtx) => expect.poll(() => wtx.read('log')).toBe('once\n')

describe.each(REPLACEMENTS)('after %s', (_name, replaceDaemon) => {
  test('results and values stay, new commands get theirs, and no secret is on disk', async () => {
    const wtx = await open(notebookOf('true', 'false', 'echo <password> | tee /dev/stderr | rev > reversed'))
    await wtx.run('run-block 1 2 --wait --set password=hunter2-secret')
    const shownResults = async () => (await wtx.text('%1')).match(/[✓✗] (true|false).*/g)
    const before = await shownResults()
    expect(before).toHaveLength(2)

    await replaceDaemon(wtx)
    expect(await shownResults()).toEqual(before)
    await wtx.ok('run-block 3 --wait')
    expect(wtx.read('reversed')).toBe('terces-2retnuh\n')
    await wtx.ok('kill-server')
    expect(allTextUnder(wtx.home)).not.toContain('hunter2-secret')
  })

  test('commands go on to the terminal that the user chose', async () => {
    const wtx = await open(notebookOf('echo $WTX_PANE > where'))
    await wtx.ok('focus-pane -t %0 ; split-pane -H ; wait --prompt ; focus-pane -t %1')
    const client = await wtx.attach(['attach'], { cols: 240, rows: 40 })
    client.type('T')
    await client.shows('Send commands to')
    client.press('enter')
    await client.shows('a.md → 0')

    await replaceDaemon(wtx)
    await wtx.ok('run-block 1 --wait')
    expect(wtx.read('where')).toBe('%0\n')
  })

  test('a notebook still knows that the shell which it last sent to has gone', async () => {
    const wtx = await open(notebookOf('bash', 'true', 'touch wrong'))
    await wtx.ok('run-block 1 2 --wait')
    await replaceDaemon(wtx)
    await wtx.ok('send-keys -t %0 "exit 0" Enter')
    await expect.poll(() => wtx.text('%0')).toMatch(/\nexit\n\$/)
    expect(await wtx.run('run-block 3 --wait')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The shell has changed'),
    })
  })
})

test('a crash stops a run, says so, and sends nothing more', async () => {
  const wtx = await open(notebookOf(WAIT_FOR_GO, 'echo next >> log'))
  const call = wtx.run('run-block --all --wait')
  await hasBegun(wtx)
  await wtx.crashDaemon()
  expect(await call).toMatchObject({ code: 1 })

  wtx.write('go', '')
  await wtx.ok('wait -t %0 --prompt')
  const shown = await wtx.text('%1')
  expect(shown).toContain('The run stopped because the daemon crashed')
  expect(shown).not.toContain('✓')
  expect(wtx.read('log')).toBe('once\n')
})

test.each([
  ['one pane', '', 1],
  ['two panes', '-t %0 -t %2', 2],
])('after a crash on %s, the report has a stopped step and then a skipped one', async (_name, targets, count) => {
  const wtx = await open(notebookOf(`echo one\n${WAIT_FOR_GO}\necho never`))
  await wtx.ok(`focus-pane -t %0 ; split-pane -H ; wait --prompt ; run-block --all ${targets}`.trim())
  await expect.poll(() => wtx.read('log')).toBe('once\n'.repeat(count))
  await wtx.crashDaemon()
  await wtx.crashDaemon()
  const expected = [
    { command: 'echo one', state: 'ok' },
    { state: 'stopped', reason: expect.stringContaining('crashed') },
    { command: 'echo never', state: 'skipped' },
  ]
  expect((await wtx.json('report')).steps).toMatchObject(expected.flatMap((step) => Array(count).fill(step)))
  expect(await wtx.ok('report --junit')).toContain(`errors="${count}"`)
})

test('a run, the run behind it and the call that waits all go on across restarts, with one whole record', async () => {
  const wtx = await open(notebookOf('echo first', WAIT_FOR_GO, 'echo next >> log', '(exit 6)'))
  await wtx.ok('run-block 1 2 3')
  await hasBegun(wtx)
  const call = wtx.run('run-block 4 ; rename-tab queued ; run-block 1 --wait')
  await expect.poll(() => wtx.ok('list-tabs')).toContain('queued')
  await wtx.ok('restart-server ; restart-server')

  wtx.write('go', '')
  expect(await call).toMatchObject({ code: 6 })
  expect(wtx.read('log')).toBe('once\nnext\n')
  expect((await wtx.json('report')).steps).toMatchObject([
    { block: 1, state: 'ok', output: 'first\n' },
    { block: 2, state: 'ok', output: 'before\nafter\n' },
    { block: 3, state: 'ok' },
    { block: 4, state: 'failed', exitCode: 6 },
    { block: 1, state: 'skipped' },
  ])
})

test('a step at a prompt that is only watched refuses the restart, and its run goes on', async () => {
  const wtx = await open(notebookOf(WAIT_FOR_GO, 'echo next >> log'), {
    settings: { 'notebook.followShells': 'never', profiles: { defaults: { shellIntegration: false } } },
  })
  await wtx.ok('run-block --all')
  await hasBegun(wtx)
  expect(await wtx.run('restart-server')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the run of the notebook in pane %1'),
  })
  wtx.write('go', '')
  await expect.poll(() => wtx.read('log')).toBe('once\nnext\n')
})

test('a notebook that is too slow to read at a crash is read afterwards', async () => {
  let requestCount = 0
  const server = createServer((_request, response) => {
    requestCount++
    // The second request is the new daemon's first. It gets no answer, so that daemon has to ask again.
    if (requestCount !== 2) response.end(notebookOf(`echo answer-${requestCount}`))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const wtx = startWtx()
  await wtx.ok('new-tab', ';', 'open', `http://127.0.0.1:${server.address().port}/a.md`)
  await wtx.crashDaemon()
  await expect.poll(() => wtx.text('%1')).toContain('answer-3')
})

test.each([
  ['goes on if it is the same', '', 0, 'once\nnext\n'],
  ['stops at an insertion', 'cd .\n', 1, 'once\n'],
])('a run waits for a notebook that is read late after a restart, and %s', async (_name, inserted, code, log) => {
  let requestCount = 0
  const server = createServer((_request, response) => {
    requestCount++
    // The new daemon's first request gets no answer, and the running step ends meanwhile.
    if (requestCount === 2) return wtx.write('go', '')
    response.end(notebookOf(`${WAIT_FOR_GO}\n${requestCount > 1 ? inserted : ''}echo next >> log`))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const wtx = startWtx()
  await wtx.ok('new-tab', ';', 'open', `http://127.0.0.1:${server.address().port}/a.md`)
  const call = wtx.run('--yes', 'run-block', '1', '--wait')
  await hasBegun(wtx)
  await wtx.ok('restart-server')
  expect(await call).toMatchObject({ code })
  expect(wtx.read('log')).toBe(log)
})

test('after a crash the cursor is on the command that was cut off', async () => {
  const wtx = await open(notebookOf(`echo one\n${WAIT_FOR_GO}\necho never`))
  await wtx.ok('send-keys -t %1 B')
  await hasBegun(wtx)
  await wtx.crashDaemon()
  await expect.poll(() => wtx.text('%1')).toContain('❯ ■ echo before')
})
