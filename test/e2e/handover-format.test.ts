/** The state that each released format hands over must go on opening. A fixture is never edited: add another. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, readFileSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { READABLE_VERSIONS } from '../../src/daemon/handover/format.ts'
import { InheritedDescriptors } from '../../src/daemon/handover/descriptors.ts'
import { identifyProcess } from '../../src/terminal/handover/inherited-program.ts'
import { NativePty } from '../../src/terminal/native-pty.ts'
import { numbersIn } from '../support/survival.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const NOTEBOOK = '# Steps\n\n```sh\ntrue\n```\n\n```sh\nread line\n```\n\n```sh\necho last\n```\n'

/** Stands in for the fixture's bash, which is running `read line`. After that line it records what it is sent. */
function startShell(wtx, nonce) {
  const marks = ['D;0', 'A', 'B'].map((mark) => `\\033]133;${mark};wtx=${nonce}\\007`).join('')
  const argv = ['/bin/sh', '-c', `read line; stty raw -echo; printf '${marks}'; exec cat > typed`]
  const child = NativePty.load().fork({ argv, cwd: wtx.home, env: wtx.env }, { cols: 59, rows: 10 }, () => {})
  onTestFinished(() => closeSync(child.fd))
  return { ...identifyProcess(child.pid), fd: child.fd, path: child.pty }
}

test.each(READABLE_VERSIONS)('a daemon takes over from the state of format %i', async (version) => {
  const wtx = startWtx({ files: { 'a.md': NOTEBOOK } })
  const text = readFileSync(`test/fixtures/handover/v${version}.jsonl`, 'utf8').replaceAll('/home/user', wtx.home)
  const entries = Object.assign(
    {},
    ...text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  )
  const { terminal } = entries['pane:0']
  terminal.program = startShell(wtx, terminal.shells.shells[0].nonce)
  entries.daemon.ptyFds = [terminal.program.fd]

  const daemon = spawn(process.execPath, [LAUNCHER, '--daemon', wtx.socket, '--after-restart'], {
    env: wtx.env,
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore', ...new InheritedDescriptors(entries.daemon.ptyFds).stdio],
  })
  daemon.stdin.end(JSON.stringify(entries))
  expect(String(await once(daemon.stdout, 'data')).trim()).toBe('ready')

  expect(await wtx.panes('-w', 'work')).toMatchObject([
    { id: '%0', tab: 0, type: 'terminal', cols: 59, pid: terminal.program.pid },
    { id: '%1', tab: 0, type: 'notebook', cols: 40 },
    { id: '%2', tab: 1, type: 'terminal', exitCode: 3 },
  ])
  expect(numbersIn(await wtx.text('%0', '--history'))).toEqual(Array.from({ length: 30 }, (_, index) => index + 1))
  expect(await wtx.text('%2', '--ansi')).toMatch(/\x1b\[[\d;]*31mred\x1b\[[\d;]*m 漢字/)
  expect(await wtx.text('%1')).toMatch(/✓ true[^]*● read line/)

  await wtx.ok('send-keys -t %0 Enter')
  await wtx.waitFor('✓ read line', '%1')
  await expect.poll(() => wtx.read('typed')).toContain('echo last')
})
