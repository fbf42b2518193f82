// tmux's commands. Where a real tmux can give the answer, it runs the same commands on a socket of the test's own.
import { symlinkSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { LAUNCHER, recorder, runProgram, startWtx } from '../support/wtx.ts'

const COMPATIBLE = { 'compatibility.tmux': true }

const tmux = (wtx, line) => wtx.ok('tmux', ...line.split(' '))
const activePane = (wtx) => tmux(wtx, 'display -p #S:#I.#P')

test.skipIf(missing('tmux'))('a script leaves the same windows and panes as it does in tmux', async () => {
  const wtx = startWtx()
  const realTmux = (...args) =>
    runProgram('tmux', ['-S', wtx.path('real'), '-f', '/dev/null', ...args], { env: wtx.env })
  onTestFinished(() => realTmux('kill-server'))
  const steps = [
    'new -ds work -n one -x 120 -y 40 cat',
    'splitw -h cat',
    'splitw -v -d -t :.0 cat',
    'selectp -R',
    'splitw -fb cat',
    'swapp -D',
    'selectp -t :.+',
    'selectl main-vertical',
    'selectp -L',
    'lastp',
    'neww -d -t work:69 -n far cat',
    'neww -n two cat',
    'neww -a -t one -n after cat',
    'swapw -d -s two -t far',
    'last',
    'selectw -t :+',
    'swapp -s one.1 -t far',
    'selectw -t one',
    'resizep -Z',
    'killp -t one.2',
    'renamew -t :69 sixty-nine',
    'breakp -d -n broken -s one.0',
    'movew -s broken -t 7',
    'joinp -bh -s :69 -t one.1',
    'rotatew',
    'rotatew -D -t one',
    'joinp -h -s one.0 -t one.2',
  ]
  const listing = 'lsp -a -F #S:#I:#W#{?window_active,*,}#{?window_zoomed_flag,Z,}.#P:#D:#{pane_active}#{pane_at_left}'
  // Each step is followed by a listing, so that the first difference shows which step made it.
  const words = steps.flatMap((step) => `${step} ; display -p ${step.replaceAll(' ', '_')} ; ${listing} ;`.split(' '))
  expect(await wtx.ok('tmux', ...words)).toBe((await realTmux(...words)).stdout)
})

test('what is missing or unsupported fails by name, and nothing else stands in for it', async () => {
  const wtx = startWtx()
  const failureOf = async (line) => {
    const { code, stderr } = await wtx.run('tmux', ...line.split(' '))
    return `${code} ${stderr}`
  }
  expect(await tmux(wtx, '-V')).toBe('tmux 3.3a\n')
  expect(await failureOf('ls')).toMatch(/^1 .*no server running/)
  await tmux(wtx, 'new -ds work')
  expect(await failureOf('has -t=wor')).toMatch(/^1 .*can't find session: wor/)
  expect(await failureOf('send -t work:3 rm')).toMatch(/^1 .*can't find window: 3/)
  expect(await failureOf('send -X cancel')).toMatch(/^1 .*not in a mode/)
  expect(await failureOf('neww ; link-window')).toContain("does not have tmux's command link-window")
  expect(await failureOf(`-S ${wtx.path('other')} neww`)).toContain("is not wtx's socket")
  expect(await wtx.json('list-tabs')).toHaveLength(1)
})

test('full names work directly, unless a program has the name', async () => {
  const wtx = startWtx()
  await wtx.ok('new-session', '-d', '-s', 'work', ';', 'split-window', '-h', ';', 'rename-window', 'logs')
  expect(await wtx.ok('list-windows', '-F', '#W #{window_panes}')).toBe('logs 2\n')
  expect((await wtx.run('end-session')).stderr).not.toContain('kill-session')

  wtx.write('bin/new', '#!/bin/sh\necho "own program $1"; exec cat', 0o755)
  await wtx.runWith({ env: { PATH: `${wtx.path('bin')}:${wtx.env.PATH}` } }, '-w', 'work', 'new', '--odd')
  await wtx.waitFor('own program --odd')

  await wtx.ok('wait', '-t', 'logs.0', '--prompt')
  await wtx.ok('focus-tab', '-t', 'logs', ';', 'send-keys', '-t', 'logs.0', 'echo by-$((1 + 1))', 'Enter')
  await wtx.waitFor('by-2', 'logs.0')
  expect(await wtx.ok('capture-pane', '-p', '-t', 'logs.0', '-S', '1', '-E', '1')).toBe('by-2\n')
})

test('the palette takes tmux commands, `new tab` is still a search, and attach -d detaches', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  for (const [line, expected] of [
    ['split-window -h', '1:0.1\n'],
    ['new tab', '1:1.0\n'],
    ['new -s other', 'other:0.0\n'],
  ]) {
    client.press('prefix', ':')
    await client.shows('Command palette')
    client.type(`${line}\r`)
    await expect.poll(() => activePane(wtx)).toBe(expected)
  }
  await wtx.attach(['attach', '-d', '-t', 'other'])
  expect(await client.exited).toBe(0)
})

test('the palette and the command line say when a command needs tmux in front', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  for (const line of ['resize-pane -L 5', 'swap-pane -U', 'splitw -h', 'set -g mouse off', 'setw synchronize-panes']) {
    client.press('prefix', ':')
    await client.shows('Command palette')
    client.type(line)
    await client.shows(line)
    await client.shows('"tmux"')
    client.press('escape')
    await client.hides('Command palette')
  }
  expect((await wtx.run('splitw', '-h')).stderr).toContain(`For tmux's split-window, put "tmux" in front.`)
})

test("a script's question is asked on the screen, and its answer stays text", async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const asked = wtx.ok('tmux', 'command-prompt', '-p', 'Called what', "rename-window '%%'")
  await client.shows('Called what')
  client.type("it's; killw\r")
  await asked
  expect(await wtx.json('list-tabs')).toMatchObject([{ title: "it's; killw" }])
})

test('a tool in a pane that attaches on a terminal of its own is a new client', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await tmux(wtx, 'new -ds agent')
  const inner = await wtx.attach(['tmux', 'attach', '-t', 'agent'], { env: { WTX_PANE: '%0' } })
  expect(await tmux(wtx, 'ls -F #S:#{session_attached}')).toBe('1:1\nagent:1\n')
  await tmux(wtx, 'detach -s agent')
  expect(await inner.exited).toBe(0)
  expect(client.exitCode).toBeUndefined()
})

test('the paste buffer is filled from standard input, and pasted whole', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab', ...recorder(wtx))
  await wtx.waitFor('recording')
  await wtx.runWith({ input: 'kept' }, 'load-buffer')
  await wtx.runWith({ input: ' é\ntwo\n' }, 'tmux', 'loadb', '-')
  await tmux(wtx, 'pasteb -d')
  await expect.poll(() => wtx.read('typed')).toBe(' é\rtwo\r')
  expect(await tmux(wtx, 'showb')).toBe('kept')

  const tooLarge = await wtx.runWith({ input: 'x'.repeat(9 * 2 ** 20) }, 'load-buffer')
  expect(tooLarge.stderr).toContain('the limit is 8 MB')
})

test('options and bindings change the running daemon or one session, and never the file', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await tmux(wtx, 'new -ds other ; set -t other history-limit 123 ; set -g prefix C-a ; bind v splitw -h')
  expect(await tmux(wtx, 'display -p -t other #{history_limit} ; show -gv prefix')).toBe('123\nC-a\n')
  expect(await tmux(wtx, 'display -p -t 1: #{history_limit}')).not.toBe('123\n')
  client.type('\x01v')
  await expect.poll(() => wtx.panes('-w', '1')).toHaveLength(2)
  expect(wtx.read('.config/wtx/settings.json') ?? '').not.toContain('splitw')
})

test.each([
  ['window-status-style', 'bold'],
  ['pane-border-style', 'fg=red'],
  ['pane-active-border-style', 'fg=blue'],
  ['repeat-time', '700'],
])('the option %s is a setting, which takes a good value and refuses a bad one', async (option, value) => {
  const wtx = startWtx()
  expect(await tmux(wtx, `new -d cat ; set -g ${option} ${value} ; show -gv ${option}`)).toBe(`${value}\n`)
  expect(await wtx.run('tmux', 'set', '-g', option, 'nonsense')).toMatchObject({ code: 1 })
})

test('a pane is told of tmux only with compatibility.tmux, and a link named tmux works anywhere', async () => {
  const wtx = startWtx()
  symlinkSync(LAUNCHER, wtx.path('tmux'))
  await runProgram(process.execPath, [wtx.path('tmux'), 'new', '-ds', 'work'], { env: wtx.env, cwd: wtx.home })
  await wtx.type('echo "off[$TMUX]"')
  expect(await wtx.text()).toContain('off[]')

  wtx.settings(COMPATIBLE)
  const client = await wtx.attach(['-w', 'work', 'new-tab'])
  client.type('echo "$TMUX_PANE ${TMUX##*,}"; tmux run "tmux display -p in-#S"\r')
  await client.shows(/%1 1\nin-work/)
  // This is an OSC 52 copy of "wrapped", inside tmux's passthrough sequence.
  client.type(String.raw`printf '\ePtmux;\e\e]52;c;d3JhcHBlZA==\e\e\\\e\\done-%s\n' 1` + '\r')
  await client.shows(/^done-1$/m)
  await expect.poll(client.clipboard).toBe('wrapped')
})

test('an option that is not a setting survives a restart', async () => {
  const wtx = startWtx()
  await tmux(wtx, 'new -d cat ; set -g remain-on-exit on')
  await wtx.ok('restart-server')
  expect(await tmux(wtx, 'show -gv remain-on-exit')).toBe('on\n')
})

test.each([true, false])('new-session -x and -y size the window, with alwaysShowTabs %s', async (alwaysShowTabs) => {
  const wtx = startWtx({ settings: { alwaysShowTabs } })
  expect(await tmux(wtx, 'new -d -x 80 -y 20 -P -F #{window_width}x#{window_height} cat')).toMatch(/^80x20$/m)
  await tmux(wtx, 'new -d -y 1000 cat')
})
