import { createHash } from 'node:crypto'
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const RED = '\x1b[0;31m'

/** The folder that holds one folder for each saved session of this socket. */
function savesFolder(wtx) {
  const socketHash = createHash('sha256').update(wtx.socket).digest('hex').slice(0, 16)
  return wtx.path(`.local/state/wtx/sessions/${socketHash}`)
}

/** The paths of every session file and history file. */
function savedFiles(wtx) {
  const folder = savesFolder(wtx)
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : []
  return names.filter((name) => /session\.json|\.history/.test(name)).map((name) => join(folder, name))
}

/** The text of all the saved files, or of those whose path matches. */
function savedText(wtx, pathPattern = /./) {
  const files = savedFiles(wtx).filter((file) => pathPattern.test(file))
  return files.map((file) => readFileSync(file, 'utf8')).join('')
}

function waitUntilSaved(wtx, text) {
  return expect.poll(() => savedText(wtx)).toContain(text)
}

/** A session's panes, without the fields that a restore changes. */
async function describePanes(wtx, sessionName) {
  const panes = await wtx.panes('-w', sessionName)
  return panes.map(({ id, pid, command, ...lasting }) => lasting)
}

/**
 * Opens the session `work`. Its first tab has a shell that is running a command (pane 0), a program (pane 1) and a
 * notebook with results (pane 2). The command and the program each add a line to a file whenever they start.
 */
async function openBusySession(wtx) {
  wtx.write('a b/a.md', '```sh\ntrue\nfalse\n```')
  const commands = [
    'new-tab',
    "split-pane -H -% 30 sh -c 'echo ran >> program-runs; cat'",
    "open 'a b/a.md'",
    'run-block 1 -t 0',
    "wait --text 'exit 1'",
    'new-tab --title second',
    'rename-tab named',
    'focus-tab -t 0',
  ]
  await wtx.ok('-w', 'work', commands.join('; '))
  await wtx.type("cd 'a b'; printf '\\033[31mold text\\n'")
  await wtx.ok('send-keys', '-t', '0', 'echo ran >> ../command-runs; echo started; sleep 600', 'Enter')
  await wtx.waitFor('^started', '0')
}

async function killOnceSaved(wtx) {
  await waitUntilSaved(wtx, '"running":"echo ran')
  await waitUntilSaved(wtx, `${RED}started`)
  await wtx.killDaemon()
}

test.each([
  ['kill -9', killOnceSaved],
  ['kill-server', (wtx) => wtx.ok('kill-server')],
])('after %s everything comes back, and nothing runs unasked', async (_way, endDaemon) => {
  const wtx = startWtx()
  await openBusySession(wtx)
  const panesBefore = await describePanes(wtx, 'work')
  await endDaemon(wtx)
  const fileModes = savedFiles(wtx).map((file) => statSync(file).mode & 0o777)
  expect(new Set(fileModes)).toEqual(new Set([0o600]))

  // A bare start mentions the save, and leaves its id free.
  expect(await wtx.run()).toEqual({ code: 0, stdout: '2\n', stderr: expect.stringContaining('1 saved session') })
  expect(await wtx.ok('restore')).toBe('work\n')
  expect(await describePanes(wtx, 'work')).toEqual(panesBefore)
  expect((await wtx.json('list-tabs'))[1].title).toBe('named')
  await wtx.waitFor('old text[^]*was running: echo ran.*sleep 600[^]*^\\$', '0')
  expect(await wtx.text('1')).toContain('Enter starts it')
  expect(await wtx.text('2')).toMatch(/✓ true.*\n❯ ✗ false/)
  expect(wtx.read('program-runs')).toBe('ran\n')
  expect(wtx.read('command-runs')).toBe('ran\n')

  // Each runs again when the user asks.
  await wtx.ok('wait -t 0 --prompt; send-keys -t 1 Enter; send-keys -t 0 Up Enter')
  await expect.poll(() => wtx.read('program-runs')).toBe('ran\nran\n')
  await expect.poll(() => wtx.read('command-runs')).toBe('ran\nran\n')
})

test('a session that the user ended is not kept, but one that a shutdown ended is', async () => {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  for (const name of ['exited', 'killed', 'shutdown']) await wtx.ok('-w', name, 'nt cat; sp cat')
  for (const name of ['exited', 'killed', 'shutdown']) await waitUntilSaved(wtx, name)
  await wtx.ok('-w', 'exited', 'send-keys -t 0 C-d; send-keys -t 1 C-c; kill-session killed')
  // A shutdown sends SIGTERM to every program.
  for (const { pid } of await wtx.panes('-w', 'shutdown')) process.kill(pid, 'SIGTERM')
  await expect.poll(() => wtx.json('ls')).toEqual([])
  expect(await wtx.ok('restore')).toBe('shutdown\n')
  expect(await wtx.panes()).toHaveLength(2)
})

test('with restore.history off, the text of panes is not saved', async () => {
  const wtx = startWtx({ settings: { 'restore.history': false } })
  await wtx.ok('nt --title old; send-keys "echo secret$?" Enter; wait --text secret0; kill-server')
  expect(savedText(wtx)).toContain('"old"')
  expect(savedText(wtx)).not.toContain('secret0')
})

test('saves belong to one socket', async () => {
  const wtx = startWtx()
  await wtx.ok('nt cat; kill-server')
  const { stderr } = await wtx.runWith({ env: { WTX_SOCKET: wtx.path('other') } }, 'restore')
  expect(stderr).toContain('nothing to restore')
})

test('a new session does not overwrite a save of the same name', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'a', 'nt --title old; kill-server')
  await wtx.ok('-w', 'a', 'nt --title new; kill-server')
  const restoredNames = (await wtx.ok('restore')).trimEnd().split('\n')
  expect(restoredNames.sort()).toEqual(['a', 'a-2'])
})

test.each([
  ['{"version":1,"id":', 'is damaged'],
  ['{"version":99}', 'is from a newer wtx'],
])('the save %s is set aside unchanged', async (text, message) => {
  const wtx = startWtx()
  await wtx.ok('nt cat; kill-server')
  const sessionFile = savedFiles(wtx).find((file) => file.endsWith('.json'))
  writeFileSync(sessionFile, text)
  expect(await wtx.run('restore')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`${message}.*set aside`)),
  })
  await wtx.ok('nt cat; kill-server')
  expect(savedText(wtx, /\.aside\/session/)).toBe(text)
})

/** A folder that is named by a version alone holds the same session as the others, in that version's format. */
const SAVE_FORMATS = readdirSync('test/fixtures/saves').filter((name) => /^\d+$/.test(name))

test.each(SAVE_FORMATS)('a save of format %s opens whole, also by firstWindowPreference', async (format) => {
  const wtx = startWtx({ settings: { firstWindowPreference: 'persistedLayoutAndContent' } })
  cpSync(`test/fixtures/saves/${format}`, join(savesFolder(wtx), '3-fixture'), { recursive: true })
  expect(await wtx.ok()).toBe('work\n')
  expect(await wtx.panes()).toMatchObject([
    { tab: 0, index: 0, cwd: '/usr', cols: 59 },
    { tab: 0, index: 2, type: 'notebook', active: true },
    { tab: 1, title: 'logs', pid: null },
  ])
  expect(await wtx.text('0.0')).toMatch(/^old text\n\[was running: make\]/)
  expect(await wtx.text('0.2')).toContain('/no/such/README.md')
})

test('a save with a floating pane and a hidden scratch shell opens whole', async () => {
  const wtx = startWtx()
  cpSync('test/fixtures/saves/1-floating', join(savesFolder(wtx), '3-fixture'), { recursive: true })
  await wtx.ok('restore')
  expect(await wtx.panes()).toMatchObject([
    { index: 0, floating: false, cols: 120 },
    { index: 1, floating: true, active: true, left: 3, top: 5, cols: 28, rows: 6 },
    { index: 2, floating: true, hidden: true },
  ])
  await wtx.act('toggleScratchShell', 'work')
  expect((await wtx.panes()).at(-1)).toMatchObject({ index: 2, hidden: false, active: true, cols: 94 })
})

test('a command of several lines is offered without its second prompts', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab; wait --prompt')
  const enterLine = (line, { until }) => wtx.ok('send-keys', line, 'Enter', ';', 'wait', '--text', until)
  await enterLine('for i in 1; do', { until: '^> $' })
  await enterLine('echo up$?; cat', { until: 'cat\\n>' })
  await enterLine('done', { until: '^up0' })
  await wtx.killDaemon('SIGTERM')
  await wtx.ok('restore; wait --prompt; send-keys Up')
  await expect.poll(wtx.text).toContain('$ for i in 1; do\necho up$?; cat\ndone')
})

test('attach with no session points to the saved ones', async () => {
  const wtx = startWtx()
  await wtx.ok('nt cat; kill-server')
  expect((await wtx.run('attach')).stderr).toContain('"wtx restore"')
})

test('a line that fails does not end a session that it restored', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'saved', 'nt cat; kill-server')
  expect((await wtx.run('nt cat; restore; focus-pane -t 9')).code).toBe(1)
  expect(await wtx.panes('-w', 'saved')).toHaveLength(1)
})

test('a line that fails does not end a pane that it moved to its new session', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'old', 'cat')
  const [{ id, pid }] = await wtx.panes('-w', 'old')
  expect((await wtx.run('-w', 'fresh', `nt cat; move-pane --pane ${id} --to fresh; focus-pane -t 9`)).code).toBe(1)
  expect(await wtx.panes('-w', 'fresh')).toContainEqual(expect.objectContaining({ id, pid }))
})

test('a profile outlasts a restore with broken settings, which says what is wrong', async () => {
  const settings = { profiles: [{ name: 'Mine', commandline: 'bash' }] }
  const wtx = startWtx({ settings })
  await wtx.ok('nt -p Mine; kill-server')
  wtx.settings('{ "x": ')
  expect((await wtx.run('restore')).stderr).toContain('settings.json:1:')
  await wtx.ok('wait --text "its profile .* is not in the settings"; kill-server')
  wtx.settings(settings)
  await wtx.ok('restore')
  expect(await wtx.panes()).toMatchObject([{ profile: 'Mine' }])
})

test('of two saves with one name, neither is forgotten by that name', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'a', 'nt cat; kill-server')
  await wtx.ok('-w', 'a', 'nt cat; kill-server')
  expect(await wtx.run('restore', '--forget', 'a')).toMatchObject({ code: 1, stderr: expect.stringContaining('2, 1') })
  await wtx.ok('restore', '--forget', '1')
  expect(await wtx.json('restore', '--list')).toMatchObject([{ id: 2 }])
})

test('a quiet pane that moves to another session takes its saved text along', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'one', `nt sh -c 'echo kept$?; cat'; wait --text kept0; nt cat; ft -t 0`)
  await waitUntilSaved(wtx, 'kept0')
  await wtx.ok('-w', 'two', 'nt cat')
  await waitUntilSaved(wtx, '"two"')
  await wtx.ok('-w', 'one', 'move-pane --to two')
  const historyOfSecondSession = /\/2-\w+\/\w+\.history/
  await expect.poll(() => savedText(wtx, historyOfSecondSession)).toContain('kept0')
})

test('attach and restore go to the session last used, and not to the drop-down', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['-w', 'main'])
  client.press('prefix', '`')
  await client.shows('[_quake]')
  client.press('prefix', 'd')
  await client.exited
  await wtx.client(['attach']).shows('[main]')
  await wtx.ok('kill-server')
  await wtx.client(['restore']).shows('[main]')
})

test('the command that was running is still offered after a second restore', async () => {
  const wtx = startWtx()
  await wtx.ok("nt; send-keys 'echo up$?; cat' Enter; wait --text up0; kill-server")
  await wtx.ok('restore; wait --prompt; kill-server')
  await wtx.ok('restore; wait --prompt; send-keys Up')
  await expect.poll(wtx.text).toMatch(/was running.*\n\$ echo up\$\?; cat\s*$/)
})
