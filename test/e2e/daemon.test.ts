import { once } from 'node:events'
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { Channel } from '../../src/protocol/channel.ts'
import { ensurePrivateFolder, socketPath } from '../../src/protocol/places.ts'
import { isAlive, LAUNCHER, PREFIX, runProgram, scratch, startWtx } from '../support/wtx.ts'

const linux = test.runIf(process.platform === 'linux')
const descriptorsOf = (pid) => readdirSync(`/proc/${pid}/fd`).length
const megabytesOf = (pid) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
const hello = (wtx, more) => ({
  type: 'hello',
  protocol: 1,
  version: 'x',
  argv: ['attach'],
  cwd: '/',
  env: wtx.env,
  terminal: { cols: 80, rows: 24, env: {} },
  ...more,
})

/** Speaks the protocol directly, until `stop` says that it has heard enough. */
function converse(wtx, first, stop) {
  return new Promise((done) => {
    const socket = connect(wtx.socket)
    const heard = []
    const channel = new Channel(socket, socket, {
      message: (message) => heard.push(message),
      bytes: () => stop && channel.close(),
      closed: () => done(heard),
    })
    channel.send(first)
  })
}

test('ten commands at once end up with one daemon, on a private socket', async () => {
  const wtx = startWtx()
  const names = await Promise.all(Array.from({ length: 10 }, () => wtx.ok('cat')))
  expect(new Set(names).size).toBe(10)
  expect(await wtx.json('ls')).toHaveLength(10)
  expect([statSync(wtx.socket).mode & 0o777, statSync(`${wtx.socket}.d`).mode & 0o777]).toEqual([0o600, 0o700])
})

test('the daemon ends with its last session, and takes its socket along', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const pid = wtx.daemonPid()
  client.type('exit\r')
  expect(await client.exited).toBe(0)
  await expect
    .poll(() => [isAlive(pid), existsSync(wtx.socket), existsSync(`${wtx.socket}.d`)])
    .toEqual([false, false, false])
})

test('a deleted socket leads to the same daemon, and a stale one is replaced', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const [pid, panes] = [wtx.daemonPid(), await wtx.panes()]
  rmSync(wtx.socket)
  expect([await wtx.panes(), wtx.daemonPid()]).toEqual([panes, pid])
  await wtx.killDaemon()
  expect(await wtx.ok('-w', 'next', 'cat')).toBe('next\n')
})

test('the default socket is the same from every login, and its folder must be private', () => {
  expect(socketPath({ XDG_RUNTIME_DIR: '/run/user/1', TMPDIR: '/x' })).toBe(socketPath({}))
  const folder = scratch()
  mkdirSync(`${folder}/open`)
  chmodSync(`${folder}/open`, 0o755)
  symlinkSync(folder, `${folder}/link`)
  expect(() => ensurePrivateFolder(`${folder}/open`)).toThrow('is open to other users')
  expect(() => ensurePrivateFolder(`${folder}/link`)).toThrow('is a link')
})

test("a socket path that is too long, or is somebody's file, is named with the remedy", async () => {
  const wtx = startWtx({ files: { mine: 'text' } })
  for (const path of [wtx.path('x'.repeat(120)), wtx.path('mine')]) {
    expect(await wtx.runWith({ env: { WTX_SOCKET: path } }, 'ls')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(new RegExp(`${path}.*WTX_SOCKET`)),
    })
  }
  expect(wtx.read('mine')).toBe('text')
})

test('another protocol version is told both versions, and bad messages close their connection alone', async () => {
  const wtx = Object.assign(startWtx(), { expectsFaults: true })
  await wtx.ok('cat')
  expect(await converse(wtx, hello(wtx, { protocol: 99, version: '9.9.9' }))).toMatchObject([
    { text: expect.stringMatching(/wtx 9\.9\.9 .*daemon is wtx \d.*wtx restore/) },
    { type: 'exit', code: 1 },
  ])
  for (const message of [null, { type: 'resize' }, hello(wtx, { argv: 'secret' }), hello(wtx, { terminal: null })])
    expect(await converse(wtx, message)).toEqual([])
  for (const bytes of ['GET / HTTP/1.1\r\n', '\x01\x7f\x7f\x7f\x7f', '\x01\0\0\0\x06secret'])
    await once(
      connect(wtx.socket)
        .on('error', () => {})
        .end(bytes)
        .resume(),
      'close',
    )
  const halfSent = connect(wtx.socket)
  halfSent.write('\x01\0\0\x10\0{')
  expect(await wtx.panes()).toHaveLength(1)
  halfSent.destroy()
  expect(wtx.read('.local/state/wtx/daemon.log')).toMatch(/^(?![^]*secret)[^]*a connection, which was closed/)
})

test('a daemon that does not answer gets a time-out with advice, and no second one starts', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const pid = wtx.daemonPid()
  process.kill(pid, 'SIGSTOP')
  expect(await wtx.run('ls')).toMatchObject({ code: 1, stderr: expect.stringContaining('does not answer') })
  process.kill(pid, 'SIGCONT')
  expect([(await wtx.json('ls')).length, wtx.daemonPid()]).toEqual([1, pid])
})

test.each(['detach', 'SIGTERM', 'SIGHUP', 'daemon death', 'kill-server'])(
  'the host terminal is restored after %s',
  async (way) => {
    const wtx = startWtx()
    const client = wtx.host(
      'sh',
      [
        '-c',
        'echo before; "$0" "$1" sh -c "echo \\$PPID; cat" & echo $! > pid; wait; stty -a; echo after; cat'.replace(
          '" & echo',
          '" </dev/tty & echo',
        ),
        process.execPath,
        LAUNCHER,
      ],
      { cols: 200 },
    )
    await client.shows('help')
    expect(client.xterm.modes).toMatchObject({
      mouseTrackingMode: 'drag',
      bracketedPasteMode: true,
      sendFocusMode: true,
    })
    if (way === 'detach') client.type(`${PREFIX}d`)
    else if (way.startsWith('SIG')) process.kill(Number(wtx.read('pid')), way)
    else await (way === 'kill-server' ? wtx.ok(way) : wtx.killDaemon())
    await client.shows(/^before[^]* icanon [^]* echo [^]*^after/m)
    expect(client.xterm.modes).toMatchObject({
      mouseTrackingMode: 'none',
      bracketedPasteMode: false,
      sendFocusMode: false,
      wraparoundMode: true,
    })
    expect([client.core.coreService.isCursorHidden, client.raw.includes('\x1b[<u\x1b[>4m')]).toEqual([false, true])
  },
)

test('a killed client takes nothing with it, and the one last used sets the size', async () => {
  const wtx = startWtx()
  const size = async () => (await wtx.json('ls')).map(({ cols, clients }) => [cols, clients])[0]
  const large = await wtx.attach([], { cols: 100 })
  const small = await wtx.attach(['attach'], { cols: 50, rows: 10 })
  expect(await size()).toEqual([50, 2])
  large.type('echo both$?\r')
  await small.shows('both0')
  expect(await size()).toEqual([100, 2])
  large.signal('SIGKILL')
  await expect.poll(size).toEqual([50, 1])
  await (await wtx.attach(['attach'])).shows('both0')
})

linux('a client that stops reading holds up nobody, and then shows the current screen', async () => {
  const wtx = startWtx()
  const [stalled, other] = [await wtx.attach(), await wtx.attach(['attach'])]
  stalled.stall(true)
  const seen = stalled.raw.length
  other.type('seq 5000000; echo done$?\r')
  await other.shows(/^done0\n\$$/m)
  expect(megabytesOf(wtx.daemonPid())).toBeLessThan(300)
  stalled.stall(false)
  await expect.poll(stalled.screen).toBe(other.screen())
  expect(stalled.raw.length - seen).toBeLessThan(100_000)
})

linux('after 500 attachments and 30 closed panes the descriptors are as before, and there is no zombie', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const pid = wtx.daemonPid()
  await expect.poll(() => existsSync(wtx.path('.local/state/wtx/sessions'))).toBe(true)
  const before = descriptorsOf(pid)
  for (let round = 0; round < 500; round++) await converse(wtx, hello(wtx), true)
  await wtx.ok(
    '-w',
    '1',
    `nt sh -c 'sleep 600 & echo $! > child; echo started; wait'; wait --text started; close-pane; ${'sp cat; close-pane; '.repeat(30)} ls`,
  )
  await expect.poll(() => descriptorsOf(pid)).toBeLessThanOrEqual(before)
  await expect
    .poll(() => [
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').length,
      isAlive(Number(wtx.read('child'))),
    ])
    .toEqual([1, false])
})

test('running out of descriptors is an error, and the panes go on', async () => {
  const wtx = Object.assign(startWtx(), { expectsFaults: true })
  await runProgram('sh', ['-c', 'ulimit -n 48; exec "$0" "$1" new-tab', process.execPath, LAUNCHER], { env: wtx.env })
  expect(await wtx.run('-w', '1', Array(60).fill('nt cat').join(';'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('out of ptys, file descriptors'),
  })
  await wtx.ok('action', '{"action": "closeOtherTabs", "index": 0}')
  expect(await wtx.type('(exit 2)')).toBe(2)
})

test('a home that cannot be written to still gives a terminal, and says that it cannot save', async () => {
  const wtx = startWtx()
  writeFileSync(wtx.path('file'), '')
  const client = await wtx.attach([], {
    cols: 200,
    env: { XDG_STATE_HOME: wtx.path('file'), XDG_CONFIG_HOME: wtx.path('file') },
  })
  await client.shows(/cannot be saved in .*not a directory/)
  expect(await wtx.type('true')).toBe(0)
})

test('a disk that takes no more leaves the last save whole, and says so', async () => {
  const wtx = startWtx()
  const client = wtx.host('sh', ['-c', 'ulimit -f 8; exec "$0" "$1"', process.execPath, LAUNCHER], { cols: 200 })
  await client.shows('$')
  await expect.poll(() => readdirSync(wtx.path('.local/state'), { recursive: true }).join()).toContain('session.json')
  await wtx.ok('-w', '1', Array(60).fill('nt cat').join(';'))
  await client.shows(/cannot be saved in .*file too large/)
  expect(await wtx.type('true', '0.0')).toBe(0)
  await wtx.killDaemon()
  expect(await wtx.run('restore')).toEqual({ code: 0, stdout: '1\n', stderr: '' })
})

test('an exception in an action is shown and logged, and harms nothing else', async () => {
  // The listings sort, and starting a pane does not.
  const fault = 'Array.prototype.toSorted = null'
  const wtx = Object.assign(startWtx({ files: { 'fault.cjs': fault } }), { expectsFaults: true })
  await wtx.runWith({ env: { NODE_OPTIONS: `-r ${wtx.path('fault.cjs')}` } }, 'new-tab')
  expect(await wtx.run('list-sessions')).toMatchObject({ code: 1, stderr: expect.stringContaining('internal error') })
  expect(wtx.read('.local/state/wtx/daemon.log')).toContain('TypeError')
  expect(await wtx.type('(exit 2)')).toBe(2)
})

test('SSH_AUTH_SOCK follows the latest login, in old panes too', async () => {
  const wtx = startWtx({ files: { first: '', second: '' } })
  await wtx.attach([], { env: { SSH_AUTH_SOCK: wtx.path('first') } })
  await wtx.type('printf %s "$SSH_AUTH_SOCK" > link')
  expect(readlinkSync(wtx.read('link'))).toBe(wtx.path('first'))
  const second = await wtx.attach(['attach'], { env: { SSH_AUTH_SOCK: wtx.path('second') } })
  expect(readlinkSync(wtx.read('link'))).toBe(wtx.path('second'))
  second.type(`${PREFIX}d`)
  await expect.poll(() => readlinkSync(wtx.read('link'))).toBe(wtx.path('first'))
})

test('a session is never shown inside itself, directly or through another daemon', async () => {
  const [wtx, other] = [startWtx(), startWtx()]
  await Promise.all([wtx.ok('new-tab'), other.ok('new-tab')])
  const before = await wtx.json('ls')
  expect([await wtx.type('wtx attach'), await wtx.type('env -u WTX_PANE wtx attach')]).toEqual([1, 1])
  await wtx.ok('send-keys', `WTX_SOCKET=${other.socket} wtx attach`, 'Enter', ';', 'wait', '--text', 'help')
  await expect.poll(() => other.type(`WTX_SOCKET=${wtx.socket} timeout --foreground 5 wtx attach`)).toBe(1)
  expect([await other.text(), await wtx.json('ls')]).toEqual([
    expect.stringContaining('cannot be shown inside itself'),
    before,
  ])
})
