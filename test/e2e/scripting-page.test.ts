/** The recipes of docs/scripting.md, taken from the page itself. */
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { LAUNCHER, runProgram, startWtx } from '../support/wtx.ts'

const PAGE = readFileSync('docs/scripting.md', 'utf8')

/** The text of the page's block that has this name among its attributes. */
const block = (name) => PAGE.split(`{"name": "${name}"`)[1].match(/\n([^]*?)^```/m)[1]

/** The recipes find this checkout as `wtx`, and a `notify-send` that only writes its arguments down. */
function startWithPrograms(options) {
  const wtx = startWtx(options)
  wtx.write('bin/wtx', `#!/bin/sh\nexec '${process.execPath}' '${LAUNCHER}' "$@"\n`, 0o755)
  wtx.write('bin/notify-send', '#!/bin/sh\necho "$@" >> ~/notified\n', 0o755)
  wtx.env.PATH = `${wtx.path('bin')}:${wtx.env.PATH}`
  return wtx
}

test('the transcript of --control is true', async () => {
  const wtx = startWithPrograms({ files: { 'page.md': PAGE } })
  expect(await wtx.run('run', 'page.md', '--check')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"id":2'),
  })
})

test('the Python script drives a pane', async (context) => {
  context.skip(missing('python3'))
  const wtx = startWithPrograms()
  const script = wtx.write('drive.py', block('drive.py'))
  expect(await runProgram('python3', [script], { cwd: wtx.home, env: wtx.env })).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^42$/m),
    stderr: '',
  })
})

test('the Python script passes text of several lines as one word', async (context) => {
  context.skip(missing('python3'))
  const wtx = startWithPrograms()
  const text = "it's $\nnew-tab\r\nC:\\\né\n"
  const calls = `wtx("new-tab", "sh", "-c", 'printf %s "$0" > saved; cat', ${JSON.stringify(text)})\n`
  const script = wtx.write('lines.py', block('drive.py').split('pane = ')[0] + calls)
  expect(await runProgram('python3', [script], { cwd: wtx.home, env: wtx.env })).toMatchObject({ code: 0, stderr: '' })
  await expect.poll(() => wtx.read('saved')).toBe(text)
  expect(await wtx.panes()).toHaveLength(1)
})

test('a long command that fails gives a notification', async (context) => {
  context.skip(missing('python3'))
  // The recipe reports only commands that took ten seconds. Here 200 ms is enough.
  const script = block('notify-failure.py').replace('10_000', '200')
  const wtx = startWithPrograms({ settings: block('notify-settings'), files: { 'notify-failure.py': script } })
  await wtx.ok('new-tab')
  await wtx.type('sleep 0.3')
  await wtx.type('sleep 1; (exit 3)')
  await expect.poll(() => wtx.read('notified')).toBe('-- Failed with 3 sleep 1; (exit 3)\n')
})

test('each command is logged, in order and as text', async () => {
  const wtx = startWtx({ settings: block('log-settings') })
  await wtx.ok('new-tab')
  const commands = ["echo '$(touch injected)' \"'\"", 'false', 'true']
  for (const command of commands) await wtx.type(command)
  const logged = () => (wtx.read('commands.jsonl')?.match(/.+/g) ?? []).map((line) => JSON.parse(line).command)
  await expect.poll(logged).toEqual(commands)
  expect(wtx.read('injected')).toBeUndefined()
})

test('the first hook is valid', async () => {
  expect(await startWtx({ settings: block('bell-settings') }).run('check-settings')).toMatchObject({
    code: 0,
    stdout: expect.not.stringContaining('warning'),
  })
})
