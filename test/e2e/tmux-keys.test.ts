import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

/** When the tests run as root, a shield would come before every name. */
const start = ({ settings, files } = {}) => startWtx({ settings: { showAdminShield: false, ...settings }, files })

async function attachWithTabs(...titles) {
  const wtx = start()
  const line = titles.flatMap((title) => [';', 'new-tab', '--title', title]).slice(1)
  const client = await wtx.attach(['-w', 'main', ...line], { cols: 100 })
  /** The tabs' titles in order, with a star on the one that shows. */
  const listTabs = async () =>
    (await wtx.json('-w', 'main', 'list-tabs')).map(({ title, active }) => (active ? `*${title}` : title)).join(' ')
  return { wtx, client, tabs: expect.poll(listTabs) }
}

test('in the list of prefix w, a digit is the number in the bar, and other sessions are there too', async () => {
  const { wtx, client, tabs } = await attachWithTabs('a', 'b', 'c', 'd')
  await wtx.ok('-w', 'other', '--detached', '--title', 'elsewhere')
  client.press('prefix', '0', 'prefix', '2', 'prefix', '1', 'prefix', 'w', '2')
  await tabs.toBe('a b *c d')
  client.press('prefix', 'w')
  typeLine(client, 'elsew')
  await client.shows('[other]  0 elsewhere')
})

test("prefix ' and prefix . ask for a tab's number", async () => {
  const { client, tabs } = await attachWithTabs('a', 'b', 'c')
  client.press('prefix', "'", '0', 'enter')
  await tabs.toBe('*a b c')
  client.press('prefix', '.', '1', 'enter')
  await tabs.toBe('b *a c')
})

test('prefix f finds a pane by its text', async () => {
  const { wtx, client, tabs } = await attachWithTabs('a', 'b')
  await wtx.type('echo need$((1))le; seq 100', '0.0')
  client.press('prefix', 'f')
  client.type('NEED1LE')
  await client.shows(/a +need1le/)
  client.press('enter')
  await tabs.toBe('*a b')
})

test('prefix ctrl+o rotates the panes under the focus, and the arrows repeat without the prefix', async () => {
  const wtx = start()
  const client = await wtx.attach(['new-tab', ';', 'split-pane', '-V', ';', 'split-pane', '-V'], { cols: 120 })
  client.press('prefix', 'ctrl+o')
  await client.shows(/─ 1 bash .* 2 bash .*● 0 bash/)
  client.press('prefix', 'left', 'left')
  await client.shows('● 1 bash')
})

test('prefix D detaches another client', async () => {
  const wtx = start()
  const first = await wtx.attach(['-w', 'main'])
  const second = await wtx.attach(['-w', 'main'])
  second.press('prefix', 'D', '1')
  expect(await first.exited).toBe(0)
})

test("tmux's keys that show something, or that wtx has no use for, each say a line", async () => {
  const { client } = await attachWithTabs('a')
  const answers = { t: /\d\d:\d\d:\d\d/, i: '[main] 0:a, pane %0', '=': 'one paste buffer', 'ctrl+z': 'd detaches it' }
  for (const [key, answer] of Object.entries(answers)) {
    client.press('prefix', key)
    await client.shows(answer)
  }
})

test("the manual's bindings and lines of vim cross vim's splits and the panes alike", async () => {
  const section = readFileSync('docs/migrating.md', 'utf8').split('### Moving between vim and panes')[1]
  const [, bindings, vimrc] = /```json\n([^]*?)```[^]*?```vim\n([^]*?)```/.exec(section)
  const wtx = start({ settings: { keybindings: JSON.parse(`[${bindings}]`) }, files: { '.vimrc': vimrc } })
  const client = await wtx.attach(['new-tab', ';', 'split-pane', '-V'], { cols: 120 })
  typeLine(
    client,
    `vim -O one two -c 'wincmd l' -c 'set laststatus=2 statusline=%f%{g:actual_curwin==win_getid()?1:0}'`,
  )
  // Each status line has its file's name, and then 1 if that split has vim's cursor.
  await client.shows(/one0 +two1/)
  client.press('ctrl+h')
  await client.shows(/one1 +two0/)
  client.press('ctrl+h')
  await client.shows('● 0')
  client.press('ctrl+l')
  await client.shows('● 1')
})
