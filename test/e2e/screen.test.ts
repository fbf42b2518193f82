/** What wtx draws on the user's terminal, and what else it sends there. */
import { renameSync } from 'node:fs'
import { expect, test } from 'vitest'
import { attachToRecorder, typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

async function activePaneIndexes(wtx) {
  const panes = await wtx.panes()
  return panes.filter(({ active }) => active).map(({ index }) => index)
}

const firstPane = async (wtx) => (await wtx.panes())[0]

/** Attaches a client, and splits its pane by keys: once to the right, and then the right-hand pane downwards. */
async function attachAndSplitTwice() {
  const wtx = startWtx({ settings: { showAdminShield: false } })
  const client = await wtx.attach([], { cols: 60, rows: 8 })
  client.press('prefix', '%', 'prefix', '"')
  await client.shows('● 2')
  return { wtx, client }
}

test('split panes have joined borders and titles, and the focused one has a dot', async () => {
  const { client } = await attachAndSplitTwice()
  await expect
    .poll(client.lines)
    .toEqual([
      ' [1]  0 ~  + ▾                                ctrl+b ? help',
      '─ 0 bash ─────────────────────┬─ 1 bash ────────────────────',
      '$                             │$',
      '                              │',
      '                              │',
      '                              ├─ ● 2 bash ──────────────────',
      '                              │$',
      '                              │',
    ])
})

test('keys move the focus and resize a pane, and a resize repeats without the prefix', async () => {
  const { wtx, client } = await attachAndSplitTwice()
  client.press('prefix', 'left', 'prefix', 'alt+right', 'alt+right')
  await expect.poll(() => firstPane(wtx)).toMatchObject({ active: true, cols: 40 })
})

test('the tab bar follows the keys that zoom, rename, open and close', async () => {
  const { wtx, client } = await attachAndSplitTwice()
  client.press('prefix', 'left', 'prefix', 'z', 'prefix', ',')
  typeLine(client, 'work')
  client.press('prefix', 'c', 'prefix', '$')
  typeLine(client, 'mine')
  await client.shows(/\[mine\] +0 work \[zoom\].* 1 (# )?~/)

  // Closing the new tab goes back to the zoomed one, where keys work as before.
  client.press('prefix', 'x', 'prefix', 'q')
  await client.shows('%0')
  client.press('escape')
  await client.hides('%0')
  client.press('prefix', 'o')
  await expect.poll(() => activePaneIndexes(wtx)).toEqual([1])
})

test('every overlay works in a 1×1 window, and the panes come back when it grows', async () => {
  const wtx = startWtx({ files: { 'a.md': '# A\n```sh\nls\n```' } })
  const client = await wtx.attach(['nt; sp -H; open a.md'])
  client.resize({ cols: 1, rows: 1 })
  await expect.poll(async () => (await wtx.json('ls'))[0].cols).toBe(1)

  const visits = {
    palette: ['prefix', ':', 'x', 'ctrl+c'],
    sessionTree: ['prefix', 'w', 'ctrl+c'],
    keyList: ['prefix', '?', 'ctrl+c'],
    renamePrompt: ['prefix', ',', 'ctrl+c'],
    messages: ['prefix', '~', 'q'],
    paneNumbers: ['prefix', 'q', '0'],
    copyMode: ['prefix', '['],
  }
  client.press(...Object.values(visits).flat())
  await expect.poll(() => activePaneIndexes(wtx)).toEqual([0])
  client.resize({ cols: 80, rows: 24 })
  await client.shows(/copy[^]*│ ls/)
})

test("a program's attributes, links, cursor and title reach the terminal", async () => {
  const features = {
    attributesAndColors: {
      printed: '\x1b[1;3;9;53;38;2;1;2;3;48;5;200mA',
      passedOn: '\x1b[0;1;3;9;53;38;2;1;2;3;48;5;200mA',
    },
    coloredCurlyUnderline: { printed: '\x1b[0;4:3;58:2::4:5:6mB\x1b[0m', passedOn: '\x1b[0;4:3;58:2::4:5:6mB' },
    link: { printed: '\x1b]8;;http://a/é\x07C\x1b]8;;\x07', passedOn: '\x1b]8;;http://a/%C3%A9\x1b\\C' },
    cursorShape: { printed: '\x1b[4 q', passedOn: '\x1b[4 q' },
    cursorColor: { printed: '\x1b]12;#102030\x07', passedOn: '\x1b]12;#102030\x07' },
    titleWithBidiOverride: { printed: '\x1b]2;my \u202etitle\x07', passedOn: '\x1b]2;my <U+202E>title\x07' },
  }
  const progressOf42Percent = '\x1b]9;4;1;42\x07'
  const notification = '\x1b]9;built\x07'
  const printedFeatures = Object.values(features).map(({ printed }) => printed)
  const output = `${printedFeatures.join('')}${progressOf42Percent}${notification}\r\n`

  const { client } = await attachToRecorder({
    output,
    clientOptions: { env: { TERM: 'xterm-kitty' } },
    settings: { 'tabBar.names': 'title' },
  })
  await client.shows(/my <U\+202E>title 42%/)
  for (const [name, { passedOn }] of Object.entries(features)) expect(client.raw, name).toContain(passedOn)
})

test('a background tab shows its output and its bell, and its notification is passed on', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt --title back; nt'])
  await wtx.type('echo', '0.0')
  await client.shows('back •')
  await wtx.type(String.raw`printf '\a\e]9;it is done\a'`, '0.0')
  await client.shows(/back ![^]*it is done/)
  expect(client.raw).toContain('\x1b]9;it is done\x07')
})

test('a terminal with 16 colours and no UTF-8 gets only what it can show', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['sp'], { env: { TERM: 'xterm', COLORTERM: '', LANG: 'C' } })
  await wtx.type(String.raw`printf '\e[38;2;255;0;0mred\n'`)
  await client.shows(/-\+-[^]*^red/m)

  const brightRed = '\x1b[91m'
  const nonAscii = /[^\0-\x7f]/
  const extendedColor = /\x1b\[[\d;]*38;[25]/
  expect(client.raw).toContain(`${brightRed}red`)
  expect(client.raw).not.toMatch(nonAscii)
  expect(client.raw).not.toMatch(extendedColor)
})

test('wide text never moves the border, live or in copy mode, and is copied as it was printed', async () => {
  const line = '漢字👨‍👩‍👧⚠️e\u0301🇯🇵'.repeat(9)
  const wtx = startWtx({ files: { wide: `${line}\n`.repeat(20) } })
  const client = await wtx.attach(['sp -V; fp -t 0'], { cols: 61, rows: 12 })
  const divider = { x: 30, y: 2, rows: 10 }
  const dividerText = () =>
    Array.from({ length: divider.rows }, (_, row) => client.cell(divider.x, divider.y + row).getChars()).join('')

  await wtx.type('cat wide')
  await client.shows('漢字')
  expect(dividerText()).toBe('│'.repeat(divider.rows))

  client.press('prefix', '[', ...'30kV')
  await client.shows('copy ↑21')
  expect(dividerText()).toBe('│'.repeat(divider.rows))
  client.press('y')
  await expect.poll(client.clipboard).toBe(line)
})

test('a half-typed command survives twenty quick resizes', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const word = 'x'.repeat(150)
  client.type(`echo ${word} > out; stty size >> out`)
  await client.shows('>> out')

  // The width jumps about, and the last size is 53×29, of which the tab bar takes one row.
  for (let step = 0; step < 20; step++) client.resize({ cols: 30 + ((step * 17) % 60), rows: 10 + step })
  await expect.poll(() => firstPane(wtx)).toMatchObject({ cols: 53, rows: 28 })
  client.press('enter')
  await expect.poll(() => wtx.read('out')).toBe(`${word}\n28 53\n`)
})

test("a program's query for the background gets black with no client, and then follows the terminal", async () => {
  const backgroundQuery = '\x1b]11;?'
  const changedToLightTheme = '\x1b[?997;2n'
  const script = String.raw`stty raw -echo; printf '\033]11;?\007'; head -c 25 > answer; stty sane`
  const wtx = startWtx({ files: { 'ask.sh': script } })
  async function askForBackground() {
    await wtx.type('sh ask.sh')
    return wtx.read('answer')
  }
  await wtx.ok('new-tab')
  expect(await askForBackground()).toBe('\x1b]11;rgb:0000/0000/0000\x1b\\')

  const answers = { [backgroundQuery]: '\x1b]11;rgb:1111/2222/3333\x07' }
  const client = await wtx.attach(['attach'], { answers })
  await expect.poll(askForBackground).toContain('1111/2222/3333')

  answers[backgroundQuery] = '\x1b]11;rgb:ffff/ffff/ffff\x1b\\'
  client.type(changedToLightTheme)
  await expect.poll(askForBackground).toContain('ffff/ffff/ffff')
})

test("a program's OSC 52 copies to the terminal, and one over the limit says so", async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const copyNumbers = (count) => wtx.type(String.raw`printf '\e]52;c;%s\a' "$(seq ${count} | base64 -w0)"`)
  await copyNumbers(20_000)
  await expect.poll(() => client.clipboard().match(/\n/g)?.length).toBe(20_000)
  await copyNumbers(300_000)
  await client.shows('the limit is 1 MB')
})

test('history is exported to a file, and can then be cleared', async () => {
  const wtx = startWtx()
  await wtx.attach()
  await wtx.type('seq 100 > numbers; cat numbers')
  await wtx.act({ action: 'exportBuffer', path: 'out' })
  await wtx.act('clearBuffer')
  expect(wtx.read('out')).toContain(wtx.read('numbers'))
  expect((await wtx.text('0', '--history')).trim()).toBe('$')
})

test('saved settings apply at once, and a broken file leaves the last good ones in force', async () => {
  const wtx = startWtx({ settings: {} })
  const client = await wtx.attach(['sp -V'])
  const backgrounds = () => ({
    unfocused: client.cell(10, 10).getBgColor(),
    focused: client.cell(60, 10).getBgColor(),
  })
  const terminalsOwn = -1
  expect(backgrounds()).toEqual({ unfocused: terminalsOwn, focused: terminalsOwn })

  // Many editors save by renaming a new file over the old one.
  const newFile = wtx.write('new', {
    keybindings: [{ keys: 'f5', command: { action: 'sendInput', input: 'echo bound$?\r' } }],
    profiles: { defaults: { colorScheme: 'Solarized Dark', unfocusedAppearance: { background: '#333333' } } },
  })
  renameSync(newFile, wtx.path('.config/wtx/settings.json'))
  const newBackgrounds = { unfocused: 0x333333, focused: 0x002b36 }
  await expect.poll(backgrounds).toEqual(newBackgrounds)

  wtx.settings('{\n "a": }')
  await client.shows(/settings\.json:2:7: value expected/)
  client.press('f5')
  await client.shows('bound0')
  expect(backgrounds()).toEqual(newBackgrounds)
})

test('--elevated goes through sudo, and only a pane that runs as root has the shield and its appearance', async () => {
  // The stand-in for sudo changes no user, so the pane runs as root only if the tests do. Then sudo is not needed.
  const isRoot = process.getuid() === 0
  const wtx = startWtx({ settings: { profiles: { defaults: { elevatedAppearance: { background: '#400000' } } } } })
  wtx.write('bin/sudo', '#!/bin/sh\necho "through sudo $*"; shift; exec "$@"', 0o755)
  const client = await wtx.attach(['--elevated', 'bash'], { env: { PATH: `${wtx.path('bin')}:${process.env.PATH}` } })

  expect(client.lines()[0].includes(' # '), 'the shield shows').toBe(isRoot)
  expect(client.cell(5, 5).getBgColor() === 0x400000, 'the elevated background shows').toBe(isRoot)
  expect(client.screen().includes('through sudo -- bash'), 'sudo ran').toBe(!isRoot)
})

test('--size and --pos ask the terminal to resize and move its window', async () => {
  const moveWindow = '\x1b[3;5;6t'
  const resizeWindow = '\x1b[8;40;100t'
  const client = await startWtx().attach(['--size', '100,40', '--pos', '5,6'])
  expect(client.raw).toContain(moveWindow + resizeWindow)
})

test('-M asks the terminal to maximize its window, and --focus hides the tab bar', async () => {
  const maximizeWindow = '\x1b[9;1t'
  const client = await startWtx().attach(['-M', '--focus'])
  expect(client.raw).toContain(maximizeWindow)
  expect(client.lines()[0]).toBe('$')
})
