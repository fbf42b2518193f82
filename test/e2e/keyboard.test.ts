/** What reaches a pane's program when the user types or pastes. */
import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { keys } from '../support/keys.ts'
import { attachToRecorder, KITTY_TERMINAL, pasted, typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

// A program prints these to ask for a kind of input.
const ENABLE_KITTY_KEYS = '\x1b[>1u'
const ENABLE_BRACKETED_PASTE = '\x1b[?2004h'
const ENABLE_APPLICATION_KEYPAD = '\x1b='
const ENABLE_FOCUS_EVENTS = '\x1b[?1004h'

const FOCUS_IN = '\x1b[I'
const FOCUS_OUT = '\x1b[O'

/** Whether the process is still there, even as a zombie that nobody has waited for. */
function processExists(pid) {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

test("a terminal's late replies reach no pane, but the keys around them do", async () => {
  const replies = {
    background: '\x1b]11;rgb:0000/0000/0000\x07',
    foreground: '\x1b]10;rgb:ffff/ffff/ffff\x1b\\',
    deviceAttributes: '\x1b[?62;4c',
    secondaryDeviceAttributes: '\x1b[>1;2;3c',
    version: '\x1bP>|x\x1b\\',
    kittyFlags: '\x1b[?1u',
  }
  const { client, receives } = await attachToRecorder()
  client.type(keys('a') + Object.values(replies).join('') + keys('b', 'escape'))
  await receives(keys('a', 'b', 'escape'))
})

test.each([
  { program: 'an ordinary program', output: '', received: keys('enter', 'alt+>') },
  { program: 'a program that asks for kitty keys', output: ENABLE_KITTY_KEYS, received: '\x1b[13;2u\x1b[46;4u' },
])("kitty's Shift+Enter and Alt+> reach $program in its own form", async ({ output, received }) => {
  const shiftEnter = '\x1b[13;2u'
  const altGreaterThan = '\x1b[46:62;4u'
  const { client, receives } = await attachToRecorder({ output, clientOptions: KITTY_TERMINAL })
  client.type(shiftEnter + altGreaterThan)
  await receives(received)
})

const TEXT_WITH_PREFIX = keys('a', 'enter', 'prefix', 'c', 'enter')

test.each([
  { program: 'an ordinary program', output: '', received: TEXT_WITH_PREFIX },
  { program: 'a program with bracketed paste', output: ENABLE_BRACKETED_PASTE, received: pasted(TEXT_WITH_PREFIX) },
])('a paste that holds the prefix key reaches $program as text', async ({ output, received }) => {
  const { client, receives } = await attachToRecorder({ output })
  client.type(pasted(TEXT_WITH_PREFIX))
  await receives(received)
})

test("the terminal's keypad is in application mode only while the focused program asks for that", async () => {
  const keypadOne = '\x1bOq'
  const { client, receives } = await attachToRecorder({ output: ENABLE_APPLICATION_KEYPAD })
  const isInApplicationMode = () => client.xterm.modes.applicationKeypadMode
  await expect.poll(isInApplicationMode).toBe(true)
  client.type(keypadOne)
  await receives(keypadOne)

  client.press('prefix', '%')
  await expect.poll(isInApplicationMode).toBe(false)
})

test('1 MB pasted into a slow reader arrives whole, and before the keys typed after it', async () => {
  const wtx = startWtx()
  const text = 'é漢😀 line\r'.repeat(70_000)
  const expectedInput = `${text}end`
  const slowReader = `stty raw -echo; echo ready; sleep 0.5; head -c ${Buffer.byteLength(expectedInput)} | sha256sum > sum`
  const client = wtx.client(['sh', '-c', slowReader])
  await client.shows('ready')
  client.type(`${pasted(text)}end`)
  await expect.poll(() => wtx.read('sum')).toContain(createHash('sha256').update(expectedInput).digest('hex'))
})

test('a program that never reads its input holds up no other pane, and can be closed', async () => {
  // It ignores a hang-up, and keeps asking for the cursor's position and for a huge repeat and scroll.
  const program = String.raw`stty raw -echo; trap '' HUP; while :; do printf '\033[6n\033[99999999b\033[99999S'; done`
  const wtx = startWtx()
  const client = await wtx.attach(['new-tab', ';', 'split-pane', 'sh', '-c', program])
  client.type(pasted('x'.repeat(2_000_000)))
  client.press('prefix', 'o')
  typeLine(client, 'echo alive$?')
  await client.shows('alive0')

  const { pid } = (await wtx.panes())[1]
  await wtx.ok('close-pane', '-t', '1')
  await expect.poll(() => processExists(pid)).toBe(false)
})

test("a program is told when the focus leaves and returns to its pane, and to the terminal's window", async () => {
  const { wtx, client, receives } = await attachToRecorder({ output: ENABLE_FOCUS_EVENTS })
  await wtx.ok('-w', '1', 'split-pane cat; focus-pane -t 0')
  client.type(FOCUS_OUT + FOCUS_IN)
  await receives((FOCUS_OUT + FOCUS_IN).repeat(2))
})

test('a key whose action does not apply goes to the program, as does a doubled prefix', async () => {
  const keybindings = [
    { keys: 'ctrl+c', command: 'copy' },
    { keys: 'ctrl+v', command: 'paste' },
    { keys: 'ctrl+e', command: 'resetFontSize' },
  ]
  const { client, receives } = await attachToRecorder({ settings: { keybindings } })
  client.press('ctrl+c', 'ctrl+v', 'ctrl+e', 'prefix', 'prefix')
  await receives(keys('ctrl+c', 'ctrl+v', 'ctrl+e', 'prefix'))
})

test('broadcast typing goes to every pane but a read-only one, and both states are labelled', async () => {
  const wtx = startWtx()
  const threePanes = 'nt; sp; sp; action toggleReadOnlyMode; fp -t 0; action toggleBroadcastInput'
  const client = await wtx.attach([threePanes], { cols: 120 })
  await client.shows(/broadcast[^]*read-only/)
  typeLine(client, 'seq 100 > f$WTX_PANE')

  const oneToHundred = Array.from({ length: 100 }, (_, index) => `${index + 1}\n`).join('')
  await expect.poll(() => wtx.read('f%0')).toBe(oneToHundred)
  await expect.poll(() => wtx.read('f%1')).toBe(oneToHundred)
  expect(wtx.read('f%2')).toBeUndefined()
})
