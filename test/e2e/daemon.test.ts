import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { Channel } from '../../src/protocol/channel.ts'
import { isAlive, LAUNCHER, runProgram, startWtx } from '../support/wtx.ts'

const LOG_FILE = '.local/state/wtx/daemon.log'

/** These tests read /proc. */
const testOnLinux = test.runIf(process.platform === 'linux')

const openDescriptorCount = (pid) => readdirSync(`/proc/${pid}/fd`).length
const childCount = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').length
const permissionsOf = (path) => statSync(path).mode & 0o777

function residentMegabytes(pid) {
  const [, kilobytes] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))
  return Number(kilobytes) / 1024
}

/** Starts wtx for a test in which the daemon is meant to log a fault. */
function startWtxExpectingFaults(options) {
  const wtx = startWtx(options)
  wtx.expectsFaults = true
  return wtx
}

/** The hello of a client that runs `wtx attach`, with any fields changed. */
function attachHello(wtx, changes) {
  const terminal = { cols: 80, rows: 24, env: {} }
  return { type: 'hello', protocol: 1, version: 'x', argv: ['attach'], cwd: '/', env: wtx.env, terminal, ...changes }
}

/** Sends the daemon one message, as a client would. It resolves to the daemon's messages when the link closes. */
function sendMessage(wtx, message, { hangUpAtFirstFrame = false } = {}) {
  return new Promise((resolve) => {
    const socket = connect(wtx.socket)
    const answers = []
    const channel = new Channel(socket, socket, {
      message: (answer) => answers.push(answer),
      bytes: () => hangUpAtFirstFrame && channel.close(),
      closed: () => resolve(answers),
    })
    channel.send(message)
  })
}

/** Sends the daemon bytes that are not framed, and waits for the connection to close. */
async function sendRawBytes(wtx, bytes) {
  const socket = connect(wtx.socket).on('error', () => {})
  socket.end(bytes).resume()
  await once(socket, 'close')
}

/** A message frame whose header claims a body of this many bytes. */
function messageFrame(claimedBytes, body) {
  const messageKind = 1
  const header = Buffer.from([messageKind, 0, 0, 0, 0])
  header.writeUInt32BE(claimedBytes, 1)
  return Buffer.concat([header, Buffer.from(body)])
}

function enterCommand(client, command) {
  client.type(command)
  client.press('enter')
}

test('ten commands at once end up with one daemon, on a private socket', async () => {
  const wtx = startWtx()
  const sessionNames = await Promise.all(Array.from({ length: 10 }, () => wtx.ok('cat')))
  expect(new Set(sessionNames).size).toBe(10)
  expect(await wtx.json('ls')).toHaveLength(10)
  expect(permissionsOf(wtx.socket)).toBe(0o600)
  expect(permissionsOf(`${wtx.socket}.d`)).toBe(0o700)
})

test('the daemon ends with its last session, and takes its socket along', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const pid = wtx.daemonPid()
  enterCommand(client, 'exit')
  expect(await client.exited).toBe(0)
  await expect.poll(() => isAlive(pid)).toBe(false)
  expect(existsSync(wtx.socket)).toBe(false)
  expect(existsSync(`${wtx.socket}.d`)).toBe(false)
})

test('a deleted socket leads to the same daemon', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const pid = wtx.daemonPid()
  const panes = await wtx.panes()
  rmSync(wtx.socket)
  expect(await wtx.panes()).toEqual(panes)
  expect(wtx.daemonPid()).toBe(pid)
})

test('the socket of a killed daemon is replaced', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  await wtx.killDaemon()
  expect(await wtx.ok('-w', 'next', 'cat')).toBe('next\n')
})

test.each([
  ['too long', 'x'.repeat(120)],
  ["a user's file", 'mine'],
])('a socket path that is %s is named, with the remedy', async (_problem, name) => {
  const wtx = startWtx({ files: { mine: 'text' } })
  const path = wtx.path(name)
  expect(await wtx.runWith({ env: { WTX_SOCKET: path } }, 'ls')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`${path}.*WTX_SOCKET`)),
  })
  expect(wtx.read('mine')).toBe('text')
})

test('a client of another protocol version is told both versions', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  expect(await sendMessage(wtx, attachHello(wtx, { protocol: 99, version: '9.9.9' }))).toMatchObject([
    { text: expect.stringMatching(/wtx 9\.9\.9 .*daemon is wtx \d.*wtx restore/) },
    { type: 'exit', code: 1 },
  ])
})

test('bad messages close their own connection alone, and are logged without their text', async () => {
  const wtx = startWtxExpectingFaults()
  await wtx.ok('cat')
  const badFirstMessages = [
    null,
    { type: 'resize' },
    attachHello(wtx, { argv: 'secret' }),
    attachHello(wtx, { terminal: null }),
  ]
  for (const message of badFirstMessages) expect(await sendMessage(wtx, message)).toEqual([])
  await sendRawBytes(wtx, 'GET / HTTP/1.1\r\n')
  await sendRawBytes(wtx, messageFrame(2 ** 31 - 1, ''))
  await sendRawBytes(wtx, messageFrame('secret'.length, 'secret'))

  const unfinished = connect(wtx.socket)
  unfinished.write(messageFrame(4096, '{'))
  expect(await wtx.panes()).toHaveLength(1)
  unfinished.destroy()
  expect(wtx.read(LOG_FILE)).toContain('a connection, which was closed')
  expect(wtx.read(LOG_FILE)).not.toContain('secret')
})

test('a daemon that does not answer gets a time-out with advice, and no second one starts', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const pid = wtx.daemonPid()
  process.kill(pid, 'SIGSTOP')
  expect(await wtx.run('ls')).toMatchObject({ code: 1, stderr: expect.stringContaining('does not answer') })
  process.kill(pid, 'SIGCONT')
  expect(await wtx.json('ls')).toHaveLength(1)
  expect(wtx.daemonPid()).toBe(pid)
})

test.each([
  ['detach', (_wtx, client) => client.press('prefix', 'd')],
  ['SIGTERM', (wtx) => process.kill(Number(wtx.read('client-pid')), 'SIGTERM')],
  ['SIGHUP', (wtx) => process.kill(Number(wtx.read('client-pid')), 'SIGHUP')],
  ['daemon death', (wtx) => wtx.killDaemon()],
  ['kill-server', (wtx) => wtx.ok('kill-server')],
])('the host terminal is restored after %s', async (_way, endClient) => {
  const wtx = startWtx()
  // The client runs in the background so that the script can record its id. Afterwards `stty` shows the tty's modes.
  const script = [
    'echo before',
    '"$0" "$1" cat </dev/tty & echo $! > client-pid',
    'wait',
    'stty -a',
    'echo after',
    'cat',
  ].join('; ')
  const client = wtx.host('sh', ['-c', script, process.execPath, LAUNCHER], { cols: 200 })
  await client.shows('help')
  expect(client.xterm.modes).toMatchObject({ mouseTrackingMode: 'drag', bracketedPasteMode: true, sendFocusMode: true })

  await endClient(wtx, client)
  await client.shows(/^before[^]* icanon [^]* echo [^]*^after/m)
  expect(client.xterm.modes).toMatchObject({
    mouseTrackingMode: 'none',
    bracketedPasteMode: false,
    sendFocusMode: false,
    wraparoundMode: true,
  })
  expect(client.core.coreService.isCursorHidden).toBe(false)
  const popKittyKeyboard = '\x1b[<u'
  const resetModifyOtherKeys = '\x1b[>4m'
  expect(client.raw).toContain(popKittyKeyboard + resetModifyOtherKeys)
})

test('the client last used sets the size, and a killed one takes nothing with it', async () => {
  const wtx = startWtx()
  const session = async () => (await wtx.json('ls'))[0]
  const large = await wtx.attach([], { cols: 100 })
  const small = await wtx.attach(['attach'], { cols: 50, rows: 10 })
  expect(await session()).toMatchObject({ cols: 50, clients: 2 })

  enterCommand(large, 'echo both$?')
  await small.shows('both0')
  expect(await session()).toMatchObject({ cols: 100, clients: 2 })

  large.signal('SIGKILL')
  await expect.poll(session).toMatchObject({ cols: 50, clients: 1 })
  const later = await wtx.attach(['attach'])
  await later.shows('both0')
})

testOnLinux('a client that stops reading holds up nobody, and then shows the current screen', async () => {
  const wtx = startWtx()
  const stalled = await wtx.attach()
  const other = await wtx.attach(['attach'])
  stalled.stall(true)
  const bytesBeforeStall = stalled.raw.length
  enterCommand(other, 'seq 5000000; echo done$?')
  await other.shows(/^done0\n\$$/m)
  expect(residentMegabytes(wtx.daemonPid())).toBeLessThan(300)

  stalled.stall(false)
  await expect.poll(stalled.screen).toBe(other.screen())
  expect(stalled.raw.length - bytesBeforeStall).toBeLessThan(100_000)
})

testOnLinux('500 attachments and 30 closed panes leave no descriptor and no process behind', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const pid = wtx.daemonPid()
  // The descriptors are counted after the first save, by when the daemon has opened all that it keeps open.
  await expect.poll(() => existsSync(wtx.path('.local/state/wtx/sessions'))).toBe(true)
  const descriptorsBefore = openDescriptorCount(pid)

  for (let round = 0; round < 500; round++) await sendMessage(wtx, attachHello(wtx), { hangUpAtFirstFrame: true })
  const paneWithChild = "nt sh -c 'sleep 600 & echo $! > child; echo started; wait'; wait --text started; close-pane"
  await wtx.ok('-w', '1', `${paneWithChild}; ${'sp cat; close-pane; '.repeat(30)} ls`)

  await expect.poll(() => openDescriptorCount(pid)).toBeLessThanOrEqual(descriptorsBefore)
  // The first pane's program and the standby are left.
  await expect.poll(() => childCount(pid)).toBe(2)
  await expect.poll(() => isAlive(Number(wtx.read('child')))).toBe(false)
})

test('running out of descriptors is an error, and the panes go on', async () => {
  const wtx = startWtxExpectingFaults()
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
  // This breaks `list-sessions`, which sorts, but not the opening of a pane.
  const fault = 'Array.prototype.toSorted = null'
  const wtx = startWtxExpectingFaults({ files: { 'fault.cjs': fault } })
  await wtx.runWith({ env: { NODE_OPTIONS: `-r ${wtx.path('fault.cjs')}` } }, 'new-tab')
  expect(await wtx.run('list-sessions')).toMatchObject({ code: 1, stderr: expect.stringContaining('internal error') })
  expect(wtx.read(LOG_FILE)).toContain('TypeError')
  expect(await wtx.type('(exit 2)')).toBe(2)
})

test('SSH_AUTH_SOCK follows the latest login, in old panes too', async () => {
  const wtx = startWtx({ files: { first: '', second: '' } })
  await wtx.attach([], { env: { SSH_AUTH_SOCK: wtx.path('first') } })
  await wtx.type('printf %s "$SSH_AUTH_SOCK" > link')
  expect(readlinkSync(wtx.read('link'))).toBe(wtx.path('first'))
  const second = await wtx.attach(['attach'], { env: { SSH_AUTH_SOCK: wtx.path('second') } })
  expect(readlinkSync(wtx.read('link'))).toBe(wtx.path('second'))
  second.press('prefix', 'd')
  await expect.poll(() => readlinkSync(wtx.read('link'))).toBe(wtx.path('first'))
})

test('a session is never shown inside itself, even by a client that has lost WTX_PANE', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab')
  expect(await wtx.type('wtx attach')).toBe(1)
  expect(await wtx.type('env -u WTX_PANE wtx attach')).toBe(1)
})

test('a session is never shown inside itself through another daemon', async () => {
  const outer = startWtx()
  const inner = startWtx()
  await Promise.all([outer.ok('new-tab'), inner.ok('new-tab')])
  const sessionsBefore = await outer.json('ls')
  await outer.ok('send-keys', `WTX_SOCKET=${inner.socket} wtx attach`, 'Enter', ';', 'wait', '--text', 'help')

  await expect.poll(() => inner.type(`WTX_SOCKET=${outer.socket} timeout --foreground 5 wtx attach`)).toBe(1)
  expect(await inner.text()).toContain('cannot be shown inside itself')
  expect(await outer.json('ls')).toEqual(sessionsBefore)
})
