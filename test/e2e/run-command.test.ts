import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { isAlive, LAUNCHER, startWtx } from '../support/wtx.ts'

async function run(text, ...flags) {
  const wtx = startWtx({ files: { 'a.md': text, 'notes.txt': 'notes' } })
  return { wtx, ...(await wtx.run('run', 'a.md', ...flags)) }
}

test('a login that is followed by more commands is refused before anything runs', async () => {
  const { wtx, code, stderr } = await run(fence('touch first\nsudo -i\ntouch second'))
  expect(code).toBe(1)
  expect(stderr).toMatch(/a\.md:3: "sudo -i" is a login.*--allowLogins/)
  expect(wtx.read('first')).toBeUndefined()
})

test('--allowLogins runs the commands after a login here', async () => {
  const { stdout } = await run(fence('ssh() { echo "to $1"; }\nssh far\necho here'), '--allowLogins')
  expect(stdout).toBe('to far\nhere\n')
})

for (const shell of ['bash', 'zsh']) {
  test.skipIf(missing(shell))(
    `in ${shell}, a command sees the $_ and the pipeline's codes of the one before`,
    async () => {
      const codes = shell === 'zsh' ? '$pipestatus' : '${PIPESTATUS[*]}'
      const code = `mkdir backup\nmv notes.txt $_\n(exit 3) | true\necho ${codes}`
      const { wtx, stdout } = await run(`---\nshell: ${shell}\n---\n${fence(code)}`)
      expect(wtx.read('backup/notes.txt')).toBe('notes')
      expect(stdout).toBe('3 0\n')
    },
  )
}

test("functions and aliases that a file defines do not change wtx's own loop", async () => {
  const { code, stdout } = await run(
    fence("read() { :; }\necho() { :; }\nalias unset=false\nprintf 'still here'\n(exit 4)"),
  )
  expect(stdout).toBe('still here')
  expect(code).toBe(4)
})

test("set -x traces none of wtx's own commands", async () => {
  const { stderr } = await run(fence('set -x\ntrue one\ntrue two'))
  expect(stderr).toContain('true two')
  expect(stderr).not.toContain('__wtx')
})

test('SIGTERM ends the command and its children', async () => {
  const wtx = startWtx({ files: { 'a.md': fence("sh -c 'sleep 60 & echo $! > pid; wait'\ntouch next") } })
  const child = spawn(process.execPath, [LAUNCHER, 'run', 'a.md'], { cwd: wtx.home, env: wtx.env, stdio: 'ignore' })
  await expect.poll(() => wtx.read('pid')).toMatch(/\d\n/)
  child.kill('SIGTERM')
  const [code] = await once(child, 'exit')
  expect(code).toBe(143)
  expect(isAlive(Number(wtx.read('pid')))).toBe(false)
  expect(wtx.read('next')).toBeUndefined()
})

const WITH_UNLABELLED = fence('true') + fence('touch needed', '') + fence('true')

test('a block that is left out is named as skipped', async () => {
  const { wtx, stderr } = await run(WITH_UNLABELLED)
  expect(stderr).toContain('skipped block 2 (line 5): it has no label (--unlabelled includes it)')
  expect(wtx.read('needed')).toBeUndefined()
})

test('--unlabelled includes the blocks with no label', async () => {
  const { wtx } = await run(WITH_UNLABELLED, '--unlabelled')
  expect(wtx.read('needed')).toBe('')
})

test('a file with nothing to run says why', async () => {
  expect((await run('Only prose.')).stderr).toBe('a.md has no command to run: it has no code block\n')
})

test('the flag that a missing value needs is quoted for a shell', async () => {
  const { stderr } = await run(fence('echo "<name of the pod>" <region>'))
  expect(stderr).toContain("give --set 'name of the pod=VALUE' --set region=VALUE")
})

test.each(['exec bash', 'bash', 'exec "$SHELL" -l'])('%s before more commands is refused', async (shell) => {
  const { wtx, code, stderr } = await run(fence(`touch first\n${shell}\ntouch second`))
  expect(code).toBe(1)
  expect(stderr).toContain('opens another shell')
  expect(wtx.read('first')).toBeUndefined()
})

test.each(['echo a )', 'true &&', 'fi'])("the syntax error in %j shows none of wtx's own code", async (command) => {
  const { wtx, code, stderr } = await run(fence('true') + fence(command) + fence('touch next'))
  expect(code).toBe(2)
  expect(stderr).toContain('syntax error')
  expect(stderr).not.toContain('__wtx')
  expect(wtx.read('next')).toBeUndefined()
})

test('the check of its syntax does not run a command', async () => {
  const { wtx } = await run(fence('echo "$(echo once >> log)"'))
  expect(wtx.read('log')).toBe('once\n')
})

test.each([
  ['$0', 'cd "$(dirname "$0")/.."\ncat notes.txt'],
  ['BASH_SOURCE', 'main() { cat "${BASH_SOURCE[0]%/*}/../notes.txt"; }\n[[ "${BASH_SOURCE[0]}" == "$0" ]] && main'],
])('a script finds itself by %s', async (_, script) => {
  const wtx = startWtx({ files: { 'my tools/s.sh': `cd /\n${script}`, 'notes.txt': 'notes' } })
  expect(await wtx.run('run', 'my tools/s.sh')).toMatchObject({ code: 0, stdout: 'notes' })
})

test('a pane asks before it runs a line that needs the path of its script', async () => {
  const wtx = startWtx({ files: { 's.sh': 'cd "$(dirname "$0")"\ntouch made' } })
  await wtx.ok('open', 's.sh')
  const { code, stderr } = await wtx.run('run-block', '--all', '--wait')
  expect(code).not.toBe(0)
  expect(stderr).toContain('$0, which in a pane does not name this script')
})

test('a > that may be a prompt or a redirection stops the run before it starts', async () => {
  const { wtx, code, stderr } = await run(fence('$ touch first\n$ echo data \\\n> out.txt', 'console'))
  expect(code).toBe(1)
  expect(stderr).toContain('line 3 goes on with "> out.txt", whose > may be a prompt or a redirection')
  expect(wtx.read('first')).toBeUndefined()
})

test('the progress shows the later lines of a command as they are sent', async () => {
  const { stderr } = await run(fence('$ echo a \\\n> b', 'console'))
  expect(stderr).toContain('$ echo a \\\n  b\n')
})
