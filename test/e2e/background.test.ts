import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { isAlive, LAUNCHER, startWtx } from '../support/wtx.ts'

const server = (code, ready) => fence(code, `sh ${JSON.stringify({ background: true, ready })}`)
const waitingCommand = (name) => `sh -c 'echo $$ > "$0"; echo listening; exec sleep 600' ${name}`

async function pidIn(machine, name) {
  await expect.poll(() => machine.read(name)).toMatch(/^\d+\n/)
  return Number(machine.read(name))
}

describe.each([
  ['on this machine', []],
  ['on a host', ['--on', 'a', '--via', 'env NAME={} sh']],
])('wtx run %s', (_where, flags) => {
  async function run(text, ...more) {
    const wtx = startWtx({ files: { 'a.md': text } })
    return { wtx, ...(await wtx.run('run', 'a.md', ...flags, ...more)) }
  }

  for (const shell of ['bash', 'dash', 'zsh', 'fish']) {
    test.skipIf(missing(shell))(`${shell} starts a block where it is, waits for it and ends it`, async () => {
      const code = `sleep 0.2\necho "$PORT" <api-token> > seen\n${waitingCommand('pid')}`
      const text = fence('mkdir app\ncd app\nexport PORT=80') + server(code, '^listen') + fence('cat seen')
      const { wtx, ...result } = await run(`---\nshell: ${shell}\n---\n${text}`, '--set', 'api-token=t0ken')
      expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('80 t0ken\n') })
      expect(isAlive(await pidIn(wtx, 'app/pid'))).toBe(false)
    })
  }

  test('without a pattern the run goes on at once, and the step counts as sent', async () => {
    const { wtx, code } = await run(server('sleep 600') + fence('true'), '--report', 'r.json')
    expect(code).toBe(0)
    expect(JSON.parse(wtx.read('r.json')).steps.map(({ state }) => state)).toEqual(['sent', 'ok'])
  })

  test.each([
    [3, 3],
    [0, 1],
  ])('a block that exits with %i before it is ready fails the run with %i', async (exitCode, expected) => {
    const { wtx, ...result } = await run(server(`echo oops\nexit ${exitCode}`, 'listening') + fence('touch after'))
    expect(result).toMatchObject({ code: expected, stderr: expect.stringContaining('before it was ready') })
    expect(result.stdout).toContain('oops')
    expect(wtx.read('after')).toBeUndefined()
  })

  test("one block's output does not make another ready", async () => {
    const text = server('while :; do echo listening; sleep 0.05; done', 'listening') + server('sleep 0.5', 'listening')
    expect(await run(text)).toMatchObject({ code: 1 })
  })

  test('a block counts as one command', async () => {
    const { stderr } = await run(fence('true') + server('true\ntrue\necho up\nsleep 600', 'up') + fence('true'))
    expect(stderr).toContain('✓ 3 commands')
    expect(stderr).toMatch(/^\[3(\/3)?\] /m)
  })

  test('a child that has left its parent is ended too', async () => {
    const { wtx } = await run(server(`(${waitingCommand('pid')} &)\nsleep 600`, 'listening') + fence('false'))
    expect(isAlive(await pidIn(wtx, 'pid'))).toBe(false)
  })

  test('a block that fails later is told of', async () => {
    const text = server('echo up\nuntil [ -e go ]; do sleep 0.05; done\nexit 4', 'up') + fence('touch go\nwait')
    expect((await run(text + fence('true'))).stderr).toMatch(/a\.md:2: .*background block exited with code 4/)
  })

  test('Ctrl+C ends the wait, and the block', async () => {
    const wtx = startWtx({ files: { 'a.md': server(waitingCommand('pid'), 'never') } })
    const options = { cwd: wtx.home, env: wtx.env, stdio: 'ignore', detached: true }
    const child = spawn(process.execPath, [LAUNCHER, 'run', 'a.md', ...flags], options)
    const pid = await pidIn(wtx, 'pid')
    child.kill('SIGINT')
    expect((await once(child, 'exit'))[0]).toBe(130)
    expect(isAlive(pid)).toBe(false)
  })

  test('a block is ended even if wtx is killed', async () => {
    const wtx = startWtx({ files: { 'a.md': server(waitingCommand('pid'), 'never') } })
    const options = { cwd: wtx.home, env: { ...wtx.env, TMPDIR: wtx.home }, stdio: 'ignore' }
    const child = spawn(process.execPath, [LAUNCHER, 'run', 'a.md', ...flags], options)
    const pid = await pidIn(wtx, 'pid')
    child.kill('SIGKILL')
    await expect.poll(() => isAlive(pid)).toBe(false)
  })

  test('a wrong pattern is refused before anything runs', async () => {
    const { wtx, stderr } = await run(fence('touch first') + server('true', '('))
    expect(stderr).toMatch(/a\.md:5: its "ready" pattern is wrong/)
    expect(wtx.read('first')).toBeUndefined()
  })
})

describe('in a notebook', () => {
  for (const shell of ['bash', 'zsh', 'fish', 'dash']) {
    test.skipIf(missing(shell))(`a block gets a pane, with ${shell}'s directory and variables`, async () => {
      const code = `sleep 0.2\necho "$PORT" <api-token> > seen\n${waitingCommand('pid')}`
      const text = fence('mkdir app\ncd app\nexport PORT=80') + server(code, '^listen') + fence('cp seen ../copy')
      const wtx = await open(text, { program: [shell] })
      expect(await wtx.runAll('--set', 'api-token=t0ken')).toBe(0)
      await wtx.holds('copy', '80 t0ken\n')
      expect(await wtx.text('2')).toContain('listening')
      expect(await wtx.text('0')).not.toContain('t0ken')
    })
  }

  test("Enter starts the whole block, and the block's pane never becomes the target", async () => {
    const wtx = await open(server('echo one\nsleep 600') + fence('echo $$ > shell'))
    await wtx.ok('send-line')
    await expect.poll(() => wtx.text('2')).toContain('one')
    await wtx.ok('focus-pane', '-t', '2', ';', 'send-line')
    expect(await pidIn(wtx, 'shell')).toBe((await wtx.panes()).find(({ index }) => index === 0).pid)
  })

  test('a block that exits before it is ready fails the run, and its pane stays', async () => {
    const wtx = await open(server('echo oops\nexit 3', 'listening') + fence('touch after'))
    expect(await wtx.runAll('--yes')).toBe(3)
    expect(await wtx.text('2')).toContain('oops')
    expect(wtx.read('after')).toBeUndefined()
  })

  test('a pattern that would take for ever fails the run, and the daemon goes on', async () => {
    const wtx = await open(server(`echo ${'a'.repeat(60)}!\nsleep 600`, '^(a+)+$'))
    expect(await wtx.runAll()).toBe(1)
    await wtx.page(/takes\s+too\s+long/)
  })

  test('x ends the wait for a block', async () => {
    const wtx = await open(server(waitingCommand('pid'), 'never'))
    await wtx.ok('run-block', '--all')
    const pid = await pidIn(wtx, 'pid')
    await wtx.keys('x')
    await wtx.page(/■/)
    await expect.poll(() => isAlive(pid)).toBe(false)
  })

  test('M goes on in a new pane when a step holds the shell, whatever the start-up files set', async () => {
    const text = fence('mkdir app && cd app\nexport STAGE=prod\nsleep 600\necho "$STAGE" > seen') + fence('touch later')
    const wtx = await open(text, { files: { '.bashrc': "PS1='$ '\nexport STAGE=dev\n" } })
    await wtx.ok('run-block', '1')
    await wtx.page(/Waiting for sleep[^]*M\s+goes\s+on\s+in\s+a\s+new\s+pane/)
    await wtx.keys('M')
    await wtx.holds('app/seen', 'prod\n')
    await wtx.ok('run-block', '2', '--wait', '--timeout', '20')
    expect(wtx.read('app/later')).toBe('')
  })

  test.skipIf(missing('sshd', 'ssh'))('behind a login both are refused, with the reason', async () => {
    const { ssh } = await startSshd(startWtx())
    const wtx = await open(server('touch ran') + fence('sleep 600\ntouch ran'), { program: [...ssh, 'box'] })
    const { code, stderr } = await wtx.run('run-block', '1', '--wait')
    expect(code).toBe(1)
    expect(stderr).toMatch(/background block .* on this machine, as this user, .* inner shell/)

    await wtx.ok('run-block', '2')
    await wtx.page(/Waiting for the command/)
    await wtx.keys('M')
    await wtx.page(/inner\s+shell/)
    expect(await wtx.panes()).toHaveLength(2)
  })
})
