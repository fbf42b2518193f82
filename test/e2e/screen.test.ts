import { createHash } from 'node:crypto'
import { renameSync } from 'node:fs'
import { expect, test } from 'vitest'
import { PREFIX, recorder, startWtx } from '../support/wtx.ts'

async function record(modes, options, wtx = startWtx()) {
  const client = wtx.client(recorder(wtx, modes), options)
  await client.shows('recording')
  return { wtx, client, receives: (text) => expect.poll(() => wtx.read('typed')).toBe(text) }
}

const KITTY = { answers: { '\x1b[?u': '\x1b[?5u' } }
const active = async (wtx) => (await wtx.panes()).filter((pane) => pane.active).map(({ index }) => index)

test('keys split, move, zoom, rename and close, with joined borders and the focus marked', async () => {
  const wtx = startWtx({ settings: { showAdminShield: false } })
  const client = await wtx.attach([], { cols: 60, rows: 8 })
  client.type(`${PREFIX}%${PREFIX}"`)
  await expect
    .poll(client.lines)
    .toEqual([
      ' [1]  0 bash  + ▾                             ctrl+b ? help',
      '─ 0 bash ─────────────────────┬─ 1 bash ────────────────────',
      '$                             │$',
      '                              │',
      '                              │',
      '                              ├─ ● 2 bash ──────────────────',
      '                              │$',
      '                              │',
    ])
  client.type(`${PREFIX}\x1b[D${PREFIX}\x1b[1;3C\x1b[1;3C`)
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ active: true, cols: 40 })
  client.type(`${PREFIX}z${PREFIX},work\r${PREFIX}c${PREFIX}$mine\r`)
  await client.shows(/\[mine\] +0 work \[zoom\].* 1 bash/)
  client.type(`${PREFIX}x${PREFIX}q`)
  await client.shows('%0')
  client.type('\x1b')
  await client.hides('%0')
  client.type(`${PREFIX}o`)
  await expect.poll(() => active(wtx)).toEqual([1])
})

test('a 1×1 window is no crash, and the panes come back', async () => {
  const wtx = startWtx({ files: { 'a.md': '# A\n```sh\nls\n```' } })
  const client = await wtx.attach(['nt; sp -H; open a.md'])
  client.resize({ cols: 1, rows: 1 })
  await expect.poll(async () => (await wtx.json('ls'))[0].cols).toBe(1)
  client.type(`${PREFIX}:x\x03${PREFIX}w\x03${PREFIX}?\x03${PREFIX},\x03${PREFIX}~q${PREFIX}q0${PREFIX}[`)
  await expect.poll(() => active(wtx)).toEqual([0])
  client.resize({ cols: 80, rows: 24 })
  await client.shows(/copy[^]*│ ls/)
})

test('every attribute, link, cursor shape and title reaches the host', async () => {
  const { client } = await record(
    '\x1b[1;3;9;53;38;2;1;2;3;48;5;200mA\x1b[0;4:3;58:2::4:5:6mB\x1b[0m\x1b]8;;http://a/é\x07C\x1b]8;;\x07\x1b[4 q\x1b]12;#102030\x07\x1b]2;my \u202etitle\x07\x1b]9;4;1;42\x07\x1b]9;built\x07\r\n',
  )
  await client.shows(/my <U\+202E>title 42%/)
  for (const sequence of [
    '\x1b[0;1;3;9;53;38;2;1;2;3;48;5;200mA',
    '\x1b[0;4:3;58:2::4:5:6mB',
    '\x1b]8;;http://a/%C3%A9\x1b\\C',
    '\x1b[4 q',
    '\x1b]12;#102030\x07',
    '\x1b]2;my <U+202E>title\x07',
  ])
    expect(client.raw).toContain(sequence)
})

test('a background tab shows activity and bells, and notifications are passed on', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt --title back; nt'])
  await wtx.type('echo', '0.0')
  await client.shows('back •')
  await wtx.type(String.raw`printf '\a\e]9;it is done\a'`, '0.0')
  await client.shows(/back ![^]*it is done/)
  expect(client.raw).toContain('\x1b]9;it is done\x07')
})

test('a host with few colours and no UTF-8 gets what it can show', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['sp'], { env: { TERM: 'xterm', COLORTERM: '', LANG: 'C' } })
  await wtx.type(String.raw`printf '\e[38;2;255;0;0mred\n'`)
  await client.shows(/-\+-[^]*^red/m)
  expect(client.raw).toMatch(/\x1b\[91mred/)
  expect(client.raw).not.toMatch(/[^\0-\x7f]|\x1b\[[\d;]*38;[25]/)
})

test('wide text never moves the border, live or in copy mode, and copies as it was', async () => {
  const line = '漢字👨‍👩‍👧⚠️e\u0301🇯🇵'.repeat(9)
  const wtx = startWtx({ files: { wide: `${line}\n`.repeat(20) } })
  const client = await wtx.attach(['sp -V; fp -t 0'], { cols: 61, rows: 12 })
  const borders = () => Array.from({ length: 10 }, (_, y) => client.cell(30, y + 2).getChars()).join('')
  await wtx.type('cat wide')
  await client.shows('漢字')
  expect(borders()).toBe('│'.repeat(10))
  client.type(`${PREFIX}[30kV`)
  await client.shows('copy ↑21')
  expect(borders()).toBe('│'.repeat(10))
  client.type('y')
  await expect.poll(client.clipboard).toBe(line)
})

test('a half-typed command survives twenty quick resizes', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const word = 'x'.repeat(150)
  client.type(`echo ${word} > out; stty size >> out`)
  await client.shows('>> out')
  for (let step = 0; step < 20; step++) client.resize({ cols: 30 + ((step * 17) % 60), rows: 10 + step })
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ cols: 53, rows: 28 })
  client.type('\r')
  await expect.poll(() => wtx.read('out')).toBe(`${word}\n28 53\n`)
})

test("the background is answered with no client, and follows the host's theme", async () => {
  const wtx = startWtx({
    files: { 'ask.sh': String.raw`stty raw -echo; printf '\033]11;?\007'; head -c 25 > answer; stty sane` },
  })
  await wtx.ok('new-tab')
  const ask = async () => (await wtx.type('sh ask.sh'), wtx.read('answer'))
  expect(await ask()).toBe('\x1b]11;rgb:0000/0000/0000\x1b\\')
  const answers = { '\x1b]11;?': '\x1b]11;rgb:1111/2222/3333\x07' }
  const client = await wtx.attach(['attach'], { answers })
  await expect.poll(ask).toContain('1111/2222/3333')
  answers['\x1b]11;?'] = '\x1b]11;rgb:ffff/ffff/ffff\x1b\\'
  client.type('\x1b[?997;2n')
  await expect.poll(ask).toContain('ffff/ffff/ffff')
})

test('late replies reach no pane, and Escape does', async () => {
  const { client, receives } = await record('')
  client.type(
    'a\x1b]11;rgb:0000/0000/0000\x07\x1b]10;rgb:ffff/ffff/ffff\x1b\\\x1b[?62;4c\x1b[>1;2;3c\x1bP>|x\x1b\\\x1b[?1ub\x1b',
  )
  await receives('ab\x1b')
})

test.each([
  ['', '\r\x1b>'],
  ['\x1b[>1u', '\x1b[13;2u\x1b[46;4u'],
])('Shift+Enter and Alt+> reach a program with the modes %j', async (modes, expected) => {
  const { client, receives } = await record(modes, KITTY)
  client.type('\x1b[13;2u\x1b[46:62;4u')
  await receives(expected)
})

test.each([
  ['', 'a\r\x02c\r'],
  ['\x1b[?2004h', '\x1b[200~a\r\x02c\r\x1b[201~'],
])('a paste that holds the prefix is text, with the modes %j', async (modes, expected) => {
  const { client, receives } = await record(modes)
  client.type('\x1b[200~a\r\x02c\r\x1b[201~')
  await receives(expected)
})

test("the host's keypad is in application mode only while the focused program asks", async () => {
  const { client, receives } = await record('\x1b=')
  await expect.poll(() => client.xterm.modes.applicationKeypadMode).toBe(true)
  client.type('\x1bOq')
  await receives('\x1bOq')
  client.type(`${PREFIX}%`)
  await expect.poll(() => client.xterm.modes.applicationKeypadMode).toBe(false)
})

test('1 MB pasted into a slow reader arrives whole, and keys follow it', async () => {
  const wtx = startWtx()
  const text = 'é漢😀 line\r'.repeat(70_000)
  const client = wtx.client([
    'sh',
    '-c',
    `stty raw -echo; echo ready; sleep 0.5; head -c ${Buffer.byteLength(text) + 3} | sha256sum > sum`,
  ])
  await client.shows('ready')
  client.type(`\x1b[200~${text}\x1b[201~end`)
  await expect.poll(() => wtx.read('sum')).toContain(createHash('sha256').update(`${text}end`).digest('hex'))
})

test('a program that never reads, and asks without end, holds up nothing and can be closed', async () => {
  const wtx = startWtx()
  const client = await wtx.attach([
    'new-tab',
    ';',
    'split-pane',
    'sh',
    '-c',
    String.raw`stty raw -echo; trap '' HUP; while :; do printf '\033[6n\033[99999999b\033[99999S'; done`,
  ])
  client.type(`\x1b[200~${'x'.repeat(2_000_000)}\x1b[201~${PREFIX}oecho alive$?\r`)
  await client.shows('alive0')
  const { pid } = (await wtx.panes())[1]
  await wtx.ok('close-pane', '-t', '1')
  await expect
    .poll(() => {
      try {
        return process.kill(pid, 0)
      } catch {
        return false
      }
    })
    .toBe(false)
})

test('focus events follow the pane and the host', async () => {
  const { wtx, client, receives } = await record('\x1b[?1004h')
  await wtx.ok('-w', '1', 'split-pane cat; focus-pane -t 0')
  client.type('\x1b[O\x1b[I')
  await receives('\x1b[O\x1b[I\x1b[O\x1b[I')
})

test('the mouse focuses, drags borders, scrolls and selects within one pane', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt --title first; sp -V; nt'], { cols: 81 })
  client.click('0 ')
  await client.shows('first')
  client.click({ x: 5, y: 9 })
  client.drag({ x: 40, y: 9 }, { x: 30, y: 9 })
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ active: true, cols: 30 })
  await wtx.type("seq 100; echo 'alpha beta'; echo gamma", '0.0')
  await client.shows(/^gamma/m)
  const { y } = client.find('alpha beta')
  client.drag({ x: 6, y }, { x: 60, y: y + 1 })
  await expect.poll(client.clipboard).toBe('beta\ngamma')
  for (const expected of ['alpha', 'alpha beta']) {
    const place = { x: expected.length - 4, y }
    for (let click = 0; click < (expected === 'alpha' ? 2 : 3); click++) client.click(place)
    await expect.poll(client.clipboard).toBe(expected)
  }
  for (let turn = 0; turn < 5; turn++) client.mouse(64, { x: 3, y: 5 })
  await client.shows('history ↑15')
  client.type('echo back$?\r')
  await client.shows('back0')
})

test('a program gets the mouse in its own coordinates, and arrows for the wheel if it has not asked', async () => {
  const wtx = startWtx()
  const client = wtx.client(
    ['nt', ...recorder(wtx, '\x1b[?1049h', 'plain'), ';', 'sp', '-V', ...recorder(wtx, '\x1b[?1002;1006h')],
    { cols: 81 },
  )
  await client.shows(/recording.*recording/)
  client.drag({ x: 45, y: 4 }, { x: 10, y: 5 })
  client.mouse(65, { x: 1, y: 4 })
  await expect
    .poll(() => [wtx.read('typed'), wtx.read('plain')])
    .toEqual(['\x1b[<0;5;3M\x1b[<32;1;4M\x1b[<0;1;4m', '\x1b[B'.repeat(3)])
})

test('copy mode holds still, searches, jumps between prompts and copies output', async () => {
  const wtx = startWtx()
  wtx.write('bin/xclip', '#!/bin/sh\ncat > ~/clipboard', 0o755)
  const client = await wtx.attach([], { env: { DISPLAY: ':none', PATH: `${wtx.path('bin')}:${process.env.PATH}` } })
  for (const command of ['ls /nowhere', 'seq 1000 1200', "printf 'ab cd\\nef gh\\n'"]) await wtx.type(command)
  client.type(`${PREFIX}[Y`)
  await expect.poll(() => [client.clipboard(), wtx.read('clipboard')]).toEqual(['ab cd\nef gh', 'ab cd\nef gh'])
  client.type(`${PREFIX}[0kk\x16jly`)
  await expect.poll(client.clipboard).toBe('ab\nef')
  client.type(`${PREFIX}[?10[45]7\rn`)
  await client.shows(/1047/)
  await wtx.ok('action', '{"action": "sendInput", "input": "seq 5000\\r"}', ';', 'wait', '--prompt')
  client.type('[[')
  await client.shows(/\$ ls \/nowhere/)
  client.type('k')
  client.type('0wwv$y')
  await expect.poll(client.clipboard).toBe('/nowhere')
  client.type(`echo ${PREFIX}]x\r`)
  await client.shows(/^\/nowherex$/m)
})

test('a failed command is marked in copy mode', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  for (const command of ['true', '(exit 7)', '']) await wtx.type(command)
  client.type(`${PREFIX}[`)
  await client.shows(/\$ \(exit 7\) +✗ 7\n\$\n/)
})

test('OSC 52 copies to the host, but does not read, and a copy over the limit says so', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.type(String.raw`printf '\e]52;c;%s\a' "$(seq 20000 | base64 -w0)"`)
  await expect.poll(() => client.clipboard().split('\n').length).toBe(20_001)
  await wtx.type(String.raw`printf '\e]52;c;%s\a' "$(seq 300000 | base64 -w0)"`)
  await client.shows('the limit is 1 MB')
})

test('broadcast is marked, read-only takes nothing, and history is exported and cleared', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt; sp; sp; action toggleReadOnlyMode; fp -t 0; action toggleBroadcastInput'], {
    cols: 120,
  })
  await client.shows(/broadcast[^]*read-only/)
  client.type('seq 100 > f$WTX_PANE; cat f$WTX_PANE\r')
  await expect.poll(() => [0, 1, 2].map((id) => wtx.read(`f%${id}`)?.length)).toEqual([292, 292, undefined])
  await wtx.ok('wait --prompt; action \'{"action": "exportBuffer", "path": "out"}\'; action clearBuffer')
  expect([wtx.read('out'), (await wtx.text('0', '--history')).trim()]).toEqual([
    expect.stringContaining(wtx.read('f%0')),
    '$',
  ])
})

test('schemes are drawn, settings apply on save, and a broken file leaves the last good ones', async () => {
  const wtx = startWtx({ settings: {} })
  const client = await wtx.attach(['sp -V'])
  const backgrounds = () => [10, 60].map((x) => client.cell(x, 10).getBgColor().toString(16))
  expect(backgrounds()).toEqual(['-1', '-1'])
  const file = wtx.path('.config/wtx/settings.json')
  renameSync(
    wtx.write('new', {
      keybindings: [{ keys: 'f5', command: { action: 'sendInput', input: 'echo bound$?\r' } }],
      profiles: { defaults: { colorScheme: 'Solarized Dark', unfocusedAppearance: { background: '#333333' } } },
    }),
    file,
  )
  await expect.poll(backgrounds).toEqual(['333333', '2b36'])
  wtx.settings('{\n "a": }')
  await client.shows(/settings\.json:2:7: value expected/)
  client.type('\x1b[15~')
  await client.shows('bound0')
  expect(backgrounds()).toEqual(['333333', '2b36'])
})

test('an action that does not apply lets its key through', async () => {
  const wtx = startWtx({
    settings: {
      keybindings: [
        { keys: 'ctrl+c', command: 'copy' },
        { keys: 'ctrl+v', command: 'paste' },
        { keys: 'ctrl+e', command: 'resetFontSize' },
      ],
    },
  })
  const { client, receives } = await record('', {}, wtx)
  client.type(`\x03\x16\x05${PREFIX}${PREFIX}`)
  await receives('\x03\x16\x05\x02')
})

test('window options become requests to the host', async () => {
  const wtx = startWtx()
  expect((await wtx.attach(['--size', '100,40', '--pos', '5,6'])).raw).toContain('\x1b[3;5;6t\x1b[8;40;100t')
  const client = await wtx.attach(['-M', '--focus'])
  expect([client.raw.includes('\x1b[9;1t'), client.lines()[0]]).toEqual([true, '$'])
})
