import { describe, expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { startWtx } from '../support/wtx.ts'

/** The hosts are the panes from 0 on, and the notebook is the last. */
async function openOn(hosts, text) {
  const remote = startWtx()
  const { ssh, link } = await startSshd(remote)
  const wtx = startWtx({ files: { 'a.md': text }, env: { WTX_SSH: ssh.join(' ') } })
  await wtx.ok('--size', '200,50', 'open', 'a.md', '--on', hosts)
  const runAll = (...more) => wtx.run('run-block', '--all', '--wait', '--timeout', '40', ...more)
  return { wtx, remote, link, ssh, runAll }
}

const focusedPane = async (wtx) => (await wtx.panes()).find(({ active }) => active)

describe.skipIf(missing('sshd', 'ssh'))('open --on', () => {
  test('sends to all hosts in step, sums up their results, and ! goes to the one that failed', async () => {
    const code = '[ {{host}} != c ] || sleep 0.3; echo one >> log\necho two >> log\n[ {{host}} != b ]\ntouch after'
    const { wtx, remote, runAll } = await openOn('a,b,c', fence(code))
    expect(await wtx.json('list-tabs')).toHaveLength(1)
    expect(await runAll()).toMatchObject({ code: 1, stderr: expect.stringContaining('a.md:4: on b: exit code 1') })
    expect(remote.read('log')).toBe('one\none\none\ntwo\ntwo\ntwo\n')
    expect(remote.read('after')).toBeUndefined()
    await expect.poll(() => wtx.text('3')).toContain('✓ 2  ✗ 1')
    await expect.poll(() => wtx.text('3')).toContain('✗ b · ! goes there')

    const { steps } = await wtx.json('report')
    expect(steps.slice(0, 3).map(({ host }) => host)).toEqual(['a', 'b', 'c'])
    await wtx.ok('send-keys', '-t', '3', '!')
    await expect.poll(() => focusedPane(wtx)).toMatchObject({ title: 'b' })
  })

  test("after a crash, the report has each host's stopped and skipped steps", async () => {
    const { wtx, remote } = await openOn('a,b', fence('echo >> log; sleep 60\necho never'))
    await wtx.ok('run-block --all')
    await expect.poll(() => remote.read('log')).toBe('\n\n')
    await wtx.crashDaemon()
    const { steps } = await wtx.json('report')
    expect(steps.map(({ host, state }) => `${host} ${state}`)).toEqual([
      'a stopped',
      'b stopped',
      'a skipped',
      'b skipped',
    ])
  })

  test('asks before it sends to a pane that has logged in to another machine', async () => {
    const { wtx, remote, ssh, runAll } = await openOn('a,b', fence('echo {{host}} >> log'))
    expect(await runAll()).toMatchObject({ code: 0 })
    await wtx.ok('send-keys', '-t', '1', `${ssh.join(' ')} c`, 'Enter')
    await wtx.waitFor('noisy login\\n[^]*noisy login\\n[$#]', '1')
    expect(await runAll()).toMatchObject({ code: 1, stderr: expect.stringContaining('The pane of b is logged in') })
    expect(remote.read('log')).toHaveLength('a\nb\n'.length)

    await wtx.ok('--yes', 'run-block', '--all', '--wait')
    const { steps } = await wtx.json('report')
    expect(steps.slice(2).map(({ host }) => host)).not.toContain('b')
    expect(await runAll()).toMatchObject({ code: 1, stderr: expect.stringContaining('The pane of b is logged in') })
  })

  test('sends nothing while a host has lost its login', async () => {
    const { wtx, remote, link, runAll } = await openOn('a,b', fence('echo {{host}} >> log'))
    expect(await runAll()).toMatchObject({ code: 0 })
    link.cut()
    for (const pane of ['0', '1']) await expect.poll(() => wtx.text(pane)).toContain('exited with code 255')
    await wtx.ok('send-keys', '-t', '0', 'Enter')
    expect(await runAll('--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('login to b has ended') })
    expect(remote.read('log').trim().split('\n')).toHaveLength(2)
  })

  test('tiles more hosts than may log in at once', async () => {
    const { wtx } = await openOn('a,b,c,d,e,f,g,h,i', fence('true'))
    const heights = (await wtx.panes()).filter(({ type }) => type === 'terminal').map(({ rows }) => rows)
    expect(heights).toHaveLength(9)
    expect(Math.max(...heights) - Math.min(...heights)).toBeLessThanOrEqual(2)
  })
})

describe('several terminals', () => {
  async function openBesideThree() {
    const wtx = startWtx({ files: { 'a.md': fence('echo $WTX_PANE >> log') } })
    await wtx.ok('--size', '160,50', 'new-tab', ';', 'split-pane', ';', 'split-pane', ';', 'open', 'a.md')
    const panes = await wtx.panes()
    const logOf = (...indexes) => indexes.map((wanted) => panes.find(({ index }) => index === wanted).id)
    const ranIn = () => (wtx.read('log') ?? '').match(/%\d+/g)?.sort()
    return { wtx, logOf, ranIn }
  }

  test('run-block takes -t several times, and sends to each pane once', async () => {
    const { wtx, logOf, ranIn } = await openBesideThree()
    await wtx.ok('run-block', '1', '-t', '0', '-t', '2', '-t', '0', '--wait')
    expect(ranIn()).toEqual(logOf(0, 2))
  })

  test('T can choose them', async () => {
    const { wtx, logOf, ranIn } = await openBesideThree()
    const client = await wtx.attach(['-w', '1'], { cols: 160, rows: 50 })
    client.type('T')
    await client.shows('Several terminals')
    client.click(client.find('Several terminals'))
    await client.shows(/☐ +0\.0/)
    client.press('enter')
    await client.shows(/☑ +0\.0/)
    client.click(client.find('Done'))
    await client.shows('a.md → 2 terminals')
    await wtx.ok('run-block', '1', '--wait')
    expect(ranIn()).toEqual(logOf(0, 2))
  })
})
