/** What wtx's processes do when they are sent signals. */
import { once } from 'node:events'
import { readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { createHello } from '../../src/client/hello.ts'
import { Channel } from '../../src/protocol/channel.ts'
import { missing } from '../support/programs.ts'
import { typeLine } from '../support/ui.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const IS_LINUX = process.platform === 'linux'

/** What a descriptor leads to. It may have been closed since it was listed, as a finished call's connection is. */
function targetOf(pid, descriptor) {
  try {
    return readlinkSync(`/proc/${pid}/fd/${descriptor}`)
  } catch (error) {
    if (error.code === 'ENOENT') return undefined
    throw error
  }
}

/** The rows of the system's table of TCP sockets that belong to this process. */
function tcpSocketsOf(pid) {
  const links = readdirSync(`/proc/${pid}/fd`).map((name) => targetOf(pid, name))
  const inodeOf = (row) => row.trim().split(/\s+/)[9]
  const rows = readFileSync('/proc/net/tcp', 'utf8').split('\n')
  return rows.filter((row) => links.includes(`socket:[${inodeOf(row)}]`))
}

test.runIf(IS_LINUX)('SIGUSR1 opens no debugger in the daemon or in a client', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  process.kill(wtx.daemonPid(), 'SIGUSR1')
  client.signal('SIGUSR1')
  typeLine(client, 'echo alive$?')
  await client.shows('alive0')
  expect(await wtx.json('ls')).toHaveLength(1)
  expect(tcpSocketsOf(wtx.daemonPid())).toEqual([])
  expect(client.raw).not.toContain('Debugger')
})

test('SIGUSR1 makes the socket again, even where no watcher has seen it go', async () => {
  const wtx = startWtx({
    files: { 'no-watchers.cjs': "require('fs').watch = () => { throw new Error('no watches') }" },
  })
  await wtx.runWith({ env: { NODE_OPTIONS: `--require ${wtx.path('no-watchers.cjs')}` } }, 'cat')
  rmSync(wtx.socket)
  process.kill(wtx.daemonPid(), 'SIGUSR1')
  await expect.poll(() => readdirSync(wtx.home)).toContain('socket')
})

test('a line does not run if its client gave up while the daemon was stopped', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  process.kill(wtx.daemonPid(), 'SIGSTOP')
  // This does what a client does, without the eight seconds for which a client waits.
  const socket = connect(wtx.socket)
  await once(socket, 'connect')
  const link = new Channel(socket, socket, { message() {}, bytes() {}, closed() {} })
  link.send({ ...createHello(['send-keys', 'abandoned'], undefined), env: wtx.env })
  link.close()
  await once(socket, 'close')
  process.kill(wtx.daemonPid(), 'SIGCONT')

  await wtx.ok('send-keys wanted; wait --text wanted')
  expect(await wtx.text()).not.toContain('abandoned')
})

/** Starts a session of one shell, whose pane closes however the shell ends, and waits until it has been saved. */
async function savedShell(shell) {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  await wtx.ok('-w', 'work', `nt ${shell}; wait --prompt`)
  const stateFiles = () => readdirSync(wtx.path('.local'), { recursive: true }).join()
  await expect.poll(stateFiles).toContain('session.json')
  return wtx
}

for (const shell of ['fish', 'zsh']) {
  test.skipIf(missing(shell))(`the save of a ${shell} that gets SIGHUP is kept`, async () => {
    const wtx = await savedShell(shell)
    const [{ pid }] = await wtx.panes()
    process.kill(pid, 'SIGHUP')
    await expect.poll(() => wtx.json('ls')).toEqual([])
    expect(await wtx.ok('restore')).toBe('work\n')
  })
}

test.skipIf(missing('fish'))('the save of a fish that the user leaves is deleted', async () => {
  const wtx = await savedShell('fish')
  await wtx.ok('send-keys C-d; wait --exit')
  expect((await wtx.run('restore')).stderr).toContain('nothing to restore')
})

/** Starts a client as a job of a shell. It gives the shell's terminal, and the client's process id. */
async function attachAsJob(wtx) {
  wtx.write('start', `echo $$ > pid; exec '${process.execPath}' '${LAUNCHER}'`)
  const host = wtx.host('/bin/bash', [])
  await host.shows('$')
  typeLine(host, 'sh start')
  await host.shows(/help[^]*\$/)
  return { host, pid: Number(wtx.read('pid')) }
}

test('a client gives the terminal back at SIGTSTP, and takes it again at fg', async () => {
  const wtx = startWtx()
  const { host, pid } = await attachAsJob(wtx)
  process.kill(pid, 'SIGTSTP')
  await host.shows('Stopped')
  expect(host.xterm.buffer.active.type).toBe('normal')
  expect(host.xterm.modes.mouseTrackingMode).toBe('none')

  typeLine(host, 'fg')
  await host.shows('help')
  await expect.poll(() => host.xterm.modes.mouseTrackingMode).toBe('drag')
  host.type('no-enter')
  await expect.poll(wtx.text).toContain('$ no-enter')
})

test('a client takes the terminal again after SIGSTOP and fg', async () => {
  const wtx = startWtx()
  const { host, pid } = await attachAsJob(wtx)
  process.kill(pid, 'SIGSTOP')
  await host.shows('Stopped')
  typeLine(host, 'fg')
  await host.hides('Stopped')
  host.type('no-enter')
  await expect.poll(wtx.text).toContain('$ no-enter')
})
