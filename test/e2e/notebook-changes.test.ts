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
