/** Lines that a shell drops without running them. */
import { expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

async function exitCodeAfter(keys) {
  const { terminal } = openPane()
  await expect.poll(() => terminal.shell.idle).toBe(true)
  terminal.write(keys)
  await expect.poll(() => terminal.shell.idle).toBe(true)
  return terminal.shell.finished.exitCode
}

test.each(['touch "made!zzq"\r', '^nope^x\r', 'true\recho !zzq\r'])('%j fails in bash', async (keys) => {
  expect(await exitCodeAfter(keys)).toBe(1)
})

test.each([
  ['Ctrl+L', '\x0c'],
  // wtx's bash integration binds this made-up key, `KEY.literalLine`.
  ['a key that runs a command', '\x1b[9003~'],
])('a prompt that %s redraws just before Enter is no dropped line', async (_, key) => {
  const { terminal } = openPane()
  await expect.poll(() => terminal.shell.idle).toBe(true)
  const { current } = terminal.shell
  terminal.write(`(exit 5)${key}\r`)
  await expect.poll(() => current.exitCode).toBe(5)
})

test.skipIf(missing('zsh')).each([
  ['echo !nope', 1],
  ['fi', 1],
  [' ', 5],
  ['true', 0],
])('in zsh, %j after a code of 5 gives %i', async (line, exitCode) => {
  const { terminal } = openPane(['zsh'])
  for (const text of ['(exit 5)', line]) {
    await expect.poll(() => terminal.shell.idle).toBe(true)
    const { current } = terminal.shell
    terminal.write(`${text}\r`)
    await expect.poll(() => current.exitCode).toBeDefined()
  }
  expect(terminal.shell.finished.exitCode).toBe(exitCode)
})
