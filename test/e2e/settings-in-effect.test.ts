// Each test checks that a setting changes what the real program does.
import { expect, test } from 'vitest'
import { recorder, startWtx } from '../support/wtx.ts'

const CSI = '\x1b['
const OSC = '\x1b]'
const BEL = '\x07'
/** The string terminator, which ends an OSC sequence as BEL does. */
const ST = '\x1b\\'
const ENQ = '\x05'

const BAR_CURSOR = /\x1b\[[56] q/
const SET_CURSOR_COLOR = `${OSC}12;`
const BOLD_RED = `${CSI}1;31m`
const BRIGHT_RED = `${CSI}91m`
const RESET_STYLE = `${CSI}m`

const CLIPBOARD = `${OSC}52;c;`
const COPIED_BASE64 = 'QUJD'
const COPY_THEN_READ_CLIPBOARD = `${CLIPBOARD}${COPIED_BASE64}${BEL}${CLIPBOARD}?${BEL}`

const KITTY_KEYBOARD_QUERY = `${CSI}?u`
const STATUS_QUERY = `${CSI}5n`
const STATUS_OK = `${CSI}0n`

/** The SGR mouse code for a movement with no button held. */
const MOUSE_MOVE = 35

/** Attaches a client to a pane whose program prints `output`, and then records its input in the file `typed`. */
async function attachToRecorder(settings, output = '') {
  const wtx = startWtx({ settings })
  const client = wtx.client(['new-tab', ...recorder(wtx, output)])
  await client.shows('recording')
  return { wtx, client }
}

const withProfileDefaults = (defaults) => ({ profiles: { defaults } })

test.each([
  { profile: { cursorShape: 'bar' }, sent: BAR_CURSOR },
  { profile: { cursorColor: '#123456' }, sent: `${SET_CURSOR_COLOR}#123456` },
  { profile: { intenseTextStyle: 'bright' }, output: `${BOLD_RED}x${RESET_STYLE}`, sent: `${BRIGHT_RED}x` },
  { profile: { 'compatibility.allowOSC777': true }, output: `${OSC}777;notify;Build;done${BEL}`, sent: 'Build: done' },
  { profile: { icon: '★' }, sent: '★' },
])('the profile $profile changes what the host terminal is sent', async ({ profile, output, sent }) => {
  const { client } = await attachToRecorder(withProfileDefaults(profile), output)
  await expect.poll(() => client.raw).toMatch(sent)
})

test.each([
  {
    behaviour: 'answerbackMessage is the answer to ENQ',
    profile: { answerbackMessage: 'here' },
    query: ENQ,
    answer: 'here',
  },
  {
    behaviour: 'allowOSC52Read lets a program read what it copied',
    profile: { 'compatibility.allowOSC52Read': true },
    query: COPY_THEN_READ_CLIPBOARD,
    answer: `${CLIPBOARD}${COPIED_BASE64}${ST}`,
  },
  {
    behaviour: 'without allowOSC52 a program copies nothing',
    profile: { 'compatibility.allowOSC52Read': true, 'compatibility.allowOSC52': false },
    query: COPY_THEN_READ_CLIPBOARD,
    answer: `${CLIPBOARD}${ST}`,
  },
  {
    behaviour: 'without kittyKeyboardMode only the query after the kitty one is answered',
    profile: { 'compatibility.kittyKeyboardMode': false },
    query: KITTY_KEYBOARD_QUERY + STATUS_QUERY,
    answer: STATUS_OK,
  },
])('$behaviour', async ({ profile, query, answer }) => {
  const { wtx } = await attachToRecorder(withProfileDefaults(profile), query)
  await expect.poll(() => wtx.read('typed')).toBe(answer)
})

test.each([
  [{}, 'from the program'],
  [{ suppressApplicationTitle: true }, 'sh'],
])('with the profile %j the title is "%s"', async (profile, title) => {
  const setTitle = `${OSC}2;from the program${BEL}`
  const { wtx } = await attachToRecorder(withProfileDefaults(profile), setTitle)
  expect(await wtx.panes()).toMatchObject([{ title }])
})

test.each([{ alwaysShowTabs: false }, { launchMode: 'focus' }])('%j hides the tab bar', async (settings) => {
  const { client } = await attachToRecorder(settings)
  expect(client.lines()[0]).toBe('recording')
})

test('a compact tab bar shows a title only for a new tab, which afterCurrentTab puts in the middle', async () => {
  const { wtx, client } = await attachToRecorder({ newTabPosition: 'afterCurrentTab', tabWidthMode: 'compact' })
  await wtx.ok('-w', '1', 'new-tab --title last; focus-tab -t 0; new-tab --title middle')

  // The bar has tabs 0, 1 and 2, and then a hint that starts with "ctrl". A title would show as letters.
  const NO_TITLE = '[^a-z]+'
  await client.shows(new RegExp(String.raw`0\b${NO_TITLE}1 \W*middle${NO_TITLE}2\b${NO_TITLE}ctrl`))
})

test('a new tabTitle applies to a running pane', async () => {
  const wtx = startWtx({ settings: withProfileDefaults({ tabTitle: 'before' }) })
  await wtx.ok('new-tab')
  wtx.settings(withProfileDefaults({ tabTitle: 'after', suppressApplicationTitle: true }))
  expect(await wtx.panes()).toMatchObject([{ title: 'after' }])
})

test('with focusFollowMouse the pane under the pointer gets the focus', async () => {
  const { wtx, client } = await attachToRecorder({ focusFollowMouse: true })
  await wtx.ok('-w', '1', 'split-pane', '-V')
  await client.shows('● 1')

  const inLeftPane = { x: 3, y: 5 }
  client.mouse(MOUSE_MOVE, inLeftPane)
  await client.shows('● 0')
})

/** Runs a program that exits with `exitCode` beside one that keeps running, and lists the panes afterwards. */
async function panesAfterExit(closeOnExit, exitCode) {
  const wtx = startWtx({ settings: withProfileDefaults({ closeOnExit }) })
  const { code } = await wtx.run(`new-tab cat; split-pane sh -c 'exit ${exitCode}'; wait --exit`)
  expect(code).toBe(exitCode)
  return wtx.panes()
}

test('closeOnExit "never" keeps the pane of a program that succeeded', async () => {
  expect(await panesAfterExit('never', 0)).toMatchObject([{ exitCode: null }, { exitCode: 0 }])
})

test('closeOnExit "always" closes the pane of a program that failed', async () => {
  expect(await panesAfterExit('always', 3)).toMatchObject([{ exitCode: null }])
})

test("a host that is added to a file which ssh's config includes becomes a profile at once", async () => {
  const wtx = startWtx({ files: { '.ssh/config': 'Include hosts.d/*\n', '.ssh/hosts.d/a': '' } })
  const client = await wtx.attach()
  wtx.write('.ssh/hosts.d/b', 'Host newcomer\n')

  // An open menu does not change, so each attempt closes the new-tab menu and opens it again.
  const reopenNewTabMenu = () => {
    client.press('ctrl+c', 'prefix', 'C')
    return client.screen()
  }
  await expect.poll(reopenNewTabMenu).toContain('SSH - newcomer')
})
