// Runs actions against a real daemon, and checks what they do to its tabs, its sessions and the host terminal.
import { expect, test } from 'vitest'
import { keys } from '../support/keys.ts'
import { recorder, startWtx } from '../support/wtx.ts'

/** The tab bar and one row of pane titles come first, so a pane that starts below this row is under another pane. */
const TOP_PANE_ROW = 2

/**
 * Describes a session in one line, such as `a *b/c de`. Each word is a tab, made of its panes' titles in reading order.
 * `*` marks the tab that shows, and `/` a pane that is under another.
 */
async function outline(wtx, session = '1') {
  const tabs = await wtx.json('-w', session, 'list-tabs')
  const panes = await wtx.panes('-w', session)
  const inReadingOrder = panes.toSorted((a, b) => a.top - b.top || a.left - b.left)

  const outlinePane = (pane) => (pane.top > TOP_PANE_ROW ? `/${pane.title}` : pane.title)
  const outlineTab = (tab) => {
    const ownPanes = inReadingOrder.filter((pane) => pane.tab === tab.index)
    const titles = ownPanes.map(outlinePane).join('')
    return tab.active ? `*${titles}` : titles
  }
  return tabs.map(outlineTab).join(' ')
}

/** This line builds `a *bc d`. Pane c has the focus, and tab d was shown last before it. */
const THREE_TABS = [
  'new-tab --title a',
  'new-tab --title b',
  'split-pane -V --title c',
  'new-tab --title d',
  'focus-tab -t 1',
].join('; ')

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
])('%j turns the tabs "a *bc d" into "%s"', async (actions, expected) => {
  const wtx = startWtx()
  await wtx.ok(THREE_TABS)
  await wtx.act({ action: 'multipleActions', actions })
  expect(await outline(wtx)).toBe(expected)
})

test('moveTab moves a tab to another session, which it creates', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab --title a; new-tab --title b')
  await wtx.act({ action: 'moveTab', window: 'other' })
  expect(await outline(wtx, '1')).toBe('*a')
  expect(await outline(wtx, 'other')).toBe('*b')
})

test('switchSession takes a client to a named session, and back to the last one', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['new-tab; new-tab'])
  await wtx.act({ action: 'moveTab', window: 'other' })

  await wtx.act({ action: 'switchSession', session: 'other' })
  await client.shows('[other]')
  await wtx.act({ action: 'switchSession', direction: 'last' }, 'other')
  await client.shows('[1]')
})

test('newWindow takes the client to a new session', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.act('newWindow')
  await client.shows('[2]')
})

test('pressing the prefix twice sends it to the program', async () => {
  const wtx = startWtx()
  const client = wtx.client(recorder(wtx))
  await client.shows('recording')
  client.press('prefix', 'prefix')
  await expect.poll(() => wtx.read('typed')).toBe(keys('prefix'))
})

test('restartConnection starts the program again, below its earlier output', async () => {
  const wtx = startWtx()
  const client = wtx.client(recorder(wtx))
  await client.shows('recording')
  const [paneBefore] = await wtx.panes()

  await wtx.act('restartConnection')
  await client.shows(/recording\n+recording/)
  const [paneAfter] = await wtx.panes()
  expect(paneAfter.pid).not.toBe(paneBefore.pid)
})

test('showSuggestions offers earlier commands and directories, and types the choice without running it', async () => {
  const wtx = startWtx({ files: { 'far away/x': '' } })
  const client = await wtx.attach()
  await wtx.type('cd far*; cd ..; echo earlier')
  await wtx.type('cd far*')

  await wtx.act({ action: 'showSuggestions', source: 'all' })
  await client.shows(/echo earlier[^]*cd '.*far away'/)

  client.type('earlier')
  client.press('enter')
  // The command stands at a prompt, and the word that it would print is nowhere below it.
  const commandAtPrompt = /^\$ cd far\*; cd \.\.; echo earlier\n*$/
  const noOutputBelow = /(?![^]*earlier)/
  await client.shows(new RegExp(commandAtPrompt.source + noOutputBelow.source, 'm'))
})

const TOGGLE_FULL_SCREEN = '\x1b[10;2t'
const ENTER_FULL_SCREEN = '\x1b[10;1t'
const MAXIMIZE_WINDOW = '\x1b[9;1t'
/** These SGR parameters set the background to #0C0C0C, which is the Campbell scheme's. */
const CAMPBELL_BACKGROUND = '48;2;12;12;12'

test.each([
  ['toggleFullscreen', TOGGLE_FULL_SCREEN],
  [{ action: 'setFullScreen', isFullScreen: true }, ENTER_FULL_SCREEN],
  [{ action: 'setMaximized', isMaximized: true }, MAXIMIZE_WINDOW],
  [{ action: 'setColorScheme', colorScheme: 'Campbell' }, CAMPBELL_BACKGROUND],
  ['identifyWindows', 'Session 1: 1'],
])('the effect of %j reaches the host terminal', async (action, expectedOutput) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.act(action)
  await expect.poll(() => client.raw).toContain(expectedOutput)
})

test('a program that is restarted begins on a new row', async () => {
  const wtx = startWtx()
  await wtx.ok('sh', '-c', 'printf "ready> " && cat')
  await wtx.waitFor('ready>')
  await wtx.ok('action', 'restartConnection')
  await expect.poll(() => wtx.text()).toMatch(/^ready> ?\nready>/)
})
