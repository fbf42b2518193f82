import { describe, expect, test } from 'vitest'
import { cellOf, KITTY_TERMINAL, MOUSE, typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

const OPEN_PALETTE = ['prefix', ':']
const OPEN_TAB_SWITCHER = ['prefix', 'W']
const WITH_TAB_SWITCHER = { settings: { keybindings: [{ keys: 'prefix W', command: 'tabSwitcher' }] } }
const TOGGLE_DROPDOWN = ['prefix', '`']

async function activeTabTitle(wtx) {
  const tabs = await wtx.json('list-tabs')
  return tabs.find(({ active }) => active).title
}

// A command such as `echo nested$?` prints `nested0`, which shows that it ran and was not only typed.
describe.each([
  { cols: 40, rows: 10 },
  { cols: 100, rows: 30 },
])('at $cols×$rows', (size) => {
  test('the palette opens a folder, and lists it first the next time', async () => {
    const inner = { name: 'inner 😀', command: { action: 'sendInput', input: 'echo nested$?\r' } }
    const wtx = startWtx({ settings: { actions: [{ name: '漢字 folder', commands: [inner] }] } })
    const client = await wtx.attach([], size)
    client.press(...OPEN_PALETTE)
    typeLine(client, '漢fold')
    await client.shows('inner 😀')
    client.click('inner')
    await client.shows('nested0')

    client.press(...OPEN_PALETTE)
    await client.shows(/> +1\/\d+ │\n.*› 漢字 folder/)
  })

  test('the palette finds snippets and commands, and shows what they type and their keys', async () => {
    const wtx = startWtx({ files: { '.wt.json': { snippets: [{ name: 'Greet', input: 'echo hi$?\r' }] } } })
    const client = await wtx.attach([], size)
    client.press(...OPEN_PALETTE)
    client.type('greet')
    await client.shows('Greet  echo hi')
    client.press('enter')
    await wtx.waitFor('hi0', '0.0')

    client.press(...OPEN_PALETTE)
    client.type('zoom pa')
    await client.shows(/Zoom pane +ctrl\+b z/)
    expect(cellOf(client, 'Zoom').isUnderline()).toBeTruthy()
  })

  test('the palette previews a command line, or its mistake, as it is typed', async () => {
    const wtx = startWtx()
    const client = await wtx.attach([], size)
    client.press(...OPEN_PALETTE)
    client.type('zoom pa')
    client.press('ctrl+u')
    client.type('new-tab --nope')
    await client.shows('unknown option')
    client.press('ctrl+w')
    client.type('-d /nope')
    await client.shows('cannot start in /nope')
    client.press('ctrl+w', 'ctrl+w')
    client.type('--title b ; sp -H')
    await client.shows(/New tab, title: b[^]*then: Split pane down/)

    client.press('enter')
    const paneCounts = async () => (await wtx.json('list-tabs')).map(({ panes }) => panes)
    await expect.poll(paneCounts).toEqual([1, 2])
  })

  const THREE_TABS = 'nt --title 一番 sh -c "seq -f preview%g 40; cat"; nt --title two; nt --title three'

  test('the tab switcher lists tabs by recent use, and previews the highlighted one', async () => {
    const client = await startWtx(WITH_TAB_SWITCHER).attach([THREE_TABS], size)
    client.press(...OPEN_TAB_SWITCHER)
    await client.shows(/1 three[^]*2 two[^]*3 一番/)
    client.press('up')
    await client.shows('preview40')
    client.press('ctrl+c')
    await client.hides('preview40')
  })

  test('the tab switcher chooses by digit, by search, by Tab and by click', async () => {
    const wtx = startWtx(WITH_TAB_SWITCHER)
    const client = await wtx.attach([THREE_TABS], size)
    const activeTitle = () => activeTabTitle(wtx)
    client.press(...OPEN_TAB_SWITCHER, '2')
    await expect.poll(activeTitle).toBe('two')
    client.press(...OPEN_TAB_SWITCHER, '番', 'enter')
    await expect.poll(activeTitle).toBe('一番')
    client.press(...OPEN_TAB_SWITCHER, 'tab', 'enter')
    await expect.poll(activeTitle).toBe('two')

    client.press(...OPEN_TAB_SWITCHER)
    // The screen may still show the last switcher, which listed the tabs in another order.
    await client.shows(/1 two[^]*3 three/)
    client.click('3 three')
    await expect.poll(activeTitle).toBe('three')
  })

  test('the new-tab menu skips a missing program, and opens a profile from a folder as a split or a tab', async () => {
    const profiles = [
      { name: 'Cat', commandline: 'cat', icon: '🐈' },
      { name: 'Gone', commandline: 'no-such-program' },
    ]
    const newTabMenu = [
      { type: 'profile', profile: 'Gone' },
      { type: 'folder', name: 'Pets', entries: [{ type: 'profile', profile: 'Cat' }] },
    ]
    const wtx = startWtx({ settings: { profiles, newTabMenu } })
    const client = await wtx.attach([], size)
    client.click('▾')
    await client.shows(/Gone +no-such[^]*› Pets/)
    client.press('enter')
    await client.shows('🐈 Cat')
    client.press('alt+enter')

    // The second time, the menu is opened by its key, and the profile is chosen without a modifier.
    client.press('prefix', 'C', 'enter', 'enter')
    const tabsAndProfiles = async () => (await wtx.panes()).map(({ tab, profile }) => `${tab} ${profile}`)
    await expect.poll(tabsAndProfiles).toEqual(['0 Default shell', '0 Cat', '1 Cat'])
    await client.shows('🐈')
  })

  test('a pause after the prefix shows the keys that can follow, and ? searches them all', async () => {
    const client = await startWtx().attach([], size)
    client.press('prefix')
    await client.shows(/c +New tab/)
    client.press('?')
    client.type('detach')
    await client.shows(/Detach +ctrl\+b d/)
  })

  test('closing a pane that is running a job asks first', async () => {
    const wtx = startWtx({ files: { greeting: 'started\n' } })
    const client = wtx.client(['nt; nt cat greeting -'], size)
    await client.shows('started')
    client.press('prefix', 'x')
    // On the narrow screen, the question may wrap between these two words.
    await client.shows(/running\s+(│\s+│ )?cat/)
    client.press('n')
    await client.hides('y Yes')
    expect(await wtx.panes()).toHaveLength(2)

    client.press('prefix', 'x')
    await client.shows('y Yes')
    client.click('y Yes')
    await expect.poll(() => wtx.panes()).toHaveLength(1)
  })

  test('a message can be read again later', async () => {
    const client = await startWtx().attach([], size)
    client.press('prefix', 'enter')
    await client.shows('this tab has no notebook')
    client.press('prefix', '~')
    await client.shows(/Messages[^]*\d\d:\d\d.*this tab/)
    client.press('q')
    await client.hides('Messages')
  })

  test('the session list, the pane list, pane numbers and a command each move the focus', async () => {
    const wtx = startWtx()
    await wtx.ok('-w', '別', 'nt --title left; sp -V --title right')
    const client = await wtx.attach(['-w', 'here'], size)
    client.press('prefix', 's')
    await client.shows(/1 here[^]*2 別/)
    client.press('2')

    client.press('prefix', 'f')
    typeLine(client, 'left')
    await client.shows(/\[別\][^]*● 0/)

    client.press('prefix', 'q')
    await client.shows('%1')
    client.press('1')
    await client.shows('● 1')

    typeLine(client, 'wtx -w here')
    await client.shows('[here]')
  })

  test('the drop-down covers the top half, and runs on while it is hidden', async () => {
    const wtx = startWtx()
    const client = await wtx.attach([], size)
    client.press(...TOGGLE_DROPDOWN)
    typeLine(client, 'echo up$?')
    await client.shows(/\[_quake\][^]*up0/)
    await expect.poll(() => client.lines()[size.rows / 2]).toBe('━'.repeat(size.cols))

    client.press(...TOGGLE_DROPDOWN)
    await client.hides('up0')
    await wtx.ok('-w', '_quake', 'send-keys', 'echo hidden$?', 'Enter')
    client.press(...TOGGLE_DROPDOWN)
    await client.shows('hidden0')
  })

  test('the tab bar scrolls to follow the active tab, also when that is moved', async () => {
    const openTabs = Array.from({ length: 14 }, (_, index) => `nt --title tab${index} sh -c "echo $; exec cat"`)
    const client = await startWtx().attach([openTabs.join(';')], size)
    await client.shows(/‹.*tab13/)
    client.press('prefix', '0', 'prefix', '>')
    // The shield shows when the tests run as root.
    await client.shows(/1 (# )?tab0.*›/)
  })

  test('a tab is coloured from its context menu', async () => {
    const client = await startWtx().attach(['nt --title tab0'], size)
    client.click('tab0', MOUSE.RIGHT)
    await client.shows('Colour tab')
    typeLine(client, 'colour')
    typeLine(client, '#102030')
    await expect.poll(() => cellOf(client, 'tab0').getBgColor()).toBe(0x102030)
  })
})

test('releasing Ctrl chooses in the tab switcher, if the terminal reports releases', async () => {
  // These are sequences of the kitty keyboard protocol.
  const askForUsualKeys = '\x1b[=5u'
  const askForEveryKeyEvent = '\x1b[=31u'
  const pressCtrlTab = '\x1b[9;5u'
  const releaseTab = '\x1b[9;5:3u'
  const releaseCtrl = '\x1b[57442;1:3u'

  const keybindings = [{ keys: 'ctrl+tab', command: { action: 'tabSwitcher', anchor: 'ctrl' } }]
  const wtx = startWtx({ settings: { keybindings } })
  const client = await wtx.attach(['nt --title a; nt --title b; nt --title c'], KITTY_TERMINAL)
  await expect.poll(() => client.raw).toContain(askForUsualKeys)
  client.type(pressCtrlTab)
  await expect.poll(() => client.raw).toContain(askForEveryKeyEvent)
  client.type(pressCtrlTab + releaseTab + releaseCtrl)
  await expect.poll(() => activeTabTitle(wtx)).toBe('a')
})

test("the palette runs a notebook's block", async () => {
  const wtx = startWtx({ files: { 'a.md': '```sh {"name":"build"}\necho built$?\n```' } })
  const client = await wtx.attach(['open', 'a.md'], { cols: 140 })
  client.press(...OPEN_PALETTE)
  typeLine(client, 'block build')
  await client.shows(/^built0/m)
})

test('a click in the snippets pane sends the snippet to the terminal', async () => {
  const actions = [{ name: 'Snip', command: { action: 'sendInput', input: 'echo snip$?\r' } }]
  const wtx = startWtx({ settings: { actions } })
  const client = await wtx.attach([], { cols: 140 })
  await wtx.ok('action', '{"action": "splitPane", "type": "snippets"}')
  await client.shows('Snip  echo snip')
  client.click('Snip  echo')
  await client.shows(/^snip0/m)
})
