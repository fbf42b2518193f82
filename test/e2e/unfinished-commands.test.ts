// What becomes of a command of several lines that the user has half typed when a notebook sends one.
import { describe, expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

/** Opens a shell, or several inside each other, and leaves this first line and `more` unfinished in the last. */
async function openWithUnfinished([shell, ...innerShells], firstLine) {
  const pane = openPane([shell])
  await pane.run([...innerShells, 'true'].join('\n'))
  await expect.poll(() => pane.terminal.shell.innermost.phase).toBe('prompt')
  pane.terminal.write(firstLine)
  pane.press('enter')
  await expect.poll(() => pane.terminal.shell.innermost.phase).toBe('continuation')
  pane.terminal.write('more')
  await pane.shows(/more/)
  return pane
}

for (const shells of [['zsh'], ['fish'], ['bash', 'zsh'], ['bash', 'fish']]) {
  describe.skipIf(missing(shells.at(-1)))(shells.join(', then '), () => {
    test.each([
      ['an open quote', 'echo "open', '" >> log', 'open\nmore\n'],
      ['a backslash', 'echo open \\', ' >> log', 'open more\n'],
    ])('Ctrl+Y brings back a command with %s', async (_, firstLine, rest, printed) => {
      const pane = await openWithUnfinished(shells, firstLine)
      expect((await pane.run('echo sent >> log')).states()).toEqual(['ok'])
      await expect.poll(() => pane.terminal.shell.innermost.phase).toBe('prompt')
      pane.press('ctrl+y')
      await pane.type(rest)
      await expect.poll(() => pane.read('log')).toBe(`sent\n${printed}`)
    })
  })
}

describe.each(['bash', 'dash'])('%s', (shell) => {
  test('a run waits until the command is finished', async () => {
    const pane = await openWithUnfinished([shell], 'echo "open')
    const run = pane.start('echo sent >> log')
    expect(pane.target.waitingFor).toBe('your half-typed command')
    await pane.type('" >> log')
    expect(await run.finished).toBe(0)
    expect(pane.read('log')).toBe('open\nmore\nsent\n')
  })

  test('"send anyway" drops the command, and does not type into it', async () => {
    const pane = await openWithUnfinished([shell], 'echo "open')
    const run = pane.start('echo sent >> log')
    pane.target.sendAnyway()
    expect(await run.finished).toBe(0)
    expect(pane.read('log')).toBe('sent\n')
  })
})
