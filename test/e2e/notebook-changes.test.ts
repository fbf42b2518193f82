/** What a notebook sends when its file changes, or when a command is asked for twice. */
import { expect, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'

test.each([
  ['a yes-or-no question', 'echo old >> log', 'A', 'Run 1 command', ['y']],
  ['a placeholder', 'echo old <your-name> >> log', 'Enter', 'Value for', ['me', 'Enter']],
])('nothing is sent if the file changes during %s', async (_name, command, key, question, answer) => {
  const wtx = await open(fence(command))
  await wtx.keys(key)
  await wtx.page(question)
  wtx.write('a.md', fence('echo new >> log'))
  await wtx.keys(...answer)
  await wtx.page('a.md changed while the question was open')
  expect(await wtx.runAll()).toBe(0)
  expect(wtx.read('log')).toBe('new\n')
})

const WAIT_FOR_GO = 'until test -e go; do sleep 0.01; done'

test('a run stops before a command that is inserted, also after a restart', async () => {
  const wtx = await open(fence(`${WAIT_FOR_GO}\necho a >> log\necho b >> log`))
  await wtx.keys('B')
  await wtx.page('● until')
  await wtx.ok('restart-server')
  wtx.write('a.md', fence(`${WAIT_FOR_GO}\necho a >> log\ncd /\necho b >> log`))
  await wtx.page('changed in the file')
  wtx.write('go', '')
  await wtx.page(/✓ echo a.*\n.*│ cd \/\n.*│ echo b/)
  expect(wtx.read('log')).toBe('a\n')
})

test("Enter goes to a block's new cwd", async () => {
  const code = 'echo a >> log\necho b >> log'
  const wtx = await open(fence(code, 'sh {"cwd": "one"}'), { files: { 'one/x': '', 'two/x': '' } })
  await wtx.keys('Enter')
  await wtx.holds('one/log', 'a\n')
  wtx.write('a.md', fence(code, 'sh {"cwd": "two"}'))
  await wtx.ok('send-line')
  await wtx.holds('two/log', 'b\n')
})

test('a second B is refused while the block runs', async () => {
  const wtx = await open(fence(`${WAIT_FOR_GO}\necho a >> log`) + fence('echo b >> log'))
  await wtx.keys('B', 'B')
  await wtx.page('line 2 is already queued or running')
  wtx.write('go', '')
  await wtx.ok('run-block', '2', '--wait')
  expect(wtx.read('log')).toBe('a\nb\n')
})

test('the end of a run clears the refusal of a second B', async () => {
  const wtx = await open(fence(`${WAIT_FOR_GO}\nfalse\necho never`))
  await wtx.keys('B', 'B')
  await wtx.page('already queued or running')
  wtx.write('go', '')
  await wtx.page(/^(?![^]*already queued)[^]*✗ false/)
})

test('the reason for a halt replaces an earlier message', async () => {
  const wtx = await open(fence(`${WAIT_FOR_GO}\necho a >> log`))
  await wtx.keys('B', 'B')
  await wtx.page('already queued or running')
  wtx.write('a.md', fence(`${WAIT_FOR_GO}\necho b >> log`))
  await wtx.page('changed in the file')
  wtx.write('go', '')
})

test('a block that a script queues twice shows one pass after the other', async () => {
  const wtx = await open(fence(`echo a >> log\n${WAIT_FOR_GO}; rm go\necho b >> log`))
  const midway = /✓ echo a.*\n.*● until[^]*· echo b/
  await wtx.ok('run-block', '1')
  await wtx.page(midway)
  await wtx.ok('run-block', '1')
  expect(await wtx.text('1')).toMatch(midway)
  wtx.write('go', '')
  await wtx.holds('log', 'a\nb\na\n')
  await wtx.page(midway)
})

test('u undoes, one by one, the edits made by typing shell commands into the notebook', async () => {
  const original = `# Title\r\n\r\n${fence('true')}`
  const wtx = await open(original)
  // `g` goes to the top and `i` edits that line, so "t status" is added to the title.
  await wtx.keys('git status', 'Enter')
  await wtx.page(/Titlet status[^]*Saved your edit of line 1 in a.md. u undoes it/)
  await wtx.keys('git log', 'Enter')
  await wtx.page('statust log')
  await wtx.keys('u', 'y')
  await wtx.holds('a.md', original.replace('Title', 'Titlet status'))
  await wtx.keys('u', 'y')
  await wtx.holds('a.md', original)
})

test('u leaves a file that has changed since the edit', async () => {
  const wtx = await open(fence('true'))
  await wtx.keys('i', 'X', 'Enter')
  await wtx.page('Saved your edit')
  wtx.write('a.md', 'newer')
  await wtx.keys('u', 'y')
  await wtx.page('nothing was undone')
  expect(wtx.read('a.md')).toBe('newer')
})
