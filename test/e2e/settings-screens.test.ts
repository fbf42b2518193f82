/** The Settings UI, and the other ways of opening the settings from inside a session. */
import { expect, test } from 'vitest'
import { typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

const SETTINGS_WITH_COMMENT = '{\n  // keep me\n  "profiles": { "defaults": { "historySize": 50 }, "list": [] }\n}\n'
const CAMPBELL_BACKGROUND = 0x0c0c0c

/** Opens the Settings UI in a new session. `savedText()` reads the settings file as it is now. */
async function openSettingsUi(settings = SETTINGS_WITH_COMMENT) {
  const wtx = startWtx({ settings })
  const client = await wtx.attach()
  client.press('prefix', 'S')
  await client.shows(/Columns while detached +120 +default/)
  // The footer is drawn last.
  await client.shows('tab next')
  return { wtx, client, savedText: () => wtx.read('.config/wtx/settings.json') }
}

/** Replaces the text of the field that is being edited, and accepts it. */
function replaceField(client, text) {
  client.press('ctrl+u')
  typeLine(client, text)
}

test('the Settings UI refuses a bad value, sets a good one, and resets it to leave the file as it was', async () => {
  const { client, savedText } = await openSettingsUi()
  client.click('Columns while detached')
  client.press('enter')
  replaceField(client, 'wide')
  await client.shows('expected a whole number')
  replaceField(client, '90')
  await client.shows(/Columns while detached +90 +set here/)
  client.click('r reset')
  await expect.poll(savedText).toBe(SETTINGS_WITH_COMMENT)
})

test("the Settings UI shows where a profile's value comes from", async () => {
  const { client } = await openSettingsUi()
  client.click('Profiles')
  await client.shows('Default shell ›')
  client.press('enter', 'j', 'enter', 'pagedown')
  await client.shows(/Rows of history +50 +from Defaults/)
})

test('a scheme and a key that are chosen in the Settings UI are saved beside comments, and take effect', async () => {
  const { client, savedText } = await openSettingsUi()
  client.click('Colour schemes')
  await client.shows('Campbell ›')
  client.press('enter', 'j', 'j')
  await client.shows('Preview')
  client.press('enter', 'enter')
  await expect.poll(savedText).toMatch(/keep me[^]*"colorScheme": "Campbell"/)

  // The next page lists the key bindings, with New tab first.
  client.press('tab', 'enter')
  await client.shows('press the keys')
  client.press('f6', 'enter')
  await client.shows(/New tab +f6 +set here/)
  await expect.poll(savedText).toContain('"f6"')

  client.press('q')
  await client.hides('Settings')
  client.press('f6')
  // The shield shows when the tests run as root.
  await expect.poll(() => client.lines()[0]).toMatch(/1 (# )?~/)
  await expect.poll(() => client.cell(5, 5).getBgColor()).toBe(CAMPBELL_BACKGROUND)
})

test.each([
  { cols: 40, rows: 10 },
  { cols: 80, rows: 24 },
])('the Settings UI opens at $cols×$rows on a file with mistakes, and emoji do not move its border', async (size) => {
  const settings = { startupActions: 'nt --bogus', actions: [{ command: 'newTba' }], profiles: [{ name: '🐧⭐ 漢' }] }
  const client = startWtx({ settings }).client(['settings-ui'], size)
  await client.shows('Profiles')
  // These keys open the page Profiles.
  client.press('j', 'j', 'j', 'enter')
  await client.shows(/🐧⭐ 漢 ›/)
  expect(client.cell(size.cols - 1, client.find('🐧').y).getChars()).toBe('│')
})

test.each([
  { target: 'settingsFile', editors: 1 },
  { target: 'defaultsFile', editors: 1 },
  { target: 'allSettingsFiles', editors: 2 },
])('openSettings $target opens a tab with $editors of the editor', async ({ target, editors }) => {
  const wtx = startWtx({ env: { EDITOR: 'tail -f' } })
  await wtx.ok('cat', ';', 'action', JSON.stringify({ action: 'openSettings', target }))
  await wtx.waitFor('^}')
  const panesOfNewTab = (await wtx.panes()).filter(({ tab }) => tab === 1)
  expect(panesOfNewTab).toHaveLength(editors)
})

test('while a value is typed, neither the wheel nor the footer moves it to another setting', async () => {
  const { client, savedText } = await openSettingsUi()
  const wheelDown = 65
  const nextPageButton = client.find('tab next')
  const item = client.find('Columns while detached')
  client.click(item)
  client.press('enter', 'ctrl+u')
  client.type('91')
  await client.shows('Columns while detached: 91')
  client.mouse(wheelDown, item)
  client.click(nextPageButton)
  client.press('enter')
  await expect.poll(savedText).toContain('"initialCols": 91')
})

/** Searches for an action, and starts to record its keys. */
async function recordKeysOf(client, action) {
  client.press('/')
  typeLine(client, action)
  client.press('enter')
  await client.shows('press the keys')
}

test('a bare letter is offered behind the prefix', async () => {
  const { client, savedText } = await openSettingsUi()
  await recordKeysOf(client, 'prefix c new tab')
  client.press('t')
  await client.shows('New tab: prefix t')
  client.press('enter')
  await expect.poll(savedText).toMatch(/"keys": "prefix t"/)
})

test('keys that wtx has bound can be recorded', async () => {
  const { client } = await openSettingsUi()
  await recordKeysOf(client, 'prefix c new tab')
  client.press('prefix', 'd')
  await client.shows('New tab: prefix d')
  client.press('enter')
  await client.shows('prefix d no longer runs')
})

test('a scheme is previewed in its true colours', async () => {
  const { client } = await openSettingsUi()
  client.press('/')
  client.type('campbell')
  await client.shows('Preview')
  const { x, y } = client.find('Preview')
  expect(client.cell(x, y).getBgColor()).toBe(CAMPBELL_BACKGROUND)
})

test('a profile is deleted only after a yes', async () => {
  const { client, savedText } = await openSettingsUi()
  client.click('Profiles')
  client.press('enter', 'end', 'enter')
  typeLine(client, 'Spare')
  await client.shows('Spare ›')
  client.press('home', 'j', 'enter', 'j', 'j', 'enter', 'n', 'enter')
  await client.shows('Delete the profile "Spare"? y/n')
  expect(savedText()).toContain('Spare')
  client.press('y')
  await expect.poll(savedText).not.toContain('Spare')
})

const folder = (name, entry) => ({ type: 'folder', name, entries: [{ type: 'profile', profile: entry }] })
const FOLDERS = [folder('Keep', 'kept'), folder('Junk', 'junk')]
const menuText = (...newTabMenu) => JSON.stringify({ newTabMenu })

test('an open folder of the menu is left when an edit of the file moves it', async () => {
  const { wtx, client, savedText } = await openSettingsUi(menuText(...FOLDERS))
  client.click('New-tab menu')
  client.press('enter', 'j', 'enter', 'j')
  await client.shows(/junk +profile/)
  const edited = menuText({ type: 'separator' }, ...FOLDERS)
  wtx.settings(edited)
  await client.shows('The file has changed')
  client.press('r')
  await client.shows('nothing to reset')
  expect(savedText()).toBe(edited)
})

test('the selection stays on its entry when an edit of the file moves it', async () => {
  const { wtx, client, savedText } = await openSettingsUi(menuText(...FOLDERS))
  client.click('New-tab menu')
  await client.shows('Junk ›')
  client.click('Junk')
  await client.shows('K and J move')
  wtx.settings(menuText({ type: 'separator' }, ...FOLDERS))
  client.press('r')
  await expect.poll(() => JSON.parse(savedText()).newTabMenu).toEqual([{ type: 'separator' }, FOLDERS[0]])
})

test("a profile's page is left when the profile is taken out of the file", async () => {
  const { wtx, client } = await openSettingsUi('{ "profiles": [{ "name": "Spare" }] }')
  client.click('Profiles')
  client.press('enter', 'j', 'enter')
  await client.shows(/Name +Spare/)
  wtx.settings('{}')
  await client.shows('The file has changed')
})

test.each([
  ['pressed', (client) => client.press('f6')],
  [
    'typed',
    (client) => {
      client.press('enter')
      replaceField(client, 'F6')
    },
  ],
])("%s keys that the user's own binding has are named before they are saved", async (_, giveKeys) => {
  const settings = '{ "actions": [{ "keys": "f6", "name": "Mine", "command": "closePane" }] }'
  const { client, savedText } = await openSettingsUi(settings)
  await recordKeysOf(client, 'prefix c new tab')
  giveKeys(client)
  await client.shows('f6 is your key for "Mine"')
  expect(savedText()).toBe(settings)
  client.press('enter')
  await expect.poll(savedText).toContain('newTab')
})
