import { hostname, userInfo } from 'node:os'
import { describe, expect, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { startWtx } from '../support/wtx.ts'

const SAY_WHERE = 'echo ${SSH_CONNECTION:-LOCAL} >> $HOME/where'
const HOLD = "sh -c 'echo holding$?; exec sleep 60'"

/** A notebook beside a shell in which `ssh box` logs in to a real sshd, whose logins have a home of their own. */
async function openWithServer(text, options = {}) {
  const remote = startWtx()
  const { link, ssh } = await startSshd(remote)
  const files = { '.bashrc': `PS1='$ '; HISTFILE=; alias ssh='${ssh.join(' ')}'` }
  const wtx = await open(text, { ...options, files })
  async function logIn() {
    await wtx.ok('send-keys', '-t', '0', 'ssh box', 'Enter')
    await wtx.waitFor('noisy login\\n[$#]', '0')
  }
  return Object.assign(wtx, { remote, link, logIn })
}

describe.skipIf(missing('ssh', 'sshd'))('over ssh', () => {
  test('after a login by hand, a run and wait --prompt give exit codes, and the title names the host', async () => {
    const wtx = await openWithServer(fence(`${SAY_WHERE}\n(exit 3)\ntouch never`))
    await wtx.logIn()
    expect(await wtx.runAll()).toBe(3)
    expect(wtx.remote.read('where')).toMatch(/^127\.0\.0\.1 /)
    expect(await wtx.type('(exit 4)')).toBe(4)
    expect((await wtx.panes())[1].title).toBe(`a.md → 0 ${userInfo().username}@${hostname().split('.')[0]}`)
  })

  test("a step behind ssh is not on this machine, although the host has this machine's name", async () => {
    const wtx = await openWithServer(fence('ssh box\ntrue\nexit\ntrue'))
    expect(await wtx.runAll()).toBe(0)
    const host = hostname().split('.')[0]
    expect((await wtx.json('report')).steps).toMatchObject([{ host: null }, { host }, { host }, { host: null }])
  })

  test.skipIf(missing('sudo'))('a run goes through ssh and sudo -i, and exits from both with no question', async () => {
    const steps = ['ssh box', 'sudo -i', 'test -n "$SUDO_USER"', 'exit', SAY_WHERE, 'exit', SAY_WHERE]
    const wtx = await openWithServer(fence(steps.join('\n')))
    expect(await wtx.runAll()).toBe(0)
    expect(wtx.remote.read('where')).toMatch(/^127\.0\.0\.1 /)
    expect(wtx.read('where')).toBe('LOCAL\n')
  })

  test.each(['automatic', 'never'])('with %s, a cut link stops the run, and the next Enter asks', async (mode) => {
    const wtx = await openWithServer(fence(`${HOLD}\n${SAY_WHERE}`), { settings: { 'notebook.followShells': mode } })
    await wtx.logIn()
    await wtx.keys('B')
    if (mode === 'never') {
      await wtx.page(/Enter sends anyway/)
      await wtx.keys('Enter')
    }
    await wtx.waitFor('holding0', '0')
    wtx.link.cut()
    await wtx.page(/■ sh -c[^]*its shell, .*, has\s+gone/)
    await wtx.keys('j', 'Enter')
    await wtx.page(/The shell has changed/)
    expect(wtx.read('where')).toBeUndefined()
    await wtx.keys('y')
    await wtx.holds('where', 'LOCAL\n')
  })

  test("after logging out of the notebook's own login, a command line needs --yes", async () => {
    const wtx = await openWithServer(fence('ssh box') + fence(SAY_WHERE))
    await wtx.ok('run-block', '1', '--wait')
    await wtx.type('exit')
    expect(await wtx.run('run-block', '2')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/has changed.*--yes/),
    })
    expect(await wtx.runAll()).toBe(0)
    expect(wtx.read('where')).toBeUndefined()
  })

  test('after a restore, the next Enter asks before a command for the server runs here', async () => {
    const wtx = await openWithServer(fence('ssh box\ntrue') + fence(SAY_WHERE))
    await wtx.ok('run-block 1 --wait')
    await wtx.ok('kill-server')
    await wtx.ok('restore')
    await wtx.keys('G', 'Enter')
    await wtx.page(/The shell has changed: commands\s+last\s+went/)
    expect(wtx.read('where')).toBeUndefined()
    await wtx.keys('y')
    await wtx.holds('where', 'LOCAL\n')
  })

  test('a reopened notebook needs --yes to go on after its login, but not to start again', async () => {
    const wtx = await openWithServer(fence('true') + fence('ssh box') + fence(':') + fence(SAY_WHERE))
    await wtx.ok('run-block 2 --wait')
    await wtx.type('exit')
    await wtx.ok('-w', '1', 'close-pane -t 1 ; open a.md')
    await wtx.ok('run-block 1 --wait')
    expect(await wtx.call('run-block 4')).toMatchObject({ code: 1, stderr: expect.stringContaining('"ssh box"') })
    expect(await wtx.runAll()).toBe(0)
    expect(wtx.read('where')).toBeUndefined()
  })

  test('a reopened notebook needs --yes to run here a block that last ran behind a typed login', async () => {
    const wtx = await openWithServer(fence(SAY_WHERE))
    await wtx.logIn()
    await wtx.ok('run-block 1 --wait')
    await wtx.type('exit')
    await wtx.ok('-w', '1', 'close-pane -t 1 ; open a.md')
    expect(await wtx.call('run-block 1')).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') })
    expect(wtx.read('where')).toBeUndefined()
  })

  test("after the notebook's own exit, a step for the server needs --yes to run here", async () => {
    const wtx = await openWithServer(fence('ssh box') + fence(SAY_WHERE) + fence('exit'))
    expect(await wtx.runAll()).toBe(0)
    await wtx.ok('wait -t 0 --prompt')
    expect(await wtx.call('run-block 2')).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') })
    expect(await wtx.runAll()).toBe(0)
    expect(wtx.read('where')).toBeUndefined()
  })

  test('x interrupts a command on the server', async () => {
    const wtx = await openWithServer(fence(`ssh box\n${HOLD}\n${SAY_WHERE}`))
    await wtx.keys('B')
    await wtx.waitFor('holding0', '0')
    // The first x drops the queued step, and the second interrupts the running one.
    await wtx.keys('xx')
    await wtx.page(/✗ sh -c.*exit 130\n {2}│ echo/)
  })
})

/** Like the real programs, this starts a shell on a pty of its own. */
const CONTAINER_STAND_IN = '#!/bin/sh\nexec script --quiet --return --command sh /dev/null\n'

test.skipIf(missing('script')).each(['docker exec -it web sh', 'kubectl exec -it web -- sh'])(
  'after %s, a failure stops the run',
  async (login) => {
    const wtx = await open(fence(`PATH=$HOME/bin:$PATH\n${login}\n(exit 5)\ntouch never`))
    wtx.write(`bin/${login.split(' ')[0]}`, CONTAINER_STAND_IN, 0o755)
    expect(await wtx.runAll()).toBe(5)
  },
)

test('each terminal keeps its own result, and a failure stays in view', async () => {
  const wtx = await open(fence('test -n "$GOOD"'))
  await wtx.ok('-w', '1', 'split-pane', '-t', '0', '-H')
  await wtx.type('GOOD=yes', '2')
  await wtx.run('run-block', '--all', '-t', '0', '--wait')
  await wtx.ok('run-block', '--all', '-t', '2', '--wait')
  await wtx.page(/✗ test .* ✓ 1 {2}✗ 1/)
})

test('a notebook sends nothing to a read-only pane', async () => {
  const wtx = await open(fence('touch sent'))
  await wtx.ok('focus-pane', '-t', '0')
  await wtx.act({ action: 'toggleReadOnlyMode' })
  await wtx.keys('Enter')
  await wtx.page(/is read-only/)
  expect(await wtx.run('run-block', '1', '-t', '0')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('read-only'),
  })
  expect(wtx.read('sent')).toBeUndefined()
})

test('x interrupts a command that was followed by another, sent anyway', async () => {
  const wtx = await open(fence(`sh\n${HOLD}\necho next`), { settings: { 'notebook.followShells': 'never' } })
  await wtx.keys('B')
  for (const state of [/· sh -c[^]*sends anyway/, /→ sh -c[^]*sends anyway/]) {
    await wtx.page(state)
    await wtx.keys('Enter')
  }
  await wtx.page(/→ echo next/)
  await wtx.keys('x')
  await wtx.waitFor('\\^C', '0')
})
