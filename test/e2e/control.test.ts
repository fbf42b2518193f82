/** `wtx --control`: many command lines through one process. */
import { expect, test } from 'vitest'
import { startJsonLines } from '../support/json-lines.ts'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { startWtx } from '../support/wtx.ts'

async function runLines(wtx, lines, ...options) {
  const { code, stdout } = await wtx.runWith({ input: lines.join('\n') }, '--control', ...options)
  expect(code).toBe(0)
  return stdout.match(/.+/g).map((line) => JSON.parse(line))
}

test('each line gets its result in order, and a failing line does not end the stream', async () => {
  const results = await runLines(startWtx(), [
    '\ufeff-w work new-tab bash\r',
    '',
    "send-keys 'echo é; (exit 3)' Enter ; wait --prompt",
    "send-keys 'never closed",
    'touch stray',
    'capture-pane -t %9',
    'capture-pane # a comment',
  ])
  expect(results).toEqual([
    { type: 'result', id: 1, code: 0, stdout: 'work\n', stderr: '' },
    { type: 'result', id: 2, code: 0, stdout: '', stderr: '' },
    expect.objectContaining({ id: 3, code: 3 }),
    expect.objectContaining({ id: 4, code: 2, stderr: 'wtx: a quote is never closed\n' }),
    expect.objectContaining({ id: 5, code: 2, stderr: expect.stringContaining('"touch" is not a command') }),
    expect.objectContaining({ id: 6, code: 1, stderr: expect.stringContaining('%9') }),
    expect.objectContaining({ id: 7, code: 0, stdout: expect.stringContaining('\né\n') }),
  ])
})

test('-w holds for every line that has none of its own, and a line with no command opens nothing', async () => {
  const wtx = startWtx()
  await runLines(wtx, ['new-tab', '-w b new-tab', 'new-tab', '-w b', '# nothing'], '-w', 'a')
  expect(await wtx.panes('-w', 'a')).toHaveLength(2)
  expect(await wtx.panes('-w', 'b')).toHaveLength(1)
})

test('a line has no standard input', async () => {
  expect(await runLines(startWtx(), ['new-tab', 'load-buffer -', 'ls'])).toMatchObject([
    { code: 0 },
    { code: 1, stderr: expect.stringContaining('there is no standard input here: a line of --control') },
    { code: 0 },
  ])
})

test('it does not attach, even in a terminal', async () => {
  const client = startWtx().client(['--control'])
  client.type('new-tab\r')
  await client.shows('{"type":"result","id":1,"code":0,"stdout":"1\\n","stderr":""}')
})

test('a mistake among its own arguments ends it at once', async () => {
  expect(await startWtx().run('--control', 'ls')).toEqual({
    code: 2,
    stdout: '',
    stderr: 'wtx: --control takes its commands from standard input\n',
  })
})

test('it goes on across a restart, a crash and the end of the daemon', async () => {
  const wtx = startWtx()
  const control = startJsonLines(wtx, '--control')
  await control.call('-w work new-tab')
  expect(await control.call('restart-server ; ls')).toMatchObject({ code: 0, stdout: expect.stringContaining('work') })
  await wtx.ok('restart-server')
  expect((await control.call('ls')).stdout).toContain('work')

  const cutOff = control.call("send-keys 'touch begun' Enter ; wait --text never")
  await expect.poll(() => wtx.read('begun')).toBe('')
  await wtx.crashDaemon()
  expect(await cutOff).toMatchObject({ code: 1, stderr: expect.stringContaining('not known how far the line ran') })
  expect(await control.call('ls')).toMatchObject({ stderr: '', stdout: expect.stringContaining('work') })

  await control.call('kill-server')
  expect(await control.call('ls')).toMatchObject({ code: 0, stdout: '' })
  control.child.stdin.end()
  expect(await control.exited).toBe(0)
  await expect.poll(() => wtx.daemonPid()).toBeUndefined()
})

test('it works through ssh, and logs in again after a lost link', async (context) => {
  context.skip(missing('ssh', 'sshd'))
  const remote = startWtx()
  const { ssh, link } = await startSshd(remote)
  const control = startJsonLines(
    startWtx({ env: { WTX_SSH: ssh.join(' ') } }),
    '--ssh',
    'box',
    '-w',
    'far',
    '--control',
  )
  expect(await control.call('new-tab')).toMatchObject({ code: 0, stdout: 'far\n' })
  expect((await control.call('ls --nope')).code).toBe(2)

  const cutOff = control.call("send-keys 'touch begun' Enter ; wait --text never")
  await expect.poll(() => remote.read('begun')).toBe('')
  link.cut()
  expect(await cutOff).toMatchObject({ code: 1, stderr: expect.stringContaining('the connection to box was lost') })
  expect((await control.call('ls')).stdout).toContain('far')
})
