import { describe, expect, test } from 'vitest'
import { PREFIX, startWtx } from '../support/wtx.ts'

const activeTab = async (wtx) => (await wtx.json('list-tabs')).find(({ active }) => active).title

describe.each([
  { cols: 40, rows: 10 },
  { cols: 100, rows: 30 },
])('at $cols×$rows', (size) => {
  test('the palette searches, nests, remembers and previews command lines', async () => {
    const actions = [
      {
        name: '漢字 folder',
        commands: [{ name: 'inner 😀', command: { action: 'sendInput', input: 'echo nested$?\r' } }],
      },
    ]
    const wtx = startWtx({
      settings: { actions },
      files: { '.wt.json': { snippets: [{ name: 'Greet', input: 'echo hi$?\r' }] } },
    })
    const client = await wtx.attach([], size)
    client.type(`${PREFIX}:漢fold\r`)
    await client.shows('inner 😀')
    client.click('inner')
    await client.shows('nested0')
    client.type(`${PREFIX}:`)
    await client.shows(/> +1\/\d+ │\n.*› 漢字 folder/)
    client.type('greet')
    await client.shows('Greet  echo hi')
    client.type(`\r${PREFIX}:zoom pa`)
    await client.shows(/Zoom pane +ctrl\+b z/)
    expect(client.cell(client.find('Zoom').x, client.find('Zoom').y).isUnderline()).toBeTruthy()
    client.type('\x15new-tab --nope')
    await client.shows('unknown option')
    client.type('\x17-d /nope')
    await client.shows('cannot start in /nope')
    client.type('\x17\x17--title b ; sp -H')
    await client.shows(/New tab, title: b[^]*then: Split pane down/)
    client.type('\r')
    await expect.poll(async () => (await wtx.json('list-tabs')).map(({ panes }) => panes)).toEqual([1, 2])
    await wtx.waitFor('hi0', '0.0')
  })

  test('the tab switcher goes by use, previews, and takes digits, search and clicks', async () => {
    const wtx = startWtx()
    const client = await wtx.attach(
      ['nt --title 一番 sh -c "seq -f preview%g 40; cat"; nt --title two; nt --title three'],
      size,
    )
    client.type(`${PREFIX}w`)
    await client.shows(/1 three[^]*2 two[^]*3 一番/)
    client.type('\x1b[A')
    await client.shows('preview40')
    client.type('\x03')
    await client.hides('preview40')
    for (const [keys, title] of [
      ['2', 'two'],
      ['番\r', '一番'],
      ['\t\r', 'two'],
    ]) {
      client.type(`${PREFIX}w${keys}`)
      await expect.poll(() => activeTab(wtx)).toBe(title)
    }
    client.type(`${PREFIX}w`)
    await client.shows('3 three')
    client.click('3 three')
    await expect.poll(() => activeTab(wtx)).toBe('three')
  })

  test('the new-tab menu has folders, greys what cannot run, and splits with a modifier', async () => {
    const profiles = [
      { name: 'Cat', commandline: 'cat', icon: '🐈' },
      { name: 'Gone', commandline: 'no-such-program' },
    ]
    const wtx = startWtx({
      settings: {
        profiles,
        newTabMenu: [
          { type: 'profile', profile: 'Gone' },
          { type: 'folder', name: 'Pets', entries: [{ type: 'profile', profile: 'Cat' }] },
        ],
      },
    })
    const client = await wtx.attach([], size)
    client.click('▾')
    await client.shows(/Gone +no-such[^]*› Pets/)
    client.type('\r')
    await client.shows('🐈 Cat')
    client.type(`\x1b\r${PREFIX}C\r\r`)
    await expect
      .poll(async () => (await wtx.panes()).map(({ tab, profile }) => `${tab} ${profile}`))
      .toEqual(['0 Default shell', '0 Cat', '1 Cat'])
    await client.shows('🐈')
  })

  test('it guides, asks before ending a job, and keeps its messages', async () => {
    const wtx = startWtx()
    const client = await wtx.attach(['nt; nt sh -c "echo $; exec sleep 600"'], size)
    client.type(PREFIX)
    await client.shows(/c +New tab/)
    client.type('x')
    await client.shows(/running\s+(│\s+│ )?sleep/)
    client.type(`n${PREFIX}\r`)
    await client.shows('this tab has no notebook')
    client.type(`${PREFIX}~`)
    await client.shows(/Messages[^]*\d\d:\d\d.*this tab/)
    client.type(`q${PREFIX}?detach`)
    await client.shows(/Detach +ctrl\+b d/)
    client.type(`\x03${PREFIX}x`)
    await client.shows('y Yes')
    client.click('y Yes')
    await expect.poll(() => wtx.panes()).toHaveLength(1)
  })

  test('sessions and panes are listed in the same picker, and pane numbers choose', async () => {
    const wtx = startWtx()
    await wtx.ok('-w', '別', 'nt --title left; sp -V --title right')
    const client = await wtx.attach(['-w', 'here'], size)
    client.type(`${PREFIX}s`)
    await client.shows(/1 here[^]*2 別/)
    client.type(`2${PREFIX}fleft\r`)
    await client.shows(/\[別\][^]*● 0/)
    client.type(`${PREFIX}q`)
    await client.shows('%1')
    client.type('1')
    await client.shows('● 1')
    client.type('wtx -w here\r')
    await client.shows('[here]')
  })

  test('the drop-down covers the top half, and runs on while hidden', async () => {
    const wtx = startWtx()
    const client = await wtx.attach([], size)
    client.type(`${PREFIX}\`echo up$?\r`)
    await client.shows(/\[_quake\][^]*up0/)
    await expect.poll(() => client.lines()[size.rows / 2]).toBe('━'.repeat(size.cols))
    client.type(`${PREFIX}\``)
    await client.hides('up0')
    await wtx.ok('-w', '_quake', 'send-keys', 'echo hidden$?', 'Enter')
    client.type(`${PREFIX}\``)
    await client.shows('hidden0')
  })

  test('the tab bar scrolls, and tabs are moved and coloured', async () => {
    const wtx = startWtx()
    const client = await wtx.attach(
      [Array.from({ length: 14 }, (_, at) => `nt --title tab${at} sh -c "echo $; exec cat"`).join(';')],
      size,
    )
    await client.shows(/‹.*tab13/)
    client.type(`${PREFIX}0${PREFIX}>`)
    await client.shows(/1 (⛨ )?tab0.*›/)
    client.click('tab0', 2)
    await client.shows('Colour tab')
    client.type('colour\r#102030\r')
    await expect.poll(() => client.cell(client.find('tab0').x, 0).getBgColor()).toBe(0x102030)
  })
})

test('releasing the anchor confirms, where the host reports releases', async () => {
  const wtx = startWtx({
    settings: { keybindings: [{ keys: 'ctrl+tab', command: { action: 'tabSwitcher', anchor: 'ctrl' } }] },
  })
  const client = await wtx.attach(['nt --title a; nt --title b; nt --title c'], { answers: { '\x1b[?u': '\x1b[?5u' } })
  await expect.poll(() => client.raw).toContain('\x1b[=5u')
  client.type('\x1b[9;5u')
  await expect.poll(() => client.raw).toContain('\x1b[=31u')
  client.type('\x1b[9;5u\x1b[9;5:3u\x1b[57442;1:3u')
  await expect.poll(() => activeTab(wtx)).toBe('a')
})

test('the palette lists blocks, and snippets work as a pane', async () => {
  const wtx = startWtx({
    settings: { actions: [{ name: 'Snip', command: { action: 'sendInput', input: 'echo snip$?\r' } }] },
    files: { 'a.md': '```sh {"name":"build"}\necho built$?\n```' },
  })
  const client = await wtx.attach(['open', 'a.md'], { cols: 140 })
  client.type(`${PREFIX}:block build\r`)
  await client.shows(/^built0/m)
  await wtx.ok('action', '{"action": "splitPane", "type": "snippets"}')
  await client.shows('Snip  echo snip')
  client.click('Snip  echo')
  await client.shows(/^snip0/m)
})

test('a pane that runs as root has a shield and its own appearance, and --elevated goes through sudo', async () => {
  const root = process.getuid() === 0
  const wtx = startWtx({ settings: { profiles: { defaults: { elevatedAppearance: { background: '#400000' } } } } })
  wtx.write('bin/sudo', '#!/bin/sh\necho "through sudo $*"; shift; exec "$@"', 0o755)
  const client = await wtx.attach(['--elevated', 'bash'], { env: { PATH: `${wtx.path('bin')}:${process.env.PATH}` } })
  expect([
    client.screen().includes('⛨'),
    client.cell(5, 5).getBgColor() === 0x400000,
    client.screen().includes('through sudo -- bash'),
  ]).toEqual([root, root, !root])
})

test('the Settings UI changes, shows origins and resets, by key and mouse, keeping comments', async () => {
  const original = '{\n  // keep me\n  "profiles": { "defaults": { "historySize": 50 }, "list": [] }\n}\n'
  const wtx = startWtx({ settings: original })
  const saved = () => wtx.read('.config/wtx/settings.json')
  const client = await wtx.attach()
  client.type(`${PREFIX}S`)
  await client.shows(/initialCols +120 +default/)
  client.click('initialCols')
  client.type('\r\x15wide\r')
  await client.shows('expected a whole number')
  client.type('\x1590\r')
  await client.shows(/initialCols +90 +set here/)
  client.click('r reset')
  await expect.poll(saved).toBe(original)

  client.click('Profiles')
  await client.shows('Default shell ›')
  client.type('\rj\r\x1b[6~')
  await client.shows(/historySize +50 +from Defaults/)
  client.click('Colour schemes')
  await client.shows('Campbell ›')
  client.type('\rjj')
  await client.shows('Preview')
  client.type('\r\r\t\r\x15f6\r')
  await expect.poll(saved).toMatch(/keep me[^]*"colorScheme": "Campbell"/)
  await client.shows(/New tab +f6 +set here/)
  await expect.poll(saved).toContain('"f6"')
  client.type('q')
  await client.hides('Settings')
  client.type('\x1b[17~')
  await expect
    .poll(() => [client.cell(5, 5).getBgColor(), client.lines()[0]])
    .toEqual([0x0c0c0c, expect.stringMatching(/1 (⛨ )?bash/)])
})

test.each([
  { cols: 40, rows: 10 },
  { cols: 80, rows: 24 },
])('the Settings UI opens at $cols×$rows on a file with mistakes, and measures emoji', async (size) => {
  const settings = { startupActions: 'nt --bogus', actions: [{ command: 'newTba' }], profiles: [{ name: '🐧⭐ 漢' }] }
  const client = startWtx({ settings }).client(['settings-ui'], size)
  await client.shows('Profiles')
  client.type('jjj\r')
  await client.shows(/🐧⭐ 漢 ›/)
  expect(client.cell(size.cols - 1, client.find('🐧').y).getChars()).toBe('│')
})

test.each([
  ['settingsFile', 1],
  ['defaultsFile', 1],
  ['allSettingsFiles', 2],
])('openSettings %s opens the editor', async (target, count) => {
  const wtx = startWtx({ env: { EDITOR: 'tail -f' } })
  await wtx.ok('cat', ';', 'action', JSON.stringify({ action: 'openSettings', target }))
  await wtx.waitFor('^}')
  expect((await wtx.panes()).filter(({ tab }) => tab === 1)).toHaveLength(count)
})
