import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { LAUNCHER, recorder, startWtx } from '../support/wtx.ts'

/** Starts a local and a remote wtx, each with its own home. ssh knows the remote one as `box`, through `link`. */
async function twoMachines() {
  const remote = startWtx()
  const { link, ssh } = await startSshd(remote)
  const local = startWtx({ env: { WTX_SSH: ssh.join(' '), SECRET: 'local only' } })
  return { remote, link, ssh, local }
}

/** Closes the link's connections, and refuses new ones. */
function cutLink(link) {
  link.down = true
  link.cut()
}

/** Leaves the link's connections open but passes nothing on, and refuses new ones. */
function silenceLink(link) {
  link.down = true
  link.stalled = true
}

function mendLink(link) {
  link.down = false
  link.stalled = false
}

/** Adds lines to the configuration of the host `box`. */
function configureSsh(remote, ...lines) {
  remote.write('ssh_config', remote.read('ssh_config') + lines.join('\n'))
}

function enterCommand(client, command) {
  client.type(command)
  client.press('enter')
}

describe.skipIf(missing('sshd', 'ssh'))('over ssh', () => {
  test('ssh -t HOST wtx attach works, and a dropped link leaves the session whole', async () => {
    const { remote, link, ssh, local } = await twoMachines()
    await remote.ok('new-tab')
    const client = local.host('ssh', [...ssh.slice(1), '-t', 'box', 'wtx', 'attach'])
    await client.shows('help')
    enterCommand(client, 'echo there$?')
    await client.shows('there0')
    link.cut()
    await expect.poll(async () => (await remote.json('ls'))[0].clients).toBe(0)
    expect(await remote.text()).toContain('there0')
  })

  test('--ssh carries arguments unchanged, and no local environment', async () => {
    const { remote, local } = await twoMachines()
    const trickyArgument = '$(touch injected); `id` \'"'
    const script = 'printf "%s|" "$0" "$SECRET" "$PWD" > out; exit 5'
    const { code } = await local.run('--ssh', 'box', 'sh', '-c', script, trickyArgument, ';', 'wait', '--exit')
    expect(code).toBe(5)
    expect(remote.read('out')).toBe(`${trickyArgument}||${remote.home}|`)
    expect(remote.read('injected')).toBeUndefined()
    expect(local.daemonPid()).toBeUndefined()
  })

  test('--ssh sends a local file of commands, and brings back output', async () => {
    const { local } = await twoMachines()
    const layoutFile = local.write('layout', 'nt cat\nnt cat')
    expect(await local.ok('--ssh', 'box', '-w', 'two', '-f', layoutFile)).toBe('two\n')
    expect(await local.json('--ssh', 'box', 'list-tabs')).toHaveLength(2)
    // The end of a short call races with the end of ssh, so one call would prove little.
    for (let call = 0; call < 5; call++) {
      expect(await local.run('--ssh', 'box', 'capture-pane')).toMatchObject({ code: 0, stderr: '' })
    }
    expect(local.daemonPid()).toBeUndefined()
  })

  test('--ssh runs a command that needs no daemon on the remote host', async () => {
    const { remote, local } = await twoMachines()
    remote.write('a.md', '```sh\necho remote; exit 3\n```')
    expect(await local.run('--ssh', 'box', 'run', 'a.md')).toMatchObject({ code: 3, stdout: 'remote\n' })
  })

  test('--ssh works for a host that is configured to run a command on a terminal', async () => {
    const { remote, local } = await twoMachines()
    configureSsh(remote, 'RemoteCommand bash -l', 'RequestTTY force')
    expect(await local.ok('--ssh', 'box', '-w', 'there', 'cat')).toBe('there\n')
  })

  test('--ssh brings back the exit code of a wrong line', async () => {
    const { local } = await twoMachines()
    expect(await local.run('--ssh', 'box', 'ls', '--nope')).toMatchObject({ code: 2, stdout: '' })
  })

  test('--ssh says how to install wtx on a host that lacks it', async () => {
    const { local } = await twoMachines()
    expect(await local.run('--ssh', 'box', '--remoteCommand', 'no-wtx', 'ls')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npm install -g'),
    })
  })

  test.each([
    ['cut', cutLink],
    ['silent', silenceLink],
  ])('a %s link comes back, and neither the line nor the keys are replayed', async (_kind, breakLink) => {
    const { remote, link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box', 'new-tab'], { cols: 120 })
    enterCommand(client, 'echo before$?')
    await client.shows('before0')

    breakLink(link)
    await client.shows('Connection to box lost')
    enterCommand(client, 'touch replayed')
    mendLink(link)
    await client.hides('Connection to box lost')
    await client.shows(/help[^]*before0/)

    enterCommand(client, 'echo after$?')
    await client.shows('after0')
    // In copy mode, Y copies the last command's output, which must reach the local clipboard over the new link.
    client.press('prefix', '[', 'Y')
    await expect.poll(client.clipboard).toBe('after0')
    expect(await remote.json('ls')).toMatchObject([{ tabs: 1, clients: 1 }])
    expect(remote.read('replayed')).toBeUndefined()
  })

  test('another ssh that shares the link goes on after a detach', async () => {
    const { remote, ssh, local } = await twoMachines()
    configureSsh(remote, 'ControlMaster auto', `ControlPath ${local.path('master')}`)
    // The outer shell stays after wtx has ended, as a user's does.
    const client = local.host('/bin/bash', [])
    enterCommand(client, `'${process.execPath}' '${LAUNCHER}' --ssh box; echo ended$?`)
    await client.shows('help')
    const other = local.host('ssh', [...ssh.slice(1), '-t', 'box'])
    await other.shows('a noisy login')

    client.press('prefix', 'd')
    await client.shows('ended0')
    enterCommand(other, 'echo alive$?')
    await other.shows('alive0')
    enterCommand(other, 'exit')
    await expect.poll(() => existsSync(local.path('master'))).toBe(false)
  })

  test('a retry does not go to a persistent master whose link is silent', async () => {
    const { remote, link, local } = await twoMachines()
    configureSsh(remote, 'ControlMaster auto', `ControlPath ${local.path('master')}`, 'ControlPersist 60')
    const client = await local.attach(['--ssh', 'box'])
    link.strand()
    await remote.ok('send-keys', 'echo meanwhile$?', 'Enter')
    await client.shows('meanwhile0')
  })

  test('the drop-down is back after a lost link', async () => {
    const { link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'], { cols: 120 })
    client.press('prefix', '`')
    enterCommand(client, 'echo above$?')
    await client.shows('above0')
    cutLink(link)
    await client.shows('lost')
    mendLink(link)
    await client.hides('lost')
    await client.shows(/\[_quake\][^]*above0/)
  })

  test('a key gives up, and the terminal is restored', async () => {
    const { remote, link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'])
    cutLink(link)
    await client.shows('q gives up')
    client.press('q')
    expect(await client.exited).toBe(1)
    expect(client.xterm.buffer.active.type).toBe('normal')
    expect(client.xterm.modes.mouseTrackingMode).toBe('none')
    expect(await remote.json('ls')).toHaveLength(1)
  })

  test('a paste arrives even if it fills the link for longer than a silent link is given', async () => {
    const { remote, link, local } = await twoMachines()
    const client = local.client(['--ssh', 'box', ...recorder(remote)])
    await client.shows('recording')
    link.bytesPerSecond = 60_000
    const pasted = 'x'.repeat(600_000)
    client.type(`\x1b[200~${pasted}\x1b[201~`)
    await expect.poll(() => remote.read('typed')?.length, { timeout: 30_000 }).toBe(pasted.length)
    expect(client.raw).not.toContain('lost')
  })

  test('a flood on a slow link queues up nothing for Ctrl+C to wait behind', async () => {
    const { link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'])
    link.bytesPerSecond = 20_000
    enterCommand(client, 'base64 /dev/urandom')
    await expect.poll(() => client.raw.length).toBeGreaterThan(30_000)
    const bytesBeforeInterrupt = client.raw.length
    client.press('ctrl+c')
    await client.shows(/\$$/m)
    expect(client.raw.length - bytesBeforeInterrupt).toBeLessThan(15_000)
  })
})
