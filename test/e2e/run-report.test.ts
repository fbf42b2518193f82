/** `wtx run` with `--report`, `--check`, secrets, and variables that are not set. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

function withFile(text) {
  const wtx = startWtx({ files: { 'a.md': text } })
  return Object.assign(wtx, { steps: () => JSON.parse(wtx.read('r.json')).steps })
}

describe('--report', () => {
  test('writes each format, also when the run fails, and the output still reaches the caller', async () => {
    const wtx = withFile(`# Title\n\n${fence('echo out\necho err > /dev/stderr; sh -c "exit 4"\necho never')}`)
    const { code, stdout, stderr } = await wtx.run(
      'run',
      'a.md',
      ...['r.json', 'r.md', 'new/r.xml'].flatMap((name) => ['--report', name]),
    )
    expect(code).toBe(4)
    expect(stdout).toBe('out\n')
    expect(stderr).toMatch(/^err$/m)
    expect(wtx.steps()).toMatchObject([
      { line: 4, state: 'ok', output: 'out\n' },
      { line: 5, state: 'failed', exitCode: 4, output: 'err\n' },
      { line: 6, state: 'skipped', output: '' },
    ])
    expect(wtx.read('r.md')).toMatch(/^# Title$/m)
    expect(wtx.read('new/r.xml')).toContain('failures="1"')
  })

  test("each step's output is complete and its own, and a long one keeps its two ends", async () => {
    const commands = Array.from({ length: 20 }, (_, index) => `seq ${index}0000 ${index}9999; printf end${index} >&2`)
    const wtx = withFile(fence([...commands, 'seq 1000000'].join('\n')))
    await wtx.ok('run', 'a.md', '--report', 'r.json')
    const outputs = wtx.steps().map(({ output }) => output)
    for (const [index, output] of outputs.slice(0, -1).entries()) {
      const numbers = Array.from({ length: 10000 }, (_, offset) => `${index * 10000 + offset}\n`).join('')
      expect(output.replace(new RegExp(`end${index}`), '')).toBe(numbers)
      expect(output).toContain(`end${index}`)
    }
    expect(outputs.at(-1)).toMatch(/^1\n2\n[^]*left out[^]*\n1000000\n$/)
    expect(Buffer.byteLength(outputs.at(-1))).toBeLessThanOrEqual(256 * 1024)
  })

  test.for(['SIGINT', 'SIGTERM'])('is written when %s interrupts the run', async (signal) => {
    // bash ignores a SIGINT that comes while a command ends by itself, so the lasting process makes the file.
    const wtx = withFile(fence("echo begun; sh -c ': > begun; exec sleep 60'\necho never"))
    const args = [LAUNCHER, 'run', 'a.md', '--report', 'r.json']
    const child = spawn(process.execPath, args, { cwd: wtx.home, env: wtx.env, stdio: 'ignore', detached: true })
    await expect.poll(() => wtx.read('begun')).toBe('')
    child.kill(signal)
    await once(child, 'exit')
    expect(wtx.steps()).toMatchObject([{ state: 'stopped', output: 'begun\n' }, { state: 'skipped' }])
  })

  test('is written when nobody reads the output any more', async () => {
    const wtx = withFile(fence('seq 10000000'))
    const line = `"$0" "$1" run a.md --report r.json | head -1`
    await once(
      spawn('sh', ['-c', line, process.execPath, LAUNCHER], { cwd: wtx.home, env: wtx.env, stdio: 'ignore' }),
      'exit',
    )
    expect(wtx.steps()).toMatchObject([{ state: 'failed', exitCode: 141 }])
  })

  test('a job that outlives the run can still print', async () => {
    const wtx = withFile(fence('(until test -e r.json; do sleep 0.05; done; echo late) &'))
    expect(await wtx.ok('run', 'a.md', '--report', 'r.json')).toBe('late\n')
  })

  test.for([
    ['r.txt', 2, /must end in \.md, \.json or \.xml/],
    ['a.md', 1, /is the notebook itself/],
    ['a.md/r.md', 1, /cannot write/],
  ])('%s is refused before anything runs', async ([name, exitCode, message]) => {
    const wtx = withFile(fence('touch ran'))
    const { code, stderr } = await wtx.run('run', 'a.md', '--report', name)
    expect(stderr).toMatch(message)
    expect(code).toBe(exitCode)
    expect(wtx.read('ran')).toBeUndefined()
  })
})

describe('--check', () => {
  test('passes output that the transcript shows', async () => {
    const shell = '$ echo a; echo b >&2; echo c\na\nb\nc\n$ true\n$ seq 5; date\n1\n...\n5\n...:...'
    const wtx = withFile(fence(shell, 'console') + fence('>>> x = 2\n>>> x * 3\n6', 'pycon') + fence('echo unchecked'))
    expect((await wtx.run('run', 'a.md', '--check')).code).toBe(0)
  })

  test('a mismatch shows a diff, fails its step, and stops the run', async () => {
    const wtx = withFile(fence('$ seq 3\n1\ntwo\n3\n$ touch ran', 'console'))
    const { code, stderr } = await wtx.run('run', 'a.md', '--check', '--report', 'r.json')
    expect(code).toBe(1)
    expect(stderr).toContain('--- a.md:2 as written\n+++ as printed\n 1\n-two\n+2\n 3\n')
    expect(wtx.steps()).toMatchObject([{ state: 'failed', exitCode: 0 }, { state: 'skipped' }])
  })

  test('names the host whose output differs', async () => {
    const wtx = withFile(fence('$ echo {{host}} <token> >&2\na ********', 'console'))
    const flags = ['--on', 'a,b', '--via', 'env H={} sh', '--set', 'token=hunter2', '--check', '--report', 'r.json']
    const { code, stderr } = await wtx.run('run', 'a.md', ...flags)
    expect(stderr).toContain('+++ as printed on b\n-a ********\n+b ********')
    expect(code).toBe(1)
    expect(wtx.steps()).toMatchObject([
      { host: 'a', state: 'ok' },
      { host: 'b', state: 'failed' },
    ])
  })
})

describe('secrets', () => {
  test.for(['bash', 'zsh', 'fish', 'dash'])(
    '%s gets the value, and no process has it as an argument',
    async (shell, context) => {
      context.skip(missing(shell, 'ps'))
      const secret = `hunter2-${process.pid} '$x`
      const code = 'for n in 1; do echo "<api-token>" > out; ps -A -o args > processes; cat out; done'
      const wtx = withFile(`---\nshell: ${shell}\n---\n${fence(code)}`)
      const { stderr } = await wtx.runWith(
        { env: { T: secret } },
        'run',
        'a.md',
        '--setFromEnv',
        'api-token=T',
        '--report',
        'r.json',
      )
      expect(wtx.read('out')).toBe(`${secret}\n`)
      expect(wtx.read('processes')).not.toContain(`hunter2-${process.pid}`)
      expect(stderr).not.toContain('hunter2')
      expect(wtx.steps()[0].output).toBe('********\n')
    },
  )

  test('--dryRun prints the variable instead', async () => {
    const wtx = withFile(fence('login <password> <password-file>'))
    const printed = await wtx.ok('run', 'a.md', '--dryRun', '--set', 'password=hunter2', '--set', 'password-file=f')
    expect(printed).toBe('login "$wtx_secret_password" f\n')
  })

  test('a secret variable of the environment is masked in a report', async () => {
    const wtx = withFile(fence('echo $API_TOKEN'))
    await wtx.runWith({ env: { API_TOKEN: 'hunter2' } }, 'run', 'a.md', '--report', 'r.json')
    expect(wtx.steps()[0].output).toBe('********\n')
  })

  test('--setFromEnv fails for a variable that is not set', async () => {
    const { code, stderr } = await withFile(fence('echo <token>')).run('run', 'a.md', '--setFromEnv', 'token=NONE')
    expect(stderr).toContain('the variable NONE is not set')
    expect(code).toBe(1)
  })
})

test('a variable that nobody has set gets a warning, and the run goes on', async () => {
  const { code, stderr } = await withFile(fence('echo $HOME\necho $NAMESPACE')).run('run', 'a.md')
  expect(stderr.match(/^wtx: .*/gm)).toEqual(['wtx: a.md:3: $NAMESPACE is not set'])
  expect(code).toBe(0)
})
