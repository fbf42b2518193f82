import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { userInfo } from 'node:os'
import { expect, onTestFinished } from 'vitest'
import { programPath } from './programs.ts'
import { LAUNCHER } from './wtx.ts'

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server.address().port
}

/**
 * A real sshd on a loopback port, whose logins get `remote`'s home and socket, behind a relay that can be cut,
 * stalled and throttled. Returns the relay's controls, and the `ssh` command that reaches it as the host `box`, or
 * by any other name. `settings` are more lines for sshd's configuration.
 */
export async function startSshd(remote, { settings = [] } = {}) {
  for (const key of ['host', 'user'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', remote.path(key)])
  remote.write('bin/wtx', `#!/bin/sh\nexec '${process.execPath}' '${LAUNCHER}' "$@"\n`, 0o755)
  const variables = Object.entries({ ...remote.env, PATH: `${remote.path('bin')}:/usr/bin:/bin` })
    .filter(([name]) => name !== 'TERM')
    .map(([name, value]) => `${name}='${value}'`)
  // Every login first prints "a noisy login", as a server's banner would. Tests wait for those words.
  remote.write(
    'login',
    `#!/bin/sh\necho 'a noisy login'; cd '${remote.home}'; export ${variables.join(' ')}\nexec sh -c "\${SSH_ORIGINAL_COMMAND:-exec bash}"\n`,
    0o755,
  )
  // This server only finds a free port for sshd.
  const free = createServer()
  const port = await listen(free)
  await once(free.close(), 'close')
  const config = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${remote.path('host')}`,
    `AuthorizedKeysFile ${remote.path('user.pub')}`,
    `ForceCommand ${remote.path('login')}`,
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PasswordAuthentication no',
    'PermitUserRC no',
    `SetEnv HOME=${remote.home}`,
    ...settings,
  ]
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true })
  const sshd = spawn(programPath('sshd'), ['-D', '-e', '-f', remote.write('sshd_config', `${config.join('\n')}\n`)], {
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  let said = ''
  sshd.stderr.on('data', (text) => {
    said += text
  })

  const sockets = new Set()
  const link = {
    down: false,
    stalled: false,
    bytesPerSecond: Infinity,
    /** Silences the present connections for good, as a change of network does. New ones work. */
    strand: () => sockets.forEach((socket) => socket.removeAllListeners('data')),
    cut: () => sockets.forEach((socket) => socket.destroy()),
  }
  const relay = createServer((near) => {
    if (link.down) return near.destroy()
    const far = connect(port, '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(
        from
          .setNoDelay()
          .on('error', () => {})
          .on('close', () => to.destroy()),
      )
      from.on('data', (bytes) => {
        if (link.stalled) return
        if (link.bytesPerSecond === Infinity) return to.write(bytes)
        from.pause()
        setTimeout(() => to.write(bytes, () => from.resume()), (1000 * bytes.length) / link.bytesPerSecond)
      })
    }
  })
  const client = [
    'Host *',
    'HostName 127.0.0.1',
    `Port ${await listen(relay)}`,
    `User ${userInfo().username}`,
    `IdentityFile ${remote.path('user')}`,
    'IdentitiesOnly yes',
    'StrictHostKeyChecking no',
    'UserKnownHostsFile /dev/null',
    'LogLevel ERROR',
  ]
  onTestFinished(async () => {
    link.cut()
    relay.close()
    if (sshd.kill()) await once(sshd, 'exit')
  })
  await expect.poll(() => said).toContain('Server listening')
  return { link, log: () => said, ssh: ['ssh', '-F', remote.write('ssh_config', `${client.join('\n')}\n`)] }
}
