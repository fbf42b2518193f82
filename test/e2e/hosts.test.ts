import { spawn } from 'node:child_process'
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing, programPath } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { isAlive, LAUNCHER, startWtx } from '../support/wtx.ts'

/** A local machine with the file `a.md`, and one sshd that every host name leads to. */
async function overSsh(text, sshdOptions) {
  const remote = startWtx()
  const sshd = await startSshd(remote, sshdOptions)
  const wtx = startWtx({ files: { 'a.md': text }, env: { WTX_SSH: sshd.ssh.join(' ') } })
  return { wtx, remote, ...sshd }
}

/** Each "host" is a shell on this machine that knows its name as `$NAME`. */
const VIA = ['--via', 'env NAME={} sh']

async function runVia(text, ...flags) {
  const wtx = startWtx({ files: { 'a.md': text } })
  return { wtx, ...(await wtx.run('run', 'a.md', ...VIA, ...flags)) }
}

/** Starts a run that the test will signal. */
function startRun(wtx, ...flags) {
  const child = spawn(process.execPath, [LAUNCHER, 'run', 'a.md', ...flags], { cwd: wtx.home, env: wtx.env })
  let stderr = ''
  child.stderr.on('data', (text) => {
    stderr += text
  })
  child.stdout.resume()
  onTestFinished(() => void child.kill('SIGKILL'))
  return { child, ended: once(child, 'close').then(([code]) => ({ code, stderr })) }
}

async function pidIn(machine, name) {
  await expect.poll(() => machine.read(name)).toMatch(/^\d+\n/)
  return Number(machine.read(name))
}

const waitingCommand = (name) => `sh -c 'echo $$ > "$0"; exec sleep 600' ${name}`
const stepsIn = (wtx) => JSON.parse(wtx.read('r.json')).steps

describe.skipIf(missing('sshd', 'ssh'))('over ssh', () => {
  test('each host has one login and one bash, in which cd and export carry over', async () => {
    const code = 'mkdir {{host}} && cd {{host}}\nexport WHO={{host}}\ncat\necho "$WHO ${PWD##*/} ${BASH##*/}"'
    const { wtx, log } = await overSsh(fence(code))
    const result = await wtx.runWith({ input: 'not for the hosts' }, 'run', 'a.md', '--on', 'web1', '--on', 'web2')
    expect(result).toMatchObject({ code: 0, stdout: '── web1\nweb1 web1 bash\n── web2\nweb2 web2 bash\n' })
    expect(result.stderr).toMatch(/HOST +STEPS +RESULT\nweb1 +4\/4 +✓\nweb2 +4\/4 +✓\n✓ 4 commands on 2 hosts/)
    expect(log().match(/Accepted publickey/g)).toHaveLength(2)
  })

  test('a crowd gets through an sshd that turns most of it away', async () => {
    const { wtx, log } = await overSsh(fence('echo up'), { settings: ['MaxStartups 3'] })
    const hosts = Array.from({ length: 8 }, (_, index) => `web${index}`)
    const result = await wtx.run('run', 'a.md', '--on', hosts.join())
    expect(result).toMatchObject({ code: 0, stdout: `── ${hosts.join(', ')} (8)\nup\n` })
    expect(log()).toContain('MaxStartups')
  })

  test('a host that refuses the login fails its batch before anything runs, and is tried once', async () => {
    const { wtx, remote, log } = await overSsh(fence('touch ran'))
    const { code, stderr } = await wtx.run('run', 'a.md', '--on', 'web1,nobody@web2', '--report', 'r.json')
    expect(code).toBe(255)
    expect(stderr).toMatch(/nobody@web2 +0\/1 +✗ cannot log in: .*Permission denied/)
    expect(remote.read('ran')).toBeUndefined()
    expect(log().match(/Connection closed by .* nobody/g)).toHaveLength(1)
    expect(stepsIn(wtx)).toMatchObject([
      { host: 'nobody@web2', state: 'failed', exitCode: null },
      { host: 'web1', state: 'skipped' },
    ])
  })

  test('a link that dies fails its host, and the host ends the command', async () => {
    const { wtx, remote, link } = await overSsh(fence(`${waitingCommand('pid')}\ntouch after`))
    const { ended } = startRun(wtx, '--on', 'web1')
    const pid = await pidIn(remote, 'pid')
    link.cut()
    expect(await ended).toMatchObject({ code: 255, stderr: expect.stringMatching(/a\.md:2: the connection was lost/) })
    await expect.poll(() => isAlive(pid)).toBe(false)
    expect(remote.read('after')).toBeUndefined()
  })

  test('a link that goes silent fails its host', async () => {
    const { wtx, remote, link } = await overSsh(fence(waitingCommand('pid')))
    const { ended } = startRun(wtx, '--on', 'web1', '--linkTimeout', '3')
    const pid = await pidIn(remote, 'pid')
    link.stalled = true
    expect(await ended).toMatchObject({ code: 255, stderr: expect.stringContaining('lost: no answer for 3s') })
    link.cut()
    await expect.poll(() => isAlive(pid)).toBe(false)
  })

  test('a terminal shows what each host is doing, and Ctrl+C there ends the commands on all', async () => {
    const { wtx, remote } = await overSsh(fence(`echo working on {{host}}; ${waitingCommand('{{host}}')}\ntouch after`))
    const terminal = wtx.host('sh', [
      '-c',
      'trap : INT; "$@"; echo "code $?"; cat',
      'sh',
      process.execPath,
      LAUNCHER,
      'run',
      'a.md',
      '--on',
      'web1,web2',
      '--report',
      'r.json',
    ])
    await terminal.shows(/● 2 .*\n +web1 +working on web1\n +web2 +working on web2/)
    const pids = [await pidIn(remote, 'web1'), await pidIn(remote, 'web2')]
    terminal.press('ctrl+c')
    await terminal.shows('code 130')
    expect(pids.filter(isAlive)).toEqual([])
    expect(stepsIn(wtx).map(({ state }) => state)).toEqual(['stopped', 'stopped', 'skipped', 'skipped'])
  })

  test("ssh's questions come one at a time, and a passphrase is not shown", async () => {
    const { wtx, remote } = await overSsh(fence('echo in'))
    execFileSync('ssh-keygen', ['-q', '-p', '-a', '1', '-N', 'open sesame', '-f', remote.path('user')])
    const terminal = wtx.host('sh', [
      '-c',
      '"$@"; echo "code $?"; cat',
      'sh',
      process.execPath,
      LAUNCHER,
      'run',
      'a.md',
      '--on',
      'web1,web2',
    ])
    const questionCount = () => terminal.screen().match(/Enter passphrase/g)?.length
    for (const count of [1, 2]) {
      await expect.poll(questionCount).toBe(count)
      terminal.type('open sesame\r')
    }
    await terminal.shows(/web1, web2 \(2\)\nin\n[^]*code 0/)
    expect(terminal.screen()).not.toContain('sesame')
  })

  test('a job that a step leaves running neither holds wtx up nor is ended', async () => {
    const { wtx, remote } = await overSsh(fence('sleep 600 &\necho $! > pid'))
    expect(await wtx.run('run', 'a.md', '--on', 'web1')).toMatchObject({ code: 0 })
    const pid = await pidIn(remote, 'pid')
    expect(isAlive(pid)).toBe(true)
    process.kill(pid)
  })
})

describe('keeping in step', () => {
  const FAILS_ON_B = fence('echo one $NAME >> log\n[ $NAME != b ] || (exit 7)\necho two $NAME >> log')
  const sortedLog = (wtx) => wtx.read('log').trim().split('\n').sort()

  test('a command finishes on all hosts before the next starts on any', async () => {
    const { wtx } = await runVia(fence('[ $NAME = a ] || sleep 0.3; echo one >> log\necho two >> log'), '--on', 'a,b')
    expect(wtx.read('log')).toBe('one\none\ntwo\ntwo\n')
  })

  test('the first failure stops all hosts, and gives the exit code', async () => {
    const { wtx, code, stderr } = await runVia(FAILS_ON_B, '--on', 'a,b')
    expect(code).toBe(7)
    expect(sortedLog(wtx)).toEqual(['one a', 'one b'])
    expect(stderr).toMatch(/a +2\/3 +■ stopped before a\.md:4\nb +1\/3 +✗ a\.md:3: exit code 7/)
  })

  test('with --keepGoing only that host drops out', async () => {
    const { wtx, code } = await runVia(FAILS_ON_B, '--on', 'a,b,c', '--keepGoing', '--parallel', '2')
    expect(code).toBe(7)
    expect(sortedLog(wtx)).toEqual(['one a', 'one b', 'one c', 'two a', 'two c'])
  })

  test('--parallel 1 rolls from host to host, and stops at the first bad one', async () => {
    const { wtx } = await runVia(FAILS_ON_B, '--on', 'a,b,c', '--parallel', '1', '--report', 'r.json')
    expect(wtx.read('log')).toBe('one a\ntwo a\none b\n')
    expect(
      stepsIn(wtx)
        .map(({ host, state }) => `${host} ${state}`)
        .join(),
    ).toBe('a ok,a ok,a ok,b ok,b failed,b skipped,c skipped,c skipped,c skipped')
  })

  test('exit 0 ends the file for that host alone', async () => {
    const { code, stdout, stderr } = await runVia(fence('[ $NAME = b ] || exit 0\necho on'), '--on', 'a,b')
    expect(code).toBe(0)
    expect(stdout).toBe('── b\non\n')
    expect(stderr).toMatch(/a +1\/2 +✓ a\.md:2 ended the shell/)
  })

  test('the last line counts only the commands that ran', async () => {
    expect((await runVia(fence('exec true\necho second'), '--on', 'a')).stderr).toContain('✓ 1 command on 1 host')
  })

  test('a host that is lost while it waits for the others stops the run', async () => {
    const waitForA = 'until [ -s pid ]; do sleep 0.05; done; sleep 0.3; kill -9 $(cat pid); sleep 0.5'
    const code = `if [ $NAME = a ]; then echo $$ > pid; else ${waitForA}; fi\ntouch after`
    const { wtx, stderr } = await runVia(fence(code), '--on', 'a,b')
    expect(stderr).toMatch(/a +\d\/2 +✗ /)
    expect(wtx.read('after')).toBeUndefined()
  })

  test("a command that kills its shell's parent does not hang the run", async () => {
    const result = await runVia(fence('kill $PPID\necho after'), '--on', 'a', '--linkTimeout', '6')
    expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('after') })
  })

  test('a quiet command is not taken for a silent link', async () => {
    expect(await runVia(fence('sleep 3'), '--on', 'a', '--linkTimeout', '2')).toMatchObject({ code: 0 })
  })
})

describe('the shell on a host', () => {
  // wtx itself sends the line `:ping` to a host, to check the link. In a command it must stay text.
  const AWKWARD = "cat <<'END'\n  tab\there \\n $HOME `id` \"é😀\" '%s' \\\n:ping\nEND"
  const AWKWARD_OUTPUT = '  tab\there \\n $HOME `id` "é😀" \'%s\' \\\n:ping\n'

  for (const shell of ['bash', 'dash', 'zsh', 'fish']) {
    test.skipIf(missing(shell))(`${shell} gets exactly what the file says`, async () => {
      const text = `---\nshell: ${shell}\n---\n${fence(`${AWKWARD}\ncat\nsh -c 'exit 5'`)}`
      expect(await runVia(text, '--on', 'a')).toMatchObject({
        code: 5,
        stdout: `── a\n${AWKWARD_OUTPUT}── a: ✗ exit code 5\n`,
      })
    })
  }

  test.skipIf(missing('busybox'))('a host with only busybox will do, also for ending a command', async () => {
    const wtx = startWtx({ files: { 'a.md': fence(waitingCommand('pid')), 'bin/.keep': '' } })
    execFileSync(programPath('busybox'), ['--install', '-s', wtx.path('bin')])
    const { child, ended } = startRun(wtx, '--on', 'a', '--via', `PATH=${wtx.path('bin')} sh`)
    const pid = await pidIn(wtx, 'pid')
    child.kill('SIGTERM')
    expect(await ended).toMatchObject({ code: 143 })
    expect(isAlive(pid)).toBe(false)
  })

  test('a shell that the host lacks is found before anything runs', async () => {
    const { code, stderr } = await runVia(`---\nshell: nosuchsh\n---\n${fence('true')}`, '--on', 'a')
    expect(code).toBe(255)
    expect(stderr).toContain('it has no shell "nosuchsh"')
  })

  test('nothing that a command can find out and print finishes it', async () => {
    // The shell reports a command's end with \036 and a tag of 32 hex digits. This command tries to forge that line.
    const tags = "{ set; cat /proc/$$/cmdline /proc/$PPID/cmdline; } | grep -aoE '[0-9a-f]{32}'"
    const code = `true\nfor tag in $(${tags}); do printf '\\036%s 0 1 \\n' $tag; done; (exit 3)`
    expect(await runVia(fence(code), '--on', 'a')).toMatchObject({ code: 3 })
  })

  test('commands may redirect the shell, trace it and use descriptor 9', async () => {
    const code = 'set -eux\nexec > log 2>&1\n(flock 9; echo locked) 9> lock\nfalse\ntouch after'
    const { wtx, ...result } = await runVia(fence(code), '--on', 'a')
    expect(result.stderr).toMatch(/a +3\/5 +✗ a\.md:5: exit code 1/)
    expect(wtx.read('log')).toContain('locked')
  })

  test('its traps run at the end', async () => {
    const { wtx } = await runVia(fence("trap 'echo tidied > log' EXIT\nfalse"), '--on', 'a')
    expect(wtx.read('log')).toBe('tidied\n')
  })

  test("a block's cwd is relative to the home directory", async () => {
    const wtx = startWtx({ files: { 'docs/a.md': '```sh {"cwd": "app"}\npwd\n```\n', 'app/.keep': '' } })
    expect(await wtx.ok('run', 'docs/a.md', '--on', 'a', ...VIA)).toBe(`── a\n${wtx.path('app')}\n`)
  })

  test('Ctrl+C ends a command that ignores it, and spares the job of an earlier step', async () => {
    const code = `sleep 600 &\necho $! > spared\n${waitingCommand('pid')} & wait`
    const wtx = startWtx({ files: { 'a.md': fence(code) } })
    const { child, ended } = startRun(wtx, '--on', 'a', ...VIA)
    const pid = await pidIn(wtx, 'pid')
    child.kill('SIGINT')
    expect(await ended).toMatchObject({ code: 130 })
    expect(isAlive(pid)).toBe(false)
    const spared = await pidIn(wtx, 'spared')
    expect(isAlive(spared)).toBe(true)
    process.kill(spared)
  })

  test('a secret reaches the host, and stays out of the report', async () => {
    const flags = ['--on', 'a', '--set', "api-token=hun'ter2", '--report', 'r.json']
    const { wtx, stderr } = await runVia(fence('echo <api-token> | tee got'), ...flags)
    expect(wtx.read('got')).toBe("hun'ter2\n")
    expect(wtx.read('r.json') + stderr).not.toContain('ter2')
  })
})

describe('{{host}}', () => {
  test('is text, whatever the name holds, and so is {} in --via', async () => {
    const name = "a b;'$(touch x)"
    const { stdout } = await runVia(fence('echo {{host}} "{{host}}" "$NAME"'), '--on', name)
    expect(stdout).toBe(`── ${name}\n${name} ${name} ${name}\n`)
  })

  test('is an ordinary placeholder without --on', async () => {
    const wtx = startWtx({ files: { 'a.md': fence('echo {{host}}') } })
    expect((await wtx.run('run', 'a.md')).stderr).toContain('--set host=VALUE')
  })

  test('leaves <host> to --set, and a dry run shows each host', async () => {
    const { stdout } = await runVia(fence('echo {{host}} <host>'), '--on', 'a,b', '--set', 'host=db', '--dry-run')
    expect(stdout).toBe('# on a\necho a db\n# on b\necho b db\n')
  })

  test('cannot be set with --on', async () => {
    expect(await runVia(fence('echo {{host}}'), '--on', 'a', '--set', 'host=db')).toMatchObject({ code: 2, stdout: '' })
  })
})
