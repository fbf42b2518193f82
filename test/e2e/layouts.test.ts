// Named layouts, pane sizes, and shell commands that have no pane.
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const widths = async (wtx) => (await wtx.panes()).map(({ cols }) => cols)

test('a command and the keys choose layouts, and resize-pane takes a size', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['new-tab ; split-pane -H ; split-pane -H'])
  await wtx.ok('select-layout', 'main-vertical', '--mainSize', '50')
  expect(await widths(wtx)).toEqual([50, 29, 29])

  client.press('prefix', 'space')
  await expect.poll(() => widths(wtx)).toEqual([39, 40, 80])
  client.press('prefix')
  // This is Alt+1, which chooses even-horizontal.
  client.type('\x1b1')
  await expect.poll(() => widths(wtx)).toEqual([26, 26, 26])

  await wtx.ok('resize-pane', '-t', '0', '--size', '50%,')
  expect((await widths(wtx))[0]).toBe(40)
  expect((await wtx.run('select-layout', 'tilde')).stderr).toContain('Did you mean "tiled"?')
})

test('runShell runs in the background, and shows output and failures', async () => {
  const runShell = (commandline) => ({ action: 'runShell', commandline })
  const keybindings = [
    { keys: 'prefix a', command: runShell('echo "from $WTX_PANE"') },
    { keys: 'prefix b', command: runShell('echo broken >&2; exit 3') },
  ]
  const wtx = startWtx({ settings: { keybindings } })
  const client = await wtx.attach()
  client.press('prefix', 'b')
  await client.shows('exited with code 3: broken')
  client.press('prefix', 'a')
  await client.shows('from %0')

  const waited = await wtx.run('action', JSON.stringify({ ...runShell('pwd; exit 4'), wait: true }))
  expect(waited).toMatchObject({ code: 4, stdout: `${wtx.home}\n` })
})
