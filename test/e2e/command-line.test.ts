import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { LAUNCHER, runProgram, startWtx } from '../support/wtx.ts'

const tabCount = async (wtx) => (await wtx.json('list-tabs')).length

async function tabCountsBySession(wtx) {
  const sessions = await wtx.json('ls')
  return Object.fromEntries(sessions.map(({ name, tabs }) => [name, tabs]))
}

test('a chain gives the layout that Windows Terminal gives', async () => {
  const wtx = startWtx()
  const printed = await wtx.ok('cat', ';', 'split-pane', '-%', '30', ';', 'split-pane', '-t', '1', '-H', 'sleep', '60')
  expect(printed).toBe('1\n')
  const panes = await wtx.panes()
  expect(panes).toMatchObject([
    { left: 0, top: 2, cols: 83, rows: 28 },
    { left: 84, top: 2, cols: 36, rows: 14 },
    { left: 84, top: 17, cols: 36, rows: 13 },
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
  const script = [
    'printf "%s|" "$@" > arguments',
    'printf %s "$PWD" > directory',
    'env > environment',
    'wtx version > version',
  ].join('; ')
  const caller = { cwd: wtx.path('a b'), env: { MINE: 'yes', TMUX: 'x' } }
  await wtx.runWith(caller, '-d', '.', 'sh', '-c', script, 'sh', ...words, '\\;', ';', 'wait', '--exit')

  expect(wtx.read('a b/arguments')).toBe(`${words.join('|')}|;|`)
  expect(wtx.read('a b/directory')).toBe(wtx.path('a b'))
  expect(wtx.read('a b/version')).toMatch(/^wtx \d/)
  const variables = wtx.read('a b/environment').split('\n')
  expect(variables).toContain('MINE=yes')
  expect(variables).toContain('WTX_PANE=%1')
  expect(variables).toContain(`WT_SETTINGS_DIR=${wtx.path('.config/wtx')}`)
  expect(variables).not.toContainEqual(expect.stringMatching(/^TMUX=/))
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

test.each([
  ['a wrong first command gives exit code 2', 'rename-session 5', { code: 2, tabs: 1 }],
  ['an unknown id stops the line before anything runs', 'nt; action Terminal.Nope', { code: 1, tabs: 1 }],
  ['the exit code is not 2 once a command has run', 'nt; rename-session 5', { code: 1, tabs: 2 }],
])('%s', async (_title, line, expected) => {
  const wtx = startWtx()
  await wtx.ok('cat')
  expect((await wtx.run('-w', '1', line)).code).toBe(expected.code)
  expect(await tabCount(wtx)).toBe(expected.tabs)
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

test('every form of -w picks its session, and a line that creates one prints its name', async () => {
  const wtx = startWtx()
  const linesAndOutput = [
    ['-w work', 'work\n'],
    ['-w work', ''],
    ['-w work nt', ''],
    ['-w new', '2\n'],
    ['-w -1 nt', '3\n'],
    ['-w 7 nt', '7\n'],
    ['-w 0 nt', ''],
    ['-s 1 nt', ''],
    ['-w last nt', ''],
    ['-w 2 rename-session two', ''],
  ]
  for (const [line, output] of linesAndOutput) expect(await wtx.ok(...line.split(' ')), line).toBe(output)
  expect(await tabCountsBySession(wtx)).toEqual({ work: 3, two: 1, 3: 1, 7: 3 })
})

test('with windowingBehavior, a line without -w goes to the most recent session', async () => {
  const wtx = startWtx({ settings: { windowingBehavior: 'useAnyExisting' } })
  for (const name of ['doomed', 'older', 'newer']) await wtx.ok('-w', name, 'cat')
  await wtx.ok('new-tab', ';', 'kill-session', '-t', 'doomed')
  expect(await tabCountsBySession(wtx)).toEqual({ older: 1, newer: 2 })
})

describe('profiles', () => {
  const settings = {
    profiles: [
      { name: 'My Cat', commandline: 'cat', startingDirectory: '~/.config' },
      { name: 'h', hidden: true },
    ],
    disabledProfileSources: ['wtx.Shells'],
  }

  test('a profile is chosen by name, and an unknown name gives the default with a warning', async () => {
    const wtx = startWtx({ settings })
    const { stderr } = await wtx.run('--profile', 'My Cat', ';', '--p', 'My Cta', '-d', '.config\\wtx')
    expect(stderr).toContain('no profile "My Cta", so the default is used. Did you mean "My Cat"?')
    expect(await wtx.panes()).toMatchObject([
      { profile: 'My Cat', title: 'My Cat', cwd: wtx.path('.config') },
      { profile: 'Default shell', cwd: wtx.path('.config/wtx') },
    ])
  })

  test('list-profiles shows hidden profiles and GUIDs only when asked', async () => {
    const wtx = startWtx({ settings })
    expect(await wtx.ok('list-profiles')).toBe('My Cat\nDefault shell\n')
    expect(await wtx.ok('list-profiles', '-A', '-g')).toMatch(/^\{[\da-f-]{36}\} My Cat\n\{.*\} h\n/)
  })

  test("--defaultSettings leaves out the user's profiles", async () => {
    const wtx = startWtx({ settings })
    expect(await wtx.ok('--defaultSettings', 'list-profiles')).not.toContain('My Cat')
  })
})

describe('a script drives a session with no sleep', () => {
  test("wait --prompt gives each command's exit code", async () => {
    const wtx = startWtx()
    const id = (await wtx.ok('new-tab', ';', 'split-pane', '-P')).trim()
    expect(await wtx.type('(exit 7)', id)).toBe(7)
    expect(await wtx.type('true', id)).toBe(0)
  })

  test('wait --prompt also waits for the commands that were typed ahead', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab; wait --prompt')
    const { code } = await wtx.run('send-keys', 'sleep 0.2', 'Enter', '(exit 5)', 'Enter', ';', 'wait', '--prompt')
    expect(code).toBe(5)
  })

  test('after wait --text, capture-pane has the history with its colours', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab; wait --prompt')
    await wtx.ok('send-keys', "printf '\\033[31mred\\033[m\\n'; seq 3000", 'Enter', ';', 'wait', '--text', '^3000$')
    const wordInRed = '\x1b[0;31mred\x1b[0m'
    expect(await wtx.text('0', '--history', '--ansi')).toContain(`${wordInRed}\n1\n2\n`)
  })

  test('a wait that times out gives exit code 124', async () => {
    const wtx = startWtx()
    expect(await wtx.run('cat', ';', 'wait', '--text', 'never', '--timeout', '0.05')).toMatchObject({
      code: 124,
      stderr: expect.stringContaining('timed out'),
    })
  })

  test("wait --exit gives the shell's exit code", async () => {
    const wtx = startWtx()
    expect((await wtx.run('new-tab; wait --prompt; send-keys "exit 3" Enter; wait --exit')).code).toBe(3)
  })
})

test("an exit code outlives its pane's session", async () => {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  const id = (await wtx.ok('-w', 'job', 'new-tab', '-P', 'sh', '-c', 'exit 9')).trim()
  await expect.poll(() => wtx.json('ls')).toEqual([])
  expect((await wtx.run('wait', '-t', id, '--exit')).code).toBe(9)
  expect((await wtx.run('-w', 'job', 'wait', '--exit')).code).toBe(9)
})

test('a line whose pane has closed does not move on to another pane', async () => {
  const wtx = startWtx()
  expect(await wtx.run('cat', ';', 'new-tab', 'true', ';', 'wait', '--exit', ';', 'close-pane')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has closed'),
  })
  expect(await wtx.panes()).toMatchObject([{ title: 'cat' }])
})

test('a failed pane stays with its code, and Enter restarts it', async () => {
  const wtx = startWtx()
  expect((await wtx.run('sh', '-c', 'echo run >> runs; exit 4', ';', 'wait', '--exit')).code).toBe(4)
  expect(await wtx.panes()).toMatchObject([{ exitCode: 4 }])
  expect(await wtx.text()).toContain('exited with code 4')
  await wtx.run('send-keys', 'Enter', ';', 'wait', '--exit')
  expect(wtx.read('runs')).toBe('run\nrun\n')
})

test('panes are moved, swapped, resized, zoomed and closed', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab --title a cat; split-pane -V --title b cat; resize-pane left 10; swap-pane left')
  await wtx.ok('-w', '1', 'new-tab --title c cat; focus-tab -t 0; zoom-pane')
  expect(await wtx.panes('-w', '1')).toMatchObject([
    { title: 'a', tab: 0, left: 51, cols: 69 },
    { title: 'b', tab: 0, left: 0, cols: 120 },
    { title: 'c', tab: 1, left: 0, cols: 120 },
  ])

  await wtx.ok('move-pane -t 1; action evenOutPanes; rename-tab both')
  expect(await wtx.panes('-w', '1')).toMatchObject([
    { title: 'a', tab: 0, left: 0, cols: 120 },
    { title: 'c', tab: 1, left: 0, cols: 60 },
    { title: 'b', tab: 1, left: 61, cols: 59 },
  ])

  await wtx.ok('action breakPane; move-pane --to other')
  await wtx.ok('-w', '1', 'close-tab -t 0; action restoreLastClosed; close-pane -t 0.0')
  expect(await wtx.panes('-w', '1')).toMatchObject([{ title: 'a', tab: 0, left: 0, cols: 120 }])
  expect(await wtx.panes('-w', 'other')).toMatchObject([{ title: 'b' }])
})

test('export-layout round-trips through -f', async () => {
  const wtx = startWtx({ files: { "it's/a.md": '# A\n' } })
  const firstTab = [
    `new-tab --title 'a;b' -d "it's" cat`,
    "split-pane -H -% 30 sh -c 'cat; true'",
    'split-pane -t 0 --split left -s 0.2',
    `open "it's/a.md"`,
    'rename-tab -- -x',
    'focus-pane -t 1',
  ]
  const secondTab = [
    "new-tab --tabColor '#123'",
    'split-pane',
    'close-pane -t 0',
    'split-pane',
    'action enableReadOnlyMode',
    'zoom-pane',
  ]
  await wtx.ok([...firstTab, ...secondTab, 'focus-tab -t 0'].join('; '))
  const exported = await wtx.ok('export-layout')
  expect(exported).toContain('enableReadOnlyMode')

  await wtx.ok('-w', 'copy', '-f', wtx.write('layout', exported))
  const panesWithoutIds = async (session) => {
    const panes = await wtx.panes('-w', session)
    return panes.map(({ id, pid, index, ...rest }) => rest)
  }
  expect(await panesWithoutIds('copy')).toEqual(await panesWithoutIds('1'))
  expect(await wtx.ok('-w', 'copy', 'export-layout')).toBe(exported)
})

test.each([
  'sp -V --title b; sp -t 0 -H --title c; swap-pane right',
  'sp -V --title b; sp -H --title c; swap-pane left',
  'sp -V --title b; sp -H --title c; sp -t 0 -V --title d; close-pane -t 0',
])('export-layout keeps the rectangles of "%s"', async (line) => {
  const wtx = startWtx()
  await wtx.ok(`nt --title a; ${line}`)
  await wtx.ok('-w', 'copy', '-f', wtx.write('layout', await wtx.ok('export-layout')))
  const placesByTitle = async (session) => {
    const panes = await wtx.panes('-w', session)
    const places = panes.map(({ title, left, top, cols, rows, active }) => ({ title, left, top, cols, rows, active }))
    return places.sort((a, b) => a.title.localeCompare(b.title))
  }
  expect(await placesByTitle('copy')).toEqual(await placesByTitle('1'))
})

test.each(['Terminal.DuplicateTab', 'User.mine', '{"id": "User.mine"}', '{"command": "newTab", "keys": "f1"}'])(
  'action %s opens a tab',
  async (written) => {
    const wtx = startWtx({ settings: { actions: [{ id: 'User.mine', command: 'newTab' }] } })
    await wtx.ok('new-tab', ';', 'action', written)
    expect(await wtx.json('list-tabs')).toHaveLength(2)
  },
)

test('startupActions shapes a bare start, and a wrong command in it is passed over', async () => {
  const wtx = startWtx({ settings: { startupActions: 'split-pane cat; nt no-such-program' } })
  expect((await wtx.run()).stderr).toContain('startupActions: there is no program')
  expect(await wtx.panes()).toHaveLength(2)
})

test('defaultConfiguration names a file of commands for a bare start', async () => {
  const wtx = startWtx({ settings: { defaultConfiguration: '~/mine' }, files: { mine: 'nt\nnt\nnt' } })
  await wtx.ok()
  expect(await tabCount(wtx)).toBe(3)
})

test('a global option in startupActions is reported, and the rest runs', async () => {
  const wtx = startWtx({ settings: { startupActions: '--maximized new-tab ; split-pane' } })
  expect((await wtx.run()).stderr).toContain('startupActions: --maximized has no effect here')
  expect(await wtx.panes()).toHaveLength(2)
})

test('in the wt action, -w is reported unless it names the current session', async () => {
  const wtx = startWtx()
  await wtx.ok('cat')
  const runWtAction = (commandline) => wtx.run('action', JSON.stringify({ action: 'wt', commandline }))
  expect(await runWtAction('-w 0 new-tab')).toMatchObject({ code: 0, stderr: '' })
  expect((await runWtAction('new-tab -w other')).stderr).toContain('--window has no effect here')
  expect(await tabCount(wtx)).toBe(3)
})

for (const shell of ['bash', 'zsh', 'fish']) {
  test.skipIf(missing(shell))(`"wtx new-tab ; split-pane" works as typed in ${shell}`, async () => {
    const wtx = startWtx()
    await wtx.ok(shell)
    expect(await wtx.type('wtx new-tab ; split-pane', '%0')).toBe(0)
    expect(await wtx.type('split-pane', '%0')).toBe(0)
    expect(await wtx.json('list-tabs')).toMatchObject([{ panes: 2 }, { panes: 2 }])
  })
}

test.each(['bash', 'sh'])('a duplicate of %s starts where it has gone to', async (shell) => {
  const wtx = startWtx({ files: { 'a b/x': '' } })
  await wtx.ok(`new-tab -d .config ${shell}; split-pane -D`)
  await wtx.ok("send-keys -t 0 'cd ../a*b; echo there$?' Enter; wait -t 0 --text there0")
  await wtx.ok('-w', '1', 'split-pane -t 0 -D')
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

describe('the settings commands need no daemon', () => {
  const SETTINGS_FILE = '.config/wtx/settings.json'
  const OLD_SETTINGS = '{ // mine\n}'
  const NEW_SETTINGS = '{ "mouse": false, "alwaysOnTop": true, "them": 1 }'
  let wtx

  beforeEach(() => {
    wtx = startWtx({
      settings: OLD_SETTINGS,
      files: { 'new.json': NEW_SETTINGS, 'bad.json': '{ "mouse" }' },
      env: { EDITOR: 'echo editing' },
    })
  })

  afterEach(() => {
    expect(existsSync(`${wtx.socket}.d`), 'a daemon was started').toBe(false)
  })

  test('check-settings gives the place of an error', async () => {
    expect(await wtx.run('check-settings', 'bad.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('bad.json:1:11: error: colon expected'),
    })
  })

  test('check-settings suggests a name for a misspelt setting', async () => {
    wtx.settings(NEW_SETTINGS)
    expect(await wtx.ok('check-settings')).toContain('Did you mean "theme"?')
  })

  test('import-settings refuses a file with an error', async () => {
    expect((await wtx.run('import-settings', 'bad.json')).code).toBe(1)
    expect(wtx.read(SETTINGS_FILE)).toBe(OLD_SETTINGS)
  })

  test("import-settings keeps a backup, and the old file's permissions", async () => {
    chmodSync(wtx.path(SETTINGS_FILE), 0o640)
    expect(await wtx.ok('import-settings', 'new.json')).toContain('"alwaysOnTop" has no effect')
    expect(wtx.read(SETTINGS_FILE)).toBe(NEW_SETTINGS)
    expect(statSync(wtx.path(SETTINGS_FILE)).mode & 0o777).toBe(0o640)
    expect(wtx.read(`${SETTINGS_FILE}.bak`)).toBe(OLD_SETTINGS)
  })

  test('show-settings gives each value with its origin', async () => {
    wtx.settings(NEW_SETTINGS)
    expect(await wtx.json('show-settings')).toMatchObject({
      mouse: false,
      $origins: { mouse: wtx.path(SETTINGS_FILE) },
      keybindings: expect.arrayContaining([expect.objectContaining({ keys: 'prefix c', command: 'newTab' })]),
    })
  })

  test('a number written as text is reported by check-settings, and show-settings points there', async () => {
    wtx.settings('{ "initialCols": "90" }')
    expect(await wtx.ok('check-settings')).toMatch(/warning: .*initialCols.*whole number/)
    const { stdout, stderr } = await wtx.run('show-settings', '--json')
    expect(JSON.parse(stdout).initialCols).toBe(120)
    expect(stderr).toBe('wtx: the settings have 1 warning; see wtx check-settings\n')
  })

  test("open-settings runs the editor on the user's file, or on the defaults", async () => {
    expect(await wtx.ok('open-settings')).toBe(`editing ${wtx.path(SETTINGS_FILE)}\n`)
    expect(await wtx.ok('open-settings', '-d')).toMatch(/defaults\.json\n$/)
  })

  test("export-font writes in the host terminal's syntax", async () => {
    expect(await wtx.ok('export-font', '--for', 'kitty')).toContain('font_size 12')
  })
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
  const [, schemaUrl] = /"\$schema": "(.*)"/.exec(wtx.read('.config/wtx/settings.json'))
  expect(existsSync(new URL(schemaUrl))).toBe(true)
  expect(await wtx.ok('check-settings')).toMatch(/: ok\n$/)
})

test.each([
  ['xterm-256color', { 'ctrl+shift+t': false, 'alt+left': true }],
  ['xterm-kitty', { 'ctrl+shift+t': true, 'alt+left': true }],
])('list-keys says which keys %s can send', async (TERM, expected) => {
  const wtx = startWtx({ settings: { keymap: 'windows-terminal' } })
  const { stdout } = await wtx.runWith({ env: { TERM } }, 'list-keys', '--json')
  const sendableByKeys = Object.fromEntries(JSON.parse(stdout).map(({ keys, sendable }) => [keys, sendable]))
  expect(sendableByKeys).toMatchObject(expected)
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
  // The host says that it has the kitty keyboard protocol, by answering the query for its flags.
  const kittyKeyboardAnswer = { '\x1b[?u': '\x1b[?0u' }
  const host = wtx.client(['doctor'], { cols: 160, env: { COLORTERM: '' }, answers: kittyKeyboardAnswer })
  expect(await host.exited).toBe(0)

  const findingsInOrder = [
    /! Colour: +256[^]*COLORTERM/,
    /✓ Keyboard: +the kitty/,
    /Clipboard/,
    /✓ Width/,
    /✓ Shell integration: +bash/,
    /! Settings: .*"mouse"[^]*check-settings/,
    /✓ Daemon: .*1 session/,
  ]
  expect(host.screen()).toMatch(new RegExp(findingsInOrder.map(({ source }) => source).join('[^]*')))
})
