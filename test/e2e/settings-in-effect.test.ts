import { expect, test } from 'vitest'
import { PREFIX, recorder, startWtx } from '../support/wtx.ts'

/** A client on a program that has printed `output`, and records what it is sent. */
async function attached(settings, output = '', ...line) {
  const wtx = startWtx({ settings })
  const client = wtx.client([...line, 'new-tab', ...recorder(wtx, output)])
  await client.shows('recording')
  return { wtx, client }
}

const inProfile = (defaults) => ({ profiles: { defaults } })

test.each([
  [{ cursorShape: 'bar' }, '', /\x1b\[[56] q/],
  [{ cursorColor: '#123456' }, '', '\x1b]12;#123456'],
  [{ intenseTextStyle: 'bright' }, '\x1b[1;31mx\x1b[m', '\x1b[91mx'],
  [{ 'compatibility.allowOSC777': true }, '\x1b]777;notify;Build;done\x07', 'Build: done'],
  [{ icon: '★' }, '', '★'],
])('the profile %j changes what the host is sent', async (defaults, output, bytes) => {
  const { client } = await attached(inProfile(defaults), output)
  await expect.poll(() => client.raw).toMatch(bytes)
})

test.each([
  [{ answerbackMessage: 'here' }, '\x05', 'here'],
  [{ 'compatibility.allowOSC52Read': true }, '\x1b]52;c;QUJD\x07\x1b]52;c;?\x07', '\x1b]52;c;QUJD\x1b\\'],
  [
    { 'compatibility.allowOSC52Read': true, 'compatibility.allowOSC52': false },
    '\x1b]52;c;QUJD\x07\x1b]52;c;?\x07',
    '\x1b]52;c;\x1b\\',
  ],
  [{ 'compatibility.kittyKeyboardMode': false }, '\x1b[?u\x1b[5n', '\x1b[0n'],
])('the profile %j changes what a program is answered', async (defaults, query, answer) => {
  const { wtx } = await attached(inProfile(defaults), query)
  await expect.poll(() => wtx.read('typed')).toBe(answer)
})

test.each([
  [{}, 'from the program'],
  [{ suppressApplicationTitle: true }, 'sh'],
])('with the profile %j the title is "%s"', async (defaults, title) => {
  const { wtx } = await attached(inProfile(defaults), '\x1b]2;from the program\x07')
  expect(await wtx.panes()).toMatchObject([{ title }])
})

test.each([{ alwaysShowTabs: false }, { launchMode: 'focus' }])('%j hides the tab bar', async (settings) => {
  const { client } = await attached(settings)
  expect(client.lines()[0]).toBe('recording')
})

test('new tabs go where newTabPosition says, and compact tabs show one title', async () => {
  const { wtx, client } = await attached({ newTabPosition: 'afterCurrentTab', tabWidthMode: 'compact' })
  await wtx.ok('-w', '1', 'nt --title last; ft -t 0; nt --title middle')
  await client.shows(/0\b[^a-z]+1 \W*middle[^a-z]+2\b[^a-z]+ctrl/)
})

test('a new tabTitle applies to a running pane', async () => {
  const wtx = startWtx({ settings: inProfile({ tabTitle: 'before' }) })
  await wtx.ok('new-tab')
  wtx.settings(inProfile({ tabTitle: 'after', suppressApplicationTitle: true }))
  expect(await wtx.panes()).toMatchObject([{ title: 'after' }])
})

test('with focusFollowMouse the pane under the pointer gets the focus', async () => {
  const { wtx, client } = await attached({ focusFollowMouse: true })
  await wtx.ok('-w', '1', 'split-pane', '-V')
  await client.shows('● 1')
  client.mouse(35, { x: 3, y: 5 })
  await client.shows('● 0')
})

test.each([
  ['never', 0],
  ['always', 3],
])('closeOnExit "%s" decides what an exit with %i does', async (closeOnExit, code) => {
  const wtx = startWtx({ settings: inProfile({ closeOnExit }) })
  expect((await wtx.run(`nt cat; sp sh -c 'exit ${code}'; wait --exit`)).code).toBe(code)
  expect((await wtx.panes()).map(({ exitCode }) => exitCode)).toEqual(closeOnExit === 'never' ? [null, 0] : [null])
})

test("a host that is added to a file which ssh's config includes becomes a profile at once", async () => {
  const wtx = startWtx({ files: { '.ssh/config': 'Include hosts.d/*\n', '.ssh/hosts.d/a': '' } })
  const client = await wtx.attach()
  wtx.write('.ssh/hosts.d/b', 'Host newcomer\n')
  await expect
    .poll(() => {
      client.type(`\x03${PREFIX}C`)
      return client.screen()
    })
    .toContain('SSH - newcomer')
})
