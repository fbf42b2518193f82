/** `restart-server`, and working with daemons of other builds. What it shares with a crash is in crash.test.ts. */
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { hasCommit, installCommit, installCopy, numbersIn } from '../support/survival.ts'
import { isAlive, recorder, startWtx } from '../support/wtx.ts'

/** The commit of wtx 0.1.0. */
const FIRST_RELEASE = 'e2db0be'

test('the whole history, the screen and a half-typed line come through as they were', async () => {
  const wtx = startWtx({ settings: { 'restore.history': false, profiles: { defaults: { historySize: 200_000 } } } })
  await wtx.ok('new-tab')
  await wtx.type(String.raw`seq -f $'\e[32m%.0f\e[m 漢字' 100000`)
  await wtx.ok('send-keys', 'echo half', ';', 'wait', '--text', 'echo half')
  const before = await wtx.text('0', '--history', '--ansi')
  const oldPid = wtx.daemonPid()

  expect(await wtx.run('restart-server')).toEqual({ code: 0, stdout: '', stderr: '' })
  expect(wtx.daemonPid()).not.toBe(oldPid)
  expect((await wtx.text('0', '--history', '--ansi')) === before).toBe(true)
  await wtx.type('way')
  expect(await wtx.text()).toContain('$ echo halfway\nhalfway\n')
})

test('a flood and a typist lose nothing', async () => {
  const wtx = startWtx({ settings: { profiles: { defaults: { historySize: 1_000_000 } } } })
  const flood = String.raw`n=0; while ! test -e stop; do n=$((n + 1)); printf '\033[1;3%dm%d\033[m é漢\n' $((n % 8)) $n; done; echo end; cat`
  await wtx.ok('sh', '-c', flood)
  const client = wtx.client(['-w', 'typing', ...recorder(wtx)])
  await client.shows('recording')
  let typed = ''
  const typist = setInterval(() => {
    const keys = `${typed.length},`
    typed += keys
    client.type(keys)
  }, 5)
  await wtx.ok('restart-server ; restart-server').finally(() => clearInterval(typist))

  wtx.write('stop', '')
  await wtx.waitFor('^end$', '%0')
  const lines = (await wtx.text('%0', '--history')).trim().split('\n').slice(0, -1)
  expect(lines.find((line, index) => line !== `${index + 1} é漢`)).toBeUndefined()
  await expect.poll(() => wtx.read('typed')).toBe(typed)
})

test('a wait goes on, and gets the exit code of a program that was started two daemons before', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const firstDaemon = wtx.daemonPid()
  const call = wtx.run('-w', '1', 'new-tab', 'sh', '-c', 'touch up; read line; exit 7', ';', 'wait', '--exit')
  await expect.poll(() => wtx.read('up')).toBe('')
  await wtx.ok('focus-tab -t 0 ; restart-server ; restart-server ; send-keys -t %1 Enter')
  expect(await call).toMatchObject({ code: 7, stderr: '' })

  // The first daemon has stayed only to report on its children.
  await wtx.ok('close-pane', '-t', '%0')
  await expect.poll(() => isAlive(firstDaemon)).toBe(false)
})

test('an exit code that was kept at a restart survives a later crash', async () => {
  const wtx = startWtx()
  await wtx.ok('sh', '-c', 'read line; exit 9', ';', 'restart-server')
  await wtx.crashDaemon()
  expect(await wtx.run('send-keys Enter ; wait --exit')).toMatchObject({ code: 9 })
})

test('a wtx in another folder says once that the daemon is another build, and can take over', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab')
  const copy = installCopy(wtx)
  const onTerminal = async () => {
    const host = wtx.host(process.execPath, [copy.launcher, 'ls'], { cols: 200 })
    await host.exited
    return host.screen()
  }
  expect(await copy.run('ls')).toMatchObject({ code: 0, stderr: '' })
  expect(await onTerminal()).toContain('"wtx restart-server"')
  expect(await onTerminal()).not.toContain('restart-server')

  expect(await copy.run('restart-server')).toMatchObject({ code: 0, stderr: '' })
  expect(await onTerminal()).not.toContain('restart-server')
  expect(readFileSync(`${wtx.socket}.d/bin/wtx`, 'utf8')).toContain(copy.launcher)
  expect(await wtx.type('wtx ls')).toBe(0)
})

test.each([
  ['does not start at all', 'true'],
  ['dies while it takes over', "process.argv.includes('--after-restart')"],
])('if the new daemon %s, the old one goes on', async (_way, condition) => {
  const wtx = startWtx()
  const breaker = wtx.write('breaker.cjs', '')
  await wtx.runWith({ env: { NODE_OPTIONS: `--require ${breaker}` } }, 'sh', '-c', 'read line; exit 4')
  const pid = wtx.daemonPid()
  wtx.write('breaker.cjs', `if (${condition}) throw new Error('broken')`)
  expect(await wtx.run('restart-server')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('was not restarted'),
  })
  expect(wtx.daemonPid()).toBe(pid)
  expect(await wtx.run('send-keys Enter ; wait --exit')).toMatchObject({ code: 4 })
})

describe.skipIf(!hasCommit(FIRST_RELEASE))('with the first release', () => {
  test('this client works with its daemon, restart-server says what to do, and its saves restore whole', async () => {
    const wtx = startWtx({ files: { 'a.md': '```sh\nseq 300\n```\n\n```sh\nfalse\n```\n', 'sub/file': '' } })
    const release = installCommit(wtx, FIRST_RELEASE)
    const opened = await release.run(
      '-w',
      'work',
      '--size',
      '160,40',
      'nt --title first ; open a.md ; nt -d sub ; sp -H --size 0.3',
    )
    expect(opened).toMatchObject({ code: 0, stderr: '' })
    const oldPid = wtx.daemonPid()

    await wtx.ok('focus-tab', '-t', '0')
    expect(await wtx.run('run-block', '1', '--wait')).toMatchObject({ code: 0 })
    expect(await wtx.run('run-block', '2', '--wait')).toMatchObject({ code: 1 })
    const client = await wtx.attach(['attach'], { cols: 160, rows: 40 })
    client.press('prefix', 'd')
    await client.shows('"wtx restart-server" explains')
    expect(await wtx.run('restart-server')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/too old to hand over.*"wtx kill-server" and then "wtx restore"/),
    })
    expect(wtx.daemonPid()).toBe(oldPid)

    const describePanes = async () =>
      (await wtx.panes()).map(({ tab, index, type, cwd, left, top, cols, rows, active }) => {
        return { tab, index, type, cwd, left, top, cols, rows, active }
      })
    const before = await describePanes()
    await wtx.ok('kill-server')
    await expect.poll(() => isAlive(oldPid)).toBe(false)
    expect(await wtx.ok('restore')).toBe('work\n')
    expect(await describePanes()).toEqual(before)
    expect(numbersIn(await wtx.text('0', '--history'))).toHaveLength(300)
    expect(await wtx.text('1')).toMatch(/✓[^]*✗/)

    // The release's client, in its turn, works with this daemon, and stays attached across a restart.
    const oldClient = wtx.host(process.execPath, [release.launcher, 'attach'])
    await oldClient.shows('first')
    await wtx.ok('restart-server')
    await oldClient.shows('the daemon has restarted')
  })
})
