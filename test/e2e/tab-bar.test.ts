import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { cellOf, typeLine } from '../support/ui.ts'
import { isAlive, startWtx } from '../support/wtx.ts'

/** When the tests run as root, a shield would come before every name. */
const start = ({ settings, files } = {}) => startWtx({ settings: { showAdminShield: false, ...settings }, files })

const topRow = (client) => expect.poll(() => client.lines()[0])
const bottomRow = (client) => expect.poll(() => client.lines().at(-1))

test('a tab is named after its program, or its directory at a prompt, unless the user has named it', async () => {
  const wtx = start({ files: { 'project/file': '' } })
  const client = await wtx.attach(['new-tab', '--title', 'mine', ';', 'new-tab'])
  await topRow(client).toMatch(/ 0 mine .*1 ~ /)
  typeLine(client, String.raw`cd project; printf '\e]2;from the shell\a'`)
  await topRow(client).toContain(' 1 project ')
  typeLine(client, `sh -c 'sleep 100; true'`)
  await topRow(client).toContain(' 1 sleep ')
  expect((await wtx.panes())[1]).toMatchObject({ title: 'from the shell', command: 'sh' })
  client.press('ctrl+c')
  await topRow(client).toContain(' 1 project ')
})

test('the formats, the style and the position make the bar, and a click still finds its tab', async () => {
  const settings = {
    firstIndex: 1,
    'tabBar.position': 'bottom',
    'tabBar.align': 'centre',
    'tabBar.style': 'bg=colour234',
    'tabBar.left': '<#S>',
    'tabBar.right': '#{?client_prefix,PREFIX,#{git_branch}} #(echo one; echo two)',
    'tabBar.tabFormat': '#I:#W#F',
    'tabBar.activeTabFormat': '#[fg=colour200](#I:#W)',
  }
  const wtx = start({ settings, files: { '.git/HEAD': 'ref: refs/heads/trunk\n' } })
  const args = ['-w', 'work', 'new-tab', '--title', 'a', ';', 'new-tab', '--title', 'b']
  const client = await wtx.attach(args, { cols: 45, rows: 8 })
  await bottomRow(client).toMatch(/^<work> {9,10}1:a#?- \(2:b\) {10}trunk two$/)
  expect(client.lines()[0]).toMatch(/^\$/)
  expect(cellOf(client, '(2:b)').getFgColor()).toBe(200)
  expect(cellOf(client, '<work>').getBgColor()).toBe(234)

  client.click('1:a')
  await bottomRow(client).toContain('(1:a)')
  typeLine(client, 'echo ref: refs/heads/topic > .git/HEAD')
  await bottomRow(client).toMatch(/topic two$/)
  client.press('prefix')
  await bottomRow(client).toMatch(/PREFIX two$/)
})

test('a title or a directory that looks like a format or a command stays text', async () => {
  const name = '#(touch ran)$(touch ran)#S'
  const settings = { 'tabBar.tabFormat': '#W', 'tabBar.right': '#(basename #{pane_current_path})=' }
  const wtx = start({ settings, files: { [`${name}/file`]: '' } })
  const client = await wtx.attach(['-d', name], { cols: 120 })
  await topRow(client).toContain(`${name}=`)
  expect(client.lines()[0].split(name)).toHaveLength(3)
  expect([wtx.path('ran'), wtx.path(`${name}/ran`)].filter(existsSync)).toEqual([])
})

test('a command runs again after the interval, and one that never ends is ended with its client', async () => {
  const right = '#(echo x >> runs; wc -l < runs) runs, #(echo $$; exec sleep 100).'
  const wtx = start({ settings: { 'tabBar.interval': 1, 'tabBar.right': right } })
  const client = await wtx.attach()
  await topRow(client).toMatch(/([3-9]|\d\d) runs, \d+\./)
  const pid = Number(/(\d+)\.$/.exec(client.lines()[0])[1])
  client.press('prefix', 'd')
  await expect.poll(() => isAlive(pid)).toBe(false)
})

test('a clock goes on by itself', async () => {
  const client = await start({ settings: { 'tabBar.right': '%H:%M:%S' } }).attach()
  const shownTimes = new Set()
  await expect.poll(() => shownTimes.add(client.lines()[0].slice(-8)).size).toBeGreaterThan(3)
})

test('the first numbers change the screen and the digit keys, and not the command line', async () => {
  const wtx = start({ settings: { firstIndex: 1, firstPaneIndex: 1 } })
  const client = await wtx.attach(['new-tab', ';', 'split-pane', ';', 'new-tab'])
  await topRow(client).toMatch(/ 1 ~ .*2 ~ /)
  client.press('prefix', '1')
  await client.shows('● 2 bash')
  client.press('prefix', 'q', '1')
  await client.shows('● 1 bash')
  client.press('prefix', '9')
  await client.shows('There is no tab 9')
  expect(await wtx.json('list-tabs')).toMatchObject([{ index: 0, active: true }, { index: 1 }])
  expect((await wtx.panes())[0]).toMatchObject({ tab: 0, index: 0, active: true })
})

test('what ends or rings out of sight is marked, and one key visits each such pane', async () => {
  const wtx = start({ settings: { 'tabBar.longCommand': 0.2 } })
  await wtx.ok('-w', 'other', '--detached')
  const tabs = ['a', 'b', 'c'].flatMap((title) => ['new-tab', '--title', title, ';'])
  const client = await wtx.attach(['-w', 'main', ...tabs.slice(0, -1)], { cols: 100 })
  await wtx.ok('-w', 'main', 'send-keys', '-t', '0.0', 'sleep 1; false', 'Enter')
  await wtx.ok('-w', 'main', 'send-keys', '-t', '1.0', 'sleep 1', 'Enter')
  await wtx.ok('-w', 'other', 'send-keys', String.raw`printf '\e]9;hello\a'`, 'Enter')
  await topRow(client).toMatch(/0 a ✗ +1 b ✓ +2 c .*\[other\] !/)
  client.press('prefix', 'w')
  await client.shows(/other ![^]*a ✗[^]*b ✓/)

  client.press('ctrl+c', 'prefix', 'a')
  await topRow(client).toMatch(/0 a +1 b ✓/)
  client.press('prefix', 'a', 'prefix', 'a')
  await topRow(client).toMatch(/^ \[other\] [^!✓✗]*$/)
  client.press('prefix', 'a')
  await client.shows('No pane wants attention')
})

test.each([
  ['true', '✓'],
  ['false', '✗'],
])('a run that ends with %s in a tab that does not show marks it with %s', async (command, mark) => {
  const notebook = `\`\`\`sh\nuntil [ -e go ]; do sleep 0.1; done\n${command}\n\`\`\`\n`
  const wtx = start({ files: { 'a.md': notebook } })
  const client = await wtx.attach(['new-tab', ';', 'open', 'a.md', ';', 'rename-tab', 'runs'])
  await wtx.ok('run-block', '1', ';', 'new-tab')
  wtx.write('go', '')
  await topRow(client).toContain(`0 runs ${mark}`)
})
