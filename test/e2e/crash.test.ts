/** What a killed daemon costs: nothing but the output that it had not saved. */
import { rmSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { allTextUnder, installCopy, numbersIn, REPLACEMENTS, standbyPids } from '../support/survival.ts'
import { isAlive, recorder, startWtx } from '../support/wtx.ts'

const GAP_NOTICE = 'wtx recovered from a crash'

describe.each(REPLACEMENTS)('after %s', (_name, replaceDaemon) => {
  test('every program has its pid, pane id, tab and place, and its shell goes on reporting', async () => {
    const wtx = startWtx()
    await wtx.ok(
      '-w',
      'work',
      'nt --title one ; sp -H --size 0.3 cat ; sp cat ; close-pane ; nt cat ; sp cat ; zoom-pane',
    )
    await wtx.ok('-w', 'other', 'cat')
    expect(await wtx.type('(exit 3)', '%0')).toBe(3)
    const describeAll = async () => ({
      sessions: await wtx.json('ls'),
      tabs: await wtx.json('-w', 'work', 'list-tabs'),
      panes: await wtx.panes('-w', 'work'),
    })
    const before = await describeAll()

    await replaceDaemon(wtx)
    expect(await describeAll()).toEqual(before)
    expect(await wtx.run('wait', '-t', '%0', '--prompt')).toMatchObject({ code: 3 })
    expect(await wtx.type('(exit 7)', '%0')).toBe(7)
    // `wtx` in the pane still knows which pane it is in, and the next id is one that has never been used.
    expect(await wtx.type('wtx split-pane -P cat > new-id', '%0')).toBe(0)
    expect(wtx.read('new-id')).toBe('%6\n')
    expect((await wtx.panes('-w', 'work')).find(({ id }) => id === '%6').tab).toBe(0)
  })

  test('a floating pane and a hidden scratch shell stay as they were', async () => {
    const wtx = startWtx()
    await wtx.ok('nt cat ; action toggleScratchShell ; action toggleScratchShell ; popup --noWait --size 40,10 cat')
    const before = await wtx.panes()
    expect(before).toMatchObject([{ floating: false }, { hidden: true }, { floating: true, active: true }])
    await replaceDaemon(wtx)
    expect(await wtx.panes()).toEqual(before)
    await wtx.ok('action toggleScratchShell')
    expect(await wtx.panes()).toMatchObject([{ id: '%0' }, { id: '%1', active: true }, { id: '%2' }])
  })

  test("tmux's ids still name the same tabs, and its options keep their values", async () => {
    const wtx = startWtx()
    const listTabs = () => wtx.ok('tmux', 'list-windows', '-F', '#{window_id} #{window_name}')
    await wtx.ok('nt --title a cat ; nt --title b cat ; nt --title c cat')
    await wtx.ok('tmux', 'kill-window', '-t', '@0')
    await wtx.ok('tmux', 'set-option', '-g', '@colour', 'green')
    await replaceDaemon(wtx)
    expect(await wtx.ok('tmux', 'show-options', '-gv', '@colour')).toBe('green\n')
    await wtx.ok('-w', '1', 'nt --title d cat')
    expect(await listTabs()).toBe('@1 b\n@2 c\n@3 d\n')
  })

  test('a pane that shows pictures goes on, and shows no stray text for them', async () => {
    const wtx = startWtx()
    const sixel = '\x1bPq#0;2;100;0;0#0!40~-!40~\x1b\\'
    const kitty = '\x1b_Ga=T,q=2,f=24,s=1,v=1,c=4,r=2;/wAA\x1b\\'
    wtx.write('pictures', `${sixel}\n${kitty}\nbelow\n`)
    await wtx.ok('sh', '-c', 'while cat pictures; do read line; echo "got $line"; done', ';', 'wait', '--text', 'below')
    await wtx.ok('rename-tab', 'to-be-saved')
    await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toContain('below\r\n')
    // The text may still be in a temporary file. A second name in the save shows that the first save is complete.
    await wtx.ok('rename-tab', 'renamed-again')
    await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toContain('renamed-again')
    await replaceDaemon(wtx)
    await wtx.ok('send-keys', 'more', 'Enter', ';', 'wait', '--text', 'got more\\s+below')
    expect(await wtx.text('0', '--history')).toMatch(/^\s*below\n(\[wtx recovered.*\n)?more\ngot more\s+below\s*$/)
  })

  test('an attached client shows its session again, with a notice, and its keys arrive in the modes asked for', async () => {
    const wtx = startWtx()
    const alternateScreenWithAllModes = '\x1b[?1049h\x1b[?1h\x1b[?1000h\x1b[?1006h\x1b[?2004h\x1b[>1u'
    const client = wtx.client(recorder(wtx, alternateScreenWithAllModes))
    await client.shows('recording')

    await replaceDaemon(wtx)
    await client.shows(/the daemon (crashed and was replaced|has restarted)/)
    client.type('\x1b[200~pasted\x1b[201~')
    client.press('ctrl+a')
    client.click({ x: 4, y: 5 })
    // Ctrl+A arrives in the kitty protocol's form, and the click as an SGR press and release.
    await expect.poll(() => wtx.read('typed')).toBe('\x1b[200~pasted\x1b[201~\x1b[97;5u\x1b[<0;5;5M\x1b[<0;5;5m')
  })

  test.skipIf(missing('vim'))('vim shows its text and can be used at once', async () => {
    const wtx = startWtx({ files: { file: 'first line\n' } })
    await wtx.ok('new-tab ; send-keys "vim -u NONE -n file" Enter ; wait --text "first line"')
    await replaceDaemon(wtx)
    await wtx.waitFor('^first line\\n~')
    expect(await wtx.run('send-keys', 'osecond', 'Escape', ':wq', 'Enter', ';', 'wait', '--prompt')).toMatchObject({
      code: 0,
    })
    expect(wtx.read('file')).toBe('first line\nsecond\n')
  })

  test.skipIf(missing('sshd', 'ssh'))('a client that came through --ssh goes on over the same link', async () => {
    const remote = startWtx()
    const { ssh, link } = await startSshd(remote)
    const client = await startWtx({ env: { WTX_SSH: ssh.join(' ') } }).attach(['--ssh', 'box'])
    link.down = true

    await replaceDaemon(remote)
    await client.shows(/the daemon (crashed and was replaced|has restarted)/)
    client.type('echo $((6 * 7))')
    client.press('enter')
    await client.shows(/^42$/m)
  })

  test.each([
    ['kill-server', (wtx) => wtx.ok('kill-server')],
    ['SIGTERM', (wtx) => wtx.killDaemon('SIGTERM')],
    ['closing the pane', (wtx) => wtx.ok('close-pane')],
  ])('%s ends even a program that ignores hang-ups, and leaves no process', async (_way, end) => {
    const wtx = startWtx()
    await wtx.ok('sh', '-c', 'trap "" HUP; echo up; exec sleep 1000', ';', 'wait', '--text', 'up')
    const pids = [(await wtx.panes())[0].pid, wtx.daemonPid(), ...standbyPids(wtx)]
    await replaceDaemon(wtx)
    await wtx.ok('ls')
    pids.push(wtx.daemonPid(), ...standbyPids(wtx))

    await end(wtx)
    await expect.poll(() => pids.filter(isAlive)).toEqual([])
  })
})

test('what is printed while there is no daemon comes after the saved text and a mark for the gap', async () => {
  const wtx = startWtx()
  const script = 'echo saved; while ! test -e go; do sleep 0.01; done; touch going; seq 5000; cat'
  await wtx.ok('sh', '-c', script, ';', 'wait', '--text', 'saved', ';', 'rename-tab', 'to-be-saved')
  await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toMatch(/saved\r\n/)
  // A save writes the session's file after the text, so a second name there shows that the first save is complete.
  await wtx.ok('rename-tab', 'renamed-again')
  await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toContain('renamed-again')
  process.kill(wtx.daemonPid(), 'SIGSTOP')
  wtx.write('go', '')
  await expect.poll(() => wtx.read('going')).toBe('')

  await wtx.crashDaemon()
  await wtx.waitFor('^5000$')
  const text = await wtx.text('0', '--history')
  expect(text).toMatch(new RegExp(`^saved\\n\\[${GAP_NOTICE}.*\\n1\\n`))
  expect(numbersIn(text)).toEqual(Array.from({ length: 5000 }, (_, index) => index + 1))
})

test('with "restore.history": false the program survives, and neither its text nor its variables are on disk', async () => {
  const wtx = startWtx({ settings: { 'restore.history': false }, env: { TOKEN: 'hidden-value' } })
  await wtx.ok('new-tab')
  await wtx.type('echo $TOKEN')
  await wtx.crashDaemon()
  expect(await wtx.type('test $TOKEN')).toBe(0)
  expect(allTextUnder(wtx.home)).not.toContain('hidden-value')
})

test('a scripted call that was under way fails, and is not run again', async () => {
  const wtx = startWtx()
  await wtx.ok(...recorder(wtx), ';', 'wait', '--text', 'recording')
  const call = wtx.run('send-keys', 'once', ';', 'wait', '--text', 'never')
  await expect.poll(() => wtx.read('typed')).toBe('once')
  await wtx.crashDaemon()
  expect(await call).toMatchObject({ code: 1, stderr: expect.stringContaining('not known how far the line ran') })
  await wtx.ok('send-keys', '.')
  await expect.poll(() => wtx.read('typed')).toBe('once.')
})

test('a command that runs across the crash gets its own exit code', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab ; send-keys "echo started$?; read; (exit 5)" Enter ; wait --text started0')
  await wtx.crashDaemon()
  expect(await wtx.run('send-keys Enter ; wait --prompt')).toMatchObject({ code: 5 })
})

test.each([
  ['by itself', 'read line'],
  ['and leaves a job that keeps its terminal open', 'trap "" HUP; (while echo; do sleep 0.1; done) & read line'],
])('when a program ends %s, its lost exit code is never taken for 0', async (_way, script) => {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  await wtx.ok('sh', '-c', script)
  await wtx.crashDaemon()
  expect(await wtx.run('send-keys Enter ; wait --exit')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('its exit code was lost'),
  })
  expect(await wtx.text()).toContain('its code was lost with the daemon')
  expect(await wtx.panes()).toMatchObject([{ exitCode: null }])
})

test('restore finds the sessions running, and starts nothing twice', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'work', 'cat')
  const panes = await wtx.panes()
  await wtx.crashDaemon()
  expect(await wtx.run('restore')).toEqual({ code: 0, stdout: 'work\n', stderr: '' })
  expect(await wtx.run('restore', 'work')).toEqual({ code: 0, stdout: 'work\n', stderr: '' })
  expect(await wtx.panes()).toEqual(panes)
})

test('a standby that is killed is replaced', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const panes = await wtx.panes()
  const [first] = standbyPids(wtx)
  process.kill(first, 'SIGKILL')
  await expect.poll(() => standbyPids(wtx).filter((pid) => pid !== first)).toHaveLength(1)
  await wtx.ok('ls')
  await wtx.crashDaemon()
  expect(await wtx.panes()).toEqual(panes)
})

test('daemons that fail to start are tried less and less often, and the programs wait for one that does', async () => {
  const wtx = startWtx()
  wtx.write(
    'breaker.cjs',
    `const fs = require('fs'); if (fs.existsSync('${wtx.path('broken')}')) { fs.appendFileSync('${wtx.path('tries')}', Date.now() + '\\n'); process.exit(1) }`,
  )
  await wtx.runWith({ env: { NODE_OPTIONS: `--require ${wtx.path('breaker.cjs')}` } }, 'cat')
  const panes = await wtx.panes()
  wtx.write('broken', '')
  process.kill(wtx.daemonPid(), 'SIGKILL')
  await expect.poll(() => numbersIn(wtx.read('tries') ?? '').length).toBeGreaterThanOrEqual(5)
  rmSync(wtx.path('broken'))

  expect(await wtx.panes()).toEqual(panes)
  const [fourth, fifth] = numbersIn(wtx.read('tries')).slice(3)
  expect(fifth - fourth).toBeGreaterThanOrEqual(1000)
})

test('if the package has gone, restart-server gives the standby a wtx that works', async () => {
  const wtx = startWtx()
  const copy = installCopy(wtx)
  expect(await copy.run('cat')).toMatchObject({ code: 0 })
  const panes = await wtx.panes()
  rmSync(copy.folder, { recursive: true })
  process.kill(wtx.daemonPid(), 'SIGKILL')
  await wtx.ok('restart-server')
  expect(await wtx.panes()).toEqual(panes)
})

test('kill-server ends everything even when the daemon does not answer', async () => {
  const wtx = startWtx()
  await wtx.ok('sh', '-c', 'trap "" HUP; echo up; exec sleep 1000', ';', 'wait', '--text', 'up')
  const pids = [(await wtx.panes())[0].pid, wtx.daemonPid(), ...standbyPids(wtx)]
  process.kill(wtx.daemonPid(), 'SIGSTOP')
  expect(await wtx.run('kill-server')).toMatchObject({ code: 0, stderr: expect.stringContaining('it was killed') })
  await expect.poll(() => pids.filter(isAlive)).toEqual([])
})
