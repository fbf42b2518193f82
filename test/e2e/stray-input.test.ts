/** A login can end while a command is on its way to it. The shell around the login must not run that command. */
import { describe, expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

for (const shell of ['bash', 'zsh', 'fish']) {
  describe.skipIf(missing(shell))(`around a login, ${shell}`, () => {
    test("as the pane's own shell throws away what was typed for a plain prompt", async () => {
      const ssh = '#!/bin/sh\nprintf "far$ "; until test -e cut; do sleep 0.01; done\n'
      const pane = openPane([shell], { files: { 'bin/ssh': ssh }, mode: 'never' })
      await pane.run('ssh far')
      const run = pane.start('touch wrong', { isSingleEnter: true })
      await pane.shows(/far\$ touch wrong/)
      pane.write('cut', '')
      await run.finished
      await pane.run('echo next > log')
      expect(pane.read('log')).toBe('next\n')
      expect(pane.read('wrong')).toBeUndefined()
    })

    test('as an inner shell does not enter the command of a deeper one', async () => {
      const pane = openPane()
      await pane.run(`${shell}\ntrue\nbash\ntrue`)
      const typed = []
      const record = (keys) => typed.push(keys)
      pane.terminal.on('input', record)
      await pane.run('echo ran >> log')
      pane.terminal.off('input', record)
      await pane.run('exit')

      pane.terminal.write(Buffer.from(typed.join('')))
      await pane.run('echo next >> log')
      expect(pane.read('log')).toBe('ran\nnext\n')
    })
  })
}

test.skipIf(missing('zsh'))("a command that its shell never read is cleared from the next shell's prompt", async () => {
  const pane = openPane()
  await pane.run("zsh\ntrue\nzsh\ntrap 'touch busy; until test -e cut; do sleep 0.01; done; exit' USR1")
  await expect.poll(() => pane.terminal.shell.innermost.idle).toBe(true)
  process.kill(pane.terminal.foreground().pid, 'SIGUSR1')
  await expect.poll(() => pane.read('busy')).toBe('')
  const run = pane.start('touch wrong')
  await expect.poll(run.states).toEqual(['running'])
  pane.write('cut', '')
  await run.finished

  await pane.type('touch typed')
  await expect.poll(() => pane.read('typed')).toBe('')
  expect(pane.read('wrong')).toBeUndefined()
})

test('what the user types ahead during an ordinary step is still run', async () => {
  const pane = openPane()
  await pane.run('bash\ntrue\nexit')
  const run = pane.start('until test -e go; do sleep 0.01; done')
  await expect.poll(() => pane.terminal.shell.own.hasCommandBegun).toBe(true)
  pane.terminal.write('touch ahead')
  pane.press('enter')
  pane.write('go', '')
  await run.finished
  await expect.poll(() => pane.read('ahead')).toBe('')
})
