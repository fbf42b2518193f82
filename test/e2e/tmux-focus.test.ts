// Which panes tmux's commands and typed keys reach, when a popup, a zoom or a pane's number could mislead them.
import { expect, test } from 'vitest'
import { recorder, startWtx } from '../support/wtx.ts'

const tmux = (wtx, line) => wtx.ok('tmux', ...line.split(' '))
const binding = (key, commandline) => ({ keys: `prefix ${key}`, command: { action: 'tmux', commandline } })

test('a key acts on the focused popup, and a script inside the popup on the pane underneath', async () => {
  const keybindings = [
    binding('P', 'paste-buffer'),
    binding('R', 'run "wtx tmux send -l +run"'),
    binding('x', 'kill-pane'),
  ]
  const wtx = startWtx({ settings: { keybindings, 'warning.confirmOnClose': 'never' } })
  const client = wtx.client(['new-tab', ...recorder(wtx, '', 'under')])
  await client.shows('recording')
  const script = 'wtx tmux send -l script; stty raw -echo; echo listening; exec cat > popup'
  wtx.write('script.sh', script)
  await tmux(wtx, 'set-buffer pasted')
  await wtx.ok('popup', '--noWait', '-d', wtx.home, 'sh', 'script.sh')
  await client.shows('listening')
  client.press('prefix', 'P', 'prefix', 'R')
  await expect.poll(() => wtx.read('popup')).toBe('pasted+run')
  client.press('prefix', 'x')
  await expect.poll(async () => (await wtx.panes()).map(({ floating }) => floating)).not.toContain(true)
  client.type('!')
  await expect.poll(() => wtx.read('under')).toBe('script!')
})

test('kill-pane -a and display-popup -C close no pane that is out of their sight', async () => {
  const wtx = startWtx()
  await tmux(wtx, 'new -d cat ; splitw cat')
  await wtx.ok('action', 'toggleScratchShell', ';', 'action', 'toggleScratchShell', ';', 'popup', '--noWait', 'cat')
  await tmux(wtx, 'killp -a -t 0 ; neww cat ; popup -C ; last')
  expect(await tmux(wtx, 'lsp -F #D')).toBe('%0\n')
  expect((await wtx.panes()).filter(({ floating }) => floating)).toHaveLength(2)
})

test("a pane's number is the screen's at prefix : and in the bar, and its position in a script", async () => {
  const settings = { firstPaneIndex: 1, 'tabBar.right': 'at-#P', 'warning.confirmOnClose': 'never' }
  const wtx = startWtx({ settings })
  const client = await wtx.attach()
  await tmux(wtx, 'splitw -h cat ; selectp -L ; splitw -v cat')
  await client.shows('at-3')
  expect(await tmux(wtx, 'lsp -F #P#D')).toBe('1%0\n2%2\n3%1\n')
  expect((await wtx.run('tmux', 'killp', '-t', '2')).stderr).toContain('pane 2 is %1 on the screen, but %2 by position')
  client.press('prefix', ':')
  await client.shows('Command palette')
  client.type('kill-pane -t 2\r')
  await expect.poll(() => tmux(wtx, 'lsp -F #D')).toBe('%0\n%2\n')
})

test('synchronized input skips the panes that a zoom hides', async () => {
  const wtx = startWtx()
  const panes = ['new-tab', ...recorder(wtx, '', 'hidden'), ';', 'split-pane', '-V', ...recorder(wtx, '', 'zoomed')]
  const client = wtx.client(panes)
  await client.shows(/recording.*recording/)
  await tmux(wtx, 'setw synchronize-panes on ; resizep -Z ; send a')
  client.type('b')
  await expect.poll(() => wtx.read('zoomed')).toBe('ab')
  await tmux(wtx, 'resizep -Z ; send 0x41 KP1')
  await expect.poll(() => wtx.read('hidden')).toBe('A1')
})

test.each(['escape', 'ctrl+c'])('%s closes a finished popup, and Enter does not run it again', async (key) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const popup = wtx.run('tmux', 'popup', '-w', '70', '-d', wtx.home, 'echo ran >> runs; exit 3')
  await client.shows('Escape closes the popup')
  client.press('enter', key)
  expect(await popup).toMatchObject({ code: 3 })
  expect(wtx.read('runs')).toBe('ran\n')
})

test('{last} never means a window or pane that was not visited, even after a restart or a restore', async () => {
  const wtx = startWtx()
  await tmux(wtx, 'new -d -s lw cat ; neww -d -t lw: cat ; splitw -d -t lw:1 cat ; rotatew -t lw:1 ; rotatew -t lw:1')
  await tmux(wtx, 'killp -t lw:1.1 ; splitw -d -t lw:1 cat')
  // Each pane gives two digits: whether its window is the last one, and whether it is its window's last pane.
  const marks = () => tmux(wtx, 'lsp -s -t lw -F #{window_last_flag}#{pane_last}')
  for (const line of ['send -t lw:1.{last} a', 'killw -t lw:{last}', 'killp -t lw:1.{last}', 'last -t lw']) {
    expect((await wtx.run('tmux', ...line.split(' '))).stderr).toMatch(/can't find|no last window/)
  }
  await wtx.ok('restart-server')
  expect(await marks()).toBe('00\n00\n00\n')
  await wtx.ok('kill-server')
  await wtx.ok('restore', '--detached')
  expect(await marks()).toBe('00\n00\n00\n')
  await tmux(wtx, 'lastp -t lw:1 ; selectw -t lw:1')
  expect(await marks()).toBe('10\n01\n00\n')
})

test("popups and the scratch shell use up none of the tiled panes' numbers", async () => {
  const wtx = startWtx()
  await tmux(wtx, 'new -d cat')
  await wtx.ok('popup', '--noWait', 'cat', ';', 'close-pane')
  await wtx.ok('action', 'toggleScratchShell', ';', 'action', 'toggleScratchShell', ';', 'split-pane', 'cat')
  await wtx.ok('popup', '--noWait', 'cat', ';', 'float-pane')
  const indexes = async () => (await wtx.panes()).map(({ index, floating }) => (floating ? `(${index})` : index))
  expect(await indexes()).toEqual([0, 1, 2, '(3)'])
})

test("with synchronized input, paste-buffer reaches one pane as in tmux, and wtx's paste reaches all", async () => {
  const wtx = startWtx({ settings: { keybindings: [binding('P', 'paste-buffer')] } })
  const panes = ['new-tab', ...recorder(wtx, '', 'other'), ';', 'split-pane', '-V', ...recorder(wtx, '', 'focused')]
  const client = wtx.client(panes)
  await client.shows(/recording.*recording/)
  await tmux(wtx, 'setw synchronize-panes on ; set-buffer a')
  client.press('prefix', 'P')
  await expect.poll(() => wtx.read('focused')).toBe('a')
  await tmux(wtx, 'set-buffer b')
  client.press('prefix', ']')
  await expect.poll(() => [wtx.read('focused'), wtx.read('other')]).toEqual(['ab', 'b'])
})

test('window_panes and the loop over panes leave out a popup, in the bar and in a script', async () => {
  const format = '#{window_panes}:#{P:#D,<#D>}:'
  const wtx = startWtx({ settings: { 'tabBar.right': `#D=${format}` } })
  const client = await wtx.attach()
  await tmux(wtx, 'splitw cat')
  await wtx.ok('popup', '--noWait', 'cat')
  await client.shows('%2=2:%0<%1>:')
  expect(await tmux(wtx, `display -p ${format}`)).toBe('2:%0<%1>:\n')
})

test.each([
  ['tmux splitw -h cat', '%3'],
  ['tmux selectp -t %0', '%0'],
  ['tmux resizep -Z', '%1'],
  ['tmux joinp -s %0', '%0'],
  ['split-pane cat', '%3'],
  ['open notes.md', '%3'],
])('a popup keeps the keyboard when its shell runs %s, and %s gets it afterwards', async (line, activePane) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  wtx.write('script.sh', `wtx ${line}; stty raw -echo; echo listening; exec cat > popup`)
  wtx.write('notes.md', '# Notes')
  await tmux(wtx, 'splitw cat')
  await wtx.ok('popup', '--noWait', '-d', wtx.home, 'sh', 'script.sh')
  await client.shows('listening')
  client.type('typed')
  await expect.poll(() => wtx.read('popup')).toBe('typed')
  await tmux(wtx, 'popup -C')
  expect(await tmux(wtx, 'display -p #D')).toBe(`${activePane}\n`)
})

test('focus-pane takes the keyboard from a popup', async () => {
  const wtx = startWtx()
  const client = wtx.client(['new-tab', ...recorder(wtx, '', 'under')])
  await client.shows('recording')
  await wtx.ok('popup', '--noWait', 'cat')
  await wtx.ok('focus-pane', '-t', '%0')
  client.type('typed')
  await expect.poll(() => wtx.read('under')).toBe('typed')
})

test('a script finds no pane in a window that has only a popup, but can still close the popup', async () => {
  const wtx = startWtx()
  await tmux(wtx, 'new -ds m cat ; neww -n J cat')
  await wtx.ok('-w', 'm', 'popup', '--noWait', 'cat')
  await tmux(wtx, 'killp -t m:J')
  for (const line of ['send -t m:J x', 'display -p -t m:J #D', 'display -p #D']) {
    await expect(tmux(wtx, line)).rejects.toThrow('the window has only a popup, %2')
  }
  expect(await tmux(wtx, 'display -p -t %2 #W')).toBe('J\n')
  expect(await tmux(wtx, 'set -g @a b ; popup -C ; lsp -a -F #D')).toBe('%0\n')
})
