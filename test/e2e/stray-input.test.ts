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
  })
}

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
