// Tools that were written for tmux, run unchanged. The `tmux` that they find first is wtx.
import { mkdirSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const PROJECT = `
name: shop
root: ~/
startup_window: editor
windows:
  - editor:
      layout: main-vertical
      panes:
        - echo first-$((1 + 1))
        - echo second-$((1 + 1))
        - echo third-$((1 + 1))
  - server: echo server-$((1 + 1))
`

test.skipIf(missing('tmuxinator')).each([0, 1])(
  'tmuxinator opens a project, counting from %i',
  async (first) => {
    const settings = { firstIndex: first, firstPaneIndex: first }
    const wtx = startWtx({ settings, files: { '.tmuxinator/shop.yml': PROJECT } })
    mkdirSync(wtx.path('bin'))
    symlinkSync(LAUNCHER, wtx.path('bin/tmux'))
    const env = { PATH: `${wtx.path('bin')}:${wtx.env.PATH}`, EDITOR: 'vi' }
    const client = wtx.host('tmuxinator', ['start', 'shop'], { env, cols: 120 })

    await expect.poll(client.screen, { timeout: 90_000 }).toContain('third-2')
    expect(await wtx.json('list-tabs')).toMatchObject([
      { title: 'editor', panes: 3, active: true },
      { title: 'server', panes: 1 },
    ])
    await expect.poll(() => wtx.ok('tmux', 'capturep', '-p', '-t', '{left}')).toContain('first-2')
    await wtx.waitFor('server-2', 'server')
  },
  120_000,
)

test.skipIf(missing('fzf-tmux'))('fzf-tmux -p asks in a popup, and prints the choice', async () => {
  const wtx = startWtx({ settings: { 'compatibility.tmux': true } })
  const client = await wtx.attach()
  client.type(`echo "chose $(printf 'apple\\npear\\n' | fzf-tmux -p)."\r`)
  await client.shows('2/2')
  expect(await wtx.panes()).toMatchObject([{ floating: false }, { floating: true }])

  client.type('pear')
  await client.shows('1/2')
  client.press('enter')
  await client.shows('chose pear.')
  await expect.poll(() => wtx.panes()).toHaveLength(1)
})

test.skipIf(missing('fzf-tmux'))("fzf-tmux in a popup's shell gets the keyboard, and gives it back", async () => {
  const wtx = startWtx({ settings: { 'compatibility.tmux': true } })
  const client = await wtx.attach()
  wtx.write('pick.sh', `echo "chose $(printf 'apple\\npear\\n' | fzf-tmux)."; read word; echo "read $word."; exec cat`)
  await wtx.ok('popup', '--noWait', '-d', wtx.home, 'sh', 'pick.sh')
  await client.shows('2/2')
  client.type('pear')
  await client.shows('1/2')
  client.press('enter')
  await client.shows('chose pear.')
  await expect.poll(() => wtx.panes()).toHaveLength(2)
  client.type('more\r')
  await client.shows('read more.')
})
