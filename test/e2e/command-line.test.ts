import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { LAUNCHER, runProgram, startWtx } from '../support/wtx.ts'

const rects = (panes) => panes.map(({ left, top, cols, rows }) => [left, top, cols, rows])

test('a chain gives the layout that Windows Terminal gives', async () => {
  const wtx = startWtx()
  expect(await wtx.ok('cat', ';', 'split-pane', '-%', '30', ';', 'split-pane', '-t', '1', '-H', 'sleep', '60')).toBe(
    '1\n',
  )
  const panes = await wtx.panes()
  expect(rects(panes)).toEqual([
    [0, 2, 83, 28],
    [84, 2, 36, 14],
    [84, 17, 36, 13],
  ])
  expect(panes[2]).toMatchObject({
    id: '%2',
    tab: 0,
    index: 2,
    type: 'terminal',
    title: 'sleep',
    cwd: wtx.home,
    pid: expect.any(Number),
    active: true,
    exitCode: null,
  })
  expect(await wtx.json('ls')).toMatchObject([
    { id: 1, name: '1', tabs: 1, clients: 0, created: expect.stringMatching(/^\d{4}-/) },
  ])
  expect(await wtx.json('list-tabs')).toEqual([{ index: 0, title: 'sleep', active: true, panes: 3, zoomed: false }])
})

test('arguments, directory and environment reach the program unchanged', async () => {
  const wtx = startWtx({ files: { 'a b/x': '' } })
  await wtx.ok('-w', 'first', 'cat')
  const words = ['two words', `'"`, 'back\\slash', 'a;b', '', '$HOME', '-H']
  await wtx.runWith(
    { cwd: wtx.path('a b'), env: { MINE: 'yes', TMUX: 'x' } },
    '-d',
    '.',
    'sh',
    '-c',
    'printf "%s|" "$@" "$PWD" "$MINE$TMUX" "$WTX_PANE" "$WT_SETTINGS_DIR" "$(wtx version)" > out',
    'sh',
    ...words,
    '\\;',
    ';',
    'wait',
    '--exit',
  )
  expect(wtx.read('a b/out').split('|')).toEqual([
    ...words,
    ';',
    wtx.path('a b'),
    'yes',
    '%1',
    wtx.path('.config/wtx'),
    expect.stringMatching(/^wtx \d/),
    '',
  ])
})

test.each([
  [['new-tab', ';', 'split-pane', '--nope'], 2, 'unknown option --nope'],
  [['new-tab', ';', 'new-tab', 'no-such-program'], 1, 'no program "no-such-program"'],
  [['slpit-pane'], 1, 'Did you mean "split-pane"?'],
  [['-d', '/no/such'], 1, 'cannot start in /no/such: no such file'],
  [['open', 'gone.md'], 1, 'gone.md: no such file'],
  [['-f', 'gone'], 1, 'cannot read gone'],
  [['new-tab', ';', 'focus-pane', '-t', '7'], 1, 'no pane 7'],
  [['--size', '3,3', 'split-pane', '-V'], 1, 'too small to split'],
  [['-w', 'nope', 'list-panes'], 1, 'no session "nope"'],
  [['send-keys', 'x'], 1, 'no session'],
  [['restore', '--forget'], 2, 'needs the name or id'],
  [['swap-pane'], 2, 'a direction is needed'],
  [['new-tab', ';', 'action', 'adjustFontSize'], 1, 'has no effect'],
])('wtx %j exits with %i, says why in a line, and leaves nothing', async (args, code, message) => {
  const wtx = startWtx()
  const result = await wtx.run(...args)
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) })
  expect(result.stderr).toMatch(/^wtx: .*\n$/)
  expect(existsSync(wtx.socket)).toBe(false)
})

test('exit code 2 means that nothing ran, and an unknown id runs nothing either', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const codes = []
  for (const line of ['rename-session 5', 'nt; action Terminal.Nope', 'nt; rename-session 5'])
    codes.push([(await wtx.run('-w', '1', line)).code, (await wtx.json('list-tabs')).length])
  expect(codes).toEqual([
    [2, 1],
    [1, 1],
    [1, 2],
  ])
})

test("actions read Windows' variables and paths, and go on past one that has no effect", async () => {
  const wtx = startWtx({ files: { 'src/x': '' } })
  wtx.write('tool', '#!/bin/sh\necho "got $1"; cat', 0o755)
  await wtx.ok('cat')
  const actions = [
    { action: 'newTab', commandline: '%USERPROFILE%\\tool word' },
    { action: 'adjustOpacity', opacity: 80 },
    { action: 'splitPane', commandline: 'echo %Hh%M $((6 * 7)); cat' },
    { action: 'wt', commandline: 'nt -d %USERPROFILE%\\src cat' },
  ]
  await wtx.act({ action: 'multipleActions', actions })
  await wtx.waitFor('got word', '1.0')
  await wtx.waitFor('%Hh%M 42', '1.1')
  expect((await wtx.panes())[3].cwd).toBe(wtx.path('src'))
})

test('every form of -w', async () => {
  const wtx = startWtx()
  const tabs = async () => Object.fromEntries((await wtx.json('ls')).map((session) => [session.name, session.tabs]))
  const printed = []
  for (const line of [
    '-w work',
    '-w work',
    '-w work nt',
    '-w new',
    '-w -1 nt',
    '-w 7 nt',
    '-w 0 nt',
    '-s 1 nt',
    '-w last nt',
    '-w 2 rename-session two',
  ])
    printed.push(await wtx.ok(...line.split(' ')))
  expect(printed.join('')).toBe('work\n2\n3\n7\n')
  expect(await tabs()).toEqual({ work: 3, two: 1, 3: 1, 7: 3 })
  wtx.settings({ windowingBehavior: 'useAnyExisting' })
  await wtx.ok('new-tab', ';', 'kill-session', '-t', 'work')
  expect(await tabs()).toEqual({ two: 1, 3: 1, 7: 4 })
})

test('profiles are chosen by name, and an unknown one gives the default with a warning', async () => {
  const wtx = startWtx({
    settings: {
      profiles: [
        { name: 'My Cat', commandline: 'cat', startingDirectory: '~/.config' },
        { name: 'h', hidden: true },
      ],
      disabledProfileSources: ['wtx.Shells'],
    },
  })
  const { stderr } = await wtx.run('--profile', 'My Cat', ';', '--p', 'My Cta', '-d', '.config\\wtx')
  expect(stderr).toContain('no profile "My Cta", so the default is used. Did you mean "My Cat"?')
  expect(await wtx.panes()).toMatchObject([
    { profile: 'My Cat', title: 'My Cat', cwd: wtx.path('.config') },
    { profile: 'Default shell', cwd: wtx.path('.config/wtx') },
  ])
  expect(await wtx.ok('list-profiles')).toBe('My Cat\nDefault shell\n')
  expect(await wtx.ok('list-profiles', '-A', '-g')).toMatch(/^\{[\da-f-]{36}\} My Cat\n\{.*\} h\n/)
  expect(await wtx.ok('--defaultSettings', 'list-profiles')).not.toContain('My Cat')
})

test('a script drives a session with no sleep', async () => {
  const wtx = startWtx()
  const id = (await wtx.ok('new-tab', ';', 'split-pane', '-P')).trim()
  expect([await wtx.type('(exit 7)', id), await wtx.type('true', id)]).toEqual([7, 0])
  expect((await wtx.run('send-keys', 'sleep 0.2', 'Enter', '(exit 5)', 'Enter', ';', 'wait', '--prompt')).code).toBe(5)
  await wtx.ok('send-keys', "printf '\\033[31mred\\033[m\\n'; seq 3000", 'Enter', ';', 'wait', '--text', '^3000$')
  expect(await wtx.text(id, '--history', '--ansi')).toContain('\x1b[0;31mred\x1b[0m\n1\n2\n')
  expect(await wtx.run('wait', '--text', 'never', '--timeout', '0.05')).toMatchObject({
    code: 124,
    stderr: expect.stringContaining('timed out'),
  })
  expect((await wtx.run('send-keys', 'exit 3', 'Enter', ';', 'wait', '--exit')).code).toBe(3)
})

test("an exit code outlives its pane's session, and a line never moves on to another pane by itself", async () => {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  const id = (await wtx.ok('-w', 'job', 'new-tab', '-P', 'sh', '-c', 'exit 9')).trim()
  await expect.poll(() => wtx.json('ls')).toEqual([])
  expect([
    (await wtx.run('wait', '-t', id, '--exit')).code,
    (await wtx.run('-w', 'job', 'wait', '--exit')).code,
  ]).toEqual([9, 9])
  expect(await wtx.run('cat', ';', 'new-tab', 'true', ';', 'wait', '--exit', ';', 'close-pane')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has closed'),
  })
  expect(await wtx.panes()).toMatchObject([{ title: 'cat' }])
})

test('a failed pane stays with its code, and Enter restarts it', async () => {
  const wtx = startWtx()
  expect((await wtx.run('sh', '-c', 'echo run >> runs; exit 4', ';', 'wait', '--exit')).code).toBe(4)
  expect([(await wtx.panes())[0].exitCode, await wtx.text()]).toEqual([
    4,
    expect.stringContaining('exited with code 4'),
  ])
  await wtx.run('send-keys', 'Enter', ';', 'wait', '--exit')
  expect(wtx.read('runs')).toBe('run\nrun\n')
})

test('panes are moved, swapped, resized, zoomed and closed', async () => {
  const wtx = startWtx()
  const where = async () =>
    (await wtx.panes('-w', '1')).map(({ title, tab, left, cols }) => `${title} ${tab} ${left} ${cols}`)
  await wtx.ok(
    'nt --title a cat; sp -V --title b cat; resize-pane left 10; swap-pane left; nt --title c cat; ft -t 0; zoom-pane',
  )
  expect(await where()).toEqual(['a 0 51 69', 'b 0 0 120', 'c 1 0 120'])
  await wtx.ok('move-pane -t 1; action evenOutPanes; rename-tab both')
  expect(await where()).toEqual(['a 0 0 120', 'c 1 0 60', 'b 1 61 59'])
  await wtx.ok('action breakPane; move-pane --to other')
  await wtx.ok('-w', '1', 'close-tab -t 0; action restoreLastClosed; close-pane -t 0.0')
  expect(await where()).toEqual(['a 0 0 120'])
  expect(await wtx.panes('-w', 'other')).toMatchObject([{ title: 'b' }])
})

test('export-layout round-trips through -f', async () => {
  const wtx = startWtx({ files: { "it's/a.md": '# A\n' } })
  await wtx.ok(
    `nt --title 'a;b' -d "it's" cat; sp -H -% 30 sh -c 'cat; true'; sp -t 0 --split left -s 0.2; open "it's/a.md"; rename-tab -- -x; fp -t 1; nt --tabColor '#123'; sp; close-pane -t 0; sp; action enableReadOnlyMode; zoom-pane; ft -t 0`,
  )
  const exported = await wtx.ok('export-layout')
  expect(exported).toContain('enableReadOnlyMode')
  await wtx.ok('-w', 'copy', '-f', wtx.write('layout', exported))
  const shape = async (name) => (await wtx.panes('-w', name)).map(({ id, pid, index, ...rest }) => rest)
  expect(await shape('copy')).toEqual(await shape('1'))
  expect(await wtx.ok('-w', 'copy', 'export-layout')).toBe(exported)
})

test.each([
  'sp -V; sp -t 0 -H; swap-pane right',
  'sp -V; sp -H; swap-pane left',
  'sp -V; sp -H; sp -t 0 -V; close-pane -t 0',
])('export-layout keeps the rectangles of "%s"', async (line) => {
  const wtx = startWtx()
  let count = 0
  await wtx.ok(`nt; ${line}`.replace(/(nt|-[VH])(?=;)/g, (word) => `${word} --title t${count++}`))
  await wtx.ok('-w', 'copy', '-f', wtx.write('layout', await wtx.ok('export-layout')))
  const shape = async (name) =>
    (await wtx.panes('-w', name))
      .map(({ title, left, top, cols, rows, active }) => [title, left, top, cols, rows, active])
      .sort()
  expect(await shape('copy')).toEqual(await shape('1'))
})

test.each(['Terminal.DuplicateTab', 'User.mine', '{"id": "User.mine"}', '{"command": "newTab", "keys": "f1"}'])(
  'action %s opens a tab',
  async (written) => {
    const wtx = startWtx({ settings: { actions: [{ id: 'User.mine', command: 'newTab' }] } })
    await wtx.ok('new-tab', ';', 'action', written)
    expect(await wtx.json('list-tabs')).toHaveLength(2)
  },
)

test('startupActions and defaultConfiguration shape a bare start, and a wrong one still gives a terminal', async () => {
  const wtx = startWtx({
    settings: { startupActions: 'split-pane cat; nt no-such-program' },
    files: { mine: 'nt\nnt\nnt' },
  })
  expect((await wtx.run()).stderr).toContain('startupActions: there is no program')
  expect(await wtx.panes()).toHaveLength(2)
  wtx.settings({ defaultConfiguration: '~/mine' })
  await wtx.ok()
  expect(await wtx.json('list-tabs')).toHaveLength(3)
})

test('a global option in settings or in the wt action is reported, and the rest runs', async () => {
  const wtx = startWtx({ settings: { startupActions: '--maximized new-tab ; split-pane' } })
  expect((await wtx.run()).stderr).toContain('startupActions: --maximized has no effect here')
  expect(await wtx.panes()).toHaveLength(2)
  const wt = (commandline) => wtx.run('action', JSON.stringify({ action: 'wt', commandline }))
  expect(await wt('-w 0 new-tab')).toMatchObject({ code: 0, stderr: '' })
  expect((await wt('new-tab -w other')).stderr).toContain('--window has no effect here')
  expect(await wtx.json('list-tabs')).toHaveLength(3)
})

for (const shell of ['bash', 'zsh', 'fish']) {
  test.skipIf(missing(shell))(`"wtx new-tab ; split-pane" works as typed in ${shell}`, async () => {
    const wtx = startWtx()
    await wtx.ok(shell)
    expect(await wtx.type('wtx new-tab ; split-pane', '%0')).toBe(0)
    expect(await wtx.type('split-pane', '%0')).toBe(0)
    expect((await wtx.json('list-tabs')).map(({ panes }) => panes)).toEqual([2, 2])
  })
}

test.each(['bash', 'sh'])('a duplicate of %s starts where it has gone to', async (shell) => {
  const wtx = startWtx({ files: { 'a b/x': '' } })
  await wtx.ok(
    '-d',
    '.config',
    shell,
    ';',
    'split-pane',
    '-D',
    ';',
    'send-keys',
    '-t',
    '0',
    'cd ../a*b; echo there$?',
    'Enter',
    ';',
    'wait',
    '-t',
    '0',
    '--text',
    'there0',
    ';',
    'split-pane',
    '-t',
    '0',
    '-D',
  )
  expect((await wtx.panes()).map(({ cwd }) => cwd)).toEqual(['a b', '.config', 'a b'].map(wtx.path))
})

test('a deleted working directory is an error that names it', async () => {
  const wtx = startWtx()
  mkdirSync(wtx.path('gone'))
  const script = `cd gone && rmdir ../gone && exec "$0" "$1" new-tab`
  expect(
    await runProgram('sh', ['-c', script, process.execPath, LAUNCHER], { cwd: wtx.home, env: wtx.env }),
  ).toMatchObject({ code: 1, stderr: expect.stringContaining('current directory no longer exists') })
})

test('output into a closed pipe is quiet', async () => {
  const wtx = startWtx()
  await wtx.ok('sh', '-c', 'seq 100000 109000 | sed "s/.*/& & & & & & & &/"; cat', ';', 'wait', '--text', '109000')
  expect(
    await runProgram('sh', ['-c', '"$0" "$1" capture-pane --history | head -1', process.execPath, LAUNCHER], {
      env: wtx.env,
    }),
  ).toMatchObject({ stdout: expect.stringMatching(/^100000 /), stderr: '' })
})

test('the settings commands need no daemon', async () => {
  const wtx = startWtx({
    settings: '{ // mine\n}',
    files: { 'new.json': '{ "mouse": false, "alwaysOnTop": true, "them": 1 }', 'bad.json': '{ "mouse" }' },
    env: { EDITOR: 'echo editing' },
  })
  expect(await wtx.run('check-settings', 'bad.json')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('bad.json:1:11: error: colon expected'),
  })
  expect((await wtx.run('import-settings', 'bad.json')).code).toBe(1)
  chmodSync(wtx.path('.config/wtx/settings.json'), 0o640)
  expect(await wtx.ok('import-settings', 'new.json')).toContain('"alwaysOnTop" has no effect')
  expect(statSync(wtx.path('.config/wtx/settings.json')).mode & 0o777).toBe(0o640)
  expect(wtx.read('.config/wtx/settings.json.bak')).toBe('{ // mine\n}')
  expect(await wtx.ok('check-settings')).toContain('Did you mean "theme"?')
  expect(await wtx.json('show-settings')).toMatchObject({
    mouse: false,
    $origins: { mouse: wtx.path('.config/wtx/settings.json') },
    keybindings: expect.arrayContaining([expect.objectContaining({ keys: 'prefix c', command: 'newTab' })]),
  })
  expect([await wtx.ok('open-settings'), await wtx.ok('open-settings', '-d')]).toEqual([
    `editing ${wtx.path('.config/wtx/settings.json')}\n`,
    expect.stringMatching(/defaults\.json\n$/),
  ])
  expect(await wtx.ok('export-font', '--for', 'kitty')).toContain('font_size 12')
  expect(existsSync(`${wtx.socket}.d`)).toBe(false)
})

test('a relative settings folder stays the same one for the daemon and its panes', async () => {
  const wtx = startWtx({
    env: { WTX_SETTINGS_DIR: 'portable' },
    files: { 'portable/settings.json': { profiles: [{ name: 'Mine' }] } },
  })
  expect(await wtx.run('new-tab', '-d', '/')).toMatchObject({ code: 0, stderr: '' })
  expect(await wtx.run('-w', '1', 'new-tab', '-p', 'Mine')).toMatchObject({ code: 0, stderr: '' })
  expect(await wtx.type(`test "$WTX_SETTINGS_DIR" = ${wtx.path('portable')}`)).toBe(0)
})

test('the first run writes a template that points to the schema', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  expect(existsSync(new URL(/"\$schema": "(.*)"/.exec(wtx.read('.config/wtx/settings.json'))[1]))).toBe(true)
  expect(await wtx.ok('check-settings')).toMatch(/: ok\n$/)
})

test('list-keys points out what this terminal cannot send', async () => {
  const wtx = startWtx({ settings: { keymap: 'windows-terminal' } })
  const sendable = async (env) =>
    JSON.parse((await wtx.runWith({ env }, 'list-keys', '--json')).stdout)
      .filter(({ keys }) => ['ctrl+shift+t', 'alt+left'].includes(keys))
      .map((key) => key.sendable)
  expect([await sendable(), await sendable({ TERM: 'xterm-kitty' })]).toEqual([
    [false, true],
    [true, true],
  ])
})

for (const [shell, setup] of [
  ['bash', 'eval "$(wtx completion bash)"'],
  ['zsh', 'autoload compinit; compinit -u -D; eval "$(wtx completion zsh)"'],
  ['fish', 'wtx completion fish | source'],
]) {
  test.skipIf(missing(shell))(`${shell} completes commands, flags, profiles, sessions and blocks`, async () => {
    const wtx = startWtx({
      settings: { profiles: [{ name: 'Quite Special' }] },
      files: { 'a.md': '```sh {"name":"deploy-it"}\nls\n```' },
    })
    await wtx.ok('-w', 'workbench', shell)
    expect(await wtx.type(setup)).toBe(0)
    for (const [typed, completed] of [
      ['spl', 'split-pane'],
      ['nt --tabC', '--tabColor'],
      ['nt -p Qui', 'Quite. Special'],
      ['nt --colorScheme "One Half D', '"One Half Dark'],
      ["nt --colorScheme 'Tango L", "'Tango Light"],
      ['-w workb', 'workbench'],
      ['run a.md --block dep', 'deploy-it'],
    ]) {
      await wtx.ok('send-keys', 'C-u', `wtx ${typed}`, 'Tab')
      await wtx.waitFor(`^\\$ wtx .*${completed}`)
    }
  })
}

test('doctor reports on everything, with remedies', async () => {
  const wtx = startWtx({ settings: '{ "mouse": 1 }' })
  await wtx.ok('cat')
  const host = wtx.client(['doctor'], { cols: 160, env: { COLORTERM: '' }, answers: { '\x1b[?u': '\x1b[?0u' } })
  expect(await host.exited).toBe(0)
  expect(host.screen()).toMatch(
    /! Colour: +256[^]*COLORTERM[^]*✓ Keyboard: +the kitty[^]*Clipboard[^]*✓ Width[^]*✓ Shell integration: +bash[^]*! Settings: .*"mouse"[^]*check-settings[^]*✓ Daemon: .*1 session/,
  )
})
