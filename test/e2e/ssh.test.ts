import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { PREFIX, startWtx } from '../support/wtx.ts'

async function twoMachines() {
  const remote = startWtx()
  const { link, ssh } = await startSshd(remote)
  return { remote, link, ssh, local: startWtx({ env: { WTX_SSH: ssh.join(' '), SECRET: 'local only' } }) }
}

describe.skipIf(missing('sshd', 'ssh'))('over ssh', () => {
  test('ssh -t HOST wtx attach works, and a dropped link leaves the session whole', async () => {
    const { remote, link, ssh, local } = await twoMachines()
    await remote.ok('new-tab')
    const client = local.host('ssh', [...ssh.slice(1), '-t', 'box', 'wtx', 'attach'])
    await client.shows('help')
    client.type('echo there$?\r')
    await client.shows('there0')
    link.cut()
    await expect.poll(async () => (await remote.json('ls'))[0].clients).toBe(0)
    expect(await remote.text()).toContain('there0')
  })

  test('--ssh carries arguments, -f, output and exit codes, and no local environment', async () => {
    const { remote, local } = await twoMachines()
    const tricky = '$(touch injected); `id` \'"'
    expect(
      (
        await local.run(
          '--ssh',
          'box',
          'sh',
          '-c',
          'printf "%s|" "$0" "$SECRET" "$PWD" > out; exit 5',
          tricky,
          ';',
          'wait',
          '--exit',
        )
      ).code,
    ).toBe(5)
    expect([remote.read('out'), remote.read('injected')]).toEqual([`${tricky}||${remote.home}|`, undefined])
    expect(await local.ok('--ssh', 'box', '-w', 'two', '-f', local.write('layout', 'nt cat\nnt cat'))).toBe('two\n')
    expect(await local.json('--ssh', 'box', 'list-tabs')).toHaveLength(2)
    for (let call = 0; call < 5; call++)
      expect(await local.run('--ssh', 'box', 'capture-pane')).toMatchObject({ code: 0, stderr: '' })
    remote.write('a.md', '```sh\necho remote; exit 3\n```')
    expect(await local.run('--ssh', 'box', 'run', 'a.md')).toMatchObject({ code: 3, stdout: 'remote\n' })
    expect(await local.run('--ssh', 'box', 'ls', '--nope')).toMatchObject({ code: 2, stdout: '' })
    expect(await local.run('--ssh', 'box', '--remoteCommand', 'no-wtx', 'ls')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npm install -g'),
    })
    expect(local.daemonPid()).toBeUndefined()
  })

  test.each(['cut', 'silent'])(
    'a %s link is reported and comes back, and neither the line nor the keys are replayed',
    async (way) => {
      const { remote, link, local } = await twoMachines()
      const client = await local.attach(['--ssh', 'box', 'new-tab'], { cols: 120 })
      client.type('echo before$?\r')
      await client.shows('before0')
      if (way === 'cut') Object.assign(link, { down: true }).cut()
      else Object.assign(link, { down: true, stalled: true })
      await client.shows('Connection to box lost')
      client.type('touch replayed\r')
      Object.assign(link, { down: false, stalled: false })
      await client.hides('Connection to box lost')
      await client.shows(/help[^]*before0/)
      client.type(`echo after$?\r`)
      await client.shows('after0')
      client.type(`${PREFIX}[Y`)
      await expect.poll(client.clipboard).toBe('after0')
      expect([await remote.json('ls'), remote.read('replayed')]).toMatchObject([[{ tabs: 1, clients: 1 }], undefined])
    },
  )

  test('the drop-down is back after a lost link', async () => {
    const { link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'], { cols: 120 })
    client.type(`${PREFIX}\`echo above$?\r`)
    await client.shows('above0')
    Object.assign(link, { down: true }).cut()
    await client.shows('lost')
    link.down = false
    await client.hides('lost')
    await client.shows(/\[_quake\][^]*above0/)
  })

  test('a key gives up, and the terminal is restored', async () => {
    const { remote, link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'])
    Object.assign(link, { down: true }).cut()
    await client.shows('q gives up')
    client.type('q')
    expect([await client.exited, client.xterm.buffer.active.type, client.xterm.modes.mouseTrackingMode]).toEqual([
      1,
      'normal',
      'none',
    ])
    expect(await remote.json('ls')).toHaveLength(1)
  })

  test('a flood on a slow link queues up nothing for Ctrl+C to wait behind', async () => {
    const { link, local } = await twoMachines()
    const client = await local.attach(['--ssh', 'box'])
    link.bytesPerSecond = 20_000
    client.type('base64 /dev/urandom\r')
    await expect.poll(() => client.raw.length).toBeGreaterThan(30_000)
    const seen = client.raw.length
    client.type('\x03')
    await client.shows(/\$$/m)
    expect(client.raw.length - seen).toBeLessThan(15_000)
  })
})
