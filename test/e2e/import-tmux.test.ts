import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const SETTINGS_FILE = '.config/wtx/settings.json'
const SETTINGS = `{
  // Mine.
  "showAdminShield": false,
  "keybindings": [{ "keys": "prefix y", "command": "openAbout" }]
}
`
const CONFIG = `set -g prefix C-a
set -g base-index 1
set -g history-limit 500
set -g status-right "#(echo from a command)"
bind | split-window -h
bind m select-pane -L
run "touch ran"
`

test('an import merges into the settings, runs nothing, can be repeated, and works at once', async () => {
  const wtx = startWtx({ files: { '.tmux.conf': CONFIG, [SETTINGS_FILE]: SETTINGS } })
  expect(await wtx.ok('import-tmux', '--dryRun')).toContain('"ctrl+a"')
  expect(wtx.read(SETTINGS_FILE)).toBe(SETTINGS)

  const report = await wtx.ok('import-tmux')
  expect(report).toContain('.tmux.conf:7: it runs a script')
  expect(report).toContain('tabBar.right: echo from a command')
  expect(report).toContain('"prefix M" now does')
  expect(wtx.read(`${SETTINGS_FILE}.bak`)).toBe(SETTINGS)
  const imported = wtx.read(SETTINGS_FILE)
  expect(imported).toMatch(/\/\/ Mine[^]*openAbout/)
  expect(await wtx.ok('check-settings')).toMatch(/: ok\n$/)

  expect(await wtx.ok('import-tmux')).toContain('needs no change')
  expect(wtx.read(SETTINGS_FILE)).toBe(imported)

  const client = await wtx.attach()
  await expect.poll(() => client.lines().at(-1)).toMatch(/ 1 ~ .*from a command$/)
  client.press('ctrl+a', '|')
  await client.shows('┬─ ● 1 bash')
  client.press('ctrl+a', 'm')
  await client.shows('● 0 bash')
  expect(wtx.read('ran')).toBeUndefined()
})

test('an imported chain stops at the command that fails', async () => {
  const config = `bind K select-window -t :7 \\; rename-window ran
bind L last-window \\; rename-window ran
bind N next-window \\; rename-window ran
`
  const wtx = startWtx({ files: { '.tmux.conf': config } })
  await wtx.ok('import-tmux')
  const client = await wtx.attach()
  for (const [key, error] of Object.entries({ K: "can't find window", L: 'no last window', N: 'no next window' })) {
    client.press('prefix', key)
    await client.shows(error)
  }
  expect(await wtx.ok('tmux', 'display', '-p', '#W')).not.toContain('ran')
})

test("an import takes only the keys of the user's named command, and says which bindings it replaces", async () => {
  const precious = { name: 'Precious', command: { action: 'sendInput', input: 'x' }, id: 'U.p' }
  const keybindings = [
    { keys: 'prefix b', ...precious },
    { keys: 'ctrl+b y', command: 'openAbout' },
  ]
  const files = { '.tmux.conf': 'bind b last\nbind y detach', [SETTINGS_FILE]: JSON.stringify({ keybindings }) }
  const wtx = startWtx({ files })
  const report = await wtx.ok('import-tmux')
  expect(report).toContain('replaces your binding of "prefix b"')
  expect(report).toContain('replaces your binding of "ctrl+b y"')
  expect(JSON.parse(wtx.read(SETTINGS_FILE)).keybindings).toEqual([
    precious,
    { keys: 'prefix y', command: 'detach' },
    { keys: 'prefix b', command: 'lastTab' },
  ])
  expect(await wtx.ok('import-tmux')).not.toContain('replaces')
})

test('settings that do not parse are left as they are', async () => {
  const wtx = startWtx({ files: { '.tmux.conf': CONFIG, [SETTINGS_FILE]: '{ broken' } })
  expect(await wtx.run('import-tmux')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing was imported'),
  })
  expect(wtx.read(SETTINGS_FILE)).toBe('{ broken')
})

test('the first start mentions the import, and the second does not', async () => {
  const wtx = startWtx({ files: { '.config/tmux/tmux.conf': CONFIG } })
  const messagesOfNewClient = async () => {
    const client = await wtx.attach()
    client.press('prefix', 't')
    await client.shows(/\d\d:\d\d:\d\d/)
    client.press('prefix', '~')
    await client.shows('Messages')
    return client.screen()
  }
  await wtx.client().shows('wtx import-tmux')
  expect(await messagesOfNewClient()).not.toContain('import-tmux')
})
