/** The daemon's copy of wtx goes away while it runs, as when nvm changes Node. */
import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, test } from 'vitest'
import { installCopy } from '../support/survival.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

test('wtx in a pane says that it has moved, and then finds the copy on PATH', async () => {
  const wtx = startWtx()
  const copy = installCopy(wtx)
  // `${PATH%%:*}` is the first folder on a pane's PATH, where the daemon puts its own `wtx` command.
  const script = `
    until test -e moved; do sleep 0.01; done
    (PATH=\${PATH%%:*}; wtx ls; echo "code $?") > first 2>&1
    PATH=\${PATH%%:*}:$HOME/bin:${dirname(process.execPath)} wtx --version > second 2>&1; cat`
  mkdirSync(wtx.path('bin'))
  symlinkSync(LAUNCHER, wtx.path('bin/wtx'))
  await copy.run('sh', '-c', script)
  rmSync(copy.folder, { recursive: true })
  wtx.write('moved', '')
  await expect.poll(() => wtx.read('second')).toMatch(/\d+\.\d+\.\d+\n$/)
  expect(wtx.read('first')).toMatch(/^wtx: wtx has been moved or removed.*\ncode 127\n$/)
})

test('once a client has run from the new place, panes and the standby use that copy', async () => {
  const wtx = startWtx()
  const copy = installCopy(wtx)
  await copy.run('new-tab ; wait --prompt')
  rmSync(copy.folder, { recursive: true })
  expect(await wtx.type('wtx ls')).toBe(0)
  await wtx.crashDaemon()
  expect(await wtx.type('wtx split-pane cat')).toBe(0)
})
