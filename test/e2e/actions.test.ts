import { expect, test } from 'vitest'
import { PREFIX, recorder, startWtx } from '../support/wtx.ts'

/** Each tab's title, with `*` on the current one, and its panes' titles in reading order. */
async function outline(wtx, session = '1') {
  const [tabs, panes] = [await wtx.json('-w', session, 'list-tabs'), await wtx.panes('-w', session)]
  const titles = (index) =>
    panes
      .filter(({ tab }) => tab === index)
      .sort((a, b) => a.top - b.top || a.left - b.left)
      .map(({ title, top }) => (top > 2 ? `/${title}` : title))
  return tabs.map(({ index, active }) => (active ? '*' : '') + titles(index).join('')).join(' ')
}

test.each([
  [['nextTab'], 'a bc *d'],
  [['prevTab'], '*a bc d'],
  [['lastTab'], 'a bc *d'],
  [[{ action: 'switchToTab', index: 99 }], 'a bc *d'],
  [[{ action: 'moveTab', direction: 'forward' }], 'a d *bc'],
  [['closeTab'], 'a *d'],
  [['closeTabsAfter'], 'a *bc'],
  [['closeOtherTabs'], '*bc'],
  [['closeTab', 'restoreLastClosed'], 'a d *bc'],
  [['closePane'], 'a *b d'],
  [['closePane', 'restoreLastClosed'], 'a *bc d'],
  [['closeOtherPanes'], 'a *c d'],
  [['breakPane'], 'a b d *c'],
  [['toggleSplitOrientation'], 'a *b/c d'],
  [[{ action: 'swapPane', direction: 'left' }], 'a *cb d'],
  [[{ action: 'movePane', index: 0 }], '*ac b d'],
  [['duplicateTab'], 'a bc d *bash'],
])('%j makes the tabs "%s"', async (actions, expected) => {
  const wtx = startWtx()
  await wtx.ok('nt --title a; nt --title b; sp -V --title c; nt --title d; ft -t 1')
  await wtx.act({ action: 'multipleActions', actions })
  expect(await outline(wtx)).toBe(expected)
})

test('a tab moves to another session, and its client goes back and forth', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt --title a; nt --title b'])
  await wtx.act({ action: 'moveTab', window: 'other' })
  expect([await outline(wtx), await outline(wtx, 'other')]).toEqual(['*a', '*b'])
  await wtx.act({ action: 'switchSession', session: 'other' })
  await client.shows('[other]')
  await wtx.act({ action: 'switchSession', direction: 'last' }, 'other')
  await client.shows('[1]')
  await wtx.act('newWindow')
  await client.shows('[3]')
})

test('the prefix twice sends it, and a restart runs the program anew', async () => {
  const wtx = startWtx()
  const client = wtx.client(recorder(wtx))
  await client.shows('recording')
  client.type(PREFIX + PREFIX)
  await expect.poll(() => wtx.read('typed')).toBe(PREFIX)
  const [before] = await wtx.panes()
  await wtx.act('restartConnection')
  await client.shows(/recording\n+recording/)
  expect((await wtx.panes())[0].pid).not.toBe(before.pid)
})

test('earlier commands and directories are suggested, and typed without Enter', async () => {
  const wtx = startWtx({ files: { 'far away/x': '' } })
  const client = await wtx.attach()
  await wtx.type('cd far*; cd ..; echo earlier')
  await wtx.type('cd far*')
  await wtx.act({ action: 'showSuggestions', source: 'all' })
  await client.shows(/echo earlier[^]*cd '.*far away'/)
  client.type('earlier\r')
  await client.shows(/^\$ cd far\*; cd \.\.; echo earlier\n*$(?![^]*earlier)/m)
})

test.each([
  ['toggleFullscreen', '\x1b[10;2t'],
  [{ action: 'setFullScreen', isFullScreen: true }, '\x1b[10;1t'],
  [{ action: 'setMaximized', isMaximized: true }, '\x1b[9;1t'],
  [{ action: 'setColorScheme', colorScheme: 'Campbell' }, '48;2;12;12;12'],
  ['identifyWindows', 'Session 1: 1'],
])('%j reaches the host', async (action, bytes) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.act(action)
  await expect.poll(() => client.raw).toContain(bytes)
})
