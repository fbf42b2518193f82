import { createHash } from 'node:crypto'
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { PREFIX, startWtx } from '../support/wtx.ts'

const rootOf = (wtx) =>
  wtx.path(`.local/state/wtx/sessions/${createHash('sha256').update(wtx.socket).digest('hex').slice(0, 16)}`)
const filesOf = (wtx) =>
  existsSync(rootOf(wtx))
    ? readdirSync(rootOf(wtx), { recursive: true })
        .filter((name) => /session\.json|\.history/.test(name))
        .map((name) => join(rootOf(wtx), name))
    : []
const onDisk = (wtx, text) =>
  expect
    .poll(() =>
      filesOf(wtx)
        .map((file) => readFileSync(file, 'utf8'))
        .join(''),
    )
    .toContain(text)
const shapeOf = async (wtx, name) => (await wtx.panes('-w', name)).map(({ id, pid, ...rest }) => rest)

test.each(['kill -9', 'kill-server'])('after %s everything comes back, and nothing runs unasked', async (way) => {
  const wtx = startWtx({ files: { 'a b/a.md': '```sh\ntrue\nfalse\n```' } })
  await wtx.ok(
    '-w',
    'work',
    `nt; sp -H -% 30 sh -c 'echo ran >> pane; cat'; open 'a b/a.md'; run-block 1 -t 0; wait --text 'exit 1'; nt --title second; rename-tab named; ft -t 0`,
  )
  await wtx.type("cd 'a b'; printf '\\033[31mold text\\n'")
  await wtx.ok("send-keys -t 0 'echo ran >> ../shell; echo started; sleep 600' Enter; wait -t 0 --text '^started'")
  const before = await shapeOf(wtx, 'work')
  if (way === 'kill-server') await wtx.ok(way)
  else {
    for (const text of ['"running":"echo ran', '\x1b[0;31mstarted']) await onDisk(wtx, text)
    await wtx.killDaemon()
  }
  expect(new Set(filesOf(wtx).map((file) => statSync(file).mode & 0o777))).toEqual(new Set([0o600]))

  expect(await wtx.run()).toEqual({ code: 0, stdout: '2\n', stderr: expect.stringContaining('1 saved session') })
  expect(await wtx.ok('restore')).toBe('work\n')
  expect(await shapeOf(wtx, 'work')).toEqual(before)
  expect((await wtx.json('list-tabs'))[1].title).toBe('named')
  await wtx.waitFor('old text[^]*was running: echo ran.*sleep 600[^]*^\\$', '0')
  expect([await wtx.text('1'), await wtx.text('2')]).toEqual([
    expect.stringContaining('Enter starts it'),
    expect.stringMatching(/✓ true.*\n❯✗ false/),
  ])
  expect([wtx.read('pane'), wtx.read('shell')]).toEqual(['ran\n', 'ran\n'])
  await wtx.ok('wait -t 0 --prompt; send-keys -t 1 Enter; send-keys -t 0 Up Enter')
  await expect.poll(() => [wtx.read('pane'), wtx.read('shell')]).toEqual(['ran\nran\n', 'ran\nran\n'])
})

test('a session that the user ended is not kept, but one that a shutdown ended is', async () => {
  const wtx = startWtx({ settings: { profiles: { defaults: { closeOnExit: 'always' } } } })
  for (const name of ['exited', 'killed', 'shutdown']) await wtx.ok('-w', name, 'nt cat; sp cat')
  for (const name of ['exited', 'killed', 'shutdown']) await onDisk(wtx, name)
  await wtx.ok('-w', 'exited', 'send-keys -t 0 C-d; send-keys -t 1 C-c; kill-session killed')
  for (const { pid } of await wtx.panes('-w', 'shutdown')) process.kill(pid, 'SIGTERM')
  await expect.poll(() => wtx.json('ls')).toEqual([])
  expect(await wtx.ok('restore')).toBe('shutdown\n')
  expect(await wtx.panes()).toHaveLength(2)
})

test('saves belong to one socket, a new session overwrites none, and history can be turned off', async () => {
  const wtx = startWtx({ settings: { 'restore.history': false } })
  await wtx.ok('-w', 'a', 'nt --title old; send-keys "echo secret$?" Enter; wait --text secret0; kill-server')
  expect(
    filesOf(wtx)
      .map((file) => readFileSync(file, 'utf8'))
      .join(''),
  ).not.toContain('secret0')
  expect((await wtx.runWith({ env: { WTX_SOCKET: wtx.path('other') } }, 'restore')).stderr).toContain(
    'nothing to restore',
  )
  await wtx.ok('-w', 'a', 'nt --title new; kill-server')
  expect((await wtx.ok('restore')).split('\n').sort()).toEqual(['', 'a', 'a-2'])
})

test.each([
  ['{"version":1,"id":', 'is damaged'],
  ['{"version":99}', 'is from a newer wtx'],
])('the save %s is set aside unchanged', async (text, message) => {
  const wtx = startWtx()
  await wtx.ok('nt cat; kill-server')
  writeFileSync(
    filesOf(wtx).find((file) => file.endsWith('.json')),
    text,
  )
  expect(await wtx.run('restore')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`${message}.*set aside`)),
  })
  await wtx.ok('nt cat; kill-server')
  expect(
    filesOf(wtx)
      .filter((file) => /\.aside\/session/.test(file))
      .map((file) => readFileSync(file, 'utf8')),
  ).toEqual([text])
})

test.each(readdirSync('test/fixtures/saves'))(
  'a save of format %s opens whole, also by firstWindowPreference',
  async (format) => {
    const wtx = startWtx({ settings: { firstWindowPreference: 'persistedLayoutAndContent' } })
    cpSync(`test/fixtures/saves/${format}`, join(rootOf(wtx), '3-fixture'), { recursive: true })
    expect(await wtx.ok()).toBe('work\n')
    expect(await wtx.panes()).toMatchObject([
      { tab: 0, index: 0, cwd: '/usr', cols: 59 },
      { tab: 0, index: 2, type: 'notebook', active: true },
      { tab: 1, title: 'logs', pid: null },
    ])
    expect([await wtx.text('0.0'), await wtx.text('0.2')]).toEqual([
      expect.stringMatching(/^old text\n\[was running: make\]/),
      expect.stringContaining('/no/such/README.md'),
    ])
  },
)

test('a command of several lines is offered without its second prompts', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab; wait --prompt')
  for (const [line, shown] of [
    ['for i in 1; do', '^> $'],
    ['echo up$?; cat', 'cat\\n>'],
    ['done', '^up0'],
  ])
    await wtx.ok('send-keys', line, 'Enter', ';', 'wait', '--text', shown)
  await wtx.killDaemon('SIGTERM')
  await wtx.ok('restore; wait --prompt; send-keys Up')
  await expect.poll(wtx.text).toContain('$ for i in 1; do\necho up$?; cat\ndone')
})

test('a line that fails ends neither a session that it restored nor a pane that it moved', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'saved', 'nt cat; kill-server')
  expect((await wtx.run('attach')).stderr).toContain('"wtx restore"')
  expect((await wtx.run('nt cat; restore; focus-pane -t 9')).code).toBe(1)
  const [{ id, pid }] = await wtx.panes('-w', 'saved')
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
  for (let twice = 0; twice < 2; twice++) await wtx.ok('-w', 'a', 'nt cat; kill-server')
  expect(await wtx.run('restore', '--forget', 'a')).toMatchObject({ code: 1, stderr: expect.stringContaining('2, 1') })
  await wtx.ok('restore', '--forget', '1')
  expect(await wtx.json('restore', '--list')).toMatchObject([{ id: 2 }])
})

test('a quiet pane that moves to another session takes its saved text along', async () => {
  const wtx = startWtx()
  await wtx.ok('-w', 'one', `nt sh -c 'echo kept$?; cat'; wait --text kept0; nt cat; ft -t 0`)
  await onDisk(wtx, 'kept0')
  await wtx.ok('-w', 'two', 'nt cat')
  await onDisk(wtx, '"two"')
  await wtx.ok('-w', 'one', 'move-pane --to two')
  await expect
    .poll(() =>
      filesOf(wtx).some((file) => /\/2-\w+\/\w+\.history/.test(file) && readFileSync(file, 'utf8').includes('kept0')),
    )
    .toBe(true)
})

test('attach and restore go to the session last used, and not to the drop-down', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['-w', 'main'])
  client.type(`${PREFIX}\``)
  await client.shows('[_quake]')
  client.type(`${PREFIX}d`)
  await client.exited
  await wtx.client(['attach']).shows('[main]')
  await wtx.ok('kill-server')
  await wtx.client(['restore']).shows('[main]')
})

test('an offer that has not been taken is still there after a second restore', async () => {
  const wtx = startWtx()
  await wtx.ok("nt; send-keys 'echo up$?; cat' Enter; wait --text up0; kill-server")
  await wtx.ok('restore; wait --prompt; kill-server')
  await wtx.ok('restore; wait --prompt; send-keys Up')
  await expect.poll(wtx.text).toMatch(/was running.*\n\$ echo up\$\?; cat\s*$/)
})
